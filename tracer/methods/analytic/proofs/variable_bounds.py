"""Bounds on each variable, drawn from the constraints one after another."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

import sympy as sp

from tracer.exact.numbers import Undecided, by_value, sign, tidy
from tracer.exact.signs.intervals import WHOLE_LINE, Interval, as_bounds, bounds_of
from tracer.exact.variations.table import hull, variations
from tracer.methods.analytic.proofs.term_signs import constraint_rows, level_row, possible_signs
from tracer.methods.linear.tableaux.nested import solved_aside
from tracer.problem.model import Problem, Sense
from tracer.trace.outcome import Status

Box = dict[sp.Symbol, Interval]

DOMAIN, SIGNS, LAGRANGIAN = -1, -2, -3


@dataclass(frozen=True)
class Deduction:
    """From constraint `source` and the earlier bounds. 0 is the level of f, and None the linear constraints.

    The negative sources are named above. With `square`, the source first bounds this one of its terms, by the number beside it.
    """

    source: int | None
    variable: sp.Symbol
    low: sp.Expr
    high: sp.Expr
    square: tuple[sp.Expr, sp.Expr] | None = None


def linear_part(problem: Problem) -> Problem:
    kept = (each for i, each in enumerate(problem.constraints) if i not in problem.nonlinear_constraints)
    return replace(problem.with_objective(Sense.MIN, sp.S.Zero), constraints=tuple(kept))


def bounding_box(
    problem: Problem, level: sp.Expr | None = None, lagrangian: sp.Expr | None = None
) -> tuple[Box, list[Deduction]] | None:
    """Of the feasible points, or of those where f ≤ `level`. None unless each variable is bounded on both sides.

    The `lagrangian` is at most f at each feasible point.
    """
    rows = [] if level is None else [(0, problem.f.expr - level)]
    rows += [(number, g) for number, each in enumerate(problem.constraints, 1) for g in each.as_inequalities]
    rows += [(DOMAIN, -guard) for guard, lowest in problem.domain if lowest is not None]
    rows.sort(key=lambda row: len(row[1].free_symbols))
    box: Box = dict.fromkeys(problem.variables, WHOLE_LINE)
    steps: list[Deduction] = []
    _propagate(rows, box, steps)
    if _open(box) and len(linear_part(problem).constraints) > 1 and not problem.constants:
        for x in _open(box):
            ends = [solved_aside(replace(linear_part(problem), sense=sense, objective=x)) for sense in Sense]
            low, high = (
                s.value if s.outcome.status is Status.OPTIMAL else end
                for s, end in zip(ends, WHOLE_LINE, strict=True)
            )
            _narrow(box, steps, Deduction(None, x, low, high))
        _propagate(rows, box, steps)
    if _open(box):
        for step in _by_signs(problem, level):
            _narrow(box, steps, step)
        rows += [] if lagrangian is None else [(LAGRANGIAN, sp.expand(lagrangian - level))]
        _propagate(rows, box, steps)
    return None if _open(box) else (box, steps)


def _by_signs(problem: Problem, level: sp.Expr | None) -> Iterator[Deduction]:
    own = None if level is None else level_row(problem, level)
    patterns = possible_signs(problem, [*filter(None, [own]), *constraint_rows(problem)], is_strict=False)
    for x in problem.variables if patterns else ():
        seen = {each[x] for each in patterns}
        yield Deduction(SIGNS, x, -sp.oo if -1 in seen else sp.S.Zero, sp.oo if 1 in seen else sp.S.Zero)


def _open(box: Box) -> list[sp.Symbol]:
    return [x for x, ends in box.items() if any(end.is_infinite for end in ends)]


def _propagate(rows: list[tuple[int, sp.Expr]], box: Box, steps: list[Deduction]) -> None:
    before = None
    while before != box and _open(box):
        before = dict(box)
        for number, g in rows:
            for x in (x for x in _open(box) if g.has(x)):
                with suppress(Undecided):
                    if (ends := _implied(g, x, box)) is not None:
                        _narrow(box, steps, Deduction(number, x, *ends))
        for number, g in rows if before == box else ():
            with suppress(Undecided):
                for step in _by_squares(number, g, box):
                    _narrow(box, steps, step)


def _by_squares(number: int, g: sp.Expr, box: Box) -> Iterator[Deduction]:
    """In g ≤ 0, a square is at most what the other terms leave when they are as low as they can be."""
    for term in sp.Add.make_args(g):
        weight, square = term.as_independent(*box, as_Add=False)
        if not (square.is_Pow and square.exp.is_even and square.exp > 0 and weight.is_positive):
            continue
        room = -bounds_of(g - term, box)[0]
        if not room.is_finite or sign(room) < 0:
            continue
        radius = (room / weight) ** (1 / square.exp)
        radius = sp.ceiling(radius) if radius.is_number and not radius.is_Rational else radius
        for x in (x for x in _open(box) if square.has(x)):
            sides = [_implied(side * square.base - radius, x, box) or WHOLE_LINE for side in (1, -1)]
            low, high = (
                pick(ends, key=by_value)
                for pick, ends in zip((max, min), zip(*sides, strict=True), strict=True)
            )
            yield Deduction(number, x, low, high, (sp.Abs(square.base, evaluate=False), radius))


def _narrow(box: Box, steps: list[Deduction], step: Deduction) -> None:
    """Only an infinite end is replaced, so that the process ends."""
    old = box[step.variable]
    new = tuple(
        found if end.is_infinite else end for end, found in zip(old, (step.low, step.high), strict=True)
    )
    if new != old:
        box[step.variable] = (new[0], new[1])
        low, high = (end if end != was else far for end, was, far in zip(new, old, WHOLE_LINE, strict=True))
        if steps and (steps[-1].source, steps[-1].variable) == (step.source, step.variable):
            last = steps.pop()
            low, high = max(low, last.low, key=by_value), min(high, last.high, key=by_value)
        steps.append(replace(step, low=low, high=high))


def _implied(g: sp.Expr, x: sp.Symbol, box: Box) -> Interval | None:
    """What g ≤ 0 says of x, when its terms in other variables are as low as they can be."""
    for form in dict.fromkeys((g, sp.expand(g))):
        groups: dict[frozenset[sp.Symbol], sp.Expr] = {}
        for term in sp.Add.make_args(form):
            key = frozenset(term.free_symbols & box.keys())
            groups[key] = groups.get(key, sp.S.Zero) + term
        own = groups.pop(frozenset([x]), None)
        floor = sp.Add(*(_lowest(part, symbols, box) for symbols, part in groups.items()))
        if own is not None and floor.is_finite:
            return hull([own + tidy(floor)], x)
    return None


def _lowest(part: sp.Expr, symbols: frozenset[sp.Symbol], box: Box) -> sp.Expr:
    if len(symbols) != 1 or not part.is_Add:
        return bounds_of(part, box)[0]
    (x,) = symbols
    table = variations(part, x, as_bounds(x, box[x]))
    return table.extreme(1).value if table.knots else -sp.oo
