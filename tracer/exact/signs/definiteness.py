"""The curvature of a symmetric matrix: its kind, and its extreme eigenvalues."""

from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from itertools import combinations

import sympy as sp
from sympy import ImmutableMatrix as Matrix

from tracer.exact.convexity.proofs import weighted_squares
from tracer.exact.equations.roots_between import roots_between
from tracer.exact.linalg import dot, neat, unit
from tracer.exact.numbers import coprime_scale, sign, tidy


class Definiteness(StrEnum):
    POSITIVE = "positive"
    NEGATIVE = "negative"
    INDEFINITE = "indefinite"
    SINGULAR = "singular"


def definiteness(H: Matrix) -> Definiteness:
    """`SINGULAR` is semidefinite without being definite."""
    for side, kind in ((1, Definiteness.POSITIVE), (-1, Definiteness.NEGATIVE)):
        if (squares := weighted_squares(side * H)) is not None:
            return kind if len(squares) == H.rows else Definiteness.SINGULAR
    return Definiteness.INDEFINITE


def leading_minors(H: Matrix) -> list[sp.Expr]:
    """With no division, so that the entries may hold letters."""
    return [H[:size, :size].det(method="laplace") for size in range(1, H.rows + 1)]


@dataclass(frozen=True)
class QuadraticForm:
    """h ↦ ᵗh·H·h, with the evidence for its kind."""

    H: Matrix

    @cached_property
    def kind(self) -> Definiteness:
        return definiteness(self.H)

    @cached_property
    def minors(self) -> list[sp.Expr]:
        return [tidy(self.H[:size, :size].det()) for size in range(1, self.H.rows + 1)]

    @cached_property
    def down(self) -> Matrix | None:
        return negative_direction(self.H)

    @cached_property
    def up(self) -> Matrix | None:
        return negative_direction(-self.H)

    def __call__(self, h: Matrix) -> sp.Expr:
        return dot(h, self.H * h)


def negative_direction(H: Matrix) -> Matrix | None:
    """A simple h with ᵗh·H·h < 0, or None if H is positive semidefinite."""
    form, basis = QuadraticForm(H), [unit(H.rows, k) for k in range(H.rows)]
    for h in (*basis, *(u + side * v for u, v in combinations(basis, 2) for side in (1, -1))):
        if sign(form(h)) < 0:
            return h
    while basis:
        u = basis.pop(0)
        if sign(form(u)) < 0:
            return u * coprime_scale(u)
        if sign(form(u)) > 0:
            basis = [neat(v - dot(u, H * v) / form(u) * u) for v in basis]
        for v in basis:
            if sign(mixed := dot(u, H * v)) != 0:
                h = neat(v - (form(v) + 1) / (2 * mixed) * u)
                return h * coprime_scale(h)
    return None


def extreme_eigenvalues(H: Matrix) -> tuple[sp.Expr, sp.Expr]:
    """The least and the greatest; very close rationals where they have no closed form."""
    t = sp.Dummy("t", real=True)
    roots = roots_between(sp.factor(H.charpoly().as_expr(t)), t, -sp.oo, sp.oo)
    return roots[0].value, roots[-1].value
