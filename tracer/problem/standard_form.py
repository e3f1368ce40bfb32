"""The form Ax = b, x ≥ 0 of a problem with linear constraints, and the way back from it."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property, reduce
from itertools import count
from operator import add

import sympy as sp
from sympy import ImmutableMatrix as Matrix

from tracer.exact.linalg import matrix, neat, vector
from tracer.exact.numbers import by_value, sign, tidy
from tracer.exact.polynomials import opposite, shifted
from tracer.problem.model import (
    Bound,
    Constraint,
    Problem,
    Relation,
    Sense,
    linear_form,
    non_negative,
    variable,
)


class Rows(StrEnum):
    """Which rows are multiplied by −1: none, those that make b ≥ 0 with most slacks, or each ≥ row."""

    AS_WRITTEN = "as-written"
    POSITIVE_B = "positive-b"
    AT_MOST = "at-most"

    def negates(self, relation: Relation, right: sp.Expr) -> bool:
        if self is Rows.POSITIVE_B and sign(right) != 0:
            return sign(right) < 0
        return self is not Rows.AS_WRITTEN and relation is Relation.GE


class Change(StrEnum):
    """How a variable is made non-negative."""

    KEPT = "kept"
    NEGATED = "negated"
    SHIFTED = "shifted"
    SPLIT = "split"


@dataclass(frozen=True)
class Substitution:
    """`original` = `offset` + Σ sign · part. `bound` is the constraint that justifies the change."""

    original: sp.Symbol
    change: Change
    parts: tuple[tuple[sp.Symbol, int], ...]
    bound: Bound | None = None

    @property
    def offset(self) -> sp.Expr:
        return self.bound.value if self.bound and self.change is Change.SHIFTED else sp.S.Zero

    @property
    def absorbed(self) -> bool:
        """Does the sign of the new variable say all that `bound` said?"""
        return self.bound is not None and self.bound.value == self.offset

    @property
    def expr(self) -> sp.Expr:
        return self.offset + sum(side * part for part, side in self.parts)


@dataclass(frozen=True)
class Row:
    """Constraint `index` of the problem, in the new variables: `inequality`, then `equation`.

    `negated` says that it was multiplied by −1. `slack` has the coefficient 1, or −1 for a surplus.
    """

    index: int
    negated: bool
    inequality: Constraint
    slack: sp.Symbol | None

    @cached_property
    def equation(self) -> Constraint:
        left = self.inequality.left
        if self.slack is not None:
            left = shifted(left, self.inequality.relation.sign, self.slack)
        return Constraint(left, Relation.EQ, self.inequality.right)


@dataclass(frozen=True)
class StandardForm:
    original: Problem
    sense: Sense
    substitutions: tuple[Substitution, ...]
    rows: tuple[Row, ...]
    variables: tuple[sp.Symbol, ...]
    A: Matrix
    b: Matrix

    @cached_property
    def objective(self) -> sp.Expr:
        changes = {each.original: each.expr for each in self.substitutions if each.change is not Change.KEPT}
        objective = self.original.objective.xreplace(changes)
        return objective if self.sense is self.original.sense else opposite(objective)

    @cached_property
    def problem(self) -> Problem:
        """The equations, then the sign of each variable."""
        constraints = (*(row.equation for row in self.rows), *map(non_negative, self.variables))
        changes = {each.original: each.expr for each in self.substitutions if each.change is not Change.KEPT}
        hidden = tuple((guard.xreplace(changes), lowest) for guard, lowest in self.original.hidden)
        return Problem(
            self.sense,
            self.objective,
            constraints,
            self.variables,
            is_system=self.original.is_system,
            hidden=hidden,
        )

    @property
    def slacks(self) -> tuple[sp.Symbol, ...]:
        return tuple(row.slack for row in self.rows if row.slack is not None)

    @property
    def is_unchanged(self) -> bool:
        same = self.variables == self.original.variables and self.sense is self.original.sense
        return same and not any(row.negated for row in self.rows)

    @property
    def is_numbered(self) -> bool:
        return _is_numbered(self.variables)

    @property
    def zero_on(self) -> dict[int, sp.Symbol]:
        """For each inequality of the problem, the variable that is zero where it is tight."""
        signs = {
            each.bound.index: each.parts[0][0] for each in self.substitutions if each.bound and each.absorbed
        }
        return signs | {row.index: row.slack for row in self.rows if row.slack is not None}

    def user_direction(self, d: Matrix) -> Matrix:
        entry = dict(zip(self.variables, d.flat(), strict=False))
        return neat(
            vector(
                reduce(add, [_times(side, entry[part]) for part, side in s.parts]) for s in self.substitutions
            )
        )

    def user_point(self, x: Matrix) -> Matrix:
        return neat(self.user_direction(x) + vector(each.offset for each in self.substitutions))

    def augmented_point(self, x: Matrix) -> Matrix:
        """The user's point with its slacks. A split variable puts its value in the part of its sign."""
        entries = []
        for each, value in zip(self.substitutions, x.flat(), strict=True):
            for _, side in each.parts:
                part = tidy(_times(side, value - each.offset))
                entries.append(0 if each.change is Change.SPLIT and sign(part) < 0 else part)
        gaps = self.original.b - self.original.A * x
        return neat(vector(entries + [gaps[row.index] for row in self.rows if row.slack is not None]))

    def user_multipliers(self, mu: Sequence[sp.Expr], gradient: Matrix | None = None) -> Matrix:
        """One multiplier for each of the user's constraints, from those of the equations Ax − b = 0.

        The bounds take up what is left of `gradient`, that of the user's f; without one, of zero.
        """
        problem = self.original
        found = [sp.S.Zero] * len(problem.constraints)
        for row, value in zip(self.rows, mu, strict=True):
            found[row.index] = _times(
                problem.constraints[row.index].relation.sign * (-1) ** row.negated, value
            )
        return balanced(problem, found, [each.bound for each in self.substitutions if each.bound], gradient)


def balanced(
    problem: Problem, multipliers: list[sp.Expr], bounds: Iterable[Bound], gradient: Matrix | None
) -> Matrix:
    """Adds to the multiplier of each bound what cancels its variable in gradient + Σ λᵢ∇gᵢ."""
    found = list(multipliers)
    rest = problem.A.T * vector(found)
    rest = rest if gradient is None else rest + gradient
    for bound in bounds:
        column = problem.variables.index(bound.variable)
        if rest[column]:
            found[bound.index] -= rest[column] / problem.A[bound.index, column]
    return neat(vector(found))


def standard_form(
    problem: Problem,
    sense: Sense | None = None,
    *,
    orientation: Rows = Rows.AS_WRITTEN,
    bounds: Sequence[Bound] | None = None,
    slack: str | None = None,
    split: tuple[str, str] = ("+", "-"),
) -> StandardForm:
    """`slack` is the letter of the slack variables, and `split` the marks of a free variable's parts.

    Only `bounds`, if given, may serve as signs of variables; any other stays a row.
    """
    bounds = problem.bounds if bounds is None else bounds
    substitutions = tuple(_substitution(bounds, symbol, split) for symbol in problem.variables)
    absorbed = {each.bound.index for each in substitutions if each.bound and each.absorbed}
    parts = [(j, part, side) for j, each in enumerate(substitutions) for part, side in each.parts]
    structural = tuple(part for _, part, _ in parts)
    b = (problem.b - problem.A * vector(each.offset for each in substitutions)).flat()
    names = new_variables(problem.variables, [variable(problem.name)], slack)
    rows, coefficients = [], []
    for index, (constraint, entries) in enumerate(zip(problem.constraints, problem.A.tolist(), strict=True)):
        if index in absorbed:
            continue
        negated = orientation.negates(constraint.relation, _times(constraint.relation.sign, b[index]))
        factor = constraint.relation.sign * (-1) ** negated
        coefficients.append([entries[j] if factor == side else opposite(entries[j]) for j, _, side in parts])
        relation = constraint.relation.reversed if negated else constraint.relation
        inequality = Constraint(
            linear_form(coefficients[-1], structural), relation, tidy(_times(factor, b[index]))
        )
        rows.append(Row(index, negated, inequality, None if constraint.is_equality else next(names)))
    owners = [row for row in rows if row.slack is not None]
    for row, entries in zip(rows, coefficients, strict=True):
        entries += [row.inequality.relation.sign if row is owner else 0 for owner in owners]
    variables = structural + tuple(owner.slack for owner in owners)
    A, right = matrix(coefficients, len(variables)), vector(row.inequality.right for row in rows)
    return StandardForm(problem, sense or problem.sense, substitutions, tuple(rows), variables, A, right)


def _times(side: int, value: sp.Expr) -> sp.Expr:
    return value if side > 0 else opposite(value)


def _substitution(bounds: Sequence[Bound], symbol: sp.Symbol, split: tuple[str, str]) -> Substitution:
    own = [bound for bound in bounds if bound.variable == symbol]

    def nearest_zero(relation: Relation, side: int) -> Bound | None:
        fitting = (bound for bound in own if bound.relation is relation and side * sign(bound.value) >= 0)
        return min(fitting, key=lambda bound: by_value(_times(side, bound.value)), default=None)

    primed = variable(f"{symbol.name}'")
    if bound := nearest_zero(Relation.GE, 1):
        return Substitution(symbol, Change.KEPT, ((symbol, 1),), bound)
    if bound := nearest_zero(Relation.LE, -1):
        return Substitution(symbol, Change.NEGATED, ((primed, -1),), bound)
    if bound := nearest_zero(Relation.GE, -1):
        return Substitution(symbol, Change.SHIFTED, ((primed, 1),), bound)
    plus, minus = (variable(symbol.name + mark) for mark in split)
    return Substitution(symbol, Change.SPLIT, ((plus, 1), (minus, -1)))


def _is_numbered(variables: Sequence[sp.Symbol]) -> bool:
    return all(symbol.name == f"x{number}" for number, symbol in enumerate(variables, 1))


def new_variables(
    own: Sequence[sp.Symbol], taken: Iterable[sp.Symbol], letter: str | None = None
) -> Iterator[sp.Symbol]:
    """Names for slacks and artificials: x3, x4... after x1, x2, and otherwise e1, e2..."""
    used = {symbol.name for symbol in (*own, *taken)}
    if letter is None:
        letter = "x" if _is_numbered(own) else next((each for each in "estuv" if each not in used), "e")
    last = max((int(name[len(letter) :]) for name in used if re.fullmatch(rf"{letter}\d+", name)), default=0)
    return (variable(f"{letter}{number}") for number in count(last + 1))
