"""The conditions under which an expression has a value."""

from collections.abc import Iterable, Iterator
from functools import lru_cache

import sympy as sp

from tracer.exact.convexity.proofs import prove_convex
from tracer.exact.function import Function, Guard, guards, is_piecewise
from tracer.exact.numbers import constant, is_real
from tracer.exact.signs.positivity import Symbols, evident_sign, never_zero, non_negative_form


@lru_cache(maxsize=1024)
def conditions_of(expr: sp.Expr) -> tuple[Guard, ...]:
    """As `guards`, but that of a piece holds only where the piece applies."""
    if not is_piecewise(expr):
        return tuple(guards(expr))
    if isinstance(expr, sp.Piecewise):
        return tuple(
            each for k, (piece, _) in enumerate(expr.args) for each in in_piece(expr, k, conditions_of(piece))
        )
    blanks = {sp.Dummy(real=True): part for part in expr.args if part.free_symbols}
    names = {part: blank for blank, part in blanks.items()}
    own = guards(expr.func(*(names.get(part, part) for part in expr.args)))
    inner = (each for part in expr.args for each in conditions_of(part))
    return (*inner, *((guard.xreplace(blanks), lowest) for guard, lowest in own))


def in_piece(cases: sp.Piecewise, k: int, conditions: Iterable[Guard]) -> Iterator[Guard]:
    earlier = [(1, condition) for _, condition in cases.args[:k]]
    for guard, lowest in conditions:
        yield sp.Piecewise(*earlier, (guard, cases.args[k][1]), (1, True)), lowest


def simplest(conditions: Iterable[Guard], variables: Symbols) -> tuple[Guard, ...]:
    """Each once and in a fixed order, without those that always hold."""
    found = {part for each in dict.fromkeys(conditions) for part in _parts(*each, variables)}
    excluded = {guard for guard, lowest in found if lowest is None}
    zeros = {guard: set(_vanishing(guard, variables)) for guard, lowest in found if lowest == 0}
    kept: list[Guard] = [(guard, int(own <= excluded)) for guard, own in zeros.items()]
    kept += [(guard, None) for guard in excluded.difference(*(zeros[g] for g, lowest in kept if lowest))]
    return tuple(sorted(kept, key=lambda each: (sp.default_sort_key(each[0]), each[1] or 0)))


def beyond(conditions: Iterable[Guard], known: Iterable[Guard], variables: Symbols) -> tuple[Guard, ...]:
    """Those that are not among the `known` ones."""
    parts = {part for each in known for part in _parts(*each, variables)}
    return tuple(
        each for each in simplest(conditions, variables) if not parts.issuperset(_parts(*each, variables))
    )


def _parts(guard: sp.Expr, lowest: int | None, variables: Symbols) -> Iterator[Guard]:
    """As conditions u ≥ 0 and u ≠ 0."""
    if not is_real(guard) or guard.is_zero:
        yield from [(sp.S.Zero, None)] * (lowest != 0 or not guard.is_zero)
        return
    if lowest != 0:
        yield from ((factor, None) for factor in _vanishing(guard, variables))
    if lowest is not None and (guard.has(*variables) or guard.is_negative):
        factor, rest = guard.as_independent(*variables, as_Add=False)
        guard = (rest if factor.is_positive else guard).as_content_primitive()[1]
        is_small = guard.is_polynomial(*variables) and sp.count_ops(guard) < 20
        guard = sp.expand(guard) if is_small and guard.is_Mul else guard
        if is_piecewise(guard) or not (
            non_negative_form(guard, variables) is not None if is_small else evident_sign(guard) is not None
        ):
            yield guard, 0


def _vanishing(expr: sp.Expr, variables: Symbols) -> Iterator[sp.Expr]:
    if expr.is_Mul:
        yield from (each for factor in expr.args for each in _vanishing(factor, variables))
    elif expr.func is sp.Abs or expr.is_Pow:
        if not (expr.is_Pow and expr.exp.is_negative):
            yield from _vanishing(expr.args[0], variables)
    elif is_piecewise(expr):
        yield expr
    elif expr.has(*variables) and not never_zero(expr, variables):
        expr = expr.as_content_primitive()[1]
        yield -expr if expr.could_extract_minus_sign() else expr


def as_inequalities(conditions: Iterable[Guard]) -> Iterator[sp.Expr]:
    """All ≤ 0. Never positive, −1/u² only takes away the zeros of u."""
    for guard, lowest in conditions:
        if lowest is not None:
            yield -guard
        if lowest != 0:
            yield sp.S.One if guard == 0 else -1 / guard**2


def is_convex(conditions: Iterable[Guard], variables: Symbols, non_negative: Symbols = ()) -> bool:
    """Whether they plainly leave a convex set, where the variables have the given signs."""
    inside = {x: constant(x.name) for x in non_negative}
    return all(
        (lowest is not None and prove_convex(Function(-guard, variables)) is not None)
        or never_zero(guard, variables)
        or evident_sign(guard.xreplace(inside)) == 1
        for guard, lowest in conditions
    )
