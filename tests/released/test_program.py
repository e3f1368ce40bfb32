"""A user's program, written from the manual of release 96cd73f. It passes on that release too."""

import json
import runpy
from fractions import Fraction

import pytest

import tracer

pytestmark = pytest.mark.xdist_group("released")

PROGRAM = "max 2x1 - x2; -3x1 + 2x2 <= 2; 2x1 - 4x2 <= 3; x1 + x2 <= 6; x1, x2 >= 0"
ELLIPSE = "min x1^2 + 4x2^2; x1 + 2x2 >= 1; -x1 + x2 <= 0; x1, x2 >= 0"
ATTRIBUTES = {
    "Comparison": "exercise labels milestones paths traces",
    "Correction": "sheet solutions traces",
    "Exercise": "basis decimals family header iterations marking method notices options origin problem "
    "questions source start statement style timeout title variants",
    "Marks": "answered asked first_mistake items language out_of score student",
    "Sheet": "exercises header source style",
    "Step": "entries events facts name named quantities steps walk",
    "Trace": "exercise has_working method notices options outcome point problem root status steps value",
}


def assert_is(kind, value):
    assert isinstance(value, getattr(tracer, kind))
    assert [name for name in ATTRIBUTES[kind].split() if not hasattr(value, name)] == []


def test_the_public_names():
    others = (
        "InputError Status ToolError TracerError Verdict check compare load loads make_variants render solve"
    )
    assert all(name in tracer.__all__ and getattr(tracer, name) for name in (*ATTRIBUTES, *others.split()))
    statuses = "optimal local stationary infeasible unbounded no-optimum stopped undecided"
    assert all(tracer.Status[word.upper().replace("-", "_")] == word for word in statuses.split())
    assert list(tracer.Verdict) == ["correct", "follows", "wrong", "unreadable", "missing"]
    assert tracer.__version__


def test_solving_an_exercise():
    exercise = tracer.loads(text=ELLIPSE, raw_latex=False)
    trace = tracer.solve(
        source=exercise,
        method="reduced-gradient",
        start="1, 1",
        basis=[1, 3],
        iterations=10,
        timeout=60,
        detail="full",
    )
    for kind, value in (("Exercise", exercise), ("Trace", trace), ("Step", trace.steps[0])):
        assert_is(kind, value)
    assert (trace.method, trace.status, trace.notices) == ("reduced-gradient", tracer.Status.OPTIMAL, ())
    assert (list(map(str, trace.point)), str(trace.value)) == (["1/2", "1/4"], "1/2")
    first = trace.root.named("iteration")[0]
    assert (first.name, str(first.quantities["alpha1"]), first.steps) == ("iteration 1", "1/15", ())
    assert "alpha1" in first and first["alpha1"] == first.quantities["alpha1"]
    assert first in trace.root.walk()


def test_solving_a_sheet_from_a_file(tmp_path):
    (tmp_path / "s.toml").write_text(f'[[exercise]]\nproblem = "{PROGRAM}"\n' * 2, encoding="utf-8")
    sheet = tracer.load(path=str(tmp_path / "s.toml"), raw_latex=True)
    correction = tracer.solve(sheet, detail="result")
    assert_is("Sheet", sheet)
    assert_is("Correction", correction)
    assert len(sheet.exercises) == 2
    assert [str(trace.value) for trace in correction.traces] == ["15/2", "15/2"]
    assert "Exercise 2" in tracer.render(correction)


def test_rendering(tmp_path):
    trace = tracer.solve(tracer.loads(PROGRAM))
    assert r"\begin{document}" in tracer.render(trace)
    options = {"language": "fr", "detail": "brief", "templates": tmp_path, "engine": None}
    questions = tracer.render(solved=trace, format="tex", statement=True, fragment=True, **options)
    assert "Exercice 1" in questions and "{15}{2}" not in questions and "{document}" not in questions
    assert "<math" in tracer.render(trace, "html")
    assert "15/2" in tracer.render(trace, "text")
    assert json.loads(tracer.render(trace, "json"))["value"] == "15/2"
    assert tracer.render(trace, "pdf", detail="result").startswith(b"%PDF")


def test_marking():
    exercise = tracer.loads(PROGRAM)
    answers = "entering = x1\nratios = (inf, 3/2, 5)"
    marks = tracer.check(source=exercise, answers=answers, exact=True, reveal=True)
    assert_is("Marks", marks)
    item = marks.first_mistake
    assert (item.step, item.name, item.verdict) == ("iteration 1", "ratios", tracer.Verdict.WRONG)
    assert (list(item.cells), item.expected[2], item.line, item.is_mistake) == ([(3,)], 6, 2, True)
    assert "5" in item.given and isinstance(item.hint, str | None)
    assert Fraction(0) < marks.score < marks.out_of
    assert tracer.check(exercise, answers, reveal=False).first_mistake.expected is None
    assert json.loads(tracer.render(marks, "json"))["first_mistake"]["name"] == "ratios"
    assert all("wrong" in tracer.render(marks, format) for format in ("text", "tex", "html"))


def test_comparing():
    exercise = tracer.loads('problem = "min x^2 + 2y^2"\nstart = [2, 1]\niterations = 2')
    comparison = tracer.compare(exercise=exercise, methods=["newton", "quasi-newton:update=dfp"])
    assert_is("Comparison", comparison)
    assert len(comparison.labels) == 2 and "dfp" in comparison.labels[1]
    assert [list(trace.point) for trace in comparison.traces] == [[0, 0], [0, 0]]
    assert "<math" in comparison._repr_html_()


def test_making_variants():
    texts = tracer.make_variants(source=tracer.loads(PROGRAM), count=2, seed=3, timeout=120)
    assert len(set(texts)) == 2
    assert [tracer.solve(tracer.loads(text)).status for text in texts] == ["optimal", "optimal"]


def test_errors():
    with pytest.raises(tracer.InputError) as caught:
        tracer.loads("max x +* y")
    assert caught.value.cause and caught.value.mend and caught.value.place.line == 1
    assert all(issubclass(kind, tracer.TracerError) for kind in (tracer.InputError, tracer.ToolError))


def test_its_notebook(stored, tmp_path):
    cells = json.loads((stored / "exercises/first.ipynb").read_text(encoding="utf-8"))["cells"]
    lines = ["shown = []"]
    for *body, last in (cell["source"] for cell in cells if cell["cell_type"] == "code"):
        lines += [*body, f"shown.append({last})"]
    (tmp_path / "cells.py").write_text("\n".join(lines), encoding="utf-8")
    shown = runpy.run_path(str(tmp_path / "cells.py"))["shown"]
    assert ["<math" in each._repr_html_() for each in shown] == [True] * 3
