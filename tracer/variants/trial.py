"""Runs one draw against the standard."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache

import sympy as sp

from tracer.errors import InputError
from tracer.exact.linalg import independent_columns, rows, vector
from tracer.exact.numbers import sign
from tracer.methods.feasible.directions.tight import tight_at
from tracer.methods.linear.tableaux.nested import solved_aside
from tracer.methods.solving import prepare, standing_run
from tracer.problem.exercise import Exercise
from tracer.problem.model import Constraint, Problem, Sense
from tracer.problem.parameters import Family, Values
from tracer.problem.plain import plain
from tracer.problem.standard_form import standard_form
from tracer.problem.variant_rules import Allowance, Wishes
from tracer.trace.outcome import Outcome, Status
from tracer.trace.steps import Step
from tracer.variants.backwards.form import in_form
from tracer.variants.criteria import Difficulty, Inspector, Loosening, Rejected, Standard, difficulty_of
from tracer.variants.fairness import Likeness, Outline
from tracer.variants.new_changes import with_new_changes
from tracer.variants.parametrising import opened

# For each parameter, the position of its value in its range.
Draw = tuple[int, ...]
# For each point of a run, the last being its optimum, the sign of each constraint there.
Route = tuple[tuple[int, ...], ...]


@dataclass(frozen=True)
class Accepted:
    """Two variants are the same if they share one of their `paths`, or are equal `up_to_scale`.

    `constraints` are those that should differ from copy to copy.
    """

    paths: tuple[Hashable, ...]
    answer: str
    value: str
    difficulty: Difficulty = field(default_factory=Difficulty)
    up_to_scale: Hashable = None
    heading: Hashable = None  # Of the start, which no rescaling or permutation changes.
    constraints: frozenset[Hashable] = frozenset()
    objective: Hashable = None
    route: Route = ()


@dataclass(frozen=True)
class Failed:
    condition: str
    progress: int = 0
    loosening: Loosening | None = None


class Model:
    """An exercise, solved, with the family that its variants are drawn from."""

    def __init__(self, exercise: Exercise) -> None:
        self.trace = standing_run(exercise)
        if (general := _for_any_numbers(exercise, self.trace.outcome)) is not exercise:
            self.trace = standing_run(general)
        self.exercise = exercise = general
        self.method, self.task = prepare(exercise)
        self.standard = Standard(self.trace, exercise.variants)
        self.start, self.used = self._own_start(), _used(self.task.problem)
        point, wishes = self.trace.point, exercise.variants
        self.rows_all_count = wishes.changes_shape or (
            point is not None and not _has_idle_row(self.task.problem, self.trace.root, point)
        )
        try:
            self.family: Family = exercise.family or in_form(
                opened(self.task.problem, self.start, self._wishes()), self.task.problem, wishes
            )
        except InputError as error:
            raise exercise.origin.locate(error) from None
        self.likeness = Likeness(self.trace, wishes)
        symbols = {each.symbol for each in self.family.parameters}
        self.varying = [bool(each.free_symbols & symbols) for each in self.family.problem.functions]
        self.own = self._described(
            self.likeness.outline, self.trace.root, self.trace.outcome, self.family.model
        )
        self.route = self.own.route

    def _described(self, outline: Outline, root: Step, outcome: Outcome, values: Values) -> Accepted:
        rows = zip(outline.constraints(), outline.rows, self.varying[1:], strict=False)
        # Where only the start or one factor can change, every copy is bound to be a rescaling.
        can_differ = any(
            varies and (k > 0 or len(form.terms) > 1 or any(rest != 1 for _, rest in form.terms))
            for k, (form, varies) in enumerate(zip(self.likeness.outline.forms, self.varying, strict=False))
        )
        return replace(
            accepted(outline.problem, root, outcome),
            difficulty=difficulty_of(root),
            heading=_heading(outline, self.family.start_at(values)),
            up_to_scale=outline.up_to_scale(self.family.start_at(values))
            if can_differ and Allowance.RESCALING not in self.exercise.variants.allow
            else None,
            constraints=frozenset(key for key, row, varies in rows if varies and not row.is_sign_constraint),
            objective=outline.forms[0].reduced(both_signs=False, unit=None) if outline.forms else None,
            route=() if self.exercise.family else _route(outline, root, outcome),
        )

    def _own_start(self) -> sp.Matrix | None:
        problem, start = self.task.problem, self.task.start
        if start is None:
            return None
        point = sp.ImmutableMatrix(start)
        is_a_point = any(each.slacks_optional for each in self.method.quantities)
        has_slacks = is_a_point and problem.constraints and len(start) != len(problem.variables)
        return standard_form(problem).user_point(point) if has_slacks else point

    def _wishes(self) -> Wishes:
        wishes = self.exercise.variants
        if self.start is not None and not self.task.problem.constraints and "start" not in wishes.fixed:
            # With no constraint to lie on, the signs and zeros of the start mean nothing.
            return replace(wishes, free=(*wishes.free, "start"))
        if {"unbounded", "infeasible", "one phase", "two phases"} & {*wishes.shape} and not wishes.free:
            # Another ending or number of phases is seldom within reach of the model's own signs.
            rows = any(not (c.left.is_Symbol and c.right.is_number) for c in self.task.problem.constraints)
            return replace(wishes, free=tuple(name for name in ("A", "b") * rows if name not in wishes.fixed))
        return wishes

    @property
    def draws_changes(self) -> bool:
        """With [parameters], the author has said which numbers vary."""
        return bool(self.trace.outcome.changes) and not self.exercise.family

    def values(self, draw: Draw) -> Values:
        return {each.symbol: each.values[k] for each, k in zip(self.family.parameters, draw, strict=True)}

    def attempt(self, draw: Draw) -> Accepted | Failed:
        values, run = self.values(draw), Inspector(self.standard)
        try:
            problem = self.family.problem_at(values)
            if _used(problem) < self.used or any(c.function.is_number for c in self._rows(problem)):
                raise Rejected("every variable and constraint still present")
            self.likeness.check_problem(outline := Outline(problem))
            if self.method.misfit(problem):
                raise Rejected(f"a problem that suits {self.method.name}")
            task = replace(self.task, problem=problem, start=self.task.start and self.family.start_at(values))
            if self.draws_changes:
                task, run = with_new_changes(task, self.standard, run), Inspector(self.standard)
            outcome = self.method.run(task, run)
            self.standard.check_run(root := run.finish(), outcome)
            self.standard.check_difficulty(difficulty_of(root))
            self.likeness.check_run(outline, root, outcome)
            if (
                self.rows_all_count
                and outcome.point is not None
                and _has_idle_row(problem, root, outcome.point)
            ):
                raise Rejected("no constraint that the others make useless")
        except Rejected as rejection:
            return Failed(rejection.condition, run.progress, rejection.loosening)
        except InputError as error:
            return Failed(f"a valid `{error.key.rpartition('.')[2]}`", run.progress)
        return self._described(outline, root, outcome, values)

    def _rows(self, problem: Problem) -> list[Constraint]:
        return [
            new
            for new, old in zip(problem.constraints, self.task.problem.constraints, strict=True)
            if not old.function.is_number
        ]


def _for_any_numbers(exercise: Exercise, outcome: Outcome) -> Exercise:
    changed = {
        each.name: each.in_variants(exercise.options[each.name], outcome)
        for each in prepare(exercise)[0].options
        if each.in_variants and each.name in exercise.options
    }
    if not changed or exercise.family:
        return exercise
    source = {**exercise.source, "options": {**exercise.source.get("options", {}), **changed}}
    return replace(exercise, options={**exercise.options, **changed}, source=source)


def _heading(outline: Outline, start: Sequence[sp.Expr] | None) -> Hashable:
    point = list(start or ())[: len(outline.problem.variables)]
    if not outline.rows or not all(x.is_Rational for x in point):
        return None
    return tuple(sorted(x / outline.unit for x in point))


@lru_cache(maxsize=4096)
def _symbols_in(expr: sp.Expr) -> frozenset[sp.Symbol]:
    return frozenset(expr.free_symbols)


def _used(problem: Problem) -> set[sp.Symbol]:
    return set().union(*map(_symbols_in, problem.functions))


def _route(outline: Outline, root: Step, outcome: Outcome) -> Route:
    """Empty unless a polynomial reaches its optimum under linear constraints."""
    problem, size = outline.problem, len(outline.problem.variables)
    if (
        outcome.status is not Status.OPTIMAL
        or outcome.point is None
        or "LastPoint" in root
        or {row.degree for row in outline.rows} != {1}
        or outline.forms[0].degree is None
    ):
        return ()
    paths = [path for fact in root.facts for path in getattr(fact, "paths", ())]
    points = [list(point)[:size] for point in (*(paths[0] if paths else ()), outcome.point)]
    signs = [
        tuple(map(sign, problem.gaps(vector(point))))
        for point in points
        if len(point) == size and all(x.is_Rational for x in point)
    ]
    is_rational = all(x.is_Rational for x in outcome.point)
    return (*(each for each in dict.fromkeys(signs) if each != signs[-1]), signs[-1]) if is_rational else ()


def _has_idle_row(problem: Problem, root: Step, point: sp.Matrix) -> bool:
    """Does some inequality, other than a bound, follow from the others? It may still touch a corner."""
    if problem.nonlinear_constraints or problem.constants:
        return False
    needed = {bound.index for bound in problem.bounds}
    for x in (point, *(root["Path"].points if "Path" in root else ())):
        tight = [number - 1 for number in tight_at(problem, x)]
        # Where the tight rows are independent, each can be crossed alone.
        normals = rows(problem.A, [*tight, *problem.equalities])
        needed |= {*tight} if len(independent_columns(normals)) == normals.rows else set()
    for i in (i for i in problem.inequalities if i not in needed):
        others = problem.constraints[:i] + problem.constraints[i + 1 :]
        objective = problem.constraints[i].function
        reach = solved_aside(Problem(Sense.MAX, objective, others, problem.variables))
        if reach.outcome.status is Status.OPTIMAL and sign(reach.value) <= 0:
            return True
    return False


def accepted(problem: Problem, root: Step, outcome: Outcome) -> Accepted:
    """A fact with `paths` holds the points that the method visited."""
    paths = tuple(
        (k, plain(path)) for fact in root.facts for k, path in enumerate(getattr(fact, "paths", ()))
    )
    if outcome.point is None and (outcome.answer or outcome.candidates):
        results = [
            *(value for _, value in outcome.answer),
            *([] if outcome.value is None else [outcome.value]),
            *(each.point for each in outcome.candidates or ()),
        ]
        # Words are part of the shape, so only numbers can tell two answers apart.
        answer = plain([each for each in results if not isinstance(each, str)] or problem)
        return Accepted((plain(problem),), answer, answer)
    if outcome.point is None:
        evidence = plain(tuple(vars(outcome.certificate).values())) if outcome.certificate else ""
        return Accepted(paths or (plain(problem),), f"{evidence} {paths or plain(problem)}", evidence)
    return Accepted(paths or (plain(problem),), plain(outcome.point), plain(problem.value(outcome.point)))
