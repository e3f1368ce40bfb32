"""A point that meets a system of constraints, or the proof that there is none."""

from contextlib import suppress
from itertools import islice, product

from sympy import ImmutableMatrix as Matrix

from tracer.exact.budget import Budget
from tracer.exact.linalg import vector
from tracer.exact.numbers import Undecided, Undefined
from tracer.exact.variations.table import inside, variations
from tracer.methods.analytic.conditions.quantities import STUDY
from tracer.methods.analytic.proofs.global_arguments import feasible_sample
from tracer.methods.method import Task
from tracer.problem.model import Problem
from tracer.trace.outcome import Compared, Multipliers, Outcome, Reason, Status
from tracer.trace.recorder import Recorder

_SIMPLE, _MOST_TRIED = (0, 1, -1, 2, -2, 3, -3), 350


def feasibility(task: Task, run: Recorder) -> Outcome:
    problem, budget = task.problem, Budget(task.timeout)
    with run.step(STUDY):
        outcome = budget.attempt(_by_trial, problem) or budget.attempt(_by_solving, problem)
        outcome = outcome or Outcome(Status.UNDECIDED, reason=Reason.NO_POINT.unless_late(budget))
        run.event(outcome.status)
    return outcome


def _met_at(problem: Problem, point: Matrix) -> Outcome | None:
    with suppress(Undefined, Undecided):
        if problem.admits(point):
            return Outcome(Status.OPTIMAL, point, Multipliers(vector([0] * len(problem.constraints))))
    return None


def _by_trial(problem: Problem) -> Outcome | None:
    points = islice(product(_SIMPLE, repeat=len(problem.variables)), _MOST_TRIED)
    return next(filter(None, (_met_at(problem, vector(point)) for point in points)), None)


def _by_solving(problem: Problem) -> Outcome | None:
    if len(problem.variables) == 1:
        knots = variations(problem.variables[0], problem.variables[0], problem.as_inequalities).knots
        places = [knot.x for knot in knots if knot.value is not None]
        places += [inside(knot.after.low, knot.after.high) for knot in knots if knot.after]
        point = vector(places[:1]) if places else None
    elif problem.is_smooth:
        point = feasible_sample(problem)
    else:
        return None
    return Outcome(Status.INFEASIBLE, certificate=Compared()) if point is None else _met_at(problem, point)
