"""A linear objective on a curve: the line of a better level meets the curve nowhere, by a discriminant."""

from dataclasses import dataclass
from itertools import permutations, product

import sympy as sp
from sympy import ImmutableMatrix as Matrix

from tracer.exact.numbers import compare, sign, tidy
from tracer.problem.model import Problem, variable


@dataclass(frozen=True)
class Discriminant:
    """The objective improves as the `level`, which names the `form`, grows past its `best` value.

    With the `isolated` variable written by its `formula`, constraint `number` is a `quadratic` in the `other`.
    Its `discriminant` has the real `roots`, and is negative after the last.
    """

    level: sp.Symbol
    form: sp.Expr
    best: sp.Expr
    isolated: sp.Symbol
    formula: sp.Expr
    number: int
    other: sp.Symbol
    quadratic: sp.Expr
    discriminant: sp.Expr
    roots: tuple[sp.Expr, ...]


def by_discriminant(problem: Problem, point: Matrix) -> Discriminant | None:
    xs = problem.variables
    if len(xs) != 2 or problem.f.degree != 1 or problem.constants:
        return None
    t = variable(next(name for name in "tsw" if name not in map(str, xs)))
    slopes = dict(zip(xs, -problem.f.partials, strict=True))
    for i, (x, y) in product(problem.equalities, permutations(xs)):
        h = problem.constraints[i].function
        if slopes[x] == 0 or not h.is_polynomial(*xs):
            continue
        side, ratio = sign(slopes[x]), tidy(slopes[y] / slopes[x])
        form, formula = side * (x + ratio * y), side * t - ratio * y
        quadratic = sp.Poly(h.xreplace({x: formula}), y)
        if quadratic.degree() != 2:
            continue
        # Where the leading coefficient vanishes this is a square, so it is never negative at a solution.
        a, b, c = quadratic.all_coeffs()
        discriminant = sp.Poly(b**2 - 4 * a * c, t)
        if discriminant.domain not in (sp.ZZ, sp.QQ) or discriminant.LC() >= 0:
            continue
        roots, best = (
            tuple(dict.fromkeys(discriminant.real_roots())),
            tidy(form.xreplace(problem.f.at(point))),
        )
        if roots and compare(roots[-1], best) == 0:
            written = sp.Add(a * y**2, b * y, c)
            return Discriminant(
                t, form, best, x, formula, i + 1, y, written, sp.factor(discriminant.as_expr()), roots
            )
    return None
