"""The part of the space in which to look for candidates: one period, and the bounds that the constraints imply."""

from dataclasses import replace

import sympy as sp

from tracer.exact.equations.transcendental_systems import Region
from tracer.exact.equations.trigonometry import period_of, waves
from tracer.exact.signs.intervals import WHOLE_LINE
from tracer.methods.analytic.proofs.variable_bounds import bounding_box
from tracer.problem.model import Constraint, Problem, Relation


def periods(problem: Problem) -> dict[sp.Symbol, sp.Expr]:
    """Of the variables in which the objective, the constraints and the domain all repeat."""
    exprs = [*problem.functions, *(guard for guard, _ in problem.hidden)]
    found = {x: period_of(exprs, x) for x in problem.variables if any(waves(each, x) for each in exprs)}
    return {x: period for x, period in found.items() if period is not None}


def over_one_period(problem: Problem) -> Problem:
    """It has the same optimal value. Its own constraints keep their numbers."""
    sides = (
        Constraint(x, relation, end)
        for x, period in periods(problem).items()
        for relation, end in ((Relation.GE, sp.S.Zero), (Relation.LE, period))
    )
    return replace(problem, constraints=(*problem.constraints, *sides), typed=())


def region(problem: Problem) -> Region:
    if not any(waves(each, *problem.variables) for each in problem.functions) or problem.constants:
        return Region()
    box = dict.fromkeys(problem.variables, WHOLE_LINE)
    for bound in problem.bounds:
        low, high = box[bound.variable]
        box[bound.variable] = (bound.value, high) if bound.relation is Relation.GE else (low, bound.value)
    found = bounding_box(over_one_period(problem)) if problem.constraints else None
    return Region(found[0] if found else box, periods(problem))
