"""Is this function, set or program convex? A proof, or two points that show it is not.

Write `f(x, y) = ...` for a function, with its domain below it if need be; `set` above constraints for a set;
`min` or `max` for a program, which is convex if its set is and it minimises a convex function there.
A function is proved convex by its Hessian, or term by term with the rules of composition. A set is if each equality
is linear and each inequality is g ≤ 0 with g convex, as it stands or once rewritten: as a second-order cone,
as an epigraph, without a positive denominator, or without an increasing outer function.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field

import sympy as sp

from tracer.exact.budget import Budget
from tracer.exact.convexity.composition import has_convex_domain
from tracer.exact.convexity.constraint_forms import Rewriting, rewritings
from tracer.exact.convexity.hessian_signs import any_convexity_proof
from tracer.exact.convexity.piecewise import ConvexPieces, convex_pieces
from tracer.exact.convexity.proofs import Proof
from tracer.exact.domain import as_inequalities
from tracer.exact.function import Function
from tracer.exact.linalg import rows
from tracer.exact.numbers import is_real, sign
from tracer.exact.polyhedron import Polyhedron
from tracer.exact.signs.intervals import Interval
from tracer.exact.variations.table import variations
from tracer.methods.analytic.conditions.quantities import STUDY, asked
from tracer.methods.analytic.proofs.chords import Chord, counterexample
from tracer.methods.analytic.proofs.variable_bounds import linear_part
from tracer.methods.method import Method, Task
from tracer.problem.model import Problem, Topic
from tracer.trace.outcome import Outcome, Reason, Status
from tracer.trace.quantity import Shape
from tracer.trace.recorder import Recorder

HESSIAN = asked("hessian", Shape.MATRIX, "H", "hessienne", formula="∇²f")
CONVEX = asked("convex", Shape.YES_OR_NO, "convexe", "answer", "réponse")


@dataclass(frozen=True)
class ConvexSet:
    """For each constraint that is not linear: its number, a function that is ≤ 0 with it, and why that is convex.

    `rewritings` say, by number, how a constraint was brought to that form.
    """

    constraints: tuple[tuple[int, sp.Expr, Proof], ...] = ()
    interval: Interval | None = None
    rewritings: dict[int, Rewriting] = field(default_factory=dict)


@dataclass(frozen=True)
class SecondDerivative:
    expr: sp.Expr
    infimum: sp.Expr


@dataclass(frozen=True)
class Finding:
    region: ConvexSet | None
    proof: Proof | SecondDerivative | ConvexPieces | None
    chord: Chord | None

    @property
    def is_convex(self) -> bool:
        return self.region is not None and self.proof is not None


def convexity(task: Task, run: Recorder) -> Outcome:
    problem, budget = task.problem, Budget(task.timeout)
    with run.step(STUDY):
        if problem.f.degree == 2 and not problem.constants:
            run.record(HESSIAN, problem.sense.sign * problem.f.hessian)
        region, proof = budget.attempt(_convex_set, problem), budget.attempt(_convex_function, problem)
        chord = None if region and proof else budget.attempt(counterexample, problem)
        found = run.explain(Finding(region, proof, chord))
        if not found.is_convex and chord is None:
            return Outcome(Status.UNDECIDED, reason=Reason.NO_EVIDENCE.unless_late(budget))
        word = run.record(CONVEX, "yes" if found.is_convex else "no")
        run.event(word)
    return Outcome(Status.STOPPED, reason=Reason.ANSWERED, answer=(("convex", word),))


def _convex_set(problem: Problem) -> ConvexSet | None:
    region = _polyhedron(problem, without=problem.nonlinear_constraints)
    proofs = {i + 1: _convex_constraint(problem, i, region) for i in problem.nonlinear_constraints}
    if all(proofs.values()) and has_convex_domain(problem.hidden, region):
        found = {number: each for number, each in proofs.items() if each}
        return ConvexSet(
            tuple((number, way.function, proof) for number, (way, proof) in found.items()),
            rewritings={number: way for number, (way, _) in found.items()},
        )
    if len(problem.variables) == 1:
        table = variations(problem.variables[0], problem.variables[0], problem.as_inequalities)
        if table.is_one_interval:
            return ConvexSet(interval=(table.knots[0].x, table.knots[-1].x))
    return None


def _polyhedron(problem: Problem, without: Sequence[int] = ()) -> Polyhedron:
    kept = [i for i in problem.inequalities if i not in without]
    sides = {-problem.constraints[i].function: problem.constraints[i].strict for i in kept}
    return Polyhedron(
        problem.variables, tuple(sides), tuple(u for u, is_strict in sides.items() if is_strict)
    )


def _convex_constraint(problem: Problem, i: int, region: Polyhedron) -> tuple[Rewriting, Proof] | None:
    for way in () if i in problem.equalities else rewritings(problem.constraints[i].function, region):
        g = Function(way.function, problem.variables)
        if proof := any_convexity_proof(g, problem.non_negative_variables, region=region):
            return way, proof
    return None


def _convex_function(problem: Problem) -> Proof | SecondDerivative | ConvexPieces | None:
    linear = linear_part(problem)
    planes = rows(linear.A, linear.equalities)
    proof = any_convexity_proof(problem.f, problem.non_negative_variables, planes, _polyhedron(problem))
    if proof or len(problem.variables) > 1:
        return proof
    if not problem.is_smooth:
        return convex_pieces(variations(problem.f.expr, problem.variables[0], problem.as_inequalities))
    second = sp.factor(problem.f.hessian[0])
    sides = [*problem.as_inequalities, *as_inequalities(problem.domain)]
    slope = problem.f.partials[0]
    tables = [variations(each, problem.variables[0], sides) for each in (problem.f.expr, second)]
    # The slope may have no value, at a corner, where its own derivative simplifies to one.
    inner = (knot.x for knot in tables[0].knots[1:-1])
    if not all(table.is_one_interval for table in tables) or not all(
        is_real(slope.xreplace({problem.variables[0]: x})) for x in inner
    ):
        return None
    infimum = tables[1].extreme(1).value
    return SecondDerivative(second, infimum) if sign(infimum) >= 0 else None


METHOD = Method(
    "convexity",
    convexity,
    lambda _: None,
    quantities=(HESSIAN, CONVEX),
    questions=("algorithm", "drawing"),
    keys=("positive", "timeout"),
    look="slides",
    topics=(Topic.FUNCTION, Topic.SET, Topic.PROGRAM),
    precedence=lambda problem: None if problem.topic is Topic.PROGRAM else 0,
    takes_strict=True,
    takes_piecewise=True,
)
