"""Whether a function of one variable falls strictly and then rises strictly on an interval."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby, pairwise

import sympy as sp

from tracer.exact.domain import as_inequalities
from tracer.exact.function import Guard
from tracer.exact.numbers import Undecided, compare
from tracer.exact.variations.table import inside, variations


@dataclass(frozen=True)
class Unimodality:
    """f has each of the `slopes` in turn, and changes at the `turns`. At a `hole` inside, it has no value.

    An end is `open` if f is best towards it and has no value there.
    """

    slopes: tuple[int, ...] = ()
    turns: tuple[sp.Expr, ...] = ()
    hole: sp.Expr | None = None
    is_open: bool = False

    @property
    def holds(self) -> bool:
        return self.slopes in ((-1,), (1,), (-1, 1)) and not self.is_open


@lru_cache(maxsize=64)
def unimodality(f: sp.Expr, x: sp.Symbol, a: sp.Expr, b: sp.Expr, hidden: Sequence[Guard]) -> Unimodality:
    """For a minimum. Raises `Undecided` for a function that jumps."""
    knots = variations(f, x, [a - x, x - b, *as_inequalities(hidden)]).knots
    if not knots or compare(knots[0].x, a) > 0:
        return Unimodality(hole=inside(a, knots[0].x if knots else b))
    if compare(knots[-1].x, b) < 0:
        return Unimodality(hole=inside(knots[-1].x, b))
    for knot, following in pairwise(knots):
        if knot.after is None:
            return Unimodality(hole=inside(knot.x, following.x))
        if knot.value is None and knot is not knots[0]:
            return Unimodality(hole=knot.x)
    if any(knot.is_jump for knot in knots):
        raise Undecided
    stretches = (knot.after for knot in knots if knot.after)
    firsts = [next(run) for _, run in groupby(stretches, key=lambda each: each.slope)]
    slopes = tuple(each.slope for each in firsts)
    best_end = knots[0] if slopes == (1,) else knots[-1] if slopes == (-1,) else None
    is_open = best_end is not None and best_end.value is None
    return Unimodality(slopes, tuple(each.low for each in firsts[1:]), is_open=is_open)
