"""A result with named constants, as results about a few problems with numbers, which can be searched."""

import random
from collections.abc import Iterator, Sequence
from itertools import islice

import sympy as sp

from tracer.problem.model import Problem
from tracer.trace.outcome import Outcome, Regime, Status

_VALUES = tuple(map(sp.Rational, ("1", "2", "3", "1/2", "3/2", "5", "1/4", "12")))
_DRAWS = 60


def instances(problem: Problem, outcome: Outcome) -> Iterator[tuple[Problem, Outcome]]:
    for case in outcome.cases or (Regime((), outcome.status, outcome.point),):
        if case.status not in (Status.OPTIMAL, Status.INFEASIBLE):
            continue
        for values in islice(_draws(problem.constants, case.conditions), 1 if outcome.cases else 2):
            point = None if case.point is None else case.point.xreplace(values)
            yield problem.with_constants(values), Outcome(case.status, point)


def _draws(
    constants: Sequence[sp.Symbol], conditions: Sequence[sp.Rel]
) -> Iterator[dict[sp.Symbol, sp.Expr]]:
    draw = random.Random(0)
    for _ in range(_DRAWS):
        values = {name: draw.choice(_VALUES) for name in constants}
        for each in conditions:
            if isinstance(each, sp.Eq) and each.lhs in values:
                values[each.lhs] = each.rhs.xreplace(values)
        if all(
            each.func(*(sp.S(side.xreplace(values)) for side in each.args)) is sp.true for each in conditions
        ):
            yield values
