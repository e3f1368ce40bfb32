"""The conditions of a CES problem: Σ cⱼxⱼ^r, or a monotone function of it, under Σ pⱼxⱼ^s = M.

Dividing one equation by another leaves (xⱼ/xₖ)^(s − r) = (cⱼ/pⱼ)/(cₖ/pₖ), and the constraint fixes the scale.
"""

from dataclasses import dataclass

import sympy as sp

from tracer.exact.budget import Budget
from tracer.exact.irrationals.named_powers import gathered
from tracer.exact.linalg import vector
from tracer.exact.numbers import sign, tidy
from tracer.exact.signs.monomials import monomials
from tracer.exact.signs.positivity import Symbols
from tracer.methods.analytic.conditions.cases import Conditions, Trial
from tracer.methods.analytic.conditions.cobb_douglas import proved, without_signs
from tracer.methods.analytic.proofs.conclusion import Conclusion
from tracer.methods.analytic.proofs.outer_function import without_outer
from tracer.problem.model import Problem


@dataclass(frozen=True)
class Elasticity:
    """The `equations` are the ∂L/∂xⱼ. They make the `ratios` equal, so the variables are as the `parts`."""

    conditions: Conditions
    tight: tuple[int, ...]
    equations: tuple[sp.Expr, ...]
    ratios: tuple[sp.Expr, ...]
    parts: tuple[sp.Expr, ...]
    trial: Trial
    conclusion: Conclusion

    @property
    def scale(self) -> sp.Expr:
        return self.trial.point[0] / self.parts[0]


def by_elasticity(problem: Problem, budget: Budget) -> Elasticity | None:
    """Only with named constants or many variables, and a power that elimination handles badly."""
    xs, tight = problem.variables, without_signs(problem)
    if len(tight) != 1 or len(xs) < (2 if problem.constants else 4):
        return None
    outer, g = without_outer(problem), problem.constraints[tight[0]].function
    sums = [_like_powers(each, xs) for each in ((outer.inner if outer else problem).objective, g)]
    if not (sums[0] and sums[1]):
        return None
    (costs, r, _), (prices, s, constant) = sums[0], sums[1]
    if {r, s} <= {1, 2, sp.S.Half} or sign(tidy(s - r)) == 0 or constant == 0:
        return None
    # With plain numbers every candidate is expected, so the variables must be kept positive.
    if not problem.constants and (min(r, s) > 0 or {*xs} - {*problem.non_negative_variables}):
        return None
    rates = [tidy(c / p) for c, p in zip(costs, prices, strict=True)]
    if len({*map(sign, rates)}) > 1 or any(sign(-constant / p) <= 0 for p in prices):
        return None
    rates = [sign(each) * each for each in rates]
    parts = [gathered(each ** (1 / (s - r))) for each in rates]
    total = sp.Add(*(gathered(-p / constant * part**s) for p, part in zip(prices, parts, strict=True)))
    point = vector(part * sp.factor_terms(total) ** (-1 / s) for part in parts)
    slope = (-problem.f.partials[0] / g.diff(xs[0])).xreplace(problem.f.at(point))
    multipliers = vector(tidy(gathered(slope)) if i in tight else 0 for i in range(len(problem.constraints)))
    found = proved(problem, point, multipliers, budget)
    if found is None:
        return None
    conditions = Conditions(problem)
    ratios = tuple(rate * x ** (r - s) for rate, x in zip(rates, xs, strict=True))
    equations = tuple(sp.powsimp(each) for each in conditions.stationarity(tight))
    return Elasticity(conditions, tight, equations, ratios, tuple(parts), *found)


def _like_powers(expr: sp.Expr, xs: Symbols) -> tuple[list[sp.Expr], sp.Expr, sp.Expr] | None:
    """The cⱼ, r and the constant of Σ cⱼxⱼ^r + constant."""
    constant, rest = expr.as_independent(*xs, as_Add=True)
    terms = monomials(rest, xs) or []
    own = [[term for term in terms if term.expr.has(x)] for x in xs]
    if (
        len(terms) != len(xs)
        or any(len(each) != 1 for each in own)
        or len({each[0] for each in own}) < len(xs)
    ):
        return None
    powers = {each[0].exponents[j] for j, each in enumerate(own)}
    ones = dict.fromkeys(xs, sp.S.One)
    return (
        ([each[0].expr.xreplace(ones) for each in own], powers.pop(), constant) if len(powers) == 1 else None
    )
