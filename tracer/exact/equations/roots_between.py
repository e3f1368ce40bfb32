"""Every real root of a function of one variable in an open interval."""

from contextlib import suppress
from dataclasses import dataclass

import sympy as sp
from flint import ctx

from tracer.exact.function import rational_ring
from tracer.exact.irrationals.balls import ball, enclose
from tracer.exact.numbers import Undecided, by_value, compare, round_down, sign, tidy
from tracer.exact.polynomials import along_line

DIGITS = 60
_BITS = 400
_BOXES = 4000


@dataclass(frozen=True)
class Root:
    """The root itself if it has a closed form, else a rational within 10^-DIGITS of it."""

    value: sp.Expr
    exact: bool = True


def coefficients(polynomial: sp.Expr, t: sp.Symbol) -> list[sp.Expr]:
    """From the constant upwards."""
    if (found := along_line(polynomial, {t: (sp.S.Zero, sp.S.One)})) is not None:
        return found
    try:
        found = rational_ring((t,))(polynomial).to_dense()
    except ValueError:  # Some coefficient is irrational.
        return sp.Poly(polynomial, t).all_coeffs()[::-1]
    return [sp.QQ.to_sympy(c) for c in reversed(found)]


def roots_between(expr: sp.Expr, t: sp.Symbol, low: sp.Expr, high: sp.Expr) -> list[Root]:
    """In increasing order. Raises `Undecided` rather than risk missing one."""
    found: list[Root] = []
    numerator = expr if expr.is_polynomial(t) else sp.factor_terms(sp.numer(sp.together(expr)))
    for factor in sp.Mul.make_args(numerator):
        if factor.is_Pow and factor.exp.is_positive:
            factor = factor.base
        if factor.has(t) and (factor.is_polynomial(t) or not factor.is_nonzero):
            found += _of_factor(factor, t, low, high)
    inside = {root for root in found if compare(low, root.value) < 0 and compare(root.value, high) < 0}
    return sorted(inside, key=lambda root: by_value(root.value))


def _of_factor(expr: sp.Expr, t: sp.Symbol, low: sp.Expr, high: sp.Expr) -> list[Root]:
    if not expr.is_polynomial(t):
        return _isolate(expr, t, low, high)
    terms = [tidy(c) for c in reversed(coefficients(expr, t))]
    while terms and sign(terms[0]) == 0:
        terms.pop(0)
    if len(terms) <= 3:
        return _by_formula(terms)
    if all(c.is_Rational for c in terms):
        return [_from_sympy(root) for root in set(sp.Poly(terms, t).real_roots())]
    # Cauchy's bound closes the interval.
    bound = 2 + sum(sp.ceiling(abs(c / terms[0])) for c in terms)
    return _isolate(expr, t, max(low, -bound, key=by_value), min(high, bound, key=by_value))


def _by_formula(terms: list[sp.Expr]) -> list[Root]:
    if len(terms) < 3:
        return [Root(tidy(-b / terms[0])) for b in terms[1:]]
    a, b, c = terms
    discriminant = tidy(b**2 - 4 * a * c)
    if sign(discriminant) < 0:
        return []
    radical = sp.sqrtdenest(sp.sqrt(discriminant))
    return [Root(tidy((-b + side * radical) / (2 * a))) for side in (-1, 1)]


def _from_sympy(root: sp.Expr) -> Root:
    if not root.has(sp.CRootOf):
        return Root(tidy(root))
    scale, implicit = root.as_coeff_Mul()
    close = implicit.eval_rational(dx=sp.Rational(1, 10 ** (DIGITS + 2)) / abs(scale))
    return Root(round_down(scale * close, DIGITS + 1), exact=False)


def _isolate(expr: sp.Expr, t: sp.Symbol, low: sp.Expr, high: sp.Expr) -> list[Root]:
    """Split the interval until each piece provably holds no root or one."""
    if not (low.is_finite and high.is_finite):
        raise Undecided
    slope = expr.diff(t)
    boxes = [(round_down(low, DIGITS), -round_down(-high, DIGITS))]
    found: list[Root] = []
    for _ in range(_BOXES):
        if not boxes:
            return found
        a, b = boxes.pop()
        with ctx.workprec(_BITS):
            values, slopes = (enclose(part, {t: ball(a, b)}) for part in (expr, slope))
            if values > 0 or values < 0:
                continue
            monotone = slopes > 0 or slopes < 0
        if monotone:
            found += monotone_root(expr, t, a, b)
        else:
            boxes += [(a, (a + b) / 2), ((a + b) / 2, b)]
    raise Undecided


def sign_at(expr: sp.Expr, t: sp.Symbol, point: sp.Expr) -> int:
    """By a ball if that settles it, which spares building the exact value."""
    value = enclose(expr, {t: enclose(point)})
    return 1 if value > 0 else -1 if value < 0 else sign(expr.xreplace({t: point}))


def monotone_root(expr: sp.Expr, t: sp.Symbol, a: sp.Rational, b: sp.Rational) -> list[Root]:
    """The root in [a, b] of a monotone function, if it has one."""
    left, right = (sign(expr.xreplace({t: end})) for end in (a, b))
    if left * right >= 0:
        return [Root(end) for end, side in ((a, left), (b, right)) if side == 0]
    while b - a > sp.Rational(1, 10 ** (DIGITS + 1)):
        centre = (a + b) / 2
        with ctx.workprec(_BITS):
            side = sign_at(expr, t, centre) * left
        if side == 0:
            return [Root(centre)]
        a, b = (centre, b) if side > 0 else (a, centre)
    return [_closed_form(expr, t, a, b) or Root(round_down(a, DIGITS + 1), exact=False)]


def _closed_form(expr: sp.Expr, t: sp.Symbol, a: sp.Rational, b: sp.Rational) -> Root | None:
    """A guess counts only if it lies in the enclosure and makes `expr` vanish."""
    for guess in (a.limit_denominator(10**6), *_guesses(expr, t, a)):
        with suppress(Undecided):
            if compare(a, guess) <= 0 and compare(guess, b) <= 0 and sign(expr.xreplace({t: guess})) == 0:
                return Root(tidy(guess))
    return None


def _guesses(expr: sp.Expr, t: sp.Symbol, near: sp.Rational) -> list[sp.Expr]:
    """The equations that one solves by hand. SymPy's `solve` can run for hours on the others."""
    special = [part for part in expr.atoms(sp.Function) if part.has(t)]
    special += [part for part in expr.atoms(sp.Pow) if part.has(t) and part.exp == sp.S.Half]
    if not special or len(special) > 2:
        return []
    first, inner, y = special[0], special[0].args[0], sp.Dummy()
    if len(special) == 2:
        if any(part.func is not sp.exp for part in special):
            return []
        # A·exp(u) + B·exp(v) vanishes with A·exp(u − v) + B.
        inner -= special[1].args[0]
    rest, weight = sp.expand_mul(expr.xreplace(dict(zip(special, (y, 1), strict=False)))).as_independent(y)
    weight = weight.diff(y)
    if weight.has(y) or weight == 0:
        return []
    value = sp.cancel(-rest / weight)
    if first.is_Pow:
        equation = sp.numer(sp.cancel(value**2 - inner))
    elif value.has(t):
        return []
    elif first.func in (sp.exp, sp.log):
        equation = inner - (sp.log(value) if first.func is sp.exp else sp.exp(value))
    else:
        equation = inner - sp.pi * (inner.xreplace({t: near}) * 12 / sp.pi).round() / 12
    if not equation.is_polynomial(t) or sp.degree(equation, t) > 2 or equation.has(sp.I):
        return []
    return [root.value for root in _by_formula(sp.Poly(equation, t).all_coeffs())]
