"""The conditions of a Cobb-Douglas problem: multiplied by its variable, each equation is linear in the terms.

With one more term than there are variables, this fixes the share of each term, and the shares fix the point.
"""

from dataclasses import dataclass
from itertools import product

import sympy as sp
from sympy import ImmutableMatrix as Matrix

from tracer.exact.budget import Budget
from tracer.exact.irrationals.named_powers import gathered
from tracer.exact.linalg import inverse, kernel, matrix, vector
from tracer.exact.numbers import is_readable, sign, tidy
from tracer.exact.signs.monomials import Monomial, monomials
from tracer.methods.analytic.conditions.cases import Conditions, Trial
from tracer.methods.analytic.proofs.conclusion import Conclusion, wanted_kind
from tracer.methods.analytic.proofs.global_arguments import convex_program
from tracer.methods.analytic.proofs.lower_bounds import lower_bound
from tracer.problem.model import Problem
from tracer.trace.outcome import Candidate, Compared, Outcome, Status


@dataclass(frozen=True)
class Shares:
    """The `equations` are each ∂L/∂xⱼ times one of the `factors`, with the `tight` constraints alone.

    Within the objective, and within each constraint by its index, the terms are in `proportions`.
    The constraints then give the `amounts`: each term, with its value.
    """

    conditions: Conditions
    tight: tuple[int, ...]
    factors: tuple[sp.Expr, ...]
    equations: tuple[sp.Expr, ...]
    proportions: tuple[tuple[tuple[sp.Expr, sp.Expr], ...], ...]
    amounts: tuple[tuple[sp.Expr, sp.Expr], ...]
    trial: Trial
    conclusion: Conclusion

    @property
    def partials(self) -> list[sp.Expr]:
        return [sp.powsimp(each) for each in self.conditions.stationarity(self.tight)]

    @property
    def is_direct(self) -> bool:
        """Each variable has an amount of its own."""
        xs = {*self.conditions.problem.variables}
        return all(any(term.free_symbols & xs == {x} for term, _ in self.amounts) for x in xs)


def by_shares(problem: Problem, budget: Budget) -> Shares | None:
    """Only where an exponent is named, or a root higher than a square root, which elimination handles badly."""
    xs = problem.variables
    powers = (each for expr in problem.functions for each in expr.atoms(sp.Pow) if each.base.has(*xs))
    if all((2 * each.exp).is_Integer for each in powers):
        return None
    tight = without_signs(problem)
    origin = _origin(problem)
    moved = [
        each.xreplace({x: x + origin[x] for x in xs}) for each in (problem.f.expr, *problem.functions[1:])
    ]
    back = {x: x - origin[x] for x in xs}
    sums = [monomials(moved[k], xs) for k in (0, *(i + 1 for i in tight))]
    groups = [[term for term in terms or () if any(term.exponents)] for terms in sums]
    terms = [term for group in groups for term in group]
    if not all(groups) or len(terms) != len(xs) + 1:
        return None
    null = kernel(matrix((term.exponents for term in terms), len(xs)).T)
    if null.cols != 1 or 0 in null:
        return None
    ones = dict.fromkeys(xs, sp.S.One)
    scale = sign(terms[0].expr.xreplace(ones)) * sign(null[0]) * sp.lcm([sp.denom(tidy(e)) for e in null])
    entries = iter(null)
    parts = [[tidy(scale * next(entries)) for _ in group] for group in groups]
    # A term of f is its part times an unknown size, and a term of a constraint its part times size/multiplier.
    rates = [sp.S.One]
    for i, own in zip(tight, parts[1:], strict=True):
        constant = moved[i + 1].expand().as_independent(*xs, as_Add=True)[0]
        if constant == 0 or tidy(sum(own)) == 0:
            return None
        rates.append(tidy(-constant / sum(own)))
    values = [rate * part for rate, own in zip(rates, parts, strict=True) for part in own]
    solved = _from_logarithms(terms, values, len(groups[0]), ones)
    if solved is None:
        return None
    point, size = solved[0] + vector(origin.values()), solved[1]
    prices = {i: gathered(size / rate) for i, rate in zip(tight, rates[1:], strict=True)}
    multipliers = vector(prices.get(i, 0) for i in range(len(problem.constraints)))
    found = proved(problem, point, multipliers, budget)
    if found is None:
        return None
    conditions = Conditions(problem)
    weights = [sp.S.One, *(conditions.symbols[i] for i in tight)]
    equations = tuple(
        sp.Add(
            *(
                w * t.exponents[j] * t.expr.xreplace(back)
                for w, group in zip(weights, groups, strict=True)
                for t in group
            )
        )
        for j in range(len(xs))
    )
    sized = {
        t: (sign(v) * t.expr.xreplace(back), tidy(sign(v) * v)) for t, v in zip(terms, values, strict=True)
    }
    proportions = tuple(
        tuple((sized[t][0], sign(part) * part) for t, part in zip(group, own, strict=True))
        for group, own in zip(groups, parts, strict=True)
        if len(group) > 1
    )
    amounts = tuple(sized[t] for group in groups[1:] for t in group)
    return Shares(conditions, tight, tuple(back.values()), equations, proportions, amounts, *found)


def without_signs(problem: Problem) -> tuple[int, ...]:
    """The constraints that say more than the sign of a variable."""
    signs = {bound.index for bound in problem.bounds if bound.value == 0}
    return tuple(i for i in range(len(problem.constraints)) if i not in signs)


def proved(
    problem: Problem, point: Matrix, multipliers: Matrix, budget: Budget
) -> tuple[Trial, Conclusion] | None:
    """The list of candidates is not complete, so the point counts only if it is proved optimal."""
    if not problem.admits(point) or any(sign(multipliers[i]) < 0 for i in problem.inequalities):
        return None
    # The inequality of the means is unreadable with roots of sums in its weights.
    is_long = not problem.constants and not all(map(is_readable, point))
    proof = (
        (is_long and convex_program(problem))
        or lower_bound(problem, point, budget)
        or convex_program(problem)
    )
    optimum = Candidate(point, problem.value(point), wanted_kind(problem), True, multipliers)
    outcome = Outcome(Status.OPTIMAL, point, Compared((point,), multipliers), candidates=(optimum,))
    return (
        (Trial(point, optimum.value, multipliers), Conclusion(outcome, (), proof, point)) if proof else None
    )


def _origin(problem: Problem) -> dict[sp.Symbol, sp.Expr]:
    """The c of each (x − c)^a in the objective, and otherwise 0."""
    origin = dict.fromkeys(problem.variables, sp.S.Zero)
    for power, x in product(sp.ordered(problem.objective.atoms(sp.Pow)), problem.variables):
        if not (x - power.base).has(*problem.variables):
            origin[x] = x - power.base
    return origin


def _from_logarithms(
    terms: list[Monomial], values: list[sp.Expr], scaled: int, ones: dict[sp.Symbol, sp.Expr]
) -> tuple[Matrix, sp.Expr] | None:
    """The point at which each term has its value, times a common size for the first `scaled` of them."""
    ratios = [tidy(value / term.expr.xreplace(ones)) for term, value in zip(terms, values, strict=True)]
    A = matrix(([*term.exponents, -int(k < scaled)] for k, term in enumerate(terms)), len(terms))
    if any(sign(ratio) <= 0 for ratio in ratios) or sign(tidy(A.det())) == 0:
        return None
    *point, size = (gathered(sp.Mul(*map(sp.Pow, ratios, row))) for row in inverse(A).tolist())
    return vector(point), size
