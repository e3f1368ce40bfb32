"""The declared quantities that a method records and a student is asked for."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from tracer.trace.hints import Hint


class Shape(StrEnum):
    SCALAR = "a number"
    VECTOR = "a vector"
    MATRIX = "a matrix"
    VARIABLE = "a variable"
    VARIABLES = "a set of variables"
    CONSTRAINT = "a constraint number"
    CONSTRAINTS = "a set of constraint numbers"
    POINTS = "a set of points"
    NUMBERS = "a set of numbers"
    FORMULAS = "a formula, or a vector of them"
    YES_OR_NO = "yes or no"
    BOUNDS = "bounds on variables"
    FATE = "what becomes of a node"

    @property
    def is_numeric(self) -> bool:
        return self in (Shape.SCALAR, Shape.VECTOR, Shape.MATRIX)

    @property
    def is_set(self) -> bool:
        return self in (Shape.VARIABLES, Shape.CONSTRAINTS, Shape.POINTS, Shape.NUMBERS)

    @property
    def is_analytic(self) -> bool:
        return self in (Shape.POINTS, Shape.NUMBERS, Shape.FORMULAS, Shape.YES_OR_NO, Shape.FATE)


@dataclass(frozen=True)
class Slip:
    """A usual mistake: the value that it `gives` in a step, or a test `when` of the step and the answer."""

    hint: Hint
    gives: Callable[[Any], Any] | None = None
    when: Callable[[Any, Any], bool] | None = None


@dataclass(frozen=True, eq=False)
class Quantity:
    """`spellings` are other names that students give it, and `formula` reminds them how to find it.

    These answers count as the same:
    - `rows`, `columns`: its entries follow the order of that set, which may be listed in any order;
    - `z_layout`: it is written as in a tableau with a z column, where the objective row has the other sign;
    - `with_row`: that quantity is written with it, as a first or last row;
    - `slacks_optional`: the entries after those of the problem's own variables are left out.

    A `closing` quantity belongs to the step of that name, once in a run.
    One that `inherits_roots` is irrational even at a rational point, where the objective has a root.
    """

    name: str
    shape: Shape
    spellings: tuple[str, ...] = ()
    formula: str = ""
    slips: tuple[Slip, ...] = ()
    weight: int = 1
    closing: str | None = None
    rows: str | None = None
    columns: str | None = None
    z_layout: bool = False
    with_row: "Quantity | None" = None
    slacks_optional: bool = False
    inherits_roots: bool = False
