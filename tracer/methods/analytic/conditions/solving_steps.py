"""The steps that a sheet shows between the system of a case and its solutions."""

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import sympy as sp

from tracer.exact.budget import Budget
from tracer.exact.equations.elimination import Equations, basis
from tracer.exact.function import Function
from tracer.exact.numbers import Undefined
from tracer.methods.analytic.conditions.cases import Case, Conditions, Trial
from tracer.methods.analytic.conditions.sign_patterns import SignPatterns, sign_patterns
from tracer.methods.analytic.derivation.agreement import agrees, covers
from tracer.methods.analytic.derivation.search import Derivation, derive

_LONGEST, _SECONDS, _SECONDS_TO_COMPARE = 90, 2, 10


def factored(equations: Equations) -> list[sp.Expr]:
    """Each without its denominator and its numerical factor."""
    numerators = (sp.factor(sp.numer(sp.together(each))) for each in equations)
    kept = (
        sp.Mul(*(part for part in sp.Mul.make_args(each) if not part.is_number))
        for each in numerators
        if each != 0
    )
    return list(dict.fromkeys(kept))


@dataclass(frozen=True)
class Working:
    conditions: Conditions
    case: Case

    @cached_property
    def used(self) -> list[int]:
        return self.conditions.used(self.case.tight)

    @cached_property
    def system(self) -> list[sp.Expr]:
        tight = sorted({*self.conditions.problem.equalities, *self.case.tight})
        return [
            *self.conditions.stationarity(self.case.tight),
            *(self.conditions.functions[i] for i in tight),
        ]

    @cached_property
    def patterns(self) -> SignPatterns | None:
        """Where the signs are known, the usual moves are as short."""
        problem = self.conditions.problem
        if len(self.used) != 1 or len(problem.constraints) > 1 or problem.domain or not self.case.pieces:
            return None
        return Budget(_SECONDS).attempt(sign_patterns, self.conditions, self.used[0])

    @cached_property
    def derivation(self) -> Derivation | None:
        """None if no short one finds just what the complete solver found. Elimination is then shown instead."""
        has_angles = any(each.has(sp.sin, sp.cos) for each in self.system)
        if self.case.pieces is None or (has_angles and self.conditions.lines.get(self.case.eliminated)):
            return None
        conditions, problem = self.conditions, self.conditions.problem
        strict = [(-conditions.functions[i], 1) for i in self.case.strict]
        known = [*problem.domain, *strict]
        found = derive(
            self.system,
            problem.variables,
            multipliers=[conditions.symbols[i] for i in self.used],
            positive=[each for each, lowest in known if lowest == 1],
            non_negative=[each for each, lowest in known if lowest == 0],
            nonzero=[each for each, lowest in known if lowest is None],
        )
        return found if found and Budget(_SECONDS_TO_COMPARE).attempt(self._is_confirmed, found) else None

    def _is_confirmed(self, found: Derivation) -> bool:
        pieces = self.case.pieces or ()
        points = [point for piece in pieces for point in piece.points or ()]
        points += [trial.point for trial in self.case.trials if trial.family is not None]
        families = [piece.equations for piece in pieces if piece.points is None]
        expected = [tuple(point) for point in points if self._solves(point)]
        return agrees(found, self.conditions.problem.variables, expected, families)

    def _solves(self, point: sp.ImmutableMatrix) -> bool:
        """The solver knows no multipliers, and lists the points where the gradients are dependent."""
        at = self.conditions.problem.f.at(point)
        with suppress(Undefined):
            self.conditions.problem.value(point)
            if any(self.conditions.functions[i].xreplace(at).is_nonnegative for i in self.case.strict):
                return False
            return not self.used or self.conditions.multipliers(point, self.used) is not None
        return False

    @cached_property
    def trials(self) -> list[Trial]:
        """Those that the derivation leads to. The others break a constraint, and have no multipliers."""
        found, variables = None if self.patterns else self.derivation, self.conditions.problem.variables
        own = self.case.trials
        return [t for t in own if not found or t.is_kept or covers(found, variables, tuple(t.point))]

    @cached_property
    def is_linear(self) -> bool:
        variables = self.conditions.problem.variables
        return all(Function(each, variables).degree in (0, 1) for each in self.case.eliminated)

    @cached_property
    def eliminated(self) -> list[sp.Expr]:
        return factored(self.case.eliminated)

    @property
    def is_corner(self) -> bool:
        """The tight constraints are as many as the variables, and leave no whole curve."""
        is_finite = all(piece.points is not None for piece in self.case.pieces or ())
        return is_finite and len(self.used) >= len(self.conditions.problem.variables)

    @cached_property
    def triangular(self) -> list[sp.Expr] | None:
        """None if it is too long to help, or says nothing new."""
        variables = self.conditions.problem.variables
        if (
            not self.case.pieces
            or len(self.eliminated) < 2
            or not all(each.is_polynomial(*variables) for each in self.eliminated)
        ):
            return None
        found = Budget(_SECONDS).attempt(lambda: factored(basis(tuple(self.eliminated), variables)))
        is_useful = (
            found and found != [1] and {*found} != {*self.eliminated} and len(found) <= len(variables) + 1
        )
        return found if found and is_useful and sum(map(sp.count_ops, found)) <= _LONGEST else None

    @cached_property
    def branches(self) -> list[Equations]:
        """The systems that it splits into, where these say more than their solutions do."""
        pieces = [piece.equations for piece in self.case.pieces or () if piece.points]
        variables = self.conditions.problem.variables
        is_plain = all(Function(each, variables).degree == 1 for equations in pieces for each in equations)
        is_short = sum(sp.count_ops(each) for equations in pieces for each in equations) <= _LONGEST
        is_new = [{*each} for each in pieces] != [{*self.eliminated}]
        return pieces if self.triangular is None and is_short and is_new and not is_plain else []

    @property
    def has_implicit_roots(self) -> bool:
        return self.case.has_implicit_roots
