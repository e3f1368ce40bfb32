import numpy as np
import pytest
import sympy as sp

import tracer
from tests.helpers import data, solved
from tracer.problem.plain import problem_text


@pytest.mark.parametrize(
    "text",
    [
        "f(x, y) = x^2 + x*y + y^2",
        "f(x, y) = log(exp(x) + exp(y))",
        "f(x, y) = x^2/y; y >= 0",
        "f(x, y) = sqrt(x^2 + y^2) + max(x, 2y)",
        "f(x) = x^4 - x^3 + x^2",
        "f(x) = x^3 - 3x^2; x >= 1",
        "set x*y >= 1; x, y >= 0",
        "set x^3 <= 8",
        "max -x^2 - y^2; x^2 + y <= 1",
    ],
)
def test_convex(text):
    trace = solved(text, "convexity")
    assert data(trace)["answer"] == {"convex": "yes"}
    assert "counterexample, " not in tracer.render(trace)


@pytest.mark.parametrize(
    "text",
    [
        "f(x, y) = x^2 + 3x*y + y^2",
        "f(x) = 1/x",
        "f(x) = x^4 - x^2/1000",
        "f(x) = -abs(x)",
        "set y <= abs(x); -1 <= x <= 1",
        "set x^2 + y^2 = 1",
        "set x*y >= 1",
        "set x^2 + y^2 >= 1000",
        "max x^2; 0 <= x <= 1",
    ],
)
def test_a_counterexample_holds(text):
    trace = solved(text, "convexity")
    chord, problem = trace.steps[0]["Finding"].chord, trace.problem
    a, b, m = (
        dict(zip(problem.variables, p, strict=True)) for p in (chord.a, chord.b, (chord.a + chord.b) / 2)
    )
    f = problem.f.expr
    assert all(g.subs(end) <= 0 for g in problem.as_inequalities for end in (a, b))
    leaves = any(g.subs(m) > 0 for g in problem.as_inequalities) or not f.subs(m).is_finite
    assert leaves or 2 * f.subs(m) > f.subs(a) + f.subs(b)


@pytest.mark.parametrize("A", [[[1, 2], [3, 4]], [[1, 2, 0], [3, -4, 1], [0, 1, 5]]])
def test_norms_agree_with_numpy(A):
    answer = dict(solved(f"A = {A}").outcome.answer)
    for name, p in (("1", 1), ("2", 2), ("inf", np.inf)):
        assert float(answer[f"norm_{name}"]) == pytest.approx(np.linalg.norm(A, p))
        assert float(answer[f"cond_{name}"]) == pytest.approx(np.linalg.cond(A, p))
    assert float(answer["norm_F"]) == pytest.approx(np.linalg.norm(A))


def test_weighted_norms():
    answer = dict(solved("x = (3, -4); S = [4 0; 0 1]; A = [1 2; 3 4]").outcome.answer)
    root = np.diag([2, 1])
    assert answer["x_norm_S"] == sp.sqrt(52)
    assert float(answer["norm_S"]) == pytest.approx(
        np.linalg.norm(root @ [[1, 2], [3, 4]] @ np.linalg.inv(root), 2)
    )


@pytest.mark.parametrize("norm", ["1", "2", "inf"])
def test_the_bound_holds(norm):
    trace = solved("A = [2 1; 1 3]; b = (3, 4); db = (0.1, 0); dA = [0 0; 0.1 0]", options={"norm": norm})
    assert 0 < trace.steps[0]["Perturbation"].error < trace.steps[0]["bound"] < 1


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("x(n) = 1 + (1/2)^n", "yes 1 1/2 1"),
        ("x_n = 1 + (1/n)^n", "yes 1 0 1"),
        ("x(n) = 1 + (1/n)^(2^n)", "yes 1 0 2"),
        ("x(n) = 1/n", "yes 0 1"),
        ("x(n) = (-1/2)^n", "yes 0 1/2 1"),
        ("x(n) = (-1)^n", "no"),
        ("x(n+1) = log(sqrt(x(n) + 1))/2; x(0) = 1", "yes 0 1/4 1"),
        ("x_{n+1} = x_n + 1/(n + 1); x_1 = 1", "no"),
        ("u(n+1) = (u(n) + 2/u(n))/2; u(0) = 1", "yes sqrt(2) 0 2"),
        ("x(n+1) = (2^(-n) + 3^(-n)) x(n); x(0) = 1", "yes 0 0 1"),
        ("x(n+1) = x(n)/3 + 2; x(0) = 1", "yes 3 1/3 1"),
    ],
)
def test_sequences(text, expected):
    trace = solved(text)
    assert list(data(trace)["answer"].values()) == expected.split()
    assert tracer.loads(problem_text(trace.problem)).problem == trace.problem


def test_a_limit_with_no_closed_form_is_marked_as_rounded():
    found = data(solved("x(n+1) = cos(x(n)); x(0) = 1"))
    assert (sp.Rational(found["answer"]["limit"]) * 10**6, found["approximate"]) == (739085, True)


@pytest.mark.parametrize(
    ("text", "method", "words"),
    [
        ("A = [1 2; 3]", None, "different lengths"),
        ("B = [1 2; 3 4]", None, "not a known matrix"),
        ("x = (1, 2); S = [1 2; 2 1]", "matrix-norms", "positive definite"),
        ("x(n+1) = x(n)/2", None, "first term"),
        ("x(n) = a/n", None, "`a` has no meaning"),
        ("f(x) = x^2", "newton", "about a function"),
    ],
)
def test_bad_data(text, method, words):
    with pytest.raises(tracer.InputError, match=words):
        solved(text, method)


@pytest.mark.parametrize("method", ["matrix-norms", "Matrix_Norms"])
def test_a_matrix_may_be_a_key_of_the_file(method):
    assert dict(solved(None, method, A=[[1, 2], [3, 4]]).outcome.answer)["norm_inf"] == 7
