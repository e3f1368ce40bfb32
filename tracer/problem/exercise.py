"""Exercises and sheets: a problem with all that its author asks about it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

import sympy as sp

from tracer.errors import InputError, Place
from tracer.problem.model import Problem
from tracer.problem.prose import Prose

LANGUAGES = ("en", "fr")
DETAILS = ("full", "brief", "result")


@dataclass(frozen=True)
class Origin:
    """Where a table and its keys stand in the file, for messages."""

    place: Place = field(default_factory=Place)
    keys: Mapping[str, Place] = field(default_factory=dict)

    def locate(self, error: InputError) -> InputError:
        if error.place is None:
            parent = error.key.rpartition(".")[0]
            error.place = self.keys.get(error.key) or self.keys.get(parent) or self.place
        return error


@dataclass(frozen=True)
class Header:
    title: Prose = ()
    course: Prose = ()
    institution: Prose = ()
    author: Prose = ()
    date: Prose = ()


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
class Question:
    """A generated question (`ask`), a written one, or both. `example` is solved after the correction."""

    ask: str | None = None
    text: Prose = ()
    correction: Prose = ()
    example: "Exercise | None" = None


@dataclass(frozen=True)
class Exercise:
    """Without a `problem`, an exercise is its statement and its written questions."""

    problem: Problem | None = None
    method: str | None = None
    start: tuple[sp.Expr, ...] | None = None
    basis: tuple[int | str, ...] | None = None
    iterations: int | None = None
    decimals: int | None = None
    options: Mapping[str, Any] = field(default_factory=dict)
    title: Prose = ()
    statement: Prose = ()
    questions: tuple[Question, ...] = ()
    header: Header = Header()
    style: Style = Style()
    marking: Scheme = Scheme()
    notices: tuple[str, ...] = field(default=(), compare=False)
    origin: Origin = field(default=Origin(), compare=False, repr=False)


@dataclass(frozen=True)
class Sheet:
    exercises: tuple[Exercise, ...]
    header: Header = Header()
    style: Style = Style()
