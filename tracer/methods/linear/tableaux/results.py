"""Reads the result of a linear program, and its certificate, from the last tableau."""

from dataclasses import dataclass

import sympy as sp
from sympy import ImmutableMatrix as Matrix

from tracer.exact.function import affine_parts
from tracer.exact.linalg import columns, solution, vector
from tracer.exact.numbers import coprime_scale
from tracer.methods.linear.tableaux.pivoting import Final, Unfinished
from tracer.methods.linear.tableaux.tableau import Tableau
from tracer.problem.standard_form import StandardForm
from tracer.trace.outcome import Farkas, Multipliers, Outcome, Ray, Status


@dataclass(frozen=True)
class Solved:
    """`tableau` is the last one without artificial variables, where the run got that far."""

    form: StandardForm
    outcome: Outcome
    tableau: Tableau | None = None

    @property
    def value(self) -> sp.Expr:
        return self.form.original.value(self.point)

    @property
    def point(self) -> Matrix:
        assert self.outcome.point is not None
        return self.outcome.point

    def is_optimal(self, point: Matrix) -> bool:
        return self.form.original.value(point) == self.value and self.form.original.admits(point)


def costs_of(form: StandardForm) -> tuple[list[sp.Expr], sp.Expr]:
    costs = affine_parts(form.objective, form.variables)
    assert costs is not None
    return costs


def prices(A: Matrix, positions: list[int], basic_costs: Matrix) -> Matrix:
    """y with ᵗA_B·y = c_B."""
    y = solution(columns(A, positions).T, basic_costs)
    assert y is not None
    return y


def infeasible(form: StandardForm, weights: Matrix) -> Solved:
    """`weights` combine the equations into one that no x ≥ 0 can meet."""
    own = form.user_multipliers(weights.flat())
    return Solved(form, Outcome(Status.INFEASIBLE, certificate=Farkas(own * coprime_scale(own))))


def unfinished(form: StandardForm, end: Unfinished, *, feasible: bool) -> Solved:
    point = form.user_point(end.tableau.solution) if feasible else None
    return Solved(form, Outcome(end.reason.status, point, reason=end.reason))


def finished(form: StandardForm, end: Final | Unfinished) -> Solved:
    """For a primal phase whose basis is feasible."""
    if isinstance(end, Unfinished):
        return unfinished(form, end, feasible=True)
    tableau, problem = end.tableau, form.original
    point = form.user_point(tableau.solution)
    if end.unlimited is not None:
        ray = Ray(point, form.user_direction(tableau.edge(end.unlimited)))
        return Solved(form, Outcome(Status.UNBOUNDED, certificate=ray), tableau)
    costs, positions = costs_of(form)[0], [tableau.position[symbol] for symbol in tableau.basis]
    mu = prices(form.A, positions, vector(-form.sense.sign * costs[j] for j in positions))
    assert problem.costs is not None
    multipliers = form.user_multipliers(mu.flat(), problem.sense.sign * vector(problem.costs[0]))
    return Solved(form, Outcome(Status.OPTIMAL, point, Multipliers(multipliers)), tableau)
