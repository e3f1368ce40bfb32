"""Stationary points: all the real zeros of the gradient, and the nature of each.

A Hessian is classified by its leading principal minors. Where it is singular, we look for a plain sign of
f − f(P), for lowest terms that rule it, or for two curves along which it takes opposite signs.
A whole curve of stationary points is given by its equations, and one point for each value of f on it.
In one variable the problem may have constraints, abs, min and max: ends, corners and poles then join the
stationary points in a table of variations. So may a problem that its equalities bring down to one variable.
"""

from tracer.exact.budget import Budget
from tracer.methods.analytic.conditions.corners import by_corners
from tracer.methods.analytic.conditions.quantities import (
    ASKS_FOR,
    GRADIENT,
    MAXIMA,
    MINIMA,
    POINTS,
    QUESTIONS,
    SADDLES,
    STUDY,
    VALUES,
    not_asked,
)
from tracer.methods.analytic.conditions.reduction import reduction
from tracer.methods.analytic.conditions.shared_run import record_kinds, study
from tracer.methods.analytic.proofs.conclusion import Conclusion, by_variations
from tracer.methods.method import Method, Task, WorkShape, smooth_and_unconstrained
from tracer.problem.model import Problem
from tracer.trace.outcome import Outcome, Reason, Status
from tracer.trace.recorder import Recorder


def stationary_points(task: Task, run: Recorder) -> Outcome:
    problem, budget = task.problem, Budget(task.timeout)
    found = reduction(problem)
    outcome = budget.attempt(by_variations, found) if found else None
    if outcome is None and problem.is_smooth and not budget.ran_out:
        return study(task, run)
    run.name_columns([*problem.variables, *problem.constants])
    with run.step(STUDY):
        if outcome is None and (corners := budget.attempt(by_corners, problem)):
            return run.explain(Conclusion(run.explain(corners).outcome)).outcome
        if outcome is None or found is None:
            outcome = Outcome(
                Status.UNDECIDED,
                reason=Reason.INCOMPLETE.unless_late(budget),
                candidates=(),
            )
            return run.explain(Conclusion(outcome)).outcome
        if len(branches := found.table.branches) == 1:
            run.record(GRADIENT, (branches[0].derivative,))
        points = tuple(each.point for each in outcome.candidates or ())
        # Endless turns have no list of points that every student would give.
        is_listed = run.explain(found.table).is_complete
        points = run.record(POINTS, points) if is_listed else points
        if problem.compares_values:
            run.record(VALUES, tuple(dict.fromkeys(map(problem.value, points))))
        if is_listed:
            record_kinds(run, outcome.candidates or ())
        return run.explain(Conclusion(outcome, argument=found)).outcome


def _misfit(problem: Problem) -> str | None:
    reason = smooth_and_unconstrained(problem)
    if problem.is_piecewise and len(problem.variables) > 1:
        return "it is piecewise, in several variables"
    can_reduce = len(problem.equalities) >= len(problem.variables) - 1
    return reason and (None if can_reduce and reduction(problem) else f"{reason}, and several variables")


METHOD = Method(
    "stationary-points",
    stationary_points,
    _misfit,
    quantities=(GRADIENT, POINTS, VALUES, MINIMA, MAXIMA, SADDLES),
    questions=QUESTIONS,
    asks_for=ASKS_FOR,
    keys=("positive", "timeout"),
    look="notes",
    precedence=lambda problem: 1 if len(problem.variables) == 1 or not problem.constraints else 4,
    takes_piecewise=True,
    takes_goals=True,
    leaves_out=not_asked,
    work_shape=WorkShape.CANDIDATE_POINTS,
)
