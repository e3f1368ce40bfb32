"""Each false outcome is written by hand, with the true one beside it."""

from dataclasses import replace

import pytest
import sympy as sp

import tracer
from tests.helpers import assert_clean_html, assert_typesets, column, data, solved, toml
from tracer.errors import InputError
from tracer.methods import solving
from tracer.trace.checks.counterexamples import counterexample
from tracer.trace.outcome import ALONG, Candidate, Compared, Curve, Fault, Kind, Outcome, Reason, Status

CONVEX = Outcome(Status.STOPPED, reason=Reason.ANSWERED, answer=(("convex", "yes"),))
INFEASIBLE = Outcome(Status.INFEASIBLE, certificate=Compared())
CIRCLE = "x^2 + y^2 = 3"


def optimal(*point):
    return Outcome(Status.OPTIMAL, sp.ImmutableMatrix(point), Compared())


def local(*point):
    return replace(optimal(*point), status=Status.LOCAL)


def listing(*candidates):
    return Outcome(Status.NO_OPTIMUM, candidates=candidates)


def candidate(point, value, *more):
    return Candidate(column(*point), sp.S(value), *more)


def found(text, outcome):
    return counterexample(tracer.loads(toml(text)).problem, outcome, is_listed=outcome.candidates is not None)


FALSE = [
    ("min x^4 - 8x^2 + 3x^3", optimal(1), Fault.BETTER),
    ("max x/(1 + x^2)", optimal(-1), Fault.BETTER),
    ("min sqrt(x) + sqrt(y); x + y = 2", optimal(1, 1), Fault.BETTER),
    (f"min x; {CIRCLE}", optimal(sp.sqrt(3), 0), Fault.BETTER),
    (f"min z; {CIRCLE}; z = x*y", optimal(sp.sqrt(3), 0, 0), Fault.BETTER),
    ("min x^3", local(0), Fault.NOT_LOCAL),
    (f"min x; {CIRCLE}", local(sp.sqrt(3), 0), Fault.NOT_LOCAL),
    ("min x; log(x) + log(y) >= 1", INFEASIBLE, Fault.FEASIBLE),
    (f"min x; {CIRCLE}; y = exp(x)", INFEASIBLE, Fault.FEASIBLE),
    ("min sqrt(x)^2 + x^2", optimal(sp.Rational(-1, 2)), Fault.OUTSIDE),
    ("min x^3/x", optimal(0), Fault.OUTSIDE),
    ("min exp(log(x))", Outcome(Status.UNBOUNDED, certificate=Curve(sp.Matrix([-ALONG]))), Fault.OUTSIDE),
    ("min x^3", listing(candidate([0], 1)), Fault.VALUE),
    ("min x^3", listing(candidate([0], 0, Kind.MAXIMUM)), Fault.NOT_LOCAL),
    ("min x^3 - 3x", listing(candidate([-1], 2, Kind.MAXIMUM, True)), Fault.BETTER),
    ("min x/y + y/x; x, y >= 0", listing(), Fault.UNLISTED),
    ("min x + 2/x; x >= 0", listing(), Fault.UNLISTED),
    (f"min x + y; {CIRCLE}", listing(), Fault.UNLISTED),
    ("min log(x); x >= 2", listing(), Fault.UNLISTED),
    ("f(x) = -sqrt(x^2 - 2x + 1)", CONVEX, Fault.CHORD),
    ("f(x) = (x - 1)^3/(x - 1)", CONVEX, Fault.CHORD),
    ("f(x, y) = -log(x*y)", CONVEX, Fault.CHORD),
    ("set; x^2 + y^2 >= 1", CONVEX, Fault.CHORD),
    ("set; y = x^2", CONVEX, Fault.CHORD),
    ("max x^4", CONVEX, Fault.CHORD),
]
TRUE = [
    ("min x^4 - 8x^2 + 3x^3", local(sp.Rational(-9, 8) + sp.sqrt(337) / 8)),
    ("max x/(1 + x^2)", optimal(1)),
    ("min x/y + y/x; x, y >= 0", replace(optimal(1, 1), candidates=(candidate([1, 1], 2),))),
    ("min sqrt(x) + sqrt(y); x + y = 2", optimal(0, 2)),
    (f"min x; {CIRCLE}", optimal(-sp.sqrt(3), 0)),
    (f"min x; {CIRCLE}", local(-sp.sqrt(3), 0)),
    ("min x; x^2 + y^2 = -1/10^12", INFEASIBLE),
    ("min x; exp(x) = 0", INFEASIBLE),
    ("min exp(-x^2 - y^2)", listing(candidate([0, 0], 1, Kind.MAXIMUM, True))),
    ("min (x + 10^8)^2 - 2*10^8*x", optimal(0)),
    ("f(x) = sqrt(x^2 - 2x + 1)", CONVEX),
    ("f(x, y) = x^2/y; y >= 1", CONVEX),
    ("min x*y + x^4; x = y", CONVEX),
]


@pytest.mark.parametrize(("text", "outcome", "fault"), FALSE)
def test_a_false_claim_is_contradicted(text, outcome, fault):
    assert found(text, outcome).fault is fault


@pytest.mark.parametrize(("text", "outcome"), TRUE)
def test_a_true_claim_stands(text, outcome):
    assert found(text, outcome) is None


def test_a_curve_with_no_rational_point_gets_a_point_next_to_it():
    better = found(f"min x; {CIRCLE}", optimal(sp.sqrt(3), 0))
    x, y = better.points[0]
    assert not better.is_exact
    assert abs(x**2 + y**2 - 3) < 1e-30
    assert x < 1


def replace_the_method(monkeypatch, run):
    chosen = solving.method_for
    monkeypatch.setattr(solving, "method_for", lambda *given: replace(chosen(*given), run=run))


@pytest.mark.parametrize(
    ("text", "outcome", "fault"), {each[2]: each for each in FALSE if each[0] != "min x^3"}.values()
)
def test_a_contradicted_claim_is_not_printed(monkeypatch, text, outcome, fault):
    replace_the_method(monkeypatch, lambda *_: outcome)
    trace = solved(text)
    result = data(trace)
    assert (result["status"], result["point"], result["steps"]) == ("undecided", None, [])
    assert result["counterexample"]["shows"] == fault
    assert "is withdrawn" in tracer.render(trace, "tex")
    page = tracer.render(trace, "html", language="fr")
    assert "est retiré" in page
    assert_clean_html(page)


def test_a_withdrawn_sheet_keeps_its_written_questions_and_marks_nobody(monkeypatch):
    replace_the_method(monkeypatch, lambda *_: optimal(sp.sqrt(3), 0))
    text = f'problem = "min x; {CIRCLE}"\n[[questions]]\ntext = "Name the curve."\ncorrection = "A circle."'
    exercise = tracer.loads(text)
    printed = assert_typesets(tracer.render(tracer.solve(exercise), "tex"))
    assert "does better" in printed
    assert "A circle." in printed
    assert "withdrawn" not in tracer.render(tracer.solve(exercise), "tex", statement=True)
    with pytest.raises(InputError, match="no correction"):
        tracer.check(exercise, "value = 1")
