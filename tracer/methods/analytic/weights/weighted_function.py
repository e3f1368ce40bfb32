"""The function f + c·ψ of a penalty or a barrier, and its minimum for one weight."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

import sympy as sp
from sympy import ImmutableMatrix as Matrix

from tracer.exact.equations.systems import samples
from tracer.exact.function import Function, evaluate
from tracer.exact.linalg import neat, vector
from tracer.exact.numbers import Undecided, Undefined, by_value, constant, sign
from tracer.exact.signs.definiteness import leading_minors
from tracer.exact.variations.table import variations
from tracer.methods.analytic.conditions.cases import Indices, is_same_point
from tracer.methods.analytic.conditions.shown_system import System
from tracer.methods.analytic.weights.threshold import Descent, Threshold
from tracer.problem.model import Problem


class Weighting(ABC):
    """ψ is smooth on each `part` of the space, which is named by the inequalities that count there."""

    towards: sp.Expr

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.c = constant(
            next(name for name in ("c", "r", "w", "weight") if name not in map(str, problem.variables))
        )

    @abstractmethod
    def parts(self) -> Iterator[Indices]: ...

    @abstractmethod
    def term(self, g: sp.Expr) -> sp.Expr:
        """What a constraint that counts adds to ψ."""

    @abstractmethod
    def walls(self, part: Indices) -> list[sp.Expr]:
        """They are ≤ 0 on the part."""

    @abstractmethod
    def proof(self, weight: sp.Expr) -> str | None:
        """Why the lowest stationary point is the minimiser."""

    @property
    def has_convex_terms(self) -> bool:
        """Where F is proved convex, whether that is because f and each term of ψ are."""
        return True

    @property
    def threshold(self) -> Threshold | None:
        return None

    def descent(self, weight: sp.Expr) -> Descent | None:
        """A proof that F has no minimum."""
        return None

    def system(self, part: Indices, weight: sp.Expr, known: Iterable[sp.Expr] = ()) -> System:
        inside = tuple(-wall for wall in self.walls(part)) if self.towards == 0 else ()
        large = (weight - self.threshold.value,) if self.threshold and weight == self.c else ()
        equations = tuple(self.F(part, weight).partials)
        return System(equations, self.problem.variables, positive=(*inside, *large), known=tuple(known))

    def counted(self, part: Indices) -> list[int]:
        return sorted((*self.problem.equalities, *part))

    def psi(self, part: Indices) -> sp.Expr:
        return sp.Add(*(self.term(self.problem.constraints[i].function) for i in self.counted(part)))

    def F(self, part: Indices, weight: sp.Expr) -> Function:
        return Function(
            self.problem.f.expr + weight * self.psi(part), self.problem.variables, self.problem.hidden
        )

    def estimates(self, part: Indices, weight: sp.Expr, x: Matrix) -> Matrix:
        """∇F = ∇f + Σ c·term′(gᵢ)·∇gᵢ has the form of the KKT conditions."""
        u = sp.Dummy()
        slope = self.term(u).diff(u)
        gaps = enumerate(self.problem.functions[1:])
        at = self.problem.f.at(x)
        return neat(
            vector(
                weight * slope.xreplace({u: g.xreplace(at)}) if i in self.counted(part) else 0
                for i, g in gaps
            )
        )


@dataclass(frozen=True)
class Minimum:
    """The lowest of `count` stationary points of F. Without a `proof`, its Hessian may show that it `is_local`."""

    part: Indices
    point: Matrix
    value: sp.Expr
    count: int = 1
    proof: str | None = None
    is_local: bool = False


def minimum_for(weighting: Weighting, weight: sp.Expr) -> Minimum | None:
    found: list[Minimum] = []
    proof = weighting.proof(weight)
    if weighting.problem.hidden and proof != "convex":
        proof = None  # The least value may lie on the edge of the domain.
    for part in weighting.parts():
        F = weighting.F(part, weight)
        for point in _stationary_within(F, weighting.walls(part)):
            if not any(is_same_point(point, other.point) for other in found):
                with suppress(Undefined):
                    found.append(Minimum(part, point, F(point)))
        if found and proof == "convex":
            break
    best = min(found, key=lambda each: by_value(each.value), default=None)
    return best and replace(
        best, count=len(found), proof=proof, is_local=not proof and _is_local(weighting, weight, best)
    )


def _stationary_within(F: Function, walls: list[sp.Expr]) -> list[Matrix]:
    try:
        return list(samples(F.partials.flat(), walls, F.variables))
    except Undecided:
        if len(F.variables) > 1:
            raise
    # A root with no closed form is isolated by the table of variations.
    table = variations(F.expr, F.variables[0], walls)
    return [vector([knot.x]) for knot in table.knots if knot.value is not None and _is_flat(F, knot.x)]


def _is_flat(F: Function, x: sp.Expr) -> bool:
    return sign(F.gradient(vector([x]))[0]) == 0


def _is_local(weighting: Weighting, weight: sp.Expr, found: Minimum) -> bool:
    F = weighting.F(found.part, weight)
    with suppress(Undefined, Undecided):
        H = F.hessian_at(found.point)
        is_inside = all(sign(evaluate(wall, F.at(found.point))) < 0 for wall in weighting.walls(found.part))
        return is_inside and all(sign(minor) > 0 for minor in leading_minors(H))
    return False
