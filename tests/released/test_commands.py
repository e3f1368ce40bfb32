"""The commands, flags and methods of release 96cd73f. These tests pass on that release too."""

import json
import re
from pathlib import Path

import pytest
from click.testing import CliRunner

from tracer.cli.main import main

pytestmark = pytest.mark.xdist_group("released")

RUN = "--method=simplex --start=0,0 --basis=3,4 --iterations=5 --language=fr"
LOOK = "--raw-latex --templates=. --engine=pdflatex --engine=lualatex --engine=xelatex -o o --output=o"
FORMATS = "--format=pdf --format=tex --format=html --format=json --format=text"
DETAILS = "--detail=full --detail=brief --detail=result"
LINES = [
    f"solve a b {RUN} {LOOK} {FORMATS} {DETAILS} --timeout=0.5 --statement --fragment",
    f"compare a newton secant --start=1 --iterations=5 --language=fr {LOOK} {FORMATS}",
    f"check a b c {RUN} {FORMATS} --blank --exact --no-reveal --engine=xelatex -o o --output=o",
    f"practice a {RUN} --exact",
    f"variants a {RUN} {LOOK} {DETAILS} -n 100000 --seed=-1 --format=pdf --format=tex --roster=r --split --force"
    " --jobs=256 --timeout=0",
    "generate simplex --variables=3 --constraints=3 --iterations=12 --denominator=1 --seed=2 --timeout=0",
    "serve --host=localhost --port=0 --allow-host=a --allow-host=b --timeout=1 --open --no-open",
    "demo -o o --output=o",
    "new simplex",
    "methods simplex",
    "examples simplex",
]


def printed(*words):
    result = CliRunner().invoke(main, list(map(str, words)), catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.stdout


@pytest.mark.parametrize("line", LINES, ids=lambda line: line.split()[0])
def test_every_flag_is_accepted(line):
    name, *words = line.split()
    # Of a flag given twice only the last value is checked, so each takes its turn there.
    for last in [[], *([word] for word in words if "=" in word)]:
        assert main.commands[name].make_context(name, words + last).args == []


def test_a_script_of_commands(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert re.fullmatch(r"tracer \d\S*\n", printed("--version"))
    assert "variants" in printed("-h")
    Path("lp.toml").write_text(printed("new", "simplex"), encoding="utf-8")
    assert printed("solve", "lp.toml", "--format=tex").split()[-1] == str(Path("output/lp.tex"))
    assert json.loads(printed("solve", "lp.toml", "--format=json", "-o", "-"))["value"] == "15/2"
    printed("variants", "lp.toml", "-n", 1, "--format=tex", "--jobs=1")
    written = {path.name for path in Path("output/lp-variants").iterdir()}
    assert written >= {"variant-001.toml", "statements.tex", "corrections.tex", "answers.csv"}


def test_every_example_is_still_bundled(stored):
    assert {path.stem for path in stored.glob("exercises/**/*.toml")} <= {*printed("examples").split()}


def test_every_method_keeps_its_options_questions_and_quantities(stored):
    listings = sorted(stored.glob("methods/*.txt"))
    assert len(listings) == 28
    for path in listings:
        before, now = (
            re.split(r"\n(?:Options.*|Keys|Questions|Quantities)\n", text)[1:]
            for text in (path.read_text(encoding="utf-8"), printed("methods", path.stem))
        )
        for old, new in zip(before, now, strict=True):
            assert {*re.findall(r"[\w/-]+", old)} - {"none"} <= {*re.findall(r"[\w/-]+", new)}, path.stem
