"""Fills in a copy of the grade book that Moodle, Canvas or Brightspace exported."""

import re
from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from math import floor
from pathlib import Path

from tracer.classroom.editable_tables import editable_table
from tracer.classroom.gradebook import Row
from tracer.classroom.platform_columns import Assignment, Layout, Line, number_in
from tracer.classroom.spelling import id_key, words_of
from tracer.errors import InputError, Place
from tracer.marking.report import amount
from tracer.rendering.marks import printable

_MOST_NAMED = 30
_NOBODYS = "not entered, since the work could not be tied to one student"
_NO_LINE = "marked, but with no line in this file"
_DISAGREE = "left as it was, since the name, ids and email do not point to the same line"
_SEVERAL_LINES = "left as it was, since several lines fit"
_SEVERAL_ROWS = "left as it was, since the line fits more than one submission or student"
_UNMARKED = "left as it was, for a person to mark"
_REPLACED = "an earlier grade was replaced"
_PARTIAL = "entered without the points that are left to a person, which are still to add"
_LOOK = "entered, but a person should look"


def filled_gradebook(
    path: Path,
    rows: Sequence[Row],
    notices: list[str],
    *,
    column: str | None = None,
    maximum: Fraction | None = None,
) -> bytes:
    """The file with the scores in the assignment's `column`, scaled to its own maximum or else to `maximum`."""
    table = editable_table(path, notices)
    layout = Layout(table.rows, str(path))
    assignment = layout.assignment(column)
    top = _maximum(assignment, maximum, path, notices)
    remarks: dict[str, list[str]] = defaultdict(list)
    changes = {}
    for line, row in _pairs(layout.lines, rows, remarks):
        marks = row.marks
        # A zero is a grade only for work that was read, and found wrong.
        if not (marks and marks.out_of and (marks.score or (marks.answered and not row.needs_person))):
            remarks[_UNMARKED].append(row.who)
            continue
        hundredths = min(floor(100 * top * marks.share + Fraction(1, 2)), floor(100 * top))
        grade, old = Fraction(hundredths, 100), layout.cells[line.row][assignment.column]
        if number_in(old) != grade:
            changes[line.row, assignment.column] = amount(grade)
            if old not in ("", "-"):
                remarks[_REPLACED].append(f"{row.who} ({old} by {amount(grade)})")
        if marks.left_to_mark:
            remarks[_PARTIAL].append(row.who)
        if row.needs_person:
            remarks[_LOOK].append(row.who)
    notices.append(
        f"{path}: grades written under `{printable(assignment.heading)}`, out of {amount(top)}: "
        f"{len(changes)}, for {len(layout.lines)} listed."
    )
    for remark, names in remarks.items():
        more = f" and {len(names) - _MOST_NAMED} more" if names[_MOST_NAMED:] else ""
        notices.append(f"{path}: {remark}: {printable('; '.join(names[:_MOST_NAMED]))}{more}.")
    return table.changed(changes, layout.decimal_mark(assignment))


def settled_maximum(
    path: Path, notices: list[str], *, column: str | None, maximum: Fraction | None, total: Fraction | None
) -> Fraction | None:
    """Checks the file before any marking, and raises all that is missing at once.

    The exam's `total` stands for a `maximum` that nobody gives, unless a grade in the column is above it.
    """
    layout = Layout(editable_table(path, []).rows, str(path))
    offered = layout.offered()
    try:
        assignment = layout.assignment(column)
    except InputError as error:
        if not (maximum or total) and offered and not any(each.maximum for each in offered):
            cause = "this file does not say what its grades are out of"
            error.others = (
                InputError(cause, "Give the maximum too, such as --out-of 20.", Place(str(path))),
            )
        raise
    if assignment.maximum or maximum or not total:
        _maximum(assignment, maximum, path, [])
        return maximum
    grades = (number_in(layout.cells[line.row][assignment.column]) for line in layout.lines)
    if (highest := max(filter(None, grades), default=total)) > total:
        cause = (
            f"`{printable(assignment.heading)}` holds a grade of {amount(highest)}, "
            f"so it is not out of the exam's {amount(total)} points"
        )
        raise InputError(cause, "Give its maximum, such as --out-of 20.", Place(str(path)))
    notices.append(
        f"{path}: it gives no maximum, so the exam's {amount(total)} points are taken. "
        "If the platform has another, give it with --out-of."
    )
    return total


def _maximum(assignment: Assignment, given: Fraction | None, path: Path, notices: list[str]) -> Fraction:
    top = assignment.maximum or given
    if top is None or top <= 0:
        cause = f"this file does not say what `{printable(assignment.heading)}` is out of"
        raise InputError(cause, "Give its maximum, such as --out-of 20.", Place(str(path)))
    if given is not None and given != top:
        notices.append(f"{path}: its own maximum, {amount(top)}, is used instead of {amount(given)}.")
    return top


def _pairs(
    lines: Sequence[Line], rows: Sequence[Row], remarks: dict[str, list[str]]
) -> list[tuple[Line, Row]]:
    """Each submission with its line, where neither has a rival."""
    index = _Index(lines)
    claims: dict[Line, list[Row]] = defaultdict(list)
    for row in rows:
        found = _NOBODYS if row.is_nobodys else index.line_of(row)
        if isinstance(found, Line):
            claims[found].append(row)
        elif row.marks:
            remarks[found].append(row.file if row.is_nobodys else row.who)
    pairs = []
    for line, claimants in claims.items():
        present = [row for row in claimants if not row.is_absent]
        # An absent namesake is a rival only for work that is known by its name alone.
        if present[1:] or (present and claimants[1:] and not any(index.by_identifiers(present[0]))):
            remarks[_SEVERAL_ROWS].append(f"{present[0].who} ({', '.join(row.file for row in present)})")
        elif present:
            pairs.append((line, present[0]))
    return pairs


def _name_keys(name: str) -> set[str]:
    """A hyphen or an apostrophe may be typed as a space, or left out."""
    spellings = (name, re.sub(r"[-'’]", "", name))
    return {" ".join(sorted(words_of(spelling))) for spelling in spellings} - {""}


def _form(identifier: str) -> str:
    """Two identifiers of one form come from the same list, so if they differ they are two people's."""
    _, at, domain = identifier.partition("@")
    return at + domain if at else re.sub("[0-9]", "0", identifier)


class _Index:
    def __init__(self, lines: Sequence[Line]) -> None:
        self._numbers: dict[str, set[Line]] = defaultdict(set)
        self._ids: dict[str, set[Line]] = defaultdict(set)
        self._names: dict[str, set[Line]] = defaultdict(set)
        for line in lines:
            self._numbers[id_key(line.number)].add(line)
            for each in line.ids:
                self._ids[id_key(each)].add(line)
            for key in _name_keys(line.name):
                self._names[key].add(line)

    def by_identifiers(self, row: Row) -> list[set[Line]]:
        """The lines that fit the number, the email, then each id."""
        clues = [(self._numbers, row.number), *((self._ids, i) for i in (row.email, row.id, *row.other_ids))]
        return [known.get(key, set()) if (key := id_key(clue)) else set() for known, clue in clues]

    def line_of(self, row: Row) -> Line | str:
        """Or the reason why there is none."""
        by_number, by_email, *by_ids = self.by_identifiers(row)
        by_name = {line for key in _name_keys(row.who) for line in self._names.get(key, ())}
        clues = [lines for lines in (by_number, by_email, *by_ids, by_name) if lines]
        if not clues:
            return _NO_LINE
        if len(fitting := set.intersection(*clues)) != 1:
            return _SEVERAL_LINES if fitting else _DISAGREE
        (line,) = fitting
        if row.number and line.number and not by_number:
            return _DISAGREE
        if by_number or by_email:
            return line
        if any(by_ids):
            # Ids from two different lists can be equal by chance.
            names = [set(words_of(name)) for name in (row.student, line.name)]
            return _DISAGREE if all(names) and not by_name and names[0].isdisjoint(names[1]) else line
        own = {_form(id_key(each)) for each in (row.id, row.email) if each}
        listed = {_form(id_key(each)) for each in line.ids if each != line.number}
        return _DISAGREE if own & listed else line
