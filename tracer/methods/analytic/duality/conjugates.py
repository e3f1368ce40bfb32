"""The infimum of φ(x) + a·x over one variable, for a convex φ and each value of a."""

from contextlib import suppress
from dataclasses import dataclass

import sympy as sp

from tracer.exact.convexity.hessian_signs import any_convexity_proof
from tracer.exact.function import Function, guards
from tracer.exact.numbers import Undecided, constant
from tracer.exact.variations.limits import limit
from tracer.exact.variations.table import variations


@dataclass(frozen=True)
class Edge:
    """Where `bound` is negative the term falls to −∞ as x tends to `towards`. Where it is zero, it falls to `value`."""

    bound: sp.Expr
    towards: sp.Expr
    value: sp.Expr


@dataclass(frozen=True)
class Conjugate:
    """The `term` of L in `x`. It is least at `minimiser` where the bound of each edge is positive."""

    x: sp.Symbol
    term: sp.Expr
    minimiser: sp.Expr
    edges: tuple[Edge, ...]


def conjugate(phi: sp.Expr, a: sp.Expr, x: sp.Symbol) -> Conjugate:
    table = variations(phi, x)
    if not table.is_one_interval or not any_convexity_proof(Function(phi, (x,))):
        raise Undecided
    slope, ends = phi.diff(x), (table.knots[0].x, table.knots[-1].x)
    low, high = (limit(slope, x, end, side) for end, side in zip(ends, (1, -1), strict=True))
    edges = []
    for end, steepest, side in ((ends[0], low, -1), (ends[1], high, 1)):
        if steepest.is_finite:
            if end.is_finite:
                raise Undecided  # The minimiser would stop at this end.
            edges.append(Edge(side * (a + steepest), end, limit(phi - steepest * x, x, end, -side)))
    s = sp.Dummy(real=True)
    minimiser = _inverse(phi, x, s, low, high).xreplace({s: -a})
    return Conjugate(x, phi + a * x, minimiser, tuple(edges))


def _inverse(phi: sp.Expr, x: sp.Symbol, s: sp.Symbol, low: sp.Expr, high: sp.Expr) -> sp.Expr:
    """The x with φ′(x) = s. SymPy only suggests it: it is checked for every s between `low` and `high`."""
    t, slope = constant("t"), phi.diff(x)
    if low.is_finite:
        between = (low + high * t) / (1 + t) if high.is_finite else low + t
    else:
        between = high - t if high.is_finite else s
    u = sp.Dummy()
    for guess in sp.solve((slope - s).xreplace({x: u}), u, check=False):
        at = {x: sp.factor(guess.xreplace({s: between}))}
        with suppress(Undecided):
            is_inside = all(sp.factor(guard.xreplace(at)).is_positive for guard, _ in guards(phi))
            is_plain = not guess.has(sp.LambertW, sp.I) and at[x].is_real
            if is_plain and is_inside and sp.simplify(slope.xreplace(at) - between) == 0:
                return guess
    raise Undecided
