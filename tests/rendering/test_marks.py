"""The reports, on marks that are built by hand."""

import csv
import html
import json
import re
import zipfile
from dataclasses import replace
from fractions import Fraction

import pytest
import sympy as sp
from click import unstyle

import tracer
from tests.helpers import ROOT, assert_typesets, column
from tracer.classroom.gradebook import Row, class_text, grades_csv
from tracer.marking.report import Aside, Item, Marks, Remark, Unmarked, Verdict
from tracer.rendering.engine import typeset
from tracer.rendering.marks import concealed
from tracer.rendering.marks_terminal import marks_text
from tracer.trace.hints import Hint
from tracer.trace.quantity import Shape

TEXT = """Let me begin.
\tx₁\tx₂\ts₁\ts₂\trhs
s₁\t2\t1/77\t1\t0\t4
s₂\t1\t3\t0\t1\t6
The pivot is 2, and w = 55.
"""


def at(piece, text=TEXT):
    return text.index(piece), text.index(piece) + len(piece)


def item(name, verdict, points, step="iteration 1", **more):
    return Item(step, name, Verdict(verdict), weight=Fraction(1), points=Fraction(points), **more)


TABLE = (at("\tx₁")[0], at("1\t6")[1])
MARKS = Marks(
    "Ada",
    (
        item("basis", "correct", 1, shape=Shape.VARIABLES, value=sp.symbols("s1 s2"), span=TABLE, line=2),
        item(
            "tableau",
            "wrong",
            0,
            shape=Shape.MATRIX,
            value=sp.ImmutableMatrix([[2, sp.Rational(1, 77), 1, 0, 4], [1, 3, 0, 1, 6]]),
            expected=sp.ImmutableMatrix([[2, 913, 1, 0, 4], [1, 3, 0, 1, 6]]),
            remarks=(Remark(Hint.ONE_CELL, ("(1, 2)",)),),
            cells=((1, 2),),
            span=TABLE,
            wrong_spans=(at("1/77"),),
            line=2,
        ),
        item("entering", "missing", 1, implied=True),
        item("ratios", "missing", 0),
        item("pivot", "follows", "1/2", shape=Shape.SCALAR, value=sp.S(2), span=at("pivot is 2"), line=5),
        item("basis", "missing", 0, step="iteration 2"),
    ),
    text=TEXT,
    not_marked=(Unmarked(1, at("Let me begin."), Aside.REMARK), Unmarked(5, at("w = 55"), Aside.UNPLACED)),
    doubts=(Remark(Hint.MUCH_UNREAD),),
)
WILD = "\n".join(
    [
        "\x1b[2J\x9b1A\x07\x08\u202egone\x0c\x00\r"
        + r"\end{document} \input{x} 100% $ & # ^^M ~ {{ -- ?` <!--/--> <b>",
        "┌──┬─╥┐ ╳ 李 😀 x̄ ᵗ∇λ ≥ ½ é \u0301 " + "e" + "\u0301" * 300,
        "W" * 5000,
        *["a long cell\t" * 30] * 2,
        "word " * 200,
    ]
)


def wild_marks(language):
    unread = Item("", "W" * 300, Verdict.UNREADABLE, given=WILD, span=(0, 40), line=1)
    huge = item(
        "pivot", "wrong", 0, shape=Shape.SCALAR, value=sp.S(10) ** 900, span=at("W" * 5000, WILD), line=4
    )
    doubt = Remark(Hint.TWO_READINGS, (1, WILD[:600]))
    aside = Unmarked(3, at("┌──┬─╥┐ ╳ 李", WILD), Aside.UNPLACED)
    return Marks("M" * 200, (huge, unread), language, WILD, (aside,), (doubt,))


def test_text_points_at_the_wrong_cell_and_keeps_the_table_whole():
    lines = tracer.render(MARKS, "text").splitlines()
    row = next(k for k, line in enumerate(lines) if line.startswith("   3 │"))
    assert lines[row + 1].strip(" │") == "^^^^"
    assert lines[row + 1].index("^") == lines[row].index("1/77") == lines[row - 1].index("x₂")
    assert lines[row + 2].startswith("   4 │")
    assert "iteration 1, basis = {s1, s2}" in lines[row + 3]
    assert lines[1].startswith("! A person should look")


@pytest.mark.parametrize("format", ["text", "html", "tex"])
def test_each_report_accounts_for_the_score(format):
    report = tracer.render(MARKS, format)
    said = assert_typesets(report) if format == "tex" else re.sub("<[^>]*>", "", report)
    for part in (
        "Score: 2.5 out of 6.",
        "later work shows it: iteration 1 (entering variable).",
        "includes 1 point for steps that were not found in your text.",
        "Missing: iteration 1 (ratios); iteration 2.",
        "could not be read or placed (line 5)",
        "side working (line 1)",
        "“w = 55” fits no quantity",
        "A single entry is wrong",
        "913",
    ):
        assert part in said
    assert said.index("A person should look") < said.index("Score") and "Let me begin." in said
    assert "913" not in tracer.render(concealed(MARKS), format)
    french = tracer.render(MARKS, format, language="fr")
    assert "2,5 sur 6" in french
    assert not re.search("person should|Missing|Not marked|entering|fits no", french)


def test_only_the_wrong_cell_is_shown_as_wrong():
    assert re.findall('<span class="wrong">(.*?)<', tracer.render(MARKS, "html")) == ["1/77"]
    assert re.findall(r"\\typedwrong\{(.*?)\}", tracer.render(MARKS, "tex")) == ["1/77"]


def test_work_in_decimals_is_answered_in_decimals():
    value, expected = column("0.667", "0.12"), column("2/3", "1/8")
    slip = item(
        "x_next", "wrong", 0, shape=Shape.VECTOR, given="(0,667; 0,12)", value=value, expected=expected
    )
    marks = Marks("", (replace(slip, line=1),))
    text = tracer.render(marks, "text")
    assert "next point = (0.667, 0.12)" in text and "(2/3, 1/8) ≈ (0.666667, 0.125)" in text
    printed = assert_typesets(tracer.render(marks, "tex"))
    assert all(part in printed for part in ("0.667", "0.66666", "0.125")) and "1000" not in printed


def test_json():
    report = json.loads(tracer.render(MARKS, "json"))
    assert report["needs_person"] and report["doubts"] == [Hint.MUCH_UNREAD]
    assert report["not_marked"] == [
        {"line": 1, "text": "Let me begin.", "kind": "remark"},
        {"line": 5, "text": "w = 55", "kind": "unplaced"},
    ]
    assert [each["name"] for each in report["items"] if each["implied"]] == ["entering"]
    assert TEXT[slice(*report["items"][4]["span"])] == "pivot is 2"
    assert not json.loads(tracer.render(replace(MARKS, doubts=()), "json"))["needs_person"]


@pytest.mark.parametrize("language", ["en", "fr"])
def test_any_text_stays_text_and_fits_the_page(language):
    marks = wild_marks(language)
    assert all(c.isprintable() or c in "\n\xa0" for c in re.sub(r"\x1b\[\d+m", "", marks_text(marks)))
    assert r"\end{document} \input{x}" in unstyle(marks_text(marks))
    page = tracer.render(marks, "html")
    assert "<b>" not in page and "<!--/--> <b>" in html.unescape(page)
    assert not re.findall(r"Overfull.*|Missing character.*", typeset(tracer.render(marks, "tex")).log)


def test_the_grade_book_says_when_a_person_should_look():
    rows = [Row("a", "a.txt", MARKS), Row("b", "b.txt", replace(MARKS, student="Bo", doubts=()))]
    ada, bo = csv.DictReader(grades_csv(rows).decode("utf-8-sig").splitlines())
    assert (ada["problem"], bo["problem"]) == (Hint.MUCH_UNREAD, "")
    assert (ada["score"], ada["iteration 1: entering"], ada["iteration 1: ratios"]) == ("2.5", "1", "")
    summary = unstyle(class_text(rows, "en")).splitlines()
    assert ["a person should look" in line for line in summary[:2]] == [True, False]
    assert "A person should look at 1 of the 2 files." in summary


@pytest.mark.parametrize("left_out", ["", "marks.jinja"])
def test_copies_of_the_released_templates_still_render(tmp_path, left_out):
    with zipfile.ZipFile(ROOT / "templates/released.zip") as archive:
        archive.extractall(tmp_path, [name for name in archive.namelist() if name != left_out])
    assert "A person should look" in assert_typesets(tracer.render(MARKS, "tex", templates=tmp_path))
    assert "A person should look" in tracer.render(MARKS, "html", templates=tmp_path)
