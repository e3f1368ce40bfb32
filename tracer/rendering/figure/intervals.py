"""The graph of a function of one variable, above the intervals that a search keeps."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np
import sympy as sp
from markupsafe import Markup

from tracer.problem.model import Problem
from tracer.rendering.figure.axes import axes, locate
from tracer.rendering.figure.frame import HEIGHT, WIDTH, Frame
from tracer.rendering.figure.graph import runs_of
from tracer.rendering.figure.levels import on_grid, thinned
from tracer.rendering.figure.polygons import fraction
from tracer.rendering.figure.scene import Label, Point, Scene, Shape
from tracer.rendering.mathematics import Mathematics

_SAMPLES = 601
_ROW = 0.38
_HIGHEST = 1e100


def shrinking_intervals(
    tex: Mathematics, problem: Problem, rows: Sequence[tuple[Markup, Sequence[sp.Expr]]]
) -> Scene:
    """Each row is a name with the ends of an interval, and between them any inner points."""
    a, b = (fraction(rows[0][1][k]) for k in (0, -1))
    xs = np.linspace(float(a), float(b), _SAMPLES)
    inner = np.array(sorted({float(fraction(x)) for _, points in rows for x in points[1:-1]}))
    ys, tried = (on_grid(problem.objective, {problem.variables[0]: each}) for each in (xs, inner))
    low, high = _heights(ys, tried)
    span, band = high - low or Fraction(1), _ROW * (len(rows) + 1)
    above = HEIGHT - 3.5
    box = (a - (b - a) / 8, low - span * Fraction(1.1 * band / above)), (b + (b - a) / 20, high + span / 10)
    frame = Frame(box, WIDTH - 1, round(above + band, 3))
    scene = axes(tex, (problem.variables[0], tex["objective"]), frame)
    locate(scene, frame, problem)
    _clear_band(scene, band - _ROW / 2)
    shown = (ys >= float(low - span / 50)) & (ys <= float(box[1][1]))
    for run in runs_of(shown):
        scene.lines.append(Shape("boundary", thinned(np.array([frame.page((xs[k], ys[k])) for k in run]))))
    on_curve = {x: frame.page((x, y)) for x, y in zip(inner, tried, strict=True) if abs(y) < _HIGHEST}
    for k, (name, points) in enumerate(rows):
        _draw_row(scene, frame, round(band - _ROW * (k + 1), 3), name, points, on_curve)
    return scene


def _heights(ys: np.ndarray, tried: np.ndarray) -> tuple[Fraction, Fraction]:
    """The least and the greatest to show. An end where the function has a pole must not flatten the rest."""
    finite = np.sort(ys[np.abs(ys) < _HIGHEST])
    cut = len(finite) // 12 if len(finite) < _SAMPLES else 0
    heights = [*finite[cut : len(finite) - cut], *tried[np.abs(tried) < _HIGHEST]] or [0.0]
    return Fraction(min(heights)), Fraction(max(heights))


def _clear_band(scene: Scene, top: float) -> None:
    """The band of the intervals has no height to read, and no axis runs through it."""
    scene.ticks[1][:] = [tick for tick in scene.ticks[1] if tick[0] > top]
    box, *others = scene.lines
    scene.lines = [box, *(line for line in others if not 0 <= min(y for _, y in line.points) <= top)]


def _draw_row(
    scene: Scene,
    frame: Frame,
    y: float,
    name: Markup,
    points: Sequence[sp.Expr],
    on_curve: dict[float, Point],
) -> None:
    """An inner point is joined to the curve the first time, and then taken out of `on_curve`."""
    places = [float(fraction(x)) for x in points]
    left, *between, right = (frame.page((x, 0))[0] for x in places)
    scene.lines.append(Shape("boundary" if between else "short move", ((left, y), (right, y))))
    scene.lines += [Shape("simplex", ((x, y - 0.09), (x, y + 0.09))) for x in (left, right)]
    scene.dots += [Shape("iterate", ((x, y),)) for x in between]
    scene.labels.append(Label("point", name, (0.55, y)))
    for top in filter(None, (on_curve.pop(x, None) for x in places[1:-1])):
        scene.lines.append(Shape("level", (top, (top[0], y))))
        scene.dots.append(Shape("iterate", (top,)))
