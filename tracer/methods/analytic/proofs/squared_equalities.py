"""A program that is convex once an equality such as (x − y)² = 0 is written x − y = 0."""

from dataclasses import replace

import sympy as sp
from sympy import ImmutableMatrix as Matrix

from tracer.exact.equations.systems import without_power
from tracer.methods.analytic.conditions.cases import Conditions
from tracer.methods.analytic.proofs.global_arguments import Convex, convex_program
from tracer.problem.model import Constraint, Problem, Relation


def convex_without_powers(problem: Problem, point: Matrix) -> Convex | None:
    """None unless the feasible `point` satisfies the KKT conditions of the simpler program."""
    rows = (
        Constraint(without_power(each.function), Relation.EQ, sp.S.Zero) if each.is_equality else each
        for each in problem.constraints
    )
    plain = replace(problem, constraints=tuple(rows), typed=())
    proof = convex_program(plain)
    return proof if proof and Conditions(plain).signed_multipliers(point) is not None else None
