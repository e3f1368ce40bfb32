"""Parametric programming: the optimum for every value of one parameter, in the costs or in the right-hand sides.

The `parameter` is typed in the problem, as in `max (3 + 2t)x1 + (5 - t)x2`, and may have any sign.
`range`, or a line of the problem such as `t >= 0`, limits the values that are studied.
The simplex method first solves the program at 0, or at the nearest value that is in the range and has an optimum.
The last tableau is then written with the parameter, which gives the interval where its basis is optimal.
At each end of it, a primal pivot (costs) or a dual pivot (right-hand sides) gives the next basis: upwards first.
Where no pivot is possible, the program is unbounded (costs) or infeasible (right-hand sides) from there on.
Ties go to the variable of smallest index.
`tableaux = "last"` gives the first optimal tableau in the statement, in place of the iterations that lead to it.
"""

from dataclasses import dataclass, replace

import sympy as sp
from sympy import ImmutableMatrix as Matrix

from tracer.exact.linalg import dot, is_zero, kernel, neat, vector
from tracer.exact.numbers import by_value, compare, sign
from tracer.methods.linear.changes.breakpoints import Sweep
from tracer.methods.linear.changes.first_run import TABLEAUX, first_run
from tracer.methods.linear.changes.forms import basis_inverse
from tracer.methods.linear.changes.parametric_program import EVERYWHERE, Family, misfit, read_range
from tracer.methods.linear.changes.revision import Product
from tracer.methods.linear.tableaux.phases import ready_basis, two_phases
from tracer.methods.linear.tableaux.pivoting import MOST_ITERATIONS, Pivoting
from tracer.methods.linear.tableaux.program import OPTIONS, SHOWN
from tracer.methods.linear.tableaux.quantities import ENTERING, LEAVING, RATIOS
from tracer.methods.linear.tableaux.results import Solved, costs_of, infeasible
from tracer.methods.linear.tableaux.tableau import Tableau
from tracer.methods.method import Method, Option, Task, WorkShape
from tracer.methods.quantities import PIVOT
from tracer.problem.standard_form import Rows, standard_form
from tracer.reading import entries
from tracer.trace.outcome import Farkas, Interval, Outcome, Ray, Reason, Status, merged
from tracer.trace.quantity import Quantity, Shape
from tracer.trace.recorder import Recorder

BREAKPOINTS = Quantity(
    "breakpoints", Shape.VECTOR, ("critical values", "valeurs critiques"), weight=3, closing="summary"
)


@dataclass(frozen=True)
class Parametric:
    """The first run is at `start`. There is no optimum at `usual` if that is another value.

    `direct` are the intervals that a certificate settles with no pivot.
    """

    family: Family
    usual: sp.Expr
    start: sp.Expr
    intervals: tuple[Interval, ...]
    direct: tuple[Interval, ...]

    @property
    def summary(self) -> list[Interval]:
        return merged(self.intervals)

    @property
    def paths(self) -> list[list[Matrix]]:
        return [
            [each.point.subs(self.family.t, self.start) for each in self.summary if each.point is not None]
        ]


@dataclass(frozen=True)
class Entry:
    """How the parameter enters the last tableau: by the costs, or by the `product` B⁻¹b."""

    tableau: Tableau
    inverse: Matrix
    product: Product | None
    is_unbounded: bool


def parametric(task: Task, run: Recorder) -> Outcome:
    assert task.problem.parameter is not None
    family = Family(task.problem, task.problem.parameter, task.options["range"])
    if task.iterations != MOST_ITERATIONS:
        run.notices.append("`iterations` plays no part in parametric.")
    usual = sorted([*family.span, sp.S.Zero], key=by_value)[1]
    start, trial, direct = _start(family, usual, task.options["slack"])
    at_start = replace(task, problem=family.at(start), iterations=MOST_ITERATIONS)
    solved = first_run(at_start, run, family.moving).solved
    intervals = direct
    if not direct:
        solved = solved if solved.outcome.status is Status.OPTIMAL else trial
        sweep = Sweep(run, family, solved.form, solved.outcome.ray)
        direct = _contradictions(sweep, start)
        first = run.explain(_entered(sweep, solved)).tableau if not direct else solved.tableau
        assert first is not None
        intervals = (
            [direct[0], sweep.interval(first, start, start), direct[1]] if direct else sweep.both_ways(first)
        )
    kept = _without_idle_points([each for each in map(family.within_span, intervals) if each])
    found = run.explain(
        Parametric(
            family, usual, start, kept, tuple(each for each in map(family.within_span, direct) if each)
        )
    )
    ends = dict.fromkeys(each.high for each in found.summary[:-1])
    if ends:
        with run.step("summary"):
            run.record(BREAKPOINTS, vector(ends))
    answer = tuple((f"breakpoint {k}", end) for k, end in enumerate(ends, 1))
    return Outcome(Status.STOPPED, reason=Reason.ANSWERED, answer=answer, intervals=kept)


def _start(family: Family, usual: sp.Expr, letter: str | None) -> tuple[sp.Expr, Solved, list[Interval]]:
    """A value from which to pivot. If there is none, the intervals that cover the range instead.

    A certificate of failure holds on a half-line, and the next value to try is its end.
    """
    value, behind = usual, list[Interval]()
    while True:
        problem = family.at(value)
        bounds = [bound for bound in problem.bounds if bound.index not in family.moving]
        form = standard_form(problem, orientation=Rows.POSITIVE_B, bounds=bounds, slack=letter)
        solved = two_phases(ready_basis(form, letter), Pivoting(Recorder(keeps_working=False)))
        status, certificate = solved.outcome.status, solved.outcome.certificate
        if not isinstance(certificate, Farkas | Ray) or (status is Status.UNBOUNDED and family.moving):
            return value, solved, []
        side, root = family.crossing(_margin(family, certificate))
        low, high = (root if side > 0 else -sp.oo), (root if side < 0 else sp.oo)
        found = Interval(low, high, False, False, status, certificate)
        if side == 0 or side * compare(root, family.span[side < 0]) < 0:
            return usual, solved, [found]
        if behind and behind[0].low.is_finite != low.is_finite:
            rest = (
                replace(found, high=value, has_high=True)
                if side < 0
                else replace(found, low=value, has_low=True)
            )
            return usual, solved, sorted([*behind, rest], key=lambda each: by_value(each.low))
        value, behind = root, [found]


def _margin(family: Family, certificate: Farkas | Ray) -> sp.Expr:
    """The certificate holds where this is positive."""
    if isinstance(certificate, Farkas):
        return sp.expand(dot(certificate.weights, vector(family.program.functions[1:])))
    return -family.problem.sense.sign * family.rate(certificate.direction)


def _contradictions(sweep: Sweep, start: sp.Expr) -> list[Interval]:
    """Dependent equations may agree at one value only. Then the two half-lines around it."""
    drift = sweep.forms[1].b - sweep.forms[0].b
    for weights in map(vector, kernel(sweep.form.A.T).T.tolist() if not is_zero(drift) else ()):
        if side := sign(dot(weights, drift)):
            below, above = (
                infeasible(sweep.form, way * side * weights).outcome.certificate for way in (1, -1)
            )
            return [
                Interval(-sp.oo, start, False, False, Status.INFEASIBLE, below),
                Interval(start, sp.oo, False, False, Status.INFEASIBLE, above),
            ]
    return []


def _entered(sweep: Sweep, solved: Solved) -> Entry:
    family, last = sweep.family, solved.tableau
    assert last is not None
    inverse, product = basis_inverse(solved.form, last), None
    if family.moving:
        b = family.through(*(form.b for form in sweep.forms))
        product = Product(None, b, neat(inverse * b))
        last = replace(last, rows=last.rows[:, :-1].row_join(product.result))
    row = family.through(*(vector([*costs, constant]) for costs, constant in map(costs_of, sweep.forms)))
    *costs, constant = (row * (0 if sweep.ray else 1)).flat()
    return Entry(last.with_objective(costs, constant, last.sense), inverse, product, sweep.ray is not None)


def _without_idle_points(intervals: list[Interval]) -> tuple[Interval, ...]:
    """A basis that serves at one value only adds nothing if another serves there too."""
    kept = list(intervals)
    for each in reversed(intervals):
        ends = [end for o in kept for end in (o.low,) * o.has_low + (o.high,) * o.has_high if o is not each]
        if each.low == each.high and each.low in ends:
            kept = [other for other in kept if other is not each]
    return tuple(kept)


METHOD = Method(
    "parametric",
    parametric,
    misfit,
    quantities=(*SHOWN, ENTERING, RATIOS, LEAVING, PIVOT, BREAKPOINTS),
    questions=("algorithm", "intervals", "graph"),
    asks_for=(("intervals", ("breakpoints",)),),
    keys=("basis",),
    options=(
        Option("parameter", None, entries.text, 'its name, as in "t"'),
        Option("range", EVERYWHERE, read_range, 'every value, or two ends, as in [0, 10] or [0, "inf"]'),
        TABLEAUX,
        *OPTIONS,
    ),
    iterations=MOST_ITERATIONS,
    look="notes",
    precedence=lambda _: 0,
    takes_parameter=True,
    work_shape=WorkShape.STEPS_WITH_A_PARAMETER,
)
