"""Reasons that settle many cases of the KKT conditions at once."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

import sympy as sp

from tracer.exact.function import affine_parts, guards
from tracer.exact.numbers import Undecided, compare, constant, is_real, tidy
from tracer.exact.ordering import subsets
from tracer.exact.signs.positivity import evident_sign
from tracer.methods.analytic.conditions.cases import Conditions, Indices, Trial
from tracer.problem.model import Problem, Relation


@dataclass(frozen=True)
class Face:
    """The linear constraint `index` is tight where `variable` = `formula`."""

    index: int
    variable: sp.Symbol
    formula: sp.Expr

    def restricted(self, expr: sp.Expr) -> sp.Expr:
        return tidy(sp.S(expr.xreplace({self.variable: self.formula})))


@dataclass(frozen=True)
class NeverTight:
    """On the `face`, the constraint `broken` has the value `gap`. With neither, the face is outside the domain."""

    face: Face
    broken: int | None = None
    gap: sp.Expr | None = None


@dataclass(frozen=True)
class Flat:
    """The objective has the one `value` all over the `face`."""

    face: Face
    value: sp.Expr


@dataclass(frozen=True)
class Apart:
    """Where the constraint `first` is tight, `second` has the value `gap`, which is never zero."""

    first: int
    second: int
    gap: sp.Expr


@dataclass(frozen=True)
class Forced:
    """Without the multiplier of the constraint `index`, `partial` = ∂L/∂`variable` could not vanish."""

    index: int
    variable: sp.Symbol
    partial: sp.Expr


@dataclass(frozen=True)
class Dismissals:
    """`apart` and `forced` speak of the points that lie on none of the `flat` faces."""

    never: tuple[NeverTight, ...] = ()
    flat: tuple[Flat, ...] = ()
    apart: tuple[Apart, ...] = ()
    forced: tuple[Forced, ...] = ()

    @property
    def loose(self) -> list[int]:
        return sorted([each.face.index for each in self.never] + [each.face.index for each in self.flat])

    def allows(self, tight: Indices) -> bool:
        """Whether these constraints may be tight together at an optimum."""
        return not {*tight} & {*self.loose} and not any(
            each.first in tight and each.second in tight for each in self.apart
        )

    def leaves(self, tight: Indices) -> bool:
        return self.allows(tight) and all(each.index in tight for each in self.forced)

    def cases(self, inequalities: Sequence[int], most: int) -> Iterator[Indices]:
        """Those that are left, smallest first."""
        forced = [each.index for each in self.forced]
        free = [i for i in inequalities if i not in (*forced, *self.loose)]
        every = (tuple(sorted((*forced, *more))) for more in subsets(free, most - len(forced)))
        return filter(self.allows, every)


def dismissals(conditions: Conditions, flat: Sequence[Flat] = ()) -> Dismissals:
    """`flat` are the faces on which a feasible point is known to do better."""
    problem = conditions.problem
    never = tuple(filter(None, (_never_tight(problem, face) for face in _faces(problem))))
    flat = tuple(each for each in flat if all(each.face != other.face for other in never))
    loose = Dismissals(never, flat).loose
    left = [i for i in problem.inequalities if i not in loose]
    apart = {
        frozenset((face.index, k)): Apart(face.index, k, gap)
        for face in reversed(_faces(problem))
        for k in reversed(left)
        if face.index in left and _is_positive(-(gap := face.restricted(conditions.functions[k])), problem)
    }
    return Dismissals(never, flat, tuple(reversed(apart.values())), _forced(conditions, loose, left))


def flat_faces(problem: Problem) -> list[Flat]:
    values = ((face, face.restricted(problem.objective)) for face in _faces(problem))
    return [
        Flat(face, value) for face, value in values if not value.has(*problem.variables) and is_real(value)
    ]


def beats(problem: Problem, trial: Trial, flat: Flat) -> bool:
    with suppress(Undecided):
        return not trial.conditions and problem.sense.sign * compare(trial.value, flat.value) < 0
    return False


def _faces(problem: Problem) -> list[Face]:
    faces = []
    for i in problem.inequalities:
        g = problem.constraints[i].function
        coefficients, _ = affine_parts(g, problem.variables) or ([], 0)
        for x, c in zip(problem.variables, coefficients, strict=False):
            if c.is_nonzero:
                faces.append(Face(i, x, sp.expand(x - g / c)))
                break
    return faces


def _is_positive(expr: sp.Expr, problem: Problem) -> bool:
    """At the feasible points."""
    return is_real(expr) and evident_sign(expr, problem.non_negative_variables) == 1


def _never_tight(problem: Problem, face: Face) -> NeverTight | None:
    for guard, lowest in problem.domain:
        value = face.restricted(guard)
        if (value == 0 and lowest != 0) or (lowest is not None and _is_positive(-value, problem)):
            return NeverTight(face)
    for k, each in enumerate(problem.constraints):
        gap = face.restricted(each.function)
        if _is_positive(gap, problem) or (each.is_equality and _is_positive(-gap, problem)):
            return NeverTight(face, k, gap)
    return None


def _forced(conditions: Conditions, loose: Sequence[int], left: Sequence[int]) -> tuple[Forced, ...]:
    problem = conditions.problem
    # A KKT point lies where the gradient has a value.
    domain = (*problem.domain, *(guard for each in conditions.gradient for guard in guards(each)))
    positive = [guard for guard, lowest in domain if lowest == 1 and guard in problem.variables]
    positive += [
        each.variable
        for each in problem.bounds
        if each.relation is Relation.GE
        and (each.value.is_positive or (each.value == 0 and each.index in loose))
    ]
    inside = {x: constant(x.name) for x in positive}

    def side_of(expr: sp.Expr) -> int | None:
        return evident_sign(sp.S(expr.xreplace(inside)), problem.non_negative_variables)

    found: dict[int, Forced] = {}
    for j, (x, partial) in enumerate(zip(problem.variables, conditions.stationarity(left), strict=True)):
        if any(conditions.normals[i][j] != 0 for i in conditions.equalities):
            continue
        for side in (side for side in (1, -1) if side_of(side * conditions.gradient[j]) == 1):
            against = [i for i in left if side_of(side * conditions.normals[i][j]) is None]
            if len(against) == 1:
                found.setdefault(against[0], Forced(against[0], x, partial))
    return tuple(found[i] for i in sorted(found))
