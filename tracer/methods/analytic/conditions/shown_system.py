"""A system that a sheet solves by hand, on the way to a result that is proved otherwise."""

from dataclasses import dataclass, replace
from functools import lru_cache

import sympy as sp
from sympy import ImmutableMatrix as Matrix

from tracer.exact.budget import Budget
from tracer.exact.linalg import vector
from tracer.exact.signs.positivity import Symbols
from tracer.methods.analytic.conditions.cases import Conditions, Indices
from tracer.methods.analytic.derivation.agreement import covers
from tracer.methods.analytic.derivation.search import Derivation, derive

_SECONDS = 5


@dataclass(frozen=True)
class System:
    """A derivation is shown only if it reaches the `known` values of the first unknowns."""

    equations: tuple[sp.Expr, ...]
    unknowns: Symbols
    multipliers: Symbols = ()
    positive: tuple[sp.Expr, ...] = ()
    non_negative: tuple[sp.Expr, ...] = ()
    known: tuple[sp.Expr, ...] = ()

    @property
    def derivation(self) -> Derivation | None:
        found, named = _derivation(replace(self, known=())), self.unknowns[: len(self.known)]
        is_right = found and (not named or Budget(_SECONDS).attempt(covers, found, named, self.known))
        return found if is_right else None

    @property
    def cramer(self) -> tuple[Matrix, Matrix, sp.Expr] | None:
        """A, b and det A, if the system is Ax = b with one solution."""
        equations = vector(self.equations)
        A = equations.jacobian(self.unknowns)
        if not A.is_square or A.has(*self.unknowns) or (determinant := sp.factor(A.det())) == 0:
            return None
        return A, -equations.xreplace(dict.fromkeys(self.unknowns, sp.S.Zero)), determinant


@lru_cache(maxsize=32)
def _derivation(system: System) -> Derivation | None:
    return Budget(_SECONDS).attempt(
        derive,
        system.equations,
        system.unknowns,
        multipliers=system.multipliers,
        positive=system.positive,
        non_negative=system.non_negative,
    )


def tight_system(conditions: Conditions, point: Matrix) -> tuple[Indices, System]:
    """The inequalities that are tight at the point, and the KKT equations of that case."""
    problem, tight = conditions.problem, tuple(conditions.active(point))
    used = conditions.used(tight)
    equations = (*conditions.stationarity(tight), *(conditions.functions[i] for i in used))
    multipliers = tuple(conditions.symbols[i] for i in used)
    signed = tuple(conditions.symbols[i] for i in tight)
    return tight, System(
        equations, (*problem.variables, *multipliers), multipliers, conditions.positive, signed, tuple(point)
    )
