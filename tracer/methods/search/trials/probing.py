"""What the methods of direct search share. Only the test of the last point can prove it optimal."""

from collections.abc import Callable
from dataclasses import dataclass, field

import sympy as sp
from sympy import ImmutableMatrix as Matrix

from tracer.errors import InputError
from tracer.exact.numbers import Undefined, compare
from tracer.methods.exact_optimum import ExactOptimum
from tracer.methods.iterates import State, follow
from tracer.methods.last_point import tested
from tracer.methods.method import Task
from tracer.methods.start_and_stop import start_of
from tracer.problem.model import Problem
from tracer.problem.plain import plain
from tracer.trace.outcome import Outcome, Ray, Reason, Status
from tracer.trace.recorder import Recorder

KEYS = ("start", "decimals")
QUESTIONS = ("algorithm", "drawing")
ITERATIONS = 50


@dataclass(frozen=True)
class Probe:
    """A point with its value, which is infinite outside the constraints or the domain of f.

    `broken` is the number of the first constraint that it breaks, if any.
    """

    point: Matrix
    value: sp.Expr
    broken: int | None = field(default=None, compare=False)

    def beats(self, other: "Probe") -> bool:
        return self.value is not sp.oo and compare(self.value, other.value) < 0


def probe(problem: Problem, point: Matrix) -> Probe:
    try:
        if problem.admits(point):
            return Probe(point, problem.f(point))
        return Probe(point, sp.oo, next((i + 1 for i in problem.broken(point)), None))
    except Undefined:
        return Probe(point, sp.oo)


def inequalities_only(problem: Problem) -> str | None:
    return "a search cannot stay on an equality" if problem.equalities else None


def feasible_start(task: Task, run: Recorder) -> Matrix:
    x = start_of(task, run)
    if (i := next(task.problem.broken(x), None)) is not None:
        cause = f"the start {plain(x)} breaks constraint {i + 1}, {plain(task.problem.constraints[i])}"
        raise InputError(cause, "Choose a point that meets every constraint.", key="start")
    return x


def search(task: Task, run: Recorder, first: State, advance: Callable[[State], State]) -> Outcome:
    path, ending = follow(task, run, first, advance)
    if isinstance(ending, Ray):
        return Outcome(Status.UNBOUNDED, certificate=ending)
    assert isinstance(ending, Reason)
    last = path.points[-1]
    if proved := tested(run, task.problem, last, ending):
        return proved
    run.explain(ExactOptimum(path))
    return Outcome(ending.status, last, reason=ending)
