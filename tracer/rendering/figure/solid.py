"""A linear program in three variables, as a model in space that can be seen from any side."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

import sympy as sp
from markupsafe import Markup

from tracer.problem.model import Problem
from tracer.rendering.figure import polytope
from tracer.rendering.figure.axes import tick_name
from tracer.rendering.figure.overlay import Overlay
from tracer.rendering.figure.polygons import Spot, fraction
from tracer.rendering.figure.polytope import AXES, Face, HalfSpace
from tracer.rendering.mathematics import Mathematics

Place = tuple[float, ...]

_EQUAL_SCALES_UP_TO = 2
_OPEN_MARGIN = Fraction(3, 5)


@dataclass
class Solid:
    """A point x is at (x − low) / size, about the unit cube.

    A face has its `corners`, its outward `normal`, and the number of its constraint in `of`.
    A line or a name that lists `faces` is hidden when they all look away.
    """

    low: Place
    size: Place
    is_empty: bool
    is_cut_off: bool
    dimension: int
    faces: list[dict[str, Any]] = field(default_factory=list)
    lines: list[dict[str, Any]] = field(default_factory=list)
    dots: list[dict[str, Any]] = field(default_factory=list)
    names: list[dict[str, Any]] = field(default_factory=list)

    def place(self, point: Spot) -> Place:
        return tuple(round((float(point[k]) - self.low[k]) / self.size[k], 5) for k in AXES)

    def add_line(self, style: str, ends: Sequence[Spot], faces: Sequence[int] = ()) -> None:
        self.lines.append({"style": style, "ends": [*map(self.place, ends)], "faces": list(faces)})

    def add_name(self, style: str, latex: Markup, point: Spot, faces: Sequence[int] = ()) -> None:
        self.names.append({"style": style, "latex": latex, "at": self.place(point), "faces": list(faces)})


def solid(tex: Mathematics, problem: Problem, overlay: Overlay) -> Solid:
    planes = polytope.half_spaces(problem)
    far = polytope.beyond_every_vertex(planes)
    whole = polytope.faces(planes, (-far,) * 3, (far,) * 3)
    is_cut_off = any(not face.plane.number for face in whole)
    vertices = [p for face in whole for p in face.corners if max(map(abs, p)) < far]
    low, high = _window([*vertices, *map(_spot, overlay.points), *([] if vertices else _intercepts(planes))])
    if whole:
        faces = _cut_off(planes, low, high) if is_cut_off else whole
        low, high = _window([*(p for face in faces for p in face.corners), *map(_spot, overlay.points)])
    else:
        faces = _boundaries(planes, low, high)
    sizes = [high[k] - low[k] for k in AXES]
    sizes = [
        max(size, max(sizes) / _EQUAL_SCALES_UP_TO) if size * 3 >= max(sizes) else size for size in sizes
    ]
    sizes = [max(sizes)] * 3 if max(sizes) <= _EQUAL_SCALES_UP_TO * min(sizes) else sizes
    corners = {p for face in faces for p in face.corners}
    model = Solid(
        tuple(map(float, low)), tuple(map(float, sizes)), not whole, is_cut_off, _dimension(corners)
    )
    _add_axes(model, tex, problem, (low, high), planes)
    _add_run(model, overlay, (low, high))
    _add_faces(model, faces)
    return model


def _spot(point: sp.Matrix) -> Spot:
    return tuple(map(fraction, point))


def _dimension(corners: set[Spot]) -> int:
    rows = [[sp.Rational(x) for x in (*point, Fraction(1))] for point in corners]
    return int(sp.Matrix(rows).to_DM().rank()) - 1 if rows else -1


def _intercepts(planes: Sequence[HalfSpace]) -> list[Spot]:
    """With no vertex to show, the window holds the points where the boundaries meet the axes."""
    return [
        tuple(plane.bound / a * (k == axis) for k in AXES)
        for plane in planes
        for axis, a in enumerate(plane.normal)
        if a
    ]


def _window(points: Sequence[Spot]) -> tuple[Spot, Spot]:
    """It takes in the origin, unless that would shrink the region to a dot."""
    low, high = ([pick((p[k] for p in points), default=Fraction(0)) for k in AXES] for pick in (min, max))
    widest = max(high[k] - low[k] for k in AXES) or max(map(abs, high)) or Fraction(2)
    for k in AXES:
        if max(low[k], -high[k]) <= 2 * (high[k] - low[k] or widest):
            low[k], high[k] = min(low[k], Fraction(0)), max(high[k], Fraction(0))
        high[k] += widest / 2 * (low[k] == high[k])
    return tuple(low), tuple(high)


def _cut_off(planes: Sequence[HalfSpace], low: Spot, high: Spot) -> list[Face]:
    """The region is not empty, so a window that grows comes to meet it."""
    margins = [(high[k] - low[k]) * _OPEN_MARGIN for k in AXES]
    while True:
        low, high = (tuple(end[k] + side * margins[k] for k in AXES) for side, end in ((-1, low), (1, high)))
        inner = polytope.faces(planes, low, high)
        if len({p for face in inner for p in face.corners}) > 1:
            return inner
        margins = [2 * margin for margin in margins]


def _boundaries(planes: Sequence[HalfSpace], low: Spot, high: Spot) -> list[Face]:
    """With no region, the planes themselves show why. Those of the coordinates are left to the axes."""
    own = {p.number: p for p in planes if p.bound or sum(map(bool, p.normal)) > 1}
    return [face for plane in own.values() if (face := polytope.section(plane, low, high, ())).corners]


def _add_faces(model: Solid, faces: Sequence[Face]) -> None:
    around: dict[tuple[Spot, Spot], list[int]] = {}
    named: dict[frozenset[Spot], list[int]] = {}
    for k, face in enumerate(faces):
        normal = [float(a) * size for a, size in zip(face.plane.normal, model.size, strict=True)]
        model.faces.append(
            {
                "corners": [*map(model.place, face.corners)],
                "normal": [round(a / math.hypot(*normal), 5) for a in normal],
                "of": face.plane.number,
                "is_filled": len(face.corners) > 2 and not model.is_empty,
            }
        )
        for edge in face.edges:
            around.setdefault(edge, []).append(k)
        if face.plane.number and len(face.corners) > 2:
            named.setdefault(frozenset(face.corners), []).append(k)
    for edge, sides in around.items():
        is_cut = any(not faces[k].plane.number for k in sides)
        hiding = [
            k for k in sides if len(faces[k].corners) > 2 and model.dimension == 3 and not model.is_empty
        ]
        model.add_line("rival2" if is_cut else "boundary", edge, hiding)
    for corners, sides in named.items():
        numbers = dict.fromkeys(f"({faces[k].plane.number})" for k in sides)
        centre = tuple(sum(p[k] for p in corners) / Fraction(len(corners)) for k in AXES)
        is_open = model.is_empty or model.dimension < 3
        model.add_name("boundary", Markup(r",\ ".join(numbers)), centre, () if is_open else sides)


def _add_axes(
    model: Solid, tex: Mathematics, problem: Problem, window: tuple[Spot, Spot], planes: Sequence[HalfSpace]
) -> None:
    """Each has one round value marked, past the region. Within the region, it would hide a dashed edge."""
    low, high = window
    foot = tuple(Fraction(0) if low[k] <= 0 <= high[k] else low[k] for k in AXES)
    for axis, symbol in enumerate(problem.variables):
        size = Fraction(model.size[axis])
        unit = Fraction(10) ** math.floor(math.log10(size / 4))
        unit *= next(k for k in (5, 2, 1) if k * unit <= size / 4 or k == 1)
        tick = unit * math.ceil((high[axis] + size / 7) / unit)
        start, mark, end = (
            tuple(value if k == axis else foot[k] for k in AXES)
            for value in (low[axis], tick, tick + size / 6)
        )
        inside = sorted(polytope.clipped([start, end], [*planes, *polytope.walls(low, high)]))
        for ends in ((start, inside[0]), (inside[-1], end)) if inside else ((start, end),):
            if ends[0] != ends[1]:
                model.add_line("axis", ends)
        model.dots.append({"style": "stop5", "at": model.place(mark)})
        model.add_name("point", tex(symbol), end)
        model.add_name("level", tick_name(tex, tick), mark)


def _add_run(model: Solid, overlay: Overlay, window: tuple[Spot, Spot]) -> None:
    path = list(map(_spot, overlay.path))
    for k in range(1, len(path)):
        model.add_line("move", path[k - 1 : k + 1])
    if overlay.ray:
        start, d = _spot(overlay.ray.origin), _spot(overlay.ray.direction)
        length = min(((window[d[k] > 0][k] - start[k]) / d[k] for k in AXES if d[k]), default=Fraction(0))
        model.add_line("ray", (start, tuple(start[k] + length * d[k] for k in AXES)))
    model.dots += [{"style": "vertex", "at": model.place(_spot(point))} for point, _ in overlay.marks]
    model.dots += [{"style": "iterate", "at": model.place(point)} for point in dict.fromkeys(path)]
    if overlay.optimum is not None:
        model.dots.append({"style": "optimum", "at": model.place(_spot(overlay.optimum))})
    for point, name in overlay.marks:
        model.add_name("point", name, _spot(point))
