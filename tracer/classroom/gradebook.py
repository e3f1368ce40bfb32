"""A class: the grade book, and the commonest mistakes."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from click import style

from tracer.files import csv_bytes
from tracer.marking.report import Item, Marks, Notation, Remark, Verdict, amount
from tracer.rendering.marks import Phrase, Words, printable
from tracer.rendering.marks_notation import renumbered
from tracer.rendering.messages import in_language
from tracer.trace.hints import Hint

# These differ from one student to the next, or say nothing about the slip.
_UNSPECIFIC = (Hint.ONE_CELL, Hint.FORMULA, Hint.SIZE, Hint.MEMBERS, Hint.COMPARED_WITH_TRUE)


@dataclass(frozen=True)
class Row:
    """A submission, or a student who made none. A `problem` says why a person should look at it.

    `student`, `id`, `email` and `other_ids` come from the roster, and `number` from the platform's download.
    Work that `is_nobodys` could not be tied to one student, and fills nobody's grade.
    """

    name: str
    file: str
    marks: Marks | None = None
    problem: str = ""
    student: str = ""
    id: str = ""
    email: str = ""
    other_ids: tuple[str, ...] = ()
    number: str = ""
    is_absent: bool = False
    is_nobodys: bool = False

    @property
    def who(self) -> str:
        return self.student or (self.marks.student if self.marks else "") or self.name

    @property
    def needs_person(self) -> bool:
        is_settled = self.marks and not (self.marks.doubts or self.problem or self.is_nobodys)
        return not (self.is_absent or is_settled)

    def reasons(self, words: Words) -> list[str]:
        """Why a person should look."""
        own = words.translate(self.problem or (Phrase.NOBODYS if self.is_nobodys else ""))
        own = in_language(own, words.language) if own == self.problem else own
        return [*filter(None, [own]), *(words.doubts(self.marks) if self.marks else ())]


@dataclass(frozen=True)
class Mistake:
    step: str
    name: str
    notation: Notation
    students: int
    remark: Remark | None
    students_with_remark: int


def grades_csv(rows: Sequence[Row]) -> bytes:
    """A cell holds the points earned, and is empty where nothing was answered or implied."""
    marked = [row.marks for row in rows if row.marks]
    heads = [
        *("student", "file", "score", "out_of", "percent", "answered", "first_mistake", "problem"),
        *["by_hand"] * any(marks.left_to_mark for marks in marked),
        *["given_by_hand"] * any(marks.awarded for marks in marked),
        *dict.fromkeys(_column(item) for marks in marked for item in marks.items if item.weight),
        *("id", "email"),
    ]
    return csv_bytes([heads, *([cells.get(head, "") for head in heads] for cells in map(_cells, rows))])


def _column(item: Item) -> str:
    return f"{item.step}: {item.name}"


def _cells(row: Row) -> dict[str, object]:
    own = {"student": row.who, "file": row.file, "problem": _problem(row), "id": row.id, "email": row.email}
    if not (marks := row.marks):
        return {**own}
    earned = (
        each for each in marks.items if each.weight and (each.implied or each.verdict is not Verdict.MISSING)
    )
    return {
        **own,
        **{_column(item): amount(item.points) for item in earned},
        "score": amount(marks.score),
        "out_of": amount(marks.out_of),
        "percent": amount(100 * marks.share) if marks.out_of else "",
        "answered": marks.answered,
        "first_mistake": _column(marks.first_mistake) if marks.first_mistake else "",
        "by_hand": amount(marks.left_to_mark),
        "given_by_hand": amount(sum((each for _, each in marks.awarded), Fraction(0)))
        if marks.awarded
        else "",
    }


def _problem(row: Row) -> str:
    """In English, like the headings, so that a filter on the column works for any class."""
    if row.is_absent:
        return "handed in nothing"
    items = row.marks.items if row.marks else ()
    unread = ", ".join(str(i.line) for i in items if i.verdict is Verdict.UNREADABLE)
    words = Words("en")
    left = [*words.not_found(row.marks), *words.by_hand(replace(row.marks, awarded=()))] if row.marks else []
    return " ".join([*row.reasons(words), *left, *[f"unreadable lines: {unread}"] * bool(unread)])


def commonest_mistakes(rows: Sequence[Row], most: int = 8) -> list[Mistake]:
    wrong = [item for row in rows if row.marks for item in row.marks.items if item.verdict is Verdict.WRONG]
    mistakes = []
    for (step, name), students in Counter((item.step, item.name) for item in wrong).most_common(most):
        here = [item for item in wrong if (item.step, item.name) == (step, name)]
        remarks = Counter(
            remark for item in here for remark in item.remarks[:1] if remark.hint not in _UNSPECIFIC
        )
        mistakes.append(
            Mistake(step, name, here[0].notation, students, *next(iter(remarks.most_common(1)), (None, 0)))
        )
    return mistakes


def _where(step: str, name: str, notation: Notation, words: Words) -> str:
    return printable(f"{words.step(renumbered(step, notation))}, {words.name(name, notation)}")


def class_text(rows: Sequence[Row], language: str) -> str:
    words = Words(language)
    handed_in = [row for row in rows if not row.is_absent]
    marked = [(row, row.marks) for row in handed_in if row.marks]
    width = max((len(row.who) for row, _ in marked), default=0)
    lines = []
    for row, marks in marked:
        first = marks.first_mistake
        where = style(_where(first.step, first.name, first.notation, words), fg="red") if first else ""
        look = words(Phrase.LOOK) + (
            f" ({printable(in_language(row.problem, language))})" if row.problem else ""
        )
        look = style(look, fg="magenta", bold=True) if row.needs_person else ""
        score = f"{words.number(marks.score):>5} / {words.number(marks.out_of)}"
        lines.append(
            "  ".join(
                filter(None, (f"{printable(row.who):{width}}", score, where, look, *words.not_found(marks)))
            )
        )
    if left := max((marks.left_to_mark for _, marks in marked), default=None):
        lines += ["", style(words(Phrase.CLASS_BY_HAND, words.points(left)), bold=True)]
    if unmarked := [row for row in handed_in if not row.marks]:
        lines += ["", style(words(Phrase.FILES_NOT_MARKED), bold=True)]
    for row in unmarked:
        # A problem that comes from an error begins with the name of its file.
        file = "" if row.problem.startswith(row.file) else row.file
        lines.append("  " + printable("  ".join(filter(None, (row.student, file, *row.reasons(words))))))
    files = [row for row in handed_in if row.file]
    if doubtful := sum(row.needs_person for row in files):
        lines += ["", words(Phrase.TO_LOOK_AT, doubtful, len(files))]
    if absent := len(rows) - len(handed_in):
        lines += ["", words(Phrase.ABSENT, absent)]
    if mistakes := commonest_mistakes(rows):
        lines += ["", style(words(Phrase.COMMONEST), bold=True)]
    for each in mistakes:
        slip = f" {words.hint([each.remark])} ({each.students_with_remark})" if each.remark else ""
        lines.append(
            f"  {_where(each.step, each.name, each.notation, words)}: {words(Phrase.STUDENTS, each.students, len(marked))}.{slip}"
        )
    return "\n".join(lines) + "\n"
