"""From a canonical form to its result: a first basis, then two phases or big M."""

from dataclasses import dataclass
from itertools import count

import sympy as sp
from sympy import ImmutableMatrix as Matrix

from tracer.exact.linalg import columns, echelon, independent_columns, matrix, neat, rows, vector
from tracer.exact.numbers import sign
from tracer.methods.linear.tableaux.pivoting import Final, Pivoting, Unfinished
from tracer.methods.linear.tableaux.quantities import ENTERING, LEAVING
from tracer.methods.linear.tableaux.results import Solved, costs_of, finished, infeasible, prices, unfinished
from tracer.methods.linear.tableaux.tableau import BIG_M, Tableau, Variables
from tracer.methods.quantities import PIVOT
from tracer.problem.model import Constraint, Relation, Sense, linear_form, variable
from tracer.problem.standard_form import StandardForm, new_variables
from tracer.trace.recorder import Recorder


@dataclass(frozen=True)
class FirstBasis:
    """The first tableau, before any objective. `given` says that the author chose its basis."""

    form: StandardForm
    tableau: Tableau
    given: bool = False
    auxiliary: sp.Symbol | None = None

    @property
    def artificials(self) -> Variables:
        return self.tableau.variables[len(self.form.variables) :]

    @property
    def artificial_sum(self) -> sp.Expr:
        return sp.Add(*self.artificials)

    @property
    def equations(self) -> list[Constraint]:
        variables = self.tableau.variables
        return [
            Constraint(linear_form(row[:-1], variables), Relation.EQ, row[-1])
            for row in self.tableau.rows.tolist()
        ]

    @property
    def needs_elimination(self) -> bool:
        return columns(self.tableau.rows, range(len(self.form.variables))) != self.form.A


@dataclass(frozen=True)
class Redundant:
    """Artificial variables whose rows ended as 0 = 0."""

    artificials: Variables


def ready_basis(form: StandardForm, letter: str | None = None) -> FirstBasis:
    """Each row takes its slack, or in an equality a unit column, or else an artificial variable."""
    names = new_variables(form.original.variables, (*form.variables, variable(form.original.name)), letter)
    units = _unit_columns(form)
    basis = []
    for i, row in enumerate(form.rows):
        ready = row.slack if row.inequality.relation is Relation.LE else None if row.slack else units.get(i)
        basis.append(next(names) if ready is None else ready)
    artificials = tuple(symbol for symbol in basis if symbol not in form.variables)
    extra = matrix(([int(basic == symbol) for symbol in artificials] for basic in basis), len(artificials))
    return FirstBasis(
        form, _tableau(form.variables + artificials, tuple(basis), Matrix.hstack(form.A, extra, form.b))
    )


def _unit_columns(form: StandardForm) -> dict[int, sp.Symbol]:
    """For each row, the last variable that stands in it alone with the coefficient 1."""
    found = {}
    for symbol, column in zip(form.variables, form.A.T.tolist(), strict=True):
        if [entry for entry in column if entry != 0] == [1]:
            found[column.index(1)] = symbol
    return found


def eliminated(form: StandardForm, positions: list[int], *, given: bool) -> FirstBasis | Solved:
    """Solves the equations for the variables of a basis, or finds that they contradict one another."""
    system = form.A.row_join(form.b)
    reduced, pivots = echelon(columns(form.A, positions).row_join(system))
    if len(pivots) > len(positions):
        weights = prices(system, list(range(system.cols)), vector([0] * form.A.cols + [-1]))
        return infeasible(form, weights)
    body = rows(reduced, range(len(positions)))[:, len(positions) :]
    return FirstBasis(
        form, _tableau(form.variables, tuple(form.variables[j] for j in positions), body), given
    )


def slack_basis(form: StandardForm) -> FirstBasis | Solved:
    """It need not be feasible. An equality takes the first variable that can be basic in it."""
    slacks = {i: form.variables.index(row.slack) for i, row in enumerate(form.rows) if row.slack is not None}
    others = range(len(form.variables) - len(slacks))
    spare = independent_columns(form.A, [*slacks.values(), *others])[len(slacks) :]
    positions = [
        slacks[i] if i in slacks else spare.pop(0) for i in range(len(form.rows)) if i in slacks or spare
    ]
    return eliminated(form, positions, given=False)


def _tableau(variables: Variables, basis: Variables, body: Matrix) -> Tableau:
    return Tableau(variables, basis, body, vector([0] * (len(variables) + 1)), Sense.MIN)


def priced(form: StandardForm, tableau: Tableau) -> Tableau:
    return tableau.with_objective(*costs_of(form), form.sense)


def two_phases(first: FirstBasis, pivoting: Pivoting) -> Solved:
    start = phase_one(first, pivoting)
    if isinstance(start, Solved):
        return start
    name = "phase 2 iteration" if first.artificials else "iteration"
    return finished(first.form, pivoting.primal(priced(first.form, start), name))


def first_point(first: FirstBasis, pivoting: Pivoting) -> Solved:
    """With no objective, phase 1 is all there is to do."""
    start = phase_one(first, pivoting)
    return (
        start if isinstance(start, Solved) else finished(first.form, solve_quietly(priced(first.form, start)))
    )


def phase_one(first: FirstBasis, pivoting: Pivoting) -> Tableau | Solved:
    """A feasible tableau with no artificial variable, or the proof that there is none."""
    pivoting.run.explain(first)
    if not first.artificials:
        return first.tableau
    end = pivoting.primal(
        first.tableau.with_objective(_weights(first), sp.S.Zero, Sense.MIN), "phase 1 iteration"
    )
    if isinstance(end, Unfinished):
        return unfinished(first.form, end, feasible=False)
    return _infeasibility(first, end.tableau) or without_artificials(first, end.tableau, pivoting)


def big_m(first: FirstBasis, pivoting: Pivoting) -> Solved:
    form = pivoting.run.explain(first).form
    costs, constant = costs_of(form)
    penalised = [*costs, *[form.sense.sign * BIG_M] * len(first.artificials)]
    end = pivoting.primal(first.tableau.with_objective(penalised, constant, form.sense))
    if isinstance(end, Unfinished):
        return unfinished(form, end, feasible=not _is_artificial(first, end.tableau))
    if proof := _infeasibility(first, end.tableau):
        return proof
    if end.unlimited is not None:
        return finished(form, end)
    # The point is optimal. Pivots that do not move it, and are not shown, give multipliers free of M.
    silent = Pivoting(Recorder())
    return finished(form, silent.primal(priced(form, without_artificials(first, end.tableau, silent))))


def _weights(first: FirstBasis) -> list[sp.Expr]:
    return [sp.S(int(symbol in first.artificials)) for symbol in first.tableau.variables]


def _is_artificial(first: FirstBasis, tableau: Tableau) -> bool:
    return any(sign(tableau.b[symbol]) > 0 for symbol in first.artificials if symbol in tableau.b)


def _infeasibility(first: FirstBasis, tableau: Tableau) -> Solved | None:
    if not _is_artificial(first, tableau):
        return None
    weights, positions = _weights(first), [tableau.position[symbol] for symbol in tableau.basis]
    return infeasible(
        first.form, neat(-prices(first.tableau.rows, positions, vector(weights[j] for j in positions)))
    )


def without_artificials(first: FirstBasis, tableau: Tableau, pivoting: Pivoting) -> Tableau:
    """An artificial variable still in the basis is zero, so any non-zero entry of its row is a valid pivot."""
    run, own, numbers = pivoting.run, first.form.variables, count(1)
    for artificial in first.artificials:
        row = tableau.row(artificial) if artificial in tableau.basis else {}
        if usable := [symbol for symbol in own if row.get(symbol, 0) != 0]:
            with run.step(f"clean-up {next(numbers)}"):
                tableau = pivoting.shown(tableau)
                run.record(LEAVING, artificial)
                entering = run.choose(ENTERING, legal=usable, preferred=usable[0])
                run.record(PIVOT, row[entering])
                tableau = tableau.pivot(entering, artificial)
    if left := tuple(symbol for symbol in tableau.basis if symbol not in own):
        run.event("redundant row")
        run.explain(Redundant(left))
    return tableau.only(own)


def solve_quietly(tableau: Tableau) -> Final:
    end = Pivoting(Recorder()).primal(tableau)
    assert isinstance(end, Final)
    return end
