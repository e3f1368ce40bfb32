"""What complementary slackness makes of a point of one problem: equations and conditions for the other."""

from dataclasses import dataclass
from functools import cached_property

import sympy as sp
from sympy import ImmutableMatrix as Matrix

from tracer.exact.linalg import echelon, matrix, vector
from tracer.exact.numbers import by_value, sign, tidy
from tracer.methods.analytic.derivation.moves import Equation
from tracer.methods.analytic.derivation.search import Derivation, derive_as_written
from tracer.methods.linear.optimum.duality import Dual
from tracer.methods.linear.tableaux.nested import solved_aside
from tracer.problem.model import Constraint, Problem, Relation, Sense, linear_form
from tracer.trace.outcome import Farkas, Outcome

_MOST_DERIVED = 8


@dataclass(frozen=True)
class Check:
    """Constraint `number` at a point."""

    number: int
    constraint: Constraint
    left: sp.Expr
    right: sp.Expr

    @property
    def side(self) -> int:
        return sign(self.left - self.right)

    @property
    def holds(self) -> bool:
        return self.side == 0 or (
            not self.constraint.is_equality and self.side != self.constraint.relation.sign
        )


def checks(problem: Problem, point: Matrix) -> list[Check]:
    pairs = zip(problem.constraints, problem.sides_at(point), strict=True)
    return [Check(number, each, at.left, at.right) for number, (each, at) in enumerate(pairs, 1)]


@dataclass(frozen=True)
class Family:
    """The solutions of the equations, by their `free` unknowns, and what the other constraints ask of those."""

    values: dict[sp.Symbol, sp.Expr]
    free: tuple[sp.Symbol, ...]
    conditions: dict[int, Constraint]

    @cached_property
    def _search(self) -> Outcome:
        return solved_aside(Problem(Sense.MIN, sp.S.Zero, tuple(self.conditions.values()), self.free)).outcome

    @property
    def contradiction(self) -> tuple[list[tuple[int, sp.Expr, Constraint]], sp.Expr]:
        """Conditions written with ≤, with their weights; then the negative sum of their right-hand sides."""
        assert isinstance(self._search.certificate, Farkas)
        used = [
            (number, weight, Constraint(c.relation.sign * c.left, Relation.LE, c.relation.sign * c.right))
            for (number, c), weight in zip(
                self.conditions.items(), self._search.certificate.weights, strict=True
            )
            if weight != 0
        ]
        return used, tidy(sum(weight * c.right for _, weight, c in used))

    @property
    def interval(self) -> tuple[sp.Expr, sp.Expr]:
        """Of a single free unknown."""
        slopes = [(c.left.coeff(self.free[0]), c) for c in self.conditions.values()]
        ends = [(c.relation.sign * sign(a), tidy(c.right / a)) for a, c in slopes if a != 0]
        low = max((end for side, end in ends if side < 0), key=by_value, default=-sp.oo)
        return low, min((end for side, end in ends if side > 0), key=by_value, default=sp.oo)


@dataclass(frozen=True)
class Slackness:
    """`point` is one of the dual if `is_dual`, and otherwise of the primal. The other problem is the `sought` one."""

    dual: Dual
    point: Matrix
    is_dual: bool

    @property
    def known(self) -> Problem:
        return self.dual.problem if self.is_dual else self.dual.primal

    @property
    def sought(self) -> Problem:
        return self.dual.primal if self.is_dual else self.dual.problem

    @property
    def value(self) -> sp.Expr:
        return self.known.value(self.point)

    @cached_property
    def checks(self) -> list[Check]:
        return checks(self.known, self.point)

    @property
    def broken(self) -> list[Check]:
        return [each for each in self.checks if not each.holds]

    @property
    def shown_checks(self) -> list[Check]:
        """Without the signs that hold."""
        return [each for each in self.checks if each.number - 1 in self._rows[0] or not each.holds]

    @cached_property
    def _rows(self) -> tuple[list[int], list[int]]:
        """The constraints that match a variable: of the known problem, then of the sought one."""
        of_dual = list(range(len(self.dual.primal.variables)))
        return (of_dual, self.dual.rows) if self.is_dual else (self.dual.rows, of_dual)

    @property
    def inequalities(self) -> list[Check]:
        return [self.checks[i] for i in self._rows[0] if i in self.known.inequalities]

    @cached_property
    def zeros(self) -> dict[sp.Symbol, Check]:
        """Each unknown whose constraint has some slack."""
        pairs = zip(self.sought.variables, self._rows[0], strict=True)
        return {symbol: self.checks[i] for symbol, i in pairs if self.checks[i].side != 0}

    @cached_property
    def binding(self) -> list[tuple[int, Constraint, sp.Symbol, sp.Expr]]:
        """Each constraint that must be an equality, by its number, with the matching variable and its value."""
        triples = zip(self._rows[1], self.known.variables, self.point, strict=True)
        constraints = self.sought.constraints
        return [(i + 1, constraints[i], s, v) for i, s, v in triples if v != 0 or constraints[i].is_equality]

    @cached_property
    def unknowns(self) -> tuple[sp.Symbol, ...]:
        return tuple(symbol for symbol in self.sought.variables if symbol not in self.zeros)

    @cached_property
    def _system(self) -> list[list[sp.Expr]]:
        sought, lines = self.sought, []
        places = [sought.variables.index(symbol) for symbol in self.unknowns]
        for number, constraint, _, _ in self.binding:
            line = [*(sought.A[number - 1, j] for j in places), sought.b[number - 1]]
            lines.append([constraint.relation.sign * entry for entry in line])
        return lines

    @property
    def equations(self) -> list[Equation]:
        """Without the unknowns that are zero, nor the equations that this leaves as 0 = 0."""
        return [Equation(linear_form(row[:-1], self.unknowns), row[-1]) for row in self._system if any(row)]

    @cached_property
    def general(self) -> dict[sp.Symbol, sp.Expr] | None:
        """Each variable in terms of the unknowns that stay free. None if the equations have no solution."""
        size = len(self.unknowns)
        reduced, pivots = echelon(matrix(self._system, size + 1))
        if size in pivots:
            return None
        values = {symbol: sp.S.Zero if symbol in self.zeros else symbol for symbol in self.sought.variables}
        for row, j in zip(reduced.tolist(), pivots, strict=False):
            values[self.unknowns[j]] = row[-1] + self.unknowns[j] - linear_form(row[:-1], self.unknowns)
        return values

    @property
    def only_solution(self) -> Matrix | None:
        values = self.general
        return (
            vector(values.values())
            if values is not None and all(v.is_number for v in values.values())
            else None
        )

    @cached_property
    def feasible_solution(self) -> Matrix | None:
        """One that meets the equations and every constraint."""
        sought = self.sought
        equal = [Constraint(c.left, Relation.EQ, c.right) for _, c, _, _ in self.binding]
        equal += [Constraint(symbol, Relation.EQ, sp.S.Zero) for symbol in self.zeros]
        return solved_aside(
            Problem(Sense.MIN, sp.S.Zero, (*sought.constraints, *equal), sought.variables)
        ).outcome.point

    def is_match(self, other: Matrix) -> bool:
        """By weak duality, equal values at feasible points are complementary slackness."""
        return self.sought.admits(other) and sign(self.sought.value(other) - self.value) == 0

    @cached_property
    def derivation(self) -> Derivation | None:
        """Only one that ends as the elimination does."""
        equations, general = self.equations, self.general
        if not equations or len(self.unknowns) > _MOST_DERIVED or any(each.left == 0 for each in equations):
            return None
        found = derive_as_written(equations, self.unknowns)
        if found is None or len(found.solutions) != (general is not None):
            return None
        for values in found.solutions:
            is_met = all(sp.expand(sp.S(each.expr.xreplace(values))) == 0 for each in equations)
            if not is_met or len(_free(values)) != len(_free(general or {})):
                return None
        return found

    @cached_property
    def family(self) -> Family:
        """In the unknowns that the derivation leaves free."""
        values = (self.general or {}) | (self.derivation.solutions[0] if self.derivation else {})
        free, conditions = _free(values), {}
        for number, each in enumerate(self.sought.constraints, 1):
            gap = sp.expand(sp.S((each.left - each.right).xreplace(values)))
            constant, terms = gap.as_independent(*free, as_Add=True)
            if terms != 0 or each.relation.sign * sign(constant) > 0:
                side = -1 if all(term.could_extract_minus_sign() for term in sp.Add.make_args(terms)) else 1
                relation = each.relation if side > 0 else each.relation.reversed
                conditions[number] = Constraint(side * terms, relation, -side * constant)
        return Family(values, free, conditions)

    def left_to_check(self, other: Matrix) -> list[Check]:
        """The constraints of the sought problem that are not among the equations."""
        solved = {number for number, *_ in self.binding}
        return [each for each in checks(self.sought, other) if each.number not in solved]


def _free(values: dict[sp.Symbol, sp.Expr]) -> tuple[sp.Symbol, ...]:
    return tuple(symbol for symbol, value in values.items() if value == symbol)
