"""Room to answer, the pages of each copy, handing in, and the marker's key."""

import csv
import re
import zipfile
from pathlib import Path

import pytest
from pypdf import PdfReader

import tracer
from tests.helpers import assert_clean_html, assert_typesets, assert_well_written, example_of, toml
from tracer.classroom import exam_documents, exam_pdfs
from tracer.errors import InputError
from tracer.files import bundled
from tracer.methods.registry import all_methods
from tracer.methods.solving import as_correction
from tracer.rendering.document import Layout, key_body
from tracer.rendering.environment import environment

ONE_PIVOT = "max 3x1 + x2; x1 + x2 <= 4; x1 + 3x2 <= 9; x >= 0"
TWO_PHASES = "max x1 + 2x2; x1 + x2 >= 2; x1 + 3x2 <= 9; x >= 0"
ROOM = r"(?m)^\\paper(?:lines|grids|tableaux)\{.*"


def statement(text, format="tex", **options):
    return tracer.render(tracer.solve(tracer.loads(text)), format, statement=True, **options)


def key(text, language="en"):
    return str(key_body(environment(language), Layout(), as_correction(tracer.solve(tracer.loads(text)))))


def pages(path):
    return [" ".join(page.extract_text().split()) for page in PdfReader(path).pages]


@pytest.mark.parametrize(("lines", "length", "is_released"), [(35, 2, False), (60, 3, True)])
def test_each_copy_starts_a_sheet_and_counts_its_pages(run, monkeypatch, lines, length, is_released):
    monkeypatch.setitem(exam_pdfs._A_RUN, "statement", 2)
    Path("e.toml").write_text(f"room = {lines}\nquestions = ['algorithm']\n" + toml(ONE_PIVOT))
    Path("r.csv").write_text("name,student number\nAda King,A_17\n")
    with zipfile.ZipFile(Path(__file__).parents[2] / "templates" / "released.zip") as archive:
        archive.extractall("own", [name for name in archive.namelist() if name.startswith("latex/")])
    flags = ["--split", "--name-box", "--roster=r.csv", "--jobs=1", *["--templates=own"] * is_released]
    assert run("variants", "e.toml", "-n3", "-o", "exam", *flags).exit_code == 0
    found, sides = pages("exam/statements.pdf"), length + length % 2
    assert len(found) == 3 * sides
    for k, page in enumerate(found):
        copy, side = divmod(k, sides)
        assert f"Variant {copy + 1}" in page
        assert (f"page {side + 1} of {length}" if side < length else "left blank") in page
    assert "Ada King" in found[0] and "A_17" in found[0] and "Student number" in found[sides]
    assert pages("exam/variant-003-statement.pdf") == found[2 * sides :][:length]
    assert [page.count("Exercise 1") for page in pages("exam/key.pdf")] == [1, 1, 1]


def test_a_cover_of_the_users_own_gets_a_back_too(run):
    Path("own/latex").mkdir(parents=True)
    frame = (bundled("templates") / "latex" / "document.tex").read_text(encoding="utf-8")
    Path("own/latex/document.tex").write_text(frame.replace(r"\begin{document}", r"\begin{document}Cover"))
    Path("e.toml").write_text(toml(ONE_PIVOT))
    run("solve", "e.toml", "--statement", "--two-sided", "--templates=own")
    cover, back, front, last = pages("output/e.pdf")
    assert "Cover" in cover and "left blank" in back and "page 1 of 1" in front and "left blank" in last


def test_flags_override_the_table_and_are_kept_in_each_copy(run):
    Path("e.toml").write_text(toml(ONE_PIVOT) + "\n[paper]\nhand_in = 'Upload it by 5% & Friday.'\n")
    flags = ["--format=tex", "--jobs=1", "--room", "--one-sided", "--hand-in"]
    assert run("variants", "e.toml", "-n1", "-o", "exam", *flags).exit_code == 0
    exam = Path("exam/statements.tex").read_text(encoding="utf-8")
    assert r"Upload it by 5\% \& Friday." in exam and "left blank" not in exam
    again = run("solve", "exam/variant-001.toml", "--statement", "--format=tex", "-o", "-").stdout
    assert re.findall(ROOM, again) == re.findall(ROOM, exam) != []
    assert "\\paper" not in Path("exam/corrections.tex").read_text(encoding="utf-8")
    assert "Add --statement" in run("solve", "e.toml", "--room").stderr


def test_the_room_tells_nothing_of_pivots_or_phases():
    short, long = (toml(problem) + "\n[paper]\nroom = true" for problem in (ONE_PIVOT, TWO_PHASES))
    room = re.findall(ROOM, statement(short))
    assert room == re.findall(ROOM, statement(long)) and r"\papergrids{1}" in room
    count, rows, columns = map(int, re.findall(r"\d+", next(each for each in room if "tableaux" in each)))
    tableaux = [step["tableau"] for step in tracer.solve(tracer.loads(long)).steps]
    assert count >= len(tableaux) > len(tracer.solve(tracer.loads(short)).steps)
    assert all(rows >= each.rows + 2 and columns >= each.cols + 2 for each in tableaux)


def test_a_question_has_its_own_room_in_latex_and_html():
    questions = "{text = 'A?', room = 3}, {text = 'B?'}, {text = 'C?', room = {grids = 1, tableaux = 2}}"
    text = f"questions = [{questions}]\n" + toml(ONE_PIVOT)
    expected = [r"\paperlines{3}", r"\papergrids{1}", r"\papertableaux{2}{5}{9}"]
    assert re.findall(ROOM, statement(text)) == expected
    page = statement(text + "\n[paper]\nname_box = true\nhand_in = true", "html")
    assert_clean_html(page)
    assert [page.count(each) for each in ("<div></div>", '<table class="squares"', 'class="tableau"')] == [
        3,
        1,
        2,
    ]
    assert "\\paper" not in statement(toml(ONE_PIVOT))


def test_too_few_tableaux_are_pointed_out(run):
    Path("e.toml").write_text("room = {tableaux = 1}\nquestions = ['algorithm']\n" + toml(ONE_PIVOT))
    result = run("variants", "e.toml", "-n1", "--format=tex", "--jobs=1")
    assert "Exercise 1 has room for 1 of the 2 tableaux" in result.stderr


@pytest.mark.parametrize(
    "line",
    ["room = -1", "room = 'page'", "room = 2.5", "room = {line = 2}", "paper = 1", "paper.room = 'yes'"],
)
def test_bad_room_is_refused_at_its_line(line):
    with pytest.raises(InputError, match="line 2"):
        tracer.loads(f"\n{line}\n" + toml(ONE_PIVOT))


@pytest.mark.parametrize("language", ["en", "fr"])
def test_work_headed_as_the_paper_asks_is_marked(run, language):
    exercise = f"[[exercise]]\nproblem = '{ONE_PIVOT}'"
    Path("e.toml").write_text(f"language = '{language}'\n{exercise}\n{exercise}")
    run("variants", "e.toml", "-n2", "--format=tex", "--jobs=1", "--hand-in", "-o", "exam")
    *_, name, copy, heading = re.findall(r"\\texttt\{(.*?)\}", Path("exam/statements.tex").read_text("utf-8"))
    first = tracer.solve(tracer.load("exam/variant-002.toml")).traces[1].steps[0]
    Path("work").mkdir()
    lines = [
        name.split(":")[0] + ": Ada King",
        copy,
        heading,
        f"objective row = {list(first['objective_row'])}",
    ]
    Path("work/a.txt").write_text("\n".join(lines), encoding="utf-8")
    run("check", "exam", "work", "-o", "marks")
    rows = csv.DictReader(Path("marks/grades.csv").read_text("utf-8-sig").splitlines())
    row = next(row for row in rows if row["file"].endswith("a.txt"))
    assert (row["first_mistake"], row["exercise 2 / iteration 1: objective_row"]) == ("", "1")


def test_the_key_has_the_checkpoints_the_answer_and_the_points():
    # From (2, 1), the exact step along (-4, -4) is 1/3.
    text = key(
        "points = 2.5\n" + toml("min x1^2 + 2x2^2", "gradient-descent", start=[2, 1], iterations=2), "fr"
    )
    flat = re.sub(r"\\left|\\right|\\,|\s", "", text).replace("tfrac", "frac")
    assert r"1&(4,4)&(-4,-4)&\frac{1}{3}&(\frac{2}{3},-\frac{1}{3})" in flat
    assert r"=(\frac{2}{9},\frac{1}{9})" in flat and "2,5points" in flat


@pytest.mark.parametrize(("convention", "multiplier"), [("plus", "-2"), ("minus", "2")])
def test_the_key_has_the_courses_signs(convention, multiplier):
    text = key(toml("min x^2 + y^2; x + y = 2", "lagrange") + f"\n[notation]\nequalities = '{convention}'")
    assert f"& {multiplier} & 2 &" in text


def test_every_method_has_a_key():
    solved = (as_correction(tracer.solve(example_of(name))) for name in all_methods())
    bodies = [key_body(environment("fr"), Layout(), each) for each in solved]
    latex = exam_documents.assembled(environment("fr"), Layout(), bodies)
    assert_well_written(latex)
    assert assert_typesets(latex).count("Exercice 1") == len(all_methods())
