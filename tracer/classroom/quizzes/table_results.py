"""The fields for a problem given as a table: a game, or a transportation problem."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

import sympy as sp

from tracer.classroom.quizzes.asked import (
    ENDINGS,
    Asked,
    Field,
    asked,
    ending,
    none_field,
    number_field,
    vector_fields,
    verdict_field,
)
from tracer.methods.network.plans.first_plans import RULES, Remainder
from tracer.methods.network.plans.table import Cell, TransportTable
from tracer.trace.outcome import Status
from tracer.trace.steps import Trace

_MOST_CELLS, _MOST_TIES = 25, 2000
# The cells of a plan together weigh as much as this many numbers.
_PLAN = 3


def of_a_game(trace: Trace) -> Iterator[Asked]:
    check = trace.root["Check"]
    yield asked("result", "value", [[number_field(check.found.value)]], part="game")
    for name, strategy, other in zip("pq", (check.found.p, check.found.q), check.others, strict=True):
        yield asked("result", name, vector_fields(strategy, len(strategy)) if other is None else [])


def of_transport(trace: Trace) -> Iterator[Asked]:
    table, last = trace.root["TransportTable"], trace.root["LastPlan"]
    yield asked("start", "balanced", [[verdict_field(table.surplus == 0)]], serves=("balancing",))
    yield from _first_plan(trace, table)
    if trace.status not in ENDINGS:
        yield asked("result", "last value", [])
        return
    exists = trace.status is Status.OPTIMAL
    cells = [] if exists and last.other else _cells(table, last.plan if exists else None)
    for each in ending("result", trace.problem, trace.status, cells, number_field(trace.value)):
        yield _as_a_plan(each) if each.name == "optimum" else each
    has_other = verdict_field(exists and last.other is not None)
    yield asked("result", "other optima", [[has_other]], serves=("other-optima",))


def _first_plan(trace: Trace, table: TransportTable) -> Iterator[Asked]:
    """The cost is right for any way of breaking the rule's ties."""
    ours, is_given = trace.steps[0]["Filling"].first.plan, "plan" in trace.problem.given
    plans = {ours} if is_given else _first_plans(table, trace.options["first_plan"])
    if any(plan[cell] for plan in plans for cell in table.forbidden):
        # Some courses fill a forbidden cell at the cost M, and others step over it.
        plans = set()
    if not is_given:
        yield _as_a_plan(asked("start", "first_plan", _cells(table, ours) if len(plans) == 1 else []))
    costs = [
        number_field(cost) for cost in (table.cost_of(ours), *sorted(map(table.cost_of, plans), key=str))
    ]
    accepted = tuple(dict.fromkeys(text for each in costs if each for text in each.accepted))
    is_known = plans and all(costs)
    yield asked("start", "first_cost", [[Field(table.cost_of(ours), accepted)]] if is_known else [])


def _first_plans(table: TransportTable, rule: str) -> set[sp.ImmutableMatrix]:
    """All that the rule allows, or none if there are too many ties to follow."""
    start: frozenset[tuple[Cell, sp.Expr]] = frozenset()
    waiting = [(form, Remainder.whole(table), start) for form in RULES[rule]]
    seen, plans = set(waiting), set()
    while waiting:
        form, left, filled = waiting.pop()
        if len(seen) > _MOST_TIES:
            return set()
        if not left.cells:
            plans.add(filled)
            continue
        for cell in form(table, left):
            more = filled | {(cell, left.most(cell))} if left.most(cell) else filled
            following = {(form, after, more) for after in left.after(cell)} - seen
            seen |= following
            waiting += following
    return {table.laid(dict(filled)) for filled in plans}


def _cells(table: TransportTable, plan: sp.ImmutableMatrix | None) -> list[list[Field | None]]:
    """Without the dummy line, which a student may put anywhere."""
    rows, columns = table.own_shape
    if rows * columns > _MOST_CELLS:
        return []
    return [
        [none_field() if plan is None else number_field(plan[i, j]) for j in range(columns)]
        for i in range(rows)
    ]


def _as_a_plan(each: Asked) -> Asked:
    return replace(each, part="plan", weight=Fraction(_PLAN, max(each.size, _PLAN)))
