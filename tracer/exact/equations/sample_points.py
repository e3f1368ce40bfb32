"""Sample points of a set, within a domain that poles and logarithms may cut into parts."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice, product

import sympy as sp
from sympy import ImmutableMatrix as Matrix

from tracer.exact.equations.systems import samples
from tracer.exact.function import Guard, check_domain, evaluate
from tracer.exact.linalg import vector
from tracer.exact.numbers import Undecided, Undefined, sign
from tracer.exact.signs.positivity import Symbols

_SIMPLE, _MOST_TRIED = (1, 0, -1, 2, -2, 3, 4), 350


def samples_within(
    domain: Sequence[Guard], equations: Sequence[sp.Expr], inequalities: Sequence[sp.Expr], unknowns: Symbols
) -> Iterator[Matrix]:
    """As `samples`. Where u ≠ 0 is required the set is not closed, but its copy on t·u = 1 is."""
    sides = list(dict.fromkeys((*inequalities, *(-guard for guard, lowest in domain if lowest is not None))))
    poles = [guard for guard, lowest in domain if lowest != 0]
    if not poles:
        yield from samples(equations, sides, unknowns)
        return
    # The points of the copy are seldom simple, so simple ones come first.
    for entries in islice(product(_SIMPLE, repeat=len(unknowns)), _MOST_TRIED):
        at = dict(zip(unknowns, map(sp.Integer, entries), strict=True))
        with suppress(Undefined):
            if all(evaluate(h, at) == 0 for h in equations):
                check_domain(domain, at)
                if all(sign(evaluate(g, at)) <= 0 for g in sides):
                    yield vector(entries)
    with suppress(Undecided):
        for point in samples([*equations, unknowns[0] - 1], sides, unknowns):
            with suppress(Undefined):
                check_domain(domain, dict(zip(unknowns, point, strict=True)))
                yield point
    t = sp.Dummy(real=True)
    for point in samples([*equations, t * sp.Mul(*poles) - 1], sides, (t, *unknowns)):
        yield vector(point[1:])
