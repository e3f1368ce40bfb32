"""Named parameters: an exercise written once for many sets of numbers."""

from collections.abc import Mapping
from dataclasses import dataclass

import sympy as sp

from tracer.errors import InputError
from tracer.exact.numbers import is_real, sign
from tracer.problem.domain import substituted
from tracer.problem.model import Problem
from tracer.problem.plain import plain

Values = Mapping[sp.Symbol, sp.Expr]


@dataclass(frozen=True)
class Parameter:
    """`model` is its value in the exercise as it stands."""

    symbol: sp.Symbol
    values: tuple[sp.Expr, ...]
    model: sp.Expr


@dataclass(frozen=True)
class Condition:
    """`expr` must have one of the `signs`. `text` names the condition to the user."""

    text: str
    expr: sp.Expr
    signs: tuple[int, ...]

    def holds(self, values: Values) -> bool:
        value = sp.S(self.expr.xreplace(values))
        return is_real(value) and sign(value) in self.signs


@dataclass(frozen=True)
class Family:
    """A problem and a start in terms of parameters. `names` also holds those defined by a formula."""

    problem: Problem
    start: tuple[sp.Expr, ...] | None
    parameters: tuple[Parameter, ...]
    names: Mapping[str, sp.Expr]
    conditions: tuple[Condition, ...] = ()

    @property
    def model(self) -> Values:
        return {parameter.symbol: parameter.model for parameter in self.parameters}

    def problem_at(self, values: Values) -> Problem:
        def at(expr: sp.Expr) -> sp.Expr:
            value = sp.S(expr.xreplace(values))
            # An infinite entry of the table itself marks a forbidden route.
            pairs = zip(expr, value, strict=True) if value.is_Matrix else [(None, value)]
            if not all(typed is sp.oo or is_real(each) for typed, each in pairs):
                raise InputError(
                    f"`{plain(expr)}` has no value for these parameters",
                    "Narrow their ranges.",
                    key="parameters",
                )
            return value

        return substituted(self.problem, at)

    def start_at(self, values: Values) -> tuple[sp.Expr, ...] | None:
        return self.start and tuple(sp.S(entry.xreplace(values)) for entry in self.start)
