"""Turns a point that floats suggest into a proof: by exact values, or by a small box that must hold a solution."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import combinations, islice

import sympy as sp
from flint import arb, arb_mat
from sympy import ImmutableMatrix as Matrix

from tracer.exact.function import evaluate
from tracer.exact.irrationals.balls import Ball, enclose, middle
from tracer.exact.numbers import Undefined, sign
from tracer.problem.model import Problem

Box = dict[sp.Symbol, Ball]

_NEWTON_STEPS, _RADIUS, _CHOICES = 12, 1e-40, 10


def roundings(x: Sequence[float]) -> Iterator[Matrix]:
    """The simplest first."""
    found = ([Fraction(entry).limit_denominator(most) for entry in x] for most in (1, 2, 12, 100, 10**5))
    return map(Matrix, dict.fromkeys(tuple(map(sp.Rational, each)) for each in found))


def value_at(problem: Problem, point: Matrix) -> sp.Expr | None:
    """The objective, or None outside the domain or the constraints. Raises `Undecided` if that is not settled."""
    values = dict(zip(problem.variables, point, strict=True))
    with suppress(Undefined):
        for guard, lowest in problem.domain:
            side = sign(evaluate(guard, values))
            if side == 0 if lowest is None else side < lowest:
                return None
        if all(constraint.holds(values) for constraint in problem.constraints):
            return evaluate(problem.objective, values)
    return None


def box_at(problem: Problem, point: Sequence[sp.Expr | float]) -> Box:
    balls = (enclose(x) if isinstance(x, sp.Expr) else arb(x) for x in point)
    return dict(zip(problem.variables, balls, strict=True))


def centre(problem: Problem, box: Box) -> Matrix:
    return Matrix([middle(box[x]) for x in problem.variables])


def is_allowed(problem: Problem, box: Box, solved: Sequence[sp.Expr]) -> bool:
    """Does the whole box lie in the domain, and meet every constraint but those that are `solved`?"""
    for guard, lowest in problem.domain:
        u = enclose(guard, box)
        if not (u > 0 or (u < 0 and lowest is None) or (lowest == 0 and u >= 0)):
            return False
    others = ((enclose(c.function, box), c) for c in problem.constraints if c.function not in solved)
    return all(g == 0 if c.is_equality else g < 0 if c.strict else g <= 0 for g, c in others)


def feasible_box(problem: Problem, start: Box) -> Box | None:
    """One that holds a feasible point, close to `start`."""
    equalities = [c.function for c in problem.constraints if c.is_equality]
    choices = islice(combinations(problem.variables, len(equalities)), _CHOICES)
    boxes = (solution_box(equalities, unknowns, start) for unknowns in choices)
    return next((box for box in boxes if box and is_allowed(problem, box, equalities)), None)


def solution_box(equations: Sequence[sp.Expr], unknowns: Sequence[sp.Symbol], start: Box) -> Box | None:
    """Newton's method, then Krawczyk's test: a box that Newton's step maps into itself holds a solution."""
    if not equations:
        return start
    jacobian = [[each.diff(x) for x in unknowns] for each in equations]

    def slopes(box: Box) -> arb_mat:
        return arb_mat([[enclose(entry, box) for entry in row] for row in jacobian])

    at, size = dict(start), len(unknowns)
    for _ in range(_NEWTON_STEPS):
        try:
            inverse = slopes(at).mid().inv().mid()
        except ZeroDivisionError:
            return None
        step = inverse * arb_mat([[enclose(each, at)] for each in equations])
        if not all(entry.is_finite() for entry in step.entries()):
            return None
        if all(abs(entry) < _RADIUS / 100 for entry in step.entries()):
            box = at | {x: at[x] + arb(0, _RADIUS) for x in unknowns}
            identity = arb_mat([[int(i == j) for j in range(size)] for i in range(size)])
            image = (identity - inverse * slopes(box)) * arb_mat([[arb(0, _RADIUS)]] * size) - step
            return box if all(abs(entry) < _RADIUS for entry in image.entries()) else None
        at |= {x: (at[x] - move).mid() for x, move in zip(unknowns, step.entries(), strict=True)}
    return None
