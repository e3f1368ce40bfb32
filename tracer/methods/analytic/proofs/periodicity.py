"""A problem that is periodic in some variables has an optimum, if the others cannot go far."""

from dataclasses import dataclass

import sympy as sp

from tracer.exact.equations.trigonometry import waves
from tracer.exact.signs.positivity import dominant_powers
from tracer.methods.analytic.conditions.search_region import over_one_period, periods
from tracer.methods.analytic.proofs.global_arguments import is_continuous
from tracer.methods.analytic.proofs.variable_bounds import Deduction, bounding_box
from tracer.problem.model import Problem


@dataclass(frozen=True)
class Periodic:
    """The other variables are bounded by `steps`, where f ≤ `level` if that is given. Or f grows with `powers`."""

    periods: tuple[tuple[sp.Symbol, sp.Expr], ...]
    steps: tuple[Deduction, ...] = ()
    level: sp.Expr | None = None
    powers: sp.Expr | None = None


def periodic(problem: Problem, level: sp.Expr) -> Periodic | None:
    """f is at most `level` at some feasible point."""
    own = tuple(periods(problem).items())
    if not own:
        return None
    for bound in (None, level):
        found = bounding_box(over_one_period(problem), bound)
        if found and is_continuous(problem, found[0]):
            return Periodic(own, tuple(step for step in found[1] if step.variable not in dict(own)), bound)
    powers = _ruling_powers(problem.f.expr, tuple(x for x in problem.variables if x not in dict(own)))
    return Periodic(own, powers=powers) if powers is not None and is_continuous(problem) else None


def _ruling_powers(f: sp.Expr, variables: tuple[sp.Symbol, ...]) -> sp.Expr | None:
    """As `dominant_powers`, where the coefficients of the negligible terms may be polynomials in sines."""
    blanks = {each: sp.Dummy(real=True) for each in waves(f, *f.free_symbols)}
    plain = sp.expand(f.xreplace(blanks))
    if not plain.is_polynomial():
        return None
    steady, turning = plain.as_independent(*blanks.values(), as_Add=True)
    powers = dominant_powers(steady, variables)
    if powers is None:
        return None
    degrees = [sp.degree(powers, x) for x in variables]
    weights = (sum(map(sp.Rational, term, degrees)) for term in sp.Poly(turning, *variables).monoms())
    return powers if all(weight < 1 for weight in weights) else None
