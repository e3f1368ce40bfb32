"""Signs that a reader can see from the form of an expression."""

from collections.abc import Collection, Iterator
from contextlib import suppress

import sympy as sp

from tracer.exact.convexity.proofs import affine_squares
from tracer.exact.function import Function
from tracer.exact.numbers import Constant, Undecided, sign

Symbols = tuple[sp.Symbol, ...]


def evident_sign(expr: sp.Expr, non_negative: Collection[sp.Symbol] = ()) -> int | None:
    """Wherever it is defined: 1 if it is positive, 0 if it is never negative, None if neither shows."""
    if expr.is_number:
        return None if sign(expr) < 0 else sign(expr)
    if expr.is_Symbol:
        return 1 if isinstance(expr, Constant) else 0 if expr in non_negative else None
    if expr.func is sp.exp:
        return 1
    if expr.func is sp.log:
        return evident_sign(expr.args[0] - 1, non_negative)
    parts = [evident_sign(part, non_negative) for part in expr.args]
    known = [part for part in parts if part is not None]
    if expr.is_Pow:
        if parts[0] is None and expr.exp.is_odd:
            return None
        return 1 if parts[0] == 1 or expr.exp.is_negative else 0
    if expr.func is sp.Abs:
        return parts[0] or 0
    if expr.func is sp.Max:
        return max(known, default=None)
    if len(known) < len(parts) or not (expr.is_Add or expr.is_Mul or expr.func is sp.Min):
        return None
    return max(known) if expr.is_Add else min(known)


def never_zero(expr: sp.Expr, variables: Symbols) -> bool:
    return any(
        form is not None and evident_sign(form) == 1
        for side in (expr, -expr)
        for form in (side, completed_squares(side, variables))
    )


def completed_squares(expr: sp.Expr, variables: Symbols) -> sp.Expr | None:
    """A quadratic that is never negative, as a sum of squares and a constant."""
    with suppress(Undecided):
        if squares := affine_squares(Function(expr, variables)):
            return sp.Add(*(weight * u**2 for weight, u in squares))
    return None


def non_negative_form(
    expr: sp.Expr, variables: Symbols, non_negative: Collection[sp.Symbol] = ()
) -> sp.Expr | None:
    """The same function, written so that it is plainly never negative."""

    def forms() -> Iterator[sp.Expr | None]:
        yield expr
        yield (expanded := sp.expand(expr))
        yield completed_squares(expanded, variables)
        yield sp.factor(expanded)
        if expanded.is_polynomial(*variables):
            yield _squares_of_squares(expanded, variables)
        elif expanded.is_rational_function(*variables):
            top, bottom = sp.fraction(sp.together(expanded))
            yield sp.factor(top) / sp.factor(bottom)
            for side in (1, -1):
                squares = completed_squares(sp.expand(side * top), variables)
                yield squares and squares / (side * bottom)
            yield _squares_of_reciprocals(expanded, variables)

    return next(
        (form for form in forms() if form is not None and evident_sign(form, non_negative) is not None), None
    )


def _squares_of_squares(expr: sp.Expr, variables: Symbols) -> sp.Expr | None:
    """As x⁴ − 2x² + y² + 1: a quadratic in the squares of some variables."""
    powers = sp.Poly(expr, *variables).monoms()
    even = [
        x
        for k, x in enumerate(variables)
        if all(p[k] % 2 == 0 for p in powers) and any(p[k] > 2 for p in powers)
    ]
    square = {x: sp.Dummy(positive=True) for x in even}
    lowered = expr.xreplace({x: sp.sqrt(u) for x, u in square.items()})
    found = completed_squares(lowered, tuple(square.get(x, x) for x in variables)) if even else None
    return found and found.xreplace({u: x**2 for x, u in square.items()})


def _squares_of_reciprocals(expr: sp.Expr, variables: Symbols) -> sp.Expr | None:
    """As 1/x² − 2/x + y² + 1: a quadratic in the reciprocals of some variables."""
    inverse = {x: sp.Dummy(real=True) for x in variables if not expr.is_polynomial(x)}
    turned = expr.xreplace({x: 1 / u for x, u in inverse.items()})
    letters = tuple(inverse.get(x, x) for x in variables)
    if not turned.is_polynomial(*letters):
        return None
    found = completed_squares(turned, letters) or _squares_of_squares(turned, letters)
    return found and found.xreplace({u: 1 / x for x, u in inverse.items()})


def dominant_powers(
    expr: sp.Expr, variables: Symbols, non_negative: Collection[sp.Symbol] = (), *, near_zero: bool = False
) -> sp.Expr | None:
    """Σ aᵢxᵢ^dᵢ, one positive term for each variable, if every other term is non-negative or negligible beside it.

    Far from the origin x^α is negligible when Σ αᵢ/dᵢ < 1, and near it when Σ αᵢ/dᵢ > 1 (Young's inequality).
    """
    if not variables or not expr.is_polynomial(*variables):
        return None
    terms = {
        powers: c * sp.Mul(*map(sp.Pow, variables, powers)) for powers, c in sp.Poly(expr, *variables).terms()
    }
    leading = []
    for k in range(len(variables)):
        pure = [powers for powers in terms if powers[k] == sum(powers) > 0]
        if not pure:
            return None
        leading.append(min(pure) if near_zero else max(pure))
    for powers, term in terms.items():
        is_positive = evident_sign(term, non_negative) is not None
        if powers in leading:
            if not is_positive or sign(term.xreplace(dict.fromkeys(variables, sp.S.One))) <= 0:
                return None
        elif not is_positive:
            weight = sum(sp.Rational(power, sum(top)) for power, top in zip(powers, leading, strict=True))
            if not (weight > 1 if near_zero else weight < 1):
                return None
    return sp.Add(*(terms[powers] for powers in leading))
