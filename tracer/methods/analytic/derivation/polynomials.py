"""The roots of an equation in one unknown: a pure power, factors, the quadratic formula, a biquadratic."""

from collections.abc import Iterator
from functools import partial
from math import gcd

import sympy as sp

from tracer.exact.numbers import Undecided, by_value
from tracer.methods.analytic.derivation.forms import (
    as_linear,
    coefficients,
    expanded,
    factored,
    multiplied,
    neat,
    product,
    symbols,
)
from tracer.methods.analytic.derivation.moves import Case, Equation, Factor, Moves, Roots
from tracer.methods.analytic.derivation.one_equation import as_product, cleared
from tracer.methods.analytic.derivation.position import Option, Position, Step
from tracer.methods.analytic.derivation.signs import constant_sign, is_constant

Coefficients = dict[int, sp.Expr]
_HIGHEST = 8


def roots(at: Position, equation: Equation) -> Iterator[Option]:
    before, whole = cleared(at, equation)
    unknowns = at.within(whole.expr)
    if len(unknowns) == 1 and (move := _shifted(at, equation, unknowns[0])):
        yield Option(1.5, partial(each_root, at, equation, (), move))
        return
    before, source = (before, whole) if len(sp.Add.make_args(equation.expr)) > 2 else ((), equation)
    for u in unknowns if len(unknowns) <= 2 else ():
        powers = coefficients(whole.expr, u)
        if not powers or max(powers) < 2 or not constant_sign(powers[max(powers)]):
            continue
        if (values := _pure(powers)) is not None:
            n = max(powers)
            power = Equation(u**n, neat(-powers.get(0, sp.S.Zero) / powers[n]))
            is_rational = all(each.as_coeff_Mul()[1].is_Atom for each in values)
            rank = 0.5 if len(values) < 2 and len(unknowns) == 1 else 1.6 if is_rational else 2.6
            move = Roots(source, u, values, power=power)
            yield Option(rank + 1.5 * (len(unknowns) - 1), partial(each_root, at, equation, before, move))
        elif len(unknowns) == 1:
            factors = [coefficients(each, u) or {} for each in at.core(whole.expr)]
            hardest = max(max(each, default=0) for each in factors)
            yield Option(min(0.4 + hardest, 6), partial(_solved, at, equation, u))


def _shifted(at: Position, equation: Equation, u: sp.Symbol) -> Roots | None:
    """c / (au + b)² = k."""
    if at.within(equation.right) or equation.right == 0:
        return None
    parts = factored(equation.left)
    if len(parts.below) != 1 or parts.below[0][1] != 2 or any(at.within(each) for each, _ in parts.above):
        return None
    base = parts.below[0][0]
    line, square = as_linear(base, u), neat(multiplied(parts.above, parts.number) / equation.right)
    found = _pure({2: sp.S.One, 0: -square})
    if not line or found is None or not constant_sign(line[0]):
        return None
    return Roots(
        equation,
        u,
        tuple(neat((each - line[1]) / line[0]) for each in found),
        power=Equation(base**2, square),
    )


def _pure(powers: Coefficients) -> tuple[sp.Expr, ...] | None:
    """Of uⁿ = c, or of uⁿ = c·vⁿ."""
    n = max(powers)
    if not {*powers} <= {0, n}:
        return None
    value = product(-powers.get(0, sp.S.Zero) / powers[n])
    letters = [each.as_base_exp() for each in sp.Mul.make_args(value) if not is_constant(each)]
    c = sp.Mul(*(each for each in sp.Mul.make_args(value) if is_constant(each)))
    side = constant_sign(c)
    if side is None or not all(base.is_Symbol and (k / n).is_Integer for base, k in letters):
        return None
    if side < 0 and n % 2 == 0:
        return None if letters else ()
    root = neat(_root(side * c, n) * sp.Mul(*(base ** (k / n) for base, k in letters)))
    return (side * root,) if n % 2 or side == 0 else (root, -root)


def _root(value: sp.Expr, n: int) -> sp.Expr:
    root = product(value) ** sp.Rational(1, n) if symbols(value) else value ** sp.Rational(1, n)
    return sp.sqrtdenest(root) if value.is_Add and not symbols(value) else root


def _quadratic(powers: Coefficients) -> tuple[sp.Expr, tuple[sp.Expr, ...]]:
    c, b, a = (powers.get(n, sp.S.Zero) for n in range(3))
    discriminant = neat(b**2 - 4 * a * c)
    side = constant_sign(discriminant)
    if side is None or not constant_sign(a):
        raise Undecided
    sides = () if side < 0 else (-1, 1) if side else (0,)
    return discriminant, tuple(neat((-b + s * _root(discriminant, 2)) / (2 * a)) for s in sides)


def _solved(at: Position, equation: Equation, u: sp.Symbol) -> Step:
    moves, source, factors = _factors(at, equation, u)
    values, quadratics, isolated = list[sp.Expr](), [], False
    for factor in factors:
        powers = coefficients(factor, u) or {}
        n, step = max(powers, default=0), gcd(*powers)
        if n == 0 or not constant_sign(powers[n]):
            raise Undecided
        if n == 1:
            values.append(neat(-powers.get(0, sp.S.Zero) / powers[1]))
        elif (found := _pure(powers)) is not None:
            values += found
        elif n == 2 * step and (step == 1 or len(factors) == 1):
            discriminant, found = _quadratic({k // step: c for k, c in powers.items()})
            quadratics.append((factor, discriminant))
            if step > 1:
                return each_root(at, equation, moves, Roots(source, u**step, found, tuple(quadratics)))
            values += found
        elif n != 2 * step and n <= _HIGHEST and all(c.is_Rational for c in powers.values()):
            values, isolated = values + sp.Poly(factor, u).real_roots(), True
        else:
            raise Undecided
    values = list(dict.fromkeys(values))
    ordered = values if any(map(symbols, values)) else sorted(values, key=by_value)
    return each_root(
        at, equation, moves, Roots(source, u, tuple(ordered), tuple(quadratics), isolated=isolated)
    )


def _factors(at: Position, equation: Equation, u: sp.Symbol) -> tuple[Moves, Equation, list[sp.Expr]]:
    """The moves that make it a product, that product, and its factors that may vanish."""
    moves, source = cleared(at, equation)
    factors = [each for each, _ in factored(source.expr).above if not constant_sign(each)]
    own = coefficients(source.expr, u) or {}
    if len(own) == 2 and min(own) > 0:
        # x⁴ − x is x(x³ − 1), and needs no more factoring.
        lead = own[max(own)].as_coeff_Mul()[0] if len(factors) > 2 else factored(source.expr).number
        rest = expanded(source.expr / lead / u ** min(own))
        result = Equation(sp.Mul(lead, u ** min(own), rest))
        return (*moves, Factor(source, result)), result, [u, rest]
    if len(factors) > 1:
        moves, source = as_product(at, equation)
    return moves, source, factors


def each_root(at: Position, equation: Equation, before: Moves, move: Roots) -> Step:
    results = [Equation(move.unknown, value) for value in move.values]
    cases = tuple((Case(result, ()), at.with_equations(equation, result)) for result in results)
    return Step((*before, move), cases=cases)
