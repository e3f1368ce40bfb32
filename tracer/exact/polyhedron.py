"""The signs that linear inequalities give to an expression."""

from dataclasses import dataclass, replace
from itertools import combinations, islice

import sympy as sp

from tracer.exact.function import affine_parts
from tracer.exact.linalg import matrix, solution, vector
from tracer.exact.numbers import sign
from tracer.exact.signs.positivity import Symbols, evident_sign, never_zero, non_negative_form

_MOST_COMBINED, _MOST_TRIES = 4, 200


@dataclass(frozen=True)
class Polyhedron:
    """Where the `sides` are ≥ 0, and the `strict` ones > 0. A side that is not affine gives only its own sign."""

    variables: Symbols
    sides: tuple[sp.Expr, ...] = ()
    strict: tuple[sp.Expr, ...] = ()

    def within(self, sides: list[sp.Expr]) -> "Polyhedron":
        affine = (u for u in sides if affine_parts(u, self.variables))
        return replace(self, sides=tuple(dict.fromkeys((*self.sides, *affine))))

    def sign(self, expr: sp.Expr) -> int | None:
        """Wherever it is defined there: 1 if it is positive, 0 if it is never negative, None if neither shows."""
        if not expr.has(*self.variables):
            return evident_sign(expr)
        if parts := affine_parts(expr, self.variables):
            return self._of_affine([*parts[0], parts[1]])
        if expr in self.sides:
            return int(expr in self.strict)
        if expr.is_Add or expr.is_Mul:
            known = [each for each in map(self.sign, expr.args) if each is not None]
            if len(known) == len(expr.args):
                return max(known) if expr.is_Add else min(known)
        if expr.is_Pow and (base := self.sign(expr.base)) is not None:
            return 1 if expr.exp.is_negative else base
        form = non_negative_form(expr, self.variables)
        return None if form is None else int(never_zero(expr, self.variables))

    def _of_affine(self, target: list[sp.Expr]) -> int | None:
        """Farkas: a non-negative combination of the sides and of 1."""
        columns = {
            u: [*p[0], p[1]] for u in (sp.S.One, *self.sides) if (p := affine_parts(u, self.variables))
        }
        subsets = (each for size in range(_MOST_COMBINED) for each in combinations(columns, size + 1))
        for used in islice(subsets, _MOST_TRIES):
            weights = solution(matrix([columns[u] for u in used], len(target)).T, vector(target))
            if weights is not None and all(sign(each) > 0 for each in weights):
                return int(any(u == 1 or u in self.strict for u in used))
        return None

    def factors(self, expr: sp.Expr) -> tuple[sp.Expr, dict[sp.Expr, sp.Expr]] | None:
        """As k·Π uᵢ^pᵢ, where k is free of the variables and no uᵢ is negative."""
        k, powers = sp.S.One, dict[sp.Expr, sp.Expr]()
        for part in sp.Mul.make_args(sp.factor(expr) if expr.is_Add else expr):
            if not part.has(*self.variables):
                k *= part
                continue
            base, power = part.args if part.is_Pow else (part, sp.S.One)
            if not power.is_Rational:
                return None
            inner = self.factors(base) if part.is_Pow and (base.is_Mul or base.is_Add) else None
            if inner is None or not (power.is_Integer or inner[0].is_positive):
                side = next((s for s in (1, -1) if self.sign(s * base) is not None), None)
                if side is None or not (side > 0 or power.is_Integer):
                    return None
                inner = sp.Integer(side), {side * base: sp.S.One}
            k *= inner[0] ** power
            for u, p in inner[1].items():
                powers[u] = powers.get(u, 0) + p * power
        return k, powers
