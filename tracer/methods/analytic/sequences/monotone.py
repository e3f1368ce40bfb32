"""The limit of x ← φ(x), proved by monotone convergence on an interval that φ keeps."""

from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise

import sympy as sp

from tracer.exact.function import evaluate, guards
from tracer.exact.irrationals.isolated import Isolated
from tracer.exact.numbers import Undecided, Undefined, by_value, compare, sign, tidy
from tracer.exact.signs.intervals import Interval
from tracer.exact.signs.on_an_interval import Signed, signed_between
from tracer.exact.variations.limits import limit
from tracer.exact.variations.table import zeros
from tracer.reading.syntax.topics import TERM

_LATEST_START, _HIGHEST_ORDER = 4, 8
_USUAL_LIMITS = (sp.S.Zero, sp.S.One, sp.S.NegativeOne, sp.pi / 2, sp.pi, -sp.pi / 2, -sp.pi, 2 * sp.pi)


@dataclass(frozen=True)
class Monotone:
    """From `first`, the term `steps` after the one given, φ moves each point towards `limit` and stops short of it.

    `move` is the sign of φ(x) − x. `kept` is that of φ′ if `is_increasing`, else that of φ(x) − limit.
    `fixed` are all the fixed points where they were solved for, and `squared` is their equation without its root.
    """

    phi: sp.Expr
    steps: int
    first: sp.Expr
    limit: sp.Expr
    move: Signed
    kept: Signed | None = None
    is_increasing: bool = False
    fixed: tuple[sp.Expr, ...] | None = None
    squared: sp.Expr | None = None


@dataclass(frozen=True)
class Contact:
    """φ′, φ″... at the limit, as far as the first that is not 0, or that follows a slope of 1 and is not 0."""

    derivatives: tuple[sp.Expr, ...]
    values: tuple[sp.Expr, ...]

    @property
    def order(self) -> int:
        return len(self.values)

    @property
    def constant(self) -> sp.Expr:
        return tidy(sign(self.values[-1]) * self.values[-1] / sp.factorial(self.order))

    @property
    def is_slow(self) -> bool:
        return self.values[0] == 1 and self.order > 1

    @property
    def gain(self) -> sp.Expr:
        """With a slope of 1, what each step adds to 1/eᵖ⁻¹ in the limit."""
        return (self.order - 1) * self.constant

    def equivalent(self, n: sp.Symbol) -> sp.Expr:
        return (self.gain * n) ** sp.Rational(-1, self.order - 1)


def monotone(phi: sp.Expr, terms: list[sp.Expr]) -> Monotone | None:
    fixed = None
    with suppress(Undecided):
        fixed = tuple(sorted(zeros(phi - TERM, TERM), key=by_value))
    for steps, (first, second) in enumerate(pairwise(terms[: _LATEST_START + 1])):
        with suppress(Undecided, Undefined):
            if found := _from(phi, steps, first, compare(second, first), fixed):
                return found
    return None


def _from(
    phi: sp.Expr, steps: int, first: sp.Expr, way: int, fixed: tuple[sp.Expr, ...] | None
) -> Monotone | None:
    known = [each for each in _USUAL_LIMITS if _is_fixed(phi, each)] if fixed is None else fixed
    ahead = [each for each in known if compare(each, first) == way]
    end = min(ahead, key=lambda each: by_value(way * each), default=way * sp.oo)
    if way == 0 or end.has(sp.CRootOf, Isolated):
        return None
    span = (first, end) if way > 0 else (end, first)
    if not _is_continuous(phi, span):
        return None
    move = signed_between(phi - TERM, TERM, *span)
    if move is None or move.sign != way:
        return None
    if end.is_infinite:
        return Monotone(phi, steps, first, end, move, fixed=fixed, squared=_squared(phi))
    kept = signed_between(phi.diff(TERM), TERM, *span)
    is_increasing = kept is not None and kept.sign > 0
    if not is_increasing:
        kept = signed_between(phi - end, TERM, *span)
        if kept is None or kept.sign != -way or compare(evaluate(phi, {TERM: first}), end) != -way:
            return None
    return Monotone(phi, steps, first, end, move, kept, is_increasing, fixed, _squared(phi))


def _is_continuous(phi: sp.Expr, span: Interval) -> bool:
    return all(signed_between(guard, TERM, *span) for guard, _ in guards(phi))


def is_defined_along(phi: sp.Expr, found: Monotone) -> bool:
    low, high = sorted((found.first, found.limit), key=by_value)
    return _is_continuous(phi, (low, high))


def _is_fixed(phi: sp.Expr, x: sp.Expr) -> bool:
    with suppress(Undefined, Undecided):
        return compare(evaluate(phi, {TERM: x}), x) == 0
    return False


def _squared(phi: sp.Expr) -> sp.Expr | None:
    roots = [each for each in phi.atoms(sp.Pow) if each.has(TERM) and each.exp == sp.S.Half]
    if len(roots) != 1:
        return None
    u = sp.Dummy()
    gap = (phi - TERM).xreplace({roots[0]: u})
    if gap.diff(u).has(u) or not (gap + roots[0].base).is_rational_function(TERM):
        return None
    return sp.factor(gap.xreplace({u: 0}) ** 2 - gap.diff(u) ** 2 * roots[0].base)


def contact(phi: sp.Expr, fixed: sp.Expr) -> Contact | None:
    """None where φ is not smooth enough."""
    derivatives, values = [], []
    with suppress(Undefined, Undecided):
        for order in range(1, _HIGHEST_ORDER + 1):
            derivatives.append(sp.factor(phi.diff(TERM, order)))
            value = evaluate(derivatives[-1], {TERM: fixed})
            values.append(sp.S.Zero if sign(value) == 0 else value)
            if values[-1] != 0 and values != [1]:
                return Contact(tuple(derivatives), tuple(values))
    return None


def one_sided_rate(found: Monotone) -> sp.Expr:
    """For a φ with no derivatives to spare at the limit."""
    return limit((found.phi - found.limit) / (TERM - found.limit), TERM, found.limit, -found.move.sign)


def period(terms: list[sp.Expr]) -> tuple[int, int] | None:
    """The positions of the first two equal terms."""
    for later, term in enumerate(terms):
        if term in terms[:later]:
            return terms.index(term), later
    return None
