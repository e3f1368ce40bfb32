"""The sign of a function of one variable on an open interval, with its reason."""

from contextlib import suppress
from dataclasses import dataclass

import sympy as sp

from tracer.exact.function import evaluate
from tracer.exact.numbers import Undecided, Undefined, compare, sign
from tracer.exact.signs.positivity import evident_sign
from tracer.exact.variations.table import inside, zeros

_MOST_DERIVATIVES = 3


@dataclass(frozen=True)
class Signed:
    """`form` has no zero there. Where that is not read off it, it leaves `value` at the `end` with this `slope`."""

    form: sp.Expr
    sign: int
    slope: "Signed | None" = None
    end: sp.Expr | None = None
    value: sp.Expr | None = None


def signed_between(
    expr: sp.Expr, x: sp.Symbol, low: sp.Expr, high: sp.Expr, depth: int = _MOST_DERIVATIVES
) -> Signed | None:
    """For an expression that is continuous on the interval, and at each end where it has a value."""
    form = _factored(expr) if expr.is_rational_function(x) else expr
    with suppress(Undecided, Undefined):
        side = sign(evaluate(form, {x: inside(low, high)}))
        if side == 0:
            return None
        if evident_sign(side * form) == 1:
            return Signed(form, side)
        with suppress(Undecided):
            if _is_solved_by_hand(form, x):
                return None if zeros(form, x, (low, high)) else Signed(form, side)
        slope = signed_between(expr.diff(x), x, low, high, depth - 1) if depth else None
        end = None if slope is None else low if slope.sign == side else high
        if end is not None and end.is_finite:
            with suppress(Undefined):
                if compare(value := evaluate(expr, {x: end}), sp.S.Zero) != -side:
                    return Signed(form, side, slope, end, value)
        return None if zeros(form, x, (low, high)) else Signed(form, side)
    return None


def _factored(expr: sp.Expr) -> sp.Expr:
    found = [each for each in expr.atoms(sp.Pow) if each.base.is_Rational and each.exp == sp.S.Half]
    return sp.factor(sp.together(expr), extension=found) if len(found) == 1 else sp.factor(expr)


def _is_solved_by_hand(expr: sp.Expr, x: sp.Symbol) -> bool:
    """The variable stands in one place, or in an algebraic expression."""
    return expr.count(x) == 1 or not any(each.has(x) for each in expr.atoms(sp.Function))
