"""Convexity of a function of one variable that is smooth only piece by piece."""

from dataclasses import dataclass
from itertools import pairwise

import sympy as sp

from tracer.exact.numbers import compare
from tracer.exact.signs.intervals import as_bounds
from tracer.exact.variations.limits import limit
from tracer.exact.variations.table import Stretch, Variations, variations


@dataclass(frozen=True)
class ConvexPieces:
    """Each branch with its second derivative, and each of the `joints` with the slopes on its left and right."""

    pieces: tuple[tuple[Stretch, sp.Expr], ...]
    joints: tuple[tuple[sp.Expr, sp.Expr, sp.Expr], ...]
    raised_ends: tuple[sp.Expr, ...]


def convex_pieces(table: Variations) -> ConvexPieces | None:
    """A convex function may jump only upwards, and only at an end of its interval."""
    x, branches = table.x, table.branches
    if not branches or not table.is_one_interval or any(knot.is_jump for knot in table.knots[1:-1]):
        return None
    ends = [knot for knot in table.knots if knot.is_jump]
    if any(knot.rises != {-1} for knot in ends) or not all(_curves_up(each, x) for each in branches):
        return None
    joints = tuple(
        (a.high, limit(a.derivative, x, a.high, -1), limit(b.derivative, x, b.low, 1))
        for a, b in pairwise(branches)
    )
    if any(compare(left, right) > 0 for _, left, right in joints):
        return None
    pieces = tuple((each, sp.factor(each.derivative.diff(x))) for each in branches)
    return ConvexPieces(pieces, joints, tuple(knot.x for knot in ends))


def _curves_up(branch: Stretch, x: sp.Symbol) -> bool:
    slopes = variations(branch.derivative, x, as_bounds(x, (branch.low, branch.high)))
    return slopes.is_one_interval and all(knot.after.slope >= 0 for knot in slopes.knots if knot.after)
