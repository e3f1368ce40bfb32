"""The archives beside this file were written by release 96cd73f."""

import zipfile
from functools import cache
from pathlib import Path

import pytest

import tracer


@pytest.fixture(scope="session")
def stored(tmp_path_factory):
    """Its exercises; their traces, blank forms, filled forms and marks; two exams; the method of its manual."""
    folder = tmp_path_factory.mktemp("stored")
    for name, target in (("exercises.zip", folder / "exercises"), ("stored.zip", folder)):
        with zipfile.ZipFile(Path(__file__).with_name(name)) as archive:
            archive.extractall(target)
    return folder


@pytest.fixture(scope="session")
def solved(stored):
    """The run of a released exercise, by its name."""
    return cache(lambda name: tracer.solve(tracer.load(next(stored.glob(f"exercises/**/{name}.toml")))))
