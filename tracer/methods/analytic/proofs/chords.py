"""Looks for two points that show a set or a function not to be convex. Finding none proves nothing."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice, pairwise, product

import sympy as sp
from sympy import ImmutableMatrix as Matrix

from tracer.exact.linalg import kernel, neat, rows, vector
from tracer.exact.numbers import Undecided, Undefined, compare, is_readable, is_real, tidy
from tracer.exact.signs.definiteness import negative_direction
from tracer.exact.variations.table import inside, variations
from tracer.methods.analytic.proofs.global_arguments import feasible_sample
from tracer.methods.analytic.proofs.unbounded_curves import charts
from tracer.methods.analytic.proofs.variable_bounds import linear_part
from tracer.problem.model import Problem

_GRID = [sp.S(each) for each in (0, 1, -1, 2, -2, sp.S.Half, -sp.S.Half, 3, -3, 4, 5, 10, -10, 100)]
_A_CHART, _MOST_CHARTS, _MOST_POINTS = 200, 12, 60
_HALVINGS = 30


@dataclass(frozen=True)
class Chord:
    """Its ends are allowed. Its middle breaks constraint `broken`, has no value of f, or has too high a one."""

    a: Matrix
    b: Matrix
    middle: Matrix
    broken: int | None = None
    values: tuple[sp.Expr, sp.Expr, sp.Expr] | None = None

    @property
    def mean(self) -> sp.Expr | None:
        return self.values and tidy((self.values[0] + self.values[1]) / 2)


def counterexample(problem: Problem) -> Chord | None:
    points: list[Matrix] = []
    for point in _points(problem):
        if point not in points and _is_allowed(problem, point):
            if found := next(filter(None, (_chord(problem, other, point) for other in points)), None):
                return found
            points.append(point)
    found = next(filter(None, (_by_curvature(problem, point) for point in points)), None)
    return found or (_near_landmarks(problem) if len(problem.variables) == 1 else None)


def _near_landmarks(problem: Problem) -> Chord | None:
    """A short chord shows a jump, a corner, a missing point or a piece that curves down."""
    points = list(dict.fromkeys(_landmarks(problem)))
    for k, point in product(range(_HALVINGS), points):
        if found := _short_chord(problem, point, vector([sp.S.Half**k])):
            return found
    return None


def _short_chord(problem: Problem, point: Matrix, step: Matrix) -> Chord | None:
    for a, b in ((point - step, point + step), (point, point + step), (point - step, point)):
        if _is_allowed(problem, a) and _is_allowed(problem, b) and (found := _chord(problem, a, b)):
            return found
    return None


def _is_allowed(problem: Problem, point: Matrix) -> bool:
    with suppress(Undefined, Undecided):
        problem.f(point)
        return problem.admits(point)
    return False


def _points(problem: Problem) -> Iterator[Matrix]:
    """Simple ones first, within the set and then on its boundary."""
    size = len(problem.variables)
    for chart in islice(charts(problem) if problem.is_smooth else [{}], _MOST_CHARTS):
        free = [x for x in problem.variables if x not in chart]
        ranks = sorted(islice(product(range(len(_GRID) if size < 4 else 3), repeat=len(free)), 3000), key=sum)
        values = ({x: _GRID[k] for x, k in zip(free, picks, strict=True)} for picks in ranks[:_A_CHART])
        points = (vector(sp.S(chart.get(x, x).xreplace(each)) for x in problem.variables) for each in values)
        real = (neat(point) for point in points if all(is_real(x) and is_readable(x) for x in point))
        yield from islice(
            (point for point in real if _is_allowed(problem, point)), _MOST_POINTS // (1 + 2 * bool(chart))
        )
    with suppress(Undecided):
        if size == 1:
            yield from _landmarks(problem)
        elif not problem.is_piecewise and (point := feasible_sample(problem)) is not None:
            yield point


def _landmarks(problem: Problem) -> Iterator[Matrix]:
    """In one variable: around each place where the set, or the sign of the curvature, changes."""
    (x,), sides = problem.variables, problem.as_inequalities
    for f in (problem.f.expr, *[problem.f.partials[0]] * problem.is_smooth):
        for a, b in pairwise(knot.x for knot in variations(f, x, sides).knots):
            yield from (vector([each]) for each in (a, inside(a, b), b) if each.is_finite)


def _chord(problem: Problem, a: Matrix, b: Matrix) -> Chord | None:
    middle = neat((a + b) / 2)
    try:
        if (broken := next(problem.broken(middle), None)) is not None:
            return Chord(a, b, middle, broken)
        low, high, centre = (problem.f(point) for point in (a, b, middle))
        return (
            Chord(a, b, middle, values=(low, high, centre)) if compare(2 * centre, low + high) > 0 else None
        )
    except Undefined:
        return Chord(a, b, middle)
    except Undecided:
        return None


def _by_curvature(problem: Problem, point: Matrix) -> Chord | None:
    """A short chord through a point where f curves down."""
    linear = linear_part(problem)
    Z = kernel(rows(linear.A, linear.equalities))
    with suppress(Undefined, Undecided):
        h = negative_direction(neat(Z.T * problem.f.hessian_at(point) * Z)) if problem.is_smooth else None
        for step in () if h is None else (Z * h / 2**k for k in range(_HALVINGS)):
            if found := _short_chord(problem, point, step):
                return found
    return None
