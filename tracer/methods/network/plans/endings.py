"""What the last table proves: the best plan and any other, or that a forbidden route cannot be avoided."""

from dataclasses import dataclass
from functools import cached_property

import sympy as sp
from sympy import ImmutableMatrix as Matrix

from tracer.methods.linear.tableaux.tableau import BIG_M, parts
from tracer.methods.network.plans.cycles import Cycle, cycle_from
from tracer.methods.network.plans.table import Cell, TransportTable, used_cells
from tracer.trace.outcome import Bottleneck, Potentials


@dataclass(frozen=True)
class OtherPlan:
    cycle: Cycle
    amount: sp.Expr
    plan: Matrix


@dataclass(frozen=True)
class LastPlan:
    """`potentials` and `reduced_costs` are None if the run was stopped before its end."""

    table: TransportTable
    plan: Matrix
    basis: tuple[Cell, ...]
    potentials: Matrix | None = None
    reduced_costs: Matrix | None = None

    @property
    def cost(self) -> sp.Expr:
        return self.table.cost_of(self.plan)

    @property
    def forbidden(self) -> list[Cell]:
        """Those that it uses."""
        return [cell for cell in used_cells(self.plan) if cell in self.table.forbidden]

    @cached_property
    def tight(self) -> list[Cell]:
        """The allowed cells whose reduced cost is zero. An optimal plan uses no other."""
        assert self.reduced_costs is not None
        barred = self.table.forbidden | set(used_cells(self.reduced_costs))
        return [cell for cell in self.table.costs if cell not in barred]

    @cached_property
    def other(self) -> OtherPlan | None:
        """Two optimal plans differ by cycles of tight cells, so None proves that this one is alone."""
        used = used_cells(self.plan)
        for cell in sorted(set(self.tight) - set(used), key=lambda cell: (cell in self.basis, cell)):
            if cycle := cycle_from(cell, self.tight, used):
                amount = cycle.room(self.plan)
                return OtherPlan(cycle, amount, cycle.shifted(self.table, self.plan, amount))
        return None

    def prices(self) -> Potentials:
        """For the user's own table: M gets a value that is large enough, and the dummy line the potential 0."""
        assert self.potentials is not None
        assert self.reduced_costs is not None
        large = max((abs(rest / big) for big, rest in map(parts, self.reduced_costs) if big), default=0)
        values = list(self.potentials.xreplace({BIG_M: sp.S(large)}))
        u, v = values[: self.table.shape[0]], values[self.table.shape[0] :]
        shift = v[-1] if self.table.surplus > 0 else -u[-1] if self.table.surplus < 0 else 0
        rows, columns = self.table.own_shape
        return Potentials(Matrix([x + shift for x in u[:rows]]), Matrix([x - shift for x in v[:columns]]))

    def bottleneck(self) -> Bottleneck:
        """The lines whose potentials hold the most M ask more than the lines open to them can give."""
        assert self.potentials is not None
        table, of_sources = self.table, bool(self.table.surplus < 0)
        weights = [table.rank(each)[0] for each in self.potentials]
        levels = weights[: table.shape[0]] if of_sources else weights[table.shape[0] :]
        own, other = (table.supply, table.demand) if of_sources else (table.demand, table.supply)
        allowed = [cell if of_sources else cell[::-1] for cell in table.costs if cell not in table.forbidden]
        groups = [[k] for k in range(len(own))]
        groups += [
            [k for k, each in enumerate(levels) if each >= level] for level in sorted(set(levels))[::-1]
        ]
        for group in groups:
            reached = sorted({far for near, far in allowed if near in group})
            if sum(own[k] for k in group) > sum(other[k] for k in reached):
                break
        lines, far_lines = (tuple(k + 1 for k in each) for each in (group, reached))
        return Bottleneck(of_sources, lines, far_lines)
