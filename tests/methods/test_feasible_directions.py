import pytest

import tracer
from tests.helpers import ELLIPSE, assert_typesets, column, data, numbers, solved, steps

CIRCLES = "min (x1 - 6)^2 + (x2 - 2)^2; -x1 + 2x2 <= 4; 3x1 + 2x2 <= 12; x1, x2 >= 0"
METHODS = ["reduced-gradient", "projected-gradient", "zoutendijk", "frank-wolfe"]


def test_the_projected_gradient_drops_a_constraint():
    first, second, third, fourth, _ = steps(solved(ELLIPSE, "projected-gradient", start=[1, 1])).values()
    assert (first["d"], first["alpha1"]) == (numbers("-5 -5"), "2/15")
    assert (second["active"], second["multipliers"], second["dropped"]) == ([1, 2], numbers("10/9 -4/9"), 2)
    assert third["projector"] == numbers("4/5 -2/5; -2/5 1/5")
    assert (fourth["x"], fourth["multipliers"]) == (numbers("1/2 1/4"), ["1"])


def test_an_equality_is_never_dropped():
    trace = solved("min x^2 + y^2; x + y = 2", "projected-gradient", start=[1, 1])
    assert (steps(trace)["iteration 1"]["multipliers"], trace.status) == (["-2"], "optimal")


def test_dependent_tight_rows_are_named_and_handled():
    trace = solved(
        "min (x - 3)^2 + (y + 1)^2; x >= 0; y >= 0; x - y <= 0", "projected-gradient", start=[0, 0]
    )
    assert trace.steps[0]["Face"].dependent == {3: {1: -1, 2: 1}}
    assert trace.point == column(1, 1)
    assert "depends on the others" in tracer.render(trace)


@pytest.mark.parametrize(
    ("start", "d_raw", "d", "step", "last_row"),
    [
        ([2, 3], "1/11 -3/22", "2 -3", "11/13", "0 0 -1 1 0 -4/11 3/22 3/22"),
        ([4, 0], "-1/2 3/4", "-2 3", "2/13", "-1 1 0 -1 1/2 1/2"),
    ],
)
def test_zoutendijk_as_on_the_slides(start, d_raw, d, step, last_row):
    trace = solved(CIRCLES, "zoutendijk", start=start)
    first = data(trace)["steps"][0]
    assert [first["quantities"][key] for key in ("d_raw", "d", "alpha1", "alpha2")] == [
        numbers(d_raw),
        numbers(d),
        "1",
        step,
    ]
    assert numbers(last_row) in first["steps"][0]["steps"][-1]["quantities"]["tableau"]
    assert (trace.status, trace.point) == ("optimal", column("48/13", "6/13"))


def test_the_box_normalisation_with_a_logarithm():
    problem = "min x2^2 - log(1 + 2x1); 2x1 + x2 <= 6; x1 + x2 >= 4; x >= 0"
    assert solved(problem, "zoutendijk", {"normalization": "box"}, start=["1/2", 5]).point == column(2, 2)


def test_the_conditions_can_be_asked_alone():
    latex = tracer.render(solved(CIRCLES, "zoutendijk", start=[2, 3], questions=["conditions"]))
    assert all(
        row in latex
        for row in (r"-d_1 + 2 d_2 &{} \le 0", r"3 d_1 + 2 d_2 &{} \le 0", "-8 d_1 + 2 d_2 &{} < 0")
    )
    assert "Iteration" not in latex


def test_frank_wolfe_zigzags_and_says_so():
    trace = solved(
        "max 5x1 - x1^2 + 8x2 - 2x2^2; 3x1 + 2x2 <= 6; x >= 0", "frank-wolfe", start=[0, 0], iterations=4
    )
    found = steps(trace)
    assert [found[f"iteration {k}"]["vertex"] for k in (1, 2)] == [["0", "3"], ["2", "0"]]
    assert found["iteration 2"]["x_next"] == numbers("5/6 7/6")
    assert trace.status == "stopped"
    assert "zigzags" in tracer.render(trace)


def test_frank_wolfe_on_an_open_region_does_not_claim_unboundedness():
    assert solved("min (x - 3)^2; x >= 0", "frank-wolfe", start=[0]).point == column(3)


@pytest.mark.parametrize("method", METHODS)
def test_phase_one_finds_a_start_or_proves_that_there_is_none(method):
    found = solved("min x1^2 + x2^2; x1 + x2 >= 2; x1, x2 <= 2; x >= 0", method)
    assert (found.status, found.point) == ("optimal", column(1, 1))
    none = solved("min x1^2; x1 + x2 >= 5; x1, x2 <= 2; x >= 0", method)
    assert none.status == "infeasible"
    assert "Farkas" in assert_typesets(tracer.render(none))
