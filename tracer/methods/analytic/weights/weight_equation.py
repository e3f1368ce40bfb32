"""In one variable, F′ = 0 can be solved for the weight. That gives the limit where x(c) has no formula."""

from dataclasses import dataclass

import sympy as sp

from tracer.exact.numbers import compare
from tracer.exact.variations.limits import limit
from tracer.exact.variations.table import variations


@dataclass(frozen=True)
class WeightEquation:
    """c = `weight`(x), whose `slope` has the sign `side` from the last point found to the `limit`."""

    weight: sp.Expr
    slope: sp.Expr
    side: int
    limit: sp.Expr
    estimates: tuple[sp.Expr, ...] = ()
    multipliers: tuple[sp.Expr, ...] | None = None


def weight_equation(
    f: sp.Expr, psi: sp.Expr, x: sp.Symbol, walls: list[sp.Expr], last: sp.Expr, towards: sp.Expr
) -> WeightEquation | None:
    weight = sp.factor(-f.diff(x) / psi.diff(x))
    for knot in variations(weight, x, walls).knots:
        each = knot.after
        if each and each.slope and compare(each.low, last) < 0 < compare(each.high, last):
            is_low = (each.slope > 0) == (towards == 0)
            end = each.low if is_low else each.high
            if end.is_finite and limit(weight, x, end, 1 if is_low else -1) == towards:
                return WeightEquation(weight, sp.factor(each.derivative), each.slope, end)
    return None
