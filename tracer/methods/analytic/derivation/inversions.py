"""The moves that free an equation of a root, a logarithm or an exponential, or that read a sum of squares."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from math import lcm

import sympy as sp

from tracer.exact.numbers import coprime_scale
from tracer.exact.signs.positivity import completed_squares
from tracer.methods.analytic.derivation.forms import (
    degree,
    expanded,
    factored,
    is_rational,
    neat,
    product,
    put,
    symbols,
)
from tracer.methods.analytic.derivation.moves import (
    Contradiction,
    Equation,
    Exponentiate,
    Fact,
    Logarithm,
    Raise,
    Vanish,
)
from tracer.methods.analytic.derivation.one_equation import solved_form
from tracer.methods.analytic.derivation.position import Option, Position, Step
from tracer.methods.analytic.derivation.signs import constant_sign, evident, is_constant


def inversions(at: Position, equation: Equation) -> Iterator[Option]:
    if is_rational(equation.expr):
        return
    has_multiplier = not at.multipliers.isdisjoint(symbols(equation.expr))
    rank = 1.2 if len(at.within(equation.expr)) == 1 else 3.6 if has_multiplier else 2.2
    for find in (_exponentiated, _logarithm, _named_power, _raised):
        if step := find(at, equation):
            yield Option(rank, partial(replace, step))


def _two_sides(left: sp.Expr, right: sp.Expr) -> Equation:
    return Equation(-left, -right) if left.could_extract_minus_sign() else Equation(left, right)


def _exponentiated(at: Position, equation: Equation) -> Step | None:
    logarithms, rest = [], []
    for term in sp.Add.make_args(equation.expr):
        c, own = term.as_independent(*at.unknowns, as_Add=False)
        if own.func is sp.log:
            logarithms.append((c, own))
        else:
            rest.append(term)
    others = sp.Add(*rest)
    if not logarithms or not constant_sign(first := logarithms[0][0]):
        return None
    weights = [neat(c / first) for c, _ in logarithms]
    is_mixed = any(symbols(others) & symbols(own) & at.letters for _, own in logarithms)
    if is_mixed or not all(each.is_Rational for each in weights) or any(map(at.within, others.atoms(sp.log))):
        return None
    scale = coprime_scale(weights) * constant_sign(first)
    pairs = [(scale * c, own) for c, (_, own) in zip(weights, logarithms, strict=True)]
    right = neat(-others * scale / first)
    sides = Equation(sp.Add(*(c * own for c, own in pairs)), right)
    above, below = (sp.Mul(*(own.args[0] ** abs(c) for c, own in pairs if c * s > 0)) for s in (1, -1))
    result = Equation(above, sp.exp(right) * below) if above != 1 else Equation(below, sp.exp(-right))
    return Step((Exponentiate(equation, sides, result),), at.with_equations(equation, result))


def _logarithm(at: Position, equation: Equation) -> Step | None:
    """A·eᵘ = B·eᵛ, or eᵘ = B."""
    groups: dict[sp.Expr, sp.Expr] = {}
    for term in sp.Add.make_args(equation.expr):
        own = sp.Mul(*(each for each in sp.Mul.make_args(term) if at.within(each.as_base_exp()[1])))
        groups[own] = groups.get(own, sp.S.Zero) + term / own
    if len(groups) != 2:
        return None
    (first, a), (second, b) = sorted(groups.items(), key=lambda each: each[0] == 1)
    if not constant_sign(a) or symbols(b) & symbols(first * second) & at.letters:
        return None
    ratio = neat(-b / a)
    powers = [[each.as_base_exp() for each in sp.Mul.make_args(side)] for side in (first, second)]
    if constant_sign(ratio) in (0, -1) or any(constant_sign(base) != 1 for s in powers for base, _ in s):
        return None
    left, right = (sp.Add(*(n * sp.log(base) for base, n in side)) for side in powers)
    logarithm = sp.expand_log(sp.log(ratio)) if is_constant(ratio) else sp.log(ratio)
    result = Equation(left, right + logarithm)
    known = [] if constant_sign(ratio) else [Fact(ratio, ">", "shown", ratio)]
    move = Logarithm(equation, Equation(first, ratio * second), result)
    return Step((move,), at.with_equations(equation, result).knowing(known))


def _radicals(at: Position, term: sp.Expr) -> frozenset[tuple[sp.Expr, sp.Expr]]:
    parts = (each.as_base_exp() for each in sp.Mul.make_args(term))
    # A substitution may have turned √(x² + y²) into |x|.
    powers = ((u.args[0] ** 2, n / 2) if u.func is sp.Abs else (u, n) for u, n in parts)
    return frozenset((base, n % 1) for base, n in powers if n.is_Rational and n.q > 1 and at.within(base))


def _raised(at: Position, equation: Equation) -> Step | None:
    groups: dict[frozenset[tuple[sp.Expr, sp.Expr]], sp.Expr] = {}
    for term in sp.Add.make_args(equation.expr):
        key = _radicals(at, term)
        groups[key] = groups.get(key, sp.S.Zero) + term
    n = lcm(*(int(k.q) for key in groups for _, k in key))
    if n == 1 or not 2 <= len(groups) <= (3 if n == 2 else 2):
        return None
    first = next(key for key in groups if key)
    rest = [product(each) if key else each for key, each in groups.items() if key != first]
    sides = _two_sides(product(groups[first]), -sp.Add(*rest))
    if len(groups) == 2 and not at.within(sides.right):
        c, own = sides.left.as_independent(*at.unknowns, as_Add=False)
        sides = Equation(own, neat(sides.right / c)) if constant_sign(c) else sides
    result = Equation(*(neat(side**n) if side.is_Add else side**n for side in (sides.left, sides.right)))
    signs = [at.knowledge.sign(side) for side in (sides.left, sides.right)]
    is_safe = n % 2 or all(each and each.side > 0 for each in signs)
    check = [] if is_safe else [Fact(equation.expr, "==", "squared", equation.expr, equation=equation)]
    move = Raise(equation, sides, sp.Integer(n), result)
    return Step((move,), at.with_equations(equation, result).knowing(check))


def _named_power(at: Position, equation: Equation) -> Step | None:
    """uᵃ = B, for a positive u."""
    terms = sp.Add.make_args(equation.expr)
    for u in at.within(equation.expr) if len(terms) == 2 else ():
        parts = [term.as_independent(u, as_Add=False) for term in terms]
        powers = [own.as_base_exp() if own != 1 else (u, sp.S.Zero) for _, own in parts]
        if u not in at.knowledge.positive or any(base != u for base, _ in powers):
            continue
        n, ratio = expanded(powers[0][1] - powers[1][1]), product(-parts[1][0] / parts[0][0])
        side, known = constant_sign(n), at.knowledge.sign(ratio)
        is_root = n.is_Rational and (abs(n.p) == 1 or n.q == 1 or at.within(ratio))
        if side and not is_root and known and known.side > 0 and known.is_strict:
            n, ratio = side * n, ratio**side
            result = Equation(u, ratio ** (1 / n) if is_constant(ratio) else put(ratio ** (1 / n), ()))
            move = Raise(equation, Equation(u**n, ratio), 1 / n, result)
            return Step((move,), at.with_equations(equation, result))
    return None


def by_signs(at: Position, equation: Equation) -> Step | None:
    """A sum of terms of one sign, perhaps once its squares are completed."""
    expr = equation.expr
    if not expr.is_Add:
        return None
    found = at.knowledge.sign(expr)
    unknowns = tuple(at.within(expr))
    if not found and len(unknowns) > 1 and degree(expr, at.letters) == 2 and _may_be_squares(expr, unknowns):
        squares = completed_squares(expr, unknowns) or completed_squares(-expr, unknowns)
        expr, found = (squares, at.knowledge.sign(squares)) if squares and squares.is_Add else (expr, None)
    if not found:
        return None
    if found.is_strict:
        return Step((Contradiction(equation, (evident(expr, found),)),))
    zeros = [sp.Mul(*(u for u, _ in factored(term).above if not constant_sign(u))) for term in expr.args]
    results = tuple(solved_form(at, each) for each in zeros)
    move = Vanish(equation, expr, found.reasons, results)
    return Step((move,), at.with_equations(equation, *results))


def _may_be_squares(expr: sp.Expr, unknowns: tuple[sp.Symbol, ...]) -> bool:
    """A quick look, before the squares are completed."""
    terms = expr.as_coefficients_dict()
    leading = [terms.get(u**2, sp.S.Zero) for u in unknowns]
    return all(c * leading[0] > 0 for c in leading) and terms.get(sp.S.One, 0) * leading[0] >= 0
