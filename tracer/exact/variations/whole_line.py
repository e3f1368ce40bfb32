"""The least value on the whole real line of a function that may have corners."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import combinations, pairwise

import sympy as sp

from tracer.exact.equations.roots_between import roots_between
from tracer.exact.function import STEP, alternatives, innermost_kink
from tracer.exact.line_search import Candidate, Found, minimise
from tracer.exact.numbers import Undecided, by_value, compare, sign, tidy


@dataclass(frozen=True)
class WholeLine:
    """The candidates are zero, the corners and the critical points. `side` is the way that has no minimum."""

    g: sp.Expr
    candidates: tuple[Candidate, ...]
    best: Candidate
    found: Found = Found.MINIMUM
    side: int = 1
    end: sp.Expr = sp.oo

    @property
    def polynomial(self) -> sp.Expr | None:
        return sp.expand(self.g) if self.g.is_polynomial(STEP) else None

    @property
    def is_parabola(self) -> bool:
        return self.polynomial is not None and sp.degree(self.polynomial, STEP) == 2

    @property
    def slope(self) -> sp.Expr:
        return sp.diff(self.polynomial, STEP)


def minimise_on_line(g: sp.Expr) -> WholeLine:
    """Among equal values the shortest step wins, and then the positive one."""
    candidates: dict[sp.Expr, Candidate] = {}
    open_ends = []
    for side in (1, -1):
        for branch, low, high in _pieces(g.xreplace({STEP: side * STEP}), sp.S.Zero, sp.oo):
            search = minimise(branch.xreplace({STEP: STEP + low}), high - low)
            for each in search.candidates:
                step = tidy(side * (each.step + low))
                candidates[step] = replace(each, step=step)
            if search.limit is not None:
                open_ends.append((search.limit, side, search.end + low))
            if search.limit is not None or search.end != search.upper:
                break
    best = min(candidates.values(), key=lambda each: (by_value(each.value), by_value(abs(each.step))))
    found = WholeLine(g, tuple(sorted(candidates.values(), key=lambda each: by_value(each.step))), best)
    for limit, side, end in sorted(open_ends, key=lambda each: by_value(each[0]))[:1]:
        if compare(limit, best.value) < 0:
            return replace(
                found, found=Found.UNBOUNDED if limit == -sp.oo else Found.NOT_ATTAINED, side=side, end=end
            )
    return found


def _pieces(g: sp.Expr, low: sp.Expr, high: sp.Expr) -> Iterator[tuple[sp.Expr, sp.Expr, sp.Expr]]:
    """From left to right, each interval with the smooth expression of g on it."""
    g = sp.S(g)
    kink = innermost_kink(g)
    if kink is None:
        yield g, low, high
        return
    branches = alternatives(kink)
    roots = [
        root
        for a, b in combinations(branches, 2)
        for root in roots_between(sp.expand(a - b), STEP, low, high)
    ]
    if not all(root.exact for root in roots):
        raise Undecided
    for left, right in pairwise([low, *sorted({root.value for root in roots}, key=by_value), high]):
        inside = {STEP: left + 1 if right is sp.oo else (left + right) / 2}
        value = kink.xreplace(inside)
        branch = next(each for each in branches if sign(sp.S(each.xreplace(inside) - value)) == 0)
        yield from _pieces(g.xreplace({kink: branch}), left, right)
