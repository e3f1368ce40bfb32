"""Proposes draws. It builds what chance would seldom give: a tight start, a chosen optimum."""

import random
from bisect import bisect
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import accumulate
from math import gcd, prod
from operator import getitem
from typing import Any

import sympy as sp

from tracer.exact.numbers import is_real, sign
from tracer.problem.model import Constraint, Topic
from tracer.problem.parameters import Condition, Parameter
from tracer.variants.backwards.builder import builder_for
from tracer.variants.trial import Draw, Model

Number = int | Fraction
Formula = Callable[[Sequence[Number]], Any]

_ATTEMPTS = 40
_LEARNING = 0.05


def _number(value: sp.Rational) -> Number:
    return int(value.p) if value.q == 1 else Fraction(int(value.p), int(value.q))


def compiled(expr: sp.Expr, symbols: Sequence[sp.Symbol]) -> Formula:
    """On Python's own numbers, since most draws are thrown away at once."""
    if expr.is_Rational:
        constant = _number(expr)
        return lambda _: constant
    if expr.is_Symbol:
        position = symbols.index(expr)
        return lambda numbers: numbers[position]
    terms = [term.as_coeff_mul() for term in sp.Add.make_args(expr)]
    if all(c.is_Rational and all(each.is_Symbol for each in factors) for c, factors in terms):
        return partial(_sum_of_products, [(_number(c), [*map(symbols.index, each)]) for c, each in terms])
    if expr.is_Add or expr.is_Mul:
        parts, combine = [compiled(arg, symbols) for arg in expr.args], sum if expr.is_Add else prod
        return lambda numbers: combine([part(numbers) for part in parts])
    if expr.is_Pow and expr.exp.is_Integer and expr.exp > 0:
        base, power = compiled(expr.base, symbols), int(expr.exp)
        return lambda numbers: base(numbers) ** power
    return lambda numbers: expr.xreplace(dict(zip(symbols, map(sp.S, numbers), strict=False)))


def _sum_of_products(terms: list[tuple[Number, list[int]]], numbers: Sequence[Number]) -> Number:
    total: Number = 0
    for product, positions in terms:
        for k in positions:
            product *= numbers[k]
        total += product
    return total


@dataclass(frozen=True)
class _Test:
    """`unknowns` are the parameters that can be solved for to make the formula vanish."""

    text: str
    formula: Formula
    signs: tuple[int, ...]
    unknowns: tuple[int, ...]

    def holds(self, numbers: Sequence[Number]) -> bool:
        value = self.formula(numbers)
        if type(value) is not int and isinstance(value, sp.Expr):
            return is_real(value) and sign(value) in self.signs
        return (value > 0) - (value < 0) in self.signs


class Drawer:
    def __init__(self, model: Model, chance: random.Random, rejections: Counter[str]) -> None:
        family, problem = model.family, model.task.problem
        self.chance, self.rejections = chance, rejections
        self.ranges = [[_number(value) for value in each.values] for each in family.parameters]
        self.positions = [{value: k for k, value in enumerate(values)} for values in self.ranges]
        self.is_authored = model.exercise.family is not None
        # Hand calculation favours small numbers, so they are tried more often.
        self.weights = [
            [1.0 if self.is_authored else _appeal(value) for value in values] for values in self.ranges
        ]
        self._totals = [list(accumulate(weights)) for weights in self.weights]
        self._are_whole = [all(type(value) is int for value in values) for values in self.ranges]
        self.symbols = [*(each.symbol for each in family.parameters), *problem.variables]
        self.conditions = [self._test(each) for each in (*family.conditions, *self._at_start(model))]
        self.optimum, self.at_optimum = model.trace.point, self._at_optimum(model)
        self.rows = (
            []
            if self.is_authored
            else [row for c in family.problem.constraints if (row := self._row(c, model))]
        )
        # A transportation table with one or two new numbers has much the same solution as its parent.
        self.least_changed = len(self.ranges) * 2 // 3 if problem.topic is Topic.TRANSPORT else 0
        self.model = tuple(map(_nearest, family.parameters))
        self.builder = builder_for(model, chance, self.admits)

    def _test(self, condition: Condition) -> _Test:
        expr = condition.expr
        present = (k for k, symbol in enumerate(self.symbols[: len(self.ranges)]) if expr.has(symbol))
        unknowns = tuple(k for k in present if not expr.diff(self.symbols[k]).has(self.symbols[k]))
        return _Test(condition.text, compiled(expr, self.symbols), condition.signs, unknowns)

    def _at_start(self, model: Model) -> list[Condition]:
        """Each constraint is as tight, or as slack, at the start as it is in the model."""
        family, variables = model.family, model.task.problem.variables
        if (
            model.start is None
            or not family.problem.constraints
            or family.start is None
            or len(family.start) != len(variables)
        ):
            return []
        conditions = []
        for number, constraint in enumerate(family.problem.constraints, 1):
            gap = sp.S(constraint.function.xreplace(dict(zip(variables, family.start, strict=True))))
            is_open = model.exercise.variants.changes_shape and not constraint.is_equality
            signs = (-1, 0) if is_open else (sign(sp.S(gap.xreplace(family.model))),)
            conditions.append(Condition(f"constraint {number} at the start", gap, signs))
        return conditions

    def _at_optimum(self, model: Model) -> list[_Test]:
        """The constraints that fix the model's optimum, if it is a vertex."""
        problem, point = model.task.problem, model.trace.point
        if point is None or problem.constants or self.is_authored or model.exercise.variants.changes_shape:
            return []
        pairs = zip(model.family.problem.constraints, problem.constraints, strict=True)
        tight = [new for new, old in pairs if old.function.xreplace(problem.f.at(point)) == 0]
        return (
            [self._test(Condition("", c.function, (0,))) for c in tight] if len(tight) >= len(point) else []
        )

    def _row(self, constraint: Constraint, model: Model) -> list[Formula]:
        """The numbers of a row that has no common factor in the model, and so should have none."""
        terms = [
            term.as_independent(*model.task.problem.variables, as_Add=False)[0]
            for term in sp.Add.make_args(constraint.function)
        ]
        own = [sp.S(term.xreplace(model.family.model)) for term in terms]
        is_reduced = all(number.is_Integer for number in own) and gcd(*map(int, own)) == 1
        return [compiled(term, self.symbols) for term in terms] if is_reduced and len(terms) > 1 else []

    def numbers(self, draw: Sequence[int]) -> list[Number]:
        return list(map(getitem, self.ranges, draw))

    def _draw(self, numbers: Sequence[Number]) -> Draw:
        return tuple(map(getitem, self.positions, numbers))

    def any_position(self, k: int) -> int:
        """In the range of parameter k, by its weights."""
        totals = self._totals[k]
        return bisect(totals, self.chance.random() * totals[-1], 0, len(totals) - 1)

    def position_of(self, k: int, top: Number, bottom: Number) -> int | None:
        """That of top / bottom in the range of parameter k, if it has one."""
        whole, rest = divmod(top, bottom)
        if rest and self._are_whole[k]:
            return None
        return self.positions[k].get(Fraction(top, bottom) if rest else whole)

    def admits(self, draw: Draw) -> bool:
        numbers = self.numbers(draw)
        return all(test.holds(numbers) for test in self.conditions) and all(
            self._is_reduced(row, numbers) for row in self.rows
        )

    def through_start(self, draw: Draw) -> Draw:
        """With the constraints that should be tight at the start made so again, where one number can do it."""
        numbers = self.numbers(draw)
        for test in self.conditions:
            if test.signs == (0,):
                self._make_vanish(test, numbers)
        return self._draw(numbers)

    def favour(self, draw: Draw) -> None:
        """Numbers that have served once are tried a little more often."""
        for weights, k in zip(self.weights, draw, strict=True):
            weights[k] += _LEARNING
        self._totals = [list(accumulate(weights)) for weights in self.weights]
        if self.builder:
            self.builder.favour(draw)

    def propose(self, parent: Draw | None) -> Draw | None:
        """From nothing, or from `parent` with a few numbers changed. None if the conditions keep failing."""
        if self.builder and (built := self.builder.propose()):
            return built
        draw = self._at_random(parent)
        return None if draw and self.builder and self.builder.is_hopeless(draw) else draw

    def _at_random(self, parent: Draw | None) -> Draw | None:
        chance, size = self.chance, len(self.ranges)
        for _ in range(_ATTEMPTS):
            changed = (
                range(size)
                if parent is None
                else chance.sample(range(size), min(size, self.least_changed + chance.choice((1, 2, 2, 3))))
            )
            numbers = self.numbers(parent or self.model)
            for k in changed:
                numbers[k] = self.ranges[k][self.any_position(k)]
            if self.at_optimum and chance.random() < 0.6:
                self._choose_optimum(numbers)
            for test in self.conditions:
                if test.signs == (0,) or (
                    0 in test.signs and parent is None and not self.is_authored and chance.random() < 0.3
                ):
                    self._make_vanish(test, numbers)
            broken = next((test.text for test in self.conditions if not test.holds(numbers)), None)
            if broken is None and all(self._is_reduced(row, numbers) for row in self.rows):
                return self._draw(numbers)
            if broken and self.is_authored:
                self.rejections[broken] += 1
        return None

    def _is_reduced(self, row: list[Formula], numbers: list[Number]) -> bool:
        values = [term(numbers) for term in row]
        return not all(isinstance(value, int) for value in values) or gcd(*values) == 1

    def _choose_optimum(self, numbers: list[Number]) -> None:
        size = len(numbers)
        numbers += [
            int(sign(x)) * self.chance.randint(1, int(abs(x) * 3 / 2) + 3) for x in self.optimum or ()
        ]
        for test in self.at_optimum:
            self._make_vanish(test, numbers)
        del numbers[size:]

    def _make_vanish(self, test: _Test, numbers: list[Number]) -> None:
        if test.holds(numbers) and test.signs == (0,):
            return
        for k in self.chance.sample(test.unknowns, len(test.unknowns)):
            at_zero, at_one = (test.formula([*numbers[:k], x, *numbers[k + 1 :]]) for x in (0, 1))
            if (
                isinstance(at_zero, int | Fraction)
                and isinstance(at_one, int | Fraction)
                and at_zero != at_one
                and (root := self.position_of(k, at_zero, at_zero - at_one)) is not None
            ):
                numbers[k] = self.ranges[k][root]
                return


def _nearest(parameter: Parameter) -> int:
    gaps = [abs(value - parameter.model) for value in parameter.values]
    return gaps.index(min(gaps))


def _appeal(value: Number) -> float:
    return 1 / (1 + (abs(value.numerator) or 3))
