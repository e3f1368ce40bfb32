"""Checks that a point, or multipliers, are not optimal for a linear program. It shares no logic with any method."""

import sympy as sp

from tracer.exact.numbers import sign
from tracer.problem.model import Problem
from tracer.trace.outcome import Rejection


def is_rejected(problem: Problem, rejection: Rejection) -> bool:
    merit = _bound if rejection.is_dual else _gain
    own = merit(problem, rejection.point)
    if rejection.better is None:
        return own is None
    other = merit(problem, rejection.better)
    return own is not None and other is not None and sign(other - own) > 0


def _gain(problem: Problem, point: sp.Matrix) -> sp.Expr | None:
    """The more the better. None outside the constraints."""
    values = dict(zip(problem.variables, point, strict=True))
    if not all(constraint.holds(values) for constraint in problem.constraints):
        return None
    return sp.S(-problem.sense.sign * problem.objective.xreplace(values))


def _bound(problem: Problem, multipliers: sp.Matrix) -> sp.Expr | None:
    """The lower bound that they prove for the function minimised, if they prove one."""
    pairs = list(zip(multipliers, problem.constraints, strict=True))
    total = sp.expand(problem.sense.sign * problem.objective + sum(w * c.function for w, c in pairs))
    is_constant = all(sign(total.coeff(symbol)) == 0 for symbol in problem.variables)
    if is_constant and all(c.is_equality or sign(w) >= 0 for w, c in pairs):
        return sp.S(total.xreplace(dict.fromkeys(problem.variables, sp.S.Zero)))
    return None
