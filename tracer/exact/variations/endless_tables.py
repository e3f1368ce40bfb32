"""Tables of variations of functions that turn endlessly: over one period, or as far as an extremum can lie."""

from collections.abc import Sequence
from dataclasses import replace

import sympy as sp

from tracer.exact.equations.trigonometry import period_of, shifted, waves
from tracer.exact.function import is_piecewise
from tracer.exact.numbers import Undecided, by_value, compare
from tracer.exact.signs.intervals import Interval, bounds_of
from tracer.exact.variations.limits import limit
from tracer.exact.variations.table import Knot, Stretch, Tail, Variations, hull, is_plain, knot_at, variations

_REACHES = (1, 2, 4, 8, 16)


def table_of(f: sp.Expr, x: sp.Symbol, inequalities: Sequence[sp.Expr], direction: int) -> Variations:
    """`direction` is 1 if the minimum is sought, and −1 for the maximum."""
    bounds = [g for g in inequalities if not is_piecewise(g) and g.is_polynomial(x) and sp.degree(g, x) == 1]
    window = hull(bounds, x) if waves(f, x) and not is_piecewise(f) else None
    if window is None or all(end.is_finite for end in window):
        return variations(f, x, inequalities)
    if period := period_of([f, *(g for g in inequalities if g not in bounds)], x):
        return _over_one_period(f, x, inequalities, window, period)
    try:
        return variations(f, x, inequalities)
    except Undecided:
        if len(bounds) < len(inequalities):
            raise
    rates = [abs(rate) for wave in waves(f, x) if (rate := wave.args[0].diff(x)).is_number]
    half_turn = sp.pi / max(rates, key=by_value, default=sp.S.One)
    tables = (_with_tails(f, x, window, reach * half_turn, direction) for reach in _REACHES)
    if table := next(filter(None, tables), None):
        return table
    raise Undecided


def _over_one_period(
    f: sp.Expr, x: sp.Symbol, inequalities: Sequence[sp.Expr], window: Interval, period: sp.Expr
) -> Variations:
    way = 1 if window[0].is_finite else -1 if window[1].is_finite else 0
    low = window[0] if way > 0 else window[1] - period if way < 0 else sp.S.Zero
    knots = list(variations(f, x, [*inequalities, low - x, x - low - period]).knots)
    if knots and knots[0].x == low and knots[0].value is not None:
        first, last = knots[0], knots[-1]
        before = last.before and _moved_back(last.before, x, period)
        joint = knot_at(x, low, first.value, before, first.after)
        joint = replace(joint, is_seam=is_plain(x, joint))
        knots[0] = first if way > 0 else joint
        knots[-1] = last if way < 0 else replace(joint, x=last.x, is_seam=joint.is_seam or way == 0)
    return Variations(x, tuple(knots), period=period, way=way)


def _moved_back(stretch: Stretch, x: sp.Symbol, period: sp.Expr) -> Stretch:
    """A branch need not have the period of the function: |sin x| is −sin x before 0."""
    branch, derivative = (shifted(each, x, period) for each in (stretch.branch, stretch.derivative))
    return Stretch(stretch.low - period, stretch.high - period, branch, derivative, stretch.slope)


def _with_tails(
    f: sp.Expr, x: sp.Symbol, window: Interval, reach: sp.Expr, direction: int
) -> Variations | None:
    """None unless the values beyond the table are worse than its best."""
    centre = next((end for end in window if end.is_finite), sp.S.Zero)
    low, high = (
        end if end.is_finite else centre + side * reach for end, side in zip(window, (-1, 1), strict=True)
    )
    spans = [span for span in ((window[0], low), (high, window[1])) if span[0] != span[1]]
    tails = tuple(Tail(*span, bounds_of(f, {x: span})) for span in spans)
    if not all(each.bounds[::direction][0].is_finite for each in tails):
        return None
    table = variations(f, x, [low - x, x - high])
    knots = tuple(replace(k, is_seam=k.x in (low, high) and k.x not in window) for k in table.knots)
    if all(knot.is_seam for knot in knots) or any(knot.is_seam and knot.value is None for knot in knots):
        return None
    table = replace(table, knots=knots, tails=tails)
    if not _beats_the_tails(table, direction):
        return None
    return table if _beats_the_tails(table, -direction) else _with_far_end(table, f, window, direction)


def _with_far_end(table: Variations, f: sp.Expr, window: Interval, direction: int) -> Variations | None:
    """The table does not hold the other extreme. It still serves if f is seen to have none."""
    infinite = direction * sp.oo
    for end in (end for end in window if end.is_infinite):
        if limit(f, table.x, end) == infinite:
            far = Knot(end, None, None, None, (infinite, None) if end > 0 else (None, infinite))
            return replace(table, beyond=(far,))
    return None


def _beats_the_tails(table: Variations, direction: int) -> bool:
    best = table.extreme(direction).value
    return all(direction * compare(each.bounds[::direction][0], best) > 0 for each in table.tails)
