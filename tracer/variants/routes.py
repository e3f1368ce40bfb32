"""Walks from one linearly constrained variant to another, on whole numbers alone.

A route is the constraints that are tight at each vertex of a run, and at its optimum. Solving for those points
costs a hundredth of a run, and shows most of the draws that would fail. Only a run accepts a draw.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import accumulate
from math import gcd, lcm
from operator import itemgetter, mul

import sympy as sp

from tracer.variants.proposals import Drawer, Number, compiled
from tracer.variants.trial import Draw, Model, Route

# A row in whole numbers, its right-hand side last, and the factor that made it so.
Row = tuple[tuple[int, ...], int]
Points = tuple[tuple[int, ...], ...]
# The numerators of a vertex and of its edges, and their denominator.
Meeting = tuple[list[tuple[int, ...]], int]

_STRIDES = (1, 2, 3)
_TRIES = 60
_REBUILT, _SHORT = 0.5, 0.7
# So many variants may share an optimum before the walk mostly passes it by.
_CROWD = 2
_REMEMBERED = 2**15


def _whole(numbers: Sequence[Number]) -> Row:
    scale = lcm(*(number.denominator for number in numbers))
    return tuple(number.numerator * (scale // number.denominator) for number in numbers), scale


def _solved(rows: list[list[int]]) -> tuple[list[list[int]], int] | None:
    """For [M | R], the numerators of M⁻¹R and their positive denominator, by Bareiss's elimination."""
    size, last = len(rows), 1
    for k in range(size):
        found = next((i for i in range(k, size) if rows[i][k]), None)
        if found is None:
            return None
        rows[k], rows[found] = rows[found], rows[k]
        lead, pivot = rows[k], rows[k][k]
        rows = [
            row
            if row is lead or (pivot == last and not row[k])
            else [(a * pivot - b * row[k]) // last for a, b in zip(row, lead, strict=True)]
            for row in rows
        ]
        last = pivot
    return [[a if last > 0 else -a for a in row[size:]] for row in rows], abs(last)


class _Line:
    """One affine function of the variables, with the parameters that it holds."""

    def __init__(self, expr: sp.Expr, variables: Sequence[sp.Symbol], drawer: Drawer) -> None:
        right = -expr.xreplace(dict.fromkeys(variables, sp.S.Zero))
        self.formulas = [compiled(sp.S(each), drawer.symbols) for each in (*map(expr.diff, variables), right)]
        self.numbers = drawer.numbers
        self.parameters = [k for k in range(len(drawer.ranges)) if expr.has(drawer.symbols[k])]
        self.shifts = [k for k in self.parameters if sp.S(right).has(drawer.symbols[k])]
        self.own = itemgetter(*self.parameters) if self.parameters else lambda _: ()
        self.known: dict[object, Row] = {}

    def at(self, draw: Sequence[int]) -> Row:
        if (key := self.own(draw)) not in self.known:
            numbers = self.numbers(draw)
            self.known[key] = _whole([formula(numbers) for formula in self.formulas])
        return self.known[key]


def _gap(row: Row, point: Sequence[int]) -> int:
    """Of the sign of the constraint at a point, whose denominator comes last."""
    return sum(map(mul, row[0], point)) - 2 * row[0][-1] * point[-1]


class Walker:
    def __init__(self, model: Model, drawer: Drawer) -> None:
        self.model, self.drawer, self.chance = model, drawer, drawer.chance
        problem = model.family.problem
        self.size, self.equalities = len(problem.variables), problem.equalities
        self.has_tableaux = model.task.problem.is_linear
        self.ceiling = model.standard.denominators[1]
        self.routes: dict[Draw, Route] = {}
        self.visited: set[Points] = set()
        self.optima: Counter[tuple[int, ...]] = Counter()
        self.uses: Counter[tuple[int, Draw]] = Counter()
        # A walk changes one row at a time, so it meets the same draws and vertices again and again.
        self._points = lru_cache(_REMEMBERED)(self._points_of)
        self._meeting = lru_cache(_REMEMBERED)(self._meeting_of)
        if not model.route:
            return
        f = problem.sense.sign * problem.objective
        slopes = map(f.diff, problem.variables) if model.task.problem.f.degree in (1, 2) else ()
        self.gradient = [_Line(each, problem.variables, drawer) for each in slopes]
        self.rows = [_Line(each.function, problem.variables, drawer) for each in problem.constraints]
        costs = [k for k in range(len(drawer.ranges)) if f.has(drawer.symbols[k])]
        self.groups = [group for group in (costs, *(row.parameters for row in self.rows)) if group]
        if not model.exercise.variants.changes_shape:
            # The model's own tableaux may be others than these, such as those of its dual.
            self.has_tableaux &= self._points_of(drawer.model, model.route) is not None
            self.learn(drawer.model, model.route)

    def learn(self, draw: Draw, route: Route) -> None:
        if route and self.model.route and self.groups and (points := self._points(draw, route)):
            self.routes[draw] = route
            self.visited.add(points)
            self.optima[points[-1]] += 1
            self.uses.update(self._parts(draw))

    def _parts(self, draw: Draw) -> list[tuple[int, Draw]]:
        return [(i, tuple(draw[k] for k in group)) for i, group in enumerate(self.groups)]

    def propose(self, parent: Draw | None) -> Draw | None:
        """A few strides from `parent`, and more while the optimum or a row is a common one."""
        if (
            parent is None
            or parent not in self.routes
            or not (points := self._points(parent, self.routes[parent]))
        ):
            return self.drawer.propose(parent)
        # Between vertices the route shows little, so a long walk is more of a gamble.
        is_short = not self.model.task.problem.is_linear and self.chance.random() < _SHORT
        here, strides = parent, self.chance.choice(_STRIDES)
        route, weights = self.routes[parent], self._weights(parent)
        for _ in range(_TRIES):
            draw = self._changed(here, weights, route[-1], points[-1])
            if draw == here or not (found := self._points(draw, route)) or not self.drawer.admits(draw):
                continue
            here, points, strides, weights = draw, found, strides - 1, self._weights(draw)
            if is_short or (strides <= 0 and self._is_new(here, points)):
                break
        return self.drawer.propose(parent) if here == parent else here

    def _is_new(self, draw: Draw, points: Points) -> bool:
        return (
            self.optima[points[-1]] < _CROWD
            and not (self.has_tableaux and points in self.visited)
            and all(3 * self.uses[part] < len(self.routes) for part in self._parts(draw))
        )

    def _weights(self, draw: Draw) -> list[int]:
        """A row that many variants share is the likeliest to change."""
        return list(accumulate(1 + self.uses[part] for part in self._parts(draw)))

    def _changed(self, draw: Draw, weights: list[int], sides: Sequence[int], optimum: Sequence[int]) -> Draw:
        """Some numbers of one row change. Then, often, right-hand sides are solved for a chosen optimum."""
        chance, drawer, new = self.chance, self.drawer, list(draw)
        (group,) = chance.choices(self.groups, cum_weights=weights)
        for k in chance.sample(group, chance.randint(1, min(len(group), 3))):
            new[k] = drawer.any_position(k)
        if chance.random() < _REBUILT:
            reach = chance.choice((0, 1 + max(map(abs, optimum[:-1])) // 3))
            point = [*(x and x + chance.randint(-reach, reach) for x in optimum[:-1]), optimum[-1]]
            tight = [row for row, side in zip(self.rows, sides, strict=True) if side == 0]
            for row in (*tight, *(self.gradient if not tight else ())):
                self._pass_through(row, point, new)
        return drawer.through_start(tuple(new)) if drawer.conditions else tuple(new)

    def _pass_through(self, line: _Line, point: Sequence[int], draw: list[int]) -> None:
        for k in line.shifts[:1]:
            values = self.drawer.ranges[k]
            first, last = (line.at([*draw[:k], end, *draw[k + 1 :]]) for end in (0, len(values) - 1))
            before, after = _gap(first, point) * last[1], _gap(last, point) * first[1]
            if before != after:
                root = self.drawer.position_of(k, values[-1] * before - values[0] * after, before - after)
                draw[k] = draw[k] if root is None else root

    def _points_of(self, draw: Draw, route: Route) -> Points | None:
        """Those of the route, each ending with its denominator. None if the draw cannot follow it."""
        rows, gradient = ([line.at(draw) for line in lines] for lines in (self.rows, self.gradient))
        points: list[tuple[int, ...]] = []
        for sides in route:
            tight = [i for i, side in enumerate(sides) if side == 0][: self.size]
            # Bounds first, since they cost nothing to eliminate.
            tight.reverse()
            if sides is route[-1] and gradient:
                point = self._optimum(gradient, rows, tight)
            elif len(tight) == self.size:
                point = self._vertex(rows, tight)
            else:
                continue
            if point is None:
                return None
            for row, side in zip(rows, sides, strict=True):
                gap = _gap(row, point)
                if (gap > 0) - (gap < 0) != side:
                    return None
            common = gcd(*point)
            points.append(tuple(x // common for x in point))
        return tuple(points)

    def _is_simple(self, numerators: Iterable[int], denominator: int) -> bool:
        return denominator <= self.ceiling or all(
            denominator // gcd(each, denominator) <= self.ceiling for each in numerators
        )

    def _meeting_of(self, tight: tuple[Row, ...], slacks: tuple[int, ...]) -> Meeting | None:
        system = [[*row, *(scale * (i == j) for j in slacks)] for i, (row, scale) in enumerate(tight)]
        solved = _solved(system)
        if solved is None or not all(self._is_simple(row, solved[1]) for row in solved[0]):
            return None
        return list(zip(*solved[0], strict=True)), solved[1]

    def _vertex(self, rows: list[Row], tight: list[int]) -> list[int] | None:
        """A tableau shows every row, and the objective, in terms of the slacks of the tight ones."""
        slacks = [k for k, i in enumerate(tight) if i not in self.equalities] if self.has_tableaux else []
        if not (meeting := self._meeting(tuple([rows[i] for i in tight]), tuple(slacks))):
            return None
        (point, *edges), denominator = meeting
        if self.has_tableaux:
            for row in rows:
                entries = [_gap(row, (*point, denominator)), *(sum(map(mul, row[0], each)) for each in edges)]
                if not self._is_simple(entries, denominator * row[1]):
                    return None
        return [*point, denominator]

    def _optimum(self, gradient: list[Row], rows: list[Row], tight: list[int]) -> list[int] | None:
        """The Karush-Kuhn-Tucker conditions are linear once the tight rows are known."""
        if self.has_tableaux and (len(tight) < self.size or not self._vertex(rows, tight)):
            return None
        system = [[*rows[i][0][:-1], *[0] * len(tight), rows[i][0][-1]] for i in tight]
        for j, (row, scale) in enumerate(gradient):
            system.append([*row[:-1], *(scale * rows[i][0][j] for i in tight), row[-1]])
        if (solved := _solved(system)) is None:
            return None
        values, denominator = [row[0] for row in solved[0]], solved[1]
        point, likeness = values[: self.size], self.model.likeness
        prices = [
            value * rows[i][1]
            for i, value in zip(tight, values[self.size :], strict=True)
            if i not in self.equalities
        ]
        if (
            min(prices, default=1) <= 0
            or not self._is_simple(point, denominator)
            or (likeness.is_whole and any(x % denominator for x in point))
            or not likeness.sizes[0] <= max(map(abs, point)) / denominator <= likeness.sizes[1]
        ):
            return None
        if self.has_tableaux and not self._is_simple(prices, denominator):
            return None
        return [*point, denominator]
