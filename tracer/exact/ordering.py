"""Things in order: exact numbers, simple points between them, and subsets by their size."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import TypeVar

import sympy as sp

from tracer.exact.numbers import Constant, by_value, compare, round_down

T = TypeVar("T")


def ordered(values: Sequence[sp.Expr]) -> list[sp.Expr]:
    kept: list[sp.Expr] = []
    for value in sorted(dict.fromkeys(values), key=by_value):
        kept += [value] if not kept or compare(kept[-1], value) else []
    return kept


def inside(low: sp.Expr, high: sp.Expr) -> sp.Expr:
    """A simple point between two others."""
    if low == high:
        return low
    if low.is_infinite or high.is_infinite:
        if low.has(Constant) or high.has(Constant):
            return high - 1 if low.is_infinite else low + 1
        return sp.floor(high) - 1 if high.is_finite else sp.floor(low) + 1 if low.is_finite else sp.S.Zero
    middle = (low + high) / 2
    if middle.is_Rational or middle.has(Constant):
        return middle
    return next(near for k in range(2000) if compare(low, near := round_down(middle, k)) < 0)


def subsets(items: Sequence[T], most: int | None = None, *, fewest: int = 0) -> Iterator[tuple[T, ...]]:
    """The smallest first."""
    for size in range(fewest, (len(items) if most is None else most) + 1):
        yield from combinations(items, size)
