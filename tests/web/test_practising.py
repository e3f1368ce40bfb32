import re

import pytest

import tracer
from tests.helpers import toml
from tracer.files import example_files
from tracer.marking.exercise_marker import ExerciseMarker
from tracer.rendering.document import Layout
from tracer.web.practising import progress_of

PROGRAM = "max 3x1 + 2x2; x1 + x2 <= 4; 2x1 + x2 <= 6; x1, x2 >= 0"


class Student:
    def __init__(self, exercise):
        self.marker, self.answers = ExerciseMarker(exercise), []
        self.data = []
        self.look()

    def look(self):
        self.screen = progress_of(self.marker, self.answers, Layout("en", fragment=True, html=True))
        self.question = self.screen["question"]
        self.data += [self.question["data"]] if self.question else []

    def give(self, *texts):
        """None asks to be shown the value."""
        for text in texts:
            self.answers.append({"step": self.question["step"], "name": self.question["name"], "text": text})
            self.look()
        return self.screen["verdicts"][-1]

    def skip_to_the_end(self):
        while self.question:
            self.give(None)


def words(html):
    return " ".join(re.sub(r"(?s)<style>.*?</style>|<[^>]+>", " ", html).split())


def test_a_shown_value_agrees_with_the_tableau_on_screen():
    # With 10 for 6, the ratios are 4 and 5, so x3 leaves where x4 should.
    student = Student(tracer.loads(toml(PROGRAM)))
    assert student.give("[1 1 1 0 4; 2 1 0 1 10]")["cells"] == ((2, 5),)
    student.give(None, None, None, None, None)
    assert re.search(r"ratios \( 4 , 5 \) shown leaving variable x 3 shown", words(student.screen["record"]))
    student.give(None)
    assert student.question["labels"] == {"rows": ["x1", "x4"], "columns": ["x1", "x2", "x3", "x4", "b"]}
    student.give(None)
    assert words(student.screen["record"]).endswith("x 1 1 1 1 0 4 x 4 0 − 1 − 2 1 2")
    assert student.give("[0, -1, -3, 0, -12]")["verdict"] == "follows"
    # This tableau is optimal, although the true run takes another.
    assert student.question is None
    assert re.search(r"wrong value.* \( 2 , 2 \) , f = 10", words(student.screen["result"]))


def test_after_an_impasse_the_true_run_goes_on():
    student = Student(tracer.loads(toml(PROGRAM)))
    student.give("[1 1 1 0 4; 2 1 0 1 -6]", None)
    assert "true run" in student.screen["impasse"]
    assert student.give("x1", "[4, 3]")["verdict"] == "correct"


def test_rows_are_labelled_in_the_order_in_which_they_are_marked():
    student = Student(tracer.loads(toml(PROGRAM)))
    student.give(None, None, None, None, None, None, "x1, x3")
    rows = {"x3": "0, 1/2, 1, -1/2, 1", "x1": "1, 1/2, 0, 1/2, 3"}
    typed = "; ".join(rows[name] for name in student.question["labels"]["rows"])
    assert student.give(f"[{typed}]")["verdict"] == "correct"


def test_the_figure_shows_only_what_was_reached():
    student, seen = Student(tracer.loads(toml(PROGRAM))), []
    while student.question:
        seen.append(student.screen["figure"].count('<circle class="iterate"'))
        assert '<circle class="optimum"' not in student.screen["figure"]
        student.give(None)
    assert seen == [0] * 2 + [1] * 7 + [2] * 7
    assert '<circle class="optimum"' in student.screen["figure"]


def test_an_empty_cell_stands_for_no_ratio():
    student = Student(tracer.loads(toml("max x1; x2 <= 4; x1 <= 6; x1, x2 >= 0")))
    student.give(None, None, None)
    assert student.give(f"[{student.question['blank']}, 6]")["verdict"] == "correct"


def test_a_row_with_a_parameter_is_shown_and_not_asked():
    student = Student(tracer.load(example_files()["parametric"]))
    while not student.question["step"].startswith("interval"):
        student.give(None)
    assert student.question["name"] != "objective_row"
    assert any("t" in cell for cell in student.question["last_tableau"]["rows"][-1])


def test_a_plan_is_labelled_by_its_sources_and_destinations():
    text = 'costs = [[1, 2], [3, 1]]\nsupply = [5, 5]\ndemand = [4, 4]\nsources = ["North", "South"]'
    student = Student(tracer.loads(text))
    assert student.question["labels"] == {"rows": ["North", "South"], "columns": ["D1", "D2", "Dummy"]}
    assert student.give("[4, 1, 0; 0, 3, 1]")["cells"] == ((2, 3),)


@pytest.mark.parametrize("name", ["branch-and-bound", "matrix-game", "transportation", "kkt", "secant"])
def test_a_family_plays_to_its_result(name):
    student = Student(tracer.load(example_files()[name]))
    student.skip_to_the_end()
    assert words(student.screen["result"])
    assert words(student.screen["record"]).count("shown") == len(student.answers) > 0
    assert not any("\\" in words(html) for html in (student.screen["record"], *student.data))


def test_the_page_asks_and_reads_in_the_notation_of_the_course():
    student = Student(tracer.loads(toml(PROGRAM) + '\n[notation]\nslack = "s"\nfirst_iteration = 0'))
    assert student.question["labels"]["columns"] == ["x1", "x2", "s1", "s2", "b"]
    assert words(student.question["title"]).startswith("Iteration 0")
    while student.question["name"] != "leaving":
        student.give(None)
    assert student.give("s2")["verdict"] == "correct"
