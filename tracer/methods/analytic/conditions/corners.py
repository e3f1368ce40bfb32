"""A convex function of one variable with corners, whose minimiser moves with the named constants."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations, pairwise

import sympy as sp

from tracer.exact.convexity.proofs import prove_convex
from tracer.exact.function import KINKS, affine_parts, alternatives, guards
from tracer.exact.linalg import vector
from tracer.exact.numbers import Undecided, by_value, tidy
from tracer.exact.variations.table import inside, smooth_branch, zeros
from tracer.methods.analytic.conditions.cases import is_negative
from tracer.methods.analytic.proofs.conclusion import wanted_kind
from tracer.problem.model import Problem
from tracer.trace.outcome import Candidate, Outcome, Reason, Status


@dataclass(frozen=True)
class Side:
    """Between two corners, the function that is minimised is the `branch`."""

    low: sp.Expr
    high: sp.Expr
    branch: sp.Expr
    derivative: sp.Expr


@dataclass(frozen=True)
class Place:
    """A zero of the derivative on a `side`, or a corner with its two `slopes`. With no `candidate`, it never serves."""

    side: Side
    x: sp.Expr
    candidate: Candidate | None
    slopes: tuple[sp.Expr, ...] = ()


@dataclass(frozen=True)
class Corners:
    """Each of the `candidates` is optimal exactly when its conditions hold."""

    convexity: object
    sides: tuple[Side, ...]
    candidates: tuple[Candidate, ...]
    places: tuple[Place, ...] = ()

    @property
    def outcome(self) -> Outcome:
        return Outcome(Status.UNDECIDED, reason=Reason.DEPENDS, candidates=self.candidates)


def by_corners(problem: Problem) -> Corners | None:
    """For a function defined on the whole line, whose pieces are parabolas."""
    f = problem.f.expr
    is_plain = len(problem.variables) == 1 and not (
        problem.constraints or problem.is_piecewise or [*guards(f)]
    )
    proof = prove_convex(problem.f) if is_plain and problem.constants else None
    if proof is None:
        return None
    (x,) = problem.variables
    pairs = (pair for kink in f.atoms(*KINKS) for pair in combinations(alternatives(kink), 2))
    corners = sorted({tidy(each) for a, b in pairs for each in zeros(a - b, x)}, key=by_value)
    sides = []
    for low, high in pairwise([-sp.oo, *corners, sp.oo]):
        branch = smooth_branch(f, {x: inside(low, high)})
        sides.append(Side(low, high, branch, sp.expand(branch.diff(x))))
    places = [_vertex(problem, x, sides[0])]
    for before, after in pairwise(sides):
        left, right = (each.derivative.xreplace({x: after.low}) for each in (before, after))
        corner = Place(after, after.low, _candidate(problem, after, after.low, [-left, right]), (left, right))
        places += [corner, _vertex(problem, x, after)]
    candidates = tuple(each.candidate for each in places if each.candidate)
    return Corners(proof, tuple(sides), candidates, tuple(places))


def _vertex(problem: Problem, x: sp.Symbol, side: Side) -> Place:
    """Where the derivative vanishes. That point must be on the side."""
    parts = affine_parts(side.derivative, (x,))
    if parts is None or not parts[0][0].is_positive:
        raise Undecided
    point = tidy(-parts[1] / parts[0][0])
    gaps = ((side.low, point - side.low), (side.high, side.high - point))
    return Place(
        side, point, _candidate(problem, side, point, [gap for end, gap in gaps if not end.is_infinite])
    )


def _candidate(problem: Problem, side: Side, x: sp.Expr, gaps: Sequence[sp.Expr]) -> Candidate | None:
    conditions: list[sp.Expr] = []
    if any(is_negative(tidy(gap), conditions) for gap in gaps):
        return None
    at = problem.f.at(vector([x]))
    value = tidy(problem.sense.sign * side.branch.xreplace(at))
    return Candidate(vector([x]), value, wanted_kind(problem), True, conditions=tuple(conditions))
