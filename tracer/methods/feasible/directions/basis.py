"""Bases of the system Ax = b, and the exchange of one basic variable for another."""

from dataclasses import dataclass
from functools import cached_property

import sympy as sp
from sympy import ImmutableMatrix as Matrix

from tracer.exact.linalg import (
    columns,
    dependencies,
    identity,
    independent_columns,
    matrix,
    neat,
    rows,
    vector,
)
from tracer.exact.numbers import by_value, tidy
from tracer.problem.standard_form import StandardForm

Variables = tuple[sp.Symbol, ...]


@dataclass(frozen=True)
class System:
    """The equations of the augmented form, without those that follow from earlier ones."""

    form: StandardForm

    @cached_property
    def dropped(self) -> dict[int, dict[int, sp.Expr]]:
        return dependencies(self.form.A)

    @cached_property
    def kept(self) -> list[int]:
        return [row for row in range(self.form.A.rows) if row not in self.dropped]

    @cached_property
    def A(self) -> Matrix:
        return rows(self.form.A, self.kept)

    @cached_property
    def b(self) -> Matrix:
        return rows(self.form.b, self.kept)

    def positions(self, variables: Variables) -> list[int]:
        return [self.form.variables.index(symbol) for symbol in variables]

    def numbers(self, variables: Variables) -> list[int]:
        return [position + 1 for position in self.positions(variables)]

    def variables(self, positions: list[int]) -> Variables:
        return tuple(self.form.variables[j] for j in sorted(positions))

    def others(self, variables: Variables) -> Variables:
        return tuple(symbol for symbol in self.form.variables if symbol not in variables)

    def columns(self, variables: Variables) -> Matrix:
        return columns(self.A, self.positions(variables))

    def is_basis(self, variables: Variables) -> bool:
        return len(variables) == self.A.rows == len(independent_columns(self.columns(variables)))

    def part(self, x: Matrix, variables: Variables) -> Matrix:
        return rows(x, self.positions(variables))

    def joined(self, variables: Variables, values: Matrix) -> Matrix:
        """The values in the order of the columns, with zero for the other variables."""
        entries = dict(zip(variables, values, strict=True))
        return vector(entries.get(symbol, 0) for symbol in self.form.variables)


def largest_first(x: Matrix) -> list[int]:
    return sorted(range(len(x)), key=lambda j: by_value(-x[j]))


@dataclass(frozen=True)
class Exchange:
    """`entering` replaces `leaving`. `passed` came earlier in the order of trial, but have a zero pivot."""

    system: System
    basis: Variables
    inverse: Matrix
    leaving: sp.Symbol
    entering: sp.Symbol
    values: dict[sp.Symbol, sp.Expr]
    passed: Variables

    @property
    def row(self) -> int:
        return self.basis.index(self.leaving)

    @property
    def entering_column(self) -> Matrix:
        return self.system.columns((self.entering,))

    @cached_property
    def q(self) -> Matrix:
        return neat(self.inverse * self.entering_column)

    @property
    def pivot(self) -> sp.Expr:
        return self.q[self.row]

    @cached_property
    def elementary(self) -> Matrix:
        """The identity, with −qᵢ/π in the leaving column and 1/π on its diagonal."""
        E, scale = identity(len(self.basis)).tolist(), tidy(1 / self.pivot)
        for i, entry in enumerate(self.q):
            E[i][self.row] = scale if i == self.row else -entry / self.pivot
        return neat(matrix(E, len(E)))

    @property
    def replaced(self) -> Variables:
        return tuple(self.entering if symbol == self.leaving else symbol for symbol in self.basis)

    @cached_property
    def product(self) -> Matrix:
        """The new inverse, with its rows in the order of `replaced`."""
        return neat(self.elementary * self.inverse)

    @property
    def new_basis(self) -> Variables:
        return self.system.variables(self.system.positions(self.replaced))

    @property
    def determinant(self) -> sp.Expr:
        return tidy(self.system.columns(self.new_basis).det())

    @property
    def new_inverse(self) -> Matrix:
        return rows(self.product, [self.replaced.index(symbol) for symbol in self.new_basis])
