"""The balanced table of a transportation problem."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

import sympy as sp
from sympy import ImmutableMatrix as Matrix

from tracer.exact.linalg import matrix
from tracer.methods.linear.tableaux.tableau import BIG_M, parts
from tracer.problem.model import Problem
from tracer.problem.tabular import route_variable

Cell = tuple[int, int]  # From 0.
Rank = tuple[sp.Expr, sp.Expr]


def used_cells(plan: Matrix) -> list[Cell]:
    return sorted(plan.todok())


@dataclass(frozen=True)
class TransportTable:
    """A forbidden route costs M, or earns −M. `surplus` is the supply less the demand, before balancing."""

    costs: Mapping[Cell, sp.Expr]
    supply: tuple[sp.Expr, ...]
    demand: tuple[sp.Expr, ...]
    surplus: sp.Expr
    sign: int  # −1 for profits.

    @classmethod
    def of(cls, problem: Problem) -> "TransportTable":
        given = problem.given["costs"].tolist()
        supply, demand = (tuple(problem.given[key]) for key in ("supply", "demand"))
        surplus, sign = sum(supply) - sum(demand), problem.sense.sign
        supply += (-surplus,) * bool(surplus < 0)
        demand += (surplus,) * bool(surplus > 0)
        costs = {(i, j): sp.S.Zero for i in range(len(supply)) for j in range(len(demand))}
        for i, row in enumerate(given):
            costs |= {(i, j): sign * BIG_M if cost is sp.oo else cost for j, cost in enumerate(row)}
        return cls(costs, supply, demand, surplus, sign)

    @property
    def shape(self) -> Cell:
        return len(self.supply), len(self.demand)

    @property
    def own_shape(self) -> Cell:
        """Without the dummy line."""
        return len(self.supply) - bool(self.surplus < 0), len(self.demand) - bool(self.surplus > 0)

    @property
    def basis_size(self) -> int:
        return sum(self.shape) - 1

    @cached_property
    def variables(self) -> dict[Cell, sp.Symbol]:
        return {(i, j): route_variable(i, j, self.own_shape) for i, j in self.costs}

    @cached_property
    def cells(self) -> dict[sp.Symbol, Cell]:
        return {symbol: cell for cell, symbol in self.variables.items()}

    @cached_property
    def forbidden(self) -> frozenset[Cell]:
        return frozenset(cell for cell, cost in self.costs.items() if not cost.is_Rational)

    def is_dummy(self, cell: Cell) -> bool:
        return cell[0] >= self.own_shape[0] or cell[1] >= self.own_shape[1]

    def rank(self, value: sp.Expr) -> Rank:
        """The lower, the better."""
        big, rest = parts(value)
        return (big, rest) if self.sign > 0 else (-big, -rest)

    @cached_property
    def ranks(self) -> dict[Cell, Rank]:
        return {cell: self.rank(cost) for cell, cost in self.costs.items()}

    def named(self, cells: Iterable[Cell]) -> tuple[sp.Symbol, ...]:
        return tuple(self.variables[cell] for cell in sorted(cells))

    def laid(self, values: Mapping[Cell, sp.Expr]) -> Matrix:
        """With 0 in the other cells."""
        rows, columns = self.shape
        return matrix(([values.get((i, j), sp.S.Zero) for j in range(columns)] for i in range(rows)), columns)

    def cost_of(self, plan: Matrix) -> sp.Expr:
        return sp.Add(*(amount * self.costs[cell] for cell, amount in plan.todok().items()))

    def completed(self, plan: Matrix) -> Matrix:
        """A plan without the dummy line gets it: whatever is left."""
        if plan.shape == self.shape:
            return plan
        if self.surplus > 0:
            return plan.row_join(Matrix([has - sum(plan.row(i)) for i, has in enumerate(self.supply)]))
        return plan.col_join(Matrix([[wants - sum(plan.col(j)) for j, wants in enumerate(self.demand)]]))
