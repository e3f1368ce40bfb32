"""The step along a descent direction: fixed, exact, by Wolfe's tests or by the golden section."""

from dataclasses import dataclass
from itertools import count

import sympy as sp
from sympy import ImmutableMatrix as Matrix

from tracer.errors import InputError
from tracer.exact.function import STEP, check_domain, derivative, evaluate
from tracer.exact.line_search import Found
from tracer.exact.numbers import Undefined, compare, round_nearest, tidy
from tracer.methods.descent.iteration.golden_intervals import GOLDEN, Interval, shrink
from tracer.methods.driver import Halt
from tracer.methods.iterates import Line
from tracer.methods.method import Option, Task
from tracer.methods.start_and_stop import ALPHA, arrive, carried
from tracer.problem.model import Problem, Sense
from tracer.trace.outcome import Ray, Reason
from tracer.trace.recorder import Recorder
from tracer.trace.steps import Step

WOLFE = (
    Option.number("m1", "1/10", 0, sp.S.Half),
    Option.number("m2", "7/10", sp.S.Half, 1),
    Option.number("trial", 1),
)

_ACCURACY = Option.number("accuracy", "1/100", sp.Rational(1, 10**10))

_MOST_TRIALS = 60


def step_options(default: str | int = "exact") -> tuple[Option, ...]:
    return Option.number("step", default, words=("exact", "wolfe", "golden-section")), *WOLFE, _ACCURACY


@dataclass(frozen=True)
class Trial:
    """A step tried within [low, high]. `value` and `slope` are None outside the domain of f."""

    low: sp.Expr
    high: sp.Expr
    step: sp.Expr
    value: sp.Expr | None
    ceiling: sp.Expr
    slope: sp.Expr | None
    decreases: bool
    flattens: bool


@dataclass(frozen=True)
class WolfeSearch:
    """`value` and `slope` are those at zero, and `floor` the least slope that is accepted."""

    value: sp.Expr
    slope: sp.Expr
    floor: sp.Expr
    trials: tuple[Trial, ...]

    @property
    def has_ended(self) -> bool:
        return self.trials[-1].decreases and self.trials[-1].flattens


@dataclass(frozen=True)
class SectionSearch:
    """`steps` are its iterations, from [0, trial] to the `last` interval."""

    steps: tuple[Step, ...]
    last: Interval


def advance(
    task: Task, run: Recorder, x: Matrix, d: Matrix, rule: str | sp.Expr, relaxation: sp.Expr | int = 1
) -> Matrix:
    """Records the step along `d` and the point that it leads to."""
    line = run.explain(Line(task.problem, x, d))
    if rule == "exact":
        step = carried(task, run, relaxation * _exact(task, run, line))
    elif rule == "golden-section":
        return arrive(task, run, x + _by_golden_section(task, run, line) * d)
    else:
        step = _wolfe(task, run, line) if rule == "wolfe" else rule
    return arrive(task, run, x + run.record(ALPHA, step) * d)


def _exact(task: Task, run: Recorder, line: Line) -> sp.Expr:
    search = run.explain(line.minimum(sp.oo))
    if search.found is not Found.MINIMUM:
        raise Halt(
            Ray(line.x, line.d, search.end) if search.found is Found.UNBOUNDED else Reason.NOT_ATTAINED
        )
    if task.decimals is None and not search.best.exact:
        raise Halt(Reason.UNREADABLE)
    return search.best.step


def _by_golden_section(task: Task, run: Recorder, line: Line) -> sp.Expr:
    """The midpoint, to a decimal finer than the accuracy. A student may take any step of the last interval."""
    along = Problem(Sense.MIN, line.f.along(line.x, line.d), (), (STEP,), hidden=tuple(line.hidden))
    accuracy, inner = task.options["accuracy"], Recorder()
    try:
        first = Interval(sp.S.Zero, task.options["trial"])
        last, _ = shrink(Task(along, _MOST_TRIALS, {"tolerance": accuracy}), inner, first, GOLDEN)
    except InputError:
        raise Halt(Reason.OUTSIDE) from None
    run.explain(SectionSearch(inner.finish().steps, last))
    places = next(k for k in count() if compare(last.length * 10**k, sp.Integer(2)) >= 0)

    def is_inside(step: sp.Expr) -> bool:
        return compare(last.a, step) <= 0 and compare(step, last.b) <= 0

    return run.choose(ALPHA, legal=is_inside, preferred=round_nearest(last.midpoint, places))


def _wolfe(task: Task, run: Recorder, line: Line) -> sp.Expr:
    """Doubles the step while it is too short and nothing bounds it, then bisects."""
    g = line.f.along(line.x, line.d)
    slope = derivative(g, STEP)
    at_zero, slope_at_zero = (evaluate(each, {STEP: sp.S.Zero}) for each in (g, slope))
    floor = tidy(task.options["m2"] * slope_at_zero)
    low, high, step, trials = sp.S.Zero, sp.oo, task.options["trial"], []
    for _ in range(_MOST_TRIALS):
        ceiling = tidy(at_zero + task.options["m1"] * step * slope_at_zero)
        try:
            check_domain(line.hidden, {STEP: step})
            value, rate = (evaluate(each, {STEP: step}) for each in (g, slope))
            trial = Trial(
                low, high, step, value, ceiling, rate, compare(value, ceiling) <= 0, compare(rate, floor) >= 0
            )
        except Undefined:
            trial = Trial(low, high, step, None, ceiling, None, False, False)
        trials.append(trial)
        if trial.decreases and trial.flattens:
            break
        run.event("too short" if trial.decreases else "too long")
        low, high = (step, high) if trial.decreases else (low, step)
        step = 2 * step if high is sp.oo else (low + high) / 2
    if not run.explain(WolfeSearch(at_zero, slope_at_zero, floor, tuple(trials))).has_ended:
        raise Halt(Reason.NO_STEP)
    return step
