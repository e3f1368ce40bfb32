import configparser

from tests.helpers import ROOT


def test_the_wheel_lists_every_package():
    config = configparser.ConfigParser()
    config.read(ROOT / "setup.cfg")
    found = {".".join(path.parent.relative_to(ROOT).parts) for path in (ROOT / "tracer").rglob("__init__.py")}
    assert set(config["options"]["packages"].split()) == found | {"tracer.exercises", "tracer.templates"}
