"""The sheets of the iterative methods: what they work in full, what they table, and where their pages end."""

import re

import pypdfium2
import pytest
import sympy as sp

import tracer
from tests.helpers import ELLIPSE, assert_clean_html, assert_well_written, column, linear, solved
from tracer.rendering.abridging import kept_rows
from tracer.rendering.engine import typeset

ZIGZAG = "min x^2+2y^2+z^2-2x*y-4z; x+y+z=3; x,y,z>=0"
WORKSHOP = "max 6chairs+8tables-chairs^2-tables^2; chairs+tables<=5; chairs,tables>=0"


def sheet(problem, method, options=None, **keys):
    latex = tracer.render(solved(problem, method, options, questions=["algorithm"], **keys))
    assert_well_written(latex)
    return latex.split(r"\begin{document}")[1]


def headings(latex):
    return re.findall(r"\\stage\{(.*)\}", latex)


def pages(latex):
    result = typeset(latex)
    assert "Overfull" not in result.log
    return [page.get_textpage().get_text_range() for page in pypdfium2.PdfDocument(result.pdf)]


def test_a_zigzag_works_its_first_moves_and_ends_on_the_optimum():
    run = solved(ZIGZAG, "projected-gradient", start=[3, 0, 0])
    latex = tracer.render(run)
    assert headings(latex)[-4:] == ["Iteration 4", "Iterations 5 to 20", "Summary", "The exact optimum"]
    assert r"^* = \left(\frac{1}{2}, \frac{1}{3}, \frac{13}{6}\right)" in latex.replace(r"\allowbreak", "")
    assert not re.search(r"\\frac\{\d{6}", latex)
    assert run.status == "stopped"
    assert len(pages(tracer.render(run, language="fr"))) <= 4
    assert_clean_html(tracer.render(run, "html"))


@pytest.mark.parametrize(
    ("problem", "method", "start", "optimum", "is_global"),
    [
        (ZIGZAG, "reduced-gradient", [3, 0, 0], ("1/2", "1/3", "13/6"), True),
        ("max 4x+2y-x^2-2y^2+x*y", "gradient-descent", [0, 0], ("18/7", "8/7"), True),
        ("min (x-3)^2+(y-2)^2; x+y<=4", "nelder-mead", [0, 0], ("5/2", "3/2"), True),
        ("min (x-2)^4+(x-2y)^2", "newton", [1, 3], (2, 1), True),
        ("min x^3-3x+y^2", "newton", [2, 1], (1, 0), False),
        ("min x^2-y^2+x*y", "nelder-mead", [1, 1], None, None),
        ("min x^4-2x+y^2", "newton", [1, 1], None, None),
    ],
)
def test_the_optimum_of_a_stopped_run_is_given_only_with_a_proof(problem, method, start, optimum, is_global):
    run = solved(problem, method, start=start, iterations=2)
    found = run.root["ExactOptimum"].found
    assert (found and (found.x, bool(found.proof))) == (optimum and (column(*optimum), is_global))
    latex = tracer.render(run)
    assert ("So the global" in latex, "orange dot" in latex) == (
        bool(is_global),
        bool(is_global) and len(start) == 2,
    )


def test_the_step_on_a_quadratic_comes_from_its_formula():
    latex = sheet("min x^2+y^2+z^2+x*y+y*z-2x-4z", "conjugate-gradient", start=[0, 0, 0])
    assert latex.count("is quadratic") == 1
    assert r"= -20, \qquad H d_{0} = (4, 6, 8)" in latex
    assert r"\phi'(t) &=" not in latex
    assert headings(latex) == ["Iteration 1", "Iteration 2", "Iteration 3", "Summary", "Conclusion"]


def test_two_squares_are_substituted_as_in_the_lecture():
    assert "is quadratic" not in sheet(ELLIPSE, "projected-gradient", start=[1, 1])


def test_a_concave_parabola_has_no_root_to_take():
    latex = sheet("min -x^2-y^2+x; x+2y<=4; 3x+y<=6; x,y>=0", "zoutendijk", start=[1, 1])
    assert latex.count("least at an end of the interval") == 2


def test_evident_directions_need_no_tableau():
    run = solved(WORKSHOP, "zoutendijk", start=[0, 0])
    latex = tracer.render(run)
    assert "RHS" not in latex
    assert r"-2 d_1 - 2 d_2 = -2\,(d_1 + d_2) \ge 0" in latex
    assert len(pages(latex)) <= 4
    corner = "min (x1-6)^2 + (x2-2)^2; -x1+2x2 <= 4; 3x1+2x2 <= 12; x1, x2 >= 0"
    assert "RHS" in sheet(corner, "zoutendijk", start=[2, 3])


@pytest.mark.parametrize("constraint", ["2x+4y=6", "2x+4y<=6; -3x<=0", "2x+4y<=6; y<=1"])
def test_a_zero_minimum_is_a_sum_of_terms_that_cannot_be_negative(constraint):
    run = solved(f"min (x+1/2)^2+(y-7)^2; {constraint}", "zoutendijk", start=[1, 1])
    answer = run.root.named("iteration")[-1]["Answer"]
    total = sum(weight * left for weight, left in answer.combination)
    assert sp.expand(total - answer.directions.program.objective) == 0
    relations = {row.left: row.operator for row in answer.directions.cone.values()}
    assert all(
        relations[left] == "=" or (weight > 0) == (relations[left] == ">=")
        for weight, left in answer.combination
    )


@pytest.mark.parametrize(
    ("constraints", "words"),
    [("x+y+z=2; x,y,z>=0", "(0, 2, 0)"), ("0<=x<=2; 0<=y<=1; 0<=z<=1", "The constraints are bounds")],
)
def test_frank_wolfe_reads_the_vertex_of_a_simple_set(constraints, words):
    latex = sheet(f"min x^2+(y-1)^2+(z-2)^2; {constraints}", "frank-wolfe", start=[2, 0, 0], iterations=1)
    assert words in latex
    assert "simplex method" not in latex


def test_a_projection_on_a_corner_is_computed():
    latex = sheet("min (x-4)^2+(y-5)^2; x+y<=4; y<=2; x,y>=0", "projection-descent", {"step": "1/2"})
    assert r"\mat{2 & 1 \\ 1 & 1} w = \mat{5 \\ 3}, \qquad w = \mat{2 \\ 1}" in latex


def test_a_refused_trial_of_hooke_and_jeeves_names_its_constraint():
    latex = sheet("min (x-3)^2+y^2; y>=-5; x+y<=2", "hooke-jeeves", start=[1, 1], iterations=1)
    assert r"f(2, 1) = +\infty \; \text{breaks} \; (2)" in latex


def test_a_table_skips_rows_that_say_nothing_new():
    assert kept_rows("abcccccc") == [0, 1, 2, None, 7]
    assert kept_rows("abbc") == [0, 1, 2, 3]
    assert kept_rows(range(100)) == [*range(40), None, *range(84, 100)]


def test_a_long_table_goes_on_under_its_header_and_no_page_is_left_with_two_lines():
    run = solved(
        "min x^2+30y^2", "gradient-descent", {"step": "1/40"}, start=[9, 1], decimals=4, iterations=56
    )
    latex = tracer.render(run)
    assert latex.count("\\longgrid{\n") == 1
    head = latex.split(r"\begin{document}")[0]
    lines = "A line.\n\n\\begin{formula}\\mat{1 \\\\ 2 \\\\ 3}\\end{formula}\n\n"
    sheets = "\\clearpage\n".join(lines * k + "The end." for k in range(9, 15))
    printed = pages(f"{head}\\begin{{document}}{sheets}\\end{{document}}")
    assert all("A line" in page for page in printed)
    assert sum("x y f" in page for page in pages(latex)) >= 2


def test_the_tight_set_is_found_among_many_constraints():
    # The nearest point of the simplex to (1, 2, ..., 10) shares its sum among the three last entries.
    objective = " + ".join(f"(x{j} - {j})^2" for j in range(1, 11))
    run = solved(
        f"min {objective}; {linear([1] * 10)} <= 6; x >= 0", "frank-wolfe", start=[0] * 10, iterations=1
    )
    assert run.root["ExactOptimum"].found.x == column(*[0] * 7, 1, 2, 3)


def test_two_entries_slide_along_an_equality_beside_a_tight_sign():
    problem = "min x^2 + 2y^2 + 3z^2 - 6x; x + y + z = 4; x, y, z >= 0"
    latex = sheet(problem, "zoutendijk", start=[2, 2, 0], iterations=1)
    assert "solve $d_2 + d_3 = 0$ with $8 d_2 = -1$" in latex
