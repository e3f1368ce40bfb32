"""Other ways to write g ≤ 0 within a polyhedron, one of which may have a convex function."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations

import sympy as sp

from tracer.exact.convexity.composition import has_convex_domain
from tracer.exact.convexity.proofs import homogeneous_matrix
from tracer.exact.function import Function, affine_parts, guards, is_piecewise
from tracer.exact.linalg import solution, vector
from tracer.exact.numbers import sign
from tracer.exact.polyhedron import Polyhedron
from tracer.exact.signs.positivity import completed_squares


@dataclass(frozen=True)
class Rewriting:
    """The constraint is `function` ≤ 0. By `kind`, it came from:

    cone: `left` ≤ `right`², with `right` ≥ 0. epigraph: `left` ≤ `factor`·`right`, with `factor` > 0.
    denominator: a quotient by `factor` > 0. outer: a bound on `left`, which increases with `right`.
    """

    function: sp.Expr
    kind: str = "as-given"
    left: sp.Expr | None = None
    right: sp.Expr | None = None
    factor: sp.Expr | None = None


def rewritings(g: sp.Expr, region: Polyhedron) -> Iterator[Rewriting]:
    yield Rewriting(g)
    if not is_piecewise(g) and has_convex_domain(guards(g), region):
        for way in (_epigraphs, _cones, _cleared, _undone):
            yield from way(g, region)


def _epigraphs(g: sp.Expr, region: Polyhedron) -> Iterator[Rewriting]:
    for y in region.variables:
        parts = affine_parts(g, (y,))
        for side in (1, -1) if parts and parts[0][0].has(*region.variables) else ():
            factor, rest = sp.factor(-side * g.diff(y)), g.xreplace({y: 0})
            known = region.sign(factor)
            shift, left = sp.div(rest, factor) if g.is_polynomial() and known == 0 else (0, rest)
            for top, right in ((rest, side * y), (left, side * y - shift)):
                if known == 1 or (known == 0 and region.sign(top) == 1):
                    yield Rewriting(top / factor - right, "epigraph", top, right, factor)


def _cones(g: sp.Expr, region: Polyhedron) -> Iterator[Rewriting]:
    """With M the matrix of g, the least k that can make g + k·v² a sum of squares is −1/(ᵗv·M⁻¹·v)."""
    f = Function(g, region.variables)
    if f.degree != 2:
        return
    M = homogeneous_matrix(f)
    own = [*(each.base for each in g.atoms(sp.Pow)), *region.variables]
    rows = (M * vector([*region.variables, 1])).flat()
    singles = [s * u for u in (*own, *rows) for s in (1, -1)] + [*region.sides]
    singles = [u for u in dict.fromkeys(singles) if u.has(*region.variables) and region.sign(u) is not None]
    for v in (*singles, *(u + w for u, w in combinations(singles, 2))):
        parts = affine_parts(v, region.variables)
        column = parts and vector([*parts[0], parts[1]])
        w = None if column is None else solution(M, column)
        if w is not None and sign(length := w.dot(column)) < 0:
            right = v / sp.sqrt(-length)
            if (left := completed_squares(sp.expand(g + right**2), region.variables)) is not None:
                yield Rewriting(sp.sqrt(left) - right, "cone", left, right)


def _cleared(g: sp.Expr, region: Polyhedron) -> Iterator[Rewriting]:
    top, bottom = sp.fraction(sp.together(g))
    for side in (1, -1) if bottom.has(*region.variables) else ():
        if region.sign(side * bottom) is not None:
            yield Rewriting(sp.expand(side * top), "denominator", factor=side * bottom)


def _undone(g: sp.Expr, region: Polyhedron) -> Iterator[Rewriting]:
    rest, term = g.as_independent(*region.variables, as_Add=True)
    factor, core = term.as_independent(*region.variables, as_Add=False)
    level = -rest / factor
    if core.func is sp.log:
        bound = sp.exp(level)
    elif core.func is sp.exp and level.is_positive:
        bound = sp.log(level)
    elif core.is_Pow and core.exp.is_positive and level.is_positive and not core.exp.is_even:
        bound = level ** (1 / core.exp)
    else:
        return
    if core.func in (sp.log, sp.exp) or core.exp.is_Rational:
        yield Rewriting(sign(factor) * (core.args[0] - bound), "outer", core, core.args[0])
