import pytest

from tests.helpers import ELLIPSE, column
from tracer import Status, ToolError
from tracer.reading.syntax.parser import parse_problem
from tracer.trace.checks.certificates import verify
from tracer.trace.outcome import Farkas, Multipliers, Outcome, Ray

OPTIMUM = column("1/2", "1/4")


@pytest.mark.parametrize(
    ("problem", "outcome", "fault"),
    [
        (ELLIPSE, Outcome(Status.OPTIMAL, OPTIMUM), "missing"),
        (ELLIPSE, Outcome(Status.STOPPED, column(0, 0)), "breaks constraint 1"),
        (ELLIPSE, Outcome(Status.OPTIMAL, OPTIMUM, Multipliers(column(2, 0, 0, 0))), "varies"),
        (ELLIPSE, Outcome(Status.OPTIMAL, OPTIMUM, Multipliers(column(0, 0, 1, 2))), "slack"),
        ("max x; x >= 0", Outcome(Status.OPTIMAL, column(0), Multipliers(column(-1))), "negative"),
        ("min -x^2; x <= 1", Outcome(Status.OPTIMAL, column(0), Multipliers(column(0))), "convex"),
        (ELLIPSE, Outcome(Status.UNBOUNDED, None, Ray(OPTIMUM, column(1, 0))), "bounded"),
        ("max x; x <= 1", Outcome(Status.UNBOUNDED, None, Ray(column(0), column(1))), "leaves"),
        ("min x; x >= 1; x <= 2", Outcome(Status.INFEASIBLE, None, Farkas(column(1, 1))), "contradiction"),
    ],
)
def test_a_false_result_is_refused(problem, outcome, fault):
    with pytest.raises(ToolError, match=fault):
        verify(parse_problem(problem), outcome)
