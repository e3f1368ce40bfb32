"""The limit of x ← φ(x), proved by a contraction around a fixed point."""

from dataclasses import dataclass
from itertools import pairwise

import sympy as sp
from flint import ctx

from tracer.exact.equations.roots_between import Root, roots_between
from tracer.exact.function import evaluate
from tracer.exact.irrationals.balls import Ball, ball, enclose, middle
from tracer.exact.irrationals.isolated import Isolated
from tracer.exact.numbers import Undecided, round_down, round_nearest, sign
from tracer.exact.variations.table import zeros
from tracer.reading.syntax.topics import TERM

_BITS, _TERMS, _SLICES, _HIGHEST_ORDER = 2000, 400, 32, 8
_FACTORS = [sp.Rational(*each) for each in ((1, 4), (1, 2), (3, 4), (9, 10), (99, 100))]
_RADII = [sp.Rational(1, each) for each in (1, 2, 4, 10, 100)]


@dataclass(frozen=True)
class Contraction:
    """|φ′| ≤ `factor` within `radius` of the fixed point, where the term `steps` after the first lies.

    `derivatives` are φ′, φ″... as far as the first that does not vanish there, with their `values`.
    """

    fixed: Root
    radius: sp.Expr
    factor: sp.Expr
    steps: int
    derivatives: tuple[sp.Expr, ...]
    values: tuple[sp.Expr, ...]

    @property
    def constant(self) -> sp.Expr:
        return abs(self.values[-1]) / sp.factorial(len(self.values))


def enclosed_terms(phi: sp.Expr, first: sp.Expr, count: int) -> list[Ball]:
    terms = [enclose(first)]
    while len(terms) < count and terms[-1].is_finite():
        terms.append(enclose(phi, {TERM: terms[-1]}))
    return terms


def contraction(phi: sp.Expr, first: sp.Expr) -> Contraction:
    with ctx.workprec(_BITS):
        terms = enclosed_terms(phi, first, _TERMS)
        # Balls widen as they go, so the last narrow one stands for the limit.
        last = [term for term in terms if term.is_finite() and term.rad() < 1e-20 and abs(term) < 10**9][-1:]
        if not last:
            raise Undecided
        # Adding 1 rounds away a term as small as 2^(−2^400), which could not be written out.
        near = round_nearest(middle(last[0] + 1) - 1, 30)
    fixed = _fixed_point(phi, near)
    slope = sp.factor(phi.diff(TERM))
    for radius in _RADII:
        # A little wider, since a fixed point with no closed form is known to 60 digits only.
        low, width = (
            round_down(fixed.value - radius, 9) - sp.Rational(1, 10**9),
            2 * radius + sp.Rational(3, 10**9),
        )
        with ctx.workprec(_BITS):
            slices = [
                {TERM: ball(*ends)}
                for ends in pairwise(low + width * k / _SLICES for k in range(_SLICES + 1))
            ]
            slopes = [abs(enclose(slope, at)) for at in slices if enclose(phi, at).is_finite()]
            factor = next((q for q in _FACTORS if all(each < enclose(q) for each in slopes)), None)
            is_in = (abs(term - enclose(fixed.value)) < enclose(radius) * 0.999 for term in terms)
            steps = next((k for k, holds in enumerate(is_in) if holds), None)
        if factor is not None and steps is not None and len(slopes) == _SLICES:
            return Contraction(fixed, radius, factor, steps, *_derivatives(phi, fixed))
    raise Undecided


def _fixed_point(phi: sp.Expr, near: sp.Expr) -> Root:
    window = (near - sp.Rational(1, 100), near + sp.Rational(1, 99))
    try:
        roots = [Root(each) for each in zeros(phi - TERM, TERM, window)]
    except Undecided:
        roots = []
    if not roots or roots[0].value.has(Isolated):
        roots = roots_between(phi - TERM, TERM, *window)
    if len(roots) != 1:
        raise Undecided
    return roots[0]


def _derivatives(phi: sp.Expr, fixed: Root) -> tuple[tuple[sp.Expr, ...], tuple[sp.Expr, ...]]:
    derivatives, values = [], []
    for order in range(1, _HIGHEST_ORDER + 1):
        derivatives.append(sp.factor(phi.diff(TERM, order)))
        at = {TERM: fixed.value}
        values.append(
            evaluate(derivatives[-1], at) if fixed.exact else round_nearest(derivatives[-1].xreplace(at), 6)
        )
        if sign(values[-1]) != 0:
            return tuple(derivatives), tuple(values)
        if not fixed.exact:
            break
    raise Undecided
