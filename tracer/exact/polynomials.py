"""Polynomials with rational coefficients, worked out by FLINT, and written as SymPy would have left them.

SymPy asks each new number what it is (zero? finite? real?), which takes far longer than the arithmetic.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cmp_to_key, lru_cache
from typing import Any

import sympy as sp
from flint import fmpq, fmpq_mpoly_ctx, fmpq_poly

from tracer.exact.matrices import rational

# No time limit can interrupt FLINT, so higher powers are left to SymPy.
_HIGHEST_POWER = 12
_SYMPY_ORDER = cmp_to_key(sp.Basic.compare)
_NUMBER_ORDER = {
    kind: k
    for k, kind in enumerate(
        (type(sp.S.One), type(sp.S.Half), type(sp.S.NegativeOne), sp.Integer, sp.Rational)
    )
}


class _Unfit(Exception):
    """Not a polynomial of low degree with rational coefficients."""


def _fraction(number: object) -> Any:
    if not isinstance(number, sp.Rational):
        raise _Unfit
    return fmpq(number.p, number.q)


def _folded(expr: sp.Expr, value_of: Callable[[sp.Symbol], Any], highest: int = _HIGHEST_POWER) -> Any:
    if expr.is_Symbol:
        return value_of(expr)
    if expr.is_Add or expr.is_Mul:
        total, *others = [_folded(arg, value_of, highest) for arg in expr.args]
        for other in others:
            total = total + other if expr.is_Add else total * other
        return total
    if expr.is_Pow and expr.exp.is_Integer and 0 < expr.exp.p <= highest:
        return _folded(expr.base, value_of, highest // expr.exp.p) ** expr.exp.p
    return _fraction(expr)


def rational_value(expr: sp.Expr, values: Mapping[sp.Symbol, sp.Expr]) -> sp.Rational | None:
    """None unless `expr` is such a polynomial, and its variables have rational values."""
    try:
        return rational(_folded(expr, lambda symbol: _fraction(values.get(symbol))))
    except _Unfit:
        return None


def along_line(expr: sp.Expr, lines: Mapping[sp.Symbol, Sequence[sp.Expr]]) -> list[sp.Rational] | None:
    """The coefficients in t, from the constant upwards, once each variable is a + b·t for its (a, b)."""
    try:
        found = _folded(expr, lambda symbol: fmpq_poly([*map(_fraction, lines.get(symbol, [None]))]))
    except _Unfit:
        return None
    return [*map(rational, fmpq_poly(found).coeffs())]


def expanded(expr: sp.Expr, variables: tuple[sp.Symbol, ...]) -> sp.Expr | None:
    """As `sp.expand`. None unless `expr` is such a polynomial in `variables`."""
    ring = fmpq_mpoly_ctx.get(("x", len(variables)))
    unknowns = dict(zip(variables, ring.gens(), strict=True))
    try:
        found = ring.constant(0) + _folded(expr, lambda s: unknowns[s] if s in unknowns else _fraction(s))
    except _Unfit:
        return None
    return sum_of_multiples((rational(c), _monomial(variables, powers)) for powers, c in found.terms())


def in_powers(coefficients: Sequence[sp.Rational], t: sp.Symbol) -> sp.Expr:
    """Σ cₖ·tᵏ, from the constant upwards."""
    return sum_of_multiples((c, _monomial((t,), (k,))) for k, c in enumerate(coefficients))


@lru_cache(maxsize=1024)
def _monomial(variables: tuple[sp.Symbol, ...], powers: tuple[int, ...]) -> sp.Expr:
    return sp.Mul(*(x ** int(k) for x, k in zip(variables, powers, strict=True)))


def multiples_in(expr: sp.Expr) -> list[tuple[sp.Rational, sp.Expr]] | None:
    """The terms of an affine function: a rational, times a variable or 1. None if it is written otherwise."""
    terms = []
    for term in sp.Add.make_args(expr):
        pair = term.args if term.is_Mul else (term, sp.S.One) if term.is_Rational else (sp.S.One, term)
        if len(pair) != 2 or not pair[0].is_Rational or not (type(pair[1]) is sp.Symbol or term.is_Rational):
            return None
        terms.append(pair)
    return terms


def sum_of_multiples(terms: Iterable[tuple[sp.Rational, sp.Expr]]) -> sp.Expr:
    """Of different monomials, 1 among them. With nothing to collect, they need only be put in SymPy's order."""
    kept = [(c, monomial) for c, monomial in terms if c.p]
    constant = [c for c, monomial in kept if monomial is sp.S.One]
    kept = [pair for pair in kept if pair[1] is not sp.S.One] if constant else kept
    if is_linear := all(type(monomial) is sp.Symbol for _, monomial in kept):
        kept.sort(key=lambda pair: (_NUMBER_ORDER[type(pair[0])], pair[0].p, pair[0].q, pair[1].name))
    parts = [each if c is sp.S.One else _multiple(c, each) for c, each in kept]
    return sp.Add._from_args([*constant, *(parts if is_linear else sorted(parts, key=_SYMPY_ORDER))], True)


def _multiple(c: sp.Rational, monomial: sp.Expr) -> sp.Expr:
    made = sp.Basic.__new__(sp.Mul, c, *monomial.args if monomial.is_Mul else (monomial,))
    made.is_commutative = True
    return made


def opposite(expr: sp.Expr) -> sp.Expr:
    """As `-expr`."""
    if expr.is_Rational:
        return sp.Rational.from_coprime_ints(-expr.p, expr.q)
    terms = multiples_in(expr)
    return -expr if terms is None else sum_of_multiples((opposite(c), monomial) for c, monomial in terms)


def shifted(expr: sp.Expr, factor: int, term: sp.Expr) -> sp.Expr:
    """As `expr + factor * term` for a factor of ±1. It is quick where `term` is a number or a new variable."""
    terms = multiples_in(expr) if term.is_Rational or type(term) is sp.Symbol else None
    c, monomial = (term, sp.S.One) if term.is_Rational else (sp.S.One, term)
    if terms is None or monomial in {other for _, other in terms}:
        return expr + factor * term
    return sum_of_multiples([*terms, (c if factor == 1 else opposite(c), monomial)])
