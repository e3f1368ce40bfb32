"""Terse work: rows of iterates, pivots in words, a column of ratios, and a conclusion in a sentence."""

import pytest

import tracer
from tests.helpers import toml

HALVING = toml("min x^2 + 3y^2", "gradient-descent", {"step": 0.25}, start=[4, 8], iterations=2)
TWO_WAYS = toml("max 5x1 + 2x2; 4x1 + x2 <= 12; x1 + x2 <= 6; x1, x2 >= 0")
THREE_ROWS = toml("max 3x1 + 2x2; x1 + x2 <= 6; 2x1 + x2 <= 8; -x1 + x2 <= 5; x1, x2 >= 0")
TABLEAUX = """
     x1  x2  s1  s2  s3  b   ratio
s1   1   1   1   0   0   6   6/1=6
s2   2   1   0   1   0   8   4
s3   -1  1   0   0   1   5   -5
z    -3  -2  0   0   0   0

     x1  x2   s1  s2    s3  b   ratio
x1   1   1/2  0   1/2   0   4   8
s3   0   3/2  0   1/2   1   9   6
s1   0   1/2  1   -1/2  0   2   4 <-
z    0   -1/2 0   3/2   0   12

     x1  x2  s1  s2  s3  b
x1   1   0   -1  1   0   2
s3   0   0   -3  2   1   3
x2   0   1   2   -1  0   4
z    0   0   1   1   0   14
"""


def marks_of(exercise, work):
    return tracer.check(tracer.loads(exercise), work)


def written(marks, name):
    return [(item.step, item.verdict) for item in marks.items if item.name == name and item.span]


@pytest.mark.parametrize("link", [" -> ", " → ", ", ", "  "])
def test_the_values_of_f_under_a_row_of_iterates_take_nothing_away(link):
    points, values = link.join(["(4,8)", "(2,-4)", "(1,2)"]), link.join(["208", "52", "13"])
    marks = marks_of(HALVING, f"{points}\nf: {values}")
    assert marks.share == 1
    assert not marks.first_mistake


@pytest.mark.parametrize("line", ["x1=2 x2=4 z=18", "z = 18 x1 = 2 x2 = 4", "x1=2,0 x2=4,0 x3=0 x4=0 z=18"])
def test_equalities_side_by_side_are_read_apart(line):
    marks = marks_of(TWO_WAYS, line)
    assert written(marks, "optimum") == written(marks, "value") == [("result", "correct")]


@pytest.mark.parametrize(
    "work",
    [
        "x2 enters, x4 leaves\nx1 enters, x3 leaves",
        "x4 leaves, x2 enters\nx3 leaves, x1 enters",
        "x2 in, ratios 12, 6, x4 out\nz = 12 + 3x1 - 2x4\nx1 in, ratios 2, 6, x3 out",
    ],
)
def test_pivots_are_taken_in_the_order_of_the_student(work):
    marks = marks_of(TWO_WAYS, work)
    entering = [(item.step, item.line) for item in marks.items if item.name == "entering"]
    assert entering == [("iteration 1", 1), ("iteration 2", work.count("\n") + 1)]
    assert not marks.first_mistake


def test_a_column_of_ratios_is_marked():
    right = marks_of(THREE_ROWS, TABLEAUX)
    assert written(right, "ratios") == [("iteration 1", "correct"), ("iteration 2", "correct")]
    for old, new, step in (("6/1=6", "6/1=7", "iteration 1"), ("4   8\n", "4   2\n", "iteration 2")):
        marks = marks_of(THREE_ROWS, TABLEAUX.replace(old, new))
        assert [(item.step, item.name) for item in marks.items if item.is_mistake] == [(step, "ratios")]
