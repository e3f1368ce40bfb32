"""The moves on one equation that isolate an unknown or split a product."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import sympy as sp

from tracer.methods.analytic.derivation.forms import (
    as_linear,
    coefficients,
    degree,
    factored,
    is_rational,
    multiplied,
    neat,
    parted,
    size,
    symbols,
)
from tracer.methods.analytic.derivation.moves import (
    Cancel,
    Case,
    Clear,
    Equation,
    Fact,
    Factor,
    Isolate,
    Moves,
    NeverZero,
    ZeroProduct,
)
from tracer.methods.analytic.derivation.position import Option, Position, Step
from tracer.methods.analytic.derivation.signs import constant_sign, united


def cleared(at: Position, equation: Equation) -> tuple[Moves, Equation]:
    """Without an unknown below the bar."""
    parts = factored(equation.expr)
    if not any(at.within(u) for u, _ in parts.below):
        return (), equation
    denominator = multiplied(parts.below, sp.Integer(parts.number.q))
    result = at.written(multiplied(parts.above, sp.Integer(parts.number.p)))
    return (Clear(equation, denominator, result),), result


def as_product(at: Position, equation: Equation) -> tuple[Moves, Equation]:
    moves, equation = cleared(at, equation)
    parts = factored(equation.expr)
    shown = sp.Mul.make_args(equation.left)
    if equation.right == 0 and all(len(at.core(each)) < 2 for each in shown) and not equation.left.is_Add:
        return moves, equation
    result = Equation(multiplied(parts.above, parts.number))
    return (*moves, Factor(equation, result, _evident_root(at, equation.expr))), result


def _evident_root(at: Position, expr: sp.Expr) -> sp.Expr | None:
    """What a student must spot to factor a cubic or worse."""
    powers = coefficients(expr, *symbols(expr)) if len(symbols(expr)) == 1 else None
    if not powers or max(powers) < 3 or 0 not in powers or all(n % 2 == 0 for n in powers):
        return None
    roots = (at.root(factor) for factor, _ in factored(expr).above)
    return min((root[1] for root in roots if root), key=lambda value: (size(value), abs(value)), default=None)


def solved_form(at: Position, factor: sp.Expr) -> Equation:
    root = at.root(factor) if degree(factor, at.letters) == 1 else None
    return Equation(*root) if root else at.written(factor)


def cancelled(at: Position, equation: Equation) -> Step | None:
    """Without its repeated factors, and those that are never zero, if a single one is left."""
    powers = [(u, n) for u, n in factored(equation.expr).above if not constant_sign(u)]
    if len(powers) == 1 and (powers[0][1] == 1 or equation.expr.as_coeff_Mul()[1].is_Pow):
        return None
    is_plain = is_rational(equation.expr) or len(sp.Add.make_args(parted(equation.expr, at.unknowns)[0])) < 2
    if len(at.within(equation.expr)) == 1 and equation.expr.is_Add and is_plain:
        return None
    has_bare_term = not all(term.has(sp.exp) for term in sp.Add.make_args(equation.expr))
    if has_bare_term and any(u.func is sp.exp for u, _ in powers):
        return None
    known = [(u, at.knowledge.nonzero(u)) for u, _ in powers]
    left = [u for u, reasons in known if reasons is None]
    lemmas: tuple[NeverZero, ...] = ()
    if len(left) > 1:
        proofs = {u: proof for u in left if (proof := at.why_nonzero(u))}
        if len(left) - len(proofs) > 1:
            return None
        left = [u for u in left if u not in proofs] or [proofs.popitem()[0]]
        known += [(u, reasons) for u, (_, reasons) in proofs.items()]
        lemmas = tuple(lemma for own, _ in proofs.values() for lemma in own)
        at = at.after(lemmas)
    if len(left) != 1:
        return None
    moves, source = as_product(at, equation)
    result = solved_form(at, left[0])
    move = Cancel(source, united(reasons for _, reasons in known if reasons), result)
    return Step((*lemmas, *moves, move), at.with_equations(equation, result))


def splits(at: Position, equation: Equation) -> Iterator[Option]:
    factors = [u for u, _ in factored(equation.expr).above if at.knowledge.nonzero(u) is None]
    if len(factors) > 1 and all(map(at.within, factors)):
        # The roots of a polynomial in one unknown are better listed at once.
        is_polynomial = len(at.within(equation.expr)) == 1 and is_rational(equation.expr)
        rank = 1 + len(factors) / 2 + sum(degree(u, at.letters) - 1 for u in factors) / 2
        yield Option(rank + 3 * is_polynomial, partial(_split, at, equation, factors))


def _split(at: Position, equation: Equation, factors: list[sp.Expr]) -> Step:
    moves, source = as_product(at, equation)
    reasons = united(at.knowledge.nonzero(u) or () for u, _ in factored(equation.expr).above)
    # A sum that all the equations share settles them at once, and may then be cancelled in the other cases.
    shared = [u for u in factors if u.is_Add and all(u in at.core(each.expr) for each in at.equations)]
    factors = sorted(
        factors, key=lambda u: (u not in shared, size(u), symbols(u).isdisjoint(at.multipliers), str(u))
    )
    results = tuple(solved_form(at, u) for u in factors)
    cases = []
    for k, result in enumerate(results):
        excluded = tuple(Fact(u, "!=", "case", u) for u in factors[:k])
        cases.append((Case(result, excluded), at.with_equations(equation, result).knowing(excluded)))
    return Step((*moves, ZeroProduct(source, results, reasons)), cases=tuple(cases))


def isolations(at: Position, equation: Equation) -> Iterator[Option]:
    before, whole = cleared(at, equation)
    for u in at.within(equation.expr):
        moves, source = ((), equation) if as_linear(equation.expr, u) else (before, whole)
        if not (line := as_linear(source.expr, u)):
            continue
        if len(sp.Add.make_args(equation.expr)) == 2:
            moves, source = (), equation
        a, b = line
        others = [each.expr for each in at.equations if each is not equation and u in symbols(each.expr)]
        rest = {*at.within(a), *at.within(b)}
        is_by_multipliers = u not in at.multipliers and rest <= at.multipliers and is_rational(equation.expr)
        rank = _rank(at, a, b, others, is_by_multipliers) - (source.left == u) / 2 if rest else 0
        if u in at.multipliers and not at.within(a) and not is_rational(b):
            # A multiplier is easier to get rid of than a logarithm or a root.
            rank = min(rank, 2 + size(b) / 50)
        if proof := at.why_nonzero(a):
            lemmas, reasons = proof
            move = Isolate(source, u, source.right if source.left == u and a == 1 else -b / a, reasons)
            yield Option(
                rank + len(lemmas) / 2,
                partial(_isolated, at, equation, lemmas, moves, move),
                is_by_multipliers,
            )
        elif b != 0 and len(at.core(equation.expr)) == 1:
            doubtful = next(v for v, _ in factored(a).above if not at.why_nonzero(v))
            if at.within(doubtful):
                yield Option(rank + 3, partial(_either, at, doubtful))


def _rank(at: Position, a: sp.Expr, b: sp.Expr, others: list[sp.Expr], is_by_multipliers: bool) -> float:
    """For u = −b/a, which is then put in the `others`."""
    if is_by_multipliers:
        return 1.2 + (size(a) + size(b)) / 50 + bool(at.within(a)) / 2
    if not others:
        return 1.5 + (size(a) + size(b)) / 50 + bool(at.within(a)) + degree(b, at.letters) // 2
    steepness = max(degree(b, at.letters) - 1, 0) + 2 * degree(a, at.letters)
    swelling = (len(sp.Add.make_args(b)) - 1) * sum(degree(each, at.letters) > 1 for each in others)
    return 2 + steepness / 2 + swelling / 3 + (size(a) + size(b)) / 10 + (abs(a) != 1) / 5


def _isolated(
    at: Position, equation: Equation, lemmas: tuple[NeverZero, ...], before: Moves, move: Isolate
) -> Step:
    move = move if move.is_restated else replace(move, value=neat(move.value))
    rest = at.after(lemmas).with_equations(equation)
    return rest.substituted((*lemmas, *before, move), move.unknown, move.value)


def _either(at: Position, divisor: sp.Expr) -> Step:
    zero, other = solved_form(at, divisor), (Fact(divisor, "!=", "case", divisor),)
    vanishing = replace(at, equations=(zero, *at.equations))
    return Step((), cases=((Case(zero, ()), vanishing), (Case(None, other), at.knowing(other))))
