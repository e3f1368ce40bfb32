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
from tracer.exact.signs.positivity import Symbols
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


@dataclass(frozen=True)
class _Sum:
    """The terms of f or of a tight constraint, about the origin of the powers. Each is worth `rate` times its part.

    In f the terms are all multiplied by an unknown size. The multiplier of a constraint is that size over its rate.
    """

    terms: list[Monomial]
    parts: list[sp.Expr]
    rate: sp.Expr

    @property
    def values(self) -> list[sp.Expr]:
        return [self.rate * part for part in self.parts]


def by_shares(problem: Problem, budget: Budget) -> Shares | None:
    """Only where an exponent is named, or a root higher than a square root, which elimination handles badly."""
    xs = problem.variables
    powers = (each for expr in problem.functions for each in expr.atoms(sp.Pow) if each.base.has(*xs))
    if all((2 * each.exp).is_Integer for each in powers):
        return None
    tight, origin = without_signs(problem), _origin(problem)
    functions = (problem.f.expr, *(problem.constraints[i].function for i in tight))
    sums = _sums([each.xreplace({x: x + origin[x] for x in xs}) for each in functions], xs)
    if sums is None or (solved := _from_logarithms(sums, xs)) is None:
        return None
    point, size = solved[0] + vector(origin.values()), solved[1]
    prices = {i: gathered(size / each.rate) for i, each in zip(tight, sums[1:], strict=True)}
    found = proved(problem, point, vector(prices.get(i, 0) for i in range(len(problem.constraints))), budget)
    return found and _written_out(Conditions(problem), tight, sums, {x: x - origin[x] for x in xs}, *found)


def _sums(functions: list[sp.Expr], xs: Symbols) -> list[_Sum] | None:
    """The parts are the one way to weight the terms so that their exponents cancel."""
    groups = [[term for term in monomials(each, xs) or () if any(term.exponents)] for each in functions]
    terms = [term for group in groups for term in group]
    if not all(groups) or len(terms) != len(xs) + 1:
        return None
    null = kernel(matrix((term.exponents for term in terms), len(xs)).T)
    if null.cols != 1 or 0 in null:
        return None
    side = sign(terms[0].expr.xreplace(dict.fromkeys(xs, sp.S.One))) * sign(null[0])
    scale, entries = side * sp.lcm([sp.denom(tidy(entry)) for entry in null]), iter(null)
    parts = [[tidy(scale * next(entries)) for _ in group] for group in groups]
    sums = [_Sum(groups[0], parts[0], sp.S.One)]
    for g, group, own in zip(functions[1:], groups[1:], parts[1:], strict=True):
        constant = g.expand().as_independent(*xs, as_Add=True)[0]
        if constant == 0 or tidy(sum(own)) == 0:
            return None
        sums.append(_Sum(group, own, tidy(-constant / sum(own))))
    return sums


def _written_out(
    conditions: Conditions,
    tight: tuple[int, ...],
    sums: list[_Sum],
    back: dict[sp.Symbol, sp.Expr],
    trial: Trial,
    conclusion: Conclusion,
) -> Shares:
    """`back` leads to the problem's own variables. Terms and amounts are shown without their signs."""
    weights = [sp.S.One, *(conditions.symbols[i] for i in tight)]
    weighted = [(weight, term) for weight, each in zip(weights, sums, strict=True) for term in each.terms]
    equations = tuple(
        sp.Add(*(weight * term.exponents[j] * term.expr.xreplace(back) for weight, term in weighted))
        for j in range(len(back))
    )
    proportions, amounts = [], list[tuple[sp.Expr, sp.Expr]]()
    for k, each in enumerate(sums):
        terms = [sign(v) * term.expr.xreplace(back) for term, v in zip(each.terms, each.values, strict=True)]
        if len(terms) > 1:
            proportions.append(tuple(zip(terms, (sign(part) * part for part in each.parts), strict=True)))
        if k > 0:
            amounts += zip(terms, (tidy(sign(v) * v) for v in each.values), strict=True)
    factors = tuple(back.values())
    return Shares(
        conditions, tight, factors, equations, tuple(proportions), tuple(amounts), trial, conclusion
    )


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


def _from_logarithms(sums: list[_Sum], xs: Symbols) -> tuple[Matrix, sp.Expr] | None:
    """The point at which each term has its value, and the size by which those of f are multiplied."""
    ones = dict.fromkeys(xs, sp.S.One)
    pairs = (pair for each in sums for pair in zip(each.terms, each.values, strict=True))
    ratios = [tidy(value / term.expr.xreplace(ones)) for term, value in pairs]
    A = matrix(
        ([*term.exponents, -int(k == 0)] for k, each in enumerate(sums) for term in each.terms), len(ratios)
    )
    if any(sign(ratio) <= 0 for ratio in ratios) or sign(tidy(A.det())) == 0:
        return None
    *point, size = (gathered(sp.Mul(*map(sp.Pow, ratios, row))) for row in inverse(A).tolist())
    return vector(point), size
