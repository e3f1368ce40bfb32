from itertools import pairwise

import numpy as np
import pytest
import sympy as sp
from hypothesis import assume, given
from hypothesis import strategies as st

import tracer
from tests.helpers import assert_typesets, assert_well_written, column, linear, seeded, solved, steps, toml

ROSENBROCK = "min 100(x2 - x1^2)^2 + (1 - x1)^2"


@st.composite
def bowls(draw):
    """The text of ½xᵀAx − bᵀx with A = BᵀB + I, then A, the minimiser and a start."""
    size = draw(st.integers(2, 3))
    row = st.lists(st.integers(-2, 2), min_size=size, max_size=size)
    B, b, start = draw(st.lists(row, min_size=1, max_size=2)), draw(row), draw(row)
    A = sp.Matrix(B).T * sp.Matrix(B) + sp.eye(size)
    squares = " + ".join(f"({linear(each)})^2/2" for each in [*B, *sp.eye(size).tolist()])
    minimiser = A.LUsolve(sp.Matrix(b))
    assume(minimiser != sp.Matrix(start))
    return f"min {squares} - ({linear(b)})", A, minimiser, start


def path(trace):
    return trace.root["Path"].points


@seeded(25)
@given(bowls())
def test_a_quadratic_ends_within_its_dimension(bowl):
    problem, A, minimiser, start = bowl
    assert path(solved(problem, "newton", start=start))[1:] == (minimiser,)
    runs = [
        *(
            solved(problem, "conjugate-gradient", {"formula": each}, start=start)
            for each in ("fletcher-reeves", "polak-ribiere", "hessian")
        ),
        *(solved(problem, "quasi-newton", {"update": each}, start=start) for each in ("dfp", "bfgs")),
    ]
    (points,) = set(map(path, runs))
    assert points[-1] == minimiser
    assert len(points) <= A.rows + 1
    assert {run.status for run in runs} == {"optimal"}
    if len(points) == A.rows + 1:
        assert all(run.steps[A.rows - 1]["K_next"] == A.inv() for run in runs[3:])


@seeded(25)
@given(bowls())
def test_the_optimal_step_turns_at_right_angles_within_its_bound(bowl):
    problem, A, minimiser, start = bowl
    points = path(solved(problem, "gradient-descent", start=start, iterations=3))
    low, *_, high = np.linalg.eigvalsh(np.array(A, dtype=float))
    errors = [float(((x - minimiser).T * A * (x - minimiser))[0]) ** 0.5 for x in points]
    assert all(after <= (high - low) / (high + low) * before + 1e-12 for before, after in pairwise(errors))
    assert all(u.dot(v) == 0 for u, v in pairwise(b - a for a, b in pairwise(points)))


@pytest.mark.parametrize("method", ["newton", "quasi-newton"])
def test_rosenbrock_with_rounding(method):
    trace = solved(ROSENBROCK, method, start=[-1.2, 1], decimals=6)
    assert max(abs(x - 1) for x in trace.point) < sp.Rational(1, 1000)


@pytest.mark.parametrize("method", ["newton", "quasi-newton", "gradient-descent", "conjugate-gradient"])
def test_rosenbrock_without_rounding_stops_and_names_decimals(method):
    trace = solved(ROSENBROCK, method, start=[-1.2, 1])
    assert trace.status == "stopped"
    assert "decimals" in tracer.render(trace)


def test_the_exact_search_passes_a_nearer_and_higher_minimum():
    # f′ = 12(x − 1)(x − 2)(x − 4), with f(1) = −37 and f(4) = −64.
    trace = solved("min 3x^4 - 28x^3 + 84x^2 - 96x", "gradient-descent", start=[0])
    assert (trace.point, trace.value, trace.status) == (column(4), -64, "local")


def test_newton_raphson_and_secant_give_the_convergents_of_the_root_of_two():
    assert list(
        map(str, (x[0] for x in path(solved("min x^3 - 6x", "newton-raphson", start=[1], iterations=3))))
    ) == ["1", "3/2", "17/12", "577/408"]
    assert path(solved("min x^3 - 6x", "secant", start=[1, 2], iterations=2))[1:] == (
        column("4/3"),
        column("7/5"),
    )


@pytest.mark.parametrize("trial", ["1/100", 1, 50])
def test_a_wolfe_step_passes_both_tests(trial):
    x = sp.Symbol("x")
    f = x**4 - 4 * x**2 - 3 * x
    (end,) = solved("min x^4 - 4x^2 - 3x", "wolfe-search", {"trial": trial}, start=[0], iterations=1).point
    assert f.subs(x, end) <= -3 * end / 10
    assert f.diff(x).subs(x, end) >= sp.Rational(-21, 10)


@pytest.mark.parametrize(
    ("problem", "method", "options", "start", "status", "words"),
    [
        ("min x^2 - y^2", "newton", {}, [1, 2], "stationary", "saddle point"),
        ("min -x^2 - y^2", "newton", {}, [1, 2], "stationary", "local maximum"),
        ("min -x^2 - y^2", "newton", {"step": "exact"}, [1, 2], "unbounded", "does not descend"),
        ("min x^4 + y", "newton", {}, [1, 0], "undecided", "is singular"),
        ("min x^4 + y^2", "newton", {"damping": 1, "tolerance": 3}, [1, 1], "stopped", "Levenberg"),
        ("min x^2 + 5y^2", "gradient-descent", {"step": 1}, [1, 1], "stopped", "diverge"),
        ("min x - log(x)", "gradient-descent", {"step": 9}, [2], "undecided", "outside the domain"),
        ("max 2x - x^2 - y^2", "gradient-descent", {"step": "wolfe"}, [0, 1], "optimal", "both tests"),
        ("min x^2 + 5y^2", "conjugate-gradient", {"step": 1}, [1, 1], "stopped", "We restart"),
        ("min x^2/2 + y^2/2", "quasi-newton", {"update": "sr1"}, [1, 1], "optimal", "is zero, so we keep"),
        ("min x^4 - 4x^2", "quasi-newton", {"step": "1/8"}, ["1/4"], "stopped", "We reset"),
        ("min x^3 + x", "secant", {}, [-1, 1], "undecided", "never meets"),
        ("min x + y; x >= 1; x <= 0; y >= 0", "projection-descent", {}, [0, 0], "infeasible", "infeasible"),
        ("min abs(x - y) + (x + y)^2/100", "coordinate-search", {}, [1, 1], "stopped", "not proved optimal"),
    ],
)
def test_each_ending_is_said(problem, method, options, start, status, words):
    trace = solved(problem, method, options, start=start, iterations=12)
    assert trace.status == status
    latex = tracer.render(trace)
    assert_well_written(latex)
    assert words in latex


@pytest.mark.parametrize(
    ("constraints", "nearest"),
    [
        ("0 <= x <= 1; 0 <= y <= 5", (1, 4)),
        ("x + y <= 3", (1, 2)),
        ("x - y = 1", (4, 3)),
        ("x^2 + y^2 <= 1", ("3/5", "4/5")),
        ("x + y <= 2; y <= x", (1, 1)),
    ],
)
def test_a_unit_step_on_a_distance_lands_on_the_projection(constraints, nearest):
    trace = solved(
        f"min (x - 3)^2/2 + (y - 4)^2/2; {constraints}", "projection-descent", {"step": 1}, start=[0, 0]
    )
    assert steps(trace)["iteration 1"]["y"] == ["3", "4"]
    assert (trace.status, trace.point) == ("optimal", column(*nearest))
    assert_well_written(tracer.render(trace))


def test_the_return_to_an_ellipse_nears_its_lowest_point():
    trace = solved(
        "min x + y; x^2 + 4y^2 = 4", "projection-descent", {"step": "1/2"}, start=[2, 0], decimals=5
    )
    assert trace.status == "stopped"
    assert abs(trace.value + sp.sqrt(5)) < 1e-4


def test_the_rates_of_a_diagonal_quadratic():
    trace = solved("min x^2/2 + 9y^2/2", "gradient-descent", {"step": "1/5"}, start=[9, 1], iterations=2)
    rates = trace.root["Rates"]
    assert (rates.extremes, rates.condition, rates.best_step) == ((1, 9), 9, sp.Rational(1, 5))
    assert rates.best_momentum == (sp.Rational(1, 4), sp.Rational(1, 4), sp.S.Half)
    assert rates.predicted == rates.observed(path(trace)) == sp.Rational(4, 5)


def test_a_comparison_is_one_table_and_one_figure():
    exercise = tracer.loads(toml("min x^2 + 5y^2", start=[5, 1], iterations=8))
    methods = ["newton", "quasi-newton:update=dfp", "gradient-descent:step=1", "nelder-mead"]
    found = tracer.compare(exercise, methods)
    assert [len(each) - 1 for each in found.paths[:3]] == [1, 2, 8]
    latex = tracer.render(found)
    assert latex.count(r"\begin{tikzpicture}") == latex.count("\\grid{r|") == 1
    assert "diverges" in assert_typesets(latex)
    with pytest.raises(tracer.InputError, match="Did you mean `update`"):
        tracer.compare(exercise, ["newton", "quasi-newton:updat=dfp"])
