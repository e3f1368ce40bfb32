"""The signs that the variables can have, by the signs of the terms of some inequalities alone."""

from collections.abc import Iterator, Sequence
from itertools import product

import sympy as sp

from tracer.exact.numbers import Undecided, Undefined, tidy
from tracer.exact.signs.monomials import Monomial, Signs, monomials
from tracer.problem.model import Problem

_MOST_PATTERNS = 3**7

# The number of a constraint, or 0 for a bound on f, and terms whose sum is then ≤ 0.
Row = tuple[int, list[Monomial]]


def level_row(problem: Problem, level: sp.Expr) -> Row | None:
    """f − `level`."""
    own = monomials(problem.f.expr, problem.variables)
    if own is None:
        return None
    constant = tidy(sp.Add(*(term.expr for term in own if not any(term.exponents))) - level)
    last = [Monomial(constant, (sp.S.Zero,) * len(problem.variables))] * (constant != 0)
    return 0, [term for term in own if any(term.exponents)] + last


def constraint_rows(problem: Problem) -> Iterator[Row]:
    for number, constraint in enumerate(problem.constraints, 1):
        for g in constraint.as_inequalities:
            if terms := monomials(g, problem.variables):
                yield number, terms


def possible_signs(problem: Problem, rows: Sequence[Row], *, is_strict: bool) -> list[Signs]:
    """None at all if they are too many to try. `is_strict` is said of the bound on f."""
    xs = problem.variables
    options = {x: {0, 1} if x in problem.non_negative_variables else {-1, 0, 1} for x in xs}
    for guard, lowest in problem.domain:
        if guard in options:
            options[guard] &= {-1, 1} if lowest is None else {1, lowest}

    def allows(source: int, terms: list[Monomial], signs: Signs) -> bool:
        try:
            found = {term.sign_at(signs) for term in terms}
        except Undefined:
            return False
        except Undecided:
            return True
        return -1 in found or (1 not in found and not (is_strict and source == 0))

    if sp.prod(map(len, options.values())) > _MOST_PATTERNS:
        return []
    every = (dict(zip(xs, each, strict=True)) for each in product(*options.values()))
    return [signs for signs in every if all(allows(*row, signs) for row in rows)]
