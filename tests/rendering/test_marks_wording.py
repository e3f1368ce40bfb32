"""For max 2x1 + x2 with 3x1 + x2 <= 6 and x1 + x2 <= 4, x1 enters on the first row: it is divided by 3."""

import tracer
from tests.helpers import toml
from tracer.marking.report import Aside, Marks, Unmarked
from tracer.rendering.marks import Words

PROGRAM = tracer.loads(toml("max 2x1 + x2; 3x1 + x2 <= 6; x1 + x2 <= 4; x1, x2 >= 0", "simplex"))
TABLEAUX = """   x1 x2 x3 x4 b
x3 3 1 1 0 6
x4 1 1 0 1 4
z -2 -1 0 0 0

   x1 x2 x3 x4 b
x1 1 0.33 0.33 0 2
x4 0 0.67 -0.33 1 2
z 0 -0.33 0.67 0 4
"""


def report(text):
    return tracer.render(tracer.check(PROGRAM, text), "text")


def test_a_tableau_in_decimals_is_printed_in_decimals():
    assert "[1, 0.33, 0.33, 0, 2; 0, 0.67, -0.33, 1, 2]" in report(TABLEAUX)
    assert "/100" not in report(TABLEAUX)


def test_the_first_mistake_is_on_the_line_of_the_wrong_cell():
    assert "tableau, on line 8." in report(TABLEAUX.replace("-0.33 1 2", "-0.33 1 3"))


def test_a_line_that_is_partly_unread_is_listed_once():
    asides = (Unmarked(1, (0, 1), Aside.TRUE), Unmarked(1, (2, 3), Aside.UNPLACED))
    (said,) = Words("en").not_marked(Marks("", (), text="1 2", not_marked=asides))
    assert "could not be read" in said
