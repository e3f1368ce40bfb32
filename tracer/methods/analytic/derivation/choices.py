"""What a student may do next. A move that can only help is the only choice."""

from dataclasses import replace
from functools import partial
from itertools import permutations
from operator import attrgetter

import sympy as sp

from tracer.exact.numbers import Undecided
from tracer.methods.analytic.derivation.angles import angles
from tracer.methods.analytic.derivation.forms import Values, degree, neat, put, size, symbols
from tracer.methods.analytic.derivation.inversions import by_signs, inversions
from tracer.methods.analytic.derivation.moves import Contradiction, Discard, Repeat, Solution
from tracer.methods.analytic.derivation.one_equation import as_product, cancelled, isolations, splits
from tracer.methods.analytic.derivation.polynomials import roots
from tracer.methods.analytic.derivation.position import Option, Position, Step
from tracer.methods.analytic.derivation.signs import constant_sign
from tracer.methods.analytic.derivation.two_equations import inconsistent, multiple_of_another, pairings

_LARGEST, _WIDEST = 110, 5


def choices(at: Position) -> list[Option]:
    """The likeliest first."""
    if step := _closed(at) or _repeated(at):
        return [Option(0, partial(replace, step))]
    if any(size(each.expr) > _LARGEST for each in at.equations):
        return []
    for each in at.equations:
        if each.left in at.letters and each.left not in symbols(each.right):
            own = sorted(isolations(at, each), key=attrgetter("rank"))
            if own and degree(each.expr, at.letters) == 1:
                return own[:2]
    if step := inconsistent(at) or _tidied(at) or multiple_of_another(at):
        return [Option(0, partial(replace, step))]
    found = [option for each in at.equations for option in isolations(at, each)]
    if values := [option for option in found if option.rank <= 0]:
        return [min(values, key=attrgetter("rank"))]
    if _has_begun_by_multipliers(at) and (rest := [each for each in found if each.is_by_multipliers]):
        return rest[:1]
    for find in (roots, splits, inversions, angles):
        found += (option for each in at.equations for option in find(at, each))
    if not any(option.rank < 1 for option in found):
        found += pairings(at)
    if len(at.equations) == 1 and _is_curve(at):
        found.append(Option(5, lambda: _solution(at)))
    return sorted(found, key=attrgetter("rank"))[:_WIDEST]


def _has_begun_by_multipliers(at: Position) -> bool:
    """Once one variable is expressed by the multipliers, so are the others."""
    own = frozenset(at.within(at.solved[-1][1])) if at.solved else frozenset()
    return bool(own) and own <= at.multipliers and at.solved[-1][0] not in at.multipliers


def _is_curve(at: Position) -> bool:
    expr = at.equations[0].expr
    return len(at.within(expr)) > 1 and degree(expr, at.letters) > 1 and len(at.core(expr)) == 1


def _closed(at: Position) -> Step | None:
    for fact in at.knowledge.facts:
        if fact.through and (reasons := at.knowledge.against(fact)) is not None:
            return Step((Discard(fact, reasons),))
    for equation in sorted(at.equations, key=lambda each: len(symbols(each.expr))):
        is_value = equation.left in at.letters and not at.within(equation.right)
        if not is_value and (reasons := at.knowledge.nonzero(equation.expr)) is not None:
            moves, source = as_product(at, equation) if len(at.core(equation.expr)) > 1 else ((), equation)
            return Step((*moves, Contradiction(source, reasons)))
    return None if at.equations else _solution(at)


def _repeated(at: Position) -> Step | None:
    # A value that is there to be read comes first.
    if any(len(at.within(each.expr)) == 1 == degree(each.expr, at.letters) for each in at.equations):
        return None
    for twin, equation in permutations(sorted(at.equations, key=lambda each: not each.left.is_Symbol), 2):
        own, other = at.core(twin.expr), at.core(equation.expr)
        if own == other or (own < other and not twin.left.is_Symbol):
            moves, source = as_product(at, equation) if own < other else ((), equation)
            return Step((*moves, Repeat(source, twin)), at.with_equations(equation))
    return None


def _tidied(at: Position) -> Step | None:
    steps = (find(at, each) for find in (by_signs, cancelled) for each in at.equations)
    return next(filter(None, steps), None)


def _solution(at: Position) -> Step:
    known: Values = ()
    steps = []
    for u, formula in reversed(at.solved):
        own = tuple(each for each in known if each[0] in symbols(formula))
        value = _value(formula, own, at.knowledge.positive) if own else formula
        steps.append((u, formula, value))
        known += ((u, value),)
    facts = at.knowledge.facts
    undecided = [fact for fact in facts if constant_sign(fact.now) is None]
    if any(fact.equation or (fact.through and not symbols(fact.now)) for fact in undecided):
        raise Undecided
    provided = tuple(fact for fact in undecided if fact.through or at.within(fact.now))
    checked = tuple(fact.equation for fact in facts if fact.equation)
    return Step((Solution(tuple(steps), at.unknowns, at.equations, provided, checked),))


def _value(formula: sp.Expr, values: Values, positive: frozenset[sp.Symbol]) -> sp.Expr:
    plain = formula.xreplace(dict(values))
    value = neat(put(formula, values, positive))
    return min(value, plain, key=size) if symbols(value) else value
