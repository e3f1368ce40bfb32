"""Periods, the forms of a polynomial in sines and cosines, and the angles at which they take a value."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from math import gcd, lcm

import sympy as sp

from tracer.exact.irrationals.balls import enclose, middle
from tracer.exact.numbers import Undecided, compare, sign, tidy
from tracer.exact.signs.intervals import Interval

COSINE, SINE = sp.Dummy("c", real=True), sp.Dummy("s", real=True)
_MOST_TURNS, _HIGHEST_MULTIPLE, _FINEST = 24, 24, 60


class Endless(Undecided):
    """The solutions are known, and too many to list."""


def waves(expr: sp.Expr, *unknowns: sp.Symbol) -> list[sp.Expr]:
    found = (part for part in expr.atoms(sp.sin, sp.cos) if part.has(*unknowns))
    return sorted(found, key=sp.default_sort_key)


def common_measure(rates: Sequence[sp.Expr]) -> sp.Expr | None:
    """The greatest number of which they are all whole multiples."""
    if not rates or not all(rate.is_number for rate in rates):
        return None
    ratios = [sp.cancel(sp.expand_log(rate / rates[0], force=True, factor=True)) for rate in rates]
    if not all(ratio.is_Rational for ratio in ratios):
        return None
    return abs(rates[0]) * sp.Rational(gcd(*(r.p for r in ratios)), lcm(*(r.q for r in ratios)))


def frequency(exprs: Sequence[sp.Expr], x: sp.Symbol) -> sp.Expr | None:
    """None unless x stands only in sines and cosines, whose frequencies have a common measure."""
    inner = {each for expr in exprs for each in waves(expr, x) if not waves(each.args[0], x)}
    blanks = {each: sp.Dummy(real=True) for each in inner}
    if any(expr.xreplace(blanks).has(x) for expr in exprs):
        return None
    return common_measure([each.args[0].diff(x) for each in sorted(inner, key=sp.default_sort_key)])


def shifted(expr: sp.Expr, x: sp.Symbol, step: sp.Expr) -> sp.Expr:
    """At x + `step`, for an expression that has a `frequency`."""
    inner = (each for each in waves(expr, x) if not waves(each.args[0], x))
    return expr.xreplace({w: w.func(w.args[0] + sp.expand(w.args[0].diff(x) * step)) for w in inner})


def period_of(exprs: Sequence[sp.Expr], x: sp.Symbol) -> sp.Expr | None:
    """One that they share. It need not be the least."""
    rate = frequency(exprs, x)
    if rate is None:
        return None
    half = sp.pi / rate
    is_half = all(sp.expand(shifted(expr, x, half)) == sp.expand(expr) for expr in exprs)
    return half if is_half else 2 * half


def common_angle(expr: sp.Expr, x: sp.Symbol) -> sp.Expr | None:
    """θ such that the expression is a polynomial in cos θ and sin θ."""
    rate, own = frequency([expr], x), waves(expr, x)
    if rate is None or not expr.xreplace({each: sp.Dummy() for each in own}).is_polynomial():
        return None
    multiples = [each.args[0].diff(x) / rate for each in own]
    if not all(k.is_Integer and abs(k) <= _HIGHEST_MULTIPLE for k in multiples):
        return None
    angles = {sp.expand(each.args[0] / k) for each, k in zip(own, multiples, strict=True)}
    return angles.pop() if len(angles) == 1 else rate * x


def on_the_circle(expr: sp.Expr, x: sp.Symbol, angle: sp.Expr, cosine: sp.Symbol, sine: sp.Symbol) -> sp.Expr:
    theta = sp.Dummy(real=True)
    at = {x: (theta - angle.xreplace({x: sp.S.Zero})) / angle.diff(x)}
    opened = {w: sp.expand_trig(w.func(sp.expand(w.args[0].xreplace(at)))) for w in waves(expr, x)}
    return sp.expand(expr.xreplace(opened).xreplace({sp.cos(theta): cosine, sp.sin(theta): sine}))


def forms(polynomial: sp.Expr) -> Iterator[sp.Expr]:
    """By cos² + sin² = 1: with the fewest sines, with the fewest cosines, and with all terms of one degree."""
    circle = COSINE**2 + SINE**2
    lowest = [sp.expand(sp.rem(polynomial, circle - 1, each)) for each in (SINE, COSINE)]
    yield from lowest
    terms = sp.Poly(lowest[0], COSINE, SINE).terms()
    top = max(i + j for (i, j), _ in terms)
    if all((top - i - j) % 2 == 0 for (i, j), _ in terms):
        yield sp.expand(sum(k * COSINE**i * SINE**j * circle ** ((top - i - j) // 2) for (i, j), k in terms))


def as_product(expr: sp.Expr, *unknowns: sp.Symbol) -> sp.Expr | None:
    """A sum or a difference of two sines, or of two cosines."""
    terms = [term.as_independent(*unknowns, as_Add=False) for term in sp.Add.make_args(expr)]
    if len(terms) != 2:
        return None
    (a, u), (b, v) = terms
    if u.func is not v.func or u.func not in (sp.sin, sp.cos) or a not in (b, -b):
        return None
    mean, gap = (sp.expand((u.args[0] + side * v.args[0]) / 2) for side in (1, -1))
    if u.func is sp.sin:
        return 2 * a * (sp.sin(mean) * sp.cos(gap) if a == b else sp.cos(mean) * sp.sin(gap))
    return 2 * a * (sp.cos(mean) * sp.cos(gap) if a == b else -sp.sin(mean) * sp.sin(gap))


@dataclass(frozen=True)
class Family:
    """The numbers `first` + k·`step`, for every whole k."""

    first: sp.Expr
    step: sp.Expr

    def solved_for(self, angle: sp.Expr, x: sp.Symbol) -> "Family":
        """The values of x at which the `angle` is in the family."""
        rate, phase = angle.diff(x), angle.xreplace({x: sp.S.Zero})
        return Family(sp.expand_mul((self.first - phase) / rate), self.step / abs(rate))

    def within(self, window: Interval) -> list[sp.Expr]:
        if not all(end.is_finite for end in window):
            raise Endless
        low, high = (int(middle(enclose((end - self.first) / self.step))) for end in window)
        if high - low > _MOST_TURNS:
            raise Endless
        near = (self.first + k * self.step for k in range(low - 1, high + 2))
        return [each for each in near if compare(window[0], each) <= 0 and compare(each, window[1]) <= 0]


def arc(function: type, value: sp.Expr) -> sp.Expr:
    """The principal angle at which the sine, cosine or tangent has this value: a fraction of π if it is one."""
    angle = {sp.sin: sp.asin, sp.cos: sp.acos, sp.tan: sp.atan}[function](value)
    if angle.has(sp.asin, sp.acos, sp.atan):
        turns = middle(enclose(angle / sp.pi))
        guess = turns.limit_denominator(_FINEST)
        with suppress(Undecided):
            if abs(guess - turns) < sp.Rational(1, 10**12) and sign(function(guess * sp.pi) - value) == 0:
                return guess * sp.pi
    return angle


def angles_where(function: type, value: sp.Expr) -> list[Family]:
    if function is sp.tan:
        return [Family(arc(function, value), sp.pi)]
    excess = sign(tidy(value**2 - 1))
    if excess > 0:
        return []
    first = arc(function, value)
    if excess == 0 or value == 0:
        return [Family(first, sp.pi if value == 0 else 2 * sp.pi)]
    return [Family(each, 2 * sp.pi) for each in (first, -first if function is sp.cos else sp.pi - first)]
