import pytest
from click.testing import CliRunner

from tracer.cli.main import main


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Runs the command in an empty folder."""
    monkeypatch.chdir(tmp_path)
    return lambda *arguments, **keys: CliRunner().invoke(
        main, list(map(str, arguments)), catch_exceptions=False, **keys
    )
