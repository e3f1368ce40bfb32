"""Half-planes and the convex polygons that they cut. Fractions keep a flat region from vanishing."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from typing import TypeVar

import sympy as sp
from flint import fmpq

from tracer.exact.function import affine_parts
from tracer.problem.model import Problem

Number = TypeVar("Number", Fraction, fmpq)
Spot = tuple[Fraction, ...]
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


def cut(polygon: Sequence[tuple[Number, ...]], excess: Sequence[Number]) -> list[tuple[Number, ...]]:
    """The part where an affine function, with this `excess` at each corner, is ≤ 0. In any dimension."""
    kept = []
    for k, (point, over) in enumerate(zip(polygon, excess, strict=True)):
        if over * excess[k - 1] < 0:
            t = excess[k - 1] / (excess[k - 1] - over)
            kept.append(tuple(a + t * (b - a) for a, b in zip(polygon[k - 1], point, strict=True)))
        if over <= 0:
            kept.append(point)
    return [point for k, point in enumerate(kept) if point not in kept[:k]]


def clip(box: Box, planes: Iterable[HalfPlane]) -> list[Corner]:
    """With FLINT's fractions, which are ten times as quick as Python's."""
    (left, bottom), (right, top) = (map(_quick, corner) for corner in box)
    polygon: list[tuple[fmpq, ...]] = [(left, bottom), (right, bottom), (right, top), (left, top)]
    for a, b, c in (map(_quick, plane) for plane in planes):
        polygon = cut(polygon, [a * x + b * y - c for x, y in polygon])
    return [(Fraction(int(x.p), int(x.q)), Fraction(int(y.p), int(y.q))) for x, y in polygon]


def _quick(number: Fraction) -> fmpq:
    return fmpq(*number.as_integer_ratio())


def crossing(first: HalfPlane, second: HalfPlane) -> Corner | None:
    (a, b, c), (d, e, f) = first, second
    determinant = a * e - b * d
    return ((c * e - b * f) / determinant, (a * f - c * d) / determinant) if determinant else None
