"""Candidates that differ only by signs to which the problem is blind need a single local test."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import sympy as sp
from sympy import ImmutableMatrix as Matrix

from tracer.problem.model import Problem
from tracer.trace.outcome import Kind

_FEW, _MOST_VARIABLES = 4, 5


@dataclass(frozen=True)
class Twin:
    """Changing the signs of the `flipped` variables takes candidate `source` to candidate `index`.

    It keeps each constraint, and multiplies the objective by `side`.
    """

    index: int
    source: int
    flipped: tuple[sp.Symbol, ...]
    side: int


def twins(problem: Problem, points: Sequence[Matrix], kinds: Sequence[Kind]) -> tuple[Twin, ...]:
    """Only those whose own test agrees."""
    xs, found = problem.variables, dict[int, Twin]()
    if len(points) <= _FEW or len(xs) > _MOST_VARIABLES:
        return ()
    changes = [(signs, side) for signs in product((1, -1), repeat=len(xs)) if (side := _side(problem, signs))]
    for k, point in enumerate(points):
        for signs, side in changes if k not in found and kinds[k] is not Kind.UNDECIDED else ():
            image = point.multiply_elementwise(Matrix(signs))
            kind = kinds[k] if side > 0 else kinds[k].opposite
            for j in range(k + 1, len(points)):
                if points[j] == image and kinds[j] is kind:
                    flipped = tuple(x for x, each in zip(xs, signs, strict=True) if each < 0)
                    found.setdefault(j, Twin(j, k, flipped, side))
    return tuple(found.values())


def _side(problem: Problem, signs: Sequence[int]) -> int | None:
    change = {x: each * x for x, each in zip(problem.variables, signs, strict=True)}
    kept = (*problem.functions[1:], *(guard for guard, _ in problem.domain))
    if any(each.xreplace(change) != each for each in kept):
        return None
    return {-problem.objective: -1, problem.objective: 1}.get(problem.objective.xreplace(change))
