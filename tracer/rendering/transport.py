"""What the templates ask of a transportation table."""

from collections.abc import Iterable, Sequence
from functools import cached_property

import sympy as sp
from markupsafe import Markup
from sympy import ImmutableMatrix as Matrix

from tracer.methods.linear.tableaux.tableau import BIG_M, parts
from tracer.methods.network.plans.table import Cell, TransportTable, used_cells
from tracer.problem.model import Constraint, Problem, Relation, linear_form, non_negative
from tracer.rendering.escaping import escape_text
from tracer.rendering.figure.scene import Scene
from tracer.rendering.figure.transport_table import TableFigure
from tracer.rendering.mathematics import Mathematics


def _text(words: str) -> Markup:
    return Markup(rf"\text{{{escape_text(words)}}}")


class TransportView:
    """The last three arguments are words in the sheet's language."""

    def __init__(self, problem: Problem, tex: Mathematics, supply: str, demand: str, dummy: str) -> None:
        self.problem, self.tex, self.table = problem, tex, TransportTable.of(problem)
        self.supply_word, self.demand_word = _text(supply), _text(demand)
        self.sources = self._names("sources", tex["source"], self.table.shape[0], dummy)
        self.destinations = self._names("destinations", tex["destination"], self.table.shape[1], dummy)
        numbers = (*self.table.costs.values(), *self.table.supply, *self.table.demand)
        self.has_fractions = any(r"\frac" in tex(each) for each in set(numbers))
        self.total_supply, self.total_demand = (sum(problem.given[key]) for key in ("supply", "demand"))

    def _names(self, key: str, letter: str, count: int, dummy: str) -> list[Markup]:
        names = dict(self.problem.labels).get(key)
        if names is None:
            return [self.indexed(letter, k) for k in range(count)]
        return [_text(name) for name in (*names, dummy)[:count]]

    def number(self, value: sp.Expr) -> Markup:
        """M comes first."""
        big, rest = parts(value)
        if not big:
            return self.tex(value)
        return self.tex.sum([self.tex.times(big, self.tex(BIG_M)), *([rest] if rest else [])])

    def factor(self, value: sp.Expr) -> Markup:
        text = self.number(value)
        return Markup(f"({text})") if value.is_Add or text.startswith("-") else text

    def difference(self, *values: sp.Expr) -> Markup:
        return self.tex.join([self.number(values[0]), *map(self.factor, values[1:])], " - ")

    def cell(self, cell: Cell) -> Markup:
        return Markup(f"({cell[0] + 1}, {cell[1] + 1})")

    def route(self, cell: Cell) -> Markup:
        return Markup(rf"{self.sources[cell[0]]} \to {self.destinations[cell[1]]}")

    def listed(self, names: Sequence[Markup], numbers: Sequence[int]) -> Markup:
        return self.tex.join((names[number - 1] for number in numbers), r",\allowbreak ")

    def indexed(self, letter: str, line: int) -> Markup:
        return Markup(f"{{{letter}}}_{{{line + 1}}}")

    def cells(self, cells: Iterable[Cell]) -> Markup:
        return self.tex.join(map(self.cell, cells), r",\allowbreak ")

    def at(self, letter: str, cell: Cell) -> Markup:
        comma = "," * (max(self.table.own_shape) > 8)
        return Markup(f"{{{letter}}}_{{{cell[0] + 1}{comma}{cell[1] + 1}}}")

    def cost_sum(self, plan: Matrix) -> Markup:
        cells = used_cells(plan)
        terms = [rf"{self.tex(plan[cell])} \times {self.factor(self.table.costs[cell])}" for cell in cells]
        total = self.number(self.table.cost_of(plan))
        return Markup(f"{' + '.join(terms)} = {total}") if terms else total

    def total(self, key: str, numbers: Sequence[int]) -> Markup:
        """Of the supplies or the demands of these lines, which count from 1."""
        amounts = [self.problem.given[key][number - 1] for number in numbers]
        total = self.tex(sp.Add(*amounts))
        return Markup(f"{self.tex.sum(amounts)} = {total}") if len(amounts) > 1 else total

    def shipments(self, plan: Matrix) -> list[tuple[Cell, sp.Expr, sp.Expr]]:
        """Each route that is used, with its amount and what that costs."""
        return [(cell, plan[cell], plan[cell] * self.table.costs[cell]) for cell in used_cells(plan)]

    @cached_property
    def program(self) -> Problem:
        """With no dummy line, and no variable for a forbidden route."""
        table, (rows, columns) = self.table, self.table.own_shape
        routes = [cell for cell in table.costs if not table.is_dummy(cell) and cell not in table.forbidden]
        variables, constraints = table.named(routes), []
        for side, totals, is_spare in (
            (0, table.supply[:rows], table.surplus > 0),
            (1, table.demand[:columns], table.surplus < 0),
        ):
            for line, total in enumerate(totals):
                shipped = sp.Add(*table.named(cell for cell in routes if cell[side] == line))
                constraints.append(Constraint(shipped, Relation.LE if is_spare else Relation.EQ, total))
        objective = linear_form([table.costs[cell] for cell in routes], variables)
        constraints += map(non_negative, variables)
        return Problem(self.problem.sense, objective, tuple(constraints), variables)

    def figure(
        self,
        plan: Matrix,
        basis: Sequence[Cell],
        potentials: Matrix | None = None,
        reduced_costs: Matrix | None = None,
        cycle: Sequence[Cell] = (),
    ) -> Scene:
        """The potentials take the place of the totals."""
        table, tex, (rows, columns) = self.table, self.tex, self.table.shape
        middle = {(i, -1): name for i, name in enumerate(self.sources)}
        middle |= {(-1, j): name for j, name in enumerate(self.destinations)}
        if potentials is None:
            margins, heads = [*table.supply, *table.demand], (self.supply_word, self.demand_word)
        else:
            u, v, i, j = (
                tex[role] for role in ("row_potential", "column_potential", "index", "second_index")
            )
            margins, heads = list(potentials), (Markup(f"{{{u}}}_{{{i}}}"), Markup(f"{{{v}}}_{{{j}}}"))
        middle[-1, columns], middle[rows, -1] = heads
        places = [*((i, columns) for i in range(rows)), *((rows, j) for j in range(columns))]
        middle |= dict(zip(places, map(self.number, margins), strict=True))
        middle |= dict.fromkeys(cycle, tex["shifted_amount"]) | {cell: tex(plan[cell]) for cell in basis}
        notes = {
            cell: Markup(f"({self.number(reduced_costs[cell])})")
            for cell in table.costs
            if reduced_costs is not None and cell not in basis
        }
        costs = {cell: self.number(cost) for cell, cost in table.costs.items()}
        return TableFigure(table.shape, middle, costs, basis, notes, cycle).scene()

    def used(self, plan: Matrix) -> list[Cell]:
        return used_cells(plan)
