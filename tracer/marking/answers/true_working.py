"""Finds the side working that is true, so that it is not reported as unread."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import islice

import sympy as sp

from tracer.exact.linalg import vector
from tracer.exact.numbers import Undecided, Undefined
from tracer.marking.answers.readings import Answer
from tracer.marking.claims.claim import Span
from tracer.marking.claims.sentences import is_numeric
from tracer.marking.claims.tuples import members
from tracer.marking.claims.values import Unreadable, read_scalar
from tracer.marking.values.matching import is_about
from tracer.problem.model import Problem, Topic

_CALL = re.compile(r"[^()]+(\(.*\))")
_MOST_CHECKED = 200


def true_working(
    answers: Iterable[Answer], problem: Problem, values: Callable[[], Sequence[sp.Expr]]
) -> Iterator[Span]:
    """Right arithmetic, f at a point that is written out, and the `values` that f takes along the run."""
    for answer in islice(answers, _MOST_CHECKED):
        claim = answer.claim
        with suppress(Unreadable, Undefined, Undecided):
            if not is_numeric(claim.value) or len(members(claim.value)) > 1:
                continue
            cell = read_scalar(claim.value)
            if "value" in answer.offers and problem.topic is Topic.PROGRAM:
                point = _argument(claim.name, len(problem.variables))
                known = values() if point is None else [problem.value(point)]
            else:
                known = [read_scalar(side).value for side in claim.sides[-2:-1] if not claim.names]
            if any(is_about(cell, value) for value in known):
                yield claim.span


def _argument(name: str, size: int) -> sp.Matrix | None:
    found = _CALL.fullmatch(name)
    if not found or not is_numeric(found[1]) or len(parts := members(found[1])) != size:
        return None
    cells = [read_scalar(part) for part in parts]
    return vector(cell.value for cell in cells) if all(cell.is_finite for cell in cells) else None
