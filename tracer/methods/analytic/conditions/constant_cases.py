"""A problem whose answer depends on the named constants, solved once on each side of each threshold.

Above a threshold r a constant is written r + d, and below it r/(1 + d), with d a new positive constant.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, fields, is_dataclass, replace
from itertools import combinations, permutations, product
from typing import Any

import sympy as sp

from tracer.errors import ToolError
from tracer.exact.budget import Budget
from tracer.exact.irrationals.named_powers import has_named_power
from tracer.exact.numbers import Constant, Undecided, constant, sign, tidy, without_roots
from tracer.exact.signs.definiteness import leading_minors
from tracer.methods.analytic.proofs.conclusion import Conclusion
from tracer.problem.model import Problem
from tracer.trace.checks.certificates import verify
from tracer.trace.outcome import Candidate, Outcome, Reason, Regime, Status

Values = dict[sp.Symbol, sp.Expr]
Solver = Callable[[Problem], Conclusion]
Solved = tuple[Regime, Conclusion]

_MOST_CASES = 12
_JOINS = {("<", "=="): "<=", (">", "=="): ">=", ("<=", ">"): None, ("<", ">="): None}
_UNDECIDED = Conclusion(Outcome(Status.UNDECIDED, candidates=()))
_PROVED = (Status.OPTIMAL, Status.UNBOUNDED, Status.INFEASIBLE, Status.NO_OPTIMUM)


@dataclass(frozen=True)
class Region:
    """Where the `conditions` hold: the constants are `forward` in new ones, which are `back` in the old."""

    conditions: tuple[sp.Rel, ...]
    forward: Values
    back: Values


def by_cases(problem: Problem, general: Conclusion, solve: Solver, budget: Budget) -> Conclusion | None:
    whole = Region((), {c: c for c in problem.constants}, {})
    waiting, cases = _parts(whole, problem, general, budget.open_signs), list[Solved]()
    while waiting:
        region = waiting.pop(0)
        own = problem.with_constants(region.forward)
        budget.open_signs.clear()
        found = solve(own)
        is_open = found.outcome.status not in _PROVED and len(cases) + len(waiting) < _MOST_CASES
        if is_open and (parts := _parts(region, own, found, budget.open_signs)):
            waiting[:0] = parts
        else:
            is_checked = found.outcome.status in _PROVED and budget.attempt(_passes, own, found.outcome)
            cases.append(_in_old_constants(own, region, found if is_checked else _UNDECIDED))
    if not any(regime.status in _PROVED for regime, _ in cases):
        return None
    while general.argued == "Convex" and (fewer := _merged(cases)):
        cases = fewer
    outcome = replace(
        general.outcome,
        status=Status.UNDECIDED,
        point=None,
        certificate=None,
        reason=Reason.DEPENDS,
        cases=tuple(regime for regime, _ in cases),
    )
    return replace(general, outcome=outcome, cases=tuple(each for _, each in cases))


def _passes(problem: Problem, outcome: Outcome) -> bool:
    """The check of a whole run does not see the certificates of its cases."""
    with suppress(ToolError):
        verify(problem, outcome)
        return True
    return False


def _parts(region: Region, own: Problem, found: Conclusion, open_signs: Sequence[sp.Expr]) -> list[Region]:
    """On the first threshold that splits it, if any does."""
    for each in _thresholds(own, found.outcome.candidates or (), open_signs):
        for threshold in _open_factors(sp.numer(sp.together(each.xreplace(region.back)))):
            if parts := _split(region, threshold):
                return parts
    return []


def _open_factors(expr: sp.Expr) -> list[sp.Expr]:
    factors = (each.as_base_exp()[0] for each in sp.Mul.make_args(sp.factor(expr)))
    return [
        without_roots(each)
        for each in factors
        if each.free_symbols
        and all(isinstance(name, Constant) for name in each.free_symbols)
        and not (each.is_positive or each.is_negative)
    ]


def _thresholds(
    problem: Problem, candidates: Sequence[Candidate], open_signs: Sequence[sp.Expr]
) -> Iterator[sp.Expr]:
    """The factors whose sign may matter. One too many costs a case, and one too few leaves a case undecided."""
    found = [power.exp for expr in problem.functions for power in sp.ordered(expr.atoms(sp.Pow))]
    found += [each for candidate in candidates for each in candidate.conditions]
    found += open_signs
    if problem.f.degree == 2:
        found += leading_minors(problem.f.hessian)
    found += [a.value - b.value for a, b in combinations(candidates, 2)]
    return (factor for expr in found for factor in _open_factors(expr))


def _split(region: Region, threshold: sp.Expr) -> list[Region]:
    factors = _open_factors(threshold.xreplace(region.forward))
    found = _root(factors[0]) if len(factors) == 1 else None
    if found is None:
        return []
    c, root = found
    d = constant(f"_{len(region.back)}")
    old, level = (each.xreplace(region.back) for each in (c, root))
    parts = []
    for value, back in ((root / (1 + d), level / old - 1), (root, sp.S.One), (root + d, old - level)):
        forward = {name: tidy(each.xreplace({c: value})) for name, each in region.forward.items()}
        try:
            side = sign(tidy(threshold.xreplace(forward)))
        except Undecided:
            return []
        new = _condition(threshold, side)
        kept = (each for each in region.conditions if not _implies(new, each))
        parts.append(Region((*kept, new), forward, region.back | {d: tidy(back)}))
    # A threshold that is a square has the same sign on both sides, and would not tell them apart.
    return parts if len({each.conditions for each in parts}) == len(parts) else []


def _root(factor: sp.Expr) -> tuple[sp.Symbol, sp.Expr] | None:
    """A constant, and its one positive value at which the factor vanishes."""
    names = sorted(factor.free_symbols, key=lambda c: (sp.count_ops(factor.diff(c)), c.name))
    for c in (c for c in names if factor.is_polynomial(c)):
        terms = sp.Poly(factor, c).terms()
        if (
            len(terms) == 2
            and terms[1][0] == (0,)
            and (ratio := tidy(-terms[1][1] / terms[0][1])).is_positive
        ):
            return c, ratio ** sp.Rational(1, terms[0][0][0])
    return None


def _condition(threshold: sp.Expr, side: int) -> sp.Rel:
    """With a constant alone on its left, where that can be."""
    left, right = threshold, sp.S.Zero
    if found := _root(threshold):
        with suppress(Undecided):
            side *= sign(sp.Poly(threshold, found[0]).LC())
            left, right = found
    return (sp.Eq, sp.Gt, sp.Lt)[side](left, right, evaluate=False)


def _implies(new: sp.Rel, old: sp.Rel) -> bool:
    gap = new.rhs - old.rhs
    is_within = gap.is_negative if isinstance(old, sp.Lt) else gap.is_positive
    return bool(new.lhs == old.lhs and new.func in (sp.Eq, old.func) and old.func is not sp.Eq and is_within)


def _in_old_constants(own: Problem, region: Region, found: Conclusion) -> Solved:
    outcome = found.outcome
    # A table of variations is worked out as it is printed, which needs the new constants.
    status = outcome.status if outcome.status in _PROVED and found.argued != "Reduction" else Status.UNDECIDED
    point = outcome.point if status is Status.OPTIMAL else None
    value = None if point is None else own.value(point)
    regime = Regime(region.conditions, status, _restored(point, region.back), _restored(value, region.back))
    return regime, _restored(replace(found, natures=()), region.back)


def _restored(value: Any, back: Values) -> Any:
    """A result, or any part of one, in the constants of the problem."""
    if isinstance(value, sp.MatrixBase):
        return value.applyfunc(lambda entry: _restored(entry, back))
    if isinstance(value, sp.Expr):
        if not value.has(*back):
            return value
        if has_named_power(value) and all(isinstance(each, Constant) for each in value.free_symbols):
            return value.func(*(_restored(each, back) for each in value.args))
        if all(isinstance(each, Constant) for each in value.free_symbols):
            return tidy(sp.together(value.xreplace(back)))
        if not (value.is_Add or value.is_Mul):
            return value.func(*(_restored(each, back) for each in value.args))
        others = (each for each in value.free_symbols if not isinstance(each, Constant))
        fixed, rest = value.as_independent(*others, as_Add=value.is_Add)
        return value.func(*(_restored(each, back) for each in (fixed, *value.func.make_args(rest))))
    if isinstance(value, tuple):
        return tuple(_restored(each, back) for each in value)
    if is_dataclass(value) and not isinstance(value, type):
        return replace(value, **{f.name: _restored(getattr(value, f.name), back) for f in fields(value)})
    return value


def _merged(cases: list[Solved]) -> list[Solved] | None:
    """With two neighbours as one, if the formulas of the first also give the optimum of the second."""
    for kept, gone in permutations(cases, 2):
        a, b = kept[0], gone[0]
        if kept[1].argued != gone[1].argued:
            continue
        if a.point is None or b.point is None or (union := _union(a.conditions, b.conditions)) is None:
            continue
        fixed = {each.lhs: each.rhs for each in b.conditions if isinstance(each, sp.Eq)}
        if (a.point - b.point).xreplace(fixed).applyfunc(tidy).is_zero_matrix:
            joined = replace(a, conditions=union), kept[1]
            return [joined if each is kept else each for each in cases if each is not gone]
    return None


def _union(first: Sequence[sp.Rel], second: Sequence[sp.Rel]) -> tuple[sp.Rel, ...] | None:
    """Of two regions that differ only by the interval of one constant, and meet at an end."""
    for a, b in product(first, second):
        if a.args != b.args or (a.rel_op, b.rel_op) not in _JOINS:
            continue
        others = {*first, *second} - {a, b}
        if all(
            each.lhs == a.lhs and _is_beyond(each, a if each in first else b)
            for each in others - ({*first} & {*second})
        ):
            closed = _JOINS[a.rel_op, b.rel_op]
            union = [sp.Rel(*a.args, closed, evaluate=False)] if closed else []
            return tuple(sorted([*others, *union], key=lambda each: (str(each.lhs), "<" in each.rel_op)))
    return None


def _is_beyond(end: sp.Rel, meeting: sp.Rel) -> bool:
    """Whether it is the other end of the interval."""
    gap = end.rhs - meeting.rhs
    return bool({"<>": gap.is_positive, "><": gap.is_negative}.get(end.rel_op[0] + meeting.rel_op[0]))
