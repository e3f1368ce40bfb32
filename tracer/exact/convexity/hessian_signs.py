"""Convexity by the signs of the minors of a Hessian that is not constant."""

from contextlib import suppress

import sympy as sp

from tracer.exact.convexity.composition import by_composition
from tracer.exact.convexity.proofs import Proof, SignedMinors, prove_convex
from tracer.exact.domain import is_convex
from tracer.exact.function import KINKS, Function, guards
from tracer.exact.numbers import Undecided
from tracer.exact.ordering import subsets
from tracer.exact.polyhedron import Polyhedron
from tracer.exact.signs.positivity import Symbols, non_negative_form

_MOST_VARIABLES = 4


def any_convexity_proof(
    f: Function,
    non_negative: Symbols = (),
    equalities: sp.Matrix | None = None,
    region: Polyhedron | None = None,
) -> Proof | None:
    """Slower than `prove_convex`, which it tries first. The `region` may say more than the signs do."""
    proof = _by_hessian(f, non_negative, equalities)
    with suppress(Undecided):
        return proof or by_composition(f, region or Polyhedron(f.variables, tuple(non_negative)))
    return None


def _by_hessian(f: Function, non_negative: Symbols, equalities: sp.Matrix | None) -> Proof | None:
    if not is_convex(f.hidden, f.variables, non_negative):
        return None
    proof = prove_convex(f, non_negative, equalities)
    if proof or f.degree == 2 or f.expr.has(*KINKS, sp.Piecewise) or len(f.variables) > _MOST_VARIABLES:
        return proof
    if not is_convex(guards(f.expr), f.variables, non_negative):
        return None
    signs = (
        *non_negative,
        *(guard for guard, lowest in guards(f.expr) if guard.is_Symbol and lowest is not None),
    )
    H, forms = f.hessian.applyfunc(sp.factor), []
    for chosen in map(list, subsets(range(H.rows), fewest=1)):
        form = non_negative_form(sp.factor(H[chosen, chosen].det(method="laplace")), f.variables, signs)
        if form is None:
            return None
        forms.append(form)
    return SignedMinors(H, tuple(forms))
