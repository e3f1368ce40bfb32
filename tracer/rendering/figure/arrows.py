"""Arrows from one point of the plane, with the cones and sectors between them. Only their directions count."""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import partial

from markupsafe import Markup
from sympy import ImmutableMatrix as Matrix

from tracer.rendering.figure.frame import Frame
from tracer.rendering.figure.overlay import Overlay
from tracer.rendering.figure.polygons import clip, corner
from tracer.rendering.figure.scene import Point, Scene, Shape

_ARROW = 1.3


def with_room(frame: Frame, point: Matrix) -> Frame:
    """Widened until arrows from `point` fit on every side."""
    (x, y), room = frame.page(corner(point)), 2 * _ARROW
    low, high = (
        (min(0, x - room), min(0, y - room)),
        (max(frame.width, x + room), max(frame.height, y + room)),
    )
    wider = Frame((frame.plane(low), frame.plane(high)), high[0] - low[0], high[1] - low[1])
    return wider.shrunk(min(frame.width / wider.width, frame.height / wider.height) ** 0.5)


def draw_arrows(scene: Scene, frame: Frame, overlay: Overlay) -> list[tuple[Point, Markup]]:
    """Returns the tip of each, with its name."""
    tip = partial(_tip, frame, overlay.origin)
    if overlay.cone:
        first, second = (side / side.evalf().norm() for side in overlay.cone)
        rim = (tip(k * first + (16 - k) * second, _ARROW) for k in range(17))
        scene.areas.append(Shape("cone", (tip(first, 0), *rim)))
    for k, (style, normals) in enumerate(overlay.sectors):
        # A later sector is smaller, so both show.
        rim = (
            tip(direction, _ARROW * (1.2 - k / 3) * any(direction)) for direction in _sector(frame, normals)
        )
        if outline := tuple(dict.fromkeys(rim)):
            scene.areas.append(Shape(style, outline))
    tips = []
    for style, direction, name in overlay.arrows:
        tips.append((tip(direction, _ARROW * (1.5 if style == "move" else 1)), name))
        scene.lines.append(Shape(style, (tip(direction, 0), tips[-1][0])))
    return tips


def _tip(frame: Frame, origin: Matrix, direction: Matrix, length: float) -> Point:
    (left, bottom), (right, top) = frame.box
    (x, y), (dx, dy) = frame.page(corner(origin)), corner(direction)
    angle = math.atan2(dy / (top - bottom) * frame.height, dx / (right - left) * frame.width)
    return round(x + length * math.cos(angle), 3), round(y + length * math.sin(angle), 3)


def _sector(frame: Frame, normals: Sequence[Matrix]) -> list[Matrix]:
    """Points all round what the half-planes leave of a square about the origin. None if that has no area."""
    (left, bottom), (right, top) = frame.box
    w, h = (right - left) / Fraction(frame.width), (top - bottom) / Fraction(frame.height)
    outline = clip(((-w, -h), (w, h)), [(*corner(normal), Fraction(0)) for normal in normals])
    edges = zip(outline, outline[1:] + outline[:1], strict=True) if len(outline) > 2 else ()
    return [
        Matrix((a + (c - a) * n / 12, b + (d - b) * n / 12)) for (a, b), (c, d) in edges for n in range(12)
    ]
