import re
import shlex
from pathlib import Path

import pytest
from click.testing import CliRunner

import tracer
from tests.helpers import ROOT
from tracer.cli.main import main

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(language):
    return [
        block
        for page in PAGES
        for block in re.findall(rf"```{language}\n(.*?)```", page.read_text(encoding="utf-8"), re.S)
    ]


@pytest.mark.parametrize("text", blocks("toml"), ids=lambda text: text[:20])
def test_each_exercise_solves(text):
    assert "global m" in tracer.render(tracer.solve(tracer.loads(text)))


def test_the_python_example_holds():
    (example,) = blocks("python")
    names = {}
    exec(example, names)
    assert "Itération" in names["latex"]


def test_the_commands_of_the_readme_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for line in (line for block in blocks("sh") for line in block.splitlines() if line.startswith("tracer ")):
        command, _, target = line.partition("#")[0].partition(">")
        result = CliRunner().invoke(main, shlex.split(command)[1:])
        assert result.exit_code == 0, result.output
        if target:
            Path(target.strip()).write_text(result.stdout, encoding="utf-8")
    assert Path("exam/answers.csv").exists()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target in re.findall(r"\]\(([^)#]+)", page.read_text(encoding="utf-8")):
        assert (page.parent / target).exists()
