"""How fast gradient descent converges on a positive definite quadratic."""

from dataclasses import dataclass
from functools import cached_property

import sympy as sp
from sympy import ImmutableMatrix as Matrix

from tracer.exact.linalg import dot, inverse, neat, vector
from tracer.exact.numbers import by_value, compare, is_readable, sign, tidy
from tracer.exact.signs.definiteness import Definiteness, definiteness, extreme_eigenvalues
from tracer.methods.descent.iteration.relaxation import factor_at
from tracer.methods.method import Task
from tracer.problem.model import Problem


def is_bowl(problem: Problem) -> bool:
    return problem.f.degree == 2 and definiteness(problem.f.hessian) is Definiteness.POSITIVE


def _neat(value: sp.Expr) -> sp.Expr:
    """Simplifying a long radical takes long, and it is printed as a decimal anyway."""
    return tidy(value) if is_readable(value) else value


@dataclass(frozen=True)
class Rates:
    task: Task

    @property
    def hessian(self) -> Matrix:
        return self.task.problem.f.hessian

    @cached_property
    def extremes(self) -> tuple[sp.Expr, sp.Expr]:
        return extreme_eigenvalues(self.hessian)

    @cached_property
    def minimiser(self) -> Matrix:
        return neat(-inverse(self.hessian) * self.task.problem.f.gradient(vector([0] * self.hessian.rows)))

    @property
    def condition(self) -> sp.Expr:
        return tidy(self.extremes[1] / self.extremes[0])

    @property
    def longest_step(self) -> sp.Expr:
        """Every fixed step below this one converges, without momentum."""
        return tidy(2 / self.extremes[1])

    @property
    def best_step(self) -> sp.Expr:
        return tidy(2 / sum(self.extremes))

    @property
    def best_rate(self) -> sp.Expr:
        low, high = self.extremes
        return tidy((high - low) / (high + low))

    @cached_property
    def best_momentum(self) -> tuple[sp.Expr, sp.Expr, sp.Expr]:
        """The step, the momentum and the rate that they give."""
        low, high = self.extremes
        mean, total = sp.sqrt(tidy(low * high)), tidy(low + high)
        momentum = _neat((total - 2 * mean) / (total + 2 * mean))
        return _neat(4 / (total + 2 * mean)), momentum, sp.sqrt(momentum)

    @property
    def is_searched(self) -> bool:
        return isinstance(self.task.options["step"], str)

    @cached_property
    def relaxation(self) -> sp.Expr:
        """Of those within the iteration limit, the one farthest from 1, which rules the bound."""
        factors = (factor_at(self.task.options["relaxation"], k) for k in range(self.task.iterations))
        return max(factors, key=lambda factor: abs(factor - 1))

    @cached_property
    def predicted(self) -> sp.Expr | None:
        """A bound on each ratio of errors; with momentum, on their long-run mean. None for an inexact search."""
        options, (low, high) = self.task.options, self.extremes
        if options["step"] in ("wolfe", "golden-section"):
            return None
        if options["step"] == "exact":
            share = self.relaxation * (2 - self.relaxation)
            return sp.sqrt(tidy(1 - share * 4 * low * high / (low + high) ** 2))
        return max((self._radius(value) for value in (low, high)), key=by_value)

    def _radius(self, eigenvalue: sp.Expr) -> sp.Expr:
        """The larger root in size of r² − (1 + β − tλ)r + β."""
        momentum = self.task.options["momentum"]
        trace = tidy(1 + momentum - self.task.options["step"] * eigenvalue)
        trace, gap = sign(trace) * trace, tidy(trace**2 - 4 * momentum)
        if momentum == 0:
            return trace
        return sp.sqrt(momentum) if sign(gap) <= 0 else _neat((trace + sp.sqrt(gap)) / 2)

    @property
    def converges(self) -> bool:
        return self.predicted is None or compare(self.predicted, sp.S.One) < 0

    def observed(self, points: tuple[Matrix, ...]) -> sp.Expr | None:
        """The ratio of the last two errors, in the norm of the prediction."""
        errors = [point - self.minimiser for point in points[-2:]]
        sizes = [dot(error, self.hessian * error if self.is_searched else error) for error in errors]
        if len(sizes) < 2 or sizes[0] == 0:
            return None
        ratio = tidy(sizes[1] / sizes[0])
        return sp.sqrt(ratio) if is_readable(ratio) else sp.sqrt(ratio, evaluate=False)
