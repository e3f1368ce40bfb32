"""From an optimal tableau that holds the parameter to the next, one breakpoint at a time."""

from dataclasses import dataclass, replace

import sympy as sp

from tracer.exact.numbers import by_value, compare, least
from tracer.methods.linear.changes.forms import form_like
from tracer.methods.linear.changes.parametric_program import Family
from tracer.methods.linear.tableaux.dual_phase import infeasible_row
from tracer.methods.linear.tableaux.pivoting import MOST_ITERATIONS, Final, Pivoting, change_basis
from tracer.methods.linear.tableaux.quantities import COLUMN_RATIOS, ENTERING, LEAVING, RATIOS
from tracer.methods.linear.tableaux.results import finished
from tracer.methods.linear.tableaux.tableau import Tableau
from tracer.problem.standard_form import StandardForm
from tracer.trace.hints import Hint
from tracer.trace.outcome import Interval, Multipliers, Ray, Status
from tracer.trace.quantity import Quantity
from tracer.trace.recorder import Recorder

# A student may give a variable, not a rule, so the slips of the plain simplex do not apply.
_ENTERING, _LEAVING = (replace(each, formula="", slips=()) for each in (ENTERING, LEAVING))
_RATIOS = replace(RATIOS, slips=())


@dataclass(frozen=True)
class Condition:
    """`expr` ≥ 0 for `variable`: the parameter is above `root` if `side` is 1, and below it if −1."""

    variable: sp.Symbol
    expr: sp.Expr
    side: int
    root: sp.Expr


@dataclass(frozen=True)
class Stage:
    """One tableau, left upwards if `way` is 1 and downwards if −1. `interval` is where its basis serves."""

    conditions: tuple[Condition, ...]
    interval: Interval
    way: int
    is_revisited: bool

    @property
    def end(self) -> sp.Expr:
        return self.interval.high if self.way > 0 else self.interval.low


@dataclass(frozen=True)
class Beyond:
    """No pivot is possible, and there is no optimum past the breakpoint."""

    interval: Interval


class Sweep:
    """With a `ray`, the program is unbounded wherever it is feasible, and the tableaux have no objective."""

    def __init__(self, run: Recorder, family: Family, form: StandardForm, ray: Ray | None) -> None:
        self.run, self.family, self.form, self.ray = run, family, form, ray
        self.forms = [form_like(form, family.at(sp.S(value))) for value in (0, 1)]
        self.intervals: list[Interval] = []
        self._count = 0

    def both_ways(self, first: Tableau) -> list[Interval]:
        """In increasing order. The way up is left out if the range ends within the first interval."""
        low, high = self._ends(self._conditions(first))
        goes_down = compare(low, self.family.span[0]) > 0
        if compare(high, self.family.span[1]) < 0 or not goes_down:
            first = self._along(first, 1)
        if goes_down:
            self._along(first, -1)
        return sorted(self.intervals, key=lambda each: (by_value(each.low), by_value(each.high)))

    def _along(self, tableau: Tableau, way: int) -> Tableau:
        """Returns its first tableau, as the recorder handed it back."""
        run, seen = self.run, list[Tableau]()
        for _ in range(MOST_ITERATIONS):
            is_revisited = not seen and self._count > 0
            self._count += 1
            with run.step(f"interval {self._count}"):
                tableau = run.explain(tableau) if is_revisited else Pivoting(run).shown(tableau)
                seen.append(tableau)
                conditions = self._conditions(tableau)
                low, high = self._ends(conditions)
                run.require(lambda: compare(low, high) <= 0, Hint.IMPASSE)  # noqa: B023
                interval = self.interval(tableau, low, high)
                end = run.explain(Stage(conditions, interval, way, is_revisited)).end
                self.intervals += [interval] * (not is_revisited)
                if way * compare(end, self.family.span[way > 0]) >= 0:
                    break
                run.event("upwards" if way > 0 else "downwards")
                failing = [each.variable for each in conditions if each.side == -way and each.root == end]
                after = (self._dual if self.family.moving else self._primal)(tableau, failing)
                if isinstance(after, Interval):
                    low, high = (end, sp.oo) if way > 0 else (-sp.oo, end)
                    self.intervals.append(run.explain(Beyond(replace(after, low=low, high=high))).interval)
                    run.event(str(after.status))
                    break
                tableau = after
        return seen[0]

    def _conditions(self, tableau: Tableau) -> tuple[Condition, ...]:
        signed = tableau.b if self.family.moving else {s: -tableau.gain(s) for s in tableau.non_basic}
        moving = (s for s in tableau.variables if s in signed and signed[s].has(self.family.t))
        return tuple(Condition(s, signed[s], *self.family.crossing(signed[s])) for s in moving)

    def _ends(self, conditions: tuple[Condition, ...]) -> tuple[sp.Expr, sp.Expr]:
        low = -least(-each.root for each in conditions if each.side > 0)
        return low, least(each.root for each in conditions if each.side < 0)

    def interval(self, tableau: Tableau, low: sp.Expr, high: sp.Expr) -> Interval:
        point, ends = (
            self.form.user_point(tableau.solution),
            (low, high, bool(low.is_finite), bool(high.is_finite)),
        )
        if self.ray:
            return Interval(*ends, Status.UNBOUNDED, replace(self.ray, origin=point))
        proofs = (finished(form, Final(tableau)).outcome.certificate for form in self.forms)
        multipliers = self.family.through(*(each.values for each in proofs if isinstance(each, Multipliers)))
        problem = self.family.program
        value = sp.expand(problem.objective.xreplace(dict(zip(problem.variables, point, strict=True))))
        return Interval(*ends, Status.OPTIMAL, Multipliers(multipliers), point, value)

    def _primal(self, tableau: Tableau, failing: list[sp.Symbol]) -> Tableau | Interval:
        entering = self._chosen(_ENTERING, failing)
        ratios = self.run.record(_RATIOS, tableau.ratios(entering))
        if tied := tableau.with_least_ratio(tableau.basis, ratios):
            return change_basis(self.run, tableau, entering, self._chosen(_LEAVING, tied))
        ray = finished(self.form, Final(tableau, entering)).outcome.certificate
        return Interval(-sp.oo, sp.oo, False, False, Status.UNBOUNDED, ray)

    def _dual(self, tableau: Tableau, failing: list[sp.Symbol]) -> Tableau | Interval:
        leaving = self._chosen(_LEAVING, failing)
        ratios = self.run.record(COLUMN_RATIOS, tableau.column_ratios(leaving))
        if tied := tableau.with_least_ratio(tableau.variables, ratios):
            return change_basis(self.run, tableau, self._chosen(_ENTERING, tied), leaving)
        farkas = infeasible_row(self.form, tableau, leaving).outcome.certificate
        return Interval(-sp.oo, sp.oo, False, False, Status.INFEASIBLE, farkas)

    def _chosen(self, quantity: Quantity, legal: list[sp.Symbol]) -> sp.Symbol:
        """The smallest index is Bland's rule just past the breakpoint, so no basis comes back."""
        return self.run.choose(quantity, legal=legal, preferred=legal[0], tie=len(legal) > 1)
