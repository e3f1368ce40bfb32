"""The sets that a point is brought back to after a gradient step."""

from dataclasses import dataclass
from functools import cached_property

import sympy as sp
from sympy import ImmutableMatrix as Matrix

from tracer.exact.equations.roots_between import roots_between
from tracer.exact.function import STEP, Function
from tracer.exact.linalg import Singular, identity, inverse, is_zero, neat, rows, vector
from tracer.exact.numbers import by_value, compare, is_readable, round_down, round_nearest, sign, tidy
from tracer.methods.driver import Halt
from tracer.methods.feasible.projected_gradient import projected_gradient
from tracer.methods.method import Task
from tracer.methods.start_and_stop import square
from tracer.problem.model import Problem, Sense
from tracer.trace.outcome import Multipliers, Reason
from tracer.trace.recorder import Recorder

_MOST_PASSES = 1000
_MOST_CORRECTIONS = 30


@dataclass(frozen=True)
class Projection:
    """y − point = Σ weight · the gradient of each constraint. `kind` names the formula to print."""

    kind: str
    point: Matrix
    weights: Matrix
    factor: sp.Expr | None = None
    exact_factor: sp.Expr | None = None
    corrections: int = 0


@dataclass(frozen=True)
class Boundaries:
    """The constraints A·x = b with a weight in the projection of `y`, which is y − ᵗA·w where A·ᵗA·w = A·y − b."""

    problem: Problem
    y: Matrix
    weights: Matrix

    @cached_property
    def indices(self) -> list[int]:
        return [i for i, weight in enumerate(self.weights) if weight != 0]

    @property
    def broken(self) -> list[int]:
        """The numbers of the constraints that y breaks."""
        return [i + 1 for i in self.problem.broken(self.y)]

    @property
    def A(self) -> Matrix:
        return rows(self.problem.A, self.indices)

    @property
    def b(self) -> Matrix:
        return rows(self.problem.b, self.indices)

    @property
    def w(self) -> Matrix:
        return rows(self.weights, self.indices)

    @property
    def gram(self) -> Matrix:
        return neat(self.A * self.A.T)

    @property
    def image(self) -> Matrix:
        return neat(self.A * self.y)

    @property
    def excess(self) -> Matrix:
        return neat(self.image - self.b)


@dataclass(frozen=True)
class Polyhedron:
    """`inside` is any feasible point."""

    problem: Problem
    inside: Matrix

    @cached_property
    def kind(self) -> str:
        problem = self.problem
        if len(problem.bounds) == len(problem.constraints):
            return "box"
        if not problem.inequalities:
            return "affine"
        return "half-space" if len(problem.constraints) == 1 else "polyhedron"

    def project(self, y: Matrix, _: int | None) -> Projection:
        """Rosen's method ends exactly on the distance to a point, and its multipliers prove the result."""
        distance = (
            sp.Add(*((symbol - entry) ** 2 for symbol, entry in zip(self.problem.variables, y, strict=True)))
            / 2
        )
        nearest = self.problem.with_objective(Sense.MIN, distance)
        found = projected_gradient(Task(nearest, _MOST_PASSES, {}, tuple(self.inside)), Recorder())
        if not isinstance(found.certificate, Multipliers):
            raise Halt(Reason.UNREADABLE)
        return Projection(self.kind, found.point, found.certificate.values)


@dataclass(frozen=True)
class Ball:
    """Its constraint is scale·(‖x − centre‖² − radius²) ≤ 0."""

    centre: Matrix
    radius: sp.Expr
    scale: sp.Expr

    def project(self, y: Matrix, decimals: int | None) -> Projection:
        offset = neat(y - self.centre)
        if compare(square(offset), self.radius**2) <= 0:
            return Projection("ball", y, vector([0]))
        if decimals is None and not is_readable(square(offset)):
            raise Halt(Reason.UNREADABLE)
        exact = self.radius / sp.sqrt(square(offset))
        exact = tidy(exact) if is_readable(exact) else exact
        factor = exact if decimals is None else round_down(exact, decimals)
        weight = (1 / exact - 1) / (2 * self.scale)
        return Projection("ball", neat(self.centre + factor * offset), neat(vector([weight])), factor, exact)


def ball_of(problem: Problem) -> Ball | None:
    if len(problem.constraints) != 1 or problem.equalities:
        return None
    g, size = Function(problem.constraints[0].function, problem.variables), len(problem.variables)
    if g.degree != 2 or g.hessian != g.hessian[0] * identity(size) or sign(g.hessian[0]) <= 0:
        return None
    scale = g.hessian[0] / 2
    centre = neat(-g.gradient(vector([0] * size)) / (2 * scale))
    return Ball(centre, sp.sqrt(tidy(-g(centre) / scale)), scale) if sign(g(centre)) < 0 else None


@dataclass(frozen=True)
class Tangent:
    """C holds the gradients of the equalities as columns, and Q projects on their tangent space."""

    C: Matrix
    Q: Matrix
    to_multipliers: Matrix

    def down(self, gradient: Matrix) -> Matrix:
        return neat(-self.Q * gradient)


@dataclass(frozen=True)
class Surface:
    """Equalities, not all of them linear."""

    problem: Problem

    def tangent(self, x: Matrix) -> Tangent:
        C = self.problem.normals(x).T
        try:
            solver = neat(inverse(neat(C.T * C)) * C.T)
        except Singular:
            raise Halt(Reason.SINGULAR) from None
        return Tangent(C, neat(identity(len(x)) - C * solver), solver)

    def project(self, y: Matrix, decimals: int | None) -> Projection:
        """Exactly, along the normal at y, for one equality; with `decimals`, by Newton's corrections."""
        problem, nothing = self.problem, vector([])
        if is_zero(problem.gaps(y)):
            return Projection("surface", y, nothing)
        if decimals is not None:
            return self._corrected(y, decimals)
        if len(problem.constraints) > 1:
            raise Halt(Reason.UNREADABLE)
        normal = problem.normals(y).T
        along = Function(problem.constraints[0].function, problem.variables).along(y, normal)
        roots = roots_between(sp.expand(along), STEP, -sp.oo, sp.oo)
        root = min(roots, key=lambda each: by_value(abs(each.value)), default=None)
        if root is None or not root.exact:
            raise Halt(Reason.UNREADABLE if root else Reason.NO_STEP)
        return Projection("surface", neat(y + root.value * normal), normal, root.value)

    def _corrected(self, point: Matrix, decimals: int) -> Projection:
        for count in range(1, _MOST_CORRECTIONS):
            move = self.tangent(point).to_multipliers.T * self.problem.gaps(point)
            point = vector(round_nearest(entry, decimals + 4) for entry in point - move)
            if all(round_nearest(entry, decimals + 2) == 0 for entry in move):
                return Projection("surface", point, vector([]), corrections=count)
        raise Halt(Reason.NO_STEP)
