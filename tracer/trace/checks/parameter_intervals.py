"""Checks the result of a program with a parameter, for every value of it. It shares no logic with the method."""

from collections.abc import Sequence
from itertools import pairwise

import sympy as sp

from tracer.exact.numbers import sign
from tracer.problem.model import Problem
from tracer.trace.outcome import Farkas, Interval, Multipliers, Ray, Status


def are_proved(problem: Problem, intervals: Sequence[Interval]) -> bool:
    """Each has its certificate, and they follow one another with no gap."""
    return all(
        before.high == after.low and (before.has_high or after.has_low)
        for before, after in pairwise(intervals)
    ) and all(_Along(problem, each).is_proved() for each in intervals)


class _Along:
    """What holds for every value of the parameter in one interval."""

    def __init__(self, problem: Problem, interval: Interval) -> None:
        self.problem, self.interval, self.t = problem, interval, problem.parameter
        self.rows = [each for each in problem.constraints if not problem.is_on_parameter(each)]
        self.f = problem.sense.sign * problem.objective

    def is_proved(self) -> bool:
        match self.interval.status, self.interval.certificate:
            case Status.UNBOUNDED, Ray() as ray:
                return self._falls_along(ray)
            case Status.INFEASIBLE, Farkas(weights):
                total = self._combination(weights)
                return total is not None and self._is_positive(total, or_zero=False)
            case Status.OPTIMAL, Multipliers(values):
                total = self._combination(values)
                return total is not None and self._is_attained(self.f + total)
        return False

    def _falls_along(self, ray: Ray) -> bool:
        start, end = ray.origin, ray.origin + ray.direction
        return (
            self._are_met([self._at(c.function, start) for c in self.rows])
            and self._are_met([self._at(c.function, end) - self._at(c.function, start) for c in self.rows])
            and self._is_positive(self._at(self.f, start) - self._at(self.f, end), or_zero=False)
        )

    def _is_attained(self, lagrangian: sp.Expr) -> bool:
        """The Lagrangian bounds f on the feasible set, and must be the constant that f is worth at the point."""
        point = self.interval.point
        return (
            self._are_met([self._at(c.function, point) for c in self.rows])
            and self._is_zero(lagrangian - self._at(self.f, point))
            and self._is_zero(self._at(self.problem.objective, point) - self.interval.value)
        )

    def _combination(self, weights: sp.Matrix) -> sp.Expr | None:
        """None if an inequality has a negative weight."""
        pairs = list(zip(weights, self.rows, strict=True))
        if not all(c.is_equality or self._is_positive(weight) for weight, c in pairs):
            return None
        return sp.Add(*(weight * c.function for weight, c in pairs))

    def _are_met(self, gaps: list[sp.Expr]) -> bool:
        pairs = zip(gaps, self.rows, strict=True)
        return all(self._is_zero(g) if c.is_equality else self._is_positive(-g) for g, c in pairs)

    def _is_positive(self, expr: sp.Expr, *, or_zero: bool = True) -> bool:
        """An affine function is judged at the end where it is least."""
        expr, t, interval = sp.expand(expr), self.t, self.interval
        slope = expr.coeff(t)
        if not slope.is_number or not sp.expand(expr - slope * t).is_number:
            return False
        if slope == 0:
            return sign(expr) >= (not or_zero)
        end, is_in = (
            (interval.low, interval.has_low) if sign(slope) > 0 else (interval.high, interval.has_high)
        )
        return bool(end.is_finite) and sign(sp.expand(expr.subs(t, end))) >= (is_in and not or_zero)

    def _is_zero(self, expr: sp.Expr) -> bool:
        low, high = self.interval.low, self.interval.high
        return sp.expand(expr.subs(self.t, low) if low == high else expr) == 0

    def _at(self, expr: sp.Expr, point: sp.Matrix) -> sp.Expr:
        return sp.S(expr.xreplace(dict(zip(self.problem.variables, point, strict=True))))
