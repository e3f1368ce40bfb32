"""Solves equations on the coefficients and points of a variant, each within its own few values.

All but one of the unknowns of an equation are drawn, and the last is solved for. This is done in floats, since
it only suggests a draw: the method's exact run decides.
"""

import random
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import sympy as sp

from tracer.trace.checks.float_search import compiled
from tracer.variants.backwards.friendly import Unknown

Numbers = list[float]

ZERO = 1e-7
FAULTS = (ArithmeticError, ValueError)
_ORDERS, _TRIES = 10, 8
_INHERITED = 0.65


@dataclass(frozen=True)
class Requirement:
    """The `formula` must have one of the `signs`. It involves some `unknowns`, and is `affine` in some."""

    formula: Callable[[Numbers], float]
    signs: tuple[int, ...]
    unknowns: frozenset[int]
    affine: frozenset[int] = frozenset()

    def holds(self, numbers: Numbers) -> bool:
        value = self.formula(numbers)
        return (1 if value > ZERO else -1 if value < -ZERO else 0 if abs(value) <= ZERO else 2) in self.signs


@dataclass(frozen=True)
class _Stage:
    drawn: list[int]
    checks: list[Requirement]
    equation: Requirement | None = None
    solved: int = 0


@dataclass
class Order:
    """One order in which to take the equations, with what it has given for its work."""

    stages: list[_Stage]
    found: int = 1
    work: int = 100


@dataclass
class System:
    """The parameters are the first `unknowns`. A solution must also pass the `screen`.

    Solutions that agree on the `telling` unknowns give much the same exercise. Those of the `first` requirement
    are drawn before all others. `example` holds the model's own values, and `is_hopeless` judges parameters alone.
    """

    unknowns: list[Unknown]
    chance: random.Random
    requirements: list[Requirement] = field(default_factory=list)
    telling: list[int] = field(default_factory=list)
    first: Requirement | None = None
    screen: Callable[[Numbers], bool] = lambda _: True
    is_hopeless: Callable[[Numbers], bool] = lambda _: False
    example: dict[int, float] = field(default_factory=dict)

    @property
    def symbols(self) -> list[sp.Symbol]:
        return [each.symbol for each in self.unknowns]

    def add(self, unknowns: Sequence[Unknown], *, telling: bool = False) -> list[sp.Symbol]:
        if telling:
            self.telling += range(len(self.unknowns), len(self.unknowns) + len(unknowns))
        self.unknowns += unknowns
        return [each.symbol for each in unknowns]

    def involved(self, expr: sp.Basic) -> frozenset[int]:
        present = expr.free_symbols
        return frozenset(k for k, symbol in enumerate(self.symbols) if symbol in present)

    def require(self, expr: sp.Expr, *signs: int) -> None:
        symbols = self.symbols
        expr = sp.S(expr).xreplace({u.symbol: sp.S.Zero for u in self.unknowns if u.values == [0]})
        if unknowns := self.involved(expr):
            affine = frozenset(k for k in unknowns if _degree(expr, symbols[k]) == 1)
            self.requirements.append(Requirement(compiled(expr, symbols), signs, unknowns, affine))

    @cached_property
    def orders(self) -> list[Order]:
        return [Order(self._stages()) for _ in range(_ORDERS)]

    def _stages(self) -> list[_Stage]:
        chance, known, left = self.chance, set[int](), list(self.requirements)
        stages = []

        def close(drawn: frozenset[int], equation: Requirement | None = None, solved: int = 0) -> None:
            new = sorted(drawn - known - ({solved} if equation else set()))
            known.update(drawn)
            ready = [each for each in left if each.unknowns <= known]
            left[:] = [each for each in left if not each.unknowns <= known]
            stages.append(_Stage(new, ready, equation, solved))

        if self.first:
            left.append(self.first)
            close(self.first.unknowns)
        while equations := [each for each in left if each.signs == (0,)]:
            equation = min(equations, key=lambda each: len(each.unknowns - known) + 3 * chance.random())
            open_ones = sorted((equation.affine - known) or (equation.unknowns - known))
            room = [len(u.values) * (4 if u.admits else 1) for u in (self.unknowns[k] for k in open_ones)]
            close(equation.unknowns, equation, chance.choices(open_ones, room)[0])
        close(frozenset(range(len(self.unknowns))))
        return stages

    def solution(self, order: Order, work: int, parent: Mapping[int, float]) -> Numbers | None:
        """None if about so much `work` finds none. Most of what is drawn is taken from the `parent`."""
        numbers, limit = [0.0] * len(self.unknowns), order.work + work

        def completes(depth: int) -> bool:
            if depth == len(order.stages):
                return True
            stage = order.stages[depth]
            tries = work if depth == 0 else _TRIES * len(stage.drawn) or 1
            for _ in range(tries):
                order.work += 1
                if order.work > limit:
                    break
                if self._passes(stage, numbers, parent) and completes(depth + 1):
                    return True
            return False

        return numbers if completes(0) else None

    def _passes(self, stage: _Stage, numbers: Numbers, parent: Mapping[int, float]) -> bool:
        for k in stage.drawn:
            unknown = self.unknowns[k]
            if k in parent and self.chance.random() < _INHERITED and unknown.takes(parent[k]):
                numbers[k] = parent[k]
            else:
                numbers[k] = self.chance.choices(unknown.values, cum_weights=unknown.running_weights)[0]
        try:
            if stage.equation and not self._solve(stage.equation, stage.solved, numbers):
                return False
            return all(each.holds(numbers) for each in stage.checks)
        except FAULTS:
            return False

    def _solve(self, equation: Requirement, k: int, numbers: Numbers) -> bool:
        unknown = self.unknowns[k]
        if k in equation.affine:
            numbers[k] = 0
            at_zero = equation.formula(numbers)
            numbers[k] = 1
            rate = equation.formula(numbers) - at_zero
            if abs(rate) > ZERO:
                numbers[k] = -at_zero / rate
                return unknown.takes(numbers[k])
            if abs(at_zero) > ZERO:
                return False
        for numbers[k] in self.chance.sample(unknown.values, min(len(unknown.values), 30)):
            if equation.holds(numbers):
                return True
        return False


def _degree(expr: sp.Expr, symbol: sp.Symbol) -> int:
    """0, 1, or more for anything but an affine function."""
    if expr.is_Atom:
        return int(expr == symbol)
    degrees = [_degree(part, symbol) for part in expr.args]
    return max(degrees) if expr.is_Add else sum(degrees) if expr.is_Mul else 2 * any(degrees)
