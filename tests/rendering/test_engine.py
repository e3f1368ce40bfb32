import pytest

from tracer import ToolError
from tracer.rendering.engine import typeset


def document(body):
    return rf"\documentclass{{article}}\usepackage{{lmodern}}\begin{{document}}{body}\end{{document}}"


def test_tex_cannot_read_outside_its_folder(tmp_path):
    (tmp_path / "private.tex").write_text("private")
    with pytest.raises(ToolError, match="not found"):
        typeset(document(rf"\input{{{tmp_path}/private.tex}}"))


def test_tex_cannot_run_a_command(tmp_path):
    typeset(document(rf"\immediate\write18{{touch {tmp_path}/made}}text"))
    assert not list(tmp_path.iterdir())


def test_an_endless_run_is_stopped():
    with pytest.raises(ToolError, match="did not finish"):
        typeset(document(r"\def\again{\again}\again"), seconds=1)


def test_the_same_source_gives_the_same_bytes(monkeypatch):
    monkeypatch.setenv("PATH", "")
    assert typeset(document("text")).pdf == typeset(document("text")).pdf
