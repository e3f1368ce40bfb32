"""The exact line search: the least value of g on [0, upper], with every candidate compared."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property

import sympy as sp

from tracer.exact.convexity.proofs import prove_convex
from tracer.exact.equations.roots_between import DIGITS, Root, coefficients, monotone_root, roots_between
from tracer.exact.function import STEP, Function, Guard, check_domain, derivative, evaluate, guards
from tracer.exact.numbers import Undecided, Undefined, by_value, compare, least, round_down, sign, tidy
from tracer.exact.polynomials import in_powers
from tracer.exact.variations import limits


class Found(StrEnum):
    MINIMUM = "minimum"
    UNBOUNDED = "unbounded"
    NOT_ATTAINED = "not-attained"


@dataclass(frozen=True)
class Candidate:
    """A step and g there. If not `exact`, the step is a very close rational."""

    step: sp.Expr
    value: sp.Expr
    exact: bool = True


@dataclass(frozen=True)
class LineMinimum:
    """`end` is `upper`, or the earlier step at which g stops being defined.

    `limit` is that of g at `end` when g has no value there.
    """

    g: sp.Expr
    slope: sp.Expr
    upper: sp.Expr
    end: sp.Expr
    critical: tuple[Candidate, ...]
    candidates: tuple[Candidate, ...]
    limit: sp.Expr | None
    best: Candidate
    found: Found

    @cached_property
    def degree(self) -> int | None:
        return Function(self.g, (STEP,)).degree

    @cached_property
    def vertex(self) -> sp.Expr | None:
        """Where g is least on the whole line, if it is a parabola that opens upwards."""
        if self.degree != 2:
            return None
        at_zero, rise = coefficients(self.slope, STEP)
        return tidy(-at_zero / rise) if sign(rise) > 0 else None


def minimise(g: sp.Expr, upper: sp.Expr, hidden: Sequence[Guard] = ()) -> LineMinimum:
    """Among equal values the shortest step wins. Raises `Undecided` if a root could have been missed."""
    end = end_of_domain((*guards(g), *hidden), upper)
    g, slope = _polynomial_with_slope(g) if g.is_polynomial(STEP) else (g, derivative(g, STEP))
    critical = tuple(_candidate(g, root) for root in _critical_points(g, slope, end))
    last, limit = _at_end(g, end, hidden)
    candidates = (_candidate(g, Root(sp.S.Zero)), *critical, *last)
    best = min(candidates, key=lambda candidate: by_value(candidate.value))
    found = Found.MINIMUM
    if limit is not None and compare(limit, best.value) < 0:
        found = Found.UNBOUNDED if limit == -sp.oo else Found.NOT_ATTAINED
    return LineMinimum(g, slope, upper, end, critical, candidates, limit, best, found)


def _polynomial_with_slope(g: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """Both in powers of the step."""
    terms = coefficients(g, STEP)
    if all(c.is_Rational for c in terms):
        return in_powers(terms, STEP), in_powers([k * c for k, c in enumerate(terms)][1:], STEP)
    g = sp.Add(*(tidy(c) * STEP**k for k, c in enumerate(terms)))
    return g, derivative(g, STEP)


def _candidate(g: sp.Expr, root: Root) -> Candidate:
    value = evaluate(g, {STEP: root.value}) if root.exact else g.xreplace({STEP: root.value})
    return Candidate(root.value, value, root.exact)


def end_of_domain(conditions: Sequence[Guard], upper: sp.Expr) -> sp.Expr:
    end = upper
    for guard, _ in conditions:
        if not guard.is_positive and (zeros := roots_between(guard, STEP, sp.S.Zero, end)):
            if not zeros[0].exact:
                raise Undecided
            end = zeros[0].value
    return end


def _at_end(g: sp.Expr, end: sp.Expr, hidden: Sequence[Guard] = ()) -> tuple[list[Candidate], sp.Expr | None]:
    """The end as a candidate, or else the limit of g there."""
    if end.is_finite:
        try:
            check_domain(hidden, {STEP: end})
            return ([_candidate(g, Root(end))] if end != 0 else []), None
        except Undefined:
            pass
    elif g.has(STEP) and g.is_polynomial(STEP):
        return [], sign(coefficients(g, STEP)[-1]) * sp.oo
    return [], limits.limit(g, STEP, end)


def _critical_points(g: sp.Expr, slope: sp.Expr, end: sp.Expr) -> list[Root]:
    if slope.is_rational_function(STEP) or not prove_convex(Function(g, (STEP,)), [STEP]):
        return roots_between(slope, STEP, sp.S.Zero, end)
    # The slope of a convex function only rises, so one change of sign settles it, even up to infinity.
    if sign(evaluate(slope, {STEP: sp.S.Zero})) >= 0:
        return []
    last, limit = _at_end(slope, end)
    if sign(last[0].value if last else limit or sp.S.Zero) <= 0:
        return []
    for k in range(3 * DIGITS):
        probe = round_down(least([sp.Integer(2) ** k, end * (1 - sp.Rational(1, 2 ** (k + 1)))]), DIGITS)
        if sign(slope.xreplace({STEP: probe})) >= 0:
            return monotone_root(slope, STEP, sp.S.Zero, probe)
    raise Undecided
