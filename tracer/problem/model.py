"""An optimisation problem, as its author wrote it."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from enum import StrEnum
from functools import cached_property, lru_cache
from typing import Any

import sympy as sp
from sympy import ImmutableMatrix as Matrix

from tracer.exact.domain import as_inequalities, beyond, conditions_of, simplest
from tracer.exact.function import (
    KINKS,
    Function,
    Guard,
    affine_parts,
    check_domain,
    evaluate,
    guards,
    is_piecewise,
)
from tracer.exact.linalg import matrix, neat, vector
from tracer.exact.numbers import Constant, Undefined, sign, tidy
from tracer.exact.polynomials import multiples_in, opposite, shifted, sum_of_multiples
from tracer.problem.as_typed import shown
from tracer.problem.goal import Goal
from tracer.problem.names import natural_order


class Sense(StrEnum):
    MIN = "min"
    MAX = "max"

    @property
    def sign(self) -> int:
        """The factor that turns the objective into one to minimise."""
        return 1 if self is Sense.MIN else -1

    @property
    def opposite(self) -> "Sense":
        return Sense.MAX if self is Sense.MIN else Sense.MIN


class Topic(StrEnum):
    """What an exercise is about."""

    PROGRAM = "an optimisation problem"
    FUNCTION = "a function"
    SET = "a set"
    MATRICES = "matrices"
    SEQUENCE = "a sequence"
    TRANSPORT = "a transportation table"
    GAME = "a game"

    @property
    def is_tabular(self) -> bool:
        """Its `givens` are the tables of its file, under their keys, and it has no objective of its own."""
        return self in (Topic.TRANSPORT, Topic.GAME)


class Relation(StrEnum):
    LE = "<="
    GE = ">="
    EQ = "="

    @property
    def sign(self) -> int:
        """The factor that turns left − right into g ≤ 0 or h = 0."""
        return -1 if self is Relation.GE else 1

    @property
    def reversed(self) -> "Relation":
        return {Relation.LE: Relation.GE, Relation.GE: Relation.LE}.get(self, self)


class FreeParameter(sp.Symbol):
    """A number of any sign, for each value of which a program is solved."""


@lru_cache(maxsize=4096)
def variable(name: str) -> sp.Symbol:
    return sp.Symbol(name, real=True)


@dataclass(frozen=True)
class Constraint:
    left: sp.Expr
    relation: Relation
    right: sp.Expr
    strict: bool = False
    name: str = field(default="", compare=False)

    @property
    def operator(self) -> str:
        """The relation as it is typed."""
        return self.relation.value[0] if self.strict else self.relation.value

    @property
    def is_equality(self) -> bool:
        return self.relation is Relation.EQ

    @cached_property
    def function(self) -> sp.Expr:
        """g of g ≤ 0, or h of h = 0."""
        return _function(self.left, self.relation, self.right)

    @property
    def as_inequalities(self) -> tuple[sp.Expr, ...]:
        """All ≤ 0: an equality counts as two."""
        return (self.function, -self.function) if self.is_equality else (self.function,)

    def affine_parts(self, variables: tuple[sp.Symbol, ...]) -> tuple[list[sp.Expr], sp.Expr] | None:
        """Those of `function`, which need not be built when the right side is a number."""
        parts = affine_parts(self.left, variables) if self.right.is_Rational else None
        if parts is None:
            return affine_parts(self.function, variables)
        if self.relation is Relation.GE:
            return [c and opposite(c) for c in parts[0]], self.right - parts[1]
        return parts[0], parts[1] - self.right

    def holds(self, values: dict[sp.Symbol, sp.Expr]) -> bool:
        side = sign(evaluate(self.function, values))
        return side == 0 if self.is_equality else side < 0 if self.strict else side <= 0


@lru_cache(maxsize=1024)
def _function(left: sp.Expr, relation: Relation, right: sp.Expr) -> sp.Expr:
    difference = shifted(left, -1, right)
    return opposite(difference) if relation is Relation.GE else difference


def non_negative(symbol: sp.Symbol) -> Constraint:
    return Constraint(symbol, Relation.GE, sp.S.Zero)


@dataclass(frozen=True)
class Bound:
    """Constraint number `index`, from 0, says `variable` `relation` `value` and nothing else."""

    index: int
    variable: sp.Symbol
    relation: Relation
    value: sp.Expr


def linear_form(coefficients: Matrix | list[sp.Expr], variables: tuple[sp.Symbol, ...]) -> sp.Expr:
    terms = list(zip(coefficients, variables, strict=True))
    if all(isinstance(c, sp.Rational) for c, _ in terms):
        return sum_of_multiples(terms)
    return sp.Add(*(c * symbol for c, symbol in terms if c))


@dataclass(frozen=True)
class Problem:
    """Another `topic` uses the parts that it needs: a function or a term is the `objective`, and the rest `givens`."""

    sense: Sense
    objective: sp.Expr
    constraints: tuple[Constraint, ...]
    variables: tuple[sp.Symbol, ...]
    topic: Topic = Topic.PROGRAM
    givens: tuple[tuple[str, Any], ...] = ()
    is_system: bool = False  # No objective was given: any feasible point answers.
    hidden: tuple[Guard, ...] = ()  # The conditions that SymPy simplified away, as x ≠ 0 in x/x.
    # For some of the `sides`: its position, its value, and its form as typed.
    typed: tuple[tuple[int, sp.Expr, sp.Expr], ...] = field(default=(), compare=False)
    name: str = field(default="", compare=False)  # That of the objective, if its author gave one.
    in_decimals: bool = field(default=False, compare=False)  # Its author wrote 0.65, not 13/20.
    integers: tuple[sp.Symbol, ...] = ()  # A binary variable is one of these, with its two bounds.
    labels: tuple[tuple[str, tuple[str, ...]], ...] = ()  # The names of a table's lines, under their keys.
    parameter: sp.Symbol | None = None  # It is no variable, and the constraints on it alone come last.
    goal: Goal | None = None  # Then both senses are sought, and `sense` is that of one run.
    free: tuple[sp.Symbol, ...] = field(default=(), compare=False)  # Those that are said to have any sign.

    @property
    def compares_values(self) -> bool:
        return self.goal is None or self.goal.is_global

    @property
    def declared_free(self) -> list[sp.Symbol]:
        """Without those to which a bound gives a sign all the same."""
        bounds = self.bounds if self.free else ()
        signed = {each.variable for each in bounds if (each.relation.sign * each.value).is_nonpositive}
        return [each for each in self.free if each in self.variables and each not in signed]

    def is_on_parameter(self, constraint: Constraint) -> bool:
        return constraint.function.free_symbols == {self.parameter}

    @property
    def relaxed(self) -> "Problem":
        return replace(self, integers=()) if self.integers else self

    @property
    def sides(self) -> tuple[sp.Expr, ...]:
        return (self.objective, *(side for each in self.constraints for side in (each.left, each.right)))

    @cached_property
    def _curved_sides(self) -> list[sp.Expr]:
        """The others are affine with rational coefficients, and so hold no condition and no named constant."""
        return [side for side in self.sides if multiples_in(side) is None]

    @cached_property
    def domain(self) -> tuple[Guard, ...]:
        """The conditions for the objective and every constraint to have a value."""
        visible = (each for side in self._curved_sides for each in conditions_of(side))
        return simplest((*visible, *self.hidden), self.variables)

    @property
    def guards(self) -> list[Guard]:
        """Those of the domain as each function has them, before any is simplified."""
        return [*(each for expr in self.functions for each in guards(expr)), *self.hidden]

    @property
    def as_typed(self) -> "Problem":
        """For printing alone."""
        return self.with_forms(shown)

    def with_forms(self, change: Callable[[Any], Any]) -> "Problem":
        """With each side that is remembered as typed in that form, after a `change`."""
        sides = list(self.sides)
        for k, value, form in self.typed:
            if sides[k : k + 1] == [value]:
                sides[k] = change(form)
        rows = zip(self.constraints, sides[1::2], sides[2::2], strict=True)
        constraints = tuple(replace(each, left=left, right=right) for each, left, right in rows)
        return replace(self, objective=sides[0], constraints=constraints, typed=()) if self.typed else self

    @cached_property
    def given(self) -> dict[str, Any]:
        return dict(self.givens)

    @cached_property
    def functions(self) -> tuple[sp.Expr, ...]:
        """The objective, then each gᵢ or hⱼ."""
        return (self.objective, *(each.function for each in self.constraints))

    @cached_property
    def as_inequalities(self) -> list[sp.Expr]:
        """All ≤ 0. An equality counts as two, and g < 0 adds −1/g², which only takes away the zeros of g."""
        sides = [g for each in self.constraints for g in each.as_inequalities]
        sides += [-1 / each.function**2 for each in self.constraints if each.strict]
        return [*sides, *as_inequalities(self.hidden)]

    @cached_property
    def constants(self) -> list[Constant]:
        sides = (*self._curved_sides, *(guard for guard, _ in self.hidden))
        found = {s for expr in sides for s in expr.free_symbols if isinstance(s, Constant)}
        return sorted(found, key=lambda symbol: natural_order(symbol.name))

    def mapped(self, change: Callable[[Any], Any]) -> "Problem":
        """With `change` applied to each of its expressions."""
        return replace(
            self,
            objective=change(self.objective),
            constraints=tuple(
                replace(c, left=change(c.left), right=change(c.right)) for c in self.constraints
            ),
            givens=tuple((name, change(value)) for name, value in self.givens),
            hidden=tuple((change(guard), lowest) for guard, lowest in self.hidden),
            typed=tuple((k, change(value), change(form)) for k, value, form in self.typed),
        )

    def with_objective(self, sense: Sense, objective: sp.Expr, hidden: tuple[Guard, ...] = ()) -> "Problem":
        """Of the domain it keeps only what its functions show, and `hidden`."""
        return replace(self, sense=sense, objective=objective, hidden=hidden, typed=())

    def with_constants(self, values: dict[sp.Symbol, sp.Expr]) -> "Problem":
        """It keeps its domain: x^a needs x ≥ 0, even where a is 2."""
        own = replace(self, hidden=(), typed=()).mapped(lambda expr: sp.S(expr.xreplace(values)))
        carried = ((sp.S(guard.xreplace(values)), lowest) for guard, lowest in self.domain)
        return replace(own, hidden=beyond(carried, own.domain, own.variables))

    @cached_property
    def f(self) -> Function:
        """The function that is minimised: minus the objective, for a maximum."""
        return Function(
            self.objective if self.sense is Sense.MIN else opposite(self.objective),
            self.variables,
            self.hidden,
        )

    def value(self, x: Matrix) -> sp.Expr:
        return tidy(self.sense.sign * self.f(x))

    def admits(self, x: Matrix) -> bool:
        values = self.f.at(x)
        try:
            check_domain(self.hidden, values)
        except Undefined:
            return False
        is_whole = all(values[symbol].is_Integer for symbol in self.integers)
        return is_whole and all(constraint.holds(values) for constraint in self.constraints)

    def broken(self, x: Matrix) -> Iterator[int]:
        """The indices of the constraints that x breaks."""
        values = self.f.at(x)
        return (index for index, each in enumerate(self.constraints) if not each.holds(values))

    def sides_at(self, x: Matrix) -> tuple[Constraint, ...]:
        """Each constraint with the values of its two sides."""
        return (
            replace(self, objective=sp.S.Zero, hidden=(), typed=())
            .mapped(lambda side: evaluate(side, self.f.at(x)))
            .constraints
        )

    @cached_property
    def _affine(self) -> list[tuple[list[sp.Expr], sp.Expr] | None]:
        return [constraint.affine_parts(self.variables) for constraint in self.constraints]

    @property
    def nonlinear_constraints(self) -> list[int]:
        return [index for index, parts in enumerate(self._affine) if parts is None]

    def is_curved(self, tight: Iterable[int] = ()) -> bool:
        """Whether one of the equalities, or of the `tight` inequalities, is not linear."""
        return any(self._affine[index] is None for index in (*self.equalities, *tight))

    @property
    def is_polynomial(self) -> bool:
        return all(expr.is_polynomial(*self.variables) for expr in self.functions)

    @cached_property
    def costs(self) -> tuple[list[sp.Expr], sp.Expr] | None:
        """c and the constant of a linear objective, in the problem's own sense."""
        return affine_parts(self.objective, self.variables)

    @property
    def is_linear(self) -> bool:
        return self.costs is not None and not self.nonlinear_constraints and not self.hidden

    @cached_property
    def A(self) -> Matrix:
        """With `b`: constraint i is A[i]·x ≤ b[i], or = for an equality. For linear constraints."""
        return matrix((parts[0] for parts in self._affine if parts), len(self.variables))

    @cached_property
    def b(self) -> Matrix:
        return vector(-parts[1] for parts in self._affine if parts)

    def gaps(self, x: Matrix) -> Matrix:
        """Each gᵢ(x) or hⱼ(x)."""
        if not self.nonlinear_constraints:
            return neat(self.A * x - self.b)
        return vector(evaluate(constraint.function, self.f.at(x)) for constraint in self.constraints)

    def normals(self, x: Matrix) -> Matrix:
        """The gradient of each constraint, as a row."""
        if not self.nonlinear_constraints:
            return self.A
        return matrix(
            (Function(each.function, self.variables).gradient(x) for each in self.constraints), len(x)
        )

    @property
    def _curved(self) -> list[sp.Expr]:
        return [self.objective, *(self.constraints[i].function for i in self.nonlinear_constraints)]

    @property
    def is_smooth(self) -> bool:
        return self.is_linear or not any(expr.has(*KINKS, sp.Piecewise) for expr in self._curved)

    @cached_property
    def is_piecewise(self) -> bool:
        return not self.is_linear and any(map(is_piecewise, self._curved))

    @cached_property
    def equalities(self) -> list[int]:
        return [index for index, constraint in enumerate(self.constraints) if constraint.is_equality]

    @cached_property
    def inequalities(self) -> list[int]:
        return [index for index, constraint in enumerate(self.constraints) if not constraint.is_equality]

    @cached_property
    def bounds(self) -> tuple[Bound, ...]:
        """The inequalities on a single variable."""
        found = []
        for index in self.inequalities:
            coefficients, constant = self._affine[index] or ([], 0)
            terms = [(symbol, c) for symbol, c in zip(self.variables, coefficients, strict=False) if c]
            if len(terms) == 1 and not (terms[0][1].has(Constant) and terms[0][1].is_Add):
                symbol, c = terms[0]
                relation = Relation.LE if sign(c) > 0 else Relation.GE
                found.append(Bound(index, symbol, relation, tidy(-constant / c)))
        return tuple(found)

    @cached_property
    def non_negative_variables(self) -> tuple[sp.Symbol, ...]:
        lower = (bound for bound in self.bounds if bound.relation is Relation.GE)
        return tuple(dict.fromkeys(bound.variable for bound in lower if bound.value.is_nonnegative))

    @cached_property
    def signed_variables(self) -> tuple[sp.Symbol, ...]:
        """Those that a bound or the domain keeps from being negative."""
        by_domain = (guard for guard, lowest in self.domain if lowest is not None and guard in self.variables)
        return tuple(dict.fromkeys((*self.non_negative_variables, *by_domain)))
