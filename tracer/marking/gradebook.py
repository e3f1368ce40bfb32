"""A class: the grade book, and the commonest mistakes."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from tracer.files import csv_bytes
from tracer.marking.report import Marks, Remark, Verdict
from tracer.trace.hints import Hint

# These differ from one student to the next, or say nothing about the slip.
_UNSPECIFIC = (Hint.ONE_CELL, Hint.FORMULA, Hint.SIZE, Hint.MEMBERS, Hint.COMPARED_WITH_TRUE)


@dataclass(frozen=True)
class Row:
    """A file that could not be marked has a `problem` instead of `marks`."""

    name: str
    file: str
    marks: Marks | None = None
    problem: str = ""


@dataclass(frozen=True)
class Mistake:
    step: str
    name: str
    students: int
    remark: Remark | None
    students_with_remark: int


def amount(points: Fraction) -> int | float:
    return int(points) if points.denominator == 1 else round(float(points), 2)


def grades_csv(rows: Sequence[Row]) -> bytes:
    """A cell holds the points earned, and is empty where nothing was answered."""
    marked = [row.marks for row in rows if row.marks]
    columns = list(
        dict.fromkeys((item.step, item.name) for marks in marked for item in marks.items if item.weight)
    )
    heads = ["student", "file", "score", "out_of", "percent", "answered", "first_mistake", "problem"]
    table: list[list[object]] = [[*heads, *(f"{step}: {name}" for step, name in columns)]]
    for row in rows:
        if not (marks := row.marks):
            table.append(
                [
                    row.name,
                    row.file,
                    *[""] * 5,
                    row.problem,
                    *[""] * len(columns),
                ]
            )
            continue
        points = {
            (i.step, i.name): amount(i.points)
            for i in marks.items
            if i.weight and i.verdict is not Verdict.MISSING
        }
        percent = amount(100 * marks.score / marks.out_of) if marks.out_of else ""
        first = f"{item.step}: {item.name}" if (item := marks.first_mistake) else ""
        unread = ", ".join(str(i.line) for i in marks.items if i.verdict is Verdict.UNREADABLE)
        totals = [amount(marks.score), amount(marks.out_of), percent, marks.answered]
        problem = f"unreadable lines: {unread}" if unread else ""
        table.append(
            [
                marks.student,
                row.file,
                *totals,
                first,
                problem,
                *(points.get(column, "") for column in columns),
            ]
        )
    return csv_bytes(table)


def commonest_mistakes(rows: Sequence[Row], most: int = 8) -> list[Mistake]:
    wrong = [item for row in rows if row.marks for item in row.marks.items if item.verdict is Verdict.WRONG]
    mistakes = []
    for (step, name), students in Counter((item.step, item.name) for item in wrong).most_common(most):
        here = (item for item in wrong if (item.step, item.name) == (step, name))
        remarks = Counter(
            remark for item in here for remark in item.remarks[:1] if remark.hint not in _UNSPECIFIC
        )
        mistakes.append(Mistake(step, name, students, *next(iter(remarks.most_common(1)), (None, 0))))
    return mistakes
