"""Real algebraic numbers with no closed form, held as polynomials in one root."""

from functools import reduce
from operator import add, mul
from typing import Any

import sympy as sp
from flint import ctx, fmpq, fmpq_poly

from tracer.exact.irrationals.balls import enclose

# Unlike a problem's x it is not declared real, so no substitution reaches inside a root.
UNKNOWN = sp.Symbol("x")


def implicit_roots(polynomial: sp.Poly) -> list[sp.Expr]:
    """The real roots of an irreducible polynomial with rational coefficients, in increasing order."""
    return sp.Poly(polynomial.all_coeffs(), UNKNOWN).real_roots(radicals=False)


def reduced(value: sp.Expr) -> sp.Expr:
    """A quotient of polynomials in one root becomes the single polynomial of least degree that equals it."""
    parts = _in_one_root(value)
    return value if parts is None else sp.Add(*(c * parts[0] ** k for k, c in enumerate(parts[1])))


def _in_one_root(value: sp.Expr) -> tuple[sp.Expr, list[sp.Rational]] | None:
    """The root, and the coefficients from the constant upwards."""
    roots = value.atoms(sp.CRootOf)
    if len(roots) != 1:
        return None
    root = roots.pop()
    try:
        remainder = _remainder(value, fmpq_poly([int(c) for c in root.poly.all_coeffs()[::-1]]))
    except ArithmeticError:
        return None
    return root, [sp.Rational(int(c.p), int(c.q)) for c in remainder.coeffs()]


def _remainder(value: sp.Expr, modulus: Any) -> Any:
    if value.is_Rational or isinstance(value, sp.CRootOf):
        return fmpq_poly([fmpq(value.p, value.q)] if value.is_Rational else [0, 1])
    if value.is_Add or value.is_Mul:
        return (
            reduce(add if value.is_Add else mul, (_remainder(part, modulus) for part in value.args)) % modulus
        )
    if not (value.is_Pow and value.exp.is_Integer):
        raise ArithmeticError
    base = _remainder(value.base, modulus)
    if value.exp < 0:
        divisor, base, _ = base.xgcd(modulus)
        if divisor != 1:
            raise ZeroDivisionError
    return base ** abs(int(value.exp)) % modulus


def minimal_polynomial(value: sp.Expr) -> sp.Poly:
    parts = _in_one_root(value)
    if parts is None:
        return sp.minimal_polynomial(value, UNKNOWN, polys=True).to_field().monic()
    root, y = parts[0], sp.Dummy()
    modulus = sp.Poly(root.poly.all_coeffs(), y).as_expr()
    norm = sp.resultant(modulus, UNKNOWN - sum(c * y**k for k, c in enumerate(parts[1])), y)
    return sp.Poly(norm, UNKNOWN, domain=sp.QQ).sqf_part().monic()


def is_zero(value: sp.Expr) -> bool:
    """For an algebraic number. Two parts in different roots are compared by their own polynomials."""
    root = min(value.atoms(sp.CRootOf), key=sp.default_sort_key)
    own = sp.Add(*(term for term in sp.Add.make_args(value) if term.has(root)))
    polynomial = minimal_polynomial(own)
    if polynomial != minimal_polynomial(own - value):
        return False
    with ctx.workprec(2048):
        both = enclose(own).union(enclose(own - value))
        # Where the derivative keeps its sign there is only one root.
        slope = enclose(polynomial.diff().as_expr(), {UNKNOWN: both})
        return bool(slope > 0 or slope < 0)
