"""The exterior penalty: minimise F = f + c·ψ for growing weights c.

ψ = Σ hⱼ² + Σ max(0, gᵢ)². All the stationary points of F are found, and the lowest is taken; the sheet says
whether convexity or coercivity proves it the minimiser. The multipliers are estimated by 2c·hⱼ and 2c·max(0, gᵢ).
A weight for which F falls to −∞ along a line has no minimiser, and gives no `x` unless F has a local minimum.
The status is that of the problem itself, solved by its KKT conditions.
"""

from collections.abc import Iterator
from functools import cached_property
from itertools import islice

import sympy as sp

from tracer.exact.convexity.proofs import prove_convex
from tracer.exact.function import Function
from tracer.exact.ordering import subsets
from tracer.methods.analytic.conditions.cases import Indices
from tracer.methods.analytic.proofs.global_arguments import growth
from tracer.methods.analytic.weights.threshold import (
    Descent,
    Threshold,
    descent,
    rises_both_ways,
    threshold,
)
from tracer.methods.analytic.weights.to_the_limit import (
    MOST_WEIGHTS,
    QUANTITIES,
    QUESTIONS,
    follow_weights,
    weights_option,
)
from tracer.methods.analytic.weights.weighted_function import Weighting
from tracer.methods.method import Method, Task, smooth_and_constrained
from tracer.trace.outcome import Outcome
from tracer.trace.recorder import Recorder

_MOST_PARTS = 16


class Exterior(Weighting):
    """A part is where certain inequalities are broken."""

    towards = sp.oo

    def parts(self) -> Iterator[Indices]:
        return subsets(self.problem.inequalities)

    def term(self, g: sp.Expr) -> sp.Expr:
        return g**2

    def walls(self, part: Indices) -> list[sp.Expr]:
        return [
            (-1 if i in part else 1) * self.problem.constraints[i].function for i in self.problem.inequalities
        ]

    @cached_property
    def has_convex_terms(self) -> bool:
        problem = self.problem
        squares = (self.term(problem.constraints[i].function) for i in problem.equalities)
        return all(prove_convex(Function(each, problem.variables)) for each in (problem.f.expr, *squares))

    @cached_property
    def threshold(self) -> Threshold | None:
        problem = self.problem
        is_needed = not problem.is_curved() and problem.f.degree == 2 and not prove_convex(problem.f)
        return threshold(self.F((), self.c), self.c) if is_needed else None

    def descent(self, weight: sp.Expr) -> Descent | None:
        functions = (self.F(part, weight) for part in islice(self.parts(), _MOST_PARTS))
        return descent(self.problem, weight, [F.hessian for F in functions if F.degree == 2])

    @cached_property
    def has_coercive_objective(self) -> bool:
        return growth(self.problem.f.expr, self.problem.variables) is not None

    def convexity(self, weight: sp.Expr) -> object:
        """Why f and the penalties of the equalities are convex together."""
        return prove_convex(self.F((), weight))

    def proof(self, weight: sp.Expr) -> str | None:
        problem, lowest = self.problem, self.F((), weight)
        inequalities = (
            Function(problem.constraints[i].function, problem.variables) for i in problem.inequalities
        )
        if prove_convex(lowest) and all(map(prove_convex, inequalities)):
            return "convex"
        grows = problem.is_polynomial and any(
            growth(expr, problem.variables) for expr in (problem.f.expr, lowest.expr)
        )
        return "coercive" if grows or rises_both_ways(problem, weight) else None


def penalty(task: Task, run: Recorder) -> Outcome:
    return follow_weights(Exterior(task.problem), task, run)


METHOD = Method(
    "penalty",
    penalty,
    smooth_and_constrained,
    quantities=QUANTITIES,
    questions=QUESTIONS,
    keys=("timeout",),
    options=(weights_option("1", "10", "100"),),
    iterations=MOST_WEIGHTS,
    look="notes",
)
