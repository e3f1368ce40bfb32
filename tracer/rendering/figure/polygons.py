"""Half-planes and the convex polygons that they cut. Fractions keep a flat region from vanishing."""

from collections.abc import Iterable, Iterator
from fractions import Fraction

import sympy as sp
from flint import fmpq

from tracer.exact.function import affine_parts
from tracer.problem.model import Problem

Corner = tuple[Fraction, Fraction]
HalfPlane = tuple[Fraction, Fraction, Fraction]
Box = tuple[Corner, Corner]


def fraction(value: sp.Expr) -> Fraction:
    return Fraction(int(value.p), int(value.q)) if value.is_Rational else Fraction(float(value))


def corner(point: sp.Matrix) -> Corner:
    return fraction(point[0]), fraction(point[1])


def boundaries(problem: Problem) -> dict[int, HalfPlane]:
    """(a, b, c) for each linear constraint ax + by ≤ c, by its index."""
    linear = (i for i in range(len(problem.constraints)) if i not in problem.nonlinear_constraints)
    rows = zip(linear, problem.A.tolist(), problem.b, strict=True)
    return {i: (*corner(row), fraction(right)) for i, row, right in rows}


def both_sides(plane: HalfPlane) -> list[HalfPlane]:
    return [plane, (-plane[0], -plane[1], -plane[2])]


def half_planes(problem: Problem) -> list[HalfPlane]:
    planes = boundaries(problem)
    others = (both_sides(planes[i])[1] for i in problem.equalities if i in planes)
    return [*planes.values(), *others, *_domain(problem)]


def _domain(problem: Problem) -> Iterator[HalfPlane]:
    """As x > 0 for ln x."""
    for guard, lowest in problem.domain:
        if lowest is not None and (parts := affine_parts(-guard, problem.variables)):
            yield fraction(parts[0][0]), fraction(parts[0][1]), -fraction(parts[1])


def clip(box: Box, planes: Iterable[HalfPlane]) -> list[Corner]:
    """With FLINT's fractions, which are ten times as quick as Python's."""
    (left, bottom), (right, top) = (map(_quick, corner) for corner in box)
    polygon = [(left, bottom), (right, bottom), (right, top), (left, top)]
    for a, b, c in (map(_quick, plane) for plane in planes):
        excess = [a * x + b * y - c for x, y in polygon]
        kept = []
        for k, (point, over) in enumerate(zip(polygon, excess, strict=True)):
            before, was_over = polygon[k - 1], excess[k - 1]
            if over * was_over < 0:
                t = was_over / (was_over - over)
                kept.append((before[0] + t * (point[0] - before[0]), before[1] + t * (point[1] - before[1])))
            if over <= 0:
                kept.append(point)
        polygon = [point for k, point in enumerate(kept) if point not in kept[:k]]
    return [(Fraction(int(x.p), int(x.q)), Fraction(int(y.p), int(y.q))) for x, y in polygon]


def _quick(number: Fraction) -> fmpq:
    return fmpq(*number.as_integer_ratio())


def crossing(first: HalfPlane, second: HalfPlane) -> Corner | None:
    (a, b, c), (d, e, f) = first, second
    determinant = a * e - b * d
    return ((c * e - b * f) / determinant, (a * f - c * d) / determinant) if determinant else None
