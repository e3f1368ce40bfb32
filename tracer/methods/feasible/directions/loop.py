"""What the methods of feasible directions share: the gradient, the step, and the ending."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import sympy as sp
from sympy import ImmutableMatrix as Matrix

from tracer.exact.function import STEP, evaluate
from tracer.exact.linalg import neat, rows, vector
from tracer.exact.line_search import Found, LineMinimum
from tracer.exact.numbers import compare, is_readable, least, quotient, round_down, round_nearest, sign
from tracer.methods.driver import Halt
from tracer.methods.exact_optimum import ExactOptimum
from tracer.methods.iterates import Convexity, Line, State, convex_program, follow, stopped
from tracer.methods.kkt_check import LAMBDA, MU, KKTCheck
from tracer.methods.last_point import tested
from tracer.methods.method import Task
from tracer.methods.quantities import ALPHA1, ALPHA2, X_NEXT
from tracer.problem.model import Problem
from tracer.problem.standard_form import StandardForm
from tracer.trace.hints import Hint
from tracer.trace.outcome import Multipliers, Outcome, Ray, Reason, Status
from tracer.trace.quantity import Quantity
from tracer.trace.recorder import Recorder


@dataclass(frozen=True)
class StepLimit:
    """The inequalities room − α·rate ≥ 0 that keep x + αd feasible."""

    labels: tuple[Any, ...]
    room: Matrix
    rate: Matrix

    @cached_property
    def ratios(self) -> list[sp.Expr | None]:
        return [quotient(t, s) if sign(s) > 0 else None for t, s in zip(self.room, self.rate, strict=True)]

    @property
    def margins(self) -> Matrix:
        return vector(t - STEP * s for t, s in zip(self.room, self.rate, strict=True))

    @property
    def bounds(self) -> list[sp.Expr]:
        return [ratio for ratio in self.ratios if ratio is not None]


def feasible(run: Recorder, quantity: Quantity, problem: Problem, point: Matrix) -> Matrix:
    x = run.record(quantity, point)
    run.require(lambda: problem.admits(x), Hint.INFEASIBLE)
    return x


def longest_step(run: Recorder, limit: StepLimit) -> sp.Expr:
    alpha1 = least(run.explain(limit).bounds)
    if limit.bounds.count(alpha1) > 1:
        run.event("several limits at once")
    return run.record(ALPHA1, alpha1)


def move(task: Task, run: Recorder, line: Line, alpha1: sp.Expr) -> Matrix:
    """The line search on [0, α₁], and the point that it leads to."""
    run.explain(line)
    if alpha1 == 0:
        run.event("stalled")
        alpha2 = sp.S.Zero
    else:
        search = run.explain(line.minimum(alpha1))
        if search.found is not Found.MINIMUM:
            unbounded = search.found is Found.UNBOUNDED
            raise Halt(Ray(line.x, line.d, search.end) if unbounded else Reason.NOT_ATTAINED)
        run.event("blocked" if search.best.step == alpha1 else "free")
        if search.vertex == alpha1:
            run.event("tie for alpha2")
        alpha2 = _step_taken(task, run, search, line.d)
    alpha2 = run.record(ALPHA2, alpha2)
    x_next = neat(line.x + alpha2 * line.d)
    if task.decimals is None and not all(map(is_readable, x_next)):
        raise Halt(Reason.UNREADABLE)
    return feasible(run, X_NEXT, line.problem, x_next)


def _step_taken(task: Task, run: Recorder, search: LineMinimum, d: Matrix) -> sp.Expr:
    best = search.best
    # A step that ends on a constraint is never rounded: the point would stop short of it for ever.
    if task.decimals is None or best.step == search.upper:
        if not best.exact:
            raise Halt(Reason.UNREADABLE)
        return best.step
    step = round_down(best.step, task.decimals)
    if step != best.step:
        run.event("rounded")
    unseen = all(round_nearest(step * entry, task.decimals) == 0 for entry in d)
    if unseen or compare(evaluate(search.g, {STEP: step}), search.candidates[0].value) >= 0:
        raise Halt(Reason.SETTLED)
    return step


def stop_at(check: KKTCheck) -> Halt:
    return Halt(check if check.holds else Reason.SETTLED)


def walk(
    task: Task,
    run: Recorder,
    first: State,
    advance: Callable[[State], State],
    form: StandardForm | None = None,
) -> Outcome:
    """Iterates from `first`. With `form`, the states are points of that augmented form."""
    path, ending = follow(task, run, first, advance, form.user_point if form else None)
    point = path.points[-1]
    if isinstance(ending, Reason):
        if proved := tested(run, task.problem, point, ending):
            return proved
        run.explain(ExactOptimum(path))
        return stopped(run, path, ending)
    if isinstance(ending, Ray):
        direction = form.user_direction(ending.direction) if form else ending.direction
        return Outcome(Status.UNBOUNDED, certificate=Ray(point, direction, ending.end))
    assert isinstance(ending, KKTCheck)
    return at_kkt_point(task.problem, run, ending, point, form)


def at_kkt_point(
    problem: Problem, run: Recorder, check: KKTCheck, point: Matrix, form: StandardForm | None = None
) -> Outcome:
    run.explain(check)
    if any(check.values[i] == 0 == check.multipliers[i] for i in check.problem.inequalities):
        run.event("degenerate")
    with run.step("kkt"):
        for quantity, indices in ((LAMBDA, check.problem.inequalities), (MU, check.problem.equalities)):
            if indices:
                run.record(quantity, rows(check.multipliers, indices))
    multipliers = check.multipliers
    if form:
        multipliers = form.user_multipliers(multipliers[: len(form.rows)], problem.f.gradient(point))
    proof = convex_program(problem)
    run.explain(Convexity(proof))
    return Outcome(Status.OPTIMAL if proof else Status.STATIONARY, point, Multipliers(multipliers))
