"""The result of marking one file."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from fractions import Fraction
from typing import Any

from tracer.marking.claims.claim import Span
from tracer.reading.syntax.tokens import canonical_name
from tracer.trace.display import Displayed
from tracer.trace.hints import Hint
from tracer.trace.quantity import Shape


def amount(points: Fraction) -> int | float:
    return int(points) if points.denominator == 1 else round(float(points), 2)


class Verdict(StrEnum):
    CORRECT = "correct"
    FOLLOWS = "follows"
    WRONG = "wrong"
    UNREADABLE = "unreadable"
    MISSING = "missing"


@dataclass(frozen=True)
class Remark:
    hint: Hint
    details: tuple[object, ...] = ()

    def text(self, translate: Callable[[str], str] = str) -> str:
        return re.sub(
            r"\{(\d)\}", lambda field: str(self.details[int(field[1]) - 1]), translate(self.hint.value)
        )


@dataclass(frozen=True)
class Notation:
    """How an exercise's sheet speaks: the LaTeX of each role, and its own names for some variables of the run."""

    symbols: Mapping[str, str] = field(default_factory=dict)
    names: Mapping[str, str] = field(default_factory=dict)

    @property
    def counts_from_zero(self) -> bool:
        return self.symbols.get("first_iteration") == "0"

    def printed(self, text: str) -> str:
        """Plain text, with the course's name for each variable of the run."""
        return _renamed(text, self.names)

    def as_in_the_run(self, text: str) -> str:
        return _renamed(text, {own: name for name, own in self.names.items()})


def _renamed(text: str, names: Mapping[str, str]) -> str:
    return re.sub(r"[^\W\d]\w*['+-]*", lambda word: names.get(canonical_name(word[0]), word[0]), text)


@dataclass(frozen=True)
class Item:
    """`given` is the text as typed and `value` what it was read as. `cells` count from 1, as typed.

    `span` is where it stands in the student's text, and `wrong_spans` where its wrong cells do.
    An `implied` item is missing, and earns points because later work shows it.
    Steps, names and values are those of the trace. Reports print them in the `notation`, and with the
    student's `signs`: that of all entries but the last, and that of the last. In a set of vectors, each entry has its own.
    """

    step: str
    name: str
    verdict: Verdict
    shape: Shape | None = None
    given: str | None = None
    value: Any = None
    expected: Any = None
    remarks: tuple[Remark, ...] = ()
    cells: tuple[tuple[int, ...], ...] | None = None
    line: int | None = None
    weight: Fraction = Fraction(0)
    points: Fraction = Fraction(0)
    span: Span | None = None
    wrong_spans: tuple[Span, ...] = ()
    implied: bool = False
    notation: Notation = field(default=Notation(), compare=False, repr=False)
    signs: tuple[int, ...] = field(default=(1, 1), compare=False, repr=False)

    @property
    def share(self) -> Fraction:
        return self.points / self.weight if self.weight else Fraction(0)

    @property
    def is_mistake(self) -> bool:
        return self.verdict is Verdict.WRONG

    @property
    def hint(self) -> str | None:
        return " ".join(remark.text() for remark in self.remarks) or None


class Aside(StrEnum):
    """Why a piece of the text is not marked. None of these is a mistake."""

    REMARK = "remark"  # Words or formulas, with no value in them
    TRUE = "true"  # Data, a value said again, or true working that is no quantity of the run
    UNPLACED = "unplaced"  # A value that fits no quantity


@dataclass(frozen=True)
class Unmarked:
    line: int
    span: Span
    kind: Aside


@dataclass(frozen=True)
class ByHand:
    """A question that is left to a person. `exercise` is None outside a sheet, and `question` for a whole exercise."""

    exercise: int | None
    question: int | None
    points: Fraction


@dataclass(frozen=True)
class Marks(Displayed):
    """The items are in the order of the calculation, then come the lines that belong nowhere in it.

    Spans are positions in `text`. `doubts` say why a person should look at it.
    The points `by_hand` count in `out_of`, and never in `score`. Once a person has marked such a question, it is
    `awarded` instead, with what it earns. `not_found` has the number and title of each exercise with no answer.
    `assumed` says what the work is compared with, where the exercise leaves that unsaid.
    """

    student: str
    items: tuple[Item, ...]
    language: str = "en"
    text: str = ""
    not_marked: tuple[Unmarked, ...] = ()
    doubts: tuple[Remark, ...] = ()
    by_hand: tuple[ByHand, ...] = ()
    awarded: tuple[tuple[ByHand, Fraction], ...] = ()
    not_found: tuple[tuple[int, str], ...] = ()
    assumed: tuple[Remark, ...] = ()

    @property
    def begun(self) -> "Marks":
        """The items of a sheet, without those of the exercises that were not found."""
        steps = tuple(f"exercise {number} / " for number, _ in self.not_found)
        return Marks(self.student, tuple(item for item in self.items if not item.step.startswith(steps)))

    @property
    def left_to_mark(self) -> Fraction:
        return sum((each.points for each in self.by_hand), Fraction(0))

    @property
    def marked_share(self) -> Fraction:
        """Of the points that are not left to a person."""
        return Marks("", self.items).share

    @property
    def score(self) -> Fraction:
        awarded = sum((points for _, points in self.awarded), Fraction(0))
        return sum((item.points for item in self.items), awarded)

    @property
    def out_of(self) -> Fraction:
        by_hand = sum((each.points for each, _ in self.awarded), self.left_to_mark)
        return sum((item.weight for item in self.items), by_hand)

    @property
    def share(self) -> Fraction:
        return self.score / self.out_of if self.out_of else Fraction(0)

    @property
    def asked(self) -> int:
        return sum(item.weight > 0 for item in self.items)

    @property
    def answered(self) -> int:
        return sum(
            item.weight > 0 and (item.verdict is not Verdict.MISSING or item.implied) for item in self.items
        )

    @property
    def first_mistake(self) -> Item | None:
        return next((item for item in self.items if item.is_mistake), None)
