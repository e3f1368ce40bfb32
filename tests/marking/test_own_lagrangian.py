"""On x + 2y = 6, x² + 2y² is least at (2, 2), where the gradient (4, 8) is 4 times the normal (1, 2)."""

import pytest

import tracer
from tests.helpers import toml
from tracer.marking.marker import Marker

LINE = Marker(tracer.loads(toml("min x^2 + 2y^2; x + 2y = 6", "lagrange")))
# The point of the half-plane nearest to (4, 5) is (2, 1), with the multipliers 4 and 0.
HALF_PLANE = Marker(tracer.loads(toml("min (x - 4)^2 + (y - 5)^2; x + 2y <= 4; x >= 0", "kkt")))
START = "L = x^2 + 2y^2 + λ(6 - x - 2y)\nLx = 2x - λ = 0\nLy = 4y - 2λ = 0\n"


def multipliers(marks):
    return next(item for item in marks.items if item.name == "multipliers")


@pytest.mark.parametrize(
    ("said", "verdict", "line"),
    [
        ("λ = 8", "follows", 5),
        ("λ = 2", "follows", 5),
        ("λ = 7", "wrong", 5),
        ("λ = 4", "correct", 5),
        ("", "missing", None),
    ],
)
def test_beside_a_wrong_point_the_stated_multiplier_is_judged(said, verdict, line):
    marks = LINE.mark(f"{START}The minimum is at x = 4, y = 1\n{said}")
    assert (multipliers(marks).verdict, multipliers(marks).line) == (verdict, line)
    assert (marks.first_mistake.name, marks.first_mistake.line) == ("points", 4)


def test_the_heading_of_a_case_gives_no_multipliers():
    marks = HALF_PLANE.mark("Case x + 2y = 4 and μ = 0, so μx = 0\nThe minimum is at x = 1, y = 3/2")
    assert multipliers(marks).verdict == "missing"


@pytest.mark.parametrize(
    ("lagrangian", "expected"),
    [
        ("x^2 + 2y^2 + λ(6 - x - 2y)", 4),
        ("f(x, y) - λ(x + 2y - 6)", 4),
        ("x^2 + 2y^2 + λ(x + 2y - 6)", -4),
        ("-x^2 - 2y^2 + λ(x + 2y - 6)", 4),
    ],
)
def test_the_expected_multiplier_has_the_sign_of_the_lagrangian(lagrangian, expected):
    report = tracer.render(LINE.mark(f"L = {lagrangian}\nx = 2, y = 2\nλ = 5"), "text")
    assert "multipliers = {(5)}" in report
    assert f"expected = {{({expected})}}" in report


@pytest.mark.parametrize("letter", ["k", "a", "m", "t", "α", "p"])
def test_a_multiplier_goes_by_the_letter_that_the_lagrangian_gives_it(letter):
    work = f"{START}We have a minimum at x = 2, y = 2\nλ = ".replace("λ", letter)
    assert LINE.mark(work + "4").share == 1
    assert multipliers(LINE.mark(work + "2(2) = 4")).verdict == "correct"
    assert multipliers(LINE.mark(work + "2(2) = 6")).hint.startswith(f"Check {letter}:")


@pytest.mark.parametrize("slip", ["Ly = 4y - λ = 0", "∂L/∂y = 4y - λ", "dL/dy: 4y = λ"])
def test_a_slip_in_a_derivative_is_placed_on_its_line(slip):
    marks = LINE.mark(START.replace("Ly = 4y - 2λ = 0", slip) + "The minimum is at x = 3, y = 3/2, λ = 6")
    assert [item.line for item in marks.items if item.is_mistake] == [3]
    assert "derivative" in marks.first_mistake.hint
    assert multipliers(marks).verdict == "follows"


@pytest.mark.parametrize(
    "right", ["Ly = 2y - λ = 0", "Ly = 4y = 2λ", "Ly = 4y - λ = 0\nNo: Ly = 4y - 2λ = 0"]
)
def test_a_derivative_that_is_right_or_put_right_is_not_blamed(right):
    marks = LINE.mark(START.replace("Ly = 4y - 2λ = 0", right) + "The minimum is at x = 4, y = 1")
    assert marks.first_mistake.line == marks.text.count("\n", 0, marks.text.index("The min")) + 1
