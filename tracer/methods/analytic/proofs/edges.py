"""An optimum on the edge of the domain, where a root vanishes: f is at least what is left without that root."""

from dataclasses import dataclass, replace

import sympy as sp
from sympy import ImmutableMatrix as Matrix

from tracer.exact.function import guards
from tracer.exact.numbers import sign
from tracer.exact.signs.positivity import evident_sign
from tracer.methods.analytic.proofs.simpler_problem import Simpler
from tracer.problem.model import Constraint, Problem, Relation, Sense


@dataclass(frozen=True)
class Edge(Simpler):
    """The `dropped` terms are never negative. In `inner`, the `radicands` are ≥ 0 by further constraints."""

    dropped: sp.Expr
    radicands: tuple[sp.Expr, ...]


def without_roots(problem: Problem, point: Matrix) -> Edge | None:
    at, dropped, radicands = problem.f.at(point), sp.S.Zero, list[sp.Expr]()
    for term in sp.Add.make_args(problem.f.expr):
        own = [guard for guard, lowest in guards(term) if lowest == 0 and sign(guard.xreplace(at)) == 0]
        if own and evident_sign(term, problem.signed_variables) is not None and sign(term.xreplace(at)) == 0:
            dropped, radicands = dropped + term, radicands + own
    if not radicands:
        return None
    rows = (*problem.constraints, *(Constraint(each, Relation.GE, sp.S.Zero) for each in radicands))
    inner = replace(problem.with_objective(Sense.MIN, problem.f.expr - dropped), constraints=rows)
    return Edge(inner, dropped, tuple(radicands))
