"""A global optimum by the weighted inequality of the means, Σ tₖ ≥ Π (tₖ/wₖ)^wₖ.

The weights are the shares of the terms at the candidate, where each inequality is thus an equality. A point that
did better would meet some inequalities between monomials, whose product is absurd.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice

import sympy as sp
from sympy import ImmutableMatrix as Matrix

from tracer.exact.irrationals.named_powers import gathered, has_named_power
from tracer.exact.linalg import matrix, solution, vector
from tracer.exact.numbers import Undecided, sign, tidy
from tracer.exact.ordering import subsets
from tracer.exact.signs.monomials import Signs
from tracer.methods.analytic.proofs.term_signs import Row, constraint_rows, level_row, possible_signs
from tracer.problem.model import Problem

_MOST_CHOICES = 64


@dataclass(frozen=True)
class Mean:
    """By constraint `source`, the sum of the `terms` is at most `ceiling`. So `monomial` ≤ `bound`.

    If `is_reversed`, `monomial` ≥ `bound`. Source 0 says that the point does better, and is strict.
    """

    source: int
    terms: tuple[sp.Expr, ...]
    ceiling: sp.Expr
    weights: tuple[sp.Expr, ...]
    exponents: tuple[sp.Expr, ...]
    monomial: sp.Expr
    bound: sp.Expr
    is_reversed: bool
    power: sp.Expr = sp.S.One

    @property
    def quotients(self) -> list[tuple[sp.Expr, sp.Expr]]:
        return [(term / weight, weight) for term, weight in zip(self.terms, self.weights, strict=True)]


@dataclass(frozen=True)
class Means:
    """A better point than `value` has these `signs`, 0 standing for either. The `rows` contradict the `goal`."""

    value: sp.Expr
    signs: tuple[tuple[sp.Symbol, int], ...]
    goal: Mean
    rows: tuple[Mean, ...]

    @property
    def oriented_powers(self) -> list[sp.Expr]:
        """With these, the product of the monomials of the rows is that of the goal."""
        return [row.power if row.is_reversed != self.goal.is_reversed else -row.power for row in self.rows]


def by_means(problem: Problem, point: Matrix) -> Means | None:
    xs, value = problem.variables, problem.value(point)
    own = level_row(problem, problem.sense.sign * value)
    if own is None or any(sign(entry) == 0 for entry in point):
        return None
    rows = list(constraint_rows(problem))
    patterns = possible_signs(problem, [own, *rows], is_strict=True)
    if not patterns or any(0 in each.values() for each in patterns):
        return None
    signs = {x: patterns[0][x] if len({each[x] for each in patterns}) == 1 else 0 for x in xs}
    at = problem.f.at(point)
    goal = _mean(own, at, patterns, signs)
    if goal is None:
        return None
    means: list[Mean] = []
    for row in rows:
        with suppress(Undecided):
            means += filter(None, [_mean(row, at, patterns, signs)])
    used = _cancelling(goal, means)
    return None if used is None else Means(value, tuple(signs.items()), goal, used)


def _mean(row: Row, at: dict[sp.Symbol, sp.Expr], patterns: Sequence[Signs], signs: Signs) -> Mean | None:
    """The row must be tight at the candidate, with one negative term there, and the others always positive."""
    source, terms = row
    values = {term: tidy(sp.S(term.expr.xreplace(at))) for term in terms}
    small = [term for term in terms if sign(values[term]) > 0]
    if len(small) != len(terms) - 1 or not small or sign(tidy(sp.Add(*values.values()))) != 0:
        return None
    if any(term.sign_at(each) <= 0 for term in small for each in patterns):
        return None
    (large,) = (term for term in terms if term not in small)
    weights = [tidy(gathered(-values[term] / values[large])) for term in small]
    exponents = tuple(
        tidy(sum(w * term.exponents[j] for w, term in zip(weights, small, strict=True)) - large.exponents[j])
        for j in range(len(at))
    )
    side = -1 if any(exponents) and all(each.is_nonpositive for each in exponents) else 1
    powers = list(zip(at, exponents, strict=True))
    monomial = sp.Mul(*((signs[x] * x if signs[x] else sp.Abs(x)) ** (side * e) for x, e in powers))
    bound = sp.Mul(*((sign(at[x]) * at[x]) ** (side * e) for x, e in powers))
    is_plain = has_named_power(bound) and not any(map(has_named_power, at.values()))
    bound = bound if is_plain else min(bound, gathered(bound), key=sp.count_ops)
    summed = tuple(term.expr for term in small)
    return Mean(source, summed, -large.expr, tuple(weights), exponents, monomial, bound, side < 0)


def _cancelling(goal: Mean, means: Sequence[Mean]) -> tuple[Mean, ...] | None:
    """The fewest rows, with positive powers, whose product with the goal holds no variable."""
    if all(sign(each) == 0 for each in goal.exponents):
        return ()
    for chosen in islice(subsets(means, fewest=1), _MOST_CHOICES):
        with suppress(Undecided):
            A = matrix((each.exponents for each in chosen), len(goal.exponents)).T
            powers = solution(A, -vector(goal.exponents))
            if powers is not None and all(sign(each) > 0 for each in powers):
                return tuple(replace(each, power=tidy(p)) for each, p in zip(chosen, powers, strict=True))
    return None
