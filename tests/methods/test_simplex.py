import pytest
import sympy as sp

import tracer
from tests.helpers import assert_typesets, column, data, linear, numbers, solved, steps

ROWS = "-3x1 + 2x2 <= 2; 2x1 - 4x2 <= 3; x1 + x2 <= 6; x1, x2 >= 0"
PRODUCTS = "max 3x1 + 5x2 + 6x3; x1 + 2x2 + 4x3 <= 70; 2x1 + x2 + 2x3 <= 80; 3x1 + 2x2 + 2x3 <= 60; x >= 0"
TWO_PHASES = "max 4x1 + 5x2; 2x1 + x2 <= 6; x1 + 2x2 <= 5; x1 + x2 >= 1; x1 + 4x2 >= 2; x >= 0"
ORCHARD = "min 35x1 + 34x2; 4x1 + 3x2 >= 504; 5x1 + x2 >= 256; 2x1 + 5x2 >= 420; x >= 0"
BEALE = """min -3/4 x4 + 20x5 - 1/2 x6 + 6x7; x1 + 1/4 x4 - 8x5 - x6 + 9x7 = 0
    x2 + 1/2 x4 - 12x5 - 1/2 x6 + 3x7 = 0; x3 + x6 = 1; x >= 0"""


def test_the_three_tableaux_of_the_course():
    first, second, third = steps(solved(f"max 2x1 - x2; {ROWS}")).values()
    assert (first["entering"], first["ratios"], first["leaving"]) == ("x1", numbers("inf 3/2 6"), "x4")
    assert second["tableau"] == numbers("0 -4 1 3/2 0 13/2; 1 -2 0 1/2 0 3/2; 0 3 0 -1/2 1 9/2")
    assert third["basis"] == numbers("x3 x1 x2")
    assert third["objective_row"] == numbers("0 0 0 -1/2 -1 -15/2")


def test_two_phases():
    trace = solved(TWO_PHASES)
    found = steps(trace)
    assert found["phase 1 iteration 1"]["objective_row"] == numbers("-2 -5 0 0 1 1 0 0 -3")
    assert found["phase 2 iteration 1"]["objective_row"] == numbers("0 0 0 0 11/3 1/3 -13/3")
    assert found["phase 2 iteration 3"]["tableau"][0] == numbers("0 -7/2 1/2 0 0 1 1")
    assert (trace.point, trace.value) == (column("7/3", "4/3"), 16)


def test_big_m_is_symbolic():
    row = solved(TWO_PHASES, options={"phase_one": "big-m"}).steps[0]["objective_row"]
    M = sp.Symbol("M")
    assert list(row) == [4 + 2 * M, 5 + 5 * M, 0, 0, -M, -M, 0, 0, 3 * M]


def test_the_farkas_weights():
    certificate = data(solved(TWO_PHASES.replace(">= 1", ">= 6")))["certificate"]
    assert certificate == {"kind": "farkas", "weights": numbers("1 1 3 0 0 0")}


def test_a_cycle_is_shown_and_left():
    trace = solved(BEALE)
    assert trace.steps[6]["Cycle"].first == 1
    assert trace.value == sp.Rational(-5, 4)
    assert not any("Cycle" in step for step in solved(BEALE, options={"rule": "bland"}).steps)


def test_imposed_pivots():
    found = steps(solved(PRODUCTS, options={"pivots": [["x2", "x6"]]}))
    assert found["iteration 2"]["tableau"][0] == numbers("-2 0 2 1 0 -1 10")
    with pytest.raises(tracer.InputError, match=r"(?s)x4 cannot be the leaving.*allows x6"):
        solved(PRODUCTS, options={"pivots": [["x2", "x4"]]})


def test_a_given_basis():
    assert len(solved(PRODUCTS, basis=["x2", "x3", "x5"]).steps) == 1
    with pytest.raises(tracer.InputError, match="not feasible"):
        solved(PRODUCTS, basis=[1, 5, 6])


def test_a_redundant_row_and_an_artificial_left_in_the_basis():
    trace = solved("min x1 + 2x2 + 3x3; x1 + x2 + x3 = 3; 2x1 + 2x2 + 2x3 = 6; -x1 - x2 = 0; x >= 0")
    assert steps(trace)["clean-up 1"]["leaving"] == "x6"
    assert len(steps(trace)["phase 2 iteration 1"]["tableau"]) == 2
    assert trace.value == 9


@pytest.mark.parametrize(
    ("problem", "other"),
    [
        ("max 2x1 + 4x2; x1 + 2x2 <= 5; x1 + x2 <= 4; x >= 0", column(3, 1)),
        ("max x; x <= 1", None),  # The two parts of x can rise together, which moves nothing.
        ("min z; x - y <= 0; y - x <= 0; x <= 1; x, y, z >= 0", column(1, 1, 0)),  # Hidden by degeneracy.
        ("min y; x <= y; x, y >= 0", None),
    ],
)
def test_other_optima(problem, other):
    found = solved(problem).root["Optima"].other
    assert (found and found.point) == other


def test_through_the_dual():
    trace = solved(ORCHARD, "lp-dual", {"slack": "u"})
    assert steps(trace)["iteration 3"]["objective_row"] == numbers("0 -242 0 -90 -48 -4782")
    assert (trace.point, trace.value) == (column(90, 48), 4782)
    assert [(r.column.name, r.value) for r in trace.root["OptimalPair"].readings] == [("u1", 90), ("u2", 48)]


def test_the_dual_simplex():
    found = steps(solved(ORCHARD, "dual-simplex"))
    first = found["iteration 1"]
    assert (first["leaving"], first["ratios"][:2], first["entering"]) == ("x3", numbers("35/4 34/3"), "x1")
    assert found["iteration 3"]["objective_row"][-1] == "-4782"


def test_a_free_variable_is_noticed():
    assert "y" in solved("min x; x >= y; x >= 0").notices[0]


def test_irrational_data():
    assert solved("max x + y; sqrt(2) x + y <= 2; y <= 1; x, y >= 0").value == 1 + sp.sqrt(2) / 2


def test_the_z_row_is_the_opposite_of_the_f_row():
    exercise = tracer.loads(f'problem = "max 2x1 - x2; {ROWS}"\nnotation.tableau = "z-top"')
    assert "z & 1 & -2 & 1 & 0 & 0 & 0 & 0" in tracer.render(tracer.solve(exercise))


@pytest.mark.parametrize("form", ["tableau", "dictionary"])
def test_a_wide_program_fits_the_page(form):
    rows = "; ".join(
        f"{linear((7 * i * j + i + j) % 23 + 1 for j in range(30))} <= {900 + i}" for i in range(4)
    )
    assert "Iteration 2" in assert_typesets(
        tracer.render(solved(f"max {linear(range(30))}; {rows}; x >= 0", options={"form": form}))
    )
