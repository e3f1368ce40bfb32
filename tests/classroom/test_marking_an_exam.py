"""What an assistant meets between the download and the grade book."""

import csv
from contextlib import chdir
from pathlib import Path

import pytest
from click.testing import CliRunner

import tracer
from tracer.cli.check import check
from tracer.marking.marker import Marker

QUESTIONS = 'questions = [{ask = "algorithm", points = 8}, {ask = "drawing", points = 2}]\n'
MODEL = 'problem = "max 3x1 + 2x2; x1 + x2 <= 4; 2x1 + x2 <= 6; x1, x2 >= 0"\n'
WORK = "x1 enters and x4 leaves.\nx2 enters and x3 leaves.\nThe optimum is x1 = 2, x2 = 2, with z = 10.\n"
BOOK = "First name,Last name,Assignment: Quiz (Real),Assignment: Exam (Real)\nStudent,One,15,-\nStudent,Two,9,-\n"


@pytest.fixture(autouse=True)
def folder(tmp_path):
    with chdir(tmp_path):
        Path("work").mkdir()
        files = {"model.toml": MODEL + QUESTIONS, "bare.toml": MODEL, "book.csv": BOOK}
        for name, text in (files | {"work/Student One.txt": WORK, "work/Student Two.txt": WORK}).items():
            Path(name).write_text(text)
        yield


def run(*arguments, exercise="model.toml"):
    return CliRunner().invoke(check, [exercise, "work", "-o", "marks", *arguments])


def table(name):
    return list(csv.DictReader(Path("marks", name).read_text(encoding="utf-8-sig").splitlines()))


def give(*points):
    path = Path("marks/by-hand.csv")
    head, *rows = path.read_text(encoding="utf-8-sig").splitlines()
    path.write_text("\n".join([head, *(row + each for row, each in zip(rows, points, strict=True))]))


def test_work_on_several_variants_is_not_marked_against_the_model():
    Path("exam").mkdir()
    Path("exam/variant-001.toml").write_text(MODEL)
    for number, name in enumerate(("One", "Two"), 1):
        Path(f"work/Student {name}.txt").write_text(f"variant: {number}\n{WORK}")
    done = run()
    assert done.exit_code == 2 and "perhaps `exam`" in done.stderr and not Path("marks").exists()


def test_work_that_names_one_variant_is_pointed_out():
    Path("work/Student One.txt").write_text(f"variant: 7\n{WORK}")
    run()
    assert ["names variant 7" in row["problem"] for row in table("grades.csv")] == [True, False]


def test_all_that_the_grade_book_lacks_is_said_before_any_marking():
    done = run("--gradebook", "book.csv", exercise="bare.toml")
    assert done.exit_code == 2 and not done.stdout and not Path("marks").exists()
    assert "--column" in done.stderr and "--out-of" in done.stderr.splitlines()[-1]


def test_the_exams_points_are_the_maximum_unless_a_grade_is_higher():
    assert "holds a grade of 15" in run("--gradebook", "book.csv", "--column", "Quiz").stderr
    assert not Path("marks").exists()
    assert "the exam's 10 points are taken" in run("--gradebook", "book.csv", "--column", "Exam").stderr
    scores = [row["score"] for row in table("grades.csv")]
    assert [row["Assignment: Exam (Real)"] for row in table("book-filled.csv")] == scores


def test_points_given_by_hand_reach_the_grades_the_report_and_the_grade_book():
    run()
    before = float(table("grades.csv")[0]["score"])
    give('"1,5"', "")
    assert "not counted without" in run().stderr and table("by-hand.csv")[0]["points"] == "1,5"
    book = ("--gradebook", "book.csv", "--column", "Exam")
    done = run("--by-hand", "marks/by-hand.csv", "--format", "html", *book)
    grades = [(float(row["score"]), row["out_of"], row["by_hand"]) for row in table("grades.csv")]
    assert grades == [(pytest.approx(before + 1.5), "10", "0"), (before, "10", "2")]
    assert float(table("book-filled.csv")[0]["Assignment: Exam (Real)"]) == pytest.approx(before + 1.5)
    assert "still to add: Student Two." in done.stderr
    assert "question 2 (1.5 out of 2)" in Path("marks/Student One.html").read_text()


def test_every_bad_row_of_points_is_named():
    run()
    give("3", "good")
    done = run("--by-hand", "marks/by-hand.csv")
    assert done.exit_code == 2 and not done.stdout
    assert "line 2: `3` is not" in done.stderr and "line 3: `good` is not" in done.stderr


def test_points_for_nobody_are_not_dropped_in_silence():
    run()
    give("1", "2")
    Path("work/Student Two.txt").rename("work/Student Three.txt")
    done = run("--by-hand", "marks/by-hand.csv")
    assert done.exit_code == 2 and "line 3: these points are not counted" in done.stderr


@pytest.mark.parametrize(
    ("exercise", "work"),
    [
        (  # Right for the centre (4, 9)
            'method = "kkt"\nproblem = "min (x - 5)^2 + (y - 7)^2; x + y <= 6"',
            "The constraint is active.\nAt (1/2, 11/2): lambda = 7.\nThe minimum is (1/2, 11/2) with f = 49/2.",
        ),
        (  # Right for x1^2 + 2x2^2
            'method = "gradient-descent"\nproblem = "min 3x1^2 + x2^2"\nstart = [4, 5]\niterations = 1',
            "gradient = (4, 4), d = (-4, -4), alpha = 1/3, x_next = (2/3, -1/3)",
        ),
    ],
)
def test_work_on_another_problem_is_credited_with_nothing_unwritten(exercise, work):
    marks = Marker(tracer.loads(exercise)).mark(work)
    assert marks.first_mistake and not [item.name for item in marks.items if item.implied]


def test_multipliers_that_are_written_and_wrong_are_not_credited_as_unwritten():
    marker = Marker(tracer.loads('method = "kkt"\nproblem = "min (x - 5)^2 + (y - 7)^2; x + y <= 6; x >= 0"'))
    marks = marker.mark("Take (1) active.\nAt (1, 5): lambda1 = 7, lambda2 = 3.\nThe minimum is at (1, 5).")
    assert [(item.points, item.implied) for item in marks.items if item.name == "multipliers"] == [(0, False)]


def test_zeros_beside_wrong_multipliers_earn_nothing_nor_does_a_wrong_value():
    marker = Marker(tracer.loads('method = "kkt"\nproblem = "min (x - 5)^2 + (y - 7)^2; x + y <= 6; x >= 0"'))
    marks = marker.mark("Take (1) active.\nAt (1, 3): mu1 = 7, mu2 = 0.\nThe minimum is (1, 3) with f = 90.")
    assert {item.points for item in marks.items if item.name in ("multipliers", "values", "value")} == {0}
