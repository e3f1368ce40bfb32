"""The feasible set in the plane, and its boundaries."""

import math
from collections.abc import Mapping
from fractions import Fraction

from markupsafe import Markup

from tracer.exact.equations.systems import without_power
from tracer.problem.model import Problem
from tracer.rendering.figure.axes import line_in
from tracer.rendering.figure.frame import Frame
from tracer.rendering.figure.labels import samples
from tracer.rendering.figure.levels import Levels
from tracer.rendering.figure.polygons import Corner, HalfPlane, boundaries, clip, half_planes
from tracer.rendering.figure.scene import Point, Scene, Shape

_PROBE = 10.0


def curved_landmarks(problem: Problem, points: list[Corner]) -> list[Corner]:
    """What a window must hold to show curved constraints: the whole region if it is small, else a part of each."""
    if not problem.nonlinear_constraints:
        return []
    x, y = points[0] if points else (Fraction(0), Fraction(0))
    size = max((abs(entry) for point in points for entry in point), default=Fraction(2)) or Fraction(1)
    near, far = (Frame(((x - r, y - r), (x + r, y + r)), _PROBE, _PROBE) for r in (3 * size, 12 * size))
    for frame in (near, far):
        outline = [point for curve in _feasible(problem, frame) for point in curve]
        if outline and all(0 < entry < _PROBE for point in outline for entry in point):
            return [frame.plane(pick(outline, key=lambda p: p[k])) for pick in (min, max) for k in (0, 1)]
    functions = (problem.constraints[i].function for i in problem.nonlinear_constraints)
    nearest = [
        _most_central(curves) for g in functions if (curves := Levels([g], problem.variables, near).curves(0))
    ]
    if not points and (inside := _feasible(problem, near)):
        # With no point to show, the set itself must be in view.
        a, b = _most_central(inside)
        nearest += [(a, b), (a + (a - _PROBE / 2) / 2, b + (b - _PROBE / 2) / 2)]
    return [*map(near.plane, nearest), (x - size, y - size), (x + size, y + size)]


def _most_central(curves: list[tuple[Point, ...]]) -> Point:
    return min(
        (point for curve in curves for point in curve), key=lambda p: math.dist(p, (_PROBE / 2, _PROBE / 2))
    )


def _feasible(problem: Problem, frame: Frame) -> list[tuple[Point, ...]]:
    """Outlines; or under one equality, arcs. Two equalities leave only points, which are not drawn."""
    g, h = (
        [problem.constraints[i].function for i in part] for part in (problem.inequalities, problem.equalities)
    )
    if not h:
        return Levels(g, problem.variables, frame).below(0)
    return (
        Levels([*map(without_power, h)], problem.variables, frame, within=g).curves(0) if len(h) == 1 else []
    )


def draw_region(
    scene: Scene, frame: Frame, problem: Problem, names: Mapping[int, Markup]
) -> dict[tuple[Point, ...], Markup]:
    """Returns each visible boundary with its name."""
    region = tuple(map(frame.page, clip(frame.box, half_planes(problem))))
    if problem.nonlinear_constraints:
        shapes, style = (scene.lines, "thin region") if problem.equalities else (scene.areas, "region")
        shapes += [Shape(style, part) for part in _feasible(problem, frame)]
    elif len(region) > 2:
        scene.areas += [Shape("region", region)] if problem.constraints else []
    elif region:
        (scene.lines if len(region) == 2 else scene.dots).append(Shape("thin region", region))
    edges: dict[tuple[Point, ...], list[str]] = {}
    for index, plane in boundaries(problem).items():
        if line := line_in(frame, plane):
            scene.lines.append(Shape("boundary", line, index + 1))
            edges.setdefault(line, []).extend([names[index]] if index in names else [])
            if not region and index in problem.inequalities:
                scene.lines += _hatches(frame, plane, line)
    for index in problem.nonlinear_constraints:
        curves = Levels(
            [without_power(problem.constraints[index].function)], problem.variables, frame
        ).curves(0)
        scene.lines += [Shape("boundary", curve, index + 1) for curve in curves]
        if curves and index in names:
            edges.setdefault(max(curves, key=len), []).append(names[index])
    return {line: Markup(r",\ ".join(texts)) for line, texts in edges.items() if texts}


def _hatches(frame: Frame, plane: HalfPlane, line: tuple[Point, ...]) -> list[Shape]:
    """With no region to shade, short strokes mark the side that each constraint forbids."""
    hatches = []
    for (x, y), (nx, ny) in zip(*(part.tolist() for part in samples(line, 0.25)), strict=True):
        side = math.copysign(0.13, nx * float(plane[0]) + ny * float(plane[1]))
        ends = ((x, y), (x + side * nx, y + side * ny))
        hatches.append(Shape("hatch", tuple((round(u, 3), round(v, 3)) for u, v in ends)))
    return hatches
