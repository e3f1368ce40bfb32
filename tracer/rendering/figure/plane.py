"""The figure of a problem in two variables: region, boundaries, level curves and iterates."""

from collections.abc import Mapping
from fractions import Fraction

import sympy as sp
from markupsafe import Markup
from sympy import ImmutableMatrix as Matrix

from tracer.exact.level_curves import Ellipses, level_shape
from tracer.problem.model import Problem
from tracer.rendering.figure.arrows import draw_arrows, with_room
from tracer.rendering.figure.axes import axes, locate
from tracer.rendering.figure.cuts import draw_cuts
from tracer.rendering.figure.frame import Frame, frame_for
from tracer.rendering.figure.labels import Labeller
from tracer.rendering.figure.levels import Levels
from tracer.rendering.figure.overlay import Overlay
from tracer.rendering.figure.polygons import Corner, both_sides, clip, corner, half_planes
from tracer.rendering.figure.region import curved_landmarks, draw_region
from tracer.rendering.figure.scene import Point, Scene, Shape
from tracer.rendering.figure.whole_points import draw_strip, draw_whole_points
from tracer.rendering.mathematics import Mathematics
from tracer.trace.outcome import Ray

_SMALL = 0.55
_REACH = 12


def plane(
    tex: Mathematics, problem: Problem, overlay: Overlay, names: Mapping[int, Markup], objective: str | None
) -> Scene:
    """`names` label the boundaries, by constraint. `objective` names the level curves; without it, none is drawn."""
    frame = _frame(problem, overlay, has_levels=bool(objective))

    def page(point: Matrix) -> Point:
        return frame.page(corner(point))

    scene = axes(tex, problem.variables, frame)
    if not overlay.small:
        locate(scene, frame, problem, half_planes(problem))
    levels = _level_curves(scene, frame, problem, overlay) if objective else []
    edges = draw_region(scene, frame, problem, names)
    edges = draw_cuts(scene, frame, problem, overlay.cuts, edges)
    for bounds, branches in overlay.strips:
        draw_strip(scene, frame, problem, bounds, branches)
    draw_whole_points(scene, frame, problem)
    overlay.draw(scene, page)
    scene.lines += [_ray(frame, overlay.ray)] if overlay.ray else []
    tips = draw_arrows(scene, frame, overlay)
    labeller = Labeller(scene)
    for tip, name in tips:
        labeller.beside_point("point", name, tip)
    overlay.name(labeller, page)
    for line, name in edges.items():
        labeller.beside_line("boundary", name, line)
    for value, curve in levels:
        if value.is_Rational and max(abs(value.p), value.q) < 10_000:
            labeller.on_line("level", Markup(f"{objective} = {tex(value)}"), curve)
    return scene


def _frame(problem: Problem, overlay: Overlay, *, has_levels: bool) -> Frame:
    points = list(map(corner, overlay.points))
    if overlay.surroundings and len(points) > 1:
        room = max(abs(a - b) for point in points for a, b in zip(point, points[0], strict=True)) / 3
        points += [(x + side * room, y + side * room) for x, y in points for side in (1, -1)]
    if overlay.small:
        frame = frame_for([], points, near_origin=False).shrunk(_SMALL)
    else:
        if overlay.ray and not problem.constraints:
            points.append(_ahead(overlay.ray))
        if has_levels and not problem.constraints:
            points += _centre(problem, points)
            points += _breadth(points)
        frame = frame_for(half_planes(problem), points + curved_landmarks(problem, points))
    return with_room(frame, overlay.origin) if overlay.arrows else frame


def _ahead(ray: Ray) -> Corner:
    """A point of the ray that leaves room for its arrow."""
    (x, y), (dx, dy) = corner(ray.origin), corner(ray.direction)
    step = max(abs(x), abs(y), Fraction(1)) / max(abs(dx), abs(dy))
    return x + step * dx, y + step * dy


def _centre(problem: Problem, points: list[Corner]) -> list[Corner]:
    """That of the ellipses, where a run with no constraint is heading, unless it would shrink the path to a dot."""
    shape = None if len(set(points)) < 2 else level_shape(problem.f)
    if not isinstance(shape, Ellipses):
        return []

    def distance(point: Corner) -> Fraction:
        return max(abs(a - b) for a, b in zip(point, points[0], strict=True))

    centre = corner(shape.centre)
    return [centre] if distance(centre) <= _REACH * max(map(distance, points)) else []


def _breadth(points: list[Corner]) -> list[Corner]:
    """Two points that widen a thin path, across which level curves would look flat."""
    if not points:
        return []
    xs, ys = zip(*points, strict=True)
    x, y = (min(xs) + max(xs)) / 2, (min(ys) + max(ys)) / 2
    half = max(max(xs) - min(xs), max(ys) - min(ys)) / 6
    return [(x - half, y - half), (x + half, y + half)]


def _level_curves(
    scene: Scene, frame: Frame, problem: Problem, overlay: Overlay
) -> list[tuple[sp.Expr, tuple[Point, ...]]]:
    """Draws them, and returns the longest curve through the optimum and each of the first points, with its value."""
    optimum = overlay.optimum
    points = [*([] if optimum is None else [optimum]), *overlay.path[:4]]
    points += [point for point, _ in overlay.marks[:4] if overlay.surroundings]
    outside = [-guard for guard, lowest in problem.hidden if lowest is not None]
    levels = Levels([problem.f.expr], problem.variables, frame, within=outside)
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


def _ray(frame: Frame, ray: Ray) -> Shape:
    (x, y), (dx, dy) = corner(ray.origin), corner(ray.direction)
    ends = clip(frame.box, [*both_sides((dy, -dx, dy * x - dx * y)), (-dx, -dy, -dx * x - dy * y)])
    ends = [max(ends, key=lambda point: dx * point[0] + dy * point[1])]
    ends += [corner(ray.origin + ray.end * ray.direction)] if ray.end.is_finite else []
    return Shape("ray", (frame.page((x, y)), frame.page(min(ends, key=lambda p: dx * p[0] + dy * p[1]))))
