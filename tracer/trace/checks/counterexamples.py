"""Looks for a point or a chord that contradicts a result. It shares no logic with any method, on purpose.

Floats suggest, and exact arithmetic confirms. Finding nothing proves nothing.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import chain, islice

import sympy as sp
from flint import arb, ctx
from sympy import ImmutableMatrix as Matrix

from tracer.exact.function import evaluate
from tracer.exact.irrationals.balls import enclose, middle
from tracer.exact.numbers import Undecided, Undefined, sign
from tracer.problem.model import Problem, Topic
from tracer.trace.checks.confirmed_points import (
    Box,
    box_at,
    centre,
    feasible_box,
    is_allowed,
    roundings,
    solution_box,
    value_at,
)
from tracer.trace.checks.float_search import Landscape, Point, slopes, solved
from tracer.trace.checks.named_constants import instances
from tracer.trace.outcome import (
    ALONG,
    Candidate,
    Counterexample,
    Curve,
    Farkas,
    Fault,
    Kind,
    Multipliers,
    Outcome,
    Status,
)

Found = Iterator[Counterexample]

_BITS, _MOST_VARIABLES, _MOST_CANDIDATES = 256, 12, 12
_CONFIRMED, _NEIGHBOURS, _CHORDS = 4, 24, 6
_SIDES = {Kind.MINIMUM: 1, Kind.MAXIMUM: -1}


def counterexample(problem: Problem, outcome: Outcome, *, is_listed: bool = False) -> Counterexample | None:
    """`is_listed` says that the candidates are given as all that there are."""
    if problem.constants:
        return next(filter(None, (counterexample(*each) for each in instances(problem, outcome))), None)
    if len(problem.variables) > _MOST_VARIABLES or _is_certified(problem, outcome):
        return None
    with ctx.workprec(_BITS):
        for search in _Check(problem, outcome).searches(is_listed):
            with suppress(Undecided, ArithmeticError):
                if found := next(search, None):
                    return found
    return None


def _is_certified(problem: Problem, outcome: Outcome) -> bool:
    """Has `verify` already proved the claim? It has the convexity of a quadratic, along linear equalities."""
    if isinstance(outcome.certificate, Farkas):
        return True
    if problem.domain or problem.nonlinear_constraints:
        return False
    is_proved = isinstance(outcome.certificate, Multipliers) and outcome.status is Status.OPTIMAL
    return problem.is_linear or (is_proved and problem.f.degree == 2)


def _floats(point: Matrix) -> Point:
    return [float(enclose(entry)) for entry in point]


def _is_below(height: float, level: float) -> bool:
    return height < (level if math.isinf(level) else level - 1e-9 * (1 + abs(level)))


class _Check:
    def __init__(self, problem: Problem, outcome: Outcome) -> None:
        self.problem, self.outcome, self.side = problem, outcome, problem.sense.sign
        self.candidates = [each for each in outcome.candidates or () if not each.conditions]

    @cached_property
    def landscapes(self) -> dict[int, Landscape]:
        return {side: Landscape(self.problem, side) for side in (1, -1)}

    @cached_property
    def lowest(self) -> list[Point]:
        known = [] if self.outcome.point is None else [_floats(self.outcome.point)]
        return self.landscapes[self.side].lowest(known)

    def searches(self, is_listed: bool) -> Iterator[Found]:
        outcome, point = self.outcome, self.outcome.point
        if dict(outcome.answer).get("convex") == "yes":
            yield self.chords()
        if self.problem.topic is not Topic.PROGRAM:
            return
        if point is not None and not outcome.approximate:
            yield self.misreported(point)
        if isinstance(outcome.certificate, Curve):
            yield self.misreported(outcome.certificate.points.xreplace({ALONG: sp.Integer(10) ** 6}))
        if outcome.status is Status.INFEASIBLE:
            yield self.better(self.lowest, self.side, None)
        if outcome.status is Status.OPTIMAL and not self.problem.is_system:
            yield self.better(self.lowest, self.side, point)
        if outcome.status is Status.LOCAL:
            yield self.better_nearby(self.side, point)
        for candidate in self.candidates[:_MOST_CANDIDATES]:
            yield self.misreported(candidate.point, candidate.value)
            yield self.misjudged(candidate)
        if is_listed and len(self.candidates) == len(outcome.candidates or ()):
            yield self.unlisted()

    def misreported(self, point: Matrix, value: sp.Expr | None = None) -> Found:
        problem, box = self.problem, box_at(self.problem, point)
        if not is_allowed(problem, box, problem.functions[1:]) and value_at(problem, point) is None:
            yield Counterexample(Fault.OUTSIDE, (point,))
        elif value is not None and abs(enclose(problem.objective, box) - enclose(value)) > 0:
            yield Counterexample(Fault.VALUE, (point,))

    def misjudged(self, candidate: Candidate) -> Found:
        side = _SIDES.get(candidate.kind)
        if side and candidate.is_global:
            points = self.lowest if side == self.side else self.landscapes[side].lowest()
            yield from self.better(points, side, candidate.point)
        elif side:
            yield from self.better_nearby(side, candidate.point)

    def better(self, points: Sequence[Point], side: int, claimed: Matrix | None) -> Found:
        """With no `claimed` point, any feasible one will do."""
        problem, height = self.problem, self.landscapes[side].height
        fault = Fault.FEASIBLE if claimed is None else Fault.BETTER
        best = None if claimed is None else value_at(problem, claimed)
        if best is None and claimed is not None:
            return
        level = arb("inf") if best is None else side * enclose(best)
        points = [x for x in points if _is_below(height(x), float(level))]
        for x in sorted(points, key=lambda x: max(map(abs, x)) > 10)[:_CONFIRMED]:
            for point in roundings(x):
                value = value_at(problem, point) if _is_below(height(_floats(point)), float(level)) else None
                if value is not None and (best is None or side * sign(value - best) < 0):
                    yield Counterexample(fault, (point,))
            box = feasible_box(problem, box_at(problem, x))
            if box and side * enclose(problem.objective, box) < level:
                yield Counterexample(fault, (centre(problem, box),), is_exact=False)

    def better_nearby(self, side: int, claimed: Matrix) -> Found:
        """One direction must lead to better points within 10⁻⁵, 10⁻¹⁰ and 10⁻¹⁵."""
        problem, landscape = self.problem, self.landscapes[side]
        x, at = _floats(claimed), box_at(problem, claimed)
        level = side * enclose(problem.objective, at)

        def improves(y: Point, scale: float) -> bool:
            moved = {name: at[name] + (b - a) * scale for name, a, b in zip(at, x, y, strict=True)}
            box = feasible_box(problem, moved)
            is_near = box and all(abs(box[name] - at[name]) < scale / 10 for name in at)
            return bool(is_near and side * enclose(problem.objective, box) < level)

        around = (landscape.near(x, 1e-2) for _ in range(_NEIGHBOURS))
        for y in islice((y for y in around if _is_below(landscape.height(y), float(level))), _CONFIRMED):
            if all(improves(y, scale) for scale in (1e-4, 1e-9, 1e-14)):
                yield Counterexample(Fault.NOT_LOCAL, (claimed,))

    def unlisted(self) -> Found:
        """A KKT point with a value that no candidate has, since one candidate may stand for a whole curve."""
        problem, landscape = self.problem, self.landscapes[self.side]
        values = [enclose(each.value) for each in self.candidates]

        def is_new(value: arb, margin: float = 0) -> bool:
            return all(abs(value - known) > margin * (1 + abs(known)) for known in values)

        fresh = (x for x in self.lowest if is_new(arb(self.side * landscape.height(x)), 1e-4))
        for x in islice(fresh, _CONFIRMED):
            for point in islice(roundings(x), 3):
                value = value_at(problem, point) if self._looks_stationary(_floats(point)) else None
                if value is not None and is_new(enclose(value)) and self._is_stationary(point):
                    yield Counterexample(Fault.UNLISTED, (point,))
            box = self._stationary_box(x)
            if box and is_new(enclose(problem.objective, box)):
                yield Counterexample(Fault.UNLISTED, (centre(problem, box),), is_exact=False)

    def _multipliers(self, x: Point, margin: float) -> tuple[dict[int, float], float]:
        """Those of the constraints that look tight, and how far the Lagrangian is from stationary."""
        landscape = self.landscapes[self.side]
        try:
            tight = [i for i, (g, c) in enumerate(landscape.rows) if abs(g(x)) < margin and not c.strict]
            columns = [*(slopes(landscape.rows[i][0], x) for i in tight), slopes(landscape.f, x)]
        except (ArithmeticError, ValueError):
            return {}, math.inf
        rows = [list(row) for row in zip(*columns, strict=True)]
        found = solved(rows, range(len(tight)))
        miss = max(abs(row[-1] - sum(row[k] * weight for k, weight in found.items())) for row in rows)
        return {tight[k]: -weight for k, weight in found.items()}, miss

    def _looks_stationary(self, x: Point) -> bool:
        return self.landscapes[self.side].height(x) < math.inf and self._multipliers(x, 1e-9)[1] < 1e-4

    def _system(self, tight: Sequence[int]) -> tuple[list[sp.Expr], list[sp.Symbol]]:
        problem, weights = self.problem, [sp.Dummy(real=True) for _ in tight]
        functions = [problem.constraints[i].function for i in tight]
        L = self.side * problem.objective + sum(w * g for w, g in zip(weights, functions, strict=True))
        return [*(L.diff(x) for x in problem.variables), *functions], weights

    def _is_stationary(self, point: Matrix) -> bool:
        problem, tight = self.problem, list(self._multipliers(_floats(point), 1e-9)[0])
        equations, weights = self._system(tight)
        values = dict(zip(problem.variables, point, strict=True))
        with suppress(Undefined):
            rows = [
                [evaluate(each.diff(w), values) for w in weights]
                + [-evaluate(each.xreplace(dict.fromkeys(weights, sp.S.Zero)), values)]
                for each in equations
            ]
            reduced, pivots = sp.Matrix(rows).rref()
            return pivots == tuple(range(len(tight))) and all(
                i in problem.equalities or sign(reduced[k, -1]) >= 0 for k, i in enumerate(tight)
            )
        return False

    def _stationary_box(self, x: Point) -> Box | None:
        problem, (multipliers, miss) = self.problem, self._multipliers(x, 1e-3)
        if not miss < 0.1:
            return None
        equations, weights = self._system(list(multipliers))
        start = box_at(problem, x) | dict(zip(weights, map(arb, multipliers.values()), strict=True))
        box = solution_box(equations, list(start), start)
        if box is None or not is_allowed(problem, box, equations[len(x) :]):
            return None
        signs = (i in problem.equalities or box[w] > 0 for i, w in zip(multipliers, weights, strict=True))
        return box if all(signs) else None

    def chords(self) -> Found:
        """Both ends are feasible. The middle is not, or the function is above the chord there."""
        problem, landscape = self.problem, self.landscapes[self.side]
        points = list(landscape.samples())
        inside = [x for x in points if landscape.height(x) < math.inf]
        pairs = (landscape.random.choices(inside, k=2) for _ in inside * 3)
        # A hole in the domain is met only by a chord that is centred on it.
        ends = ((x, landscape.near(x, step)) for x in points for step in (1, 0.25, 4))
        centred = ([a, [2 * m - entry for m, entry in zip(x, a, strict=True)]] for x, a in ends)

        def looks_wrong(a: Point, b: Point) -> bool:
            mean = (landscape.height(a) + landscape.height(b)) / 2
            return _is_below(mean, landscape.height([(p + q) / 2 for p, q in zip(a, b, strict=True)]))

        for a, b in islice((pair for pair in chain(pairs, centred) if looks_wrong(*pair)), _CHORDS):
            exact = [Matrix([middle(arb(entry)) for entry in end]) for end in (a, b)]
            for A, B in (*zip(roundings(a), roundings(b), strict=False), exact):
                first, last, halfway = (value_at(problem, each) for each in (A, B, (A + B) / 2))
                if first is None or last is None:
                    continue
                if halfway is None or self.side * sign(2 * halfway - first - last) > 0:
                    yield Counterexample(Fault.CHORD, (A, B))
