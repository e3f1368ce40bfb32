"""Every candidate of a problem: the cases of its conditions, and the points where these do not apply."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from itertools import islice
from math import comb

import sympy as sp

from tracer.exact.budget import Budget
from tracer.exact.convexity.proofs import PositiveHessian, prove_convex
from tracer.exact.domain import beyond
from tracer.exact.equations.elimination import Equations
from tracer.exact.equations.systems import Piece
from tracer.exact.function import Function, guards
from tracer.exact.numbers import Undecided, compare
from tracer.exact.ordering import subsets
from tracer.exact.signs.positivity import never_zero
from tracer.methods.analytic.conditions.case_plan import Plan, full_plan, path_plan
from tracer.methods.analytic.conditions.cases import Case, Conditions, Indices, Trial, is_same_point, lies_on
from tracer.methods.analytic.conditions.dismissals import Dismissals, beats, dismissals, flat_faces
from tracer.methods.analytic.conditions.guessed_case import Guess, guessed_case
from tracer.methods.analytic.conditions.regularity import Refuted, refuted_sets
from tracer.methods.analytic.conditions.solving_steps import Working
from tracer.problem.model import Constraint, Problem, Relation

Tell = Callable[[str], object]

# Past this many cases, a convex program stops at its first KKT point, and another skips those that hold no optimum.
FEW_CASES = 128
_MOST_CASES, _SECONDS_TO_PLAN, _SECONDS_TO_REFUTE = 1500, 10, 4
_BEFORE_A_GUESS, _FOR_A_GUESS = 0.4, 0.7  # Of the time that is left.


@dataclass
class Survey:
    """`irregular` points have dependent gradients. At `edges`, a root vanishes and has no derivative.

    With `dismissals`, only the cases that these leave were solved. With a `guess`, one case was.
    """

    conditions: Conditions
    cases: list[Case] = field(default_factory=list)
    irregular: list[Trial] = field(default_factory=list)
    edges: list[tuple[sp.Expr, Trial]] = field(default_factory=list)
    is_complete: bool = True
    is_cut_short: bool = False
    knows_irregular: bool = True
    is_convex: bool = False
    guess: Guess | None = None
    dismissals: Dismissals | None = None
    irregular_sets: list[tuple[Equations, "Survey"]] = field(default_factory=list)

    def stop(self) -> None:
        self.is_complete, self.is_cut_short, self.knows_irregular = False, True, False

    def resume(self) -> None:
        self.cases = [case for case in self.cases if case.pieces is not None]
        self.is_complete, self.is_cut_short, self.knows_irregular = True, False, True

    @property
    def skips_faces(self) -> bool:
        """These may hold KKT points, though no optimum."""
        return bool(self.dismissals and self.dismissals.flat)

    @cached_property
    def plan(self) -> Plan | None:
        """None if the cases can only be listed, or the guess shown."""
        attempt, problem = Budget(_SECONDS_TO_PLAN).attempt, self.conditions.problem
        is_small = (
            len(problem.variables) <= 5 and not problem.nonlinear_constraints and problem.f.degree in (1, 2)
        )
        has_path = self.is_convex and (is_small or not self.guess)
        if has_path and (found := attempt(path_plan, self.conditions, self.cases, is_whole=not self.guess)):
            return found
        return None if self.is_cut_short else attempt(full_plan, self.conditions, self.cases, self.dismissals)

    @property
    def is_strictly_convex(self) -> bool:
        f = self.conditions.problem.f
        proof = prove_convex(f) if self.is_convex and f.degree == 2 else None
        return isinstance(proof, PositiveHessian) and len(proof.minors or ()) == len(f.variables)

    @cached_property
    def aside(self) -> Indices:
        """The inequalities that the sheet has shown to be tight at no optimum."""
        reasons = self.plan.dismissals if self.conditions.problem.inequalities and self.plan else None
        return tuple(each.face.index for each in reasons.flat) if reasons else ()

    @cached_property
    def refuted(self) -> list[Refuted] | None:
        return Budget(_SECONDS_TO_REFUTE).attempt(refuted_sets, self.conditions, self.aside)

    @property
    def kept(self) -> list[Trial]:
        """Those of every case. A point may come several times."""
        return [trial for case in self.cases for trial in case.kept]

    @cached_property
    def found(self) -> list[Trial]:
        """Each point once, with its multipliers if it has any."""
        kept: list[Trial] = []
        for trial in (*self.kept, *self.irregular, *(trial for _, trial in self.edges)):
            twin = next((k for k, other in enumerate(kept) if is_same_point(other.point, trial.point)), None)
            if twin is None:
                kept.append(trial)
            elif kept[twin].family is None and trial.family and trial.multipliers is not None:
                kept[twin] = trial
        return kept

    def working(self, case: Case) -> Working:
        return self._workings.setdefault(case, Working(self.conditions, case))

    @cached_property
    def _workings(self) -> dict[Case, Working]:
        return {}

    def number(self, trial: Trial) -> int:
        """Of its point among the candidates, from 1."""
        return next(k for k, other in enumerate(self.found, 1) if is_same_point(other.point, trial.point))

    def cases_that(self, outcome: str) -> list[Case]:
        return [case for case, own in zip(self.cases, self._outcomes, strict=True) if own == outcome]

    @cached_property
    def _outcomes(self) -> list[str]:
        outcomes, seen = [], set[int]()
        for case in self.cases:
            kept = set(map(self.number, case.kept))
            is_repeated = kept and kept <= seen and not any(trial.family for trial in case.trials)
            outcomes.append("repeated" if is_repeated else _outcome(case))
            seen |= kept
        return outcomes


def _outcome(case: Case) -> str:
    if case.pieces is None:
        return "unsolved"
    if not case.trials:
        return "empty" if case.eliminated or not case.tight else "dependent"
    if case.kept:
        return "kept"
    return "negative" if any(trial.negative is not None for trial in case.trials) else "infeasible"


def surveyed(
    conditions: Conditions, budget: Budget, *, one_is_enough: bool = False, tell: Tell = str
) -> Survey:
    """`tell` hears of each case that gives a candidate, or that could not be done by hand."""
    survey = Survey(conditions, is_convex=one_is_enough)
    equalities = budget.attempt(lambda: conditions.equalities)
    if equalities is None:
        return replace(survey, is_complete=False, knows_irregular=False)
    # Multipliers can always be chosen on independent gradients, so larger cases add nothing.
    room = max(len(conditions.problem.variables) - len(equalities), 0)
    _add_cases(survey, room, budget, tell)
    if not survey.is_cut_short:
        survey.knows_irregular = budget.attempt(_add_irregular, survey, room + 1, budget) is True
        has_edges = budget.attempt(_add_edges, survey, budget) is True
        survey.is_complete &= survey.knows_irregular and has_edges and not _may_miss_a_family(survey)
    return survey


def _add_cases(survey: Survey, room: int, budget: Budget, tell: Tell) -> None:
    """Those with up to `room` tight inequalities; or a guess, where they are too many or too hard."""
    problem = survey.conditions.problem
    is_long = sum(comb(len(problem.inequalities), size) for size in range(room + 1)) > FEW_CASES
    if survey.is_convex and (is_long or _is_hard(problem)) and _guess(survey, budget, tell):
        return

    def go_through(time: Budget) -> None:
        if is_long and not survey.is_convex:
            _solve_what_is_left(survey, room, time, tell)
        else:
            _solve(survey, subsets(problem.inequalities, room), time, tell, until_kept=is_long)

    # Some time is kept for a guess, should the elimination not end.
    share = budget.share(_BEFORE_A_GUESS) if problem.inequalities and _is_hard(problem) else budget
    go_through(share)
    if share is not budget and share.ran_out and not _guess(survey, budget.share(_FOR_A_GUESS), tell):
        survey.resume()
        go_through(budget)
    if survey.is_convex and not (survey.is_complete or survey.is_cut_short):
        _guess(survey, budget, tell)


def _may_miss_a_family(survey: Survey) -> bool:
    """Clearing a root brings in false solutions, and the samples of a family may all fall among them."""
    problem = survey.conditions.problem
    if all(piece.points is not None for case in survey.cases for piece in case.pieces or ()):
        return False
    equations = survey.conditions.stationarity(problem.inequalities)
    if all(each.is_rational_function(*problem.variables) for each in equations):
        return False
    poles = (guard for expr in problem.functions for guard, _ in guards(expr))
    return not all(never_zero(guard, problem.variables) for guard in poles)


def _is_hard(problem: Problem) -> bool:
    """Whether even a few cases would keep the elimination busy for long."""
    curved = len(problem.nonlinear_constraints)
    return curved > 0 and curved + len(problem.variables) > 5


def _solve(
    survey: Survey, cases: Iterable[Indices], budget: Budget, tell: Tell, *, until_kept: bool = False
) -> None:
    done = {case.tight for case in survey.cases}
    for tight in (each for each in cases if each not in done):
        case = budget.attempt(survey.conditions.case, tight) or Case(tight)
        _add(survey, case, tell)
        if budget.ran_out or (until_kept and _outcome(case) == "kept"):
            survey.stop()
            return


def _add(survey: Survey, case: Case, tell: Tell) -> None:
    survey.cases.append(case)
    survey.is_complete &= case.pieces is not None
    if case.has_implicit_roots:
        tell("implicit roots")
    if _outcome(case) == "kept":
        tell(f"kept with {case.tight} tight")


def _guess(survey: Survey, budget: Budget, tell: Tell) -> bool:
    """It replaces the cases solved so far, unless one of these does better."""
    known = [trial.value for trial in survey.kept]
    if known and survey.is_convex:
        return False
    guess = budget.attempt(guessed_case, survey.conditions, is_convex=survey.is_convex)
    side = survey.conditions.problem.sense.sign
    if guess is None or any(
        budget.attempt(compare, v, guess.case.trials[0].value) not in (0, side) for v in known
    ):
        return False
    survey.cases, survey.guess, survey.dismissals = [], guess, None
    _add(survey, guess.case, tell)
    survey.stop()
    return True


def _solve_what_is_left(survey: Survey, room: int, budget: Budget, tell: Tell) -> None:
    """The faces on which f is constant are passed over, and taken up again if no candidate does better."""
    conditions, problem = survey.conditions, survey.conditions.problem
    flat = budget.attempt(flat_faces, problem) or []
    while True:
        reasons = survey.dismissals = budget.attempt(dismissals, conditions, flat) or Dismissals()
        is_too_long = next(islice(reasons.cases(problem.inequalities, room), _MOST_CASES, None), None)
        if is_too_long and _guess(survey, budget, tell):
            return
        _solve(survey, reasons.cases(problem.inequalities, room), budget, tell)
        if survey.is_cut_short:
            return
        survey.cases.sort(key=lambda case: (len(case.tight), case.tight))
        flat = [each for each in reasons.flat if any(beats(problem, trial, each) for trial in survey.kept)]
        if len(flat) == len(reasons.flat):
            return


def _add_irregular(survey: Survey, most: int, budget: Budget) -> bool:
    """Returns whether they are all known."""
    conditions, problem = survey.conditions, survey.conditions.problem
    is_known = True
    for tight in subsets(problem.inequalities, most) if problem.nonlinear_constraints else ():
        if not problem.is_curved(tight) or (survey.dismissals and not survey.dismissals.allows(tight)):
            continue
        equations = conditions.dependence(tight, with_objective=False)
        for piece in conditions.pieces(equations) if equations else ():
            if not any(_lies_within(piece, known, problem) for known, _ in survey.irregular_sets):
                is_known &= _add_irregular_piece(survey, piece, tight, budget)
    return is_known


def _add_irregular_piece(survey: Survey, piece: Piece, tight: Indices, budget: Budget) -> bool:
    """The best points of a whole curve are the candidates of the problem that is left there."""
    conditions, is_known = survey.conditions, True
    trials = [trial for trial in conditions.trials([piece], tight) if trial.is_kept]
    if trials and piece.points is None:
        inner = _along(conditions.problem, piece.equations, tight, budget)
        if inner and inner.is_complete:
            survey.irregular_sets.append((piece.equations, inner))
            trials = _brought_back(conditions, inner)
        else:
            is_known = False
    for trial in trials:
        if not any(is_same_point(trial.point, other.point) for other in survey.irregular):
            survey.irregular.append(trial)
    return is_known


def _brought_back(conditions: Conditions, inner: Survey) -> list[Trial]:
    """The candidates of a narrower problem, as trials of this one."""
    tried = ((conditions.tried(each.point), each.family) for each in inner.found)
    return [replace(trial, family=family) for trial, family in tried if trial]


def _lies_within(piece: Piece, curve: Equations, problem: Problem) -> bool:
    if piece.points is not None:
        return all(lies_on(problem, point, curve) for point in piece.points)
    ideal = sp.groebner(piece.equations, *problem.variables, field=True)
    return all(ideal.reduce(each)[1] == 0 for each in curve)


def _along(problem: Problem, curve: Equations, tight: Indices, budget: Budget) -> Survey | None:
    """None where the equations of the curve are no simpler than the constraints that they replace."""
    rows = [Constraint(each, Relation.EQ, sp.S.Zero) for each in curve]
    rows += [problem.constraints[i] for i in problem.inequalities if i not in tight]
    inner = replace(problem, constraints=tuple(rows), hidden=problem.domain, typed=())

    def weight(each: Problem) -> int:
        degrees = (
            Function(each.constraints[i].function, each.variables).degree for i in each.nonlinear_constraints
        )
        return sum(degree or 99 for degree in degrees)

    return surveyed(Conditions(inner), budget) if weight(inner) < weight(problem) else None


def _add_edges(survey: Survey, budget: Budget) -> bool:
    """The best points of an edge are the candidates of the problem that is left there."""
    problem = survey.conditions.problem
    roots = list(dict.fromkeys(guard for guard, lowest in problem.guards if lowest == 0))
    open_ones = [each for each in problem.domain if each[1] != 0]
    for root in (root for root in roots if not never_zero(root, problem.variables)):
        if not beyond([(root, None)], open_ones, problem.variables):
            continue
        flat = replace(problem, hidden=tuple(open_ones), typed=()).mapped(partial(_without_root, root))
        domain = (
            Constraint(other, Relation.EQ if other == root else Relation.GE, sp.S.Zero) for other in roots
        )
        edge = replace(flat, constraints=(*flat.constraints, *domain))
        if any(guard == root for expr in edge.functions for guard, _ in guards(expr)):
            raise Undecided
        inner = surveyed(Conditions(edge), budget)
        survey.edges += ((root, trial) for trial in _brought_back(survey.conditions, inner))
        if not inner.is_complete:
            return False
    return True


def _without_root(root: sp.Expr, expr: sp.Expr) -> sp.Expr:
    return sp.S(
        expr.xreplace({p: sp.S.Zero for p in expr.atoms(sp.Pow) if p.base == root and p.exp.is_positive})
    )
