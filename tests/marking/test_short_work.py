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


@pytest.mark.parametrize(
    "sentence",
    [
        "Make {} of x1 and {} of x2, max z = 14.",
        "Il faut produire {} unités de x1 et {} unités de x2.",
        "At the optimum x1 is {} and x2 is {}.",
    ],
)
def test_a_point_in_words_is_judged(sentence):
    for amounts, verdict in (((2, 4), "correct"), ((4, 2), "wrong")):
        marks = marks_of(THREE_ROWS, TABLEAUX + sentence.format(*amounts))
        assert written(marks, "optimum") == [("result", verdict)]


@pytest.mark.parametrize(
    "sentence",
    ["Optimal, as the entry of x1 is 0 and x2 is 0.", "Each day we make 3 of x1 and 2 of x2 in profit."],
)
def test_other_numbers_beside_the_variables_are_no_point(sentence):
    assert not marks_of(THREE_ROWS, TABLEAUX + sentence).first_mistake


ITERATES = "x1 = (2, -4)\nx2 = (1, 2)\n"


@pytest.mark.parametrize("sentence", ["f went from 208 down to {}.", "La valeur passe de 208 à {}"])
def test_a_last_value_in_words_is_judged(sentence):
    for value, verdicts in ((13, [("result", "correct")]), (31, [("result", "wrong")]), (52, [])):
        assert written(marks_of(HALVING, ITERATES + sentence.format(value)), "value") == verdicts


@pytest.mark.parametrize("sentence", ["The final value is {}.", "f(x2) = {}"])
def test_a_closing_value_that_fits_nothing_calls_for_a_person(sentence):
    assert marks_of(HALVING, ITERATES + sentence.format(31)).doubts
    assert not marks_of(HALVING, ITERATES + sentence.format(13) + "\nThe true least value is 0.").doubts


NEWTON = toml("min x^4 + x*y + y^2", "newton", start=[1, 0], iterations=1)
BY_THE_INVERSE = "g = (4, 1), H = [[12, 1], [1, 2]]\nH^-1 = 1/23 [[2, {0}], [{0}, 12]]\n{1}\nx1 = {2}"


@pytest.mark.parametrize("product", ["H^-1 g = ({}/23, {}/23)", "d = (-{}/23, -{}/23)", ""])
def test_a_wrong_inverse_of_the_hessian_is_the_first_mistake(product):
    right = marks_of(NEWTON, BY_THE_INVERSE.format(-1, product.format(7, 8), "(16/23, -8/23)"))
    assert right.share == 1
    marks = marks_of(NEWTON, BY_THE_INVERSE.format(1, product.format(9, 16), "(14/23, -16/23)"))
    assert [(item.name, item.line) for item in marks.items if item.verdict == "wrong"] == [("d", 2)]
    assert not marks.assumed


@pytest.mark.parametrize("ratio", ["", "4/1/2", "(1)"])
def test_a_ratio_that_is_blank_or_unclear_is_no_mistake(ratio):
    assert marks_of(THREE_ROWS, TABLEAUX.replace("4   8\n", f"4   {ratio}\n")).share == 1


def test_the_value_of_a_variable_is_not_that_of_the_objective():
    marks = marks_of(THREE_ROWS, TABLEAUX + "The optimal value of x1 is 2 and x2 is 4.")
    assert written(marks, "optimum") == [("result", "correct")]
    assert marks.share == 1
