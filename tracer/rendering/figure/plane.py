"""The figure of a problem in two variables: region, boundaries, level curves and iterates."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

import sympy as sp
from markupsafe import Markup
from sympy import ImmutableMatrix as Matrix

from tracer.problem.model import Problem
from tracer.rendering.figure.frame import Frame, frame_for
from tracer.rendering.figure.labels import Labeller, samples
from tracer.rendering.figure.levels import Levels
from tracer.rendering.figure.polygons import HalfPlane, both_sides, boundaries, clip, corner, half_planes
from tracer.rendering.figure.scene import Point, Scene, Shape
from tracer.rendering.mathematics import Mathematics
from tracer.trace.outcome import Ray

_CROWDED = 0.25


def draw(
    tex: Mathematics,
    problem: Problem,
    names: Mapping[int, Markup],
    path: Sequence[Matrix] = (),
    marks: Sequence[tuple[Matrix, Markup]] = (),
    optimum: Matrix | None = None,
    ray: Ray | None = None,
    objective: str | None = "f",
) -> Scene:
    """`names` label the boundaries, by constraint, and `marks` the points.

    `objective` is the name on the level curves; without one they are not drawn.
    """
    shown = [*path, *(point for point, _ in marks), *([] if optimum is None else [optimum])]
    shown += [ray.origin] if ray else []
    frame = frame_for(half_planes(problem), [corner(point) for point in shown])
    scene = _axes(tex, problem, frame)
    through = [*([] if optimum is None else [optimum]), *path[:4]]
    levels = _level_curves(scene, frame, problem, through, optimum) if objective else []
    edges = _region(scene, frame, problem, names)
    _iterates(scene, frame, path, ray)
    scene.dots += [Shape("vertex", (frame.page(corner(p)),)) for p, _ in marks if p not in path]
    if optimum is not None:
        scene.dots.append(Shape("optimum", (frame.page(corner(optimum)),)))
    labeller = Labeller(scene)
    _name_points(labeller, [(frame.page(corner(point)), name) for point, name in marks])
    for points, name in edges.items():
        labeller.beside_line("boundary", name, points)
    for value, curve in levels:
        if value.is_Rational and max(abs(value.p), value.q) < 10_000:
            labeller.on_line("level", Markup(f"{objective} = {tex(value)}"), curve)
    return scene


def _axes(tex: Mathematics, problem: Problem, frame: Frame) -> Scene:
    def ticks(axis: int) -> list[tuple[float, Markup]]:
        plain = replace(
            tex, printer=replace(tex.printer, numerals=replace(tex.printer.numerals, decimals=12))
        )
        return [(frame.page((tick, tick))[axis], plain(sp.Rational(tick))) for tick in frame.ticks(axis)]

    first, second = map(tex, problem.variables)
    scene = Scene(frame.width, frame.height, (ticks(0), ticks(1)), (first, second))
    right, top = frame.width, frame.height
    scene.lines.append(Shape("axis", ((0, 0), (right, 0), (right, top), (0, top), (0, 0))))
    scene.lines += [Shape("axis", ((x, 0), (x, -0.08))) for x, _ in scene.ticks[0]]
    scene.lines += [Shape("axis", ((0, y), (-0.08, y))) for y, _ in scene.ticks[1]]
    zero, one = Fraction(0), Fraction(1)
    for axis in ((one, zero, zero), (zero, one, zero)):
        if line := _line(frame, axis):
            scene.lines.append(Shape("axis", line))
    return scene


def _line(frame: Frame, plane: HalfPlane) -> tuple[Point, ...]:
    ends = sorted(clip(frame.box, both_sides(plane))) if plane[0] or plane[1] else []
    return (frame.page(ends[0]), frame.page(ends[-1])) if len(ends) > 1 else ()


def _level_curves(
    scene: Scene, frame: Frame, problem: Problem, points: list[Matrix], optimum: Matrix | None
) -> list[tuple[sp.Expr, tuple[Point, ...]]]:
    """Draws them, and returns the longest curve through each of the given points, with its value."""
    levels = Levels(problem.f.expr, problem.variables, frame)
    values = list(dict.fromkeys(problem.value(point) for point in points))
    labelled = []
    for value in values:
        curves = levels.curves(problem.sense.sign * float(value))
        style = "best level" if optimum is not None and value == values[0] else "level"
        scene.lines += [Shape(style, curve) for curve in curves]
        labelled += [(value, max(curves, key=len))] if curves else []
    for level in levels.spread([problem.sense.sign * float(value) for value in values]):
        scene.lines += [Shape("level", curve) for curve in levels.curves(level)]
    return labelled


def _region(
    scene: Scene, frame: Frame, problem: Problem, names: Mapping[int, Markup]
) -> dict[tuple[Point, ...], Markup]:
    """Draws it, and returns each visible boundary with its name."""
    region = tuple(map(frame.page, clip(frame.box, half_planes(problem))))
    if len(region) > 2:
        scene.areas.append(Shape("region", region))
    elif region:
        (scene.lines if len(region) == 2 else scene.dots).append(Shape("thin region", region))
    edges: dict[tuple[Point, ...], list[str]] = {}
    for index, plane in enumerate(boundaries(problem)):
        if line := _line(frame, plane):
            scene.lines.append(Shape("boundary", line))
            edges.setdefault(line, []).extend([names[index]] if index in names else [])
            if not region and index in problem.inequalities:
                scene.lines += _hatches(frame, plane, line)
    return {line: Markup(r",\ ".join(texts)) for line, texts in edges.items() if texts}


def _hatches(frame: Frame, plane: HalfPlane, line: tuple[Point, ...]) -> list[Shape]:
    """With no region to shade, short strokes mark the side that each constraint forbids."""
    hatches = []
    for (x, y), (nx, ny) in zip(*(part.tolist() for part in samples(line, 0.25)), strict=True):
        side = math.copysign(0.13, nx * float(plane[0]) + ny * float(plane[1]))
        ends = ((x, y), (x + side * nx, y + side * ny))
        hatches.append(Shape("hatch", tuple((round(u, 3), round(v, 3)) for u, v in ends)))
    return hatches


def _iterates(scene: Scene, frame: Frame, path: Sequence[Matrix], ray: Ray | None) -> None:
    points = [frame.page(corner(point)) for point in path]
    for start, end in pairwise(points):
        scene.lines.append(Shape("move" if math.dist(start, end) > _CROWDED else "short move", (start, end)))
    scene.dots += [Shape("iterate", (point,)) for point in dict.fromkeys(points)]
    if ray is not None:
        (x, y), (dx, dy) = corner(ray.origin), corner(ray.direction)
        reach = clip(frame.box, [*both_sides((dy, -dx, dy * x - dx * y)), (-dx, -dy, -dx * x - dy * y)])
        ends = sorted(reach, key=lambda point: dx * point[0] + dy * point[1])
        last = corner(ray.origin + ray.end * ray.direction) if ray.end.is_finite else ends[-1]
        scene.lines.append(
            Shape(
                "ray",
                (frame.page((x, y)), frame.page(min(ends[-1], last, key=lambda p: dx * p[0] + dy * p[1]))),
            )
        )


def _name_points(labeller: Labeller, marks: list[tuple[Point, Markup]]) -> None:
    """Where points crowd, the first and the last keep their names."""
    named: list[Point] = []
    for point, name in [*marks[:1], *marks[1:][-1:], *marks[1:-1]]:
        if all(math.dist(point, other) > _CROWDED for other in named):
            labeller.beside_point("point", name, point)
            named.append(point)
