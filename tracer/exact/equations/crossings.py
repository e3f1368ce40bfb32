"""Where a function of one variable changes sign: its root, in closed form or else isolated."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

import sympy as sp
from flint import ctx

from tracer.exact.equations.roots_between import sign_at
from tracer.exact.irrationals.balls import ball, enclose, middle
from tracer.exact.irrationals.isolated import PLACES, VARIABLE, Isolated
from tracer.exact.numbers import Undecided, compare, round_down, sign
from tracer.exact.ordering import inside
from tracer.exact.signs.intervals import Interval

_BITS, _MOST_STEPS, _MOST_BOXES, _SHOWN = 400, 200, 3000, 5
_MOST_ROOTS = 20
_UNIT = sp.Rational(1, 10**PLACES)


@dataclass(frozen=True)
class Monotone:
    """From `low` to `high` the function goes strictly from `start` to `end`, which may be limits."""

    low: sp.Expr
    high: sp.Expr
    start: sp.Expr
    end: sp.Expr
    root: sp.Expr | None = None

    @property
    def rises(self) -> bool:
        return compare(self.start, self.end) < 0

    @property
    def bracket(self) -> Interval | None:
        """The decimals between which a root with no closed form lies."""
        if self.root is None or not self.root.has(Isolated):
            return None
        for places in range(_SHOWN, PLACES):
            below = round_down(self.root, places)
            above = below + sp.Rational(1, 10**places)
            if compare(self.low, below) < 0 and compare(above, self.high) < 0:
                return below, above
        return None


def monotone(g: sp.Expr, x: sp.Symbol, span: Interval, start: sp.Expr, end: sp.Expr) -> Monotone:
    root = _root(g, x, span, sign(start)) if sign(start) * sign(end) < 0 else None
    return Monotone(*span, start, end, root)


def _root(g: sp.Expr, x: sp.Symbol, span: Interval, first: int) -> sp.Expr:
    """`first` is the sign of g before it."""
    low, high = span
    for _ in range(_MOST_STEPS):
        if low.is_Rational and high.is_Rational:
            return _root_between_fractions(g, x, (low, high), first)
        point = inside(low, high)
        if (high.is_infinite and point > 0) or (low.is_infinite and point < 0):
            point *= 2
        side = sign(g.xreplace({x: point})) * first
        if side == 0:
            return point
        low, high = (point, high) if side > 0 else (low, point)
    raise Undecided


def _root_between_fractions(g: sp.Expr, x: sp.Symbol, span: Interval, first: int) -> sp.Expr:
    """By halving, down to a cell of one `_UNIT`."""
    below, above = int(sp.floor(span[0] / _UNIT)), int(sp.ceiling(span[1] / _UNIT))
    with ctx.workprec(_BITS):
        while above - below > 1:
            centre = (below + above) // 2
            side = sign_at(g, x, centre * _UNIT) * first
            if side == 0:
                return centre * _UNIT
            below, above = (centre, above) if side > 0 else (below, centre)
        if (known := _closed_form(g, x, below * _UNIT)) is not None:
            return known
        slope = enclose(g.diff(x), {x: ball(below * _UNIT, above * _UNIT)})
        if not (slope > 0 or slope < 0):
            raise Undecided
    own, mirror = (g.xreplace({x: side * VARIABLE}) for side in (1, -1))
    # Opposite roots share one number, so that equal values are seen to be equal.
    return Isolated(own, below) if below >= 0 else -Isolated(own if mirror == -own else mirror, -above)


def _closed_form(g: sp.Expr, x: sp.Symbol, near: sp.Rational) -> sp.Expr | None:
    """A guess counts only if it lies in the cell of the root and makes g vanish."""
    shapes: list[tuple[sp.Expr, Callable[[sp.Expr], sp.Expr]]]
    shapes = [(near, lambda r: r), (near / sp.pi, lambda r: r * sp.pi)]
    shapes += [(near**2, lambda r: sign(near) * sp.sqrt(r))]
    shapes += [(sp.log(near), sp.exp)] if near > 0 else []
    shapes += [(sp.exp(near), sp.log)] if abs(near) < 5 else []
    for simple, back in shapes:
        guess = back(middle(enclose(simple)).limit_denominator(1000))
        with suppress(Undecided):
            if guess.is_finite and compare(guess, near) >= 0 and compare(guess, near + _UNIT) <= 0:
                return guess if sign(g.xreplace({x: guess})) == 0 else None
    return None


def by_halving(g: sp.Expr, x: sp.Symbol, window: Interval) -> tuple[list[Monotone], list[sp.Expr]]:
    """The pieces where g changes sign, and all its roots. The window is cut until g or g′ keeps its sign."""
    if not all(end.is_finite for end in window):
        raise Undecided
    slope, boxes = g.diff(x), [window]
    pieces, roots = list[Monotone](), list[sp.Expr]()
    for _ in range(_MOST_BOXES):
        if not boxes:
            return pieces, roots
        if len(roots) > _MOST_ROOTS:
            break
        a, b = boxes.pop()
        with ctx.workprec(128):
            box = {x: enclose(a).union(enclose(b))}
            values = enclose(g, box)
            if values > 0 or values < 0:
                continue
            slopes = enclose(slope, box)
            if box[x].rad() < 1e-12:
                break
        if values.is_finite() and (slopes > 0 or slopes < 0):
            piece = monotone(g, x, (a, b), g.xreplace({x: a}), g.xreplace({x: b}))
            roots += [end for end, value in ((a, piece.start), (b, piece.end)) if sign(value) == 0]
            if piece.root is not None:
                pieces.append(piece)
                roots.append(piece.root)
        else:
            centre = _round_middle(a, b)
            boxes += [(centre, b), (a, centre)]
    raise Undecided


def _round_middle(a: sp.Expr, b: sp.Expr) -> sp.Expr:
    near = (round_down(a / 3 + 2 * b / 3, places) for places in range(PLACES))
    return next(each for each in near if compare(each, 2 * a / 3 + b / 3) > 0)
