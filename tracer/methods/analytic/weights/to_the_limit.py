"""What penalties and barriers share: minimise f + c·ψ for each weight c, then let c go to its limit."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from typing import Any

import sympy as sp
from sympy import ImmutableMatrix as Matrix

from tracer.errors import InputError
from tracer.exact.budget import Budget
from tracer.exact.equations.systems import isolated_solutions, solve_system
from tracer.exact.linalg import vector
from tracer.exact.numbers import Undecided, Undefined, compare, is_real, sign, tidy
from tracer.exact.variations.limits import limit
from tracer.methods.analytic.conditions.cases import Conditions, Indices, is_same_point
from tracer.methods.analytic.conditions.shared_run import solved
from tracer.methods.analytic.conditions.shown_system import System, tight_system
from tracer.methods.analytic.proofs.conclusion import optima_among
from tracer.methods.analytic.weights.threshold import Descent
from tracer.methods.analytic.weights.weight_equation import WeightEquation, weight_equation
from tracer.methods.analytic.weights.weighted_function import Minimum, Weighting, minimum_for
from tracer.methods.driver import Halt, iterate
from tracer.methods.method import Option, Task
from tracer.problem.model import Problem
from tracer.problem.plain import plain
from tracer.reading import entries
from tracer.trace.outcome import Outcome, Reason, Status
from tracer.trace.quantity import Quantity, Shape
from tracer.trace.recorder import Recorder

WEIGHT = Quantity("weight", Shape.SCALAR, ("c", "r", "poids"))
X = Quantity("x", Shape.VECTOR, ("minimiser", "minimizer", "point", "x(c)", "minimiseur"), "∇F(x) = 0")
ESTIMATES = Quantity("multipliers", Shape.VECTOR, ("estimates", "lambda", "mu", "multiplicateurs"))
QUANTITIES = (WEIGHT, X, ESTIMATES)
QUESTIONS = ("function", "algorithm", "limit", "drawing")
MOST_WEIGHTS = 30
_MOST_PARTS_SHOWN = 4
_LARGE_WEIGHTS = (1, 10)

# A closed form is a nicety, not worth the whole time limit.
_SHARE_FOR_CLOSED_FORM = 0.25


def weights_option(*default: str) -> Option:
    def read(value: Any) -> tuple[sp.Expr, ...]:
        weights = entries.point(value)
        if not 0 < len(weights) <= MOST_WEIGHTS or not all(each.is_Rational and each > 0 for each in weights):
            raise InputError(
                "these are not weights", f"Give 1 to {MOST_WEIGHTS} positive fractions or decimals."
            )
        return weights

    return Option("weights", read(default), read, f"[{', '.join(default)}], a list of positive numbers")


@dataclass(frozen=True)
class ClosedForm:
    """A stationary point of F on `part`, in terms of the weight, with its limit, among the `solutions` found."""

    part: Indices
    point: Matrix
    estimates: Matrix
    limit: Matrix | None = None
    multipliers: Matrix | None = None
    solutions: tuple[Matrix, ...] = ()


@dataclass(frozen=True)
class Gap:
    """The `value` of the constraint `index` at a point that depends on the weight, and its sign if that does not."""

    index: int
    value: sp.Expr
    side: int | None


@dataclass(frozen=True)
class Dismissed:
    """Each stationary point of the formula that F has on `part` lies elsewhere, as its gap shows."""

    part: Indices
    points: tuple[tuple[Matrix, Gap], ...]


@dataclass(frozen=True)
class Weighted:
    """`optimum` is that of the problem itself, if it is proved. With `is_unique`, there is no other.

    `descents` are the weights for which F has no minimum.
    """

    weighting: Weighting
    minima: tuple[tuple[sp.Expr, Minimum], ...]
    seconds: float = 0
    optimum: Matrix | None = None
    is_unique: bool = False
    descents: tuple[Descent, ...] = ()

    @property
    def points(self) -> list[Matrix]:
        return [minimum.point for _, minimum in self.minima]

    @cached_property
    def closed_form(self) -> ClosedForm | None:
        return self.last and Budget(self.seconds).attempt(_closed_form, self.weighting, *self.last)

    @cached_property
    def last(self) -> tuple[sp.Expr, Minimum] | None:
        """If no weight reaches the threshold, one that does."""
        if self.minima or not (self.seconds and self.weighting.threshold):
            return self.minima[-1] if self.minima else None
        weight = sp.floor(self.weighting.threshold.value) + 1
        found = Budget(self.seconds).attempt(minimum_for, self.weighting, weight)
        return None if found is None else (weight, found)

    @cached_property
    def equation(self) -> WeightEquation | None:
        if self.last is None or self.closed_form or len(self.weighting.problem.variables) > 1:
            return None
        return Budget(self.seconds).attempt(_equation, self.weighting, self.last[1])

    @cached_property
    def by_conditions(self) -> tuple[Indices, System] | None:
        conditions = Conditions(self.weighting.problem)
        return None if self.multipliers is None else tight_system(conditions, self.optimum)

    @property
    def closed_weights(self) -> list[sp.Expr]:
        """Those for which the closed form is the point that was kept."""
        weights = []
        for weight, minimum in self.minima if (closed := self.closed_form) else ():
            with suppress(Undefined):
                at = closed and closed.point.xreplace({self.weighting.c: weight})
                if at and all(map(is_real, at)) and is_same_point(at, minimum.point):
                    weights.append(weight)
        return weights

    @cached_property
    def gaps(self) -> list[Gap]:
        """Of the inequalities, at the closed form."""
        closed = self.closed_form
        found = closed and Budget(self.seconds).attempt(_gaps, self.weighting.problem, closed.point)
        return found or []

    @cached_property
    def other_parts(self) -> list[Indices]:
        """The first few of those where no minimiser was found."""
        used = {minimum.part for _, minimum in filter(None, (*self.minima, self.last))}
        return list(islice((each for each in self.weighting.parts() if each not in used), _MOST_PARTS_SHOWN))

    @cached_property
    def dismissed(self) -> list[Dismissed]:
        """Past a few parts, only the first."""
        budget, parts = Budget(self.seconds), self.other_parts
        shown = parts if len(parts) < _MOST_PARTS_SHOWN else parts[:1]
        return list(filter(None, (budget.attempt(_dismissed, self.weighting, part) for part in shown)))

    @cached_property
    def multipliers(self) -> Matrix | None:
        """Those of the optimum, if the gradients of its tight constraints are independent."""
        conditions = Conditions(self.weighting.problem)
        with suppress(Undefined, Undecided):
            if self.optimum is not None:
                used = (*conditions.problem.equalities, *conditions.active(self.optimum))
                if conditions.are_independent(self.optimum, used):
                    return conditions.multipliers(self.optimum, used)
        return None

    @property
    def tends_to_optimum(self) -> bool:
        """The minimisers stay bounded, and each of their limit points solves the problem."""
        proof = self.minima[-1][1].proof if self.minima and self.is_unique else None
        if proof == "compact":
            # An optimum that is not regular may be out of reach from the inside.
            return self.multipliers is not None
        return proof == "coercive" or (proof == "convex" and self.weighting.has_convex_terms)

    @property
    def limit_is_optimal(self) -> bool:
        end, problem = self.closed_form and self.closed_form.limit, self.weighting.problem
        end = vector([self.equation.limit]) if self.equation else end
        with suppress(Undefined, Undecided):
            if end is not None and self.optimum is not None:
                return problem.admits(end) and compare(problem.f(end), problem.f(self.optimum)) == 0
        return False


def follow_weights(weighting: Weighting, task: Task, run: Recorder) -> Outcome:
    budget, weights = Budget(task.timeout), task.options["weights"][: task.iterations]
    _check_order(weights, weighting.towards)
    descents: list[Descent] = []

    def advance(done: tuple[Minimum | None, ...]) -> tuple[Minimum | None, ...]:
        weight = run.record(WEIGHT, weights[len(done)])
        found = budget.attempt(minimum_for, weighting, weight)
        if not (found and found.proof) and (descent := budget.attempt(weighting.descent, weight)):
            descents.append(descent)
            if not (found and found.is_local):
                run.event("no minimum")
                return (*done, None)
        if found is None:
            raise Halt(Reason.NO_MINIMISER.unless_late(budget))
        run.event(f"counting {run.explain(found).part}")
        run.record(ESTIMATES, weighting.estimates(found.part, weight, run.record(X, found.point)))
        return (*done, found)

    minima, ending = iterate(run, tuple[Minimum | None, ...](), advance, len(weights))
    kept = tuple((weight, each) for weight, each in zip(weights, minima, strict=False) if each)
    found = Weighted(weighting, kept, descents=tuple(descents))
    if ending is not Reason.ITERATION_LIMIT:
        run.explain(found)
        return Outcome(Status.UNDECIDED, reason=ending if isinstance(ending, Reason) else None)
    return _with_the_optimum(found, task, run, budget)


def _check_order(weights: tuple[sp.Expr, ...], towards: sp.Expr) -> None:
    if sorted(set(weights), reverse=towards == 0) != list(weights):
        mend = f"Let them {'decrease' if towards == 0 else 'increase'} towards {plain(towards)}."
        raise InputError("the weights are not in order", mend, key="options.weights")


def _with_the_optimum(found: Weighted, task: Task, run: Recorder, budget: Budget) -> Outcome:
    """The problem itself is solved by its conditions, to say where the minimisers lead."""
    survey, conclusion = solved(run, task.problem, budget)
    outcome = conclusion.outcome
    optimum = outcome.point if outcome.status is Status.OPTIMAL else None
    best = optima_among(outcome.candidates or (), task.problem)
    is_unique = survey.is_complete and len(best) == 1 and best[0].equations is None
    seconds = task.timeout * _SHARE_FOR_CLOSED_FORM
    run.explain(replace(found, seconds=seconds, optimum=optimum, is_unique=is_unique))
    return outcome


def _equation(weighting: Weighting, last: Minimum) -> WeightEquation | None:
    problem, part = weighting.problem, last.part
    (x,), f, psi = problem.variables, problem.f.expr, weighting.psi(part)
    found = weight_equation(f, psi, x, weighting.walls(part), last.point[0], weighting.towards)
    if found is None:
        return None
    estimates = weighting.estimates(part, sp.S.One, vector([x]))
    formulas = tuple(sp.factor(found.weight * each) for each in estimates)
    ends = tuple(limit(each, x, found.limit, compare(last.point[0], found.limit)) for each in formulas)
    return replace(found, estimates=formulas, multipliers=ends if all(e.is_finite for e in ends) else None)


def _gaps(problem: Problem, point: Matrix) -> list[Gap]:
    gaps = []
    for i in problem.inequalities:
        value, side = tidy(problem.constraints[i].function.xreplace(problem.f.at(point))), None
        with suppress(Undecided):
            side = sign(value)
        gaps.append(Gap(i, value, side))
    return gaps


def _dismissed(weighting: Weighting, part: Indices) -> Dismissed | None:
    F, points = weighting.F(part, weighting.c), []
    for piece in solve_system(F.partials.flat(), F.variables):
        if piece.points is None:
            return None
        for point in piece.points:
            gaps = (gap for gap in _gaps(weighting.problem, point) if gap.side is not None)
            wrong = next((gap for gap in gaps if (gap.side == 1) != (gap.index in part)), None)
            if wrong is None:
                return None
            points.append((point, wrong))
    return Dismissed(part, tuple(points))


def _stationary(weighting: Weighting, part: Indices) -> list[Matrix]:
    """A formula may fail at a few weights, such as those that make a constant Hessian singular."""
    F, c = weighting.F(part, weighting.c), weighting.c
    H = F.partials.jacobian(F.variables)
    if not H.has(*F.variables) and sp.expand(H.det()) != 0:
        at_origin = F.partials.xreplace(dict.fromkeys(F.variables, sp.S.Zero))
        return [vector(map(sp.factor, -H.adjugate() * at_origin / H.det()))]
    with suppress(Undecided):
        return isolated_solutions(F.partials.flat(), F.variables)
    for least in _LARGE_WEIGHTS if weighting.towards != 0 else ():
        # Some signs are known only once the weight is large enough.
        with suppress(Undecided):
            points = isolated_solutions(F.partials.xreplace({c: c + least}).flat(), F.variables)
            return [point.xreplace({c: c - least}).applyfunc(tidy) for point in points]
    return _derived(weighting, part)


def _derived(weighting: Weighting, part: Indices) -> list[Matrix]:
    """The solver wants the sign of each denominator for every weight, which a derivation can do without."""
    F, derivation = weighting.F(part, weighting.c), weighting.system(part, weighting.c).derivation
    found = (vector(each[x] for x in F.variables) for each in (derivation.solutions if derivation else ()))
    return [
        point.applyfunc(sp.factor_terms)
        for point in found
        if not point.has(*F.variables)
        and all(sp.simplify(each) == 0 for each in F.partials.xreplace(F.at(point)))
    ]


def _closed_form(weighting: Weighting, weight: sp.Expr, last: Minimum) -> ClosedForm | None:
    c, points = weighting.c, _stationary(weighting, last.part)
    point = next((each for each in points if is_same_point(each.xreplace({c: weight}), last.point)), None)
    if point is None:
        return None
    found = ClosedForm(last.part, point, weighting.estimates(last.part, c, point), solutions=tuple(points))
    side = 1 if weighting.towards == 0 else -1
    ends = (
        vector(limit(each, c, weighting.towards, side) for each in part) for part in (point, found.estimates)
    )
    x, multipliers = (end if all(each.is_finite for each in end) else None for end in ends)
    return replace(found, limit=x, multipliers=multipliers)
