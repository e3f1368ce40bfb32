"""From the candidates of a problem to what can be proved about its optimum."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import sympy as sp
from sympy import ImmutableMatrix as Matrix

from tracer.exact.budget import Budget
from tracer.exact.linalg import vector
from tracer.exact.numbers import by_value, compare, is_readable, round_down
from tracer.methods.analytic.conditions.candidates import Survey
from tracer.methods.analytic.conditions.cases import Trial, is_same_point
from tracer.methods.analytic.conditions.reduction import Reduction, reduction
from tracer.methods.analytic.proofs import global_arguments
from tracer.methods.analytic.proofs.discriminant import by_discriminant
from tracer.methods.analytic.proofs.infimum import floor_of, infimum
from tracer.methods.analytic.proofs.local_nature import Nature, nature_of
from tracer.methods.analytic.proofs.lower_bounds import first_proof, lower_bound
from tracer.methods.analytic.proofs.outer_function import Outer, without_outer
from tracer.methods.analytic.proofs.periodicity import periodic
from tracer.methods.analytic.proofs.sign_symmetry import Twin, twins
from tracer.methods.analytic.proofs.squared_equalities import convex_without_powers
from tracer.methods.analytic.proofs.unbounded_curves import escape
from tracer.methods.analytic.proofs.variable_bounds import linear_part
from tracer.methods.linear.tableaux.nested import solved_aside
from tracer.problem.model import Problem, Sense
from tracer.trace.outcome import (
    Candidate,
    Compared,
    Curve,
    Farkas,
    Kind,
    Multipliers,
    Outcome,
    Reason,
    Status,
)


@dataclass(frozen=True)
class Empty:
    """No feasible point: by the weights of Farkas on the linear constraints, or else by elimination."""

    is_linear: bool = False


@dataclass(frozen=True)
class NoExtremum:
    """The list is complete and its best point, if any, is no optimum. `floor` shows that f is bounded."""

    floor: tuple[sp.Expr, sp.Expr] | None = None


@dataclass(frozen=True)
class Conclusion:
    """`natures` follow the candidates of the outcome. `argument` is what proves the outcome, if anything does.

    `flats` are the further optimal families, which pass through a candidate that stands for another.
    `cases` follow those of the outcome, each perhaps with its own `working`.
    A `spotted` candidate was seen, where the conditions could not be solved.
    """

    outcome: Outcome
    natures: tuple[Nature, ...] = ()
    argument: object = None
    best: Matrix | None = None
    flats: tuple[Candidate, ...] = ()
    cases: tuple["Conclusion", ...] = ()
    working: object = None
    spotted: Matrix | None = None
    twins: tuple[Twin, ...] = ()

    @property
    def argued(self) -> str:
        return type(self.argument).__name__


def wanted_kind(problem: Problem) -> Kind:
    return Kind.MINIMUM if problem.sense is Sense.MIN else Kind.MAXIMUM


def optima_among(candidates: Sequence[Candidate], problem: Problem) -> list[Candidate]:
    return [each for each in candidates if each.is_global and each.kind is wanted_kind(problem)]


def by_variations(found: Reduction) -> Outcome:
    if not found.table.knots:
        return Outcome(Status.INFEASIBLE, certificate=Compared(), candidates=())
    # On a flat stretch, a local minimum may be a global maximum.
    kinds = [(knot, found.kind(knot)) for knot in found.knots]
    ends = {True: found.best.reached, False: found.worst.reached}
    candidates = tuple(
        Candidate(found.point(knot.x), knot.value, kind, knot.x in ends[kind is wanted_kind(found.problem)])
        for knot, kind in kinds
    )
    if found.best.reached:
        rivals = Compared(tuple(each.point for each in candidates))
        return Outcome(Status.OPTIMAL, found.point(found.best.reached[0]), rivals, candidates=candidates)
    if found.best.value.is_infinite:
        return Outcome(Status.UNBOUNDED, certificate=Curve(found.curve), candidates=candidates)
    return Outcome(Status.NO_OPTIMUM, candidates=candidates)


def _level_above(value: sp.Expr) -> sp.Expr:
    """Any higher level serves, and the roots of f = level are out of reach once radicals pile up."""
    return value if not value.is_number or is_readable(value) else -round_down(-value, 2)


def _candidate(trial: Trial, nature: Nature) -> Candidate:
    is_global = nature.signed is not None
    return Candidate(
        trial.point, trial.value, nature.kind, is_global, trial.multipliers, trial.family, trial.conditions
    )


class Judge:
    """Tries the arguments for a global optimum, then those for having none, then settles for a local one."""

    def __init__(
        self, survey: Survey, trials: Sequence[Trial], convex: global_arguments.Convex | None, budget: Budget
    ) -> None:
        self.survey, self.trials, self.convex, self.budget = survey, trials, convex, budget
        self.problem = survey.conditions.problem
        self.depends = any(trial.conditions for trial in trials)

    def conclusion(self) -> Conclusion:
        attempt = self.budget.attempt
        best = None if self.depends else attempt(self._best)
        argument = self._argument(best) if best else None
        natures = tuple(attempt(self._nature, trial) or Nature(Kind.UNDECIDED) for trial in self.trials)
        if best and argument:
            outcome = Outcome(Status.OPTIMAL, best.point, self._compared(best))
        elif self.depends or (self.trials and not best):
            outcome = self._undecided(Reason.DEPENDS if self.problem.constants else Reason.UNSETTLED)
            argument = self.convex
        else:
            outcome, argument = self._without_proof(best, natures[self.trials.index(best)] if best else None)
        candidates = list(map(_candidate, self.trials, natures))
        if outcome.status is Status.OPTIMAL:
            candidates = attempt(self._with_global, candidates, outcome.point, argument) or candidates
        outcome, flats = (
            replace(outcome, candidates=tuple(candidates)),
            attempt(self._flats, candidates) or (),
        )
        alike = twins(self.problem, [t.point for t in self.trials], [each.kind for each in natures])
        return Conclusion(outcome, natures, argument, best and best.point, flats, twins=alike)

    def _flats(self, candidates: Sequence[Candidate]) -> tuple[Candidate, ...]:
        optima = optima_among(candidates, self.problem)
        flats = [
            replace(each, equations=trial.family)
            for trial in self.survey.kept
            for each in optima
            if trial.family not in (None, each.equations) and trial.point == each.point
        ]
        return tuple(dict.fromkeys(flats))

    def _best(self) -> Trial | None:
        """Among equals, one with multipliers."""
        side = self.problem.sense.sign
        return min(self.trials, key=lambda t: (by_value(side * t.value), t.multipliers is None), default=None)

    def _is_regular(self, trial: Trial) -> bool:
        others = (*self.survey.irregular, *(each for _, each in self.survey.edges))
        return not any(is_same_point(trial.point, other.point) for other in others)

    def _nature(self, trial: Trial) -> Nature:
        return nature_of(self.survey.conditions, trial, is_regular=self._is_regular(trial))

    def _is_refuted(self, trial: Trial, nature: Nature) -> bool:
        """A maximum is also a minimum where f is constant nearby, or the point is isolated."""
        is_strict = nature.signed is None and self._is_regular(trial)
        return is_strict and nature.kind not in (wanted_kind(self.problem), Kind.UNDECIDED)

    def _compared(self, best: Trial) -> Compared:
        return Compared(tuple(trial.point for trial in self.trials), best.multipliers)

    def _argument(self, best: Trial) -> object:
        if self.convex and best.multipliers is not None:
            return self.convex
        problem = self.problem
        if self.survey.irregular_sets and (
            found := self.budget.attempt(convex_without_powers, problem, best.point)
        ):
            return found
        existence: list[Callable[[], Any]] = [
            lambda: global_arguments.compact(problem),
            lambda: periodic(problem, _level_above(problem.sense.sign * best.value)),
            lambda: global_arguments.coercive(problem),
            lambda: global_arguments.fading(problem, best),
        ]
        direct: list[Callable[[], Any]] = [
            lambda: global_arguments.signed(problem, best),
            lambda: global_arguments.saddle_point(self.survey.conditions, best),
            lambda: lower_bound(problem, best.point, self.budget),
        ]
        weights = [] if best.multipliers is None else best.multipliers.flat()
        is_plain = any(weights) and all(each.is_Rational for each in weights)
        L = self.survey.conditions.lagrangian(weights) if is_plain else None
        sublevel = [
            lambda: global_arguments.compact(problem, _level_above(problem.sense.sign * best.value), L)
        ]
        ways = [*existence, *direct, *sublevel, lambda: self._inner_optimum(best)]
        return first_proof(
            self.budget,
            *(ways if self.survey.is_complete else direct),
            lambda: global_arguments.signed_lagrangian(self.survey.conditions, best),
            lambda: by_discriminant(problem, best.point),
        )

    def _inner_optimum(self, best: Trial) -> Outer | None:
        """If the function inside a monotone one has an optimum, so has the objective."""
        outer = without_outer(self.problem)
        if outer is None:
            return None
        inner = outer.inner
        argument = global_arguments.coercive(inner) or global_arguments.compact(
            inner, _level_above(inner.f(best.point))
        )
        return replace(outer, argument=argument) if argument else None

    def _with_global(self, candidates: list[Candidate], optimum: Matrix, argument: object) -> list[Candidate]:
        """On a compact set with no inequality the list serves both senses, so its other end is global too."""
        problem, wanted = self.problem, wanted_kind(self.problem)
        ends = {wanted: problem.value(optimum)}
        if (
            isinstance(argument, global_arguments.Compact)
            and argument.level is None
            and not problem.inequalities
        ):
            worst = max(
                (each.value for each in candidates), key=lambda value: by_value(problem.sense.sign * value)
            )
            ends[wanted.opposite] = worst
        marked = []
        for each in candidates:
            kind = next((kind for kind, value in ends.items() if compare(each.value, value) == 0), None)
            marked.append(replace(each, kind=kind, is_global=True) if kind else each)
        return marked

    def _undecided(self, reason: Reason) -> Outcome:
        return Outcome(Status.UNDECIDED, reason=reason.unless_late(self.budget))

    def _without_proof(self, best: Trial | None, nature: Nature | None) -> tuple[Outcome, object]:
        attempt, problem = self.budget.attempt, self.problem
        base = best.point if best else attempt(self._feasible_point)
        if isinstance(base, tuple):
            return base
        floor = attempt(floor_of, problem)
        if not floor and (found := attempt(escape, problem, base)):
            return Outcome(Status.UNBOUNDED, certificate=Curve(found.curve)), found
        reduced = attempt(reduction, problem)
        if reduced and (outcome := attempt(by_variations, reduced)):
            return outcome, reduced
        if floor and (bound := attempt(infimum, problem, base)):
            is_worse = best is None or attempt(compare, problem.sense.sign * best.value, bound.floor) == 1
            if bound.is_positive or (self.survey.is_complete and is_worse):
                return Outcome(Status.NO_OPTIMUM), bound
        return self._at_most_local(best, nature, floor if base is not None else None)

    def _at_most_local(
        self, best: Trial | None, nature: Nature | None, floor: tuple[sp.Expr, sp.Expr] | None
    ) -> tuple[Outcome, NoExtremum | None]:
        """`floor` shows that f is bounded on a set that is not empty."""
        is_local = nature is not None and nature.kind is wanted_kind(self.problem)
        if not self.survey.is_complete and not (is_local and self.survey.guess):
            return self._undecided(Reason.INCOMPLETE), None
        if best is None or nature is None or self._is_refuted(best, nature):
            outcome = Outcome(Status.NO_OPTIMUM) if floor else self._undecided(Reason.NO_EXTREMUM)
            return outcome, NoExtremum(floor)
        if is_local:
            return Outcome(Status.LOCAL, best.point, self._compared(best)), None
        if best.multipliers is None or self.budget.ran_out:
            return self._undecided(Reason.UNSETTLED), None
        return Outcome(Status.STATIONARY, best.point, Multipliers(best.multipliers)), None

    def _feasible_point(self) -> Matrix | tuple[Outcome, Empty]:
        problem, linear = self.problem, linear_part(self.problem)
        if linear.constraints and not problem.constants:
            outcome = solved_aside(linear).outcome
            if isinstance(farkas := outcome.certificate, Farkas):
                own = iter(farkas.weights)
                weights = (
                    0 if i in problem.nonlinear_constraints else next(own)
                    for i in range(len(problem.constraints))
                )
                return Outcome(Status.INFEASIBLE, certificate=Farkas(vector(weights))), Empty(is_linear=True)
            if outcome.point is not None and not (problem.nonlinear_constraints or problem.domain):
                return outcome.point
        point = global_arguments.feasible_sample(problem)
        return (Outcome(Status.INFEASIBLE, certificate=Compared()), Empty()) if point is None else point
