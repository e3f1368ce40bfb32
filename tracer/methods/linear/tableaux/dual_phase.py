"""Around the dual simplex: a first objective row that it can start from, and the proof in a row with no pivot."""

from dataclasses import replace

import sympy as sp

from tracer.exact.linalg import unit, vector
from tracer.methods.linear.tableaux.results import Solved, infeasible, prices
from tracer.methods.linear.tableaux.tableau import Tableau
from tracer.problem.standard_form import StandardForm


def with_optimal_row(tableau: Tableau) -> Tableau:
    """Its improving entries are negated. That changes the objective, but not which bases are feasible."""
    flipped = {tableau.position[symbol] for symbol in tableau.improving}
    if not flipped:
        return tableau
    row = vector(-entry if j in flipped else entry for j, entry in enumerate(tableau.objective))
    return replace(tableau, objective=row, stated=tuple(row.flat()[:-1]))


def infeasible_row(form: StandardForm, tableau: Tableau, basic: sp.Symbol) -> Solved:
    """The row of `basic` has a negative right-hand side, and no negative entry."""
    which = unit(len(tableau.basis), tableau.basis.index(basic))
    return infeasible(form, prices(form.A, [tableau.position[symbol] for symbol in tableau.basis], which))
