"""Looks for a feasible curve along which f tends to −∞. Finding none proves nothing."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain, islice, pairwise, product

import sympy as sp
from flint import ctx
from sympy import ImmutableMatrix as Matrix

from tracer.exact.function import guards
from tracer.exact.irrationals.balls import enclose
from tracer.exact.linalg import kernel, rows, vector
from tracer.exact.numbers import Undecided, Undefined, by_value, sign
from tracer.exact.ordering import subsets
from tracer.exact.signs.definiteness import negative_direction
from tracer.exact.variations.limits import limit
from tracer.exact.variations.table import inside, zeros
from tracer.methods.linear.tableaux.nested import solved_aside
from tracer.problem.model import Problem
from tracer.trace.outcome import ALONG

Chart = dict[sp.Symbol, sp.Expr]

_MOST_CHARTS, _A_CHART, _MOST_TRIALS = 60, 250, 2500
_EXPONENTS, _CLEARS = ((1, 1), (1, 2), (1, -1), (1, 3), (2, 3), (1, -2), (1, 4), (1, -3)), 24
_FAR = sp.Integer(10) ** 6


@dataclass(frozen=True)
class Escape:
    """Along the `curve`, for large t: the `objective`, and each inequality's g by its number."""

    curve: Matrix
    objective: sp.Expr
    gaps: tuple[tuple[int, sp.Expr], ...]


def escape(problem: Problem, base: Matrix | None, target: sp.Expr = -sp.oo) -> Escape | None:
    """`base` is a feasible point, if one is known. With a `target`, f is to tend to that instead."""
    for curve in chain(islice(_curves(problem, base), _MOST_TRIALS), _monomial_curves(problem)):
        with suppress(Undecided, Undefined):
            if _looks_right(problem, curve, target) and (found := _proved(problem, curve, target)):
                return found
    return None


def _curves(problem: Problem, base: Matrix | None) -> Iterator[Matrix]:
    t = ALONG
    if problem.is_linear and not problem.constants and (ray := solved_aside(problem).outcome.ray):
        yield ray.origin + t * ray.direction
    if base is not None and problem.f.degree == 2 and not problem.nonlinear_constraints:
        Z = kernel(rows(problem.A, problem.equalities))
        with suppress(Undecided):
            if (h := negative_direction(Z.T * problem.f.hessian * Z)) is not None:
                yield from (base + side * t * Z * h for side in (1, -1))
    for chart in chain(islice(charts(problem), _MOST_CHARTS), islice(_valleys(problem), _MOST_CHARTS)):
        free = [x for x in problem.variables if x not in chart]
        options = [_shapes(problem, x, base) for x in free]
        ranks = islice(product(*(range(len(each)) for each in options)), 50 * _A_CHART)
        for picks in sorted(ranks, key=sum)[:_A_CHART]:
            values = {x: each[k] for x, each, k in zip(free, options, picks, strict=True)}
            if any(value.has(t) for value in values.values()):
                yield vector(chart.get(x, x).xreplace(values) for x in problem.variables)


def _valleys(problem: Problem) -> Iterator[Chart]:
    """Where a factor of a partial derivative vanishes, or the inside of a square."""
    f, equalities = problem.f.expr, [problem.constraints[i].function for i in problem.equalities]
    rational = (each for each in problem.f.partials[::-1] if each.is_rational_function(*problem.variables))
    floors = [part.as_base_exp()[0] for each in rational for part in sp.Mul.make_args(sp.factor(each))]
    floors += [power.base for power in sp.ordered(f.atoms(sp.Pow)) if power.exp.is_even]
    for floor in dict.fromkeys(each for each in floors if len(each.free_symbols) > 1):
        yield from _solved([*equalities, floor], {}, problem)


def _monomial_curves(problem: Problem) -> Iterator[Matrix]:
    """(±tᵖ, c·t^q) in the plane, with c between the values that cancel a leading term."""
    if len(problem.variables) != 2 or problem.equalities or problem.constants:
        return
    c, t = sp.Dummy(real=True), ALONG
    polynomials = [each for each in problem.functions if each.is_polynomial(*problem.variables)]
    for (p, q), side, order in product(_EXPONENTS, (1, -1), (1, -1)):
        curve = vector((side * t**p, c * t**q)[::order])
        along = (sp.expand(each.xreplace(problem.f.at(curve)) * t**_CLEARS) for each in polynomials)
        leading = sp.Mul(*(sp.Poly(each, t).LC() for each in along if each.is_polynomial(t)))
        cuts = sorted({sp.S.Zero, *(zeros(leading, c) if leading.has(c) else ())}, key=by_value)
        for low, high in pairwise([-sp.oo, *cuts, sp.oo]):
            yield curve.xreplace({c: inside(low, high)})


def _shapes(problem: Problem, x: sp.Symbol, base: Matrix | None) -> list[sp.Expr]:
    t, poles = ALONG, [sp.S.Zero]
    for guard in (guard for guard, _ in guards(problem.objective) if guard.free_symbols == {x}):
        with suppress(Undecided):
            poles += zeros(guard, x)
    own = [] if base is None else [base[problem.variables.index(x)]]
    near = [pole + side / t for pole in poles for side in (1, -1)]
    shapes = [0, t, -t, *own, 1, -1, *near, 2 * t, -2 * t, t**2, -(t**2), 2 * t**2, -2 * t**2]
    return list(dict.fromkeys(map(sp.S, shapes)))


def charts(problem: Problem) -> Iterator[Chart]:
    """Some variables in terms of the others, on the equalities and then on each part of the boundary."""
    for tight in subsets(problem.inequalities, len(problem.variables) - len(problem.equalities)):
        yield from _solved(
            [problem.constraints[i].function for i in (*problem.equalities, *tight)], {}, problem
        )


def _solved(equations: Sequence[sp.Expr], chart: Chart, problem: Problem) -> Iterator[Chart]:
    if not equations:
        yield chart
        return
    equation = sp.expand(sp.numer(sp.together(equations[0].xreplace(chart))))
    if equation == 0:
        yield from _solved(equations[1:], chart, problem)
    solvable = [x for x in problem.variables[::-1] if equation.has(x) and equation.is_polynomial(x)]
    for x in sorted(solvable, key=lambda x: sp.degree(equation, x))[:2]:
        match sp.Poly(equation, x).all_coeffs():
            case [a, b]:
                roots = [-b / a]
            case [a, b, c]:
                roots = [(side * sp.sqrt(sp.factor(b**2 - 4 * a * c)) - b) / (2 * a) for side in (1, -1)]
            case _:
                roots = []
        for root in roots:
            known = {y: value.xreplace({x: root}) for y, value in chart.items()}
            yield from _solved(equations[1:], {**known, x: root}, problem)


def _looks_right(problem: Problem, curve: Matrix, target: sp.Expr) -> bool:
    """A quick test at two far points, before the proof."""
    heights = []
    with ctx.workprec(256):
        ones = dict.fromkeys(problem.constants, enclose(sp.S.One))
        for far in (_FAR, _FAR**2):
            at = ones | {ALONG: enclose(far)}
            at |= {x: enclose(entry, at) for x, entry in zip(problem.variables, curve, strict=True)}
            if not all(enclose(x, at).is_finite() for x in problem.variables):
                return False
            heights.append(enclose(problem.f.expr, at))
            gaps = (enclose(problem.constraints[i].function, at) for i in problem.inequalities)
            ceiling = 0 if target.is_infinite else enclose(target + 1, ones)
            if not heights[-1] < ceiling or any(gap > 0 or not gap.is_finite() for gap in gaps):
                return False
        if target.is_infinite:
            return bool(heights[1] < heights[0] - 1)
        return bool(abs(heights[1] - enclose(target, ones)) < 1e-3)


def _proved(problem: Problem, curve: Matrix, target: sp.Expr) -> Escape | None:
    curve = curve.applyfunc(_neat)
    at = problem.f.at(curve)
    f, *gaps = (_neat(sp.S(expr.xreplace(at))) for expr in problem.functions)
    domain = [each for entry in curve for each in guards(entry)]
    domain += [(guard.xreplace(at), lowest) for guard, lowest in problem.guards]
    holds = (
        all(gaps[i] == 0 for i in problem.equalities)
        and all(_final_sign(gaps[i]) <= 0 for i in problem.inequalities)
        and all(_final_sign(sp.S(g)) in {None: (-1, 1), 0: (0, 1), 1: (1,)}[lowest] for g, lowest in domain)
        and limit(problem.sense.sign * f, ALONG, sp.oo) == target
        and problem.admits(curve.xreplace({ALONG: _FAR}))
    )
    return Escape(curve, f, tuple((i + 1, gaps[i]) for i in problem.inequalities)) if holds else None


def _neat(expr: sp.Expr) -> sp.Expr:
    return (
        min(sp.expand(expr), sp.simplify(expr), key=sp.count_ops)
        if not expr.is_polynomial(ALONG)
        else sp.expand(expr)
    )


def _final_sign(expr: sp.Expr) -> int:
    if not expr.has(ALONG):
        return sign(expr)
    return sign(limit(expr, ALONG, sp.oo)) or sign(limit(1 / expr, ALONG, sp.oo))
