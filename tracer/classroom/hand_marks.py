"""The table in which a person gives the points of the questions that are left to them."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path

from tracer.classroom.gradebook import Row
from tracer.classroom.tables import table_rows
from tracer.errors import InputError, Place
from tracer.files import csv_bytes
from tracer.marking.report import ByHand, Marks, amount

HEADINGS = ("student", "file", "exercise", "question", "out_of", "points")
_POINTS = re.compile(r"[0-9]{1,4}(?:[.,][0-9]{1,6}|/[1-9][0-9]{0,3})?")


@dataclass(frozen=True)
class _Given:
    student: str
    file: str
    question: tuple[str, str]
    points: Fraction
    place: Place


def _question(left: ByHand) -> tuple[str, str]:
    return str(left.exercise or ""), str(left.question or "")


def hand_table(rows: Sequence[Row]) -> bytes | None:
    """A row for each question of each student, with its points still to give."""
    lines = [
        (row.who, row.file, *_question(left), amount(left.points), "")
        for row in rows
        for left in (row.marks.by_hand if row.marks else ())
        if left.points
    ]
    return csv_bytes([HEADINGS, *lines]) if lines else None


def is_unfilled(path: Path) -> bool:
    """Only then may a new table replace it."""
    with suppress(InputError):
        rows = [[cell.strip() for cell in cells] for _, cells in table_rows(path, [])]
        return rows[:1] == [[*HEADINGS]] and not any(any(cells[len(HEADINGS) - 1 :]) for cells in rows[1:])
    return not path.exists()


class HandMarks:
    """Every fault of the table is raised at once."""

    def __init__(self, path: Path, notices: list[str]) -> None:
        rows = [
            (line, [each.strip() for each in cells])
            for line, cells in table_rows(path, notices)
            if any(cells)
        ]
        if not rows or not {*HEADINGS} <= {*rows[0][1]}:
            mend = "Fill in the by-hand.csv that `tracer check` writes, and keep its headings."
            raise InputError("this is no table of points given by hand", mend, Place(str(path)))
        self._given: list[_Given] = []
        self._used: set[_Given] = set()
        faults = []
        for line, cells in rows[1:]:
            try:
                self._read(
                    dict.fromkeys(HEADINGS, "") | dict(zip(rows[0][1], cells, strict=False)),
                    Place(str(path), line),
                )
            except InputError as fault:
                faults.append(fault)
        _raise(faults)

    def _read(self, cells: dict[str, str], place: Place) -> None:
        if not (typed := cells["points"]):
            return
        points, most = _number(typed), _number(cells["out_of"])
        if points is None or most is None or amount(points) > amount(most):
            cause = f"`{typed}` is not a number of points from 0 to `{cells['out_of']}`"
            raise InputError(cause, "Write it like 1.5, or leave the cell empty.", place)
        given = _Given(cells["student"], cells["file"], (cells["exercise"], cells["question"]), points, place)
        if any(
            (e.student, e.file, e.question) == (given.student, given.file, given.question)
            for e in self._given
        ):
            raise InputError(
                "this question already has its points on a row above", "Keep one of the two.", place
            )
        self._given.append(given)

    def added_to(self, row: Row) -> Marks | None:
        """The file tells namesakes apart."""
        if not (marks := row.marks):
            return None
        own = {
            each.question: each
            for each in self._given
            if _is_same(each.student, row.who) and _is_same(each.file, row.file)
        }
        awarded = {
            left: given
            for left in marks.by_hand
            if (given := own.get(_question(left))) and amount(given.points) <= amount(left.points)
        }
        self._used.update(awarded.values())
        return replace(
            marks,
            by_hand=tuple(left for left in marks.by_hand if left not in awarded),
            awarded=tuple((left, min(given.points, left.points)) for left, given in awarded.items()),
        )

    def check_all_counted(self) -> None:
        cause = (
            "these points are not counted: no work of this student and file leaves so many to a person here"
        )
        mend = "Check the row against grades.csv."
        _raise([InputError(cause, mend, each.place) for each in self._given if each not in self._used])


def _is_same(cell: str, text: str) -> bool:
    """A cell that looks like a formula is written behind an apostrophe."""
    return cell.lstrip("'") == text.strip().lstrip("'")


def _number(cell: str) -> Fraction | None:
    return Fraction(cell.replace(",", ".")) if _POINTS.fullmatch(cell) else None


def _raise(faults: Sequence[InputError]) -> None:
    if faults:
        faults[0].others = tuple(faults[1:])
        raise faults[0]
