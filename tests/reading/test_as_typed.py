import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st

import tracer
from tests.helpers import assert_typesets, seeded, toml
from tracer import InputError
from tracer.problem.model import Constraint, Problem, Relation, Sense, variable
from tracer.problem.names import natural_order
from tracer.problem.plain import problem_text

CLEAN = "max 3x1 + x2/2; x1 + x2 <= 4; 2x1 <= 3; x1, x2 >= 0"


def problem(text):
    return tracer.loads(text).problem


@pytest.mark.parametrize(
    "text",
    [
        "Tutorial 3 - a workshop\n=====\nMaximum profit\n\nMAXIMISE Z = 3x1 + ½x2\nSUBJECT TO\nx1+x2=<4, 2x1 ≤ 3 and x1, x2 ⩾ 0.",
        "Maximiser le profit z = 3·x₁ + 0,5x₂\nsous les contraintes :\n• x₁ + x₂ ⩽ 4\n• 2×x₁ ⩽ 3\navec xᵢ ≥ 0 pour tout i",
        "𝐦𝐚𝐱 3𝑥1 + 𝑥2/2\ns.t.\n⎧ 𝑥1 + 𝑥2 ≤ 4\n⎨ 2𝑥1 ≤ 3\n⎩ 𝑥1, 𝑥2 ≥ 0",
        "(P) max\n  3x1\n  + x2/2\n(1) x1 +\n x2 <= 4\n2. 2x1 <= 3\nc3) x_i >= 0, i = 1, 2",
        "max: 3x1 + x2/2   (P)\nx1 + x2 <= 4   (1)\n2x1 <= 3 (wood stock)\nx1 >= 0 x2 >= 0 (3)",
        "3x(1) + x[2]/2 -> max\nlabour hours: x1 + x2 <= 4   2x1 <= 3\nx1, ..., x2 >= 0",
        "max f(x1, x2) = 3x1 + x2/2 s.c. g1(x) = x1 + x2 <= 4; 2x1 <= 3; x ∈ ℝ₊",
        r"$$\max_{x \in \mathbb{R}^2} \; 3x_1 + \tfrac12 x_{2} \quad \text{s.t.} \quad \begin{cases} x_1 + x_2 \le 4 \\ 2x_1 \leqslant 3 \\ x_1 \ge 0 \quad x_2 \ge 0 \end{cases}$$",
        "\\begin{aligned}\n\\text{maximize } & 3 x_1 + \\frac{x_2}{2} \\\\ % profit\n\\text{subject to: } & x_1 + x_2 &\\leq 4 \\tag{1} \\\\[2pt]\n"
        "& 2 \\cdot x_1 \\le \\frac{\\sqrt{9}}{1} \\\\\n& x_{i} \\geq 0 \\quad \\forall i \\in \\{1, 2\\}\n\\end{aligned}",
        r"\[ (P) \left\{ \begin{array}{ll} \max & 3x_1 + 0{,}5\,x_2 \\ & \left( x_1 + x_2 \right) \le 4, \\ & 2x_1^{1} \le 3, \\ & \mathbf{x} \ge 0. \end{array} \right. \]",
        'c = [3, 0.5]\nA = "1 1; 2 0"\nb = [4, 3]\nsense = "max"\nlower = 0',
    ],
)
def test_each_spelling_gives_the_same_problem(text):
    assert problem(text) == problem(CLEAN)


@pytest.mark.parametrize(
    ("text", "clean"),
    [
        ("min |x - 1| + 2||y| - 3| + √2 + ln x", "min abs(x - 1) + 2abs(abs(y) - 3) + sqrt(2) + log(x)"),
        (r"min \mathrm{e}^{2x} + \sqrt[3]{y} + \alpha_1^{2}\pi", "min exp(2x) + ∛y + pi*alpha1^2"),
        ("min (xy - 1)^2 + x^2", "min (x*y - 1)^2 + x^2"),
        ("min x + y; x free; y ∈ [0, 4]", "min x + y; 0 <= y <= 4"),
        ("min x + y; y >= 0, x de signe quelconque", "min x + y; y >= 0"),
        (r"\min_{x \ge 1} x^2", "min x^2; x >= 1"),
        ("min x1 + x2 + x3; x_j <= 1 for j = 2..3", "min x1 + x2 + x3; x2, x3 <= 1"),
        ("max 2 tables + 3 chairs; tables + chairs <= 4", "max 2*tables + 3*chairs; chairs + tables <= 4"),
        ("min x + y; x <= 2 (y)", "min x + y; x <= 2y"),
        ("min x + y; 0 <= 2 x <= 4; (3) x + (2) y <= 1", "min x + y; 0 <= 2x <= 4; 3x + 2y <= 1"),
        ('Q = [[2, 1], [1, 4]]\nc = [1, 0]\nupper = [1, "inf"]', "min x1^2 + x1*x2 + 2x2^2 + x1; x1 <= 1"),
    ],
)
def test_other_notations(text, clean):
    assert problem(text) == problem(clean)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("max x1 + x2; X1 <= 3", "capitals"),
        ("max x + y; x + y <= 40 hours", "unit"),
        ("max x + y; x + y <= 4 x - y <= 3", "new constraint"),
        ("max x + y; x<=4,2y<=3", "new constraint"),
        ("max 0,5x; x <= 1.500", "two ways"),
        ("max x + y; x + y <= 3 integer", "which variables"),
        ("max x; x ≠ 1", "once with <="),
        ("max x; g(x) <= 0", "not a known function"),
        ("max x; x <= 5%", "percentage"),
        ("max x1; x_i >= 0 for i = 1, " + "9" * 90 + "?", "character"),
        (r"\min \sum_i x_i", "range of this sum"),
        ("x + y <= 4", "does not begin with an objective"),
        ('problem = "min \\frac{x}{2}"', "single quotes"),
        ('problem = "min x"\ntitle = "$2 \\times \\nu$"', r"line 2.*`\\times`"),
        ('problem = "min x"\nstatement = "$\\nabla f$"', "single quotes"),
        ("c = [1, 2]\nA = [[1, 2, 3]]\nb = [1]", "right size"),
        ('c = [1]\nproblem = "min x"', "as text or as matrices"),
    ],
)
def test_doubtful_input_is_refused_with_its_cause(text, words):
    with pytest.raises(InputError, match=words):
        tracer.loads(text)


def test_a_line_break_in_a_string_is_no_latex():
    assert len(problem('problem = "min u + e\\nu >= 1\\ne >= 1"').constraints) == 2


@pytest.mark.parametrize(
    "text",
    [
        "min " + " + ".join(f"x{j}" for j in range(301)),
        "min x + y\n" + "x + y >= 1\n" * 301,
        "min x\n" + "x >= 1\n" * 200_000,
        "min " + "(" * 100_000 + "x",
        "min " + "x+" * 900_000 + "x",
        "min x + " + "9" * 500_000,
        "min x + 2^(1/10^9)",
        "min x\n" + "#" * 2_000_001,
    ],
    ids=len,
)
def test_limits(text):
    with pytest.raises(InputError, match=r"more than|large"):
        tracer.loads(text)


def test_raw_latex_needs_its_flag():
    text = toml("min x^2", statement=r"\textbf{Bold} and $\mathbb{R}\rule{1pt}{1pt}$")
    with pytest.raises(InputError, match="--raw-latex"):
        tracer.loads(text)
    assert "Bold and" in assert_typesets(tracer.render(tracer.solve(tracer.loads(text, raw_latex=True))))


NAMES = st.sampled_from(
    [
        "x",
        "y",
        "x1",
        "x2",
        "x10",
        "e",
        "E",
        "I",
        "S",
        "lambda",
        "wood",
        "prix_été",
        "e1",
        "t",
        "x_1A",
        "x_A",
        "x_i",
        "j",
        "x1_2",
    ]
)
NUMBERS = st.fractions(-2000, 2000, max_denominator=1000).map(sp.Rational) | st.sampled_from(
    [sp.pi, sp.sqrt(2), sp.E]
)
EXPRESSIONS = st.recursive(
    NAMES.map(variable) | NUMBERS,
    lambda inner: st.one_of(
        st.builds(sp.Add, inner, inner),
        st.builds(sp.Mul, inner, inner),
        st.builds(
            sp.Pow, NAMES.map(variable), st.sampled_from([2, 3, -1, -2, sp.S.Half, -sp.Rational(2, 3)])
        ),
        st.builds(
            lambda f, x, u: f(x + u),
            st.sampled_from([sp.sin, sp.Abs, sp.log]),
            st.just(variable("y")),
            NUMBERS,
        ),
        st.builds(lambda x, u: sp.Max(x, u), NAMES.map(variable), NUMBERS),
    ),
    max_leaves=5,
)


@seeded(250)
@given(
    st.sampled_from(Sense),
    EXPRESSIONS,
    st.lists(st.tuples(EXPRESSIONS, st.sampled_from(Relation), EXPRESSIONS), max_size=4),
)
def test_printing_and_reading_back_changes_nothing(sense, objective, rows):
    constraints = tuple(Constraint(*row) for row in rows if not row[0].is_number)
    symbols = {variable("y")}.union(
        objective.free_symbols, *(c.left.free_symbols | c.right.free_symbols for c in constraints)
    )
    written = Problem(
        sense, objective, constraints, tuple(sorted(symbols, key=lambda s: natural_order(s.name)))
    )
    read = problem(problem_text(written))
    assert (read.sense, read.variables) == (written.sense, written.variables)
    assert [c.relation for c in read.constraints] == [c.relation for c in written.constraints]
    assert all(sp.expand(a - b) == 0 for a, b in zip(read.functions, written.functions, strict=True))


def test_a_numbered_name_never_stands_for_longer_ones():
    assert [str(c.left) for c in problem("min x10 + x11; x1 <= 4").constraints] == ["x1"]
