"""Exact interval arithmetic: bounds on an expression over a box, which may be infinite."""

from collections.abc import Mapping
from functools import reduce

import sympy as sp

from tracer.exact.numbers import by_value, sign

Interval = tuple[sp.Expr, sp.Expr]
WHOLE_LINE = (-sp.oo, sp.oo)


def as_bounds(x: sp.Symbol, interval: Interval) -> list[sp.Expr]:
    """The expressions that are ≤ 0 where x is in the interval."""
    return [side * (x - end) for side, end in zip((-1, 1), interval, strict=True) if end.is_finite]


def bounds_of(expr: sp.Expr, box: Mapping[sp.Symbol, Interval]) -> Interval:
    """They hold wherever it is defined."""
    if not expr.free_symbols & box.keys():
        return expr, expr
    if expr.is_Symbol:
        return box[expr]
    parts = [bounds_of(part, box) for part in expr.args]
    if expr.is_Add:
        return sp.Add(*(low for low, _ in parts)), sp.Add(*(high for _, high in parts))
    if expr.is_Mul:
        return reduce(
            lambda u, v: _span([a * b if a != 0 and b != 0 else sp.S.Zero for a in u for b in v]), parts
        )
    low, high = parts[0]
    if expr.is_Pow and expr.exp.is_Rational:
        return _power(low, high, expr.exp)
    if expr.func is sp.exp:
        return sp.exp(low), sp.exp(high)
    if expr.func is sp.log and sign(high) > 0:
        return sp.log(low) if sign(low) > 0 else -sp.oo, sp.log(high)
    return (sp.S.NegativeOne, sp.S.One) if expr.func in (sp.sin, sp.cos) else WHOLE_LINE


def _span(values: list[sp.Expr]) -> Interval:
    return min(values, key=by_value), max(values, key=by_value)


def _power(low: sp.Expr, high: sp.Expr, power: sp.Rational) -> Interval:
    if not power.is_Integer:
        low, high = (max(end, sp.S.Zero, key=by_value) for end in (low, high))
    elif power.is_even:
        ends = _span([sign(end) * end if end != 0 else end for end in (low, high)])
        low, high = (sp.S.Zero if sign(low) * sign(high) < 0 else ends[0]), ends[1]
    if power < 0 and sign(low) < 0 <= sign(high):
        return WHOLE_LINE
    return _span([sp.oo if end == 0 and power < 0 else end**power for end in (low, high)])
