"""Places each label where it covers the least."""

import math
import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
from markupsafe import Markup

from tracer.rendering.figure.scene import Label, Point, Scene

_SAMPLING = 0.05
_FAINT = ("level", "best level")
_FORBIDDEN = 1000.0
_ON_ITS_CURVE_ONLY = 6.0


def extent(latex: str) -> Point:
    """Half the width and half the height of a small label, generously."""
    glyphs = re.sub(r"\\(left|right|frac|textit|mathrm|allowbreak)|[{}^_ ]", "", latex)
    glyphs = re.sub(r"\\[a-zA-Z]+", "x", glyphs)
    return 0.07 + 0.078 * len(glyphs) + 0.13 * glyphs.count("="), 0.24 if r"\frac" in latex else 0.18


def samples(points: Sequence[Point], gap: float = _SAMPLING) -> Iterator[tuple[Point, Point]]:
    """Points along a line, each with a unit normal."""
    for (x0, y0), (x1, y1) in pairwise(points):
        length = math.hypot(x1 - x0, y1 - y0)
        count = math.ceil(length / gap)
        for k in range(count):
            t = (k + 0.5) / count
            yield (x0 + t * (x1 - x0), y0 + t * (y1 - y0)), ((y0 - y1) / length, (x1 - x0) / length)


class Labeller:
    def __init__(self, scene: Scene) -> None:
        self.scene = scene
        ink = [(*p, 0.15 if s.style in _FAINT else 3) for s in scene.lines for p, _ in samples(s.points)]
        ink += [(*dot.points[0], _FORBIDDEN) for dot in scene.dots]
        self.ink = np.array(ink).reshape(-1, 3)
        self.taken: list[tuple[Point, Point]] = []

    def beside_point(self, style: str, latex: Markup, point: Point) -> None:
        normals = [(math.cos(k * math.pi / 8), math.sin(k * math.pi / 8)) for k in range(16)]
        spots = [(point, normal, gap, 25 * gap) for gap in (0.1, 0.2, 0.32) for normal in normals]
        self._place(style, latex, spots, _FORBIDDEN)

    def on_line(self, style: str, latex: Markup, points: Sequence[Point]) -> None:
        """For curves so close together that a label beside one could be its neighbour's."""
        spots = [(point, (0.0, 0.0), 0.0, 0.15 * self._depth(point)) for point, _ in samples(points, 0.2)]
        # Close to a dot, the value would be read as that point's.
        spots = [s for s in spots if all(math.dist(s[0], dot.points[0]) > 1.1 for dot in self.scene.dots)]
        self._place(style, latex, spots, _ON_ITS_CURVE_ONLY)

    def beside_line(self, style: str, latex: Markup, points: Sequence[Point]) -> None:
        spots = [
            (point, (side * nx, side * ny), 0.04, 0.15 * self._depth(point))
            for point, (nx, ny) in samples(points, 0.2)
            for side in (1, -1)
        ]
        self._place(style, latex, spots, _FORBIDDEN)

    def _depth(self, point: Point) -> float:
        """The edge of the window is the quiet place for the name of a line."""
        return min(point[0], point[1], self.scene.width - point[0], self.scene.height - point[1])

    def _place(
        self, style: str, latex: Markup, spots: list[tuple[Point, Point, float, float]], most: float
    ) -> None:
        """A label that fits nowhere is left out rather than printed over another."""
        w, h = half = extent(latex)
        options = []
        for (x, y), (nx, ny), gap, penalty in spots:
            reach = gap + w * abs(nx) + h * abs(ny)
            if style == "point":
                reach = gap + min(w / max(abs(nx), 1e-9), h / max(abs(ny), 1e-9))
            centre = (round(x + nx * reach, 3), round(y + ny * reach, 3))
            options.append((penalty + self._cost(centre, half), centre))
        if options and (best := min(options))[0] < most:
            self.taken.append((best[1], half))
            self.scene.labels.append(Label(style, latex, best[1]))

    def _cost(self, centre: Point, half: Point) -> float:
        (x, y), (w, h) = centre, half
        if not (w <= x <= self.scene.width - w and h <= y <= self.scene.height - h):
            return _FORBIDDEN
        if any(abs(x - u) < w + a and abs(y - v) < h + b for (u, v), (a, b) in self.taken):
            return _FORBIDDEN
        across, up = np.abs(self.ink[:, 0] - x) - w, np.abs(self.ink[:, 1] - y) - h
        covered = self.ink[(across < 0) & (up < 0), 2].sum()
        # Near another line, a label could be taken for that line's.
        near = np.minimum(self.ink[(across < 0.35) & (up < 0.35), 2], 3).sum()
        return float(covered + 0.05 * near)
