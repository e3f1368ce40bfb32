"""How the best multipliers are found by hand: each derivative of g is zero, or else its multiplier is."""

from dataclasses import dataclass, replace
from functools import cached_property

import sympy as sp
from sympy import ImmutableMatrix as Matrix

from tracer.exact.budget import Budget
from tracer.exact.equations.systems import solve_system
from tracer.exact.function import evaluate
from tracer.exact.numbers import sign
from tracer.methods.analytic.conditions.cases import Indices, Trial
from tracer.methods.analytic.conditions.shown_system import System, tight_system
from tracer.methods.analytic.duality.dual_function import DualFunction

_SECONDS = 5


@dataclass(frozen=True)
class Attempt:
    """The multipliers `zero` are held at 0, and the other derivatives set to 0.

    A failed one has no solution, or each gives a multiplier of an inequality a `negative` value.
    """

    zero: Indices
    system: System
    negative: tuple[tuple[int, sp.Expr], ...] = ()


@dataclass(frozen=True)
class Maximum:
    """At the multipliers of `trial`, which a saddle point proves the best."""

    dual: DualFunction
    trial: Trial

    @property
    def best(self) -> Matrix:
        return self.trial.multipliers

    @cached_property
    def slopes(self) -> list[sp.Expr]:
        return self.dual.slopes_at(self.best) or []

    @cached_property
    def attempts(self) -> list[Attempt]:
        """The last one succeeds."""
        return Budget(_SECONDS).attempt(self._attempts) or []

    @cached_property
    def by_conditions(self) -> tuple[Indices, System] | None:
        return Budget(_SECONDS).attempt(tight_system, self.dual.conditions, self.trial.point)

    def _attempts(self) -> list[Attempt]:
        zero = tuple(i for i, slope in enumerate(self.slopes) if sign(slope) != 0)
        failed = Budget(_SECONDS / 2).attempt(self._failed) if zero else None
        known = tuple(each for i, each in enumerate(self.best) if i not in zero)
        return [*filter(None, [failed]), Attempt(zero, replace(self._system(zero), known=known))]

    def _system(self, zero: Indices) -> System:
        symbols = self.dual.conditions.symbols
        held = {symbols[i]: sp.S.Zero for i in zero}
        slopes = (sp.S(each.xreplace(held)) for i, each in enumerate(self.dual.slopes) if i not in zero)
        positive = tuple(sp.S(each.xreplace(held)) for each in self.dual.positive)
        return System(tuple(slopes), tuple(each for each in symbols if each not in held), positive=positive)

    def _failed(self) -> Attempt | None:
        system, negative = self._system(()), []
        for piece in solve_system(system.equations, system.unknowns):
            if piece.points is None:
                return None
            for point in filter(self._is_in_domain, piece.points):
                wrong = [i for i in self.dual.conditions.problem.inequalities if sign(point[i]) < 0]
                if not wrong:
                    return None
                blamed = next((i for i in wrong if self.best[i] == 0), wrong[0])
                negative.append((blamed, point[blamed]))
        return Attempt((), system, tuple(negative))

    def _is_in_domain(self, multipliers: Matrix) -> bool:
        at = dict(zip(self.dual.conditions.symbols, multipliers, strict=True))
        return all(sign(evaluate(each, at)) > 0 for each in self.dual.positive)
