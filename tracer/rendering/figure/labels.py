"""Places each label where it covers the least."""

import re
from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np
from markupsafe import Markup

from tracer.rendering.figure.scene import Label, Point, Scene

Array = Any

_SAMPLING = 0.05
_FAINT = ("level", "best level")
_FORBIDDEN = 1000.0
_ON_ITS_CURVE_ONLY = 6.0


def extent(latex: str) -> Point:
    """Half the width and half the height of a small label, generously."""
    glyphs = re.sub(r"\\(left|right|frac|textit|mathrm|allowbreak)|[{}^_ ]", "", latex)
    glyphs = re.sub(r"\\[a-zA-Z]+", "x", glyphs)
    return 0.1 + 0.078 * len(glyphs) + 0.13 * glyphs.count("="), 0.24 if r"\frac" in latex else 0.18


def samples(points: Sequence[Point], gap: float = _SAMPLING) -> tuple[Array, Array]:
    """Evenly spaced points along a line, and the unit normal at each."""
    corners = np.array(points, dtype=float).reshape(-1, 2)
    sides = corners[1:] - corners[:-1]
    lengths = np.hypot(*sides.T)
    ends = lengths.cumsum()
    along = np.arange(gap / 2, lengths.sum(), gap)
    side = np.minimum(ends.searchsorted(along, side="right"), len(ends) - 1)
    tangents = sides[side] / lengths[side, None]
    return corners[side + 1] - (ends[side] - along)[:, None] * tangents, tangents[:, ::-1] * (-1, 1)


class Labeller:
    """The ink of the figure is summed over a grid, so that any box's share of it takes four look-ups."""

    def __init__(self, scene: Scene) -> None:
        self.scene = scene
        self.size = np.array((scene.width, scene.height))
        self.dots = np.array([dot.points[0] for dot in scene.dots]).reshape(-1, 2)
        ink = np.zeros(self._cell(self.size) + 2)
        spots = [samples(line.points)[0] for line in scene.lines]
        weights = np.repeat([0.15 if line.style in _FAINT else 3 for line in scene.lines], [*map(len, spots)])
        np.add.at(ink, tuple(self._cell(np.vstack([self.dots[:0], *spots])).T + 1), weights)
        self.sums = ink.cumsum(0).cumsum(1)
        self.taken = [(dot, np.array((0.06, 0.06))) for dot in self.dots]
        self._sparse_samples = cache(lambda points: samples(points, 0.2)[0])

    def beside_point(self, style: str, latex: Markup, point: Point) -> None:
        half = np.array(extent(latex))
        angles, gaps = np.tile(np.arange(16) * np.pi / 8, 3), np.repeat((0.1, 0.2, 0.32), 16)
        normals = np.column_stack((np.cos(angles), np.sin(angles)))
        reach = gaps + (half / np.maximum(np.abs(normals), 1e-9)).min(axis=1)
        self._place(style, latex, point + normals * reach[:, None], 15 * gaps, _FORBIDDEN)

    def around_point(self, style: str, latex: Markup, point: Point) -> None:
        """On the point itself, unless a line runs there."""
        offsets = np.array([(x, y) for x in range(-3, 4) for y in range(-3, 4)]) * 0.12
        self._place(style, latex, point + offsets, 15 * np.hypot(*offsets.T), _FORBIDDEN)

    def on_line(self, style: str, latex: Markup, points: Sequence[Point]) -> None:
        """For curves so close together that a label beside one could be its neighbour's."""
        spots = self._sparse_samples(tuple(points))
        # Close to a dot, the value would be read as that point's.
        spots = spots[(np.linalg.norm(spots[:, None] - self.dots, axis=2) > 1.1).all(axis=1)]
        others = [each.points for each in self.scene.lines if each.style in _FAINT and each.points != points]
        if others and len(spots):
            xs, ys = np.vstack([*map(self._sparse_samples, others)]).T
            spots = spots[(np.sqrt((spots[:, :1] - xs) ** 2 + (spots[:, 1:] - ys) ** 2) > 0.4).all(axis=1)]
        self._place(style, latex, spots, self._depth(spots), _ON_ITS_CURVE_ONLY)

    def beside_line(self, style: str, latex: Markup, points: Sequence[Point]) -> None:
        spots, normals = samples(points, 0.2)
        offsets = normals * (0.06 + np.abs(normals) @ extent(latex))[:, None]
        self._place(
            style,
            latex,
            np.vstack((spots + offsets, spots - offsets)),
            np.tile(self._depth(spots), 2),
            _FORBIDDEN,
        )

    def _depth(self, spots: Array) -> Array:
        """The edge of the window is the quiet place for the name of a line."""
        return 0.15 * np.minimum(spots, self.size - spots).min(axis=1, initial=np.inf)

    def _place(self, style: str, latex: Markup, centres: Array, penalties: Array, most: float) -> None:
        """A label that fits nowhere is left out rather than printed over another."""
        if not len(centres):
            return
        half, centres = np.array(extent(latex)), centres.round(3)
        # Near another line, a label could be taken for that line's.
        costs = penalties + self._ink(centres, half) + 0.05 * self._ink(centres, half + 0.35)
        costs += _FORBIDDEN * ((centres < half) | (centres > self.size - half)).any(axis=1)
        taken = np.array(self.taken).reshape(-1, 2, 2)
        costs += _FORBIDDEN * (np.abs(centres[:, None] - taken[:, 0]) < half + taken[:, 1]).all(axis=2).sum(
            axis=1
        )
        if costs.min() < most:
            x, y = best = centres[costs.round(6).argmin()]
            self.taken.append((best, half))
            self.scene.labels.append(Label(style, latex, (float(x), float(y))))

    def _cell(self, points: Array) -> Array:
        return np.rint(np.minimum(np.maximum(points, 0), self.size) / _SAMPLING).astype(int)

    def _ink(self, centres: Array, half: Array) -> Array:
        (left, bottom), (right, top) = self._cell(centres - half).T, self._cell(centres + half).T + 1
        return (
            self.sums[right, top] - self.sums[left, top] - self.sums[right, bottom] + self.sums[left, bottom]
        )
