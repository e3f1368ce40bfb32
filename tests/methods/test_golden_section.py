from random import Random

import pytest
import sympy as sp

import tracer
from tests.helpers import column, solved, toml, verdicts
from tracer.errors import InputError, ToolError
from tracer.trace.checks.certificates import verify
from tracer.trace.outcome import Bracket, Outcome, Status


def search(problem, options=None, **keys):
    return solved(problem, "golden-section", options, **keys)


def test_a_published_table():
    """From the numerical analysis notes of Hongs_Blog, /studies/numerical-analysis/golden-section-search/."""
    table = [
        (0.3819660, 0.6180340, -0.22684748, -0.19746793, 0, 0.6180340),
        (0.2360680, 0.3819660, -0.17815339, -0.22684748, 0.2360680, 0.6180340),
        (0.3819660, 0.4721360, -0.22684748, -0.23187724, 0.3819660, 0.6180340),
        (0.4721360, 0.5278640, -0.23187724, -0.22504882, 0.3819660, 0.5278640),
    ]
    trace = search("min x^2 - sin(x); 0 <= x <= 1", iterations=4)
    for step, row in zip(trace.steps, table, strict=True):
        found = [*(step[name] for name in ("x1", "x2", "f1", "f2")), *step["interval"]]
        assert list(map(float, found)) == pytest.approx(row, abs=1e-7)
    assert trace.status == "stopped"


@pytest.mark.parametrize("seed", range(8))
def test_the_last_interval_holds_a_planted_optimum(seed):
    draw = Random(seed).randint
    at = sp.Rational(draw(-20, 60), 10)
    body = [f"(x - ({at}))^2", f"abs(x - ({at}))", f"(x - ({at}))^4 + 3abs(x - ({at}))"][seed % 3]
    problem = f"max 1 - ({body})" if seed % 2 else f"min {body}"
    trace = search(problem, {"tolerance": 0.05, "ratio": ["golden", 0.618][seed // 4]}, start=[-3, 7])
    a, b = trace.outcome.certificate.kept
    assert a <= at <= b
    assert b - a < 0.05 <= trace.steps[-1]["Interval"].length
    assert len(trace.steps) == 12  # 10·0.618¹¹ is just above 0.05.


@pytest.mark.parametrize("problem", ["min (x^2 - 1)^2", "max x^2", "min max(abs(x), 1)"])
def test_nothing_is_claimed_of_a_function_that_is_not_unimodal(problem):
    trace = search(problem, start=[-2, 3], iterations=2)
    assert trace.outcome.certificate is None
    assert "not proved to hold the optimum" in tracer.render(trace, "tex")


def test_a_false_interval_fails_its_check():
    problem = tracer.loads('problem = "min (x - 1)^2"').problem
    with pytest.raises(ToolError):
        verify(problem, Outcome(Status.STOPPED, column(3), Bracket(column(0, 4), column(2, 4))))


@pytest.mark.parametrize(
    ("problem", "start", "cause"),
    [
        ("min x^2; x >= 0", None, "two ends"),
        ("min x^2", [2, 1], "the smaller first"),
        ("min x^2; x >= 0", [-1, 1], "beyond the bounds"),
        ("min 1/x", [-1, 2], "no value at 0"),
        ("min x - log(x)", [-1, 2], "no value"),
        ("min x^2 + y^2", [0, 1], "several variables"),
    ],
)
def test_bad_input(problem, start, cause):
    with pytest.raises(InputError, match=cause):
        search(problem, start=start)


PARABOLA = toml("min x^2 - 3x", "golden-section", start=[0, 4], iterations=3)
HILL = toml("max 2sin(x) - x^2/10", "golden-section", start=[0, 4], iterations=3)
TABLE = """
| k | a | b | x1 | x2 | f(x1) | f(x2) |
|---|---|---|---|---|---|---|
| 1 | 0 | 4 | 1.528 | 2.472 | -2.249 | -1.305 |
| 2 | 0 | 2.472 | 0.944 | 1.528 | -1.941 | -2.249 |
| 3 | 0.944 | 2.472 | 1.528 | 1.888 | -2.249 | -2.099 |

The minimum lies in [0.944, 1.888], so x* ≈ 1.416 and f(x*) ≈ -2.243.
"""
FRENCH = """
On part de [0 ; 4] avec r = 0,618.
c = 4 - 0,618×4 = 1,53 et d = 2,47
f(c) = -2,25 et f(d) = -1,31 donc on garde [0 ; 2,47].
d = 1,53 et c = 0,94
f(0,94) = -1,94 donc on garde [0,94 ; 2,47].
c = 1,53 et d = 1,89, f(d) = -2,10
On garde [0,94 ; 1,89]. Le meilleur point est x* = 1,53.
"""
# Here x1 is the point on the right.
FROM_THE_ENDS = """
Iteration 1
xl = 0, xu = 4, d = 0.61803*4 = 2.4721
x1 = 2.4721, f(x1) = 0.6300
x2 = 1.5279, f(x2) = 1.7647
Iteration 2
xu = 2.4721, d = 1.5279
x1 = 1.5279, f(x1) = 1.7647
x2 = 0.9443, f(x2) = 1.5310
Iteration 3
xl = 0.9443
x1 = 1.8885, f(x1) = 1.5432
x2 = 1.5279, f(x2) = 1.7647
xu = 1.8885
"""
WRONG_SIDE = """
x1 = 1.528, x2 = 2.472, f(x1) = -2.249, f(x2) = -1.305
The new interval is [1.528, 4].
x1 = 2.472, x2 = 3.056, f(x1) = -1.305, f(x2) = 0.171
The new interval is [1.528, 3.056].
"""
WRONG_POINT = """
λ1 = 1.528, μ1 = 2.472, f(λ1) = -2.249, f(μ1) = -1.305, so [a, b] = [0, 2.472]
λ2 = 0.844, μ2 = 1.528, f(λ2) = -1.820, so [a, b] = [0.844, 2.472]
λ3 = 1.528, μ3 = 1.850, f(μ3) = -2.128, so [a, b] = [0.844, 1.850]
"""


@pytest.mark.parametrize(("exercise", "work"), [(PARABOLA, TABLE), (PARABOLA, FRENCH), (HILL, FROM_THE_ENDS)])
def test_rounded_work_is_right(exercise, work):
    marks = tracer.check(tracer.loads(exercise), work)
    assert [(item.step, item.name) for item in marks.items if item.points < item.weight] == []


@pytest.mark.parametrize(
    ("work", "slip"),
    [
        (TABLE.replace("-1.941", "-1.841"), ("iteration 2", "f1")),
        (WRONG_SIDE, ("iteration 1", "interval")),
        (WRONG_POINT, ("iteration 2", "x1")),
    ],
)
def test_a_slip_is_the_only_mistake(work, slip):
    marks = tracer.check(tracer.loads(PARABOLA), work)
    assert [(item.step, item.name) for item in marks.items if item.is_mistake] == [slip]


def test_a_tie_may_keep_either_side():
    exercise = tracer.loads(toml("min (x - 2)^2", "golden-section", start=[0, 4], iterations=1))
    marks = tracer.check(
        exercise, "x1 = 1.528, x2 = 2.472, f(x1) = 0.223, f(x2) = 0.223, so we keep [1.528, 4]"
    )
    assert marks.score == marks.out_of


def test_as_the_step_of_a_descent():
    """From (1, 1), the least value along the gradient is at 5/18."""
    source = toml(
        "min x^2 + 2y^2", "gradient-descent", {"step": "golden-section"}, start=[1, 1], iterations=1
    )
    trace = tracer.solve(tracer.loads(source))
    assert abs(trace.steps[0]["alpha"] - sp.Rational(5, 18)) < 0.01
    assert "golden-section search between" in tracer.render(trace, "tex")
    assert verdicts(source, "alpha = 5/18") == "correct"
    assert verdicts(source, "alpha = 0.35") == "wrong"
