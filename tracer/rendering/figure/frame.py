"""The window on the plane: what it shows, its scale and its ticks."""

import math
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations

from tracer.rendering.figure.polygons import Box, Corner, HalfPlane, clip, crossing
from tracer.rendering.figure.scene import Point

WIDTH, HEIGHT = 12.0, 8.0
_FAR = Fraction(10**12)
_MARGIN, _OPEN_MARGIN = Fraction(3, 20), Fraction(2, 5)
_SLIVER = Fraction(1, 20)
_EQUAL_SCALES_UP_TO = 4


@dataclass(frozen=True)
class Frame:
    box: Box
    width: float
    height: float

    def page(self, point: Corner | Point) -> Point:
        (left, bottom), (right, top) = self.box
        return (
            round(float((point[0] - left) / (right - left)) * self.width, 3),
            round(float((point[1] - bottom) / (top - bottom)) * self.height, 3),
        )

    def plane(self, point: Point) -> Corner:
        (left, bottom), (right, top) = self.box
        return (
            left + Fraction(point[0] / self.width) * (right - left),
            bottom + Fraction(point[1] / self.height) * (top - bottom),
        )

    def band(self, left: float, right: float) -> tuple[Point, ...]:
        """The whole height between two places on the page."""
        return (left, 0), (right, 0), (right, self.height), (left, self.height)

    def shrunk(self, factor: float) -> "Frame":
        return Frame(self.box, round(self.width * factor, 3), round(self.height * factor, 3))

    def ticks(self, axis: int) -> list[Fraction]:
        low, high = self.box[0][axis], self.box[1][axis]
        most = (self.width, self.height)[axis] / 1.2
        unit = Fraction(10) ** math.floor(math.log10((high - low) / most))
        gap = next(unit * k for k in (1, 2, 5, 10, 20) if (high - low) / (unit * k) <= most)
        return [gap * k for k in range(math.ceil(low / gap), math.floor(high / gap) + 1)]


def frame_for(planes: list[HalfPlane], points: list[Corner], *, near_origin: bool = True) -> Frame:
    """Shows the points and the region's corners, with more room on the sides where the region is open."""
    keys = _landmarks(planes, points)
    low, high = ([pick(point[axis] for point in keys) for axis in (0, 1)] for pick in (min, max))
    sizes = [high[axis] - low[axis] for axis in (0, 1)]
    sizes = [size or max(sizes) or Fraction(2) for size in sizes]
    for axis in (0, 1):
        is_near = (-sizes[axis] <= low[axis] and high[axis] <= sizes[axis]) or 0 < low[axis] <= sizes[axis]
        if near_origin and is_near:
            low[axis], high[axis] = min(low[axis], Fraction(0)), max(high[axis], Fraction(0))
        spare = max(sizes[axis] - high[axis] + low[axis], Fraction(0)) / 2 + _MARGIN * sizes[axis]
        low[axis], high[axis] = low[axis] - spare, high[axis] + spare
    region = clip(((low[0], low[1]), (high[0], high[1])), planes) if planes else []
    is_sliver = 0 < _area(region) < _SLIVER * (high[0] - low[0]) * (high[1] - low[1])
    for axis in (0, 1):
        reached = {point[axis] for point in region}
        extra = (_OPEN_MARGIN - _MARGIN) * (high[axis] - low[axis]) * (3 if is_sliver else 1)
        low[axis] -= extra * (low[axis] in reached)
        high[axis] += extra * (high[axis] in reached)
    return _scaled(((low[0], low[1]), (high[0], high[1])))


def _area(polygon: list[Corner]) -> Fraction:
    sides = zip(polygon, [*polygon[1:], *polygon[:1]], strict=True)
    return abs(sum((a * d - b * c for (a, b), (c, d) in sides), Fraction(0))) / 2


def _landmarks(planes: list[HalfPlane], points: list[Corner]) -> list[Corner]:
    region = clip(((-_FAR, -_FAR), (_FAR, _FAR)), planes)
    corners = [point for point in region if max(map(abs, point)) < _FAR]
    if not region:
        corners = [found for pair in combinations(planes[:20], 2) if (found := crossing(*pair))]
    if not corners:
        # With no corner, show where each boundary passes nearest to the origin.
        corners = [(a * c / (a * a + b * b), b * c / (a * a + b * b)) for a, b, c in planes if a or b]
    if len(set(points)) > 1:
        # A corner far from a short path would shrink the path to a dot.
        reach = 12 * max(abs(p[axis] - points[0][axis]) for p in points for axis in (0, 1))
        corners = [c for c in corners if all(abs(c[axis] - points[0][axis]) <= reach for axis in (0, 1))]
    return points + corners or [(Fraction(0), Fraction(0))]


def _scaled(box: Box) -> Frame:
    """Equal scales keep right angles right, unless they would leave a thin strip."""
    ratio = float((box[1][0] - box[0][0]) / (box[1][1] - box[0][1]))
    if not 1 / _EQUAL_SCALES_UP_TO < ratio < _EQUAL_SCALES_UP_TO:
        return Frame(box, WIDTH - 1, HEIGHT - 1)
    (left, bottom), (right, top) = box
    wider = max((top - bottom) * Fraction(3, 4) - (right - left), Fraction(0)) / 2
    taller = max((right - left) / 2 - (top - bottom), Fraction(0)) / 2
    ratio = float((right - left + 2 * wider) / (top - bottom + 2 * taller))
    width = min(WIDTH, HEIGHT * ratio)
    return Frame(
        ((left - wider, bottom - taller), (right + wider, top + taller)),
        round(width, 3),
        round(width / ratio, 3),
    )
