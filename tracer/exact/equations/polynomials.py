"""Every real root of a polynomial in one variable, exactly: by radicals where a student would use them."""

import sympy as sp

from tracer.exact.irrationals.algebraic import implicit_roots
from tracer.exact.numbers import Constant, Undecided, sign, tidy


class NoClosedForm(Undecided):
    """The coefficients are irrational, and no formula applies."""


def polynomial_roots(expr: sp.Expr, t: sp.Symbol) -> list[sp.Expr]:
    polynomial = sp.Poly(expr, t, expand=True)
    terms = [tidy(c) for c in polynomial.all_coeffs()]
    while terms and sign(terms[0]) == 0:
        terms.pop(0)
    if len(terms) > 3 and all(c.is_Rational for c in terms):
        factors = [factor for factor, _ in sp.Poly(terms, t).factor_list()[1]]
        return [root for factor in factors for root in _of_irreducible(factor)]
    return list(dict.fromkeys(_by_formula(terms)))


def _of_irreducible(factor: sp.Poly) -> list[sp.Expr]:
    try:
        return _by_formula(factor.all_coeffs())
    except NoClosedForm:
        return implicit_roots(factor)


def _by_formula(terms: list[sp.Expr]) -> list[sp.Expr]:
    degree = len(terms) - 1
    if degree < 2:
        return [tidy(-b / terms[0]) for b in terms[1:]]
    if terms[-1] == 0:
        return [sp.S.Zero, *_by_formula(terms[:-1])]
    if any(c.has(sp.CRootOf) for c in terms):
        raise NoClosedForm
    if not any(terms[1:-1]):
        return _nth_roots(tidy(-terms[-1] / terms[0]), degree)
    if degree == 2:
        a, b, c = terms
        return [tidy((radical - b) / (2 * a)) for radical in _nth_roots(tidy(b**2 - 4 * a * c), 2)]
    if degree == 4 and not any(terms[1::2]):
        return [root for square in _by_formula(terms[::2]) for root in _nth_roots(square, 2)]
    raise NoClosedForm


def _nth_roots(value: sp.Expr, n: int) -> list[sp.Expr]:
    if n == 2 and value.has(Constant):
        # Both signs are taken, so the root of a square needs no absolute value.
        root = sp.sqrt(value).replace(sp.Abs, lambda inner: inner)
        if all(
            sign(part.base) >= 0 for part in root.atoms(sp.Pow) if not part.exp.is_Integer
        ) and not root.has(sp.I):
            return [-root, root]
    side = sign(value)
    if side == 0 or (side < 0 and n % 2 == 0):
        return [sp.S.Zero] if side == 0 else []
    root = tidy(sp.sqrtdenest(sp.root(side * value, n)))
    return [side * root] if n % 2 else [-root, root]
