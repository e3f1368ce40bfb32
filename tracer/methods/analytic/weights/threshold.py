"""How large the weight of a penalty must be, and what goes wrong below that."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

import sympy as sp
from sympy import ImmutableMatrix as Matrix

from tracer.exact.function import Function
from tracer.exact.linalg import kernel, vector
from tracer.exact.numbers import by_value, coprime_scale, sign
from tracer.exact.signs.definiteness import leading_minors, negative_direction
from tracer.exact.variations.table import zeros
from tracer.problem.model import Problem

_T = sp.Dummy(real=True)
_MOST_SIGNS = 4


@dataclass(frozen=True)
class Threshold:
    """The Hessian is positive definite for weights above `value`, and not even semidefinite below it."""

    hessian: Matrix
    minors: tuple[sp.Expr, ...]
    value: sp.Expr


@dataclass(frozen=True)
class Descent:
    """With this weight, F tends to −∞ along t·`direction`. For large t it is `f` + weight·`psi` there."""

    weight: sp.Expr
    direction: Matrix
    f: sp.Expr
    psi: sp.Expr


def threshold(F: Function, c: sp.Symbol) -> Threshold | None:
    """For a quadratic F whose Hessian grows with c."""
    if F.degree != 2:
        return None
    H = F.hessian
    minors = tuple(map(sp.expand, leading_minors(H)))
    real = [each.xreplace({c: _T}) for each in minors]
    if any(sign(sp.LC(each, _T)) <= 0 for each in real):
        return None
    value = max(
        (root for each in real if each.has(_T) for root in zeros(each, _T)), key=by_value, default=None
    )
    return None if value is None or sign(value) < 0 else Threshold(H, minors, value)


def descent(problem: Problem, weight: sp.Expr, hessians: list[Matrix]) -> Descent | None:
    for d in _directions(len(problem.variables), hessians) if _is_polynomial(problem) else ():
        f, psi = _far_along(problem, d)
        if _trend(f + weight * psi) < 0:
            return Descent(weight, d, f, psi)
    return None


def rises_both_ways(problem: Problem, weight: sp.Expr) -> bool:
    """In one variable, that makes F coercive."""
    ways = (_far_along(problem, vector([side])) for side in (1, -1))
    is_simple = len(problem.variables) == 1 and _is_polynomial(problem)
    return is_simple and all(_trend(f + weight * psi) > 0 for f, psi in ways)


def _is_polynomial(problem: Problem) -> bool:
    return not problem.domain and problem.is_polynomial


def _far_along(problem: Problem, d: Matrix) -> tuple[sp.Expr, sp.Expr]:
    at = problem.f.at(_T * d)
    f, *gaps = (sp.expand(each.xreplace(at)) for each in (problem.f.expr, *problem.functions[1:]))
    broken = (g for i, g in enumerate(gaps) if i in problem.equalities or sign(sp.LC(g, _T)) > 0)
    return f, sp.Add(*(g**2 for g in broken))


def _trend(polynomial: sp.Expr) -> int:
    expanded = sp.expand(polynomial)
    return sign(sp.LC(expanded, _T)) if expanded.has(_T) else 0


def _directions(size: int, hessians: list[Matrix]) -> Iterator[Matrix]:
    if size <= _MOST_SIGNS:
        yield from map(vector, sorted(product((0, 1, -1), repeat=size), key=lambda d: sum(map(abs, d)))[1:])
    for H in hessians:
        flat = kernel(H)
        for d in (negative_direction(H), *(flat[:, k] for k in range(flat.cols))):
            yield from () if d is None else (side * coprime_scale(d.flat()) * d for side in (1, -1))
