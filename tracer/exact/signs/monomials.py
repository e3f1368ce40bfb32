"""Sums of monomials with any real exponents, and the signs that their terms can take."""

from collections.abc import Mapping
from dataclasses import dataclass

import sympy as sp

from tracer.exact.numbers import Undefined, sign
from tracer.exact.signs.positivity import Symbols

Signs = Mapping[sp.Symbol, int]


@dataclass(frozen=True)
class Monomial:
    """Its absolute value is a constant times Π |xⱼ|^`exponents`[j]."""

    expr: sp.Expr
    exponents: tuple[sp.Expr, ...]

    def sign_at(self, signs: Signs) -> int:
        """Raises `Undefined` where it has no value."""
        return _sign(self.expr, signs)


def monomials(expr: sp.Expr, variables: Symbols) -> list[Monomial] | None:
    """The terms of a sum, with the constant ones as one. None if a term is no monomial."""
    constant, rest = sp.expand(expr, power_base=False, power_exp=False).as_independent(
        *variables, as_Add=True
    )
    found = []
    for term in (each for each in (*sp.Add.make_args(rest), constant) if each != 0):
        if (exponents := _exponents(term, variables)) is None:
            return None
        found.append(Monomial(term, exponents))
    return found


def _exponents(expr: sp.Expr, variables: Symbols) -> tuple[sp.Expr, ...] | None:
    if expr in variables or not expr.has(*variables):
        return tuple(sp.Integer(x == expr) for x in variables)
    if expr.is_Pow and not expr.exp.has(*variables):
        inner = _exponents(expr.base, variables)
        return inner and tuple(expr.exp * each for each in inner)
    parts = [_exponents(each, variables) for each in expr.args] if expr.is_Mul else [None]
    return None if None in parts else tuple(sp.Add(*column) for column in zip(*parts, strict=True))


def _sign(expr: sp.Expr, signs: Signs) -> int:
    if expr in signs:
        return signs[expr]
    if not expr.free_symbols & signs.keys():
        return sign(expr)
    if expr.is_Mul:
        return int(sp.prod([_sign(each, signs) for each in expr.args]))
    base = _sign(expr.base, signs)
    if (base < 0 and not expr.exp.is_Integer) or (base == 0 and sign(expr.exp) < 0):
        raise Undefined
    return abs(base) if expr.exp.is_even else base
