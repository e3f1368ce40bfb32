"""Runs a method within its time limit, and withdraws a result that its checks do not bear out."""

import time
from contextlib import suppress

from tracer.errors import ToolError
from tracer.exact.budget import Overdue, is_algebra_failure, within
from tracer.methods.method import Method, Task
from tracer.problem.model import Problem, Topic
from tracer.trace.checks.certificates import verify
from tracer.trace.checks.counterexamples import counterexample
from tracer.trace.outcome import Counterexample, Outcome, Reason, Status
from tracer.trace.recorder import Recorder

GRACE = 2  # Seconds, in which a method that has seen its time run out says what it found.
_MAY_MISS = (Reason.INCOMPLETE, Reason.OUT_OF_TIME, Reason.UNSETTLED)


def time_limit(method: Method, problem: Problem, seconds: float) -> float | None:
    """Pivots on a linear program are not symbolic work: `iterations` bounds them."""
    is_plain = "timeout" not in method.keys and problem.topic is Topic.PROGRAM and problem.is_linear
    return None if is_plain else seconds


def checked_run(method: Method, task: Task, run: Recorder) -> tuple[Outcome, bool]:
    """The outcome, and whether the working is withdrawn."""
    problem, deadline = task.problem, time.monotonic() + task.timeout
    if time_limit(method, problem, task.timeout) is None:
        outcome = method.run(task, run)
        verify(problem, outcome)
        return outcome, False

    def left() -> float:
        return max(deadline - time.monotonic(), 0) + GRACE

    try:
        outcome = within(left(), lambda: method.run(task, run))
        found = _counterexample(task, run, outcome)
        if found is None and within(left(), lambda: _is_verified(problem, outcome)):
            return outcome, False
        return Outcome(Status.UNDECIDED, reason=Reason.CONTRADICTED, counterexample=found), True
    except Overdue:
        return Outcome(Status.UNDECIDED, reason=Reason.OUT_OF_TIME), True
    except Exception as error:
        if not is_algebra_failure(error):
            raise
        return Outcome(Status.UNDECIDED, reason=Reason.UNSETTLED), True


def _counterexample(task: Task, run: Recorder, outcome: Outcome) -> Counterexample | None:
    """A search that cannot finish has found nothing."""
    facts = (fact for step in run.finish().walk() for fact in step.facts)
    is_listed = (
        outcome.candidates is not None
        and task.start is None
        and outcome.reason not in _MAY_MISS
        and all(getattr(fact, "is_complete", True) for fact in facts)
    )
    try:
        with suppress(Overdue):
            return within(GRACE, lambda: counterexample(task.problem, outcome, is_listed=is_listed))
    except Exception as error:
        if not is_algebra_failure(error):
            raise
    return None


def _is_verified(problem: Problem, outcome: Outcome) -> bool:
    try:
        verify(problem, outcome)
    except ToolError:
        return False
    return True
