"""Rigorous enclosures of SymPy expressions, by ball arithmetic."""

from collections.abc import Mapping
from functools import lru_cache, reduce
from operator import add, mul
from typing import Any

import sympy as sp
from flint import arb, ctx, fmpq, fmpz_poly

Ball = Any

_METHODS = {sp.exp: "exp", sp.log: "log", sp.sin: "sin", sp.cos: "cos", sp.Abs: "__abs__"}
_METHODS |= {sp.tan: "tan", sp.asin: "asin", sp.acos: "acos", sp.atan: "atan"}


def ball(low: sp.Rational, high: sp.Rational) -> Ball:
    return enclose(low).union(enclose(high))


def enclose(expr: sp.Expr, values: Mapping[sp.Symbol, Ball] | None = None) -> Ball:
    """A ball that holds every value of `expr`. It is NaN, which proves nothing, where that fails."""
    if expr.is_Rational:
        return arb(fmpq(expr.p, expr.q))
    if values and expr in values:
        return values[expr]
    if expr is sp.pi:
        return arb.pi()
    if expr is sp.E:
        return arb(1).exp()
    if isinstance(expr, sp.CRootOf):
        return _real_roots(tuple(map(int, expr.poly.all_coeffs())), ctx.prec)[expr.index]
    if expr.is_Atom and hasattr(expr, "enclosure"):
        return expr.enclosure(ctx.prec)
    if isinstance(expr, sp.Piecewise):
        for piece, condition in expr.args:
            if (holds := _truth(condition, values)) is not False:
                return enclose(piece, values) if holds else arb("nan")
    parts = [enclose(arg, values) for arg in expr.args if isinstance(arg, sp.Expr)]
    if expr.is_Add or expr.is_Mul:
        return reduce(add if expr.is_Add else mul, parts)
    if expr.is_Pow and expr.exp.is_Integer and parts[0].contains(0):
        # Arb's own power gives NaN on a ball around zero.
        power = reduce(mul, [parts[0]] * abs(int(expr.exp)), arb(1))
        return power if expr.exp > 0 else 1 / power
    if expr.is_Pow:
        return parts[0] ** parts[1]
    if expr.func in _METHODS:
        return getattr(parts[0], _METHODS[expr.func])()
    return arb("nan")


def _truth(condition: sp.Basic, values: Mapping[sp.Symbol, Ball] | None) -> bool | None:
    """None unless the condition is the same all over the balls."""
    if isinstance(condition, sp.Rel):
        gap = enclose(condition.lhs - condition.rhs, values)
        side = 1 if gap > 0 else -1 if gap < 0 else 0 if gap == 0 else None
        return None if side is None else bool(condition.func(side, 0))
    parts = [_truth(part, values) for part in condition.args]
    return None if None in parts else bool(condition.func(*parts) if parts else condition)


@lru_cache(maxsize=256)
def _real_roots(coefficients: tuple[int, ...], bits: int) -> list[Ball]:
    """FLINT lists the real roots first and in increasing order, as SymPy numbers them."""
    with ctx.workprec(bits):
        roots: list[Any] = fmpz_poly(list(coefficients[::-1])).complex_roots()
        return [root.real for root, _ in roots]


def middle(value: Ball) -> sp.Rational:
    mantissa, exponent = value.mid().man_exp()
    return sp.Integer(int(mantissa)) * sp.Integer(2) ** int(exponent)
