"""Sines and cosines of angles that are known by an inverse function, such as cos(2·arccos(1/3))."""

import sympy as sp

from tracer.exact.irrationals.balls import enclose

ARCS = (sp.asin, sp.acos, sp.atan)
_READABLE = 7


def is_long_angle(value: sp.Expr) -> bool:
    """An inverse function of a number that is itself hard to read."""
    return any(sp.count_ops(arc.args[0]) > _READABLE for arc in value.atoms(*ARCS))


def without_arcs(value: sp.Expr) -> sp.Expr:
    """By the formulas for sums, multiples and halves."""
    return value.replace(lambda part: part.func in (sp.sin, sp.cos) and part.has(*ARCS), _opened)


def _opened(wave: sp.Expr) -> sp.Expr:
    angle = sp.expand_mul(wave.args[0])
    terms = [term.as_coeff_Mul() for term in sp.Add.make_args(angle) if term.has(*ARCS)]
    if not all(arc.func in ARCS and c.q in (1, 2, 4) and abs(c.p) <= 24 for c, arc in terms):
        return wave.func(angle)
    if all(c.q == 1 for c, _ in terms):
        names = {arc: sp.Dummy(real=True) for _, arc in terms}
        opened = sp.expand_trig(wave.func(angle.xreplace(names)))
        return opened.xreplace({name: arc for arc, name in names.items()})
    near = enclose(wave)
    if not (near > 0 or near < 0):
        return wave
    double = without_arcs(sp.cos(2 * angle))
    return (1 if near > 0 else -1) * sp.sqrt(
        sp.expand((1 + (double if wave.func is sp.cos else -double)) / 2)
    )
