"""The optimum that a stopped run did not reach, where a short proof gives it. It changes no status."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import sympy as sp
from sympy import ImmutableMatrix as Matrix

from tracer.exact.convexity.proofs import Proof
from tracer.exact.linalg import dot, is_rational, neat, rows, solution, vector
from tracer.exact.numbers import Undecided, Undefined, by_value, compare, round_nearest, sign
from tracer.exact.signs.definiteness import Definiteness, QuadraticForm
from tracer.methods.iterates import Path, convex_program
from tracer.methods.kkt_check import KKTCheck, Term
from tracer.methods.last_point import Curvature, multipliers_at
from tracer.problem.model import Problem
from tracer.trace.checks.certificates import verify
from tracer.trace.outcome import Multipliers, Outcome, Status

_MOST_GUESSES, _MOST_VARIABLES = 300, 12
_DENOMINATORS = range(1, 13)
_REACH = 12


@dataclass(frozen=True)
class Optimum:
    """Global by `proof`, or else local by the Hessian `form`.

    `tight` holds the indices of the constraints whose linear system gave it, or is None for a rounded last point.
    """

    check: KKTCheck
    tight: tuple[int, ...] | None
    proof: Proof | None
    form: QuadraticForm | None = None

    @property
    def x(self) -> Matrix:
        return self.check.x

    @property
    def value(self) -> sp.Expr:
        return self.check.problem.value(self.x)

    @property
    def terms(self) -> list[Term]:
        every = self.check.inequalities + self.check.equalities
        return [term for term in every if term.number - 1 in (self.tight or ())]

    @property
    def equations(self) -> list[sp.Expr]:
        """The partial derivatives of the Lagrangian of the `tight` constraints, which must vanish."""
        return [
            sp.expand(partial + sum(term.gradient[j] * term.symbol for term in self.terms))
            for j, partial in enumerate(self.check.problem.f.partials)
        ]


@dataclass(frozen=True)
class ExactOptimum:
    path: Path

    @cached_property
    def found(self) -> Optimum | None:
        problem = self.path.problem
        if not problem.is_smooth or len(problem.variables) > _MOST_VARIABLES:
            return None
        proof = convex_program(problem)
        if not proof and problem.constraints:
            return None
        for tight, check in self._solved() if _is_linear_system(problem) else self._rounded():
            with suppress(Undefined, Undecided):
                if not (problem.admits(check.x) and check.holds):
                    continue
                form = None if proof else Curvature(problem, check.x).form
                if proof or (form and form.kind is Definiteness.POSITIVE):
                    status = Status.OPTIMAL if proof else Status.LOCAL
                    verify(problem, Outcome(status, check.x, Multipliers(check.multipliers)))
                    return Optimum(check, tight, proof, form)
        return None

    @property
    def is_near(self) -> bool:
        """Can a figure show it without shrinking the path to a dot?"""
        if self.found is None:
            return False
        first = self.path.points[0]
        reach = max((dot(p - first, p - first) for p in self.path.points), key=by_value)
        offset = self.found.x - first
        return reach == 0 or compare(dot(offset, offset), _REACH**2 * reach) <= 0

    def _solved(self) -> Iterator[tuple[tuple[int, ...], KKTCheck]]:
        """Guesses of the tight set. Each drops a negative multiplier of the last, or adds a broken constraint."""
        problem = self.path.problem
        seen: set[frozenset[int]] = set()
        waiting: list[frozenset[int]] = [frozenset()]
        while waiting and len(seen) < _MOST_GUESSES:
            if (guess := waiting.pop()) in seen:
                continue
            seen.add(guess)
            tight = tuple(sorted([*guess, *problem.equalities]))
            if (check := _with_tight(problem, tight)) is None:
                # Too many constraints contradict each other, and too few leave f unbounded.
                waiting[:0] = [guess | {i} for i in problem.inequalities]
                waiting += [guess - {i} for i in guess]
                continue
            yield tight, check
            gaps, weights = (
                neat(problem.A * check.x - problem.b) if problem.constraints else [],
                check.multipliers,
            )
            broken = sorted((by_value(gaps[i]), i) for i in problem.inequalities if sign(gaps[i]) > 0)
            negative = sorted((by_value(-weights[i]), i) for i in guess if sign(weights[i]) < 0)
            waiting += [guess ^ {i} for _, i in broken + negative]

    def _rounded(self) -> Iterator[tuple[None, KKTCheck]]:
        problem, last = self.path.problem, self.path.points[-1]
        last = last if is_rational(last) else vector(round_nearest(entry, 6) for entry in last)
        for x in dict.fromkeys(
            vector(round_nearest(q * entry, 0) / q for entry in last) for q in _DENOMINATORS
        ):
            with suppress(Undefined, Undecided):
                if problem.admits(x) and (multipliers := multipliers_at(problem, x)) is not None:
                    yield None, KKTCheck(problem, x, multipliers)


def _is_linear_system(problem: Problem) -> bool:
    """Are the KKT equations linear, with a matrix that is quick to reduce?"""
    if problem.f.degree not in (1, 2) or problem.f.hidden or problem.nonlinear_constraints:
        return False
    return is_rational(problem.f.hessian) and (not problem.constraints or is_rational(problem.A))


def _with_tight(problem: Problem, tight: tuple[int, ...]) -> KKTCheck | None:
    """A solution of the KKT equations where only these constraints have a multiplier."""
    size = len(problem.variables)
    system, right = problem.f.hessian, -problem.f.gradient(vector([0] * size))
    if tight:
        A = rows(problem.A, tight)
        system = system.row_join(A.T).col_join(A.row_join(sp.zeros(len(tight))))
        right = right.col_join(rows(problem.b, tight))
    if (found := solution(Matrix(system), Matrix(right))) is None:
        return None
    weights = dict(zip(tight, found[size:], strict=True))
    multipliers = vector(weights.get(i, sp.S.Zero) for i in range(len(problem.constraints)))
    return KKTCheck(problem, neat(vector(found[:size])), neat(multipliers))
