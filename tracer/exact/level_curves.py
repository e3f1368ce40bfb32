"""The shape of the level curves of a function of two variables, where it has a simple one."""

from dataclasses import dataclass

import sympy as sp
from sympy import ImmutableMatrix as Matrix

from tracer.exact.function import Function
from tracer.exact.linalg import inverse, neat, vector
from tracer.exact.numbers import sign, tidy

LEVEL = sp.Symbol("R", real=True)


@dataclass(frozen=True)
class Lines:
    normal: Matrix


@dataclass(frozen=True)
class Ellipses:
    """The curve f = `LEVEL`. Its semi-axes are given when they are parallel to the axes."""

    centre: Matrix
    semi_axes: tuple[sp.Expr, ...] | None


def level_shape(f: Function) -> Lines | Ellipses | None:
    if f.degree == 1:
        return Lines(f.partials)
    if f.degree != 2 or sign(tidy(f.hessian.det())) <= 0:
        return None
    H, f = f.hessian, Function(f.expr, f.variables)  # The centre may lie outside the domain.
    centre = neat(-inverse(H) * f.gradient(vector([0, 0])))
    if H[0, 1] != 0:
        return Ellipses(centre, None)
    height = sign(H[0, 0]) * (LEVEL - f(centre))
    return Ellipses(centre, tuple(_root(2 / abs(H[k, k]), height) for k in (0, 1)))


def _root(factor: sp.Expr, height: sp.Expr) -> sp.Expr:
    if sp.sqrt(factor).is_Rational:
        return sp.sqrt(factor) * sp.sqrt(height)
    return sp.sqrt(factor * height, evaluate=False)
