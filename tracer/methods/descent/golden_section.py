"""The golden-section search for a minimum or a maximum in one variable, with no derivative.

The interval [a, b] is `start`, or else the bounds of the problem. The inner points are x1 = b − r(b − a) and
x2 = a + r(b − a), where r is `ratio`: (√5 − 1)/2, or a rounded value such as 0.618. The part beyond the worse point
is dropped; the better point stays as an inner point, so each later iteration needs one new value. Equal values keep
[a, x2], and marking also accepts [x1, b] and [x1, x2]. With `decimals`, each new point is rounded. The run stops after
`iterations`, or once the interval is shorter than `tolerance`. The result is the `estimate`: the midpoint of the last
interval, or its best inner point. The last interval is said to hold the optimum only if f is proved unimodal.
"""

from dataclasses import dataclass

import sympy as sp

from tracer.errors import InputError
from tracer.exact.budget import Budget
from tracer.exact.linalg import vector
from tracer.exact.numbers import by_value, compare
from tracer.exact.variations.unimodality import Unimodality, unimodality
from tracer.methods.descent.iteration.golden_intervals import (
    F1,
    F2,
    GOLDEN,
    INTERVAL,
    X1,
    X2,
    Interval,
    shrink,
    undefined_at,
    value_at,
)
from tracer.methods.method import Method, Option, Task, WorkShape
from tracer.methods.start_and_stop import TOLERANCE
from tracer.problem.model import Problem, Relation
from tracer.trace.outcome import Bracket, Outcome, Status
from tracer.trace.recorder import Recorder

_SHARE_OF_THE_PROOF = 0.2


@dataclass(frozen=True)
class Search:
    """`shape` is None where it could not be settled."""

    first: Interval
    last: Interval
    ratio: sp.Expr
    shape: Unimodality | None


def golden_section(task: Task, run: Recorder) -> Outcome:
    problem, first = task.problem, _first_interval(task)
    ratio = GOLDEN if task.options["ratio"] == "golden" else task.options["ratio"]
    run.event("by calculator")  # So the size of the exact numbers says nothing of the difficulty.
    budget = Budget(task.timeout * _SHARE_OF_THE_PROOF)
    shape = budget.attempt(
        unimodality, problem.f.expr, problem.variables[0], first.a, first.b, problem.hidden
    )
    if shape and shape.hole is not None:
        raise undefined_at(task, shape.hole)
    if not (shape and shape.holds):
        run.event("not proved unimodal")
    elif not shape.turns:
        run.event("trivial: monotonic")
    last, reason = shrink(task, run, first, ratio)
    if last.a == first.a or last.b == first.b:
        run.event("keeps an end")
    run.explain(Search(first, last, ratio, shape))
    best = last.left or last.right
    point = best[0] if best and task.options["estimate"] == "best" else last.midpoint
    value_at(task, point)
    is_bracketed = shape is not None and shape.holds and best is not None
    bracket = Bracket(vector([first.a, first.b]), vector([last.a, last.b])) if is_bracketed else None
    return Outcome(Status.STOPPED, vector([point]), bracket, reason)


def _first_interval(task: Task) -> Interval:
    ends = {side: [each.value for each in task.problem.bounds if each.relation is side] for side in Relation}
    low = max(ends[Relation.GE], key=by_value, default=-sp.oo)
    high = min(ends[Relation.LE], key=by_value, default=sp.oo)
    x = task.problem.variables[0]
    mend = f"Write start = [0, 2], or bound the variable, as in 0 <= {x} <= 2."
    if task.start is None:
        if low.is_infinite or high.is_infinite:
            raise InputError("the search needs an interval with two ends", mend, key="problem")
        if compare(low, high) >= 0:
            raise InputError(f"the bounds of {x} leave no interval to search", mend, key="problem")
        return Interval(low, high)
    if len(task.start) != 2 or compare(*task.start) >= 0:
        raise InputError("`start` is the interval: two numbers, the smaller first", mend, key="start")
    a, b = task.start
    if compare(a, low) < 0 or compare(b, high) > 0:
        raise InputError(
            f"the interval goes beyond the bounds of {x}", "Shorten it, or remove `start`.", key="start"
        )
    return Interval(a, b)


def _misfit(problem: Problem) -> str | None:
    if len(problem.variables) != 1:
        return "it has several variables"
    others = set(range(len(problem.constraints))) - {bound.index for bound in problem.bounds}
    return f"constraint {min(others) + 1} is not a bound on the variable" if others else None


METHOD = Method(
    "golden-section",
    golden_section,
    _misfit,
    quantities=(X1, X2, F1, F2, INTERVAL),
    questions=("algorithm", "drawing"),
    keys=("start", "decimals", "timeout"),
    options=(
        TOLERANCE,
        Option.number("ratio", "golden", sp.Rational(59, 100), sp.Rational(2, 3), words=("golden",)),
        Option.choice("estimate", "midpoint", "best"),
    ),
    iterations=30,
    look="descent",
    takes_strict=True,
    takes_piecewise=True,
    work_shape=WorkShape.SHRINKING_INTERVAL,
)
