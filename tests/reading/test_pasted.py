"""Statements as they stand in course sheets, each against the same problem typed plainly."""

import pytest

import tracer
from tests.helpers import assert_typesets
from tracer import InputError

ROWS = r"2x_1 + x_2 + x_3 \le 9 \\ x_1 + 3x_3 \le 8"
CLEAN = "max 5x1 - x2 + 2x3; 2x1 + x2 + x3 <= 9; x1 + 3x3 <= 8; x1, x2, x3 >= 0"


def problem(text):
    return tracer.loads(text).problem


@pytest.mark.parametrize(
    "signs",
    [
        r"x_j \ge 0;\ j = 1,2,3",
        r"x_j \ge 0, \quad j=1,\ldots,3.",
        r"x_j \geq 0 \qquad (j = 1, 2, \dots, 3)",
        r"x_i \ge 0 & i \in \{1;2;3\}",
        r"x_i \ge 0,\ \forall i \in [\![1,3]\!]",
        r"x_i \ge 0,\ i \in \llbracket 1; 3 \rrbracket",
        r"x_k \ge 0,\ k \in [3]",
        r"x_j \ge 0,\ j = \overline{1,3}",
        r"x_j \ge 0 \text{ for all } 1 \le j \le 3",
        r"x_j \ge 0 \text{ pour } j = 1 \text{ à } 3",
        r"x_j \ge 0 \text{ for } j = 1, 2 \text{ and } 3",
        r"\forall i \in \{1, 2, 3\}, \; x_i \ge 0",
        r"x_j \ge 0 \\ j = 1..3",
        r"x_j \ge 0,\ j = 1:3",
        r"x_j \ge 0,\ j = 1, \dots, n",
        r"x_j \ge 0,\ j \in J",
        r"x_t \ge 0 \quad \forall t",
        r"x_i \ge 0,\ j = 1,2,3",
        r"0 \le x_j \quad (\forall j)",
        "xj >= 0, j = 1, 2, 3",
        "x(j) >= 0 for j = 1 to 3",
        r"x_1, \dots, x_n \ge 0",
        r"x_{1..3} \ge 0",
        r"x_1 && x_2 && x_3 & \ge & 0",
        r"x_1, & x_2, & x_3 & \ge 0 & \text{(non-negativity)}",
        r"x_1 \ge 0 & x_2 \ge 0 & x_3 \ge 0",
        r"x_1, x_2 \text{ et } x_3 \ge 0",
        r"(x_1, x_2, x_3) \in \mathbb{R}_+^3",
        r"(x_1, x_2, x_3)^T \ge 0",
        r"x \in \mathbb{R}^{3}_{\ge 0}",
        r"\vec{x} \ge \vec{0}",
        r"X \geq 0",
        r"x_1, x_2, x_3 \in [0, +\infty[",
        r"x_1, x_2, x_3 \text{ positifs ou nuls}",
        r"\text{all variables are non-negative}",
    ],
)
def test_signs_in_every_form(signs):
    assert problem(
        rf"\begin{{aligned}} \max\ & 5x_1 - x_2 + 2x_3 \\ {ROWS} \\ {signs} \end{{aligned}}"
    ) == problem(CLEAN)


@pytest.mark.parametrize(
    "head",
    [
        r"\maxi & 5x_1 - x_2 + 2x_3 \\ \st &",
        r"\text{Max}\,[Z(x) = 5x_1 - x_2 + 2x_3] \\ \text{Sous-contraintes :}",
        r"-\min\ -5x_1 + x_2 - 2x_3 \\ \text{s.a }",
        r"z^* = \max\limits_{x \in \mathbb{R}^3} 5x_1 - x_2 + 2x_3 \\ \mbox{s.t.}",
        r"(P_1) \quad \underset{x_1,x_2,x_3}{\text{maximize}} && 5x_1 - x_2 + 2x_3 \\",
        r"Z_{\max} = 5x_1 - x_2 + 2x_3 \\",
        r"z = 5x_1 - x_2 + 2x_3 \to \max \\",
        r"5x_1 - x_2 + 2x_3 = z\ (\max) \\",
        r"[\text{Max}]\ z = 5x_1 - x_2 + 2x_3 \\",
        r"{\rm Maximizar} & 5 & x_1 & - & x_2 & + & 2 & x_3 \\ \text{sujeto a} &",
        r"Solve this linear program: maximize $z = 5x_1 - x_2 + 2x_3$ subject to the constraints",
        r"\max\ 5x_1 - x_2 \\ & + 2x_3 \label{eq:a} \\ \intertext{subject to}",
        r"\max f(x) \\ f(x) = 5x_1 - x_2 + 2x_3 \\",
        "\\newcommand{\\aim}[2][z]{\\text{maximize}\\ #1 = #2}\n\\def\\v#1{x_{#1}}\n\\aim{5\\v1 - \\v2 + 2\\v{3}} \\\\",
        "\\DeclareMathOperator*{\\best}{maximise} % a remark\n\\best_x 5x_1 - x_2 + 2x_3 \\\\",
    ],
)
def test_objectives_in_every_form(head):
    assert problem(rf"{head} {ROWS} \\ x_1, x_2, x_3 \ge 0") == problem(CLEAN)


@pytest.mark.parametrize(
    ("text", "clean"),
    [
        (
            r"\begin{maxi!}|s|[2]{x}{5x_1 - x_2 + 2x_3 \label{f}}{\label{p}}{} \addConstraint{2x_1 + x_2 + x_3}{\le 9}"
            r"\addConstraint{x_1 + 3x_3}{\le 8}{} \addConstraint{x_j}{\ge 0,}{j = 1,2,3} \end{maxi!}",
            CLEAN,
        ),
        (r"\max \{ 5x_1 - x_2 + 2x_3 : 2x_1 + x_2 + x_3 \le 9,\ x_1 + 3x_3 \le 8,\ x \ge 0 \}", CLEAN),
        (r"\max 5x_1 - x_2 + 2x_3 \systeme{2x_1 + x_2 + x_3 \le 9, x_1 + 3x_3 \le 8} x \ge 0", CLEAN),
        (
            r"\min \sum_{j=1}^{3} jx_j^2 + 1; \sum^3_{i=2} x_i \ge 1",
            "min x1^2 + 2x2^2 + 3x3^2 + 1; x2 + x3 >= 1",
        ),
        (
            r"\min \sum_{1 \le i \le 2} (x_i - i)^2 - \prod_{i \in \{1,2\}} x_i",
            "min (x1 - 1)^2 + (x2 - 2)^2 - x1*x2",
        ),
        (
            r"\min \sum_{i=1}^2 \sum_{j=1}^2 (i + j) x_{ij} \\ \sum_{j} x_{ij} = 1, \; i = 1,2 \\ x_{ij} \ge 0 \; \forall i, j",
            "min 2x11 + 3x12 + 3x21 + 4x22; x11 + x12 = 1; x21 + x22 = 1; x11, x12, x21, x22 >= 0",
        ),
        (r"\min \sum_{i=1}^n x_i^2 \text{ with } n = 2", "min x1^2 + x2^2"),
        (r"\min x_1^2 + \dots + x_3^2; x_1 + \cdots + x_3 = 1", "min x1^2 + x2^2 + x3^2; x1 + x2 + x3 = 1"),
        (r"\min x_1 + x_2 + x_3; x_{i+1} \ge x_i, i = 1,2", "min x1 + x2 + x3; x2 >= x1; x3 >= x2"),
        (r"\min x_1 + x_2 + y; y \ge 1, x_j \ge 0, j = 1,2", "min x1 + x2 + y; y >= 1; x1, x2 >= 0"),
        (r"\min x_1 + x_2 + y_1 + y_2; x, y \ge 0", "min x1 + x2 + y1 + y2; x1, x2, y1, y2 >= 0"),
        (r"\min x_{1,1} + x_{1,2}; x_{ij} \ge 0", "min x1_1 + x1_2; x1_1, x1_2 >= 0"),
        (r"\min x_{1A} + x_{2B}; x_{ij} \ge 0", "min x_{1A} + x_{2B}; x_{1A}, x_{2B} >= 0"),
        ("min x1A + 2x2A; x1A + x2A >= 1", "min x_{1A} + 2x_{2A}; x_{1A} + x_{2A} >= 1"),
        (r"\max x_Ax_B; x_i \ge 0, i \in \{A, B\}", "max x_A*x_B; x_A, x_B >= 0"),
        (r"\max 5x_e + 4x_i; x_e + x_i \le 6; x_i \le 2", "max 5*x_e + 4*x_i; x_e + x_i <= 6; x_i <= 2"),
        (r"\min x^2_1 + x^{2}_{2} + {x_3}^2", "min x1^2 + x2^2 + x3^2"),
        (r"\min xe^{-x} + 2e^y + \sin^2 x + \log_2 y", "min x*exp(-x) + 2exp(y) + sin(x)^2 + log(y)/log(2)"),
        (r"\min \max\{x, 2 - x\} + {1 \over 2}", "min max(x, 2 - x) + 1/2"),
        (r"\min \left( x + y \right. \\ \left. + 1 \right)^2", "min (x + y + 1)^2"),
        (
            r"\max x; x \le 12\,000; 1 500 x \le 1,000,000; x \le 3{,}000",
            "max x; x <= 12000; 1500x <= 1000000; x <= 3000",
        ),
        ("maximize 1,200x + 0.5y subject to x + y <= 4,000", "max 1200x + y/2; x + y <= 4000"),
        (r"\max f(K, L) = KL; K + L = 2", "max K*L; K + L = 2"),
        (r"\min_x a x^2 + b; a = 2, \quad b = -1", "min 2x^2 - 1"),
        (r"\min x + y; x \ge 0 \\ y && \text{free.}", "min x + y; x >= 0"),
        (
            "> **Minimise** $x^2$ using Newton's method.\n> ① x >= 1\n> Find the 2 best points. Explain your answer.",
            "min x^2; x >= 1",
        ),
        (
            r"\max \sum_{j=1}^2 j x_j; \sum_{j=1}^2 x_j \le 5, \quad x_j \ge 0 \; \forall j",
            "max x1 + 2x2; x1 + x2 <= 5; x1, x2 >= 0",
        ),
        (r"\max x + y \\ x \le 4 \quad (\lambda) \\ -x \\ + y \le 3", "max x + y; x <= 4; y - x <= 3"),
        ("min x1 + x2; x_n >= 0", "min x1 + x2; x1, x2 >= 0"),
        (r"f : \mathbb{R}^2 \to \mathbb{R}, f(x, y) = x^2/y \text{ for } y > 0", "f(x, y) = x^2/y; y > 0"),
        ("Maximise $x + y$ with:\n- $y \\ge 0$\n- $x + y \\le 3$", "max x + y; y >= 0; x + y <= 3"),
        ("max x + y\n- x + y <= 3\n- x, y >= 0", "max x + y; x + y <= 3; x, y >= 0"),
        ("max x + y\n- x + y <= 3\nx, y >= 0", "max x + y; -x + y <= 3; x, y >= 0"),
        (
            r"Minimiser $x^2 + y$ sur $D = \{(x, y) \in \mathbb{R}_+^2 \mid x + y \le 1\}$.",
            "min x^2 + y; x, y >= 0; x + y <= 1",
        ),
        (r"\min_{(x,y) \in K} xy \text{ where } K = \{(x,y) : x \le 1, y \le 2\}", "min x*y; x <= 1; y <= 2"),
        (r"C = \{(x, y) \in \mathbb{R}^2 : xy \ge 1, x > 0\}", "set; x*y >= 1; x > 0"),
        (
            r"f(x) = x_1^2 \quad g(x) = x_1 - x_2 \\ f(x) \to \min_{x \ge 0} \\ g(x) \le 1",
            "min x1^2; x1 - x2 <= 1; x1, x2 >= 0",
        ),
        (r"\min x + y; g_1 = 2 - x \le 0, \quad h = x - y = 0", "min x + y; 2 - x <= 0; x - y = 0"),
        ("min s + x; s = x - 1 >= 0", "min s + x; s = x - 1; x - 1 >= 0"),
        ("| Maximize | $x + y$ |\n|---|:--|\n| subject to | $x + 2y \\le 4$ |", "max x + y; x + 2y <= 4"),
        (
            r"z = 1'500x \to \max! \\ \text{sujet \`a } x \le 2 \ldots (i) \\ x \ge 0. \hfill [5 marks]",
            "max 1500x; x <= 2; x >= 0",
        ),
        (
            r"\min_{x \in {\rm I\!R}} x^2 \\ x \ge 1 && : \lambda \\ x \le 6 & \text{at most 60\% in stocks}",
            "min x^2; x >= 1; x <= 6",
        ),
        (
            r"\min c(x) + x \text{ where } c(x) = \begin{cases} 0 & x < 1 \\ x & x \ge 1 \end{cases}",
            "min x + piecewise(0, x < 1, x, x >= 1)",
        ),
        ("max z = x + y; z <= 4; x <= y", "max x + y; x + y <= 4; x <= y"),
        ("min x + y; 0 <= x, y >= 1", "min x + y; x >= 0; y >= 1"),
        ("min x + 1/x; x > 0", "min x + 1/x; x >= 0"),
        (r"\min x + y; x \le y \quad y \le 3 \quad \text{wood stock}", "min x + y; x <= y; y <= 3"),
        (r"\min x + y; (x, y) \in [0,1] \times [-2; 3]", "min x + y; 0 <= x <= 1; -2 <= y <= 3"),
        (r"\min x + y; x \ge 0, y \gtrless 0; -\infty < y < \infty", "min x + y; x >= 0"),
        ("x + y <= 4\nmax x\nUse the simplex method.", "max x; x + y <= 4"),
        ("Find the maximum value of $f(x,y) = xy$ on the circle $x^2 + y^2 = 1$.", "max x*y; x^2 + y^2 = 1"),
        (
            r"\min f(x) = \left\{ \begin{array}{ll} -x & \text{si } x \le 0, \\ x^2, & 0 < x < 2 \\ 4 & \text{sinon} \end{array} \right.",
            "min piecewise(-x, x <= 0, x^2, 0 < x < 2, 4)",
        ),
    ],
)
def test_as_meant(text, clean):
    assert problem(text) == problem(clean)


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("min e^x + e", "e x"),
        ("min e^2 + x", "e x"),
        ("min e^x + e^(-x)", "x"),
        ("min x + x1 + x2", "x x1 x2"),
        ("min x1 + x2; x = x1 + x2; x <= 4", "x x1 x2"),
        ("min x; x + k <= 4; k = 1", "k x"),
        (r"\min x_{1A} + x_{\text{wood}}", "x_1A x_wood"),
    ],
)
def test_what_is_a_variable(text, names):
    assert " ".join(map(str, problem(text).variables)) == names


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ("\\goal & x + y \\\\\n& x \\le 1", 1, r"the command `\\goal`"),
        ("\\max x \\\\\nx \\leqq \\cap", 2, r"the command `\\cap`"),
        ("\\def\\a{\\a\\a}\n\\max \\a", 2, "without end"),
        ("max x + y\nx + y <= 4\nj = 1,2", 3, "range of an index"),
        ("max x1 + x2\nx1 + x2 <= 4\nx_j >= 0, j = 2, ..., n", 3, "not known"),
        ("max x1 + x2\nx + 2y <= 4", 2, "name of them all"),
        ("max x1 + x2\nx1 + x2 <= 4\nx1 x2 >= 0", 3, "list or a product"),
        ("\\max x_1 + x_2 \\\\\n2x_1 & x_2 & \\le 4", 2, "no sign between"),
        ("\\max x_1 + x_2 \\\\\nx_{1,2} \\ge 0", 2, "list of variables"),
        ("\\min c^T x \\\\\nx \\ge 0", 1, "transposed"),
        ("\\min x + y \\\\\nx \\in \\mathbb{R}^2_+", 2, "vector"),
        ("\\max_{x,y} xy \\\\\npx + qy = 10", 2, "`px` may be one variable"),
        ("\\max 2\\frac{1}{2} x", 1, "two ways"),
        ("max x1 + x2\nx_j >= 0, j >= 2", 2, "one end"),
        ("max x + y\nx <= 4 kg\ny <= 3 kg", 2, "unit"),
        ("min U(x)\nx >= 1", 1, "not a known function"),
        ("max x + y\n- x + y <= 3\n- x + 2y <= 4\n- 2x + y <= 5", 2, "bullet or a minus"),
        ("min e^2x", 1, "exp"),
        ("max x\n2x <= 4 (integer)", 2, "whole numbers"),
        ("max x + y\nx + y <= 4\nx must be at least y", 3, "remark|constraint"),
        ("You must find the maximum and minimum of xy\nx^2 + y^2 = 1", 1, "both"),
        ("Best z = x + y\nx + y <= 4\nx >= 0", 1, "objective|remark"),
        ("z = x + y\nx + y <= 4\nx >= 0", 1, "no `min` or `max`"),
        ("\\min \\sum_{i=1}^{300} \\sum_{j=1}^{300} \\sum_{k=1}^{300} x_i", 1, "too large"),
    ],
)
def test_refused_with_its_line(text, line, words):
    with pytest.raises(InputError, match=words) as caught:
        tracer.loads(text)
    assert caught.value.place.line == line


def test_a_system_and_an_open_domain():
    assert problem(r"\begin{cases} x + y \le 4 \\ x - y \ge 1 \end{cases}").is_system
    assert [each.strict for each in problem(r"f(x, y) = x^2/y, \quad y > 0, x \le 1").constraints] == [
        True,
        False,
    ]
    assert problem('method = "convexity"\nproblem = "min x^3; x > 0"').constraints[0].strict


def test_macros_given_once_serve_every_problem_and_its_prose():
    sheet = tracer.loads(
        r"""macros = '''
\usepackage{amsmath}
\newcommand{\goal}{\text{maximise}}
\newcommand{\set}[1]{\mathbb{#1}}
'''
[[exercise]]
statement = 'Work in $\set{R}^2$.'
problem = '\goal 2x_{1A} + x_{B}; x_{1A} + x_B \le 3; x \in \set{R}^2_+'
"""
    )
    correction = tracer.solve(sheet)
    assert correction.traces[0].value == 6
    latex = tracer.render(correction)
    assert "x_{1A}" in latex and r"\mathbb{R}^2" in latex
    assert_typesets(latex)
