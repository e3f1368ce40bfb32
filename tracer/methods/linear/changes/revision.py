"""Revises the last tableau for a changed program: B⁻¹b, new columns, the objective row, then new rows."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import sympy as sp
from sympy import ImmutableMatrix as Matrix

from tracer.exact.linalg import column, columns, is_zero, matrix, neat, vector
from tracer.exact.numbers import tidy
from tracer.methods.linear.changes.forms import basis_inverse
from tracer.methods.linear.tableaux.results import costs_of
from tracer.methods.linear.tableaux.tableau import Tableau, Variables
from tracer.problem.model import Constraint, Relation, linear_form
from tracer.problem.standard_form import Row, StandardForm
from tracer.trace.quantity import Quantity, Shape
from tracer.trace.recorder import Recorder

# By variable, and b under None.
Columns = dict[sp.Symbol | None, Matrix]

X_B = Quantity(
    "x_B",
    Shape.VECTOR,
    ("B^-1 b", "B^-1 b'", "A_B^-1 b", "b bar", "b*", "new rhs", "rhs", "second membre"),
    "B⁻¹b",
)
COLUMN = Quantity(
    "column",
    Shape.VECTOR,
    ("B^-1 a", "A_B^-1 a", "a bar", "new column", "colonne", "nouvelle colonne"),
    "B⁻¹a",
)


@dataclass(frozen=True)
class Product:
    """B⁻¹ times a column of the equations: that of `variable`, or else b."""

    variable: sp.Symbol | None
    given: Matrix
    result: Matrix


@dataclass(frozen=True)
class Pricing:
    """`result` = `cost` − Σ basic cost · entry, for the column of `variable`."""

    variable: sp.Symbol
    cost: sp.Expr
    terms: tuple[tuple[sp.Expr, sp.Expr], ...]
    result: sp.Expr


@dataclass(frozen=True)
class AddedRow:
    """`canonical` is the equation of `row` once the `eliminated` basic variables are substituted."""

    row: Row
    eliminated: dict[sp.Symbol, sp.Expr]
    canonical: Constraint


@dataclass(frozen=True)
class Revision:
    """`restored` are basic variables whose column changed, and needed a pivot to be a unit one again."""

    inverse: Matrix
    products: tuple[Product, ...]
    restored: tuple[tuple[Tableau, sp.Symbol], ...]
    repriced: tuple[sp.Symbol, ...]
    rows: tuple[AddedRow, ...]
    before_rows: Tableau
    tableau: Tableau


def pricing(tableau: Tableau, symbol: sp.Symbol) -> Pricing:
    cost = dict(zip(tableau.variables, tableau.stated, strict=True))
    terms = tuple((cost[basic], a) for basic, a in tableau.column(symbol).items() if cost[basic] != 0)
    return Pricing(symbol, cost[symbol], terms, tableau.costs[symbol])


def revised(run: Recorder, old: StandardForm, last: Tableau, form: StandardForm) -> Revision | None:
    """None if the variables of the last basis cannot be kept as a basis."""
    height = len(old.rows)
    variables = form.variables[: len(form.variables) - len(form.rows) + height]
    inverse, moved = basis_inverse(old, last), _moved_columns(old, form, variables)
    if len(last.basis) < height:
        # Equations that followed from the others must still do so.
        A_B = columns(old.A, [last.position[symbol] for symbol in last.basis])
        if not all(is_zero(neat(A_B * inverse * a - a)) for a in moved.values()):
            return None
    products = tuple(_products(run, inverse, moved))
    costs, constant = costs_of(form)
    stated = tuple(costs[: len(variables)])
    body = _with_products(last, variables, products)
    tableau = Tableau(variables, last.basis, body, vector([*stated, -constant]), form.sense, stated)
    restored = []
    for symbol in (each for each in last.basis if each in moved):
        if tableau.column(symbol)[symbol] == 0:
            return None
        restored.append((tableau, symbol))
        tableau = tableau.pivot(symbol, symbol)
    before_rows, repriced = _repriced(tableau.with_objective(stated, constant, form.sense), last, moved)
    tableau, added = _with_rows(before_rows, form.rows[height:])
    return Revision(inverse, products, tuple(restored), repriced, added, before_rows, tableau)


def _moved_columns(old: StandardForm, form: StandardForm, variables: Variables) -> Columns:
    """Those that are new or changed, in the old equations."""
    given = form.A.row_join(form.b)[: len(old.rows), :]
    before = dict(zip((*old.variables, None), old.A.row_join(old.b).T.tolist(), strict=True))
    after = {symbol: column(given, j) for j, symbol in [*enumerate(variables), (-1, None)]}
    return {symbol: vector(entries) for symbol, entries in after.items() if before.get(symbol) != entries}


def _products(run: Recorder, inverse: Matrix, moved: Columns) -> Iterator[Product]:
    """A student is asked for that of b, and for that of the first column."""
    for k, (symbol, a) in enumerate(moved.items()):
        result = neat(inverse * a)
        if symbol is None or k == 0:
            result = run.record(X_B if symbol is None else COLUMN, result)
        yield Product(symbol, a, result)


def _with_products(last: Tableau, variables: Variables, products: Sequence[Product]) -> Matrix:
    entries = dict(zip((*last.variables, None), last.rows.T.tolist(), strict=True))
    entries |= {each.variable: each.result.flat() for each in products}
    return matrix((entries[symbol] for symbol in (*variables, None)), len(last.basis)).T


def _repriced(tableau: Tableau, last: Tableau, moved: Columns) -> tuple[Tableau, Variables]:
    """With the variables whose reduced cost is worked out anew. The others keep theirs, as a student's do."""
    was, now = (dict(zip(each.variables, each.stated, strict=True)) for each in (last, tableau))
    changed = {symbol for symbol in now if symbol in moved or was[symbol] != now[symbol]}
    is_all = not changed.isdisjoint(last.basis)
    repriced = tuple(symbol for symbol in tableau.non_basic if is_all or symbol in changed)
    row = [(tableau if symbol in repriced else last).costs[symbol] for symbol in tableau.variables]
    return replace(tableau, objective=vector([*row, tableau.objective[-1]])), repriced


def _with_rows(tableau: Tableau, rows: Sequence[Row]) -> tuple[Tableau, tuple[AddedRow, ...]]:
    added = []
    for each in rows:
        terms = {symbol: each.inequality.left.coeff(symbol) for symbol in tableau.variables}
        eliminated = {symbol: value for symbol, value in tableau.dictionary.items() if terms[symbol] != 0}
        tableau = tableau.with_row(terms, each.inequality.right, each.slack)
        left = linear_form(list(tableau.row(each.slack).values()), tableau.variables)
        added.append(AddedRow(each, eliminated, Constraint(left, Relation.EQ, tidy(tableau.b[each.slack]))))
    return tableau, tuple(added)
