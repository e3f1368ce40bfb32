"""How a run ended, and the evidence for it."""

from dataclasses import dataclass
from enum import Enum, StrEnum

import sympy as sp
from sympy import ImmutableMatrix as Matrix


class Status(StrEnum):
    OPTIMAL = "optimal"
    LOCAL = "local"
    STATIONARY = "stationary"
    INFEASIBLE = "infeasible"
    UNBOUNDED = "unbounded"
    NO_OPTIMUM = "no-optimum"
    STOPPED = "stopped"
    UNDECIDED = "undecided"


class Reason(Enum):
    """Why a run ended without an answer to its problem."""

    ITERATION_LIMIT = Status.STOPPED, "the iteration limit was reached; raise `iterations` to go on"
    UNREADABLE = Status.STOPPED, "exact values stop being readable; set `decimals` to go on with rounding"
    SETTLED = Status.STOPPED, "the point no longer moves at this precision; raise `decimals` to go on"
    TOLERANCE = Status.STOPPED, "the stopping test is met, which does not prove the point optimal"
    NO_BETTER = (
        Status.STOPPED,
        "no direction of the search improves the point, which does not prove it optimal",
    )
    DIVERGES = Status.STOPPED, "the iterates diverge; take a shorter step or another start"
    OUTSIDE = Status.UNDECIDED, "the next point is outside the domain of the objective; take a shorter step"
    SINGULAR = Status.UNDECIDED, "the step needs a division by zero, or the inverse of a singular matrix"
    NO_STEP = Status.UNDECIDED, "the line search found no acceptable step"
    NOT_ATTAINED = Status.UNDECIDED, "f approaches its lowest value along the direction without reaching it"
    NOT_DIFFERENTIABLE = Status.UNDECIDED, "f has no gradient at the point reached"
    UNSETTLED = Status.UNDECIDED, "a sign or a root could not be settled exactly"

    def __init__(self, status: Status, message: str) -> None:
        self.status = status
        self.message = message


@dataclass(frozen=True)
class Multipliers:
    """One for each of the user's constraints: ∇f + Σ λᵢ∇gᵢ + Σ μⱼ∇hⱼ = 0 at the point."""

    values: Matrix


@dataclass(frozen=True)
class Ray:
    """origin + t·direction is feasible for 0 ≤ t < end, and f tends to −∞ along it."""

    origin: Matrix
    direction: Matrix
    end: sp.Expr = sp.oo


@dataclass(frozen=True)
class Farkas:
    """One weight for each of the user's constraints: Σ wᵢgᵢ is a positive constant."""

    weights: Matrix


Certificate = Multipliers | Ray | Farkas


@dataclass(frozen=True)
class Outcome:
    """`point` is in the user's own variables. If `approximate`, it meets the constraints only to within rounding."""

    status: Status
    point: Matrix | None = None
    certificate: Certificate | None = None
    reason: Reason | None = None
    approximate: bool = False

    @property
    def ray(self) -> Ray | None:
        return self.certificate if isinstance(self.certificate, Ray) else None
