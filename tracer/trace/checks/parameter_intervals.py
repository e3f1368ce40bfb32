"""Checks the result of a program with a parameter, for every value of it. It shares no logic with the method."""

from collections.abc import Sequence
from dataclasses import replace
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
    ) and all(_is_proved(problem, each) for each in intervals)


def merged(intervals: Sequence[Interval]) -> list[Interval]:
    """For a summary, with no certificate: neighbours with the same result are one."""
    found: list[Interval] = []
    for each in intervals:
        if found and (found[-1].status, found[-1].point) == (each.status, each.point):
            found[-1] = replace(found[-1], high=each.high, has_high=each.has_high)
        else:
            found.append(replace(each, certificate=None))
    return found


def _is_proved(problem: Problem, interval: Interval) -> bool:
    t, certificate = problem.parameter, interval.certificate
    rows = [each for each in problem.constraints if not problem.is_on_parameter(each)]

    def is_positive(expr: sp.Expr, *, or_zero: bool = True) -> bool:
        """All along the interval. An affine function is judged at the two ends."""
        expr = sp.expand(expr)
        slope = expr.coeff(t)
        if not slope.is_number or not sp.expand(expr - slope * t).is_number:
            return False
        if slope == 0:
            return sign(expr) >= (not or_zero)
        end, is_in = (
            (interval.low, interval.has_low) if sign(slope) > 0 else (interval.high, interval.has_high)
        )
        return bool(end.is_finite) and sign(sp.expand(expr.subs(t, end))) >= (is_in and not or_zero)

    def is_zero(expr: sp.Expr) -> bool:
        return sp.expand(expr.subs(t, interval.low) if interval.low == interval.high else expr) == 0

    def at(expr: sp.Expr, point: sp.Matrix) -> sp.Expr:
        return sp.S(expr.xreplace(dict(zip(problem.variables, point, strict=True))))

    def are_met(gaps: list[sp.Expr]) -> bool:
        return all(is_zero(g) if c.is_equality else is_positive(-g) for g, c in zip(gaps, rows, strict=True))

    f = problem.sense.sign * problem.objective
    if isinstance(certificate, Ray):
        start, end = certificate.origin, certificate.origin + certificate.direction
        return (
            interval.status is Status.UNBOUNDED
            and are_met([at(c.function, start) for c in rows])
            and are_met([at(c.function, end) - at(c.function, start) for c in rows])
            and is_positive(at(f, start) - at(f, end), or_zero=False)
        )
    if not isinstance(certificate, Farkas | Multipliers):
        return False
    weights = certificate.weights if isinstance(certificate, Farkas) else certificate.values
    pairs = list(zip(weights, rows, strict=True))
    total = sp.Add(*(weight * c.function for weight, c in pairs))
    if not all(c.is_equality or is_positive(weight) for weight, c in pairs):
        return False
    if isinstance(certificate, Farkas):
        return interval.status is Status.INFEASIBLE and is_positive(total, or_zero=False)
    # The Lagrangian bounds f on the feasible set, and is here a constant that the point attains.
    return (
        interval.status is Status.OPTIMAL
        and are_met([at(c.function, interval.point) for c in rows])
        and is_zero(f + total - at(f, interval.point))
        and is_zero(at(problem.objective, interval.point) - interval.value)
    )
