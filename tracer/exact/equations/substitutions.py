"""Equations in one unknown that are polynomials in a single function of it."""

from collections.abc import Callable, Iterable
from dataclasses import replace

import sympy as sp

from tracer.exact.equations.moves import Level, Substituted
from tracer.exact.equations.polynomials import polynomial_roots
from tracer.exact.equations.trigonometry import COSINE, SINE, Family, angles_where, common_measure, forms
from tracer.exact.irrationals.lifting import Lifting
from tracer.exact.numbers import sign, tidy
from tracer.exact.ordering import ordered

LETTER = sp.Dummy("u", real=True)


def in_one_function(expr: sp.Expr, x: sp.Symbol) -> Substituted | None:
    """A sine, a cosine, a logarithm, a root or an exponential, of something of degree one."""
    if found := _in_an_exponential(expr, x):
        return found
    lifting = Lifting([expr])
    functions = [(part, symbol) for part, symbol in lifting.symbols.items() if part.has(x)]
    if len(functions) != 1 or not functions[0][0].args[0].diff(x).is_number:
        return None
    part, symbol = functions[0]
    del lifting.symbols[part]
    inner, polynomial = part.args[0], lifting.lowered(lifting.polynomials[0]).xreplace({symbol: LETTER})

    def back(value: sp.Expr) -> sp.Expr:
        return tidy((value - inner.xreplace({x: sp.S.Zero})) / inner.diff(x))

    if part.is_Pow and part.exp.is_Rational:
        polynomial = sp.expand(polynomial.xreplace({x: back(LETTER**part.exp.q)}))
        return _by(part, polynomial, lambda value: [back(value**part.exp.q)] if sign(value) >= 0 else [])
    if polynomial.has(x):
        return None
    if part.func is sp.log:
        return _by(part, polynomial, lambda value: [back(sp.exp(value))])
    return _by_angles(part.func, inner, x, polynomial) if part.func in (sp.sin, sp.cos) else None


def _in_an_exponential(expr: sp.Expr, x: sp.Symbol) -> Substituted | None:
    powers = [p for p in expr.atoms(sp.exp, sp.Pow) if p.exp.has(x) and not p.base.has(x)]
    powers.sort(key=sp.default_sort_key)
    rates = [p.exp.diff(x) * sp.log(p.base) for p in powers]
    rate = common_measure(rates)
    if rate is None:
        return None
    multiples = (sp.cancel(sp.expand_log(each / rate, force=True, factor=True)) for each in rates)
    names = {p: p.xreplace({x: sp.S.Zero}) * LETTER**k for p, k in zip(powers, multiples, strict=True)}
    polynomial = sp.expand(sp.numer(sp.together(expr.xreplace(names))))
    if polynomial.has(x) or not polynomial.is_polynomial(LETTER) or sp.degree(polynomial, LETTER) > 12:
        return None
    return _by(
        sp.exp(rate) ** x, polynomial, lambda value: [tidy(sp.log(value) / rate)] if sign(value) > 0 else []
    )


def _by(function: sp.Expr, polynomial: sp.Expr, back: Callable[[sp.Expr], Iterable[sp.Expr]]) -> Substituted:
    values = ordered(polynomial_roots(polynomial, LETTER))
    return Substituted(function, LETTER, polynomial, tuple(Level(v, tuple(back(v))) for v in values))


def _by_angles(function: type, angle: sp.Expr, x: sp.Symbol, polynomial: sp.Expr) -> Substituted:
    levels = (
        Level(value, families=tuple(each.solved_for(angle, x) for each in angles_where(function, value)))
        for value in ordered(polynomial_roots(polynomial, LETTER))
    )
    return Substituted(function(angle), LETTER, polynomial, tuple(levels))


def in_a_tangent(polynomial: sp.Expr, angle: sp.Expr, x: sp.Symbol) -> Substituted:
    """For a polynomial in cos θ and sin θ: by tan θ if its terms have one degree, else by tan(θ/2)."""
    *_, last = forms(polynomial)
    if sp.Poly(last, COSINE, SINE).is_homogeneous and sign(last.xreplace({COSINE: 0, SINE: 1}) + sp.S.Zero):
        return _by_angles(sp.tan, angle, x, last.xreplace({COSINE: sp.S.One, SINE: LETTER}))
    halves = {COSINE: (1 - LETTER**2) / (1 + LETTER**2), SINE: 2 * LETTER / (1 + LETTER**2)}
    numerator = sp.expand(sp.numer(sp.cancel(polynomial.xreplace(halves))))
    at_pi = polynomial.xreplace({COSINE: sp.S.NegativeOne, SINE: sp.S.Zero})
    missed = Family(sp.pi, 2 * sp.pi).solved_for(angle, x) if sign(at_pi) == 0 else None
    return replace(_by_angles(sp.tan, angle / 2, x, numerator), is_half_angle=True, missed=missed)
