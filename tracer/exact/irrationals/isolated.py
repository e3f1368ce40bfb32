"""A real number with no closed form, known as the only root of a function in a tiny interval."""

from functools import lru_cache
from typing import Any

import sympy as sp
from flint import ctx

from tracer.exact.irrationals.balls import Ball, ball, enclose, middle
from tracer.exact.irrationals.lifting import Lifting

PLACES = 40
VARIABLE = sp.Symbol("isolated", real=True)
_PRINTED = 20


class Isolated(sp.AtomicExpr):
    """The positive root of `function`, in `VARIABLE`, between `cell` and `cell` + 1 units of the last of the `PLACES`."""

    is_number = is_real = is_positive = is_commutative = True
    function: sp.Expr
    cell: int

    def __new__(cls, function: sp.Expr, cell: int) -> "Isolated":
        root = super().__new__(cls)
        root.function, root.cell = function, cell
        return root

    def __getnewargs__(self) -> tuple[sp.Expr, int]:
        return self.function, self.cell

    def _hashable_content(self) -> tuple[int, sp.Expr]:
        return self.cell, self.function

    def enclosure(self, bits: int) -> Ball:
        return _narrowed(self, bits)

    def _eval_evalf(self, bits: int) -> sp.Float:
        return sp.Float(middle(self.enclosure(bits + 64)), precision=bits)

    def _sympystr(self, _: Any) -> str:
        return str(self.evalf(_PRINTED))


@lru_cache(maxsize=256)
def _narrowed(root: Isolated, bits: int) -> Ball:
    """Newton's step on an interval never loses the root."""
    slope = root.function.diff(VARIABLE)
    with ctx.workprec(max(bits, 4 * PLACES)):
        found = ball(*(sp.Rational(root.cell + k, 10**PLACES) for k in (0, 1)))
        for _ in range((bits // (2 * PLACES)).bit_length()):
            centre = found.mid()
            closer = centre - enclose(root.function, {VARIABLE: centre}) / enclose(slope, {VARIABLE: found})
            found = closer if closer.rad() < found.rad() else found
        return found


def _unsigned(inner: sp.Expr) -> sp.Expr:
    near = enclose(inner)
    return inner if near > 0 else -inner if near < 0 else sp.S.Zero if vanishes(inner) else sp.Abs(inner)


def vanishes(value: sp.Expr) -> bool:
    """True if that follows by algebra from the equations of its roots. False proves nothing."""
    if not enclose(value).is_finite():
        return False
    value = value.replace(sp.Abs, _unsigned)
    if not value.has(Isolated):
        return bool(value == 0)
    names = {root: sp.Dummy(real=True) for root in value.atoms(Isolated)}
    equations = [root.function.xreplace({**names, VARIABLE: name}) for root, name in names.items()]
    lifting = Lifting([sp.expand_trig(each) for each in (value.xreplace(names), *equations)])
    own, *known = lifting.polynomials
    if sp.expand(own) == 0:
        return True
    symbols = sorted(set().union(*(p.free_symbols for p in (own, *known, *lifting.relations))), key=str)
    return bool(
        sp.groebner([*known, *lifting.relations], *symbols, order="grevlex", domain=sp.QQ).contains(own)
    )
