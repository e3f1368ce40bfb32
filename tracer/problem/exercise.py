"""Exercises and sheets: a problem with all that its author asks about it."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

import sympy as sp

from tracer.problem.model import Problem
from tracer.problem.origin import Origin
from tracer.problem.paper import Paper, Room
from tracer.problem.parameters import Family
from tracer.problem.prose import Prose
from tracer.problem.variant_rules import Wishes

LANGUAGES = ("en", "fr")
DETAILS = ("full", "brief", "result")
# The question that every method has: write the program of a word problem.
MODEL = "model"
_LEAD_IN = re.compile(
    r"(?::|\bfollowing (?:[\w-]+ ){0,3}(?:problem|program|programme|LP)\b[^.?]*\.?|\b(?:problème|programme)\b[^.?]{0,40}\bsuivant\b[^.?]*\.?)\s*$"
)


@dataclass(frozen=True)
class Header:
    """`number` and `student` belong to one copy of an exam."""

    title: Prose = ()
    course: Prose = ()
    institution: Prose = ()
    author: Prose = ()
    date: Prose = ()
    number: int | None = None
    student: str = ""
    student_id: str = ""
    duration: Prose = ()
    instructions: Prose = ()
    paper: Paper = field(default_factory=Paper)


@dataclass(frozen=True)
class Style:
    language: str = LANGUAGES[0]
    detail: str = DETAILS[0]
    notation: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Scheme:
    """How answers are scored. `follows` is a share of the weight; `cells` credits a matrix entry by entry."""

    weights: Mapping[str, Fraction] = field(default_factory=dict)
    follows: Fraction = Fraction(1)
    cells: bool = False


@dataclass(frozen=True)
class Meanings:
    """What the parts of a program stand for. `constraints` follow those of the problem, and may be empty."""

    variables: tuple[tuple[sp.Symbol, Prose], ...] = ()
    objective: Prose = ()
    constraints: tuple[Prose, ...] = ()


@dataclass(frozen=True)
class Question:
    """A generated question (`ask`), a written one, or both. `example` is solved after the correction."""

    ask: str | None = None
    text: Prose = ()
    correction: Prose = ()
    example: "Exercise | None" = None
    points: Fraction | None = None
    room: Room | bool | None = None


@dataclass(frozen=True)
class Exercise:
    """Without a `problem`, an exercise is its statement and its written questions.

    `family` is set if it has [parameters], and `source` is its table as written.
    """

    problem: Problem | None = None
    method: str | None = None
    start: tuple[sp.Expr, ...] | None = None
    basis: tuple[int | str, ...] | None = None
    iterations: int | None = None
    decimals: int | None = None
    timeout: float | None = None
    options: Mapping[str, Any] = field(default_factory=dict)
    title: Prose = ()
    statement: Prose = ()
    questions: tuple[Question, ...] = ()
    header: Header = Header()
    style: Style = Style()
    marking: Scheme = Scheme()
    variants: Wishes = field(default_factory=Wishes)
    family: Family | None = None
    source: Mapping[str, Any] = field(default_factory=dict, compare=False, repr=False)
    notices: tuple[str, ...] = field(default=(), compare=False)
    origin: Origin = field(default=Origin(), compare=False, repr=False)
    points: Fraction | None = None
    room: Room | bool | None = None
    meanings: Meanings = Meanings()

    @property
    def asked(self) -> tuple[str, ...]:
        """The generated questions that its author chose."""
        return tuple(question.ask for question in self.questions if question.ask)

    @property
    def hides_problem(self) -> bool:
        """Then the statement leaves the program for the student to write."""
        return MODEL in self.asked

    @property
    def introduces_problem(self) -> bool:
        """Whether the last words of its statement lead into the problem."""
        last = "".join(span.content for paragraph in self.statement[-1:] for span in paragraph)
        return bool(_LEAD_IN.search(" ".join(last[-300:].split())))

    @property
    def total(self) -> Fraction | None:
        """Its own `points`, or else those of its questions. None where no points are given."""
        given = [question.points for question in self.questions if question.points is not None]
        return sum(given, Fraction(0)) if given and self.points is None else self.points

    @property
    def in_decimals(self) -> bool:
        """As the notation says, or else as the problem was typed."""
        typed = "decimals" if self.problem and self.problem.in_decimals else "fractions"
        return self.style.notation.get("numbers", typed) == "decimals"


@dataclass(frozen=True)
class Sheet:
    exercises: tuple[Exercise, ...]
    header: Header = Header()
    style: Style = Style()
    source: Mapping[str, Any] = field(default_factory=dict, compare=False, repr=False)

    @property
    def total(self) -> Fraction | None:
        totals = [each.total for each in self.exercises if each.total is not None]
        return sum(totals, Fraction(0)) if totals else None
