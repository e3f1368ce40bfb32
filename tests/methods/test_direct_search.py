import numpy as np
import pytest
from scipy.optimize import minimize

import tracer
from tests.helpers import ROOT, column, marked, solved, steps, toml


@pytest.mark.parametrize(
    ("problem", "f", "simplex"),
    [
        (
            "5abs(x2 - x1^2) + abs(x1 - 2)",
            lambda x: 5 * abs(x[1] - x[0] ** 2) + abs(x[0] - 2),
            [[3, -2], [5, -2], [3, 0]],
        ),
        (
            "100(x2 - x1^2)^2 + (1 - x1)^2",
            lambda x: 100 * (x[1] - x[0] ** 2) ** 2 + (1 - x[0]) ** 2,
            [[-1.25, 1], [-1, 1], [-1.25, 1.5]],
        ),
    ],
)
def test_nelder_mead_tries_the_points_that_scipy_tries(problem, f, simplex):
    trace = solved(f"min {problem}", "nelder-mead", {"simplex": simplex}, iterations=14)
    assert not any("tie for the order" in step.events for step in trace.steps)
    theirs = []
    options = {"initial_simplex": simplex, "maxiter": 40, "xatol": 0, "fatol": 0}
    minimize(lambda x: theirs.append(tuple(x)) or f(x), simplex[0], method="Nelder-Mead", options=options)
    del theirs[:3]
    for move, before in ((step["Move"], step["Simplex"]) for step in trace.steps):
        tried = [trial.point for trial in move.trials.values()]
        tried += [(before.x + point) / 2 for point in before.points[1:]] if move.name == "shrink" else []
        for point in tried:
            assert np.allclose(np.array(point, dtype=float).ravel(), theirs.pop(0), rtol=0, atol=1e-12)


def test_each_of_the_five_moves_is_named_and_drawn():
    latex = tracer.render(tracer.solve(tracer.load(ROOT / "exercises/search/five-moves.toml")))
    assert all(
        f"{move}:" in latex
        for move in ("Reflection", "Expansion", "Outside contraction", "Inside contraction", "Shrink")
    )
    assert latex.count(r"\fill[new simplex]") == 5


def test_the_second_worst_vertex_is_reflected_when_the_worst_fails():
    trace = solved(
        "min x + 3y; y >= 0", "simplex-search", {"simplex": [[0, 0], [1, 0], [0, 1]]}, iterations=1
    )
    first = steps(trace)["iteration 1"]
    assert (first["reflected"], first["second_reflected"]) == (["1", "-1"], ["-1", "1"])


@pytest.mark.parametrize("method", ["coordinate-search", "hooke-jeeves", "simplex-search", "nelder-mead"])
def test_even_the_true_minimum_is_not_called_optimal(method):
    trace = solved("min abs(x - 2) + max(y - 1, 2 - 2y)", method, {"tolerance": 0.01}, start=[0, 0])
    assert trace.status == "stopped"
    assert trace.value < 0.1 or method == "simplex-search"
    assert "not proved optimal" in tracer.render(trace)


def test_hooke_jeeves_strides_while_it_gains():
    trace = solved("min (x - 5)^2 + (y - 5)^2", "hooke-jeeves", start=[0, 0], iterations=1)
    assert (trace.steps[0]["explored"], trace.point) == (column(1, 1), column(5, 5))


def test_vertices_may_be_listed_in_any_order():
    exercise = toml("min (x - 4)^2 + 3(y - 3)^2", "nelder-mead", start=[1, 1], iterations=1)
    items = marked(exercise, "simplex = [1 1; 2 1; 1 2]\nvalues = (21, 16, 12)")
    assert [item.verdict for item in items.values()] == ["correct", "correct"]
