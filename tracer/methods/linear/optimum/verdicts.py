"""The answers to "is it feasible?" and "is it optimal?", and a point that bears out a no."""

from sympy import ImmutableMatrix as Matrix

from tracer.exact.linalg import dot, neat, vector
from tracer.exact.numbers import sign
from tracer.methods.linear.tableaux.nested import solved_aside
from tracer.problem.model import Problem
from tracer.trace.outcome import Outcome, Reason, Rejection, Status
from tracer.trace.quantity import Quantity, Shape
from tracer.trace.recorder import Recorder

TEST = "study"
FEASIBLE = Quantity("feasible", Shape.YES_OR_NO, ("réalisable", "admissible"), closing=TEST)
OPTIMAL = Quantity("optimal", Shape.YES_OR_NO, ("optimale",), closing=TEST)


def says(run: Recorder, quantity: Quantity, is_so: bool) -> bool:
    word = run.record(quantity, "yes" if is_so else "no")
    run.event(f"{quantity.name}: {word}")
    return word == "yes"


def better_than(problem: Problem, point: Matrix) -> Matrix | None:
    """A feasible point with a strictly better value, if there is one."""
    outcome, level = solved_aside(problem).outcome, problem.value(point)
    if ray := outcome.ray:
        assert problem.costs is not None
        steps = abs((problem.value(ray.origin) - level) / dot(vector(problem.costs[0]), ray.direction)) + 1
        return neat(ray.origin + steps * ray.direction)
    return None if outcome.point is None or sign(problem.value(outcome.point) - level) == 0 else outcome.point


def not_optimal(certificate: Rejection | None, *, is_feasible: bool) -> Outcome:
    answer = (("feasible", "yes" if is_feasible else "no"), ("optimal", "no"))
    return Outcome(Status.STOPPED, certificate=certificate, reason=Reason.ANSWERED, answer=answer)
