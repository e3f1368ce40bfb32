"""Equations with roots and exponentials, seen as polynomials."""

from collections.abc import Sequence
from math import lcm

import sympy as sp


def _exponent(exponential: sp.Expr) -> list[tuple[sp.Rational, sp.Expr]]:
    return [term.as_coeff_Mul() for term in sp.Add.make_args(sp.expand(exponential.args[0]))]


class Lifting:
    """Gives each root, exponential and irrational number a symbol, so that equations become polynomials."""

    def __init__(self, exprs: Sequence[sp.Expr]) -> None:
        self.symbols: dict[sp.Expr, sp.Symbol] = {}
        self.relations: list[sp.Expr] = []
        self._orders: dict[sp.Expr, int] = {}
        for power in (p for expr in exprs for p in expr.atoms(sp.Pow) if p.exp.is_Rational):
            self._orders[power.base] = lcm(self._orders.get(power.base, 1), power.exp.q)
        self._rates: dict[sp.Expr, int] = {}
        for c, rest in (term for expr in exprs for part in expr.atoms(sp.exp) for term in _exponent(part)):
            self._rates[rest] = lcm(self._rates.get(rest, 1), c.q)
        self.polynomials = [self._numerator(self._lifted(expr)) for expr in exprs]

    def _numerator(self, expr: sp.Expr) -> sp.Expr:
        return expr if expr.is_polynomial() else sp.numer(sp.together(expr))

    def _lifted(self, expr: sp.Expr) -> sp.Expr:
        if expr.is_Rational or expr.is_Symbol:
            return expr
        if expr.is_Add or expr.is_Mul:
            return expr.func(*map(self._lifted, expr.args))
        if expr.is_Pow and expr.exp.is_Integer:
            return self._lifted(expr.base) ** expr.exp
        if expr.is_Pow and expr.exp.is_Rational:
            order = self._orders[expr.base]
            root = sp.Pow(expr.base, sp.Rational(1, order), evaluate=False)
            if root not in self.symbols:
                self.relations.append(self._numerator(self._symbol(root) ** order - self._lifted(expr.base)))
            return self._symbol(root) ** (expr.exp * order)
        if expr.func is sp.exp:
            parts = ((c, rest, self._rates[rest]) for c, rest in _exponent(expr))
            return sp.Mul(*(self._symbol(sp.exp(rest / q)) ** (c * q) for c, rest, q in parts))
        return self._symbol(expr)

    def _symbol(self, part: sp.Expr) -> sp.Symbol:
        return self.symbols.setdefault(part, sp.Dummy())

    def lowered(self, expr: sp.Expr) -> sp.Expr:
        return expr.xreplace({symbol: part.doit(deep=False) for part, symbol in self.symbols.items()})
