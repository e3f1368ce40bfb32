"""What the methods of feasible directions share: the gradient, the step, and the ending."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any, Protocol, TypeVar

import sympy as sp
from sympy import ImmutableMatrix as Matrix

from tracer.exact.convexity import Proof, prove_convex
from tracer.exact.function import STEP, Function, evaluate
from tracer.exact.linalg import dot, neat, rows, vector
from tracer.exact.line_search import Found, LineMinimum, minimise
from tracer.exact.numbers import compare, is_readable, least, round_down, round_nearest, sign, tidy
from tracer.methods.driver import Halt, iterate
from tracer.methods.feasible.kkt import LAMBDA, MU, KKTCheck
from tracer.methods.method import Task
from tracer.methods.quantities import ALPHA1, ALPHA2, GRADIENT, X_NEXT
from tracer.problem.model import Problem
from tracer.problem.standard import StandardForm
from tracer.trace.hints import Hint
from tracer.trace.outcome import Multipliers, Outcome, Ray, Reason, Status
from tracer.trace.quantity import Quantity
from tracer.trace.recorder import Recorder


class HasPoint(Protocol):
    @property
    def x(self) -> Matrix: ...


State = TypeVar("State", bound=HasPoint)


@dataclass(frozen=True)
class At:
    """The state of a method that remembers nothing but its point."""

    x: Matrix


@dataclass(frozen=True)
class Position:
    """How many moves came before this iteration: the k of its point Pₖ."""

    index: int


@dataclass(frozen=True)
class Path:
    """The points visited, in the user's variables."""

    problem: Problem
    points: tuple[Matrix, ...]

    @cached_property
    def values(self) -> list[sp.Expr]:
        return [self.problem.value(point) for point in self.points]

    @property
    def paths(self) -> list[tuple[Matrix, ...]]:
        return [self.points]

    @property
    def zigzags(self) -> bool:
        """Is each of the last two moves closer in direction to the one two back than to the one before?"""
        moves = [after - before for before, after in pairwise(self.points[-5:])]

        def alignment(u: Matrix, v: Matrix) -> sp.Expr:
            return sign(dot(u, v)) * dot(u, v) ** 2 / dot(v, v)

        triples = list(zip(moves, moves[1:], moves[2:], strict=False))
        return len(triples) == 2 and all(compare(alignment(c, a), alignment(c, b)) > 0 for a, b, c in triples)


@dataclass(frozen=True)
class Convexity:
    """`proof` is None if f was not shown to be convex."""

    proof: Proof | None


@dataclass(frozen=True)
class RoundedGradient:
    exact: Matrix


@dataclass(frozen=True)
class StepLimit:
    """The inequalities room − α·rate ≥ 0 that keep x + αd feasible."""

    labels: tuple[Any, ...]
    room: Matrix
    rate: Matrix

    @cached_property
    def ratios(self) -> list[sp.Expr | None]:
        return [tidy(t / s) if sign(s) > 0 else None for t, s in zip(self.room, self.rate, strict=True)]

    @property
    def margins(self) -> Matrix:
        return self.room - STEP * self.rate

    @property
    def bounds(self) -> list[sp.Expr]:
        return [ratio for ratio in self.ratios if ratio is not None]


@dataclass(frozen=True)
class Line:
    """x + αd, entry by entry, in the problem whose function is searched along it."""

    problem: Problem
    x: Matrix
    d: Matrix

    @property
    def f(self) -> Function:
        return self.problem.f

    @property
    def entries(self) -> dict[sp.Symbol, sp.Expr]:
        return self.f.line(self.x, self.d)


def feasible(run: Recorder, quantity: Quantity, problem: Problem, point: Matrix) -> Matrix:
    x = run.record(quantity, point)
    run.require(lambda: problem.admits(x), Hint.INFEASIBLE)
    return x


def gradient_at(task: Task, run: Recorder, f: Function, x: Matrix) -> Matrix:
    """Exact, unless `decimals` allows it to be rounded and nobody could compute with it otherwise."""
    gradient = f.gradient(x)
    if task.decimals is None:
        if not all(entry.is_Rational or is_readable(entry) for entry in gradient):
            raise Halt(Reason.UNREADABLE)
    elif not all(entry.is_Rational and is_readable(entry) for entry in gradient):
        run.explain(RoundedGradient(gradient))
        gradient = vector(round_nearest(entry, task.decimals) for entry in gradient)
    return run.record(GRADIENT, gradient)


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
        search = run.explain(minimise(line.f.along(line.x, line.d), alpha1))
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
    visited = [first.x]

    def counted(state: State) -> State:
        run.explain(Position(len(visited) - 1))
        state = advance(state)
        if state.x != visited[-1]:
            visited.append(state.x)
        return state

    _, ending = iterate(run, first, counted, task.iterations)
    path = run.explain(Path(task.problem, tuple(map(form.user_point, visited) if form else visited)))
    point = path.points[-1]
    if isinstance(ending, Reason):
        if ending.status is Status.STOPPED and path.zigzags:
            run.event("zigzag")
            run.notices.append("the path zigzags, and may never reach the optimum exactly.")
        return Outcome(ending.status, point, reason=ending)
    if isinstance(ending, Ray):
        direction = form.user_direction(ending.direction) if form else ending.direction
        return Outcome(Status.UNBOUNDED, certificate=Ray(point, direction, ending.end))
    assert isinstance(ending, KKTCheck)
    return _at_kkt_point(task.problem, run, ending, point, form)


def _at_kkt_point(
    problem: Problem, run: Recorder, check: KKTCheck, point: Matrix, form: StandardForm | None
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
    proof = prove_convex(problem.f, problem.non_negative_variables, rows(problem.A, problem.equalities))
    run.explain(Convexity(proof))
    return Outcome(Status.OPTIMAL if proof else Status.STATIONARY, point, Multipliers(multipliers))
