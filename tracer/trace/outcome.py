"""How a run ended, and the evidence for it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import Enum, StrEnum
from typing import Any

import sympy as sp
from sympy import ImmutableMatrix as Matrix

from tracer.exact.budget import Budget
from tracer.problem.model import Problem

ALONG = sp.Symbol("t", positive=True)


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
    NODE_LIMIT = Status.STOPPED, "the limit on nodes was reached; raise `iterations` to go on"
    CUT_LIMIT = Status.STOPPED, "the limit on cuts was reached; raise `iterations`, or use branch-and-bound"
    LONG_CUTS = Status.STOPPED, "the numbers of the cuts have grown too long; use branch-and-bound"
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
    NOT_ATTAINED = Status.UNDECIDED, "f approaches its best value along the direction without reaching it"
    NOT_DIFFERENTIABLE = Status.UNDECIDED, "f has no gradient at the point reached"
    UNSETTLED = Status.UNDECIDED, "a sign or a root could not be settled exactly"
    OUT_OF_TIME = Status.UNDECIDED, "the time limit was reached; raise `timeout` to go on"
    INCOMPLETE = Status.UNDECIDED, "some equations could not be solved exactly, so a candidate may be missing"
    NO_EXTREMUM = (
        Status.UNDECIDED,
        "no optimum was found, and whether the objective is bounded was not settled",
    )
    DEPENDS = Status.UNDECIDED, "the answer depends on the named constants; see the cases or the candidates"
    NOT_KKT = Status.STOPPED, "the given point does not meet the KKT conditions"
    NO_EVIDENCE = Status.UNDECIDED, "neither a proof nor a counterexample was found"
    NO_POINT = Status.UNDECIDED, "no point was found, nor a proof that there is none"
    NO_LIMIT = Status.UNDECIDED, "the limit or the rate could not be established"
    NO_MINIMISER = Status.UNDECIDED, "no minimiser of the weighted function was found"
    CONTRADICTED = Status.UNDECIDED, "the result failed an independent check, and is withdrawn"
    ANSWERED = Status.STOPPED, "the question is answered; nothing is optimised"

    def __init__(self, status: Status, message: str) -> None:
        self.status = status
        self.message = message

    def unless_late(self, budget: Budget) -> "Reason":
        """Once the time has run out, that is the reason."""
        return Reason.OUT_OF_TIME if budget.ran_out else self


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


@dataclass(frozen=True)
class Curve:
    """Its `points`, in terms of `ALONG`, are feasible once that is large enough, and f tends to −∞ along them."""

    points: Matrix


@dataclass(frozen=True)
class Compared:
    """The proof is an argument on the sheet. What can be checked: the `multipliers`, and that no rival does better."""

    rivals: tuple[Matrix, ...] = ()
    multipliers: Matrix | None = None


@dataclass(frozen=True)
class Guarantees:
    """In a game, the strategy `p` wins at least the value against each column, and `q` loses at most that."""

    p: Matrix
    q: Matrix


@dataclass(frozen=True)
class Bracket:
    """f is unimodal on the interval that was `searched`, and its optimum there lies in the one `kept`."""

    searched: Matrix
    kept: Matrix


@dataclass(frozen=True)
class Tree:
    """Its `leaves` share out the whole-number points. Each is a path of branches, such as x1 <= 3.

    The `weights` of a leaf, on the constraints and then on its branches, add up to a contradiction or to a bound
    on the objective. Where the search was stopped, no point does better than `bound`.
    """

    leaves: tuple[tuple[sp.Rel, ...], ...]
    weights: tuple[Matrix, ...]
    bound: sp.Expr | None = None


@dataclass(frozen=True)
class Potentials:
    """Of a transportation problem: no allowed route does better than uᵢ + vⱼ, and the plan does as well."""

    u: Matrix
    v: Matrix


@dataclass(frozen=True)
class Bottleneck:
    """These sources, or destinations, have more to ship than all the lines `reached` by their allowed routes."""

    of_sources: bool
    lines: tuple[int, ...]
    reached: tuple[int, ...]


@dataclass(frozen=True)
class Cuts:
    """Each of the `cuts` is ≤ 0, since that follows where its whole number in `splits` is ≤ 0, and where it is ≥ 1.

    `below` and `above` show it by weights on the rows so far, then on that branch. The rows are the constraints,
    then x + m ≥ 0 and m ≥ 0 for each variable x and its negative part m in `halves`, then the cuts.
    The last `weights` and `bound` are as in a `Tree`.
    """

    halves: tuple[tuple[sp.Symbol, sp.Symbol], ...]
    cuts: tuple[sp.Expr, ...]
    splits: tuple[sp.Expr, ...]
    below: tuple[Matrix, ...]
    above: tuple[Matrix, ...]
    weights: Matrix
    bound: sp.Expr | None = None


@dataclass(frozen=True)
class Rejection:
    """`point` breaks a constraint, or else `better` is feasible and beats it. If `is_dual`, both are multipliers."""

    point: Matrix
    better: Matrix | None = None
    is_dual: bool = False


Certificate = (
    Tree
    | Cuts
    | Guarantees
    | Bracket
    | Potentials
    | Bottleneck
    | Multipliers
    | Ray
    | Farkas
    | Curve
    | Compared
    | Rejection
)


class Kind(StrEnum):
    """In the terms of the user's own objective. A `SADDLE` is neither a minimum nor a maximum."""

    MINIMUM = "minimum"
    MAXIMUM = "maximum"
    SADDLE = "saddle"
    UNDECIDED = "undecided"

    @property
    def opposite(self) -> "Kind":
        """For the opposite of the objective."""
        return {Kind.MINIMUM: Kind.MAXIMUM, Kind.MAXIMUM: Kind.MINIMUM}.get(self, self)


@dataclass(frozen=True)
class Candidate:
    """With `equations`, the point stands for a whole connected set of their solutions.

    It has no `multipliers` where the conditions do not apply, and it exists only if its `conditions` are ≥ 0.
    """

    point: Matrix
    value: sp.Expr
    kind: Kind = Kind.UNDECIDED
    is_global: bool = False
    multipliers: Matrix | None = None
    equations: tuple[sp.Expr, ...] | None = None
    conditions: tuple[sp.Expr, ...] = ()


@dataclass(frozen=True)
class Regime:
    """The result for the values of the named constants that meet the `conditions`."""

    conditions: tuple[sp.Rel, ...]
    status: Status
    point: Matrix | None = None
    value: sp.Expr | None = None


class Fault(StrEnum):
    """What the points of a counterexample show."""

    BETTER = "a feasible point does better"
    FEASIBLE = "a point is feasible"
    NOT_LOCAL = "feasible points very close to a local optimum do better"
    OUTSIDE = "a point is outside the domain or the constraints"
    VALUE = "the objective has another value at a point"
    UNLISTED = "a point that meets the first-order conditions is missing"
    CHORD = "a chord contradicts convexity"


@dataclass(frozen=True)
class Counterexample:
    """One point, or the ends of a chord. If not `is_exact`, the true point is proved to lie within 10⁻³⁰."""

    fault: Fault
    points: tuple[Matrix, ...]
    is_exact: bool = True


@dataclass(frozen=True)
class Changed:
    """The result of the `problem` that the change typed as `text` gives."""

    text: str
    problem: Problem
    outcome: "Outcome"

    @property
    def value(self) -> sp.Expr | None:
        return None if self.outcome.point is None else self.problem.value(self.outcome.point)


@dataclass(frozen=True)
class Interval:
    """The result while the parameter is between `low` and `high`. Its other parts may hold the parameter."""

    low: sp.Expr
    high: sp.Expr
    has_low: bool
    has_high: bool
    status: Status
    certificate: Certificate | None
    point: Matrix | None = None
    value: sp.Expr | None = None


def merged(intervals: Sequence[Interval]) -> list[Interval]:
    """For a summary, with no certificate: neighbours with the same result are one."""
    found: list[Interval] = []
    for each in intervals:
        if found and (found[-1].status, found[-1].point) == (each.status, each.point):
            found[-1] = replace(found[-1], high=each.high, has_high=each.has_high)
        else:
            found.append(replace(each, certificate=None))
    return found


@dataclass(frozen=True)
class Outcome:
    """`point` is in the user's own variables. If `approximate`, it meets the constraints only to within rounding.

    `answer` names the results of a method that optimises nothing.
    """

    status: Status
    point: Matrix | None = None
    certificate: Certificate | None = None
    reason: Reason | None = None
    approximate: bool = False
    candidates: tuple[Candidate, ...] | None = None
    answer: tuple[tuple[str, Any], ...] = ()
    counterexample: Counterexample | None = None
    cases: tuple[Regime, ...] = ()
    value: sp.Expr | None = None  # For a problem given as tables, which has no objective to evaluate.
    changes: tuple[Changed, ...] = ()
    intervals: tuple[Interval, ...] = ()

    @property
    def ray(self) -> Ray | None:
        return self.certificate if isinstance(self.certificate, Ray) else None
