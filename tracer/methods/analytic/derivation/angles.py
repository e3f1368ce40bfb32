"""Equations in the sine and cosine of one unknown."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import sympy as sp

from tracer.exact.numbers import by_value, compare
from tracer.methods.analytic.derivation.forms import as_linear, coefficients, expanded, neat, symbols
from tracer.methods.analytic.derivation.moves import Equation, Identity, Roots
from tracer.methods.analytic.derivation.polynomials import each_root
from tracer.methods.analytic.derivation.position import Option, Position, Step

_TURN, _MOST_TURNS = 2 * sp.pi, 4


def angles(at: Position, equation: Equation) -> Iterator[Option]:
    waves = sorted((each for each in equation.expr.atoms(sp.sin, sp.cos) if at.within(each)), key=str)
    if not waves:
        return
    unknowns = at.within(equation.expr)
    if len(unknowns) == 1 and (move := _read_on_the_circle(at, equation, unknowns[0], waves)):
        yield Option(1.8, partial(each_root, at, equation, (), move))
    elif len(waves) > 1 and (expr := _in_fewer_functions(equation.expr, unknowns)) != equation.expr:
        result = at.written(expr)
        if at.core(expr) not in at.seen:
            then = replace(at.with_equations(equation, result), seen=at.seen | {at.core(expr)})
            yield Option(1.5 + len(unknowns), partial(Step, (Identity(equation, result),), then))


def _in_fewer_functions(expr: sp.Expr, unknowns: list[sp.Symbol]) -> sp.Expr:
    """By the addition formulas, and sin² + cos² = 1."""
    expr = expanded(sp.expand_trig(expr))
    for u in unknowns:
        for old, new in ((sp.sin(u), sp.cos(u)), (sp.cos(u), sp.sin(u))):
            blank = sp.Dummy()
            powers = coefficients(expr.xreplace({old: blank}), blank)
            if powers and max(powers) and expr.has(new) and all(n % 2 == 0 for n in powers):
                expr = expanded(sp.Add(*(c * (1 - new**2) ** (n // 2) for n, c in powers.items())))
    return expr


def _read_on_the_circle(at: Position, equation: Equation, u: sp.Symbol, waves: list[sp.Expr]) -> Roots | None:
    """sin θ = c, cos θ = c or a·cos θ + b·sin θ = 0, where θ is linear in u."""
    angle, blanks = waves[0].args[0], [sp.Dummy() for _ in waves]
    inner = as_linear(expanded(angle), u)
    plain = equation.expr.xreplace(dict(zip(waves, blanks, strict=True)))
    line = as_linear(plain, blanks[0])
    if not inner or not line or any(each.args[0] != angle for each in waves) or symbols(plain) - {*blanks}:
        return None
    value = neat(-line[1] / line[0] / sp.Mul(*blanks[1:]))
    if symbols(value) or not inner[0].is_Rational or symbols(inner[1]):
        return None
    if len(waves) == 1 and compare(value**2, sp.S.One) > 0:
        return Roots(equation, u, (), power=Equation(waves[0], value))
    reading, found = _in_one_turn(waves, value)
    window = _window(at, u)
    if any(each.atoms(sp.Function) for each in found) or not (window or _is_periodic(at, u)):
        return None
    low, high = window or (sp.S.Zero, _TURN)
    turns = int(sp.ceiling((abs(inner[0]) * (abs(low) + abs(high)) + abs(inner[1])) / _TURN)) + 1
    if turns > 2 * _MOST_TURNS:
        return None
    every = {
        neat((each + k * _TURN - inner[1]) / inner[0]) for each in found for k in range(-turns, turns + 1)
    }
    inside = (v for v in every if compare(v, low) >= 0 and compare(v, high) < bool(window))
    values = tuple(sorted(inside, key=by_value))
    return Roots(equation, u, values, power=reading, window=window, is_periodic=not window)


def _in_one_turn(waves: list[sp.Expr], value: sp.Expr) -> tuple[Equation, list[sp.Expr]]:
    """The equation in which a lone wave, or the cosine over the sine, has this value; and its two angles."""
    if len(waves) == 2:
        first = sp.pi / 2 - sp.atan(value)
        return Equation(waves[0], value * waves[1]), [first, first + sp.pi]
    if waves[0].func is sp.sin:
        return Equation(waves[0], value), [sp.asin(value), sp.pi - sp.asin(value)]
    return Equation(waves[0], value), [sp.acos(value), -sp.acos(value)]


def _window(at: Position, u: sp.Symbol) -> tuple[sp.Expr, sp.Expr] | None:
    bounds: dict[bool, list[sp.Expr]] = {True: [], False: []}
    for fact in at.knowledge.facts:
        line = as_linear(expanded(fact.now), u) if symbols(fact.now) == {u} else None
        if line and fact.relation in (">", ">=") and not fact.through:
            bounds[bool(line[0].is_positive)].append(-line[1] / line[0])
    return (
        (max(bounds[True], key=by_value), min(bounds[False], key=by_value)) if all(bounds.values()) else None
    )


def _is_periodic(at: Position, u: sp.Symbol) -> bool:
    known = [*(each.expr for each in at.equations), *(fact.now for fact in at.knowledge.facts)]
    return all(each.replace(u, u + _TURN).expand() == each.expand() for each in known)
