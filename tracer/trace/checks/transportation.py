"""Checks the result of a transportation problem against the user's own tables, with no dummy line and no M."""

from collections.abc import Iterator

import sympy as sp

from tracer.problem.model import Problem
from tracer.trace.outcome import Bottleneck, Outcome, Potentials, Status


def plan_value(problem: Problem, point: sp.Matrix) -> sp.Expr:
    return sp.Add(
        *(cost * amount for cost, amount in zip(problem.given["costs"], point, strict=True) if amount)
    )


def is_plan(problem: Problem, point: sp.Matrix) -> bool:
    """No line goes over its total, and the scarcer side is used up."""
    costs, supply, demand = (problem.given[key] for key in ("costs", "supply", "demand"))
    plan = point.reshape(*costs.shape)
    return (
        all(x.is_Rational and (x == 0 or (x > 0 and c.is_finite)) for c, x in zip(costs, point, strict=True))
        and all(sum(plan.row(i)) <= has for i, has in enumerate(supply))
        and all(sum(plan.col(j)) <= wants for j, wants in enumerate(demand))
        and sum(point) == min(sum(supply), sum(demand))
    )


def transport_faults(problem: Problem, outcome: Outcome) -> Iterator[str]:
    if outcome.point is not None and not is_plan(problem, outcome.point):
        yield "the plan is not feasible"
    if outcome.point is not None and plan_value(problem, outcome.point) != outcome.value:
        yield "the plan has another cost"
    if outcome.status is Status.OPTIMAL and not _bounds_every_plan(problem, outcome):
        yield "the potentials do not prove the plan optimal"
    if outcome.status is Status.INFEASIBLE and not _blocks_every_plan(problem, outcome):
        yield "the allowed routes are not shown to fall short"


def _bounds_every_plan(problem: Problem, outcome: Outcome) -> bool:
    """Weak duality. The side that need not be used up has inequalities, so its potentials have a sign."""
    if not isinstance(outcome.certificate, Potentials) or outcome.point is None:
        return False
    costs, supply, demand = (problem.given[key] for key in ("costs", "supply", "demand"))
    u, v, sign = outcome.certificate.u, outcome.certificate.v, problem.sense.sign
    signed = u if sum(supply) > sum(demand) else v if sum(supply) < sum(demand) else ()
    routes = ((i, j, c) for i, row in enumerate(costs.tolist()) for j, c in enumerate(row) if c.is_finite)
    return (
        all(sign * (cost - u[i] - v[j]) >= 0 for i, j, cost in routes)
        and all(sign * each <= 0 for each in signed)
        and u.dot(supply) + v.dot(demand) == outcome.value
    )


def _blocks_every_plan(problem: Problem, outcome: Outcome) -> bool:
    found = outcome.certificate
    if not isinstance(found, Bottleneck):
        return False
    costs, near, far = (problem.given[key] for key in ("costs", "supply", "demand"))
    if not found.of_sources:
        costs, near, far = costs.T, far, near
    lines, reached = ({number - 1 for number in each} for each in (found.lines, found.reached))
    return bool(
        sum(near) <= sum(far)
        and all(k in reached for line in lines for k, cost in enumerate(costs.row(line)) if cost.is_finite)
        and sum(near[k] for k in lines) > sum(far[k] for k in reached)
    )
