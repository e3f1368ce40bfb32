"""Gomory's cutting planes, for linear programs in which some or all variables are whole.

If all are, each constraint is first multiplied to clear its fractions, so that its slack is whole too.
A fractional negative lower bound of an integer variable is rounded up, so that the shifted variable is whole.
The simplex solves the relaxation; `basis`, `phase_one` and `pivots` concern that part alone.
Source row: among the basic variables that must be whole and are not, `largest-fraction` takes the one with the
largest fractional part, and `first-row` the highest in the tableau. A list of variables imposes the first rows.
Cut: from x + Σ a·t = b, with f the fractional part, Σ f(a)·t ≥ f(b). Its slack is whole.
In a mixed program slacks are continuous, and t has the coefficient r if r ≥ 0 and −r·f(b)/(1 − f(b)) otherwise,
where r is a for a continuous t; for a whole t it is f(a), less 1 if that exceeds f(b).
The dual simplex follows each cut. After 8 cuts, one whose slack is basic again is dropped.
If the relaxation is unbounded, the cuts look for any point of the program, which is then unbounded too.
`iterations` is the most cuts, 60 unless set. Ties go to the variable of smallest index.
"""

from dataclasses import replace
from itertools import islice
from typing import Any

import sympy as sp
from sympy import ImmutableMatrix as Matrix

from tracer.errors import InputError
from tracer.exact.numbers import coprime_scale
from tracer.methods.columns import column_of, listed
from tracer.methods.integer.cuts.facts import AnyPoint, Cut, CutSlacks, LastRelaxation
from tracer.methods.integer.cuts.proof import Proof
from tracer.methods.integer.cuts.source_row import LegalCuts, fractional_part
from tracer.methods.integer.cuts.whole_data import WholeData
from tracer.methods.linear.tableaux.phases import without_artificials
from tracer.methods.linear.tableaux.pivoting import MOST_ITERATIONS, Pivoting, Unfinished
from tracer.methods.linear.tableaux.program import OPTIONS, SHOWN, primal_simplex
from tracer.methods.linear.tableaux.quantities import ENTERING, LEAVING, RATIOS
from tracer.methods.linear.tableaux.results import Solved, costs_of
from tracer.methods.linear.tableaux.tableau import Tableau
from tracer.methods.method import Method, Option, Task, WorkShape, has_rational_data, linear_programs_only
from tracer.methods.quantities import PIVOT
from tracer.problem.model import Problem, Sense, variable
from tracer.problem.standard_form import new_variables
from tracer.reading import entries
from tracer.trace.hints import Hint
from tracer.trace.outcome import Farkas, Outcome, Ray, Reason, Status
from tracer.trace.quantity import Quantity, Shape, Slip
from tracer.trace.recorder import Recorder

MOST_CUTS, _ALL_KEPT = 60, 8
# A cut may multiply the length of the numbers, so a mixed run can outgrow any machine before its limit.
_LONGEST = 10**400
_RULES = ("largest-fraction", "first-row")

SOURCE = Quantity("source", Shape.VARIABLE, ("source row", "ligne source"), Hint.WHICH_SOURCE)
CUT = Quantity("cut", Shape.VECTOR, ("coupe",), Hint.CUT, (Slip(Hint.CUT, when=lambda *_: True),), weight=2)
# A student may clear the fractions of a cut before giving it a slack.
MULTIPLE = Quantity("cut_multiple", Shape.SCALAR, weight=0)


def _read_source(value: Any) -> Any:
    return entries.basis(value) if isinstance(value, list | tuple) else entries.one_of(_RULES)(value)


def gomory(task: Task, run: Recorder) -> Outcome:
    data = run.explain(WholeData(task.problem))
    linear = replace(task, problem=data.relaxation, iterations=MOST_ITERATIONS)
    solved = primal_simplex(linear, run, data.relaxation)
    if isinstance(farkas := solved.outcome.certificate, Farkas):
        return Outcome(
            Status.INFEASIBLE, certificate=Proof(data, solved.form).of_the_relaxation(farkas.weights)
        )
    if solved.tableau is None:
        return replace(solved.outcome, point=None)
    pivoting = Pivoting(run, replace(linear, options={**task.options, "pivots": ()}))
    return _Cutting(task, pivoting, data, solved).from_optimum(solved.tableau)


class _Cutting:
    def __init__(self, task: Task, pivoting: Pivoting, data: WholeData, solved: Solved) -> None:
        self.task, self.pivoting, self.run, self.data = task, pivoting, pivoting.run, data
        self.form, self.ray = solved.form, solved.outcome.ray
        self.proof, self.whole = Proof(data, self.form), data.whole_columns(self.form)
        self.dropped_from: int | None = None
        self.first = self.run.finish()["FirstBasis"]
        taken = (*self.form.variables, *self.first.artificials)
        names = new_variables(
            task.problem.variables, (*taken, variable(task.problem.name)), task.options["slack"]
        )
        self.slacks = self.run.explain(CutSlacks(tuple(islice(names, task.iterations)))).names

    def from_optimum(self, tableau: Tableau) -> Outcome:
        if self.ray:
            # Big M keeps its artificial columns to the end.
            if tableau.variables != self.form.variables:
                tableau = without_artificials(self.first, tableau, Pivoting(Recorder()))
            costs = [sp.S(int(symbol in tableau.non_basic)) for symbol in tableau.variables]
            tableau = self.run.explain(AnyPoint(tableau.with_objective(costs, sp.S.Zero, Sense.MIN))).tableau
        for number, slack in enumerate(self.slacks, 1):
            if self._is_whole(tableau):
                break
            if any(b.q > _LONGEST for b in tableau.b.values()):
                return self._ended(tableau, Reason.LONG_CUTS)
            with self.run.step(f"cut {number}"):
                tableau = self._cut(self._binding(tableau, number), number, slack)
            end = self.pivoting.dual(tableau, f"cut {number} iteration")
            if isinstance(end, Unfinished):
                return Outcome(end.reason.status, reason=end.reason)
            tableau = end.tableau
            if end.unlimited is not None:
                self.run.explain(LastRelaxation(tableau, None, self.dropped_from))
                proof = self.proof.certificate(tableau.row(end.unlimited), sp.S.Zero)
                return Outcome(Status.INFEASIBLE, certificate=proof)
        return self._ended(tableau, None if self._is_whole(tableau) else Reason.CUT_LIMIT)

    def _is_whole(self, tableau: Tableau) -> bool:
        problem, point = self.task.problem, self.form.user_point(tableau.solution)
        return all(
            x.is_Integer for s, x in zip(problem.variables, point, strict=True) if s in problem.integers
        )

    def _binding(self, tableau: Tableau, number: int) -> Tableau:
        idle = set(self.slacks).intersection(tableau.basis)
        if number <= _ALL_KEPT or not idle:
            return tableau
        self.dropped_from = self.dropped_from or number
        return tableau.only(tuple(symbol for symbol in tableau.variables if symbol not in idle))

    def _cut(self, tableau: Tableau, number: int, slack: sp.Symbol) -> Tableau:
        run, columns = self.run, tableau.variables
        run.name_columns(columns)
        fractional = [s for s in columns if s in self.whole and not tableau.b.get(s, sp.S.Zero).is_Integer]
        best = self._preferred(tableau, fractional, number)
        is_free = "source" not in self.task.imposed or (
            isinstance(rule := self.task.options["source"], tuple) and number > len(rule)
        )
        own = {each.original: each.expr for each in self.form.substitutions}
        legal = LegalCuts(tableau, fractional if is_free else best, self.whole, self.data.is_pure, own)
        costs, constant = costs_of(self.form)
        if is_free and self.data.is_pure and not self.ray and all(c.is_Integer for c in (*costs, constant)):
            legal = replace(legal, with_objective=True)
        row = legal.row(run.choose(SOURCE, legal=legal.sources, preferred=best[0], tie=len(best) > 1))
        cut = run.choose(CUT, legal=legal, preferred=row.over(columns))
        run.require(lambda: cut[-1] > 0, Hint.IMPASSE)
        cut *= run.choose(MULTIPLE, legal=_multiples(cut), preferred=sp.S.One)
        self.proof.add_cut(row, slack)
        self.whole |= {slack} if self.data.is_pure else set()
        run.explain(Cut(self.form, tableau, tuple(fractional), row, slack, self.proof.meaning))
        return tableau.with_row(dict(zip(columns, -cut, strict=False)), -cut[-1], slack)

    def _preferred(self, tableau: Tableau, fractional: list[sp.Symbol], number: int) -> list[sp.Symbol]:
        rule = self.task.options["source"]
        if isinstance(rule, tuple) and number <= len(rule):
            wanted = tableau.variables[column_of(rule[number - 1], tableau.variables, "options.source")]
            if wanted not in fractional:
                mend = f"Take the row of one of {listed(fractional)}."
                raise InputError(
                    f"cut {number} cannot come from the row of {wanted}", mend, key="options.source"
                )
            self.run.event("imposed source")
            return [wanted]
        if rule == "first-row":
            return [min(fractional, key=tableau.basis.index)]
        largest = max(fractional_part(tableau.b[symbol]) for symbol in fractional)
        return [symbol for symbol in fractional if fractional_part(tableau.b[symbol]) == largest]

    def _ended(self, tableau: Tableau, reason: Reason | None) -> Outcome:
        problem, point = self.task.problem, self.form.user_point(tableau.solution)
        self.run.explain(LastRelaxation(tableau, point, self.dropped_from))
        if self.ray and reason:
            return Outcome(reason.status, reason=reason)
        if self.ray:
            direction = self.ray.direction * coprime_scale(self.ray.direction)
            return Outcome(Status.UNBOUNDED, certificate=Ray(point, direction))
        losses = {symbol: -tableau.gain(symbol) for symbol in tableau.non_basic}
        bound = problem.value(point) if reason else None
        proof = self.proof.certificate(losses, problem.sense.sign * problem.objective, bound)
        return (
            Outcome(reason.status, None, proof, reason) if reason else Outcome(Status.OPTIMAL, point, proof)
        )


def _multiples(cut: Matrix) -> list[sp.Expr]:
    return list(dict.fromkeys([sp.S.One, sp.S(sp.ilcm(1, *(entry.q for entry in cut))), coprime_scale(cut)]))


def _misfit(problem: Problem) -> str | None:
    if not problem.integers:
        return "no variable is declared whole, as in `x1, x2 integer`"
    return linear_programs_only(problem) or (
        None if has_rational_data(problem) else "cuts need rational coefficients"
    )


METHOD = Method(
    "gomory",
    gomory,
    _misfit,
    quantities=(*SHOWN, ENTERING, RATIOS, LEAVING, PIVOT, SOURCE, CUT, MULTIPLE),
    questions=("canonical-form", "algorithm", "drawing"),
    keys=("basis",),
    options=(
        Option("source", _RULES[0], _read_source, f'{", ".join(_RULES)}, or a list such as ["x2"]', _RULES),
        *OPTIONS,
    ),
    iterations=MOST_CUTS,
    look="notes",
    takes_integers=True,
    work_shape=WorkShape.STEPS_WITH_CUTS,
)
