"""The three rules for a first plan, and the checks on a plan that is given."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache

import sympy as sp
from sympy import ImmutableMatrix as Matrix

from tracer.errors import InputError
from tracer.methods.linear.tableaux.tableau import parts
from tracer.methods.network.plans.cycles import cycle_from, without_cycles
from tracer.methods.network.plans.table import Cell, TransportTable, used_cells

Lines = tuple[int, ...]


@dataclass(frozen=True)
class Remainder:
    """The lines that are still open, and what is left in each line."""

    rows: Lines
    columns: Lines
    supply: tuple[sp.Expr, ...]
    demand: tuple[sp.Expr, ...]

    @classmethod
    def whole(cls, table: TransportTable) -> "Remainder":
        rows, columns = (tuple(range(count)) for count in table.shape)
        return cls(rows, columns, table.supply, table.demand)

    @property
    def cells(self) -> list[Cell]:
        return [(i, j) for i in self.rows for j in self.columns]

    def most(self, cell: Cell) -> sp.Expr:
        return min(self.supply[cell[0]], self.demand[cell[1]])

    def after(self, cell: Cell) -> list["Remainder"]:
        """With the exhausted line closed. If both are: the row, else the column, else both."""
        (i, j), amount = cell, self.most(cell)
        supply = tuple(has - amount if k == i else has for k, has in enumerate(self.supply))
        demand = tuple(wants - amount if k == j else wants for k, wants in enumerate(self.demand))
        both = Remainder(
            tuple(k for k in self.rows if k != i), tuple(k for k in self.columns if k != j), supply, demand
        )
        ways = [replace(both, columns=self.columns)] * bool(supply[i] == 0 and both.rows)
        ways += [replace(both, rows=self.rows)] * bool(demand[j] == 0 and both.columns)
        return ways + [both] * (supply[i] == demand[j] == 0)


@dataclass(frozen=True)
class Penalty:
    """The gap between the two best costs of a line, whose best cells are `best`."""

    is_row: bool
    line: int
    value: sp.Expr
    best: tuple[Cell, ...]


@dataclass(frozen=True)
class Allocation:
    """Vogel's rule adds the `penalties`, and the greatest."""

    cell: Cell
    before: Remainder
    after: Remainder
    penalties: tuple[Penalty, ...] = ()
    greatest: Penalty | None = None

    @property
    def amount(self) -> sp.Expr:
        return self.before.most(self.cell)

    @property
    def exhausts_both(self) -> bool:
        i, j = self.cell
        return bool(self.after.rows) and self.before.supply[i] == self.before.demand[j]


def _cheapest(table: TransportTable, cells: list[Cell]) -> list[Cell]:
    least = min(table.ranks[cell] for cell in cells)
    return [cell for cell in cells if table.ranks[cell] == least]


def _penalties(table: TransportTable, left: Remainder) -> Iterator[Penalty]:
    """There are none once a single row or column is open, since nothing is left to choose."""
    if min(len(left.rows), len(left.columns)) > 1:
        lines = [(True, i, [(i, j) for j in left.columns]) for i in left.rows]
        lines += [(False, j, [(i, j) for i in left.rows]) for j in left.columns]
        for is_row, line, cells in lines:
            first, second, *_ = sorted(cells, key=table.ranks.__getitem__)
            gap = table.sign * (table.costs[second] - table.costs[first])
            yield Penalty(is_row, line, gap, tuple(_cheapest(table, cells)))


def _greatest(penalties: tuple[Penalty, ...]) -> list[Penalty]:
    most = max((parts(each.value) for each in penalties), default=None)
    return [each for each in penalties if parts(each.value) == most]


def _north_west(table: TransportTable, left: Remainder) -> list[Cell]:
    return [(left.rows[0], left.columns[0])]


def _least_cost(table: TransportTable, left: Remainder) -> list[Cell]:
    return _cheapest(table, left.cells)


def _dummy_last(table: TransportTable, left: Remainder) -> list[Cell]:
    return _cheapest(table, [cell for cell in left.cells if not table.is_dummy(cell)] or left.cells)


def _vogel(table: TransportTable, left: Remainder) -> list[Cell]:
    greatest = _greatest(tuple(_penalties(table, left)))
    return [cell for each in greatest for cell in each.best] or _least_cost(table, left)


# Each gives the cells that may be filled next, ours first. A rule's later forms are those of other courses.
RULES: dict[str, tuple[Callable[[TransportTable, Remainder], list[Cell]], ...]] = {
    "north-west": (_north_west,),
    "least-cost": (_least_cost, _dummy_last),
    "vogel": (_vogel,),
}


def allocations(table: TransportTable, rule: str) -> Iterator[Allocation]:
    """Each closes one line and the last closes two, so their cells are a basis."""
    left = Remainder.whole(table)
    while left.rows:
        cell = RULES[rule][0](table, left)[0]
        penalties = tuple(_penalties(table, left)) if rule == "vogel" else ()
        before, left = left, left.after(cell)[0]
        yield Allocation(cell, before, left, penalties, next(iter(_greatest(penalties)), None))


def obeys(table: TransportTable, rule: str, plan: Matrix) -> bool:
    """Whether the rule gives this plan, for some way of breaking its ties."""

    @cache
    def leads_there(left: Remainder, form: int) -> bool:
        if not left.cells:
            return True
        cells = (cell for cell in RULES[rule][form](table, left) if plan[cell] == left.most(cell))
        return any(leads_there(after, form) for cell in cells for after in left.after(cell))

    return (
        plan.shape == table.shape
        and not any(_faults(table, plan))
        and any(leads_there(Remainder.whole(table), form) for form in range(len(RULES[rule])))
    )


def _faults(table: TransportTable, plan: Matrix) -> Iterator[str]:
    for word, lines, totals in (("row", plan, table.supply), ("column", plan.T, table.demand)):
        for number, (amounts, total) in enumerate(zip(lines.tolist(), totals, strict=True), 1):
            shipped = sum(amount for amount in amounts if amount > 0)
            if shipped != total or sum(amounts) != total:
                yield f"{word} {number} adds up to {shipped}, and its total is {total}"


def given_plan(table: TransportTable, plan: Matrix) -> Matrix:
    if plan.shape not in (table.shape, table.own_shape):
        cause = f"`plan` has {plan.rows} rows and {plan.cols} columns"
        raise InputError(cause, "Give it the size of `costs`.", key="plan")
    plan = table.completed(plan)
    for fault in _faults(table, plan):
        raise InputError(f"in `plan`: {fault}", "Make the amounts meet `supply` and `demand`.", key="plan")
    tree = without_cycles(used_cells(plan))
    for cycle in filter(
        None, (cycle_from(cell, tree, tree) for cell in used_cells(plan) if cell not in tree)
    ):
        cells = ", ".join(f"({i + 1}, {j + 1})" for i, j in cycle.corners)
        mend = "Shift goods around it until one of these cells is empty."
        raise InputError(f"`plan` is not basic: its cells {cells} form a cycle", mend, key="plan")
    return plan
