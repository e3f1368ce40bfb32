"""At (1, 2) both constraints are tight, and (-6, -8) + λ1 (2, 4) + λ2 (1, 1) = 0 gives λ1 = 1, λ2 = 4."""

import pytest

import tracer
from tests.helpers import toml
from tracer.marking.marker import Marker

DISC = Marker(tracer.loads(toml("min (x - 4)^2 + (y - 6)^2; x^2 + y^2 <= 5; x + y <= 3; x >= 0", "kkt")))
SWAPPED = "x = 1, y = 2\nλ1 = 4, λ2 = 1"


def multipliers(text):
    return next(item for item in DISC.mark(text).items if item.name == "multipliers")


@pytest.mark.parametrize(
    "setting",
    [
        "g1 = x^2 + y^2 - 5, g2 = x + y - 3",
        "g1: x^2 + y^2 <= 5\ng2: x + y <= 3",
        "L = f + λ1(x² + y² − 5) + λ2(x + y − 3)",
        r"$\lambda_2 (3 - x - y) = 0$",
        "2(x - 4) + 2λ1 x + λ2 = 0",
        "This leaves 2 lambda1 + lambda2 = 6 and 4 lambda1 + lambda2 = 8.",
    ],
)
def test_values_are_held_to_the_numbering_that_the_student_shows(setting):
    item = multipliers(f"{setting}\n{SWAPPED}")
    assert (item.verdict, item.points, list(item.value[0])) == ("wrong", 0, [4, 1, 0])
    assert "belongs to another" in item.hint
    right = multipliers(f"{setting}\nx = 1, y = 2\nλ1 = 1, λ2 = 4")
    assert (right.verdict, right.hint) == ("correct", None)


@pytest.mark.parametrize(
    ("setting", "said"),
    [
        ("g1(x, y) = x + y - 3 ≤ 0\ng2(x, y) = x^2 + y^2 - 5 ≤ 0", "your own numbering"),
        ("L = f + λ1(x + y - 3) + λ2(x^2 + y^2 - 5)", "your own numbering"),
        ("g1 = x^2 + y^2 - 5, g2 = x + y - 3\nL = f + λ1 g2 + λ2 g1", "your own numbering"),
        ("2(x - 4) + λ1 + 2λ2 x = 0", "assumed"),
        ("", "assumed"),
    ],
)
def test_another_numbering_is_right_and_is_said(setting, said):
    item = multipliers(f"{setting}\n{SWAPPED}")
    assert (item.verdict, item.value, item.given) == ("correct", None, "{λ1 = 4, λ2 = 1}")
    assert said in item.hint
    assert "λ1 → (2), λ2 → (1)" in item.hint


def test_a_rejected_case_may_hold_the_value_of_another_multiplier():
    text = "g1 = x^2 + y^2 - 5, g2 = x + y - 3\nWith λ1 = 4 alone: rejected.\nx = 1, y = 2, λ1 = 1, λ2 = 4"
    assert multipliers(text).verdict == "correct"


def test_the_other_sign_is_printed_as_written():
    item = multipliers("x = 1, y = 2\nλ1 = -1, λ2 = -4")
    assert (item.verdict, item.given) == ("correct", "{λ1 = -1, λ2 = -4}")
    assert "other convention" in item.hint


def test_one_wrong_multiplier_is_named_among_the_others():
    text = "At (1, 2): λ1 = 1, λ2 = 7, λ3 = 0"
    item = multipliers(text)
    assert (list(item.value[0]), [text[a:b] for a, b in item.wrong_spans]) == ([1, 7, 0], ["λ2 = 7"])
    assert item.hint.startswith("Check λ2:")
    assert "Not marked" not in tracer.render(DISC.mark(text), "text")
    assert multipliers("At (1, 2): λ2 = 7").given == "{λ2 = 7}"


@pytest.mark.parametrize(
    ("conclusion", "verdict"),
    [
        ("So (1, 2) is the global maximum.", "wrong"),
        ("Donc (1; 2) est un maximum global.", "wrong"),
        ("The maximum value is 25 at (1, 2).", "wrong"),
        ("This point is the global max.", "wrong"),
        ("So (1, 2) is the global minimum.", "correct"),
        ("(1, 2) is not a maximum but the minimum.", "correct"),
        ("(1, 2) is optimal, and a maximum was not asked for.", "correct"),
        ("We maximise -f, and its maximum is at (1, 2).", "correct"),
    ],
)
def test_a_conclusion_of_the_wrong_sense_gets_no_tick(conclusion, verdict):
    marks = DISC.mark(f"x = 1, y = 2, λ1 = 1, λ2 = 4\n{conclusion}")
    assert [item.verdict for item in marks.items if item.name == "optimum"] == [verdict]


@pytest.mark.parametrize(
    ("problem", "text"),
    [
        (
            "min (x - 4)^2 + (y - 6)^2; x >= 0; x^2 + y^2 <= 5; x + y <= 3",
            "g1 = -x, g2 = x^2 + y^2 - 5, g3 = x + y - 3\nAt (1, 2) the last two are tight, and λ = (1, 4).",
        ),
        (
            "min (x - 3)^2 + y^2; x + y <= 4; x <= 1",
            "With λ(x + y - 4) alone there is no solution.\nWith the other: x = 1, y = 0, λ = 4.",
        ),
        ("max x + y; x^2 + y^2 <= 2", "L = -x - y + λ(x^2 + y^2 - 2)\nλ = 1/2, and (1, 1) is the minimum."),
    ],
)
def test_right_work_in_a_looser_style_stays_right(problem, text):
    marks = tracer.check(tracer.loads(toml(problem, "kkt")), text)
    assert (marks.first_mistake, marks.share) == (None, 1)


def test_the_multipliers_of_two_candidates_may_be_numbered():
    text = "P1 = (1, 1), λ1 = -1/2\nP2 = (-1, -1), λ2 = 1/2"
    marks = tracer.check(tracer.loads(toml("min x + y; x^2 + y^2 = 2", "lagrange")), text)
    assert [(item.verdict, item.hint) for item in marks.items if item.name == "multipliers"] == [
        ("correct", None)
    ]


def test_a_formula_too_large_to_work_out_shows_no_numbering():
    assert multipliers(f"g3 = exp(exp(exp(exp(9x))))\nλ1/(x - 1) = λ2\n{SWAPPED}").verdict == "correct"


def test_a_number_in_place_of_a_zero_is_wrong():
    assert multipliers("x = 1, y = 2, λ = (1, 4, 3)").verdict == "wrong"


def test_the_multipliers_at_a_given_point_are_read_alike():
    given = toml("min (x - 4)^2 + (y - 6)^2; x^2 + y^2 <= 5; x + y <= 3", "kkt", start=[1, 2])
    marker = Marker(tracer.loads(given))
    for text, verdict, said in (
        ("g1 = x^2 + y^2 - 5, g2 = x + y - 3\nλ1 = 4, λ2 = 1", "wrong", "belongs to another"),
        ("g2 = x^2 + y^2 - 5, g1 = x + y - 3\nλ1 = 4, λ2 = 1", "correct", "your own numbering"),
        ("λ1 = 1, λ2 = 7", "wrong", "Check λ2:"),
    ):
        item = next(item for item in marker.mark(text).items if item.name == "multipliers")
        assert (item.verdict, said in item.hint) == (verdict, True)
