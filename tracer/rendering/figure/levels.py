"""Level curves of a function of two variables."""

import math
from functools import reduce
from typing import Any

import numpy as np
import sympy as sp
from contourpy import contour_generator

from tracer.exact.function import guards
from tracer.rendering.figure.frame import Frame
from tracer.rendering.figure.scene import Point

_GRID = 121
_TOLERANCE = 0.006
_UFUNCS = {
    sp.Add: np.add,
    sp.Mul: np.multiply,
    sp.Pow: np.power,
    sp.exp: np.exp,
    sp.log: np.log,
    sp.sin: np.sin,
    sp.cos: np.cos,
    sp.Abs: np.abs,
}


class Levels:
    def __init__(self, expr: sp.Expr, variables: tuple[sp.Symbol, ...], frame: Frame) -> None:
        (left, bottom), (right, top) = frame.box
        axes = np.linspace(float(left), float(right), _GRID), np.linspace(float(bottom), float(top), _GRID)
        grid = dict(zip(variables, np.meshgrid(*axes), strict=True))
        with np.errstate(all="ignore"):
            values = _sampled(expr, grid) + np.zeros((_GRID, _GRID))
            for guard, _ in guards(expr):
                # Across a pole the function jumps over every level; no curve passes there.
                positive = _sampled(guard, grid) > 0
                for axis in (0, 1):
                    values[np.diff(positive, axis=axis, append=np.take(positive, [-1], axis))] = np.nan
        self.values = np.ma.masked_invalid(values)
        page = np.linspace(0, frame.width, _GRID), np.linspace(0, frame.height, _GRID)
        self.contours = contour_generator(*page, self.values, line_type="Separate")

    def spread(self, wanted: list[float], count: int = 6) -> list[float]:
        """Further levels, which share the window evenly and keep clear of the `wanted` ones."""
        values = np.sort(self.values.compressed())
        if not len(values) or values[0] == values[-1]:
            return []
        taken = [math.sqrt(np.searchsorted(values, level) / len(values)) for level in wanted]
        shares = [(k + 0.7) / count for k in range(count)]
        free = [share for share in shares if all(abs(share - other) > 0.5 / count for other in taken)]
        return [float(values[int(share**2 * len(values))]) for share in free]

    def curves(self, level: float) -> list[tuple[Point, ...]]:
        lines = [np.asarray(line) for line in self.contours.lines(level)]
        return [
            tuple((round(x, 3), round(y, 3)) for x, y in _simplified(line).tolist()) for line in lines[:40]
        ]


def _sampled(expr: sp.Expr, grid: dict[sp.Symbol, Any]) -> Any:
    if expr.is_number:
        return np.float64(float(expr))
    if expr.is_Symbol:
        return grid[expr]
    parts = [_sampled(arg, grid) for arg in expr.args]
    return _UFUNCS[expr.func](parts[0]) if len(parts) == 1 else reduce(_UFUNCS[expr.func], parts)


def _simplified(line: Any) -> Any:
    """Keeps a point each time the curve has bent enough for the chord to show."""
    sides = np.diff(line, axis=0)
    lengths = np.hypot(*sides.T)
    line, sides, lengths = (
        line[np.append(True, lengths > 1e-6)],
        sides[lengths > 1e-6],
        lengths[lengths > 1e-6],
    )
    if len(line) < 3:
        return line
    # A chord strays from an arc by length × turn / 8, so equal sums of √(length × turn) stray equally.
    turns = np.abs(np.diff(np.unwrap(np.arctan2(sides[:, 1], sides[:, 0]))))
    bent = np.cumsum(np.sqrt(turns * (lengths[1:] + lengths[:-1]) / 2)) // math.sqrt(8 * _TOLERANCE)
    return line[np.concatenate(([True], np.diff(bent, prepend=0) > 0, [True]))]
