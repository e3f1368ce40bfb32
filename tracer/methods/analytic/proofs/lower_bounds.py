"""The arguments that bound f by its value at a candidate. They need no complete list of candidates."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from sympy import ImmutableMatrix as Matrix

from tracer.exact.budget import Budget
from tracer.methods.analytic.conditions.cases import Conditions, Trial
from tracer.methods.analytic.proofs import global_arguments
from tracer.methods.analytic.proofs.edges import without_roots
from tracer.methods.analytic.proofs.means import by_means
from tracer.methods.analytic.proofs.norms import norm_bound
from tracer.methods.analytic.proofs.outer_function import logarithm, without_outer
from tracer.methods.analytic.proofs.simpler_problem import Simpler
from tracer.problem.model import Problem


def first_proof(budget: Budget, *ways: Callable[[], Any]) -> Any:
    return next(filter(None, map(budget.attempt, ways)), None)


def lower_bound(problem: Problem, point: Matrix, budget: Budget) -> object:
    """By the means, or by way of a simpler problem."""

    def through(
        simpler: Simpler | None, settle: Callable[[Problem, Trial, Budget], object] = _settled
    ) -> object:
        if simpler is None:
            return None
        multipliers = budget.attempt(Conditions(simpler.inner).signed_multipliers, point)
        argument = settle(simpler.inner, Trial(point, simpler.inner.value(point), multipliers), budget)
        return argument and replace(simpler, argument=argument, multipliers=multipliers)

    return first_proof(
        budget,
        lambda: by_means(problem, point),
        lambda: through(norm_bound(problem, point)),
        lambda: through(without_outer(problem)),
        lambda: through(logarithm(problem, point)),
        lambda: through(without_roots(problem, point), _by_lagrangian),
    )


def _settled(problem: Problem, trial: Trial, budget: Budget) -> object:
    return first_proof(
        budget,
        lambda: (
            trial.multipliers is not None and global_arguments.convex_program(replace(problem, hidden=()))
        ),
        lambda: global_arguments.signed(problem, trial),
        lambda: by_means(problem, trial.point),
        lambda: _by_lagrangian(problem, trial, budget),
    )


def _by_lagrangian(problem: Problem, trial: Trial, budget: Budget) -> object:
    conditions = Conditions(problem)
    return first_proof(
        budget,
        lambda: global_arguments.saddle_point(conditions, trial),
        lambda: global_arguments.signed_lagrangian(conditions, trial),
    )
