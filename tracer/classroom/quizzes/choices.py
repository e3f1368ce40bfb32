"""How much of a run its stated rules determine."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import sympy as sp

from tracer.errors import InputError
from tracer.exact.linalg import vector
from tracer.exact.numbers import Undecided, Undefined
from tracer.marking.runs import Key, Slot, Steered
from tracer.methods.linear.optimum.optima import Optima
from tracer.methods.linear.tableaux.nested import solved_aside
from tracer.methods.linear.tableaux.results import Solved
from tracer.methods.registry import named
from tracer.methods.solving import run_exercise
from tracer.problem.exercise import Exercise
from tracer.problem.model import Constraint, Problem, Relation
from tracer.trace.outcome import Status
from tracer.trace.steps import Trace

# The most nodes that are spent on each search for a second whole optimum.
_NODES = 60


class _Listener(Steered):
    def __init__(self) -> None:
        super().__init__()
        self.seen: set[Key] = set()

    def steer(self, slot: Slot) -> Any:
        # A choice that is made twice in a step has no one answer.
        if slot.legal is not None and slot.key in self.seen:
            self.slots[slot.key] = replace(slot, legal=lambda _: True)
        self.seen.add(slot.key)
        return slot.value


@dataclass(frozen=True)
class Run:
    """`slots` are the quantities of the outermost steps, with the choices that were legal."""

    trace: Trace
    slots: Mapping[Key, Slot]

    @property
    def open_choices(self) -> int:
        return sum(
            isinstance(slot.legal, list | tuple) and len(slot.legal) > 1 for slot in self.slots.values()
        )


def ruled_run(exercise: Exercise) -> Run:
    """The default rules are imposed, and so stated, where that leaves fewer choices and the same run."""
    run = _run(exercise)
    if run.open_choices:
        defaults = {o.name: o.default for o in named(run.trace.method).options if isinstance(o.default, str)}
        with suppress(InputError):
            ruled = _run(replace(exercise, options=defaults | dict(exercise.options)))
            values = [[slot.value for slot in each.slots.values()] for each in (run, ruled)]
            if ruled.open_choices < run.open_choices and values[0] == values[1]:
                return ruled
    return run


def _run(exercise: Exercise) -> Run:
    listener = _Listener()
    trace = run_exercise(exercise, listener)
    slots = {key: slot for key, slot in listener.slots.items() if len(slot.path) == 1}
    return Run(trace, {} if trace.is_withdrawn else slots)


def is_forced(slot: Slot) -> bool:
    """Whether no other value is legal, up to the length of a direction. In doubt, it is not."""
    if slot.legal is None:
        return True
    if not callable(slot.legal):
        return len(slot.legal) == 1
    # The test of a choice that solves a linear program holds that program.
    held = slot.legal.args if isinstance(slot.legal, partial) else [getattr(slot.legal, "__self__", None)]
    return any(isinstance(each, Solved) and _is_alone(each) for each in held)


def _is_alone(solved: Solved) -> bool:
    tableau = None if solved.outcome.point is None else solved.tableau
    return tableau is not None and Optima(solved, tableau).other is None


def has_two_best_vertices(problem: Problem, step: Mapping[str, Slot]) -> bool:
    """Whether another point of a simplex that moves is as good as the one that stands for it."""
    if "simplex" not in step or "x_next" not in step:
        return False
    best, tried = step["x_next"].value, ("reflected", "expanded", "contracted", "second_reflected")
    points = [
        *map(vector, step["simplex"].value.tolist()),
        *(step[name].value for name in tried if name in step),
    ]
    with suppress(Undefined, Undecided):
        return any(point != best and problem.value(point) == problem.value(best) for point in points)
    return True


def is_linear(problem: Problem) -> bool:
    return named("simplex").objection(problem.relaxed) is None


def is_only_optimum(problem: Problem, point: sp.Matrix) -> bool:
    """Of a linear program, whose variables may be whole. True only where it is proved."""
    if not problem.integers:
        return _is_alone(solved_aside(problem))
    whole = {x: entry for x, entry in zip(problem.variables, point, strict=True) if x in problem.integers}
    as_good = Constraint(problem.objective, Relation.EQ, problem.value(point))

    def with_more(*constraints: Constraint) -> Problem:
        return replace(problem, constraints=(*problem.constraints, *constraints), typed=())

    def is_empty(side: Constraint) -> bool:
        rivals = with_more(as_good, side)
        if solved_aside(rivals.relaxed).outcome.status is Status.INFEASIBLE:
            return True
        return (
            run_exercise(Exercise(rivals, "branch-and-bound", iterations=_NODES)).status is Status.INFEASIBLE
        )

    sides = (
        Constraint(x, relation, entry + shift)
        for x, entry in whole.items()
        for relation, shift in ((Relation.LE, -1), (Relation.GE, 1))
    )
    fixed = with_more(*(Constraint(x, Relation.EQ, entry) for x, entry in whole.items()))
    return all(map(is_empty, sides)) and _is_alone(solved_aside(fixed.relaxed))


def has_one_optimum(trace: Trace) -> bool:
    """True only where it is proved."""
    problem = trace.problem
    if is_linear(problem):
        return is_only_optimum(problem, trace.point)
    if problem.integers:
        return False
    if trace.outcome.candidates and has_every_candidate(trace):
        best = [each for each in trace.outcome.candidates if sp.simplify(each.value - trace.value) == 0]
        return len(best) == 1
    if named("frank-wolfe").objection(problem) is None and problem.f.degree == 2:
        return sp.Matrix(problem.f.hessian).is_positive_definite is True
    return False


def has_every_candidate(trace: Trace) -> bool:
    """Whether they are isolated points, all listed, whatever the named constants."""
    problem, candidates = trace.problem, trace.outcome.candidates
    is_periodic = any(f.has(sp.sin, sp.cos, sp.tan) for f in problem.functions)
    if candidates is None or trace.outcome.reason or is_periodic:
        return False
    constants = set(problem.constants)
    return all(
        each.equations is None and not each.conditions and each.point.free_symbols <= constants
        for each in candidates
    )
