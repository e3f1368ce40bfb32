"""A linear program with one parameter: the program at each value, and the values that are asked about."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import sympy as sp

from tracer.errors import InputError
from tracer.exact.linalg import neat
from tracer.exact.numbers import by_value, compare, sign, tidy
from tracer.problem.model import Problem
from tracer.reading import entries
from tracer.trace.outcome import Interval

Span = tuple[sp.Expr, sp.Expr]

EVERYWHERE: Span = (-sp.oo, sp.oo)
_INFINITE = ("inf", "infinity", "oo", "∞")


def read_range(value: Any) -> Span:
    def end(entry: Any) -> sp.Expr:
        text = str(entry).strip().lower().replace("−", "-")
        return (
            (-sp.oo if text[0] == "-" else sp.oo) if text.lstrip("+-") in _INFINITE else entries.number(entry)
        )

    ends = tuple(map(end, entries.items(value)))
    if len(ends) != 2 or not ends[0] < ends[1]:
        raise InputError("a range is two numbers, the smaller first", 'Write range = [0, 10] or [0, "inf"].')
    return ends[0], ends[1]


def _degree(expr: sp.Expr, *symbols: sp.Symbol) -> int:
    """As it is typed, and 2 for anything that is not affine."""
    if expr.is_Atom or expr.free_symbols.isdisjoint(symbols):
        return int(expr in symbols)
    degrees = [_degree(part, *symbols) for part in expr.args]
    return max(degrees) if expr.is_Add else sum(degrees) if expr.is_Mul else 2


def misfit(problem: Problem) -> str | None:
    t = problem.parameter
    if t is None:
        return 'it has no parameter (name one under [options], as in parameter = "t")'
    if (
        problem.hidden
        or max(_degree(problem.objective, *problem.variables), _degree(problem.objective, t)) > 1
    ):
        return f"the objective is not linear, with costs of the form a + b{t}"
    for number, each in enumerate(problem.constraints, 1):
        if _degree(each.function, *problem.variables, t) > 1:
            return f"constraint {number} is not linear, with {t} in its right-hand side alone"
    family = Family(problem, t)
    if family.moving and family.in_costs:
        return f"{t} is both in the costs and in a right-hand side, and may be in one of the two only"
    if not family.moving and not problem.objective.has(t):
        return f"{t} is neither in the costs nor in a right-hand side"
    return None


@dataclass(frozen=True)
class Family:
    problem: Problem
    t: sp.Symbol
    asked: Span = EVERYWHERE

    @cached_property
    def program(self) -> Problem:
        """Without the constraints on the parameter alone, which come last."""
        kept = tuple(each for each in self.problem.constraints if not self.problem.is_on_parameter(each))
        return replace(self.problem, constraints=kept, typed=())

    @cached_property
    def moving(self) -> list[int]:
        return [i for i, each in enumerate(self.program.constraints) if each.function.has(self.t)]

    @cached_property
    def in_costs(self) -> bool:
        return any(sp.expand(self.problem.objective.diff(x, self.t)) != 0 for x in self.problem.variables)

    @cached_property
    def span(self) -> Span:
        lows, highs = [self.asked[0]], [self.asked[1]]
        for each in filter(self.problem.is_on_parameter, self.problem.constraints):
            for g in each.as_inequalities:
                slope, root = self.crossing(-g)
                (lows if slope > 0 else highs).extend([root] * abs(slope))
        low, high = max(lows, key=by_value), min(highs, key=by_value)
        if compare(low, high) >= 0:
            raise InputError(
                f"the conditions on {self.t} leave it no interval", "Widen its range.", key="problem"
            )
        return low, high

    def at(self, value: sp.Expr) -> Problem:
        return replace(self.program, parameter=None).mapped(lambda side: sp.S(side.xreplace({self.t: value})))

    def crossing(self, expr: sp.Expr) -> tuple[int, sp.Expr]:
        """The sign of the slope of an affine function of the parameter, and its root if it has a slope."""
        slope = sp.expand(expr).coeff(self.t)
        return sign(slope), tidy(-expr.xreplace({self.t: sp.S.Zero}) / slope) if slope != 0 else sp.nan

    def rate(self, direction: sp.Matrix) -> sp.Expr:
        """Of the objective."""
        pairs = zip(self.problem.variables, direction, strict=True)
        return sp.expand(sp.Add(*(self.problem.objective.diff(x) * d for x, d in pairs)))

    def through(self, at_zero: sp.Matrix, at_one: sp.Matrix) -> sp.Matrix:
        """The affine function of the parameter with these two values."""
        return neat(at_zero + (at_one - at_zero) * self.t)

    def within_span(self, interval: Interval) -> Interval | None:
        low, high = self.span
        if compare(interval.low, low) < 0:
            interval = replace(interval, low=low, has_low=True)
        if compare(interval.high, high) > 0:
            interval = replace(interval, high=high, has_high=True)
        order = compare(interval.low, interval.high)
        return interval if order < 0 or (order == 0 and interval.has_low and interval.has_high) else None
