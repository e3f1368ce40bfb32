"""The transportation problem: a first plan, improved by the method of potentials.

The exercise gives `costs`, with a row for each source, `supply` and `demand`. A dummy destination takes any
surplus and a dummy source fills any shortage, at no cost. A forbidden route costs M, which is larger than any
number. With `sense = "max"` the table holds profits, and the best cell is the one that earns most.

`first_plan` is the rule that picks each cell, unless `plan` is given. The cell gets as much as it can take.
If that exhausts both its row and its column, only the row is closed (the column, if no other row is open), and a
later cell is basic with 0. Ties go to the first row, then the first column. For Vogel, rows come before columns.

The potentials have u₁ = 0, and uᵢ + vⱼ = cᵢⱼ in each basic cell. The cell with the best reduced cost
cᵢⱼ − uᵢ − vⱼ enters, and of the cells that its cycle empties, the first leaves. If a basis comes back, the first
improving cell enters until goods move again, which is Bland's rule and cannot cycle.

Marking accepts any way of breaking a tie, any improving cell, any place for a zero basic cell that closes no
cycle, any potential set to 0, and for `least-cost` the dummy cells filled first or last.
"""

from dataclasses import dataclass, replace
from functools import partial

import sympy as sp
from sympy import ImmutableMatrix as Matrix

from tracer.methods.driver import Halt, iterate
from tracer.methods.method import Method, Option, Task, WorkShape
from tracer.methods.network.plans import quantities as q
from tracer.methods.network.plans.cycles import (
    Cycle,
    basis_around,
    cycle_from,
    potentials_of,
    reduced_costs_of,
    without_cycles,
)
from tracer.methods.network.plans.endings import LastPlan
from tracer.methods.network.plans.first_plans import RULES, Allocation, allocations, given_plan, obeys
from tracer.methods.network.plans.table import Cell, TransportTable, used_cells
from tracer.problem.model import Topic
from tracer.trace.hints import Hint
from tracer.trace.outcome import Outcome, Reason, Status
from tracer.trace.recorder import Recorder


@dataclass(frozen=True)
class BasicPlan:
    """`stalled` are the bases met since goods last moved."""

    plan: Matrix
    basis: tuple[Cell, ...]
    stalled: tuple[tuple[Cell, ...], ...] = ()

    @property
    def zeros(self) -> list[Cell]:
        return [cell for cell in self.basis if self.plan[cell] == 0]

    @property
    def has_cycled(self) -> bool:
        """Whether a basis has come back since goods last moved."""
        return len({*self.stalled, self.basis}) <= len(self.stalled)


@dataclass(frozen=True)
class Filling:
    """How the first plan was made. One that is given has no allocations."""

    allocations: tuple[Allocation, ...]
    first: BasicPlan


@dataclass(frozen=True)
class Pricing:
    """`order` is that in which the basic cells give the potentials."""

    current: BasicPlan
    order: list[tuple[Cell, bool]]


@dataclass(frozen=True)
class Shift:
    cycle: Cycle
    emptied: list[Cell]
    by_bland: bool


def _with_basis(table: TransportTable, run: Recorder, plan: Matrix, basis: list[Cell]) -> BasicPlan:
    used = used_cells(plan)
    run.require(lambda: without_cycles(used) == used, Hint.PLAN_HAS_CYCLE)
    run.require(lambda: all(each.is_Rational and each >= 0 for each in plan), Hint.INFEASIBLE)
    return BasicPlan(plan, tuple(basis_around(table, [*used, *basis])))


def _start(task: Task, table: TransportTable, run: Recorder) -> BasicPlan:
    rule, steps = task.options["first_plan"], tuple[Allocation, ...]()
    if "plan" in task.problem.given:
        plan = given_plan(table, task.problem.given["plan"])
        run.notices += ["`first_plan` plays no part, since `plan` is given."] * ("first_plan" in task.imposed)
    else:
        steps = tuple(allocations(table, rule))
        plan = table.laid({each.cell: each.amount for each in steps})
        plan = run.choose(q.FIRST_PLAN, legal=partial(obeys, table, rule), preferred=plan)
    run.record(q.FIRST_COST, table.cost_of(plan))
    return run.explain(Filling(steps, _with_basis(table, run, plan, [each.cell for each in steps]))).first


def _is_basis(table: TransportTable, plan: Matrix, symbols: tuple[sp.Symbol, ...]) -> bool:
    cells = [table.cells[each] for each in symbols]
    return len(without_cycles(cells)) == len(cells) == table.basis_size and {*used_cells(plan)} <= {*cells}


def _is_shifted(table: TransportTable, ours: Matrix, theirs: Matrix) -> bool:
    """A constant may be added to each u, and taken from each v."""
    gaps = list(theirs - ours)
    return len({*gaps[: table.shape[0]], *(-gap for gap in gaps[table.shape[0] :])}) == 1


def _improve(table: TransportTable, run: Recorder, current: BasicPlan) -> BasicPlan:
    current = _with_chosen_basis(table, run, current)
    potentials, order = potentials_of(table, current.basis)
    run.explain(Pricing(current, order))
    potentials = run.choose(q.POTENTIALS, legal=partial(_is_shifted, table, potentials), preferred=potentials)
    reduced = run.record(q.REDUCED_COSTS, reduced_costs_of(table, potentials, current.basis))
    entering = _entering(table, run, current, reduced)
    if entering is None:
        raise Halt(LastPlan(table, current.plan, current.basis, potentials, reduced))
    return _shifted(table, run, current, entering)


def _with_chosen_basis(table: TransportTable, run: Recorder, current: BasicPlan) -> BasicPlan:
    """A degenerate plan leaves open where its zeros stand."""
    if not current.zeros:
        return current
    run.event("degenerate")
    is_basis = partial(_is_basis, table, current.plan)
    chosen = run.choose(q.BASIS, legal=is_basis, preferred=table.named(current.basis))
    run.require(lambda: is_basis(chosen), Hint.PLAN_HAS_CYCLE)
    return replace(current, basis=tuple(table.cells[each] for each in chosen))


def _entering(table: TransportTable, run: Recorder, current: BasicPlan, reduced: Matrix) -> Cell | None:
    ranks = {cell: table.rank(value) for cell, value in sorted(reduced.todok().items())}
    improving = [cell for cell, rank in ranks.items() if rank < (0, 0) and cell not in current.basis]
    if not improving:
        return None
    best = improving[0] if current.has_cycled else min(improving, key=ranks.__getitem__)
    is_tied = sum(ranks[cell] == ranks[best] for cell in improving) > 1
    symbol = run.choose(
        q.ENTERING, legal=table.named(improving), preferred=table.variables[best], tie=is_tied
    )
    run.require(lambda: table.cells[symbol] not in current.basis, Hint.IMPASSE)
    return table.cells[symbol]


def _shifted(table: TransportTable, run: Recorder, current: BasicPlan, entering: Cell) -> BasicPlan:
    plan, basis = current.plan, current.basis
    cycle = cycle_from(entering, basis, basis)
    assert cycle
    room = cycle.room(plan)
    emptied = sorted(cell for cell in cycle.losing if plan[cell] == room)
    run.explain(Shift(cycle, emptied, current.has_cycled))
    theta, legal = run.record(q.THETA, room), table.named(emptied)
    leaving = table.cells[run.choose(q.LEAVING, legal=legal, preferred=legal[0], tie=len(legal) > 1)]
    plan = run.record(q.PLAN, cycle.shifted(table, plan, theta))
    run.record(q.COST, table.cost_of(plan))
    following = _with_basis(table, run, plan, [entering, *(cell for cell in basis if cell != leaving)])
    return replace(following, stalled=(*current.stalled, basis) if theta == 0 else ())


def transportation(task: Task, run: Recorder) -> Outcome:
    table = run.explain(TransportTable.of(task.problem))
    run.name_columns(table.named(table.costs))
    if table.surplus != 0:
        run.event("dummy destination" if table.surplus > 0 else "dummy source")
    with run.step("start"):
        first = _start(task, table, run)
    reached, ending = iterate(run, first, partial(_improve, table, run), task.iterations)
    is_over = isinstance(ending, LastPlan)
    last = run.explain(
        ending if isinstance(ending, LastPlan) else LastPlan(table, reached.plan, reached.basis)
    )
    rows, columns = table.own_shape
    point = last.plan[:rows, :columns].reshape(rows * columns, 1)
    point, value = (None, None) if last.forbidden else (point, last.cost)
    if not is_over:
        return Outcome(Status.STOPPED, point, reason=Reason.ITERATION_LIMIT, value=value)
    if last.forbidden:
        return Outcome(Status.INFEASIBLE, certificate=last.bottleneck())
    if last.other:
        run.event("zero reduced cost")
    return Outcome(Status.OPTIMAL, point, last.prices(), value=value)


METHOD = Method(
    "transportation",
    transportation,
    lambda _: None,
    q.QUANTITIES,
    ("linear-program", "balancing", "first-plan", "algorithm", "other-optima"),
    ("iterations", "timeout"),
    (Option.choice("first_plan", *RULES),),
    iterations=500,
    topics=(Topic.TRANSPORT,),
    precedence=lambda _: 0,
    asks_for=(("first-plan", (q.FIRST_PLAN.name, q.FIRST_COST.name)),),
    work_shape=WorkShape.TRANSPORT_TABLE,
)
