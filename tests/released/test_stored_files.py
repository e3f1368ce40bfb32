"""What users stored with release 96cd73f opens whole."""

import csv
import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

import tracer
from tracer.cli.main import main

pytestmark = pytest.mark.xdist_group("released")

# Its last point has since been proved optimal.
MENDED = {"simplex-search": ("status", "reason", "certificate")}


def read(path):
    return path.read_text(encoding="utf-8-sig")


def differences(old, new, place=""):
    """Keys may be added, and nothing else may change."""
    if isinstance(old, dict) and isinstance(new, dict):
        return [each for key in old for each in differences(old[key], new.get(key, ...), f"{place}/{key}")]
    if isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        return [each for pair in zip(old, new, strict=True) for each in differences(*pair, place)]
    return [] if old == new else [(place, old, new)]


def test_every_exercise_and_sheet_opens_with_all_its_questions(stored):
    for path in stored.glob("exercises/**/*.toml"):
        source = tracer.load(path)
        exercises = getattr(source, "exercises", [source])
        assert len(exercises) == max(read(path).count("[[exercise]]"), 1)
        assert sum(len(each.questions) for each in exercises) >= read(path).count("questions]]")


def test_a_stored_trace_is_part_of_the_one_written_now(stored, solved):
    """But for its notices, which hold the path of the file."""
    for name in ("tutorial", *(path.stem for path in stored.glob("methods/*.txt"))):
        old = json.loads(read(stored / f"traces/{name}.json"))
        old = {key: value for key, value in old.items() if key not in ("notices", *MENDED.get(name, ()))}
        assert differences(old, json.loads(tracer.render(solved(name), "json"))) == [], name


def test_a_filled_form_gets_the_same_verdicts(stored, solved):
    for name in ("simplex", "reduced-gradient", "newton", "hooke-jeeves", "kkt", "matrix-norms"):
        marks = tracer.check(solved(name).exercise, read(stored / f"answers/{name}.txt"))
        old, new = json.loads(read(stored / f"marks/{name}.json")), json.loads(tracer.render(marks, "json"))
        assert old.keys() <= new.keys()
        # The marking scheme has changed since.
        items = [{key: item[key] for key in item.keys() - {"weight", "points"}} for item in old["items"]]
        assert differences(items, new["items"]) == [], name


@pytest.mark.parametrize(
    ("form", "file"), [("kkt", "exercises/analytic/kkt.toml"), ("paper", "exams/paper/variant-001.toml")]
)
def test_a_blank_form_says_nothing(stored, form, file):
    marks = tracer.check(tracer.load(stored / file), read(stored / f"forms/{form}.txt"))
    assert {item.verdict for item in marks.items} == {"missing"}


@pytest.mark.parametrize(("exam", "lead"), [("workshop", ""), ("paper", "exercise 2: ")])
def test_an_exam_is_marked_by_its_own_key(stored, tmp_path, exam, lead):
    folder = stored / "exams" / exam
    files = []
    for row in csv.DictReader(read(folder / "answers.csv").splitlines()):
        files.append(tmp_path / f"{row['student']}.txt")
        heading = "[exercise 2]\n" if lead else ""
        work = f"{heading}[result]\noptimum = {row[lead + 'point']}\nvalue = {row[lead + 'value']}\n"
        files[-1].write_text(f"name: {row['student']}\n{work}", encoding="utf-8")
    for file in files:
        result = CliRunner().invoke(main, ["check", str(folder), str(file), "--format=json"])
        items = json.loads(result.stdout)["items"]
        assert [item["verdict"] for item in items if item["given"]] == ["correct", "correct"]


def test_an_exam_is_replaced_on_request(stored, tmp_path):
    folder = shutil.copytree(stored / "exams/workshop", tmp_path / "exam")
    words = f"variants {stored}/exercises/linear/workshop-exam.toml -n 1 --format=tex --jobs=1 -o {folder}"
    assert CliRunner().invoke(main, words).exit_code == 2
    assert CliRunner().invoke(main, f"{words} --force").exit_code == 0
    assert [path.name for path in folder.glob("*.toml")] == ["variant-001.toml"]


def test_the_method_of_its_manual_still_runs(stored, tmp_path):
    root = Path(tracer.__file__).parent.parent
    for folder in ("tracer", "templates", "exercises"):
        shutil.copytree(root / folder, tmp_path / folder)
    shutil.copytree(stored / "own-method", tmp_path, dirs_exist_ok=True)
    words = [
        sys.executable,
        "-m",
        "tracer",
        "solve",
        "exercises/descent/chord.toml",
        "--format=tex",
        "-o",
        "-",
    ]
    latex = subprocess.run(words, cwd=tmp_path, capture_output=True, encoding="utf-8", check=True).stdout
    # f′ = 3x² − 6 and c = 6, so 1 leads to 3/2, then to 11/8.
    assert "Apply the chord method" in latex and r"\frac{11}{8}" in latex
