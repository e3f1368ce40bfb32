"""The iterations of the golden-section search, on their own or along a direction."""

from dataclasses import dataclass
from functools import partial

import sympy as sp

from tracer.errors import InputError
from tracer.exact.linalg import vector
from tracer.exact.numbers import Undefined, compare, round_nearest, tidy
from tracer.methods.driver import Halt, iterate
from tracer.methods.method import Task
from tracer.problem.plain import plain
from tracer.trace.hints import Hint
from tracer.trace.outcome import Reason
from tracer.trace.quantity import Quantity, Shape
from tracer.trace.recorder import Recorder

GOLDEN = sp.sqrt(5) / 2 - sp.S.Half

X1 = Quantity("x1", Shape.SCALAR, ("left point",), "x₁ = b − r(b − a)")
X2 = Quantity("x2", Shape.SCALAR, ("right point",), "x₂ = a + r(b − a)")
F1 = Quantity("f1", Shape.SCALAR, ("left value",), "f(x₁)")
F2 = Quantity("f2", Shape.SCALAR, ("right value",), "f(x₂)")
INTERVAL = Quantity("interval", Shape.VECTOR, ("new interval", "intervalle"), Hint.WHICH_PART)


@dataclass(frozen=True)
class Interval:
    """`left` or `right` is the inner point that is kept from the iteration before, with its value."""

    a: sp.Expr
    b: sp.Expr
    left: tuple[sp.Expr, sp.Expr] | None = None
    right: tuple[sp.Expr, sp.Expr] | None = None

    @property
    def length(self) -> sp.Expr:
        return tidy(self.b - self.a)

    @property
    def midpoint(self) -> sp.Expr:
        return tidy((self.a + self.b) / 2)


@dataclass(frozen=True)
class Comparison:
    """`order` is the sign of f(x1) − f(x2), and `kept` the interval that it leaves."""

    order: int
    kept: Interval


@dataclass(frozen=True)
class _Short:
    interval: Interval


def shrink(task: Task, run: Recorder, first: Interval, ratio: sp.Expr) -> tuple[Interval, Reason]:
    last, ending = iterate(run, first, partial(_iteration, task, run, ratio), task.iterations)
    if isinstance(ending, _Short):
        return ending.interval, Reason.TOLERANCE
    assert isinstance(ending, Reason)
    return last, ending


def _iteration(task: Task, run: Recorder, ratio: sp.Expr, now: Interval) -> Interval:
    now, left, right = _inner_points(task, ratio, now)
    run.explain(now)
    x1, x2 = run.record(X1, left), run.record(X2, right)
    f1 = run.record(F1, now.left[1] if now.left and now.left[0] == x1 else value_at(task, x1))
    f2 = run.record(F2, now.right[1] if now.right and now.right[0] == x2 else value_at(task, x2))
    order = compare(f1, f2)
    side = order * task.problem.sense.sign
    lower, upper = vector([now.a, x2]), vector([x1, now.b])
    legal = [lower] if side < 0 else [upper] if side > 0 else [lower, upper, vector([x1, x2])]
    chosen = run.choose(INTERVAL, legal=legal, preferred=legal[0], tie=side == 0)
    a, b = chosen
    run.require(lambda: compare(a, b) < 0, Hint.IMPASSE)
    kept = Interval(a, b, (x2, f2) if chosen == upper else None, (x1, f1) if chosen == lower else None)
    run.explain(Comparison(order, kept))
    tolerance = task.options["tolerance"]
    if tolerance is not None and compare(kept.length, tolerance) < 0:
        raise Halt(_Short(kept))
    return kept


def _inner_points(task: Task, ratio: sp.Expr, now: Interval) -> tuple[Interval, sp.Expr, sp.Expr]:
    """Rounding may carry the kept point past the new one; both are then placed afresh."""
    placed = (tidy(now.b - ratio * now.length), tidy(now.a + ratio * now.length))
    x1, x2 = (x if task.decimals is None else round_nearest(x, task.decimals) for x in placed)
    for each in (now, Interval(now.a, now.b)):
        left, right = each.left[0] if each.left else x1, each.right[0] if each.right else x2
        if compare(now.a, left) < 0 and compare(left, right) < 0 and compare(right, now.b) < 0:
            return each, left, right
    raise Halt(Reason.SETTLED)


def value_at(task: Task, x: sp.Expr) -> sp.Expr:
    try:
        return task.problem.value(vector([x]))
    except Undefined:
        raise undefined_at(task, x) from None


def undefined_at(task: Task, x: sp.Expr) -> InputError:
    place = plain(x) if len(plain(x)) < 12 else f"about {float(x):.6g}"
    return InputError(
        f"the objective has no value at {place}, inside the interval",
        "Choose an interval within the domain of its roots, logarithms and quotients.",
        key="start" if task.start else "problem",
    )
