"""The improving and the feasible directions at the point `start`, with constraints that need not be linear.

A direction d improves f if ∇f·d < 0. It is feasible if a short straight move along it breaks no constraint, so
each tight constraint asks for ∇g·d ≤ 0 and each equality for ∇h·d = 0. The curvature of a constraint says whether
a direction tangent to it is feasible. The answer is a direction in both cones, or weights that show there is none.
An exercise of any other method can ask this too, as the question `conditions`.
"""

from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cached_property

import sympy as sp
from sympy import ImmutableMatrix as Matrix

from tracer.errors import InputError
from tracer.exact.function import Function
from tracer.exact.linalg import dot, is_zero, kernel, neat, vector
from tracer.exact.numbers import Undecided, Undefined, coprime_scale, sign
from tracer.exact.signs.definiteness import Definiteness, definiteness
from tracer.methods.analytic.conditions.quantities import ACTIVE, STUDY, asked
from tracer.methods.columns import listed
from tracer.methods.linear.tableaux.nested import solved_aside
from tracer.methods.method import Method, Task, smooth_only
from tracer.problem.model import Constraint, Problem, Relation, Sense, linear_form, variable
from tracer.problem.notation import DIRECTION_LETTERS, free_letter
from tracer.problem.plain import plain
from tracer.trace.outcome import Farkas, Outcome, Reason, Status
from tracer.trace.quantity import Shape
from tracer.trace.recorder import Recorder

GRADIENT = asked("gradient", Shape.VECTOR, "grad", "grad f", "∇f", "∇", formula="∇f(x)")
EXISTS = asked("exists", Shape.YES_OR_NO, "existe", "answer", "réponse")


class Tangents(StrEnum):
    """What becomes of a straight move along a tangent of a constraint."""

    FLAT = "flat"
    INSIDE = "inside"
    OUTSIDE = "outside"
    UNKNOWN = "unknown"


@dataclass(frozen=True)
class Wall:
    """A tight constraint, with its Hessian matrix at the point."""

    index: int
    is_equality: bool
    normal: Matrix
    hessian: Matrix
    tangents: Tangents

    @property
    def shuts(self) -> bool:
        """Alone it leaves no direction but zero."""
        return self.tangents is Tangents.OUTSIDE and (self.is_equality or is_zero(self.normal))

    @property
    def takes_tangents(self) -> bool:
        return self.tangents in (Tangents.FLAT, Tangents.INSIDE)


@dataclass(frozen=True)
class Cones:
    """`gradient` is that of the function minimised.

    `direction` is in both cones. `weights`, for the gradient and then each wall, make them sum to zero.
    """

    problem: Problem
    point: Matrix
    gradient: Matrix
    walls: tuple[Wall, ...]
    direction: Matrix | None = None
    weights: Matrix | None = None

    @cached_property
    def d(self) -> tuple[sp.Symbol, ...]:
        letter = free_letter(DIRECTION_LETTERS, self.problem)
        return tuple(variable(f"{letter}{j + 1}") for j in range(len(self.point)))

    def slope(self, normal: Matrix, d: Matrix | None = None) -> sp.Expr:
        return linear_form(normal, self.d) if d is None else dot(normal, d)

    @property
    def is_shut(self) -> bool:
        return any(wall.shuts for wall in self.walls)

    @property
    def is_kkt(self) -> bool:
        return self.weights is not None and self.weights[0] != 0

    def met(self, strict: list[bool]) -> "Cones":
        """The conditions are homogeneous, so a strict one may as well be ≤ −1."""
        rows = [Constraint(self.slope(self.gradient), Relation.LE, sp.S.NegativeOne)]
        for wall, is_strict in zip(self.walls, strict, strict=True):
            relation = Relation.EQ if wall.is_equality else Relation.LE
            rows.append(Constraint(self.slope(wall.normal), relation, -sp.Integer(is_strict)))
        outcome = solved_aside(Problem(Sense.MIN, sp.S.Zero, tuple(rows), self.d)).outcome
        if isinstance(outcome.certificate, Farkas):
            weights = outcome.certificate.weights
            return replace(
                self, weights=neat(weights * (1 / weights[0] if weights[0] else coprime_scale(weights)))
            )
        assert outcome.point is not None
        return replace(self, direction=neat(coprime_scale(outcome.point) * outcome.point))


def improving_directions(task: Task, run: Recorder) -> Outcome:
    problem, point = task.problem, _point(task)
    with run.step(STUDY):
        try:
            gradient = problem.sense.sign * run.record(
                GRADIENT, problem.sense.sign * problem.f.gradient(point)
            )
            tight = (i + 1 for i in problem.inequalities if sign(problem.gaps(point)[i]) == 0)
            active = run.record(ACTIVE, tuple(tight)) if problem.inequalities else ()
            indices = sorted({*problem.equalities, *(number - 1 for number in active)})
            walls = tuple(_wall(problem, i, point) for i in indices)
        except (Undefined, Undecided):
            cause = f"at {plain(point)} a function has no gradient"
            raise InputError(cause, "Choose another point.", key="start") from None
        cones = run.explain(_decided(Cones(problem, point, gradient, walls)))
        if cones.direction is None and cones.weights is None and not cones.is_shut:
            return Outcome(Status.UNDECIDED, reason=Reason.NO_EVIDENCE)
        word = run.record(EXISTS, "no" if cones.direction is None else "yes")
        run.event(f"{word}, with {len(walls)} tight")
    found = () if cones.direction is None else (("direction", cones.direction),)
    return Outcome(Status.STOPPED, reason=Reason.ANSWERED, answer=(("exists", word), *found))


def _point(task: Task) -> Matrix:
    problem = task.problem
    mend = f"Set `start` to a feasible point ({listed(problem.variables)})."
    if task.start is None or len(task.start) != len(problem.variables):
        cause = "no point is given" if task.start is None else f"the point has {len(task.start)} entries"
        raise InputError(f"directions are taken at a point, and {cause}", mend, key="start")
    point = vector(task.start)
    try:
        broken = list(problem.broken(point))
    except Undefined:
        raise InputError(f"{plain(point)} is outside the domain", mend, key="start") from None
    if broken:
        raise InputError(f"{plain(point)} breaks constraint {broken[0] + 1}", mend, key="start")
    return point


def _wall(problem: Problem, i: int, point: Matrix) -> Wall:
    g, is_equality = Function(problem.constraints[i].function, problem.variables), i in problem.equalities
    normal, hessian = g.gradient(point), g.hessian_at(point)
    Z = kernel(normal.T)
    along = neat(Z.T * hessian * Z)
    if g.degree in (0, 1) or not Z.cols or (g.degree == 2 and is_zero(along)):
        tangents = Tangents.FLAT
    elif (kind := definiteness(along)) is Definiteness.NEGATIVE and not is_equality:
        tangents = Tangents.INSIDE
    else:
        is_definite = kind in (Definiteness.POSITIVE, Definiteness.NEGATIVE)
        tangents = Tangents.OUTSIDE if is_definite else Tangents.UNKNOWN
    return Wall(i, is_equality, normal, hessian, tangents)


def _decided(cones: Cones) -> Cones:
    """The widest cone can only refute, and the narrowest only prove."""
    if is_zero(cones.gradient):
        return replace(cones, weights=vector([1, *[0] * len(cones.walls)]))
    widest = cones.met([False] * len(cones.walls))
    if widest.is_kkt or cones.is_shut:
        return replace(widest, direction=None)
    if all(wall.takes_tangents for wall in cones.walls if wall.is_equality):
        narrowest = cones.met([not wall.takes_tangents for wall in cones.walls])
        if narrowest.direction is not None:
            return narrowest
    wide = cones.met([wall.tangents is Tangents.OUTSIDE for wall in cones.walls])
    return replace(wide, direction=None)


METHOD = Method(
    "improving-directions",
    improving_directions,
    smooth_only,
    quantities=(GRADIENT, ACTIVE, EXISTS),
    questions=("algorithm", "conditions", "drawing"),
    asks_for=(("conditions", ("gradient", "active", "exists")),),
    keys=("start",),
    look="slides",
    lends=("conditions",),
)
