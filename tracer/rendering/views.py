"""What templates ask of a problem or a certificate, so that they do no mathematics themselves."""

from collections.abc import Collection
from itertools import groupby

import sympy as sp

from tracer.exact import conics
from tracer.exact.function import Function, guards
from tracer.exact.linalg import dot
from tracer.exact.numbers import is_readable
from tracer.problem.exercise import Question
from tracer.problem.model import Constraint, Problem, Relation, linear_form, variable
from tracer.problem.plain import grouped
from tracer.rendering.tableaux import TableauView
from tracer.trace.outcome import Farkas, Ray


def generated(kinds: list[str]) -> list[Question]:
    return [Question(kind) for kind in kinds]


def level_shape(problem: Problem) -> conics.Lines | conics.Ellipses | None:
    return conics.level_shape(Function(problem.objective, problem.variables))


def has_domain(problem: Problem) -> bool:
    return bool(guards(problem.objective))


def norm(u: sp.Matrix) -> sp.Expr:
    """Not simplified, since it is printed as a decimal."""
    square = dot(u, u)
    return sp.sqrt(square, evaluate=is_readable(square))


def stretches(count: int, first: int, also: Collection[int]) -> list[tuple[int, int]]:
    """Iterations from 1: alone if printed in full, and in runs if left to the table."""
    if count <= first + 4:
        return [(k, k) for k in range(1, count + 1)]
    full = {*range(1, first + 1), *also, count}
    runs = [list(run) for _, run in groupby(range(1, count + 1), key=lambda k: k in full and k)]
    return [(run[0], run[-1]) for run in runs]


def farkas_sum(problem: Problem, farkas: Farkas) -> tuple[list[tuple[int, sp.Expr, Constraint]], sp.Expr]:
    """Each weighted constraint as a·x ≤ b or a·x = b, with its number; then Σ weight·b, which is negative."""
    used = []
    for i, weight in enumerate(farkas.weights):
        if weight != 0:
            relation = Relation.EQ if i in problem.equalities else Relation.LE
            used.append(
                (
                    i + 1,
                    weight,
                    Constraint(linear_form(problem.A[i, :], problem.variables), relation, problem.b[i]),
                )
            )
    return used, dot(farkas.weights, problem.b)


def ray_of(problem: Problem, ray: Ray) -> tuple[sp.Symbol, sp.Expr]:
    """A parameter that is none of the variables, and the objective along the ray."""
    t = variable("tau" if variable("t") in problem.variables else "t")
    return t, sp.expand(problem.objective.xreplace(problem.f.at(ray.origin + t * ray.direction)))


GLOBALS = {
    "tableau_view": TableauView,
    **{
        view.__name__: view
        for view in (grouped, generated, level_shape, has_domain, norm, stretches, farkas_sum, ray_of)
    },
}
