import csv
import json
import os
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

import tracer
from tests.helpers import example_of, pdf_text, toml
from tracer.classroom import exam_pdfs
from tracer.methods.registry import all_methods

PROGRAM = "max 3x1 + 2x2 + x3; x1 + x2 + x3 <= 4; 2x1 + x2 + 3x3 <= 6; x >= 0"


@pytest.fixture(autouse=True)
def _exercise(run):
    Path("e.toml").write_text(toml(PROGRAM))


def contents(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


def rows(path):
    return list(csv.DictReader(Path(path).read_text(encoding="utf-8-sig").splitlines()))


def test_the_files_do_not_depend_on_jobs_or_the_hash_seed():
    for jobs in ("1", "2"):
        command = [
            sys.executable,
            "-m",
            "tracer",
            "variants",
            "e.toml",
            "-n3",
            "--seed=7",
            "--jobs",
            jobs,
            "-o",
            jobs,
        ]
        subprocess.run(command, check=True, env={**os.environ, "PYTHONHASHSEED": jobs})
    assert contents("1") == contents("2")
    assert set(contents("1")) == {
        "statements.pdf",
        "corrections.pdf",
        "key.pdf",
        "answers.csv",
        *(f"variant-00{k}.toml" for k in "123"),
    }


def test_each_student_gets_a_copy_and_is_marked_against_it(run, monkeypatch):
    monkeypatch.setitem(exam_pdfs._A_RUN, "correction", 2)
    Path("r.csv").write_text("name\nZoé Martin\n=R&D_1\n李雷\n", encoding="utf-8")
    result = run("variants", "e.toml", "--roster", "r.csv", "-o", "exam", "--split", "--jobs=1")
    assert "r.csv, line 4" in result.stderr and "copy 3 bears its number alone" in result.stderr
    second = pdf_text(Path("exam/variant-002-statement.pdf").read_bytes())
    assert "Variant 2" in second and "=R&D_1" in second and "Zoé" not in second and "Correction" not in second
    assert pdf_text(Path("exam/corrections.pdf").read_bytes()).count("Correction Exercise 1") == 3
    assert "Variant 3" in pdf_text(Path("exam/variant-003-correction.pdf").read_bytes())
    key = rows("exam/answers.csv")
    assert [row["student"] for row in key] == ["Zoé Martin", "'=R&D_1", "李雷"]
    Path("class").mkdir()
    for file, lead, row in (
        ("martin_zoe", "", key[0]),
        ("b", "variant: 2", key[1]),
        ("c", "name: 李雷", key[0]),
        ("d", "", key[0]),
    ):
        Path(f"class/{file}.txt").write_text(f"{lead}\noptimum = {row['point']}", encoding="utf-8")
    b, c, d, zoe = json.loads(run("check", "exam", "class", "--format=json").stdout)["students"]
    assert (zoe["student"], zoe["first_mistake"], b["first_mistake"]) == ("Zoé Martin", None, None)
    assert c["first_mistake"]["name"] == "optimum"
    assert "which copy" in d["problem"]


def test_an_exam_is_replaced_only_by_force_and_never_by_half(run, monkeypatch):
    make = ("variants", "e.toml", "-o", "exam", "--format=tex", "--jobs=1")
    run(*make, "-n3")
    Path("exam/notes.txt").write_text("mine")
    before = contents("exam")
    assert run(*make, "-n2").exit_code == 2
    replace, calls = Path.replace, iter(range(99))

    def interrupted(source, target):
        if next(calls) == 8:
            raise KeyboardInterrupt
        return replace(source, target)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", interrupted)
        assert run(*make, "-n2", "--seed=5", "--force").exit_code != 0
    assert contents("exam") == before
    assert run(*make, "-n2", "--force").exit_code == 0
    assert set(before) - set(contents("exam")) == {"variant-003.toml"}


def test_a_sheet_varies_as_a_whole(run):
    written = '[[exercise]]\nquestions = [{text = "Why?", correction = "Because."}]\n'
    Path("s.toml").write_text(f'title = "Final"\n{written}' + f'[[exercise]]\nproblem = "{PROGRAM}"\n' * 2)
    run("variants", "s.toml", "-n2", "-o", "exam", "--format=tex", "--jobs=1", "--language=fr")
    assert Path("exam/statements.tex").read_text(encoding="utf-8").count("Why?") == 2
    traces = json.loads(run("solve", "exam/variant-002.toml", "--format=json", "-o-").stdout)["exercises"]
    assert [trace["value"] for trace in traces] == [
        rows("exam/answers.csv")[1][f"exercise {k}: value"] for k in (2, 3)
    ]
    assert "Sujet 2" in run("solve", "exam/variant-002.toml", "--format=tex", "-o-").stdout


@pytest.mark.parametrize("name", all_methods())
def test_generate(run, name):
    Path("g.toml").write_text(run("generate", name, "--iterations", 3).stdout)
    trace = json.loads(run("solve", "g.toml", "--format=json", "-o-").stdout)
    ends = tracer.solve(example_of(name)).status == "optimal" or name == "frank-wolfe"
    assert trace["method"] == name
    assert trace["status"] == "optimal" or not ends
    assert sum("iteration" in step["name"] for step in trace["steps"]) == 3 * all_methods()[name].iterates


def test_a_copy_keeps_the_email_and_ids_without_printing_them(run):
    Path("r.csv").write_text("name,id,email,username\nBo Li,007,bo@example.org,bli9\n")
    run("variants", "e.toml", "--roster", "r.csv", "-o", "exam", "--format=tex", "--jobs=1")
    copy = tomllib.loads(Path("exam/variant-001.toml").read_text())["copy"]
    assert (copy["id"], copy["email"], copy["other_ids"]) == ("007", "bo@example.org", ["bli9"])
    sheets = "".join(path.read_text() for path in Path("exam").glob("*.tex"))
    assert "Bo Li" in sheets and "example.org" not in sheets and "bli9" not in sheets
