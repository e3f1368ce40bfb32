"""An optimum where a norm vanishes and has no gradient: ‖u‖ ≥ w·u if ‖w‖ ≤ 1, by Cauchy and Schwarz."""

from dataclasses import dataclass, replace

import sympy as sp
from sympy import ImmutableMatrix as Matrix

from tracer.exact.convexity.proofs import affine_squares
from tracer.exact.function import Function
from tracer.exact.linalg import dot, kernel, matrix, neat, solution, vector
from tracer.exact.numbers import sign, tidy
from tracer.exact.ordering import subsets
from tracer.methods.analytic.conditions.cases import Conditions
from tracer.methods.analytic.proofs.simpler_problem import Simpler
from tracer.problem.model import Problem, Sense


@dataclass(frozen=True)
class NormBound(Simpler):
    """`norm` = ‖`entries`‖ ≥ `slope`·`entries`. That leaves the problem `inner`, which the `argument` settles."""

    norm: sp.Expr
    entries: Matrix
    slope: Matrix

    @property
    def length(self) -> sp.Expr:
        return sp.sqrt(dot(self.slope, self.slope))

    @property
    def product(self) -> sp.Expr:
        return dot(self.slope, self.entries)


def norm_bound(problem: Problem, point: Matrix) -> NormBound | None:
    xs, at = problem.variables, problem.f.at(point)
    for term in sp.Add.make_args(problem.f.expr):
        weight, norm = term.as_independent(*xs, as_Add=False)
        if not (norm.is_Pow and norm.exp == sp.S.Half and sign(weight) > 0):
            continue
        squares = affine_squares(Function(sp.expand(norm.base), xs))
        if not squares or sign(norm.base.xreplace(at)) != 0:
            continue
        entries, rest = vector(sp.sqrt(w) * u for w, u in squares), problem.f.expr - term
        smooth = problem.with_objective(Sense.MIN, rest)
        if (slope := _slope(smooth, point, weight * entries.jacobian(xs).T)) is not None:
            inner = replace(smooth, objective=rest + sp.expand(weight * dot(slope, entries)))
            return NormBound(inner, norm, entries, slope)
    return None


def _slope(smooth: Problem, point: Matrix, A: Matrix) -> Matrix | None:
    """A vector w, no longer than 1, with which ∇f + A·w meets the KKT conditions."""
    conditions, gradient = Conditions(smooth), smooth.f.gradient(point)
    for tight in subsets(conditions.active(point)):
        Z = kernel(conditions.normals_at(point, (*conditions.equalities, *tight)))
        B = neat(Z.T * A)
        shortest = solution(neat(B * B.T), neat(-Z.T * gradient)) if Z.cols else matrix([], 1)
        if shortest is None:
            continue
        w = neat(B.T * shortest) if Z.cols else vector([0] * A.cols)
        tilted = Conditions(smooth, neat(gradient + A * w).flat())
        if sign(tidy(dot(w, w) - 1)) <= 0 and tilted.signed_multipliers(point) is not None:
            return w
    return None
