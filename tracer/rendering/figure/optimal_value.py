"""The graph of the optimal value of a linear program, as a function of its parameter."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import groupby
from typing import TypeAlias

import sympy as sp
from markupsafe import Markup

from tracer.rendering.figure.axes import axes
from tracer.rendering.figure.frame import HEIGHT, WIDTH, Frame
from tracer.rendering.figure.labels import Labeller, extent
from tracer.rendering.figure.polygons import fraction
from tracer.rendering.figure.scene import Point, Scene, Shape
from tracer.rendering.mathematics import Mathematics
from tracer.trace.outcome import Interval

# A formula in the parameter, or None where there is no optimum, with the two ends between which it is drawn.
_Piece: TypeAlias = tuple[sp.Expr | None, sp.Expr, sp.Expr]


def value_graph(tex: Mathematics, t: sp.Symbol, name: Markup, intervals: Sequence[Interval]) -> Scene:
    ends = [end for each in intervals for end in (each.low, each.high) if end.is_finite] or [sp.S.Zero]
    pieces = _pieces(intervals, ends[0], ends[-1])
    corners = {(x, sp.expand(v.subs(t, x))) for v, *sides in pieces if v is not None for x in sides}
    frame = _frame(fraction(pieces[0][1]), fraction(pieces[-1][2]), [fraction(y) for _, y in corners])
    scene = axes(tex, (t, name), frame)
    lines = _draw_pieces(scene, frame, t, pieces)
    marked = {(x, y): frame.page((fraction(x), fraction(y))) for x, y in sorted(corners) if x in ends}
    for place in marked.values():
        scene.lines.append(Shape("level", (place, (place[0], 0))))
        scene.dots.append(Shape("iterate", (place,)))
    labeller = Labeller(scene)
    for corner, place in marked.items():
        labeller.beside_point("point", tex.tuple(corner), place)
    for value, line in lines:
        _name_the_middle(labeller, tex(value), line)
    return scene


def _pieces(intervals: Sequence[Interval], first: sp.Expr, last: sp.Expr) -> list[_Piece]:
    """An interval with no end is drawn a little way beyond the `first` or the `last` finite one."""
    reach = (last - first) / 3 or max(abs(first) / 2, sp.S(2))
    runs = [(value, list(run)) for value, run in groupby(intervals, lambda each: each.value)]
    return [(value, max(run[0].low, first - reach), min(run[-1].high, last + reach)) for value, run in runs]


def _frame(left: Fraction, right: Fraction, heights: list[Fraction]) -> Frame:
    bottom, top = min(heights), max(heights)
    spare, side = (top - bottom) / 6 or Fraction(1), (right - left) / 25
    return Frame(((left - side, bottom - spare), (right + side, top + spare)), WIDTH - 1, HEIGHT - 1.5)


def _draw_pieces(
    scene: Scene, frame: Frame, t: sp.Symbol, pieces: list[_Piece]
) -> list[tuple[sp.Expr, tuple[Point, ...]]]:
    """Returns each line with its formula."""
    lines = []
    for value, *sides in pieces:
        if value is None:
            a, b = (frame.page((fraction(x), Fraction(0)))[0] for x in sides)
            scene.areas.append(Shape("region", frame.band(a, b)))
            continue
        line = tuple(frame.page((fraction(x), fraction(value.subs(t, x)))) for x in sides)
        if line[0] != line[1]:
            scene.lines.append(Shape("boundary", line))
            lines.append((value, line))
    return lines


def _name_the_middle(labeller: Labeller, latex: Markup, line: tuple[Point, ...]) -> None:
    """So that the formula of a piece is not taken for its neighbour's."""
    (x, y), (u, v) = line
    if u - x > extent(latex)[0]:
        labeller.beside_line(
            "boundary", latex, tuple((x + (u - x) * k, y + (v - y) * k) for k in (0.35, 0.65))
        )
