"""The faces and edges of a region in three variables. Fractions keep a flat region from vanishing."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from tracer.problem.model import Problem
from tracer.rendering.figure.polygons import Spot, cut, fraction

AXES = range(3)


@dataclass(frozen=True)
class HalfSpace:
    """normal·x ≤ bound. `number` is that of its constraint, or 0 for a wall of the window."""

    normal: Spot
    bound: Fraction
    number: int = 0

    def excess(self, point: Spot) -> Fraction:
        return sum((a * x for a, x in zip(self.normal, point, strict=True)), -self.bound)


@dataclass(frozen=True)
class Face:
    """Where a boundary meets the region: a polygon, or only an edge or a vertex."""

    plane: HalfSpace
    corners: tuple[Spot, ...]

    @property
    def edges(self) -> list[tuple[Spot, Spot]]:
        pairs = zip(self.corners, self.corners[1:] + self.corners[:1], strict=True)
        return list(dict.fromkeys((min(pair), max(pair)) for pair in pairs if pair[0] != pair[1]))


def half_spaces(problem: Problem) -> list[HalfSpace]:
    found = []
    for i in range(problem.A.rows):
        normal, bound = tuple(map(fraction, problem.A.row(i))), fraction(problem.b[i])
        sides = (1, -1) if i in problem.equalities else (1,)
        found += [HalfSpace(tuple(side * a for a in normal), side * bound, i + 1) for side in sides]
    return found


def walls(low: Spot, high: Spot) -> list[HalfSpace]:
    return [
        HalfSpace(tuple(Fraction(side * (k == axis)) for k in AXES), side * end[axis])
        for axis in AXES
        for side, end in ((-1, low), (1, high))
    ]


def clipped(polygon: Sequence[Spot], planes: Iterable[HalfSpace]) -> tuple[Spot, ...]:
    for plane in planes:
        polygon = cut(polygon, [plane.excess(point) for point in polygon])
    return tuple(polygon)


def section(plane: HalfSpace, low: Spot, high: Spot, others: Sequence[HalfSpace]) -> Face:
    """The part of a boundary that lies in the window and satisfies the `others`."""
    solved = max(AXES, key=lambda k: abs(plane.normal[k]))
    if not plane.normal[solved]:
        return Face(plane, ())
    u, v = (k for k in AXES if k != solved)
    square = []
    for first, second in ((low, low), (high, low), (high, high), (low, high)):
        point = [Fraction(0)] * 3
        point[u], point[v] = first[u], second[v]
        point[solved] = -plane.excess(tuple(point)) / plane.normal[solved]
        square.append(tuple(point))
    return Face(plane, clipped(square, [*walls(low, high), *others]))


def faces(planes: Sequence[HalfSpace], low: Spot, high: Spot) -> list[Face]:
    """Those of the region, cut off by the window. None if nothing of it is in there."""
    found = (section(plane, low, high, planes) for plane in (*planes, *walls(low, high)))
    return [face for face in found if face.corners]


def beyond_every_vertex(planes: Sequence[HalfSpace]) -> Fraction:
    """By Cramer's rule, once each row is scaled to whole numbers."""
    rows = [(*plane.normal, plane.bound) for plane in planes]
    largest = max((max(map(abs, row)) * math.lcm(*(x.denominator for x in row)) for row in rows), default=1)
    return Fraction(6 * largest**3 + 1)
