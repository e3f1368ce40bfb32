"""The dual of any linear program, and the passage between its solutions and the primal's."""

from dataclasses import dataclass
from functools import cached_property

import sympy as sp
from sympy import ImmutableMatrix as Matrix

from tracer.exact.linalg import dot, neat, vector
from tracer.exact.numbers import tidy
from tracer.methods.linear.tableaux.tableau import Tableau
from tracer.problem.model import Bound, Constraint, Problem, Relation, Sense, linear_form, variable
from tracer.problem.standard_form import StandardForm, balanced


@dataclass(frozen=True)
class Reading:
    """A value of the other problem, and the column of the last tableau that shows it, if one does."""

    variable: sp.Symbol
    value: sp.Expr
    column: sp.Symbol | None


@dataclass(frozen=True)
class Product:
    """A variable of one problem, with the gap in the matching constraint of the other."""

    variable: sp.Symbol
    value: sp.Expr
    number: int
    gap: sp.Expr


@dataclass(frozen=True)
class Tight:
    """Constraint `number` of the other problem holds as an equality, and `variable` is the one that matches it."""

    number: int
    constraint: Constraint
    variable: sp.Symbol
    value: sp.Expr


@dataclass(frozen=True)
class Dual:
    """`taken` are added variables, whose letter the dual ones must not share."""

    primal: Problem
    taken: tuple[sp.Symbol, ...] = ()

    @cached_property
    def signs(self) -> dict[sp.Symbol, Bound]:
        """The constraints x ≥ 0 or x ≤ 0, one a variable. They get no dual variable."""
        zeros = [bound for bound in self.primal.bounds if bound.value == 0]
        ordered = sorted(zeros, key=lambda bound: (bound.relation is Relation.GE, -bound.index))
        return {bound.variable: bound for bound in ordered}

    @cached_property
    def rows(self) -> list[int]:
        taken = {bound.index for bound in self.signs.values()}
        return [i for i in range(len(self.primal.constraints)) if i not in taken]

    @cached_property
    def variables(self) -> tuple[sp.Symbol, ...]:
        stems = {symbol.name.rstrip("0123456789") for symbol in (*self.primal.variables, *self.taken)}
        stems.add(self.primal.name)
        letter = next((letter for letter in "ywuv" if letter not in stems), "dual")
        return tuple(variable(f"{letter}{k + 1}") for k in range(len(self.rows)))

    @cached_property
    def sides(self) -> list[int]:
        """+1 where the dual variable equals the multiplier of its constraint, −1 where it is the opposite."""
        return [-self.primal.sense.sign * self.primal.constraints[i].relation.sign for i in self.rows]

    @cached_property
    def problem(self) -> Problem:
        """One constraint for each primal variable, then the signs of the dual variables."""
        primal, y = self.primal, self.variables
        assert primal.costs is not None
        written = [primal.constraints[i].relation.sign for i in self.rows]
        constraints = []
        for j, (symbol, cost) in enumerate(zip(primal.variables, primal.costs[0], strict=True)):
            relation = self.signs[symbol].relation if symbol in self.signs else Relation.EQ
            left = linear_form([side * primal.A[i, j] for i, side in zip(self.rows, written, strict=True)], y)
            constraints.append(
                Constraint(left, relation if primal.sense is Sense.MAX else relation.reversed, cost)
            )
        for i, symbol, side in zip(self.rows, y, self.sides, strict=True):
            if i in primal.inequalities:
                constraints.append(Constraint(symbol, Relation.GE if side > 0 else Relation.LE, sp.S.Zero))
        b = [side * primal.b[i] for i, side in zip(self.rows, written, strict=True)]
        free = tuple(symbol for i, symbol in zip(self.rows, y, strict=True) if i in primal.equalities)
        objective = linear_form(b, y) + primal.costs[1]
        return Problem(primal.sense.opposite, objective, tuple(constraints), y, free=free)

    def dual_point(self, multipliers: Matrix) -> Matrix:
        return vector(side * multipliers[i] for i, side in zip(self.rows, self.sides, strict=True))

    def primal_multipliers(self, y: Matrix, *, with_objective: bool) -> Matrix:
        """From a dual solution; or, without the objective, the Farkas weights from a dual ray."""
        primal = self.primal
        found = dict(
            zip(self.rows, (side * value for side, value in zip(self.sides, y, strict=True)), strict=True)
        )
        multipliers = [found.get(i, sp.S.Zero) for i in range(len(primal.constraints))]
        return balanced(
            primal, multipliers, self.signs.values(), primal.f.partials if with_objective else None
        )

    def primal_point(self, multipliers: Matrix) -> Matrix:
        """From the dual's multipliers; its Farkas weights give a primal ray in the same way."""
        own = self.problem.constraints[: len(self.primal.variables)]
        return neat(
            vector(self.primal.sense.sign * c.relation.sign * multipliers[j] for j, c in enumerate(own))
        )


@dataclass(frozen=True)
class OptimalPair:
    """Optimal solutions of both problems. `tableau` is the last one shown, of the problem in `form`."""

    dual: Dual
    x: Matrix
    y: Matrix
    form: StandardForm
    tableau: Tableau

    @property
    def readings(self) -> list[Reading]:
        """The solution of the problem that was not solved, as the tableau shows it."""
        primal = self.dual.primal
        if self.form.original is primal:
            wanted = zip(self.dual.rows, self.dual.variables, self.y, strict=True)
        else:
            wanted = zip(range(len(self.x)), primal.variables, self.x, strict=True)
        readings = []
        for index, symbol, value in wanted:
            column = self.form.zero_on.get(index)
            shown = column is not None and self.tableau.costs[column] in (value, -value)
            readings.append(Reading(symbol, value, column if shown else None))
        return readings

    @property
    def equations(self) -> list[Tight]:
        """Enough of them to give the values that no column shows, if they can."""
        is_primal = self.form.original is self.dual.primal
        other = self.dual.problem if is_primal else self.dual.primal
        products = self.on_dual_constraints if is_primal else self.on_primal_constraints
        unknown = [j for j, each in enumerate(self.readings) if each.column is None]
        basic = self.tableau.basis
        found: list[Tight] = []
        for each in sorted(products, key=lambda each: each.value == 0):
            constraint = other.constraints[each.number - 1]
            is_forced = each.value != 0 or constraint.relation is Relation.EQ or each.variable in basic
            rows = [*(tight.number - 1 for tight in found), each.number - 1]
            if is_forced and each.gap == 0 and unknown and other.A.extract(rows, unknown).rank() == len(rows):
                found.append(Tight(each.number, constraint, each.variable, each.value))
        return found

    @property
    def dual_value(self) -> sp.Expr:
        return self.dual.problem.value(self.y)

    @property
    def on_primal_constraints(self) -> list[Product]:
        pairs = zip(self.dual.variables, self.y, self.dual.rows, strict=True)
        return [
            Product(symbol, value, i + 1, _gap(self.dual.primal, i, self.x)) for symbol, value, i in pairs
        ]

    @property
    def on_dual_constraints(self) -> list[Product]:
        pairs = enumerate(zip(self.dual.primal.variables, self.x, strict=True))
        return [
            Product(symbol, value, j + 1, _gap(self.dual.problem, j, self.y)) for j, (symbol, value) in pairs
        ]


def _gap(problem: Problem, index: int, point: Matrix) -> sp.Expr:
    return tidy(problem.b[index] - dot(problem.A[index, :], point))
