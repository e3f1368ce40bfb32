"""What every method that moves a point shares: its path, its gradient, and the ways that it stops."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Protocol, TypeVar

import sympy as sp
from sympy import ImmutableMatrix as Matrix

from tracer.exact.convexity.proofs import Proof, prove_convex
from tracer.exact.domain import is_convex
from tracer.exact.function import STEP, Function, Guard, check_domain
from tracer.exact.linalg import dot, neat, rows, vector
from tracer.exact.line_search import LineMinimum, end_of_domain, minimise
from tracer.exact.numbers import Undefined, compare, is_readable, least, round_nearest, sign
from tracer.exact.polynomials import along_line, in_powers
from tracer.methods.driver import Halt, iterate
from tracer.methods.method import Task
from tracer.methods.quantities import GRADIENT
from tracer.problem.model import Problem
from tracer.trace.outcome import Outcome, Reason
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
    def diverges(self) -> bool:
        """Does each of the last two moves make f worse, the second being the longer?"""
        if len(self.points) < 3:
            return False
        a, b, c = self.points[-3:]
        f = self.problem.f
        return compare(dot(c - b, c - b), dot(b - a, b - a)) > 0 and compare(f(a), f(b)) < 0 < compare(
            f(c), f(b)
        )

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

    @property
    def hidden(self) -> list[Guard]:
        """The conditions on the step that f, once simplified, no longer shows."""
        along = ((sp.S(guard.xreplace(self.entries)), lowest) for guard, lowest in self.f.hidden)
        return [(guard, lowest) for guard, lowest in along if guard.has(STEP)]

    @property
    def is_quadratic(self) -> bool:
        return self.f.degree == 2 and not self.f.hidden

    @cached_property
    def slope(self) -> sp.Expr:
        """∇f·d"""
        return dot(self.f.gradient(self.x), self.d)

    @cached_property
    def image(self) -> Matrix:
        """H·d, for a quadratic."""
        return neat(self.f.hessian * self.d)

    @cached_property
    def curvature(self) -> sp.Expr:
        return dot(self.d, self.image)

    def minimum(self, upper: sp.Expr) -> LineMinimum:
        """Ends the run if the line leaves the domain at once."""
        lines = dict(zip(self.f.variables, zip(self.x, self.d, strict=True), strict=True))
        if not self.f.hidden and (terms := along_line(self.f.expr, lines)):
            return minimise(in_powers(terms, STEP), upper)
        try:
            check_domain(self.hidden, {STEP: least([end_of_domain(self.hidden, upper), sp.S.One]) / 2})
        except Undefined:
            raise Halt(Reason.OUTSIDE) from None
        return minimise(self.f.along(self.x, self.d), upper, self.hidden)


def working_gradient(task: Task, f: Function, x: Matrix) -> tuple[Matrix, Matrix]:
    """The exact gradient, then the one to compute with: rounded if `decimals` allows and nobody could use it."""
    exact = f.gradient(x)
    if task.decimals is None:
        if not all(entry.is_Rational or is_readable(entry) for entry in exact.flat()):
            raise Halt(Reason.UNREADABLE)
    elif not all(entry.is_Rational and is_readable(entry) for entry in exact.flat()):
        return exact, vector(round_nearest(entry, task.decimals) for entry in exact)
    return exact, exact


def gradient_at(task: Task, run: Recorder, f: Function, x: Matrix) -> Matrix:
    exact, gradient = working_gradient(task, f, x)
    if gradient is not exact:
        run.explain(RoundedGradient(exact))
    return run.record(GRADIENT, gradient)


def follow(
    task: Task,
    run: Recorder,
    first: State,
    advance: Callable[[State], State],
    own: Callable[[Matrix], Matrix] | None = None,
) -> tuple[Path, object]:
    """Iterates from `first`, and returns the path with the ending. `own` gives a point in the user's variables."""
    visited = [first.x]

    def counted(state: State) -> State:
        run.explain(Position(len(visited) - 1))
        state = advance(state)
        if state.x != visited[-1]:
            visited.append(state.x)
        return state

    _, ending = iterate(run, first, counted, task.iterations)
    return run.explain(Path(task.problem, tuple(map(own, visited) if own else visited))), ending


def stopped(run: Recorder, path: Path, reason: Reason) -> Outcome:
    if reason is not Reason.DIVERGES and path.diverges:
        run.event("diverging")
        run.notices.append(
            "the iterates diverge: the last moves grow longer, and each makes the objective worse."
        )
    elif reason in (Reason.ITERATION_LIMIT, Reason.UNREADABLE, Reason.SETTLED) and path.zigzags:
        run.event("zigzag")
        run.notices.append("the path zigzags, and may never reach the optimum exactly.")
    return Outcome(reason.status, path.points[-1], reason=reason)


def convex_program(problem: Problem) -> Proof | None:
    """The proof that f is convex, if the feasible set is convex too."""
    if not is_convex(problem.hidden, problem.variables, problem.non_negative_variables):
        return None
    curved = [problem.constraints[i] for i in problem.nonlinear_constraints]
    if any(
        each.is_equality or not prove_convex(Function(each.function, problem.variables)) for each in curved
    ):
        return None
    equalities = None if curved else rows(problem.A, problem.equalities)
    return prove_convex(problem.f, problem.non_negative_variables, equalities)
