import re

import pytest

import tracer
from tests.helpers import assert_clean_html, assert_well_written, data, solved, toml, verdicts
from tracer.errors import InputError
from tracer.problem.goal import Goal
from tracer.problem.plain import problem_text


def read(text):
    return tracer.loads(f"problem = '''{text}'''")


def sheet(problem, form="tex", **keys):
    return tracer.render(solved(problem, **keys), form)


@pytest.mark.parametrize(
    ("pasted", "meant"),
    [
        ("Trouver les extremums de $f(x,y) = x + 7y$ sous la contrainte $x^2 + y^2 = 2$.", "extrema of x + 7y; x^2 + y^2 = 2"),
        ("Locate and classify all stationary points of $g(x,y) = x^3 - y^2$.", "critical points of x^3 - y^2"),
        ("Give the local maxima, local minima and saddle points of $f(x,y) = x^3 - y^2$.", "local extrema of x^3 - y^2"),
        ("Find the largest and smallest values of $f(t) = t^4 - t$ on the interval $[-1, 2]$.", "extrema of t^4 - t; -1 <= t <= 2"),
        (r"Soit $h : \mathbb{R}^2 \to \mathbb{R}$ définie par $h(x,y) = x^4 + y^2$. Minimiser $h$.", "min x^4 + y^2"),
        (r"Soit $f : \R_+^2 \to \R$ définie par $f(x,y) = x^2 + y$. Minimiser $f$.", "min x^2 + y; x, y >= 0"),
        (r"Soit $f$ la fonction définie sur $[1,5]$ par $f(x) = x^2$. Chercher le maximum de $f$.", "max x^2; 1 <= x <= 5"),
        ("Let $f(x,y) = x^2 + y^4$ and $g(x,y) = x - y$. Find the extrema of $g$ subject to $f = 1$.", "extrema of x - y; x^2 + y^4 = 1"),
        ("Let $f(x) = x^5 - x$. Find its critical points and determine their nature.", "critical points of x^5 - x"),
        ("Maximise $u(x,y) = x^2 y$ subject to the time constraint $x + y = 9$, where $x, y > 0$.", "max x^2 y; x + y = 9; x, y >= 0"),
        ("Maximiser $u(x,y) = x*y$ sous la contrainte budgétaire $3x + y = 6$.", "max x*y; 3x + y = 6"),
        ("max 2optima + y\noptima + y <= 3", "max y + 2optima; y + optima <= 3"),
    ],
)  # fmt: skip
def test_the_sentences_of_an_exercise_are_read(pasted, meant):
    problem = read(pasted).problem
    assert problem == read(meant).problem == read(problem_text(problem)).problem
    assert problem.goal == next((goal for goal in Goal if meant.startswith(goal)), None)


@pytest.mark.parametrize(
    "pasted",
    [
        "Soit $f$ définie sur $K$ par $f(x,y) = x^2 + y$. Minimiser $f$.",
        "Let $f(x) = x^2$. Minimise $-f$.",
        "Let x and y be positive. Let f(x, y) = x^2 - y. Find the extrema of f.",
        "Find the critical points of $f(x,y) = x^2 - y^2$ in the upper half plane.",
        "Find the extrema of x + y on the unit circle with x >= 0",
        "min x + y on the unit circle",
        "max x*y subject to the usual constraints x + y <= 4",
        "A firm earns $P(x) = 9x - x^2$ and wishes to do as well as it can, with $x \\le 3$.",
    ],
)
def test_a_sentence_that_may_say_more_is_sent_to_the_statement(pasted):
    with pytest.raises(InputError, match="Move it to `statement`"):
        read(pasted)


def test_a_request_with_no_function_is_refused():
    for pasted in ("Find the extrema of (x, y) = x + y", "Find the " + "local " * 200 + "x"):
        with pytest.raises(InputError):
            read(pasted)


def test_the_constraint_of_a_second_question_is_not_given_to_the_first():
    with pytest.raises(InputError, match="second question"):
        read("Find the critical points of f(x) = x^3 - x. Find the maximum of f on [0, 2].")


@pytest.mark.parametrize(
    ("problem", "least", "greatest"),
    [
        ("extrema of x + 2y; x^2 + y^2 = 5", "-5", "5"),
        ("extrema of x^2 + y^2; x + y = 4", "8", None),
        ("extrema of x^2 - 2x; 0 <= x <= 3", "-1", "3"),
        ("extrema of x + y; x, y >= 0; x + 2y <= 2", "0", "2"),
    ],
)
def test_both_extrema_are_found_and_no_program_is_stated(problem, least, greatest):
    trace = solved(problem)
    assert (data(trace)["value"], data(trace)["maximum"]["value"]) == (least, greatest)
    latex = tracer.render(trace, "tex")
    assert_well_written(latex)
    assert "(P)" not in latex
    assert "global minimum of $f$ is reached" in latex
    assert ("global maximum of $f$ is reached" if greatest else "has no global maximum") in latex


def test_critical_points_are_classified_and_nothing_global_is_said():
    page = sheet("critical points of x^3 - 3x + y^2", "html", language="fr")
    assert_clean_html(page)
    assert "points critiques" in page
    assert "selle" in page
    assert "global" not in page


def test_the_work_on_all_extrema_is_marked_with_no_single_optimum():
    exercise = tracer.loads(toml("extrema of x + 2y; x^2 + y^2 = 5"))
    answers = "points = (1, 2), (-1, -2)\nmultipliers = -1/2, 1/2\nvalues = 5, -5\nminima = (-1, -2)\nmaxima = (1, 2)\nsaddles = none"
    assert {item.verdict for item in tracer.check(exercise, answers).items} == {"correct"}
    with pytest.raises(InputError, match="cannot be marked together"):
        verdicts(tracer.loads(toml("extrema of x + y; x^2 + y^2 <= 2")), "points = (1, 1)")


def test_a_method_that_seeks_one_optimum_asks_which():
    with pytest.raises(InputError, match="needs `min` or `max`"):
        solved("critical points of x^4 - x", "newton")


def test_a_strict_sign_is_kept_where_it_could_cost_the_optimum():
    for problem in (
        "min x*y; x + y = 2; x, y > 0",
        "max x*y; x + y = -2; x > 0",
        "max x + y; x + 2y <= 2; x, y > 0",
    ):
        with pytest.raises(InputError, match="strict inequality"):
            read(problem)


def matrix(rows):
    return r"\begin{pmatrix}" + rows.replace(" ", "&").replace(";", r"\\") + r"\end{pmatrix}"


@pytest.mark.parametrize(
    ("pasted", "meant"),
    [
        (rf"\min \frac12 x^T {matrix('4 1;1 6')} x - (3, 5) x", "min 2x1^2 + x1*x2 + 3x2^2 - 3x1 - 5x2"),
        (rf"\min x^\top Q x + b^\top x \text{{ where }} Q = {matrix('1 2;0 3')}, b = {matrix('1;-1')}", "min x1^2 + 2x1*x2 + 3x2^2 + x1 - x2"),
        (rf"\max c^Tx; Ax \le b; A = {matrix('1 2;3 4')}; b = {matrix('5;6')}; c = (7, 8)", "max 7x1 + 8x2; x1 + 2x2 <= 5; 3x1 + 4x2 <= 6"),
        (r"\min_{x \in \R^3} \|x\|^2 \text{ s.t. } x_1 - x_2 = 4", "min x1^2 + x2^2 + x3^2; x1 - x2 = 4"),
        (r"\min_{x \in \R^2} \|x - (3, 1)\|_2", "min sqrt((x1 - 3)^2 + (x2 - 1)^2)"),
        ("min ||x| - 1| + ||y| - 2|", "min abs(abs(x) - 1) + abs(abs(y) - 2)"),
    ],
)  # fmt: skip
def test_vectors_are_written_out(pasted, meant):
    assert read(pasted).problem == read(meant).problem


@pytest.mark.parametrize(
    "form", ["x^T M x - 2x", "x^T M x + (1, 2, 3) x", "x^T M^{-1} x", "(x - a)^T M (x - a)"]
)
def test_any_other_use_of_a_matrix_is_sent_to_the_keys(form):
    with pytest.raises(InputError, match="`c`, `A`, `b` and `Q`"):
        read(r"\min " + form.replace("M", matrix("2 0;0 1")))


@pytest.mark.parametrize("norm", [r"\|x\|_1", r"\|x\|_\infty", r"\|x\|^2_A", r"\|y\|"])
def test_no_other_norm_is_taken_for_the_euclidean_one(norm):
    with pytest.raises(InputError):
        read(rf"\min {norm}; x_1 + x_2 = 1")


def test_a_free_variable_stays_declared_and_so_do_those_of_the_dual():
    trace = solved("(P)\nmin x1 + x2\nx1 + 2x2 = 3\nx1 >= 0, x2 free", questions=["dual"])
    assert trace.notices == ()
    assert re.findall(r"(\w)_\{?(\d)\}?[ &{}\\;]*text\{of any sign", tracer.render(trace, "tex")) == [
        ("x", "2"),
        ("y", "1"),
    ]
    (notice,) = solved("min x1 + x2 + x3; x1 + x2 + x3 >= 3; x1 >= 0, x2 free").notices
    assert "no bound is given for x3:" in notice


def test_the_dual_of_an_unbounded_program_is_said_to_be_infeasible():
    assert "the dual is infeasible" in sheet("max x + y; x - y <= 1; x, y >= 0", questions=["dual-solution"])


@pytest.mark.parametrize(
    ("text", "home"),
    [
        ("problem = 'min x^2'\nmomentum = 0.5", "[options]"),
        ("[[exercise]]\nproblem = 'min x^2'\nstep = 0.5", "[exercise.options]"),
        ("problem = 'min x^2'\nlook = 'slides'", "[notation]"),
    ],
)
def test_a_key_of_an_inner_table_is_sent_there(text, home):
    with pytest.raises(InputError, match=re.escape(f"Put it under `{home}`")):
        tracer.loads(text)


@pytest.mark.parametrize(
    ("problem", "statement", "notice"),
    [
        ("max x + y; 3y + 2y <= 5", "", "`y` stands twice"),
        ("max 5x + 4y - 2x - y; x + y <= 5; x <= 2x + y", "", None),
        ("max x + y; x + y <= 5", "Both variables must be whole numbers.", "declares none"),
        ("max x + y; x + y <= 5", "Résoudre ce programme en nombres entiers.", "declares none"),
        ("max x + y; x + y <= 5; x, y integer", "Both variables must be integers.", None),
        ("max x + y; x + y <= 5", "Solve the relaxation of this integer program.", None),
        ("max x + y; x + y <= 5", "The variables need not be integers.", None),
        ("min x^2 + y^2", "Take two steps, starting from $(2, 1)$.", "starts from `(2, 1)`"),
        ("min x^2 + y^2", "Start at $(0.5, 3)$, and show that you near $(0, 0)$.", None),
    ],
)
def test_a_likely_slip_gets_a_notice_and_nothing_else_does(problem, statement, notice):
    notices = tracer.loads(toml(problem, statement=statement, start=["1/2", 3])).notices
    assert [notice in each for each in notices] == [True] * bool(notice)


def test_a_statement_that_leads_into_the_problem_is_not_doubled():
    problem = "max x; x <= 1; x >= 0"
    assert "be the following problem" not in sheet(problem, statement="Here is the program of the week:")
    assert "be the following problem" in sheet(problem, statement="A baker has one oven.")


def test_a_sheet_brings_in_nothing_that_its_exercise_lacks():
    assert "omentum" not in sheet("min x^2 + 3y^2", method="gradient-descent", start=[3, 1], iterations=1)
    assert "Hessian" not in sheet("min x^4 + x", method="newton", start=[1], iterations=1)
    table = "language = 'fr'\ncosts = [[1, 2], [4, 3]]\nsupply = [9, 2]\ndemand = [2, 2]\nsources = ['Angers', 'Évry']"
    latex = tracer.render(tracer.solve(tracer.loads(table)), "tex")
    assert "pas expédiée" in latex
    assert not re.search(r"interdit|permise|\bde \$\\text\w*\{Angers", latex)
