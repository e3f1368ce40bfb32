"""The table of variations of a function of one variable, on the set that its constraints allow."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations, pairwise

import sympy as sp

from tracer.exact.equations.one_unknown import solved
from tracer.exact.equations.systems import isolated_solutions
from tracer.exact.equations.trigonometry import waves
from tracer.exact.function import (
    KINKS,
    alternatives,
    evaluate,
    guards,
    innermost_kink,
    is_piecewise,
    outermost_cases,
    piece_at,
)
from tracer.exact.numbers import Constant, Undecided, Undefined, by_value, compare, sign
from tracer.exact.ordering import inside as inside
from tracer.exact.ordering import ordered
from tracer.exact.signs.intervals import WHOLE_LINE, Interval
from tracer.exact.variations.limits import limit


@dataclass(frozen=True)
class Stretch:
    """An open interval on which f is the smooth `branch`, and its derivative has the sign `slope`.

    It `ends_flat` if `high` was found as a zero of the derivative.
    """

    low: sp.Expr
    high: sp.Expr
    branch: sp.Expr
    derivative: sp.Expr
    slope: int
    ends_flat: bool = False

    def probe(self, x: sp.Symbol) -> tuple[sp.Expr, sp.Expr]:
        """A simple point inside, and the derivative there."""
        simple = [sp.Integer(k) for k in (0, 1, -1, 2, -2)]
        if waves(self.derivative, x) and not self.derivative.has(sp.pi):
            simple[1:1] = [sp.pi * k / n for n in (1, 2, 4, 6) for k in range(1, 2 * n + 1)]
        fits = (p for p in simple if compare(self.low, p) < 0 and compare(p, self.high) < 0)
        has_constants = self.low.has(Constant) or self.high.has(Constant)
        point = next(iter(()) if has_constants else fits, inside(self.low, self.high))
        return point, evaluate(self.derivative, {x: point})


@dataclass(frozen=True)
class Knot:
    """An end of a stretch. `limits` are those from the left and from the right, where they are not the `value`.

    A knot that `is_seam` only closes the table, and is no candidate of its own.
    """

    x: sp.Expr
    value: sp.Expr | None
    before: Stretch | None
    after: Stretch | None
    limits: tuple[sp.Expr | None, sp.Expr | None] = (None, None)
    is_stationary: bool = False
    is_seam: bool = False

    @property
    def is_jump(self) -> bool:
        return self.value is not None and any(each is not None for each in self.limits)

    @property
    def rises(self) -> set[int]:
        """The ways that f goes on leaving the point."""
        return {
            side * each.slope if near is None or self.value is None else compare(near, self.value)
            for side, each, near in zip((-1, 1), (self.before, self.after), self.limits, strict=True)
            if each
        }


@dataclass(frozen=True)
class Extreme:
    """The infimum or supremum. If it is `reached` nowhere, it is the limit at `knot` from `side`."""

    value: sp.Expr
    reached: tuple[sp.Expr, ...]
    knot: Knot
    side: int = 0


@dataclass(frozen=True)
class Span:
    """An interval, or a single point."""

    low: sp.Expr
    high: sp.Expr
    has_low: bool = True
    has_high: bool = True


@dataclass(frozen=True)
class Tail:
    """From `low` to `high`, outside the table, f stays within the `bounds`."""

    low: sp.Expr
    high: sp.Expr
    bounds: Interval


@dataclass(frozen=True)
class Variations:
    """With a `period`, the knots cover one. It repeats both ways, or only to the right (`way` 1) or the left (−1).

    No extremum lies on the `tails`, but f may grow without limit towards a knot that is `beyond` them.
    """

    x: sp.Symbol
    knots: tuple[Knot, ...]
    in_pieces: bool = False
    period: sp.Expr | None = None
    way: int = 0
    tails: tuple[Tail, ...] = ()
    beyond: tuple[Knot, ...] = ()

    @property
    def is_complete(self) -> bool:
        """Does it show every candidate?"""
        return self.period is None and not self.tails

    @property
    def step(self) -> sp.Expr | None:
        return self.period and (self.way or 1) * self.period

    @property
    def is_one_interval(self) -> bool:
        has_no_hole = all(knot.value is not None for knot in self.knots[1:-1])
        return bool(self.knots) and has_no_hole and all(knot.after for knot in self.knots[:-1])

    @cached_property
    def branches(self) -> list[Stretch]:
        """Neighbouring stretches with the same expression, joined."""
        joined: list[Stretch] = []
        for knot, following in pairwise(self.knots):
            if each := knot.after:
                is_cut = self.in_pieces and (knot.is_jump or knot.value is None or not knot.before)
                goes_on = joined and joined[-1].branch == each.branch and not is_cut
                low = joined.pop().low if goes_on else knot.x
                joined.append(Stretch(low, following.x, each.branch, each.derivative, 0))
        return joined

    def spans(self, extreme: Extreme) -> list[Span]:
        """The whole set on which it is reached."""
        parts: list[Span] = []
        for knot in self.knots:
            if knot.x in extreme.reached:
                parts.append(Span(knot.x, knot.x))
            if (each := knot.after) and each.slope == 0:
                level = evaluate(each.branch, {self.x: inside(each.low, each.high)})
                parts += [Span(each.low, each.high, False, False)] * (compare(level, extreme.value) == 0)
        joined: list[Span] = []
        for part in parts:
            if joined and joined[-1].high == part.low and (joined[-1].has_high or part.has_low):
                joined[-1] = replace(joined[-1], high=part.high, has_high=part.has_high)
            else:
                joined.append(part)
        return joined

    def extreme(self, direction: int) -> Extreme:
        """The infimum if `direction` is 1, and the supremum if it is −1."""
        values = [(k.value, k, 0) for k in self.knots if k.value is not None and not k.is_seam]
        values += [
            (v, k, side)
            for k in (*self.knots, *self.beyond)
            for side, v in zip((-1, 1), k.limits, strict=True)
            if v is not None
        ]
        best, knot, side = min(values, key=lambda each: by_value(direction * each[0]))
        reached = (k.x for v, k, at in values if at == 0 and compare(v, best) == 0)
        return Extreme(best, tuple(reached), knot, side)


def variations(f: sp.Expr, x: sp.Symbol, inequalities: Sequence[sp.Expr] = ()) -> Variations:
    """On the points where f has a value and the `inequalities` are ≤ 0. With no such point there is no knot."""
    simple = [g for g in inequalities if not is_piecewise(g) and g.is_polynomial(x)]
    window = hull(simple, x) if simple else WHOLE_LINE
    if window is None:
        return Variations(x, ())
    cuts = [cut for expr in (f, *inequalities) for cut in _breaks(expr, x, window)]
    cuts += [cut for g in inequalities for cut in zeros(g, x, window)]
    ends = ordered([*window, *cuts])
    stretches = [each for span in pairwise(ends) for each in _stretches(f, x, inequalities, span)]
    ends = ordered([*ends, *(each.low for each in stretches)])
    before, after = {each.high: each for each in stretches}, {each.low: each for each in stretches}
    knots = (
        knot_at(x, end, _value(f, x, inequalities, end), before.get(end), after.get(end)) for end in ends
    )
    if is_piecewise(f):
        knots = (_with_jumps(x, knot) for knot in knots)
    return Variations(x, tuple(_notable(x, knots)), is_piecewise(f))


def _with_jumps(x: sp.Symbol, knot: Knot) -> Knot:
    if knot.value is None:
        return knot
    near = (
        each and limit(each.branch, x, knot.x, side) for each, side in ((knot.before, -1), (knot.after, 1))
    )
    left, right = (each if each is not None and compare(each, knot.value) else None for each in near)
    return (
        knot if left is None and right is None else replace(knot, limits=(left, right), is_stationary=False)
    )


def _notable(x: sp.Symbol, knots: Iterable[Knot]) -> Iterator[Knot]:
    """A cut is dropped if it lies outside the set, or if f goes smoothly through it."""
    for knot in knots:
        if not is_plain(x, knot) and (knot.value is not None or knot.before or knot.after):
            yield knot


def is_plain(x: sp.Symbol, knot: Knot) -> bool:
    if not (knot.before and knot.after) or knot.before.branch != knot.after.branch or knot.value is None:
        return False
    if knot.is_stationary or knot.is_jump:
        return False
    slope = _value(knot.after.derivative, x, (), knot.x)
    return slope is not None and not _vanishes(slope)


def _vanishes(slope: sp.Expr) -> bool:
    """Nested radicals may add up to zero without looking so."""
    return sign(slope) == 0 if slope.is_number else slope == 0


def hull(inequalities: Sequence[sp.Expr], x: sp.Symbol) -> Interval | None:
    """The least interval that holds every solution, or None if there is none."""
    ends = ordered(
        [*WHOLE_LINE, *(cut for g in inequalities for cut in (*zeros(g, x), *_breaks(g, x, WHOLE_LINE)))]
    )
    spans = [*((end, end) for end in ends[1:-1]), *pairwise(ends)]
    kept = ordered(
        [end for span in spans if _value(x, x, inequalities, inside(*span)) is not None for end in span]
    )
    return (kept[0], kept[-1]) if kept else None


def _value(f: sp.Expr, x: sp.Symbol, inequalities: Sequence[sp.Expr], point: sp.Expr) -> sp.Expr | None:
    with suppress(Undefined):
        if point.is_finite and all(sign(evaluate(g, {x: point})) <= 0 for g in inequalities):
            return evaluate(f, {x: point})
    return None


def _stretches(
    f: sp.Expr, x: sp.Symbol, inequalities: Sequence[sp.Expr], span: Interval
) -> Iterator[Stretch]:
    point = inside(*span)
    if _value(f, x, inequalities, point) is None:
        return
    branch = smooth_branch(f, {x: point})
    derivative = _derivative(branch, x)
    ends = ordered([*span, *zeros(derivative, x, span)])
    if derivative == 0:
        # A constant value that neither end takes still needs a point that does.
        level, taken = evaluate(branch, {x: point}), (_value(f, x, inequalities, end) for end in span)
        if all(value is None or compare(value, level) for value in taken):
            ends.insert(1, point)
    for low, high in pairwise(ends):
        slope = sign(evaluate(derivative, {x: inside(low, high)}))
        yield Stretch(low, high, branch, derivative, slope, ends_flat=high != ends[-1])


def _derivative(branch: sp.Expr, x: sp.Symbol) -> sp.Expr:
    """A sum of several radicals reads best term by term."""
    slope = branch.diff(x)
    if branch.is_polynomial(x):
        return sp.expand(slope)
    factored = sp.factor(slope)
    is_sum = branch.is_Add and len(_radicands(branch, x)) > 1
    return slope if is_sum and factored != 0 else factored


def _radicands(expr: sp.Expr, x: sp.Symbol) -> set[sp.Expr]:
    return {part.base for part in expr.atoms(sp.Pow) if part.has(x) and not part.exp.is_Integer}


def knot_at(
    x: sp.Symbol, point: sp.Expr, value: sp.Expr | None, before: Stretch | None, after: Stretch | None
) -> Knot:
    if value is None:
        left, right = (
            each and limit(each.branch, x, point, side) for each, side in ((before, -1), (after, 1))
        )
        return Knot(point, None, before, after, (left, right))
    if before and before.ends_flat:
        return Knot(point, value, before, after, is_stationary=True)
    slopes = [_value(each.derivative, x, (), point) for each in (before, after) if each]
    is_flat = len(slopes) == 2 and all(slope is not None and _vanishes(slope) for slope in slopes)
    return Knot(point, value, before, after, is_stationary=is_flat)


def smooth_branch(expr: sp.Expr, values: dict[sp.Symbol, sp.Expr]) -> sp.Expr:
    """With each abs, min, max and piecewise part replaced by what counts at the point."""
    expr = piece_at(expr, values)
    kink = innermost_kink(expr)
    if kink is None:
        return expr
    pick = min if isinstance(kink, sp.Min) else max
    part = pick(alternatives(kink), key=lambda each: by_value(sp.S(each.xreplace(values))))
    return smooth_branch(sp.S(expr.xreplace({kink: part})), values)


def _breaks(expr: sp.Expr, x: sp.Symbol, window: Interval) -> Iterator[sp.Expr]:
    """Where it may stop being defined or smooth."""
    if (cases := outermost_cases(expr)) is not None:
        for piece, condition in cases.args:
            for gap in (each.lhs - each.rhs for each in condition.atoms(sp.Rel)):
                yield from (*zeros(gap, x, window), *_breaks(gap, x, window))
            yield from _breaks(sp.S(expr.xreplace({cases: piece})), x, window)
        return
    for guard, _ in guards(expr):
        yield from zeros(guard, x, window)
    for kink in expr.atoms(*KINKS):
        for a, b in combinations(alternatives(kink), 2):
            for point in zeros(a - b, x, window):
                with suppress(Undefined):
                    yield from [point] * (sign(evaluate(kink - a, {x: point})) == 0)


def zeros(expr: sp.Expr, x: sp.Symbol, window: Interval = WHOLE_LINE) -> list[sp.Expr]:
    """Those strictly inside the window, but for whole intervals of them."""
    if expr.has(sp.zoo, sp.nan):
        return []
    cases = outermost_cases(expr)
    if kink := cases or innermost_kink(expr):
        parts = [piece for piece, _ in cases.args] if cases else alternatives(kink)
        found = (zeros(sp.S(expr.xreplace({kink: part})), x, window) for part in parts)
        return [
            point for each in found for point in each if _value(expr, x, (expr, -expr), point) is not None
        ]
    points = None
    if _suits_elimination(expr, x):
        with suppress(Undecided):
            points = [point[0] for point in isolated_solutions([expr], (x,))]
    if points is None:
        points = list(solved(expr, x, window).roots)
    return [point for point in points if compare(window[0], point) < 0 and compare(point, window[1]) < 0]


def _suits_elimination(expr: sp.Expr, x: sp.Symbol) -> bool:
    """It knows no sine, and is slow to check a root under several radicals."""
    return expr.has(Constant) or (len(_radicands(expr, x)) < 2 and not waves(expr, x))
