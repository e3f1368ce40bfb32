"""The test of the point where a run stops, whatever made it stop."""

from dataclasses import dataclass
from functools import cached_property

import sympy as sp
from sympy import ImmutableMatrix as Matrix

from tracer.exact.linalg import independent_columns, is_zero, rows, solution, vector
from tracer.exact.numbers import Undecided, Undefined, sign
from tracer.exact.signs.definiteness import Definiteness, QuadraticForm
from tracer.methods.iterates import Convexity, convex_program
from tracer.methods.kkt_check import KKTCheck
from tracer.methods.linear.tableaux.nested import feasible_point
from tracer.methods.linear.tableaux.results import Solved
from tracer.problem.model import Constraint, Problem, Relation, Sense, linear_form, non_negative, variable
from tracer.trace.outcome import Multipliers, Outcome, Reason, Status
from tracer.trace.recorder import Recorder


@dataclass(frozen=True)
class LastPoint:
    """The run stopped for `reason`, at a point that meets the first-order conditions."""

    reason: Reason
    check: KKTCheck


@dataclass(frozen=True)
class Curvature:
    """The Hessian at the last point."""

    problem: Problem
    x: Matrix

    @cached_property
    def form(self) -> QuadraticForm | None:
        try:
            form = QuadraticForm(self.problem.f.hessian_at(self.x))
            return form if form.kind else None
        except (Undefined, Undecided):
            return None


def at_stationary_point(run: Recorder, problem: Problem, x: Matrix) -> Outcome:
    form = run.explain(Curvature(problem, x)).form
    proof = run.explain(Convexity(convex_program(problem))).proof
    curves_up = form and form.kind is Definiteness.POSITIVE
    status = Status.OPTIMAL if proof else Status.LOCAL if curves_up else Status.STATIONARY
    return Outcome(status, x, Multipliers(vector([])))


def tested(run: Recorder, problem: Problem, x: Matrix, reason: Reason) -> Outcome | None:
    """What is proved of `x`, if anything. No quantity is recorded: the test is no part of what a student owes."""
    try:
        multipliers = multipliers_at(problem, x) if problem.is_smooth and problem.admits(x) else None
    except (Undefined, Undecided):
        return None
    if multipliers is None:
        return None
    run.explain(LastPoint(reason, KKTCheck(problem, x, multipliers)))
    if not problem.constraints:
        return at_stationary_point(run, problem, x)
    proof = run.explain(Convexity(convex_program(problem))).proof
    return Outcome(Status.OPTIMAL if proof else Status.STATIONARY, x, Multipliers(multipliers))


def multipliers_at(problem: Problem, x: Matrix) -> Matrix | None:
    """One for each constraint, if `x` is a KKT point."""
    gradient, count = problem.f.gradient(x), len(problem.constraints)
    if is_zero(gradient):
        # The check prints the gradients of the constraints, so they must exist.
        return vector([0] * problem.normals(x).rows) if count else vector([])
    tight = [i for i, gap in enumerate(problem.gaps(x)) if sign(gap) == 0] if count else []
    if not tight:
        return None
    signed = [k for k, i in enumerate(tight) if i in problem.inequalities]
    weights = _weights(rows(problem.normals(x), tight).T, -gradient, signed)
    if weights is None:
        return None
    found = dict(zip(tight, weights, strict=True))
    return vector(found.get(i, sp.S.Zero) for i in range(count))


def _weights(A: Matrix, b: Matrix, signed: list[int]) -> Matrix | None:
    """A solution of A·w = b whose `signed` entries are not negative."""
    w = solution(A, b)
    if w is None or all(sign(w[k]) >= 0 for k in signed):
        return w
    if len(independent_columns(A)) == A.cols:
        return None
    # At a degenerate point the solution is not unique, and another may have the right signs.
    names = tuple(variable(f"w{k + 1}") for k in range(A.cols))
    balance = (Constraint(linear_form(A[j, :].T, names), Relation.EQ, b[j]) for j in range(A.rows))
    system = Problem(Sense.MIN, sp.S.Zero, (*balance, *(non_negative(names[k]) for k in signed)), names)
    found = feasible_point(Recorder(), system)
    return None if isinstance(found, Solved) else found
