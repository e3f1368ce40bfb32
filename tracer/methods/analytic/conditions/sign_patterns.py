"""A product of powers on Σ cⱼxⱼ^kⱼ = M, with even kⱼ: the conditions fix each |xⱼ|, and every sign is free."""

from dataclasses import dataclass
from itertools import combinations

import sympy as sp

from tracer.exact.numbers import sign, tidy
from tracer.exact.signs.monomials import monomials
from tracer.methods.analytic.conditions.cases import Conditions


@dataclass(frozen=True)
class SignPatterns:
    """The `equations` are each xⱼ·∂L/∂xⱼ. With a multiplier that is not zero, they make the `ratios` equal.

    The constraint gives them the `common` value, and each variable its `size`. With a zero multiplier, all the
    variables of one of the `zeros` vanish.
    """

    equations: tuple[sp.Expr, ...]
    ratios: tuple[sp.Expr, ...]
    common: sp.Expr
    sizes: tuple[tuple[sp.Symbol, sp.Expr], ...]
    zeros: tuple[tuple[sp.Symbol, ...], ...]


def sign_patterns(conditions: Conditions, index: int) -> SignPatterns | None:
    """For the case in which this constraint alone is tight. Two variables are soon done by the usual moves."""
    xs = conditions.problem.variables
    product = monomials(conditions.problem.f.expr.as_independent(*xs, as_Add=True)[1], xs) or []
    constant, rest = sp.expand(conditions.functions[index]).as_independent(*xs, as_Add=True)
    terms = monomials(rest, xs) or []
    if len(xs) < 3 or len(product) != 1 or len(terms) != len(xs):
        return None
    powers, own = product[0].exponents, {frozenset(each.expr.free_symbols & {*xs}): each for each in terms}
    if {*own} != {frozenset([x]) for x in xs} or not all(a.is_Integer and a > 0 for a in powers):
        return None
    terms = [own[frozenset([x])] for x in xs]
    degrees = [each.exponents[j] for j, each in enumerate(terms)]
    weights = [each.expr / x**k for each, x, k in zip(terms, xs, degrees, strict=True)]
    if not all(k.is_even and k > 0 for k in degrees) or any(sign(c * constant) >= 0 for c in weights):
        return None
    shares = [a / k for a, k in zip(powers, degrees, strict=True)]
    shares = [each / min(shares) for each in shares]
    common, side = -constant / sum(shares), sign(weights[0])
    sizes = (tidy((common * s / c) ** (1 / k)) for s, c, k in zip(shares, weights, degrees, strict=True))
    partials = conditions.stationarity((index,))
    simple = [x for x, a in zip(xs, powers, strict=True) if a == 1]
    return SignPatterns(
        tuple(sp.expand(x * each) for x, each in zip(xs, partials, strict=True)),
        tuple(side * each.expr / s for each, s in zip(terms, shares, strict=True)),
        side * common,
        tuple(zip(xs, sizes, strict=True)),
        (*((x,) for x in xs if x not in simple), *combinations(simple, 2)),
    )
