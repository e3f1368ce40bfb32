"""Checks that an interval may hold the optimum of a function of one variable."""

from itertools import pairwise

from flint import ctx

from tracer.exact.function import piece_at
from tracer.exact.irrationals.balls import enclose
from tracer.exact.numbers import Undefined
from tracer.problem.model import Problem
from tracer.trace.outcome import Bracket

_PROBES = 12


def is_borne_out(problem: Problem, bracket: Bracket) -> bool:
    """From each end of the kept interval outwards, a unimodal function never improves."""
    f = problem.sense.sign * problem.objective
    with ctx.workprec(256):
        for inner, outer in zip(bracket.kept, bracket.searched, strict=True):
            points = ({problem.variables[0]: inner + (outer - inner) * k / _PROBES} for k in range(_PROBES))
            try:
                values = [enclose(piece_at(f, at).xreplace(at)) for at in points if inner != outer]
            except Undefined:
                return False
            if any(later < earlier for earlier, later in pairwise(values)):
                return False
    return True
