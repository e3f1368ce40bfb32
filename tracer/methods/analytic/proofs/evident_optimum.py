"""An optimum that shows without solving the conditions: where a norm, or each square of a sum, vanishes."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import product

import sympy as sp
from sympy import ImmutableMatrix as Matrix

from tracer.exact.budget import Budget
from tracer.exact.convexity.proofs import affine_squares
from tracer.exact.equations.systems import isolated_solutions
from tracer.exact.function import Function
from tracer.exact.linalg import vector
from tracer.exact.numbers import Undefined
from tracer.exact.signs.positivity import evident_sign
from tracer.methods.analytic.conditions.cases import Trial
from tracer.methods.analytic.proofs.lower_bounds import lower_bound
from tracer.problem.model import Problem

_MOST_VARIABLES = 5


def evident_optimum(problem: Problem, budget: Budget) -> Trial | None:
    if problem.f.degree in (0, 1, 2) or len(problem.variables) > _MOST_VARIABLES:
        return None
    for point in _zeros_of_squares(problem):
        with suppress(Undefined):
            if problem.admits(point):
                return Trial(point, problem.value(point))
    for point in _zeros_of_norms(problem):
        with suppress(Undefined):
            if problem.admits(point) and lower_bound(problem, point, budget):
                return Trial(point, problem.value(point))
    return None


def _zeros_of_squares(problem: Problem) -> Iterator[Matrix]:
    rest = problem.f.expr.as_independent(*problem.variables, as_Add=True)[1]
    if problem.nonlinear_constraints and evident_sign(rest) == 0:
        points = map(vector, product((0, 1, -1), repeat=len(problem.variables)))
        yield from (point for point in points if rest.xreplace(problem.f.at(point)) == 0)


def _zeros_of_norms(problem: Problem) -> Iterator[Matrix]:
    xs = problem.variables
    for root in sp.ordered(each for each in problem.objective.atoms(sp.Pow) if each.exp == sp.S.Half):
        if squares := affine_squares(Function(sp.expand(root.base), xs)):
            yield from isolated_solutions([u for _, u in squares], xs)
