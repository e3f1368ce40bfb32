"""A brief, seeded search in floats. It only suggests points, and proves nothing."""

import math
import operator
import random
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import sympy as sp

from tracer.problem.model import Problem

Point = list[float]
Formula = Callable[[Sequence[float]], Any]

_FAULTS = (ArithmeticError, ValueError)
_OPERATIONS: dict[Any, Callable[..., Any]] = {
    sp.Pow: math.pow,
    sp.exp: math.exp,
    sp.log: math.log,
    sp.sin: math.sin,
    sp.cos: math.cos,
    sp.Abs: abs,
    sp.Min: min,
    sp.Max: max,
    sp.sign: lambda u: (u > 0) - (u < 0),
    sp.And: lambda *parts: all(parts),
    sp.Or: lambda *parts: any(parts),
    sp.Not: operator.not_,
    sp.Lt: operator.lt,
    sp.Le: operator.le,
    sp.Gt: operator.gt,
    sp.Ge: operator.ge,
    sp.Eq: operator.eq,
    sp.Ne: operator.ne,
}
_SIMPLE = (0, 1, -1, 2, -2, 3, -3, 0.5, -0.5, 4, -4, 1.5, -1.5, 5, -5)
_SAMPLES, _DESCENTS, _MOVES, _PROJECTIONS = 120, 4, 120, 12
_ROUNDING = 1e-11


def compiled(expr: Any, variables: Sequence[sp.Symbol]) -> Formula:
    if expr in variables:
        return operator.itemgetter(variables.index(expr))
    if not expr.free_symbols:
        number = bool(expr) if not isinstance(expr, sp.Expr) else float(expr) if expr.is_real else math.nan
        return lambda _: number
    if isinstance(expr, sp.Piecewise):
        cases = [[compiled(part, variables) for part in case] for case in expr.args]
        return lambda x: next((piece(x) for piece, applies in cases if applies(x)), math.nan)
    parts = [compiled(part, variables) for part in expr.args]
    if expr.is_Add or expr.is_Mul:
        total: Callable[..., Any] = sum if expr.is_Add else math.prod
        return lambda x: total([part(x) for part in parts])
    if expr.func not in _OPERATIONS:
        return lambda _: math.nan
    operation = _OPERATIONS[expr.func]
    return lambda x: operation(*[part(x) for part in parts])


class Landscape:
    """The function to minimise, which is infinite wherever the problem allows no point."""

    def __init__(self, problem: Problem, side: int) -> None:
        variables = problem.variables
        self.size, self.random = len(variables), random.Random(0)
        self.f = compiled(side * problem.objective, variables)
        self.domain = [(compiled(guard, variables), lowest) for guard, lowest in problem.domain]
        self.rows = [(compiled(c.function, variables), c) for c in problem.constraints]
        self.equalities = [h for h, c in self.rows if c.is_equality]

    def height(self, x: Sequence[float]) -> float:
        try:
            for guard, lowest in self.domain:
                u = guard(x)
                if not (u != 0 if lowest is None else u > 0 if lowest else u >= 0):
                    return math.inf
            for g, c in self.rows:
                if not (abs(g(x)) < 1e-9 if c.is_equality else g(x) < 0 if c.strict else g(x) <= _ROUNDING):
                    return math.inf
            value = self.f(x)
        except _FAULTS:
            return math.inf
        return value if math.isfinite(value) else math.inf

    def projected(self, x: Point) -> Point:
        """Onto the equalities, by Newton's steps on one coordinate for each, so that the others stay simple."""
        if not self.equalities:
            return x
        order = self.random.sample(range(self.size), self.size)
        try:
            for _ in range(_PROJECTIONS):
                gaps = [h(x) for h in self.equalities]
                if all(abs(gap) < _ROUNDING for gap in gaps):
                    break
                rows = [[*slopes(h, x), gap] for h, gap in zip(self.equalities, gaps, strict=True)]
                moves = solved(rows, order)
                x = [entry - moves.get(j, 0) for j, entry in enumerate(x)]
        except _FAULTS:
            pass
        return x

    def samples(self) -> Iterator[Point]:
        """Simple numbers first, where poles and corners lie; then numbers of every size."""
        draw = self.random
        for k in range(_SAMPLES):
            if k < len(_SIMPLE):
                x = [float(_SIMPLE[k])] * self.size
            elif k % 2:
                x = [float(draw.choice(_SIMPLE)) for _ in range(self.size)]
            else:
                scale, lowest = draw.choice((1, 3, 10, 100, 1000)), draw.choice((0, -32))
                x = [scale * draw.randint(lowest, 32) / 32 for _ in range(self.size)]
            yield self.projected(x)

    def near(self, x: Point, step: float) -> Point:
        draw = self.random
        is_plain = draw.random() < 0.5
        moves = (draw.randint(-1, 1) if is_plain else draw.gauss(0, 1) for _ in x)
        return self.projected([entry + step * move for entry, move in zip(x, moves, strict=True)])

    def descended(self, x: Point) -> Point:
        level, step = self.height(x), 0.5
        for _ in range(_MOVES):
            y = self.near(x, step)
            if (height := self.height(y)) < level:
                x, level, step = y, height, step * 1.5
            else:
                step *= 0.85
        return x

    def lowest(self, known: Sequence[Point] = ()) -> list[Point]:
        """Feasible points, best first: a few samples, and where a descent from each of them ends."""
        heights = {tuple(x): self.height(x) for x in self.samples()}
        found = sorted((x for x in heights if heights[x] < math.inf), key=heights.__getitem__)
        starts = [list(x) for x in (*found[:2], *found[2 :: len(found) // 3 + 1])][:_DESCENTS]
        ends = [self.descended(x) for x in (*starts, *known)]
        return sorted((x for x in (*starts, *ends) if self.height(x) < math.inf), key=self.height)


def slopes(formula: Formula, x: Point) -> Point:
    value, steps = formula(x), [1e-7 * (1 + abs(entry)) for entry in x]
    return [(formula([*x[:j], x[j] + h, *x[j + 1 :]]) - value) / h for j, h in enumerate(steps)]


def solved(rows: list[Point], order: Sequence[int]) -> dict[int, float]:
    """Gauss and Jordan on rows that end in their right side: the value of each unknown that served as a pivot."""
    pivots: dict[int, int] = {}
    for i in range(len(rows)):
        row = rows[i]
        j = next((j for j in order if j not in pivots and abs(row[j]) > 1e-6), None)
        if j is not None:
            pivots[j] = i
            rows = [
                other
                if other is row
                else [a - b * other[j] / row[j] for a, b in zip(other, row, strict=True)]
                for other in rows
            ]
    return {j: rows[i][-1] / rows[i][j] for j, i in pivots.items()}
