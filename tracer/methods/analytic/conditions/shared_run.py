"""The run that stationary points, Lagrange and KKT share: find the candidates, classify them, conclude."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial

import sympy as sp
from sympy import ImmutableMatrix as Matrix

from tracer.exact.budget import Budget
from tracer.exact.linalg import vector
from tracer.exact.signs.definiteness import Definiteness
from tracer.methods.analytic.conditions.candidates import Survey, surveyed
from tracer.methods.analytic.conditions.cases import Conditions, Trial
from tracer.methods.analytic.conditions.cobb_douglas import Shares, by_shares
from tracer.methods.analytic.conditions.constant_cases import by_cases
from tracer.methods.analytic.conditions.constant_elasticity import Elasticity, by_elasticity
from tracer.methods.analytic.conditions.quantities import (
    GRADIENT,
    MAXIMA,
    MINIMA,
    MULTIPLIERS,
    POINTS,
    SADDLES,
    STUDY,
    VALUES,
)
from tracer.methods.analytic.conditions.search_region import periods
from tracer.methods.analytic.proofs.conclusion import Conclusion, Judge
from tracer.methods.analytic.proofs.evident_optimum import evident_optimum
from tracer.methods.analytic.proofs.global_arguments import convex_program
from tracer.methods.analytic.proofs.local_nature import nature_of
from tracer.methods.method import Task
from tracer.problem.model import Problem
from tracer.trace.outcome import Candidate, Kind, Outcome, Status
from tracer.trace.recorder import Recorder

_SECONDS_ONCE_SPOTTED = 4
_UNPROVED = (Status.UNDECIDED, Status.STATIONARY, Status.LOCAL)


def solved(run: Recorder, problem: Problem, budget: Budget) -> tuple[Survey, Conclusion]:
    """For a method that needs the solution of a problem, and does not ask the student for its working."""
    convex = budget.attempt(convex_program, problem)
    survey = surveyed(Conditions(problem), budget, one_is_enough=convex is not None)
    trials = _found(survey, budget)
    return run.explain(survey), run.explain(Judge(survey, trials, convex, budget).conclusion())


def study(task: Task, run: Recorder) -> Outcome:
    problem, budget = task.problem, Budget(task.timeout)
    run.name_columns([*problem.variables, *problem.constants])
    with run.step(STUDY):
        gradient = None
        if not problem.constraints:
            own = run.record(GRADIENT, tuple(problem.sense.sign * each for each in problem.f.partials))
            gradient = [problem.sense.sign * each for each in own]
        if shares := _by_formula(problem, budget):
            _recorded(run, shares.conditions, [shares.trial], is_listed=True)
            return run.explain(replace(shares.conclusion, working=shares)).outcome
        return _by_candidates(task, run, Conditions(problem, gradient), budget).outcome


def _by_candidates(task: Task, run: Recorder, conditions: Conditions, budget: Budget) -> Conclusion:
    problem = task.problem
    convex = budget.attempt(convex_program, problem)
    spotted = budget.attempt(evident_optimum, problem, budget)
    share = Budget(min(task.timeout / 2, _SECONDS_ONCE_SPOTTED)) if spotted else budget
    survey = run.explain(surveyed(conditions, share, one_is_enough=convex is not None, tell=run.event))
    trials = _found(survey, budget)
    is_listed = _is_listed(survey, trials, budget)
    if spotted and (survey.is_complete or any(each.value == spotted.value for each in trials)):
        spotted = None
    trials = _recorded(run, conditions, [*trials, spotted] if spotted else trials, is_listed)
    conclusion = replace(
        Judge(survey, trials, convex, budget).conclusion(), spotted=spotted and spotted.point
    )
    if problem.constants and conclusion.outcome.status in _UNPROVED:
        cases = budget.attempt(by_cases, problem, conclusion, partial(_one_case, budget), budget)
        conclusion = cases or conclusion
    _report(run, problem, conclusion, is_listed)
    return conclusion


def _found(survey: Survey, budget: Budget) -> list[Trial]:
    """Telling the points apart takes algebra too. If that fails, the list is not complete."""
    trials = budget.attempt(lambda: survey.found)
    survey.is_complete &= trials is not None
    return list(trials or ())


def _is_listed(survey: Survey, trials: Sequence[Trial], budget: Budget) -> bool:
    """Whether every student would give these points: they are all there are, and none stands for a curve or a period."""
    is_whole = survey.is_complete and not survey.skips_faces
    return (
        (is_whole or budget.attempt(_is_the_only_one, survey) is True)
        and not any(trial.family for trial in trials)
        and not periods(survey.conditions.problem)
    )


def _report(run: Recorder, problem: Problem, conclusion: Conclusion, is_listed: bool) -> None:
    candidates = run.explain(conclusion).outcome.candidates or ()
    if is_listed and not problem.inequalities:
        record_kinds(run, candidates)
    run.event(conclusion.argued)
    for candidate, nature in zip(candidates, conclusion.natures, strict=False):
        if candidate.is_global and problem.inequalities:
            run.event(f"binding {nature.binding}")


def _by_formula(problem: Problem, budget: Budget) -> Shares | Elasticity | None:
    return budget.attempt(by_shares, problem, budget) or budget.attempt(by_elasticity, problem, budget)


def _one_case(budget: Budget, problem: Problem) -> Conclusion:
    if shares := _by_formula(problem, budget):
        return replace(shares.conclusion, working=shares)
    return solved(Recorder(), problem, budget)[1]


def _is_the_only_one(survey: Survey) -> bool:
    """Each KKT point of a convex program is a minimum, so a strict one is alone."""
    if not (survey.is_convex and survey.is_cut_short and len(survey.found) == 1):
        return False
    nature = nature_of(survey.conditions, survey.found[0], is_regular=True)
    return nature.hessian is not None and (nature.form is None or nature.form.kind is Definiteness.POSITIVE)


def _recorded(run: Recorder, conditions: Conditions, trials: list[Trial], is_listed: bool) -> list[Trial]:
    run.event(f"{len(trials)} candidates")
    if is_listed:
        known = {trial.point: trial for trial in trials}
        trials = [
            known.get(point) or _foreign(conditions, point) for point in run.record(POINTS, tuple(known))
        ]
        if conditions.functions:
            run.record(MULTIPLIERS, _distinct(t.multipliers for t in trials if t.multipliers is not None))
    if conditions.problem.compares_values:
        run.record(VALUES, _distinct(trial.value for trial in trials))
    return trials


def _foreign(conditions: Conditions, point: Matrix) -> Trial:
    """A point that only the student found."""
    problem = conditions.problem
    found = conditions.multipliers(point, (*conditions.equalities, *conditions.active(point)))
    return Trial(
        point, problem.value(point), vector([0] * len(problem.constraints)) if found is None else found
    )


def _distinct(values: Iterable[sp.Basic]) -> tuple[sp.Basic, ...]:
    return tuple(dict.fromkeys(values))


def record_kinds(run: Recorder, candidates: Sequence[Candidate]) -> None:
    if all(each.kind is not Kind.UNDECIDED for each in candidates):
        for quantity, kind in ((MINIMA, Kind.MINIMUM), (MAXIMA, Kind.MAXIMUM), (SADDLES, Kind.SADDLE)):
            points = tuple(each.point for each in candidates if each.kind is kind)
            run.event(f"{len(points)} {quantity.name}")
            run.record(quantity, points)
