"""Search along one variable at a time.

Each iteration moves the next variable in turn to the least value of f on its whole line, corners included. Among
equal values the shortest move wins. The run ends when no variable can move, or when a full round moves the point
by less than `tolerance`.
"""

from dataclasses import dataclass
from functools import partial

import sympy as sp
from sympy import ImmutableMatrix as Matrix

from tracer.exact.linalg import unit
from tracer.exact.line_search import Found
from tracer.exact.variations.whole_line import minimise_on_line
from tracer.methods.driver import Halt
from tracer.methods.iterates import Line
from tracer.methods.method import Method, Task, unconstrained_only
from tracer.methods.quantities import X_NEXT, X
from tracer.methods.search.trials.probing import ITERATIONS, KEYS, QUESTIONS, search
from tracer.methods.start_and_stop import ALPHA, TOLERANCE, arrive, carried, square, start_of, stop_if_small
from tracer.trace.outcome import Outcome, Ray, Reason
from tracer.trace.recorder import Recorder


@dataclass(frozen=True)
class Iterate:
    """`trail` holds the points of the last round, one for each variable."""

    x: Matrix
    turn: int = 0
    trail: tuple[Matrix, ...] = ()


@dataclass(frozen=True)
class Axis:
    variable: sp.Symbol


def coordinate_search(task: Task, run: Recorder) -> Outcome:
    return search(task, run, Iterate(start_of(task, run)), partial(_iteration, task, run))


def _iteration(task: Task, run: Recorder, state: Iterate) -> Iterate:
    problem, size = task.problem, len(state.x)
    x = run.record(X, state.x)
    if len(state.trail) == size and state.trail[0] != x:
        stop_if_small(task, run, "round", square(x - state.trail[0]))
    run.explain(Axis(problem.variables[state.turn]))
    line = run.explain(Line(problem, x, unit(size, state.turn)))
    found = run.explain(minimise_on_line(problem.f.along(x, line.d)))
    if found.found is not Found.MINIMUM:
        ray = Line(problem, x, found.side * line.d)
        if ray.hidden and ray.minimum(sp.oo).end != found.end:
            raise Halt(Reason.OUTSIDE)
        raise Halt(
            Ray(x, found.side * line.d, found.end) if found.found is Found.UNBOUNDED else Reason.NOT_ATTAINED
        )
    if task.decimals is None and not found.best.exact:
        raise Halt(Reason.UNREADABLE)
    x_next = arrive(task, run, x + run.record(ALPHA, carried(task, run, found.best.step)) * line.d)
    run.event("stays" if x_next == x else "moves")
    trail = (*state.trail, x)[-size:]
    if len(trail) == size and all(point == x_next for point in trail):
        raise Halt(Reason.NO_BETTER if task.decimals is None else Reason.SETTLED)
    return Iterate(x_next, (state.turn + 1) % size, trail)


METHOD = Method(
    "coordinate-search",
    coordinate_search,
    unconstrained_only,
    quantities=(X, ALPHA, X_NEXT),
    questions=QUESTIONS,
    keys=KEYS,
    options=(TOLERANCE,),
    iterations=ITERATIONS,
    look="descent",
)
