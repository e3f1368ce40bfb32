"""The Karush-Kuhn-Tucker conditions, solved case by case.

A case makes some inequalities tight, and gives the others no multiplier. Multipliers can always be chosen on
independent gradients, so no case has more tight constraints than there are variables. Points where the
gradients of the tight constraints are dependent, one of them not linear, are candidates too.
A convex program adds a broken constraint, or drops one whose multiplier is negative, until it meets a KKT point.
Any other goes through all the cases, and dismisses together those that one reason settles.
For a large problem the tight set is guessed numerically, and the point then verified exactly.
With `start`, that point alone is checked.
"""

from dataclasses import dataclass, replace

from sympy import ImmutableMatrix as Matrix

from tracer.errors import InputError
from tracer.exact.budget import Budget
from tracer.exact.linalg import vector
from tracer.exact.numbers import Undecided, Undefined, sign
from tracer.methods.analytic.conditions.cases import Conditions, Indices, Trial
from tracer.methods.analytic.conditions.feasibility import feasibility
from tracer.methods.analytic.conditions.quantities import (
    ACTIVE,
    ASKS_FOR,
    GRADIENT,
    MAXIMA,
    MINIMA,
    MULTIPLIERS,
    POINTS,
    QUESTIONS,
    SADDLES,
    STUDY,
    VALUES,
    asked,
    not_asked,
)
from tracer.methods.analytic.conditions.shared_run import study
from tracer.methods.analytic.proofs.conclusion import Conclusion, wanted_kind
from tracer.methods.analytic.proofs.global_arguments import convex_program, saddle_point
from tracer.methods.analytic.proofs.local_nature import Nature, nature_of
from tracer.methods.columns import listed
from tracer.methods.kkt_check import KKTCheck
from tracer.methods.method import Method, Task, WorkShape, smooth_only
from tracer.problem.plain import plain
from tracer.trace.outcome import Candidate, Compared, Kind, Multipliers, Outcome, Reason, Status
from tracer.trace.quantity import Shape
from tracer.trace.recorder import Recorder

HOLDS = asked("holds", Shape.YES_OR_NO, "kkt", "kkt point", "point kkt", "vérifiées")


@dataclass(frozen=True)
class GivenPoint:
    """`multipliers` solve the equations, if any do; `holds` says that their signs are right too."""

    conditions: Conditions
    point: Matrix
    gaps: Matrix
    broken: int | None = None
    active: Indices = ()
    is_regular: bool = True
    multipliers: Matrix | None = None
    holds: bool = False

    @property
    def check(self) -> KKTCheck:
        zeros = vector([0] * len(self.gaps))
        return KKTCheck(
            self.conditions.problem, self.point, zeros if self.multipliers is None else self.multipliers
        )

    @property
    def is_qualified(self) -> bool:
        return self.is_regular or not self.conditions.problem.is_curved(self.active)


def kkt(task: Task, run: Recorder) -> Outcome:
    if task.problem.is_system:
        if task.start is not None:
            raise InputError(
                "a system with no objective has no KKT point to check", "Leave `start` out.", key="start"
            )
        return feasibility(task, run)
    if task.start is None:
        return study(task, run)
    if task.problem.goal:
        cause = "a point is checked for a minimum or for a maximum"
        raise InputError(cause, "Write `min` or `max`, or leave `start` out.", key="start")
    problem, point = task.problem, vector(task.start)
    if len(point) != len(problem.variables):
        raise InputError(
            f"the point has {len(point)} entries", f"Give ({listed(problem.variables)}).", key="start"
        )
    with run.step(STUDY):
        try:
            given = run.explain(_examined(Conditions(problem), point, run))
        except (Undefined, Undecided):
            cause = f"at {plain(point)} a function has no gradient, or a sign depends on the constants"
            raise InputError(cause, "Choose another point, or leave `start` out.", key="start") from None
        run.event(run.record(HOLDS, "yes" if given.holds else "no"))
        return run.explain(_concluded(given, Budget(task.timeout))).outcome


def _examined(conditions: Conditions, point: Matrix, run: Recorder) -> GivenPoint:
    problem = conditions.problem
    given = GivenPoint(conditions, point, problem.gaps(point))
    if (broken := next(problem.broken(point), None)) is not None:
        return replace(given, broken=broken)
    # Each raises `Undefined` where a function has no gradient.
    problem.f.gradient(point)
    problem.normals(point)
    active = tuple(
        number - 1 for number in run.record(ACTIVE, tuple(i + 1 for i in conditions.active(point)))
    )
    used = sorted((*problem.equalities, *active))
    is_regular = conditions.are_independent(point, used)
    found = None if is_regular else conditions.signed_multipliers(point)
    found = conditions.multipliers(point, used) if found is None else found
    if found is not None and is_regular and problem.constraints:
        run.record(MULTIPLIERS, (found,))
    holds = found is not None and all(sign(found[i]) >= 0 for i in active)
    return replace(given, active=active, is_regular=is_regular, multipliers=found, holds=holds)


def _concluded(given: GivenPoint, budget: Budget) -> Conclusion:
    conditions, point = given.conditions, given.point
    problem = conditions.problem
    if not given.holds or given.multipliers is None:
        return Conclusion(
            Outcome(
                Status.STOPPED, point if given.broken is None else None, reason=Reason.NOT_KKT, candidates=()
            )
        )
    trial = Trial(point, problem.value(point), given.multipliers)
    argument = budget.attempt(convex_program, problem) or budget.attempt(saddle_point, conditions, trial)
    nature = budget.attempt(nature_of, conditions, trial, is_regular=given.is_regular) or Nature(
        Kind.UNDECIDED
    )
    kind = wanted_kind(problem) if argument else nature.kind
    candidates = (Candidate(point, trial.value, kind, argument is not None, given.multipliers),)
    if kind is wanted_kind(problem):
        outcome = Outcome(
            Status.OPTIMAL if argument else Status.LOCAL, point, Compared((), given.multipliers)
        )
    else:
        outcome = Outcome(Status.STATIONARY, point, Multipliers(given.multipliers))
    return Conclusion(replace(outcome, candidates=candidates), (nature,), argument, point)


METHOD = Method(
    "kkt",
    kkt,
    lambda problem: None if problem.is_system else smooth_only(problem),
    quantities=(GRADIENT, POINTS, MULTIPLIERS, VALUES, MINIMA, MAXIMA, SADDLES, ACTIVE, HOLDS),
    questions=QUESTIONS,
    asks_for=ASKS_FOR,
    keys=("start", "positive", "timeout"),
    precedence=lambda _: 3,
    takes_piecewise=True,
    takes_systems=True,
    takes_goals=True,
    leaves_out=not_asked,
    work_shape=WorkShape.CANDIDATE_POINTS,
)
