import json
from pathlib import Path

import pytest

from tests.helpers import ELLIPSE, pdf_text, toml
from tracer.methods.registry import all_methods


@pytest.fixture
def good(run):
    Path("good.toml").write_text(toml(ELLIPSE, "reduced-gradient", start=[1, 1], basis=[1, 3]))
    return "good.toml"


def test_solve_writes_a_pdf_and_prints_the_result(run, good):
    result = run("solve", good)
    assert result.exit_code == 0
    assert result.stdout.split("\n")[:2] == [
        "good.toml: optimal at x1 = 1/2, x2 = 1/4; value 1/2",
        str(Path("output/good.pdf")),
    ]
    assert "Iteration 3" in pdf_text(Path("output/good.pdf").read_bytes())
    assert [path.name for path in Path("output").iterdir()] == ["good.pdf"]


def test_flags_override_the_file(run, good):
    result = run("solve", good, "--format=json", "-o", "-", "--start=2, 1", "--basis=x3,x4", "--iterations=1")
    (step,) = json.loads(result.stdout)["steps"]
    assert (step["quantities"]["x"], step["quantities"]["basis"]) == (["2", "1", "3", "1"], ["x3", "x4"])


def test_text_goes_to_standard_output(run, good):
    assert "alpha2 = 9/16" in run("solve", good, "--format", "text").stdout
    assert not Path("output").exists()


def test_one_bad_file_does_not_stop_the_others(run, good):
    Path("bad.toml").write_text('problem = "min x +"')
    result = run("solve", "bad.toml", "missing.toml", good, "--format", "tex")
    assert result.exit_code == 2
    assert "bad.toml, line 1, column 19" in result.stderr
    assert "missing.toml: cannot read" in result.stderr
    assert Path("output/good.tex").exists()


def test_two_files_of_one_name_do_not_overwrite_each_other(run, good):
    Path("other").mkdir()
    Path("other/good.toml").write_text(toml("min x^2", "reduced-gradient", start=[1]))
    assert run("solve", good, "other/good.toml", "--format", "json").exit_code == 2
    assert json.loads(Path("output/good.json").read_text())["value"] == "1/2"


def test_when_tex_fails_the_source_is_kept_and_the_old_pdf_stays(run, good):
    Path("own/latex").mkdir(parents=True)
    Path("own/latex/header.tex").write_text("\\nosuchcommand\n")
    Path("output").mkdir()
    Path("output/good.pdf").write_text("old")
    result = run("solve", good, "--templates", "own")
    assert result.exit_code == 3
    assert "Undefined control sequence" in result.stderr
    assert "\\nosuchcommand" in Path("output/good.tex").read_text(encoding="utf-8")
    assert Path("output/good.pdf").read_text() == "old"


@pytest.mark.parametrize("name", all_methods())
def test_each_method_is_listed_and_has_an_example_that_runs(run, name):
    assert name in run("methods").stdout
    assert all(quantity.name in run("methods", name).stdout for quantity in all_methods()[name].quantities)
    Path("new.toml").write_text(run("new", name).stdout, encoding="utf-8")
    assert json.loads(run("solve", "new.toml", "--format=json", "-o-").stdout)["method"] == name


def test_demo_and_version(run):
    assert run("demo").exit_code == 0
    assert "Exercise 3" in pdf_text(Path("output/tutorial.pdf").read_bytes())
    assert run("--version").stdout.startswith("tracer 0.")
