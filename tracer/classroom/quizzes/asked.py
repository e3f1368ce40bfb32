"""What a question asks for: quantities, each with its fields."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import sympy as sp

from tracer.classroom.quizzes import spellings
from tracer.problem.model import Problem
from tracer.trace.outcome import Status

ENDINGS = (Status.OPTIMAL, Status.INFEASIBLE, Status.UNBOUNDED, Status.NO_OPTIMUM)
MOST_COORDINATES = 12


@dataclass(frozen=True)
class Field:
    """`value` is None where there is none. With `choices`, it is one of these words."""

    value: Any
    accepted: tuple[str, ...] = ()
    choices: tuple[str, ...] = ()


@dataclass(frozen=True)
class Asked:
    """A quantity, with its fields row by row. It has none where no one answer is right.

    Of a set, the `part` asked is its `count` or its `first` member. `about` is a constraint's number, a variable
    or a parameter's value. It `serves` the first of these questions that is set, else the one that its method names.
    """

    step: str
    name: str
    rows: tuple[tuple[Field, ...], ...]
    part: str = ""
    weight: Fraction = Fraction(1)
    about: Any = None
    serves: tuple[str, ...] = ()

    @property
    def size(self) -> int:
        return sum(map(len, self.rows))


def asked(step: str, name: str, rows: Iterable[Iterable[Field | None]], **more: Any) -> Asked:
    """One entry that cannot be marked leaves it without fields."""
    listed: Any = tuple(map(tuple, rows))
    return Asked(step, name, listed if all(row and all(row) for row in listed) else (), **more)


def number_field(value: Any, constants: Mapping[sp.Symbol, sp.Expr] | None = None) -> Field | None:
    """None for a formula, which no list of spellings can mark."""
    if not isinstance(value, sp.Expr | int):
        return None
    number = sp.S(value).subs(constants) if constants else sp.S(value)
    if not number.is_number or not (number in (sp.oo, -sp.oo) or number.evalf(30, chop=True).is_real):
        return None
    if constants and not number.is_Rational:
        number = sp.simplify(number)
    return Field(number, spellings.of_number(number))


def vector_fields(
    value: Sequence[sp.Expr] | None, size: int, constants: Mapping[sp.Symbol, sp.Expr] | None = None
) -> list[list[Field | None]]:
    if size > MOST_COORDINATES:
        return []
    return [[none_field()] * size if value is None else [number_field(entry, constants) for entry in value]]


def none_field() -> Field:
    return Field(None, spellings.NONE)


def verdict_field(is_so: bool) -> Field:
    word = "yes" if is_so else "no"
    return Field(word, spellings.YES_OR_NO[word], tuple(spellings.YES_OR_NO))


def ending(
    step: str,
    problem: Problem,
    status: Status,
    point: list[list[Field | None]],
    value: Field | None,
    **more: Any,
) -> Iterator[Asked]:
    """How a program ends, its optimal point and its value. Without an optimum, these are none."""
    yield asked(step, "ending", [[Field(str(status), choices=tuple(map(str, ENDINGS)))]], **more)
    yield asked(step, "optimum", point, **more)
    if status is Status.UNBOUNDED:
        value = Field(None, spellings.of_number(sp.oo if problem.sense == "max" else -sp.oo))
    elif status is not Status.OPTIMAL:
        value = none_field()
    yield asked(step, "value", [[value]], **more)
