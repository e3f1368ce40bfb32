"""A bound that f approaches along a curve, and never reaches."""

from dataclasses import dataclass

import sympy as sp
from sympy import ImmutableMatrix as Matrix

from tracer.exact.signs.positivity import evident_sign, non_negative_form
from tracer.methods.analytic.proofs.unbounded_curves import Escape, escape
from tracer.problem.model import Problem


@dataclass(frozen=True)
class Infimum:
    """f − `floor` is the `form`, never negative, and tends to 0 along the `approach`.

    Unless the form `is_positive`, only a complete list of worse candidates shows that it is never 0.
    """

    floor: sp.Expr
    form: sp.Expr
    is_positive: bool
    approach: Escape


def floor_of(problem: Problem) -> tuple[sp.Expr, sp.Expr] | None:
    """A constant, and f minus it, plainly non-negative."""
    f, xs = problem.f.expr, problem.variables
    constants = [f.as_independent(*xs, as_Add=True)[0]]
    if problem.f.degree is None and f.is_rational_function(*xs):
        limits = (sp.limit(f, x, sp.oo) for x in xs)
        constants += [each for each in limits if each.is_Rational]
    for constant in dict.fromkeys(constants):
        if (form := non_negative_form(f - constant, xs, problem.signed_variables)) is not None:
            return constant, form
    return None


def infimum(problem: Problem, base: Matrix | None) -> Infimum | None:
    floor = floor_of(problem)
    approach = floor and escape(problem, base, floor[0])
    if not floor or not approach:
        return None
    return Infimum(*floor, evident_sign(floor[1], problem.signed_variables) == 1, approach)
