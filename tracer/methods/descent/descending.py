"""The iteration that descent methods share, and what can be said where it ends."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

from sympy import ImmutableMatrix as Matrix

from tracer.exact.linalg import is_zero, vector
from tracer.exact.numbers import Undecided, Undefined, compare
from tracer.exact.spectrum import Definiteness, QuadraticForm
from tracer.methods.driver import Halt
from tracer.methods.kkt import KKTCheck
from tracer.methods.method import Option, Task
from tracer.methods.moving import Convexity, convex_program, follow, gradient_at, stopped
from tracer.methods.quantities import X
from tracer.methods.stepping import TOLERANCE, square, stop_if_small
from tracer.problem.model import Problem
from tracer.trace.outcome import Multipliers, Outcome, Ray, Reason, Status
from tracer.trace.recorder import Recorder

STOPPING = (TOLERANCE, Option.choice("stop", "gradient", "step", "relative-step", "value"))
KEYS = ("start", "decimals")
QUESTIONS = ("algorithm", "drawing")
ITERATIONS = 100


@dataclass(frozen=True)
class Iterate:
    """`memory` is what the method carries over, and `before` the previous point."""

    x: Matrix
    memory: Any = None
    before: Matrix | None = None


# From the point, its gradient and the memory, to the next point and memory.
Update = Callable[[Matrix, Matrix, Any], tuple[Matrix, Any]]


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


def descend(task: Task, run: Recorder, first: Iterate, update: Update) -> Outcome:
    problem = task.problem
    path, ending = follow(task, run, first, partial(_iteration, task, run, update))
    curvature = run.explain(Curvature(problem, path.points[-1]))
    if isinstance(ending, Reason):
        return stopped(run, path, ending)
    if isinstance(ending, Ray):
        return Outcome(Status.UNBOUNDED, certificate=ending)
    proof = run.explain(Convexity(convex_program(problem))).proof
    curves_up = curvature.form and curvature.form.kind is Definiteness.POSITIVE
    status = Status.OPTIMAL if proof else Status.LOCAL if curves_up else Status.STATIONARY
    return Outcome(status, path.points[-1], Multipliers(vector([])))


def _iteration(task: Task, run: Recorder, update: Update, state: Iterate) -> Iterate:
    f = task.problem.f
    x = run.record(X, state.x)
    gradient = gradient_at(task, run, f, x)
    if is_zero(gradient):
        check = KKTCheck(task.problem, x, vector([]))
        raise Halt(check if check.holds else Reason.SETTLED)
    apply_stopping_test(task, run, x, gradient, state.before)
    x_next, memory = update(x, gradient, state.memory)
    if x_next == x:
        raise Halt(Reason.NO_STEP if task.decimals is None else Reason.SETTLED)
    run.event("down" if compare(f(x_next), f(x)) < 0 else "up")
    return Iterate(x_next, memory, x)


def apply_stopping_test(
    task: Task, run: Recorder, x: Matrix, gradient: Matrix, before: Matrix | None
) -> None:
    kind, f = task.options["stop"], task.problem.f
    if task.options["tolerance"] is None:
        return
    if kind == "gradient":
        stop_if_small(task, run, kind, square(gradient))
    elif before is not None and kind == "value":
        stop_if_small(task, run, kind, (f(x) - f(before)) ** 2)
    elif before is not None and (kind == "step" or not is_zero(before)):
        stop_if_small(task, run, kind, square(x - before) / (1 if kind == "step" else square(before)))
