"""Is this function coercive: does it tend to +∞ with ‖x‖? A proof, or a curve along which it does not.

Write `f(x, y) = ...`, with a set below it if need be, or a program; for a maximum the question is about −f.
The proofs are a positive definite Hessian, ruling powers, a sum of squares that bounds each variable, positive
terms of highest degree, and a sum of functions of one variable each. Bounded terms are set aside first.
An exercise of any other method can ask this too, as the question `coercivity`.
"""

from dataclasses import dataclass

from tracer.exact.budget import Budget
from tracer.methods.analytic.conditions.quantities import STUDY, asked
from tracer.methods.analytic.proofs.global_arguments import Compact, compact, is_continuous
from tracer.methods.analytic.proofs.growth_at_infinity import Grows, StaysLow, grows, stays_low
from tracer.methods.method import Method, Task
from tracer.problem.model import Topic
from tracer.trace.outcome import Outcome, Reason, Status
from tracer.trace.quantity import Shape
from tracer.trace.recorder import Recorder

COERCIVE = asked("coercive", Shape.YES_OR_NO, "coercif", "infinie à l'infini", "answer", "réponse")


@dataclass(frozen=True)
class AtInfinity:
    """`is_closed` says that f is continuous on a closed set, so that coercivity gives it a minimum."""

    evidence: Compact | Grows | StaysLow | None
    is_closed: bool


def coercivity(task: Task, run: Recorder) -> Outcome:
    problem, budget = task.problem, Budget(task.timeout)
    with run.step(STUDY):
        attempts = (budget.attempt(each, problem) for each in (grows, compact, stays_low))
        evidence = next(filter(None, attempts), None)
        is_closed = not problem.is_piecewise and not any(each.strict for each in problem.constraints)
        run.explain(AtInfinity(evidence, is_closed and bool(budget.attempt(is_continuous, problem))))
        if evidence is None:
            return Outcome(Status.UNDECIDED, reason=Reason.NO_EVIDENCE.unless_late(budget))
        word = run.record(COERCIVE, "no" if isinstance(evidence, StaysLow) else "yes")
        run.event(word)
    return Outcome(Status.STOPPED, reason=Reason.ANSWERED, answer=(("coercive", word),))


METHOD = Method(
    "coercivity",
    coercivity,
    lambda _: None,
    quantities=(COERCIVE,),
    questions=("algorithm", "coercivity"),
    asks_for=(("coercivity", ("coercive",)),),
    keys=("positive", "timeout"),
    look="notes",
    topics=(Topic.FUNCTION, Topic.PROGRAM),
    lends=("coercivity",),
)
