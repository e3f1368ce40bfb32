"""A KKT point whose tight set is guessed in floats, and which is then verified exactly."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction

import sympy as sp
from sympy import ImmutableMatrix as Matrix

from tracer.exact.equations.systems import Piece, isolated_solutions, solve_system
from tracer.exact.function import affine_parts, evaluate
from tracer.exact.irrationals.balls import enclose
from tracer.exact.linalg import vector
from tracer.exact.numbers import Undecided, Undefined, sign
from tracer.methods.analytic.conditions.cases import Case, Conditions, Indices
from tracer.methods.analytic.conditions.float_optimum import Estimate, estimates

_STARTS, _DENOMINATORS = 8, (12, 1000, 10**5)


@dataclass(frozen=True)
class Guess:
    """The `case` has one trial, which is kept. Its point `is_recognised` from its decimals, or else solved for."""

    case: Case
    is_recognised: bool


def guessed_case(conditions: Conditions, *, is_convex: bool) -> Guess | None:
    if conditions.problem.constants or not conditions.problem.inequalities:
        return None
    found = estimates(conditions, _STARTS)
    estimate = next(found, None) if is_convex else min(found, key=lambda each: each.value, default=None)
    if estimate is None:
        return None
    for points, is_recognised in ((_recognised(estimate), True), (_solved(conditions, estimate), False)):
        for point in points:
            with suppress(Undefined, Undecided):
                if case := _verified(conditions, point, estimate.tight):
                    return Guess(case, is_recognised)
    return None


def _rounded(entry: float, denominator: int) -> sp.Expr:
    return sp.Rational(*Fraction(entry).limit_denominator(denominator).as_integer_ratio())


def _recognised(estimate: Estimate) -> Iterator[Matrix]:
    """As simple fractions, or their square roots."""
    entries = estimate.point.tolist()
    yield vector(_rounded(x, _DENOMINATORS[1]) for x in entries)
    roots = [sp.sqrt(_rounded(x * x, _DENOMINATORS[1])) * (1 if x > 0 else -1) for x in entries]
    if all(abs(float(root) - x) < 1e-9 for root, x in zip(roots, entries, strict=True)):
        yield vector(roots)


def _solved(conditions: Conditions, estimate: Estimate) -> Iterator[Matrix]:
    """The solutions of the case that lie nearest."""
    variables, entries = conditions.problem.variables, estimate.point.tolist()
    equations = conditions.dependence(estimate.tight, with_objective=True)
    for piece in solve_system(equations, variables) if equations is not None else ():
        yield from sorted(
            piece.points or (),
            key=lambda p: sum(abs(float(enclose(a)) - b) for a, b in zip(p, entries, strict=True)),
        )[:1]
        if piece.points is None and all(affine_parts(each, variables) for each in piece.equations):
            # The equations are in echelon form, so the variables that lead none are free.
            leading = {next(x for x in variables if each.has(x)) for each in piece.equations}
            for denominator in _DENOMINATORS:
                fixed = [
                    x - _rounded(v, denominator)
                    for x, v in zip(variables, entries, strict=True)
                    if x not in leading
                ]
                yield from isolated_solutions([*piece.equations, *fixed], variables)


def _verified(conditions: Conditions, point: Matrix, tight: Indices) -> Case | None:
    problem = conditions.problem
    equations = tuple(conditions.functions[i] for i in (*problem.equalities, *tight))
    if any(sign(evaluate(each, problem.f.at(point))) for each in equations):
        return None
    trial = conditions.tried(point)
    trial = trial and conditions.with_multipliers(trial, tight)
    return (
        Case(tight, equations, (Piece(equations, (point,)),), (trial,)) if trial and trial.is_kept else None
    )
