"""Lagrange multipliers, for equality constraints.

The Lagrangian is L = f + Σ λⱼhⱼ, with hⱼ the left side minus the right, and f the function minimised.
The candidates are its stationary points, and the feasible points where the gradients of the constraints are
dependent. Where these form a curve, f is studied along it.
Each is tested by the Hessian of L on the tangent space.
"""

from tracer.methods.analytic.conditions.quantities import (
    ASKS_FOR,
    MAXIMA,
    MINIMA,
    MULTIPLIERS,
    POINTS,
    QUESTIONS,
    SADDLES,
    VALUES,
    not_asked,
)
from tracer.methods.analytic.conditions.shared_run import study
from tracer.methods.method import Method, Task, WorkShape, smooth_and_constrained
from tracer.problem.model import Problem
from tracer.trace.outcome import Outcome
from tracer.trace.recorder import Recorder


def lagrange(task: Task, run: Recorder) -> Outcome:
    return study(task, run)


def _misfit(problem: Problem) -> str | None:
    if problem.inequalities:
        return f"constraint {problem.inequalities[0] + 1} is an inequality"
    return smooth_and_constrained(problem)


METHOD = Method(
    "lagrange",
    lagrange,
    _misfit,
    quantities=(POINTS, MULTIPLIERS, VALUES, MINIMA, MAXIMA, SADDLES),
    questions=QUESTIONS,
    asks_for=ASKS_FOR,
    keys=("positive", "timeout"),
    look="notes",
    precedence=lambda _: 2,
    takes_goals=True,
    leaves_out=not_asked,
    work_shape=WorkShape.CANDIDATE_POINTS,
)
