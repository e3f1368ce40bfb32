"""The interior penalty, or barrier: minimise F = f + c·ψ inside the region, for weights c that fall to 0.

`inverse` takes ψ = −Σ 1/gᵢ, and estimates the multipliers by c/gᵢ². `log` takes ψ = −Σ ln(−gᵢ), and −c/gᵢ.
All the stationary points of F inside the region are found, and the lowest is taken; the sheet says whether
convexity or a compact region proves it the minimiser. The status is that of the problem itself.
Where x(c) has no formula, its limit comes from the equation solved for c, or from the KKT conditions.
"""

from collections.abc import Iterator

import sympy as sp

from tracer.methods.analytic.conditions.cases import Indices
from tracer.methods.analytic.proofs.global_arguments import compact, convex_program
from tracer.methods.analytic.weights.to_the_limit import (
    MOST_WEIGHTS,
    QUANTITIES,
    QUESTIONS,
    follow_weights,
    weights_option,
)
from tracer.methods.analytic.weights.weighted_function import Weighting
from tracer.methods.method import Method, Option, Task, smooth_and_constrained
from tracer.problem.model import Problem
from tracer.trace.outcome import Outcome
from tracer.trace.recorder import Recorder


class Interior(Weighting):
    towards = sp.S.Zero

    def __init__(self, problem: Problem, kind: str) -> None:
        super().__init__(problem)
        self.kind = kind

    def parts(self) -> Iterator[Indices]:
        yield tuple(self.problem.inequalities)

    def term(self, g: sp.Expr) -> sp.Expr:
        return 1 / -g if self.kind == "inverse" else -sp.log(-g)

    def walls(self, part: Indices) -> list[sp.Expr]:
        return list(self.problem.functions[1:])

    def proof(self, weight: sp.Expr) -> str | None:
        problem = self.problem
        if convex_program(problem):
            return "convex"
        return "compact" if problem.is_polynomial and compact(problem) else None


def barrier(task: Task, run: Recorder) -> Outcome:
    return follow_weights(Interior(task.problem, task.options["kind"]), task, run)


def _misfit(problem: Problem) -> str | None:
    if problem.equalities:
        return f"constraint {problem.equalities[0] + 1} is an equality, which leaves no interior"
    return smooth_and_constrained(problem)


METHOD = Method(
    "barrier",
    barrier,
    _misfit,
    quantities=QUANTITIES,
    questions=QUESTIONS,
    keys=("timeout",),
    options=(Option.choice("kind", "inverse", "log"), weights_option("1", "1/10", "1/100")),
    iterations=MOST_WEIGHTS,
    look="notes",
)
