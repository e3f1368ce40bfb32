"""Each rule is judged on the written files, by SymPy's own algebra and the JSON trace."""

import re
from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import combinations, permutations

import pytest
import sympy as sp

import tracer
from tests.helpers import data, toml
from tracer.variants.trial import Model
from tracer.variants.writing import notices

WHOLE = toml("max 3x1 + 5x2; x1 <= 4; 2x2 <= 12; 3x1 + 2x2 <= 18; x1, x2 >= 0", "simplex")
LARGE = toml("max 40x1 + 30x2; 2x1 + x2 <= 120; x1 + 3x2 <= 300; x1, x2 >= 0", "simplex")
DECIMALS = toml("max 1.5x1 + 2x2; 0.5x1 + x2 <= 4; 2x1 + 1.5x2 <= 11; x1, x2 >= 0", "simplex")
TINY = (
    toml("max x1 + 2x2; x1 + x2 <= 3; x1, x2 >= 0", "simplex")
    + '[variants]\nrange = [1, 4]\nallow = "same points"'
)
SADDLE = toml("min x^2 + 3x*y + y^2 - 5x - 5y", "stationary-points")
BOWL = toml("min x^2 + x*y + y^2 - 3x - 3y", "newton", start=[0, 0])
CIRCLE = toml("max 3x + 4y; x^2 + y^2 = 25", "lagrange")
COUNTS = {WHOLE: 10, LARGE: 8, DECIMALS: 6, TINY: 6, SADDLE: 4, BOWL: 4, CIRCLE: 3}


def solved(text):
    return tracer.solve(tracer.loads(text))


@cache
def exam(model):
    """The model comes first."""
    return [solved(text) for text in (model, *tracer.make_variants(tracer.loads(model), COUNTS[model]))]


def rows(problem):
    """[a | b] for each constraint, the largest |a| being 1."""
    A, b = sp.linear_eq_to_matrix([each.function for each in problem.constraints], problem.variables)
    return [tuple(x / max(map(abs, A[i, :])) for x in (*A[i, :], b[i])) for i in range(A.rows)]


def largest_denominator(trace):
    tableaux = str([step["quantities"] for step in data(trace)["steps"]])
    return max(Fraction(each).denominator for each in re.findall(r"'(-?[0-9]+(?:/[0-9]+)?)'", tableaux))


@pytest.mark.parametrize("model", [WHOLE, LARGE, DECIMALS], ids=["whole", "large", "decimals"])
def test_linear_copies_keep_the_optimum_whole_and_in_proportion_and_gain_no_parallels(model):
    def parallels(problem):
        return [a[0] * b[1] == a[1] * b[0] for a, b in combinations(rows(problem), 2)]

    own, *copies = exam(model)
    for trace in copies:
        assert trace.status == "optimal"
        assert all(x.is_Integer for x in trace.point)
        assert max(own.point) / 3 <= max(trace.point) <= max(10, 3 * max(own.point))
        assert parallels(trace.problem) == parallels(own.problem)
        assert largest_denominator(own) / 3 <= largest_denominator(trace) <= max(12, largest_denominator(own))


@pytest.mark.parametrize("model", [WHOLE, LARGE, TINY], ids=["whole", "large", "tiny"])
def test_no_copy_is_a_rescaling_and_no_constraint_stands_in_most(model):
    def forms(problem):
        c, table = [problem.objective.coeff(x) for x in problem.variables], rows(problem)
        unit = max(abs(row[2]) for row in table)
        return {
            (c[i] / c[j], *sorted((row[i], row[j], row[2] / unit) for row in table))
            for i, j in permutations(range(2))
        }

    problems = [trace.problem for trace in exam(model)]
    assert all(forms(a).isdisjoint(forms(b)) for a, b in combinations(problems, 2))
    for count in range(2, len(problems)):
        uses = Counter(row for problem in problems[1 : count + 1] for row in rows(problem) if row[2])
        assert max(uses.values()) <= count / 2


@pytest.mark.parametrize(("model", "side"), [(SADDLE, -1), (BOWL, 1)], ids=["saddle", "bowl"])
def test_the_hessian_keeps_its_kind(model, side):
    for trace in exam(model):
        hessian = sp.hessian(trace.problem.objective, trace.problem.variables)
        assert sp.sign(hessian.det()) == side and hessian[0, 0] > 0


def test_a_circle_stays_a_circle():
    for trace in exam(CIRCLE):
        hessian = sp.hessian(trace.problem.constraints[0].function, trace.problem.variables)
        assert hessian == hessian[0, 0] * sp.eye(2)


def test_decimals_stay_decimals():
    (text,) = tracer.make_variants(tracer.loads(DECIMALS), 1)
    assert len(re.findall(r"[0-9]\.5\b", text)) == 3 and "/" not in text
    assert all(trace.exercise.in_decimals for trace in exam(DECIMALS))
    priced = toml("max p*x; x <= b; x >= 0") + "[parameters]\nb = [1, 9]\np = { values = [1.5, 2.5] }"
    assert re.search(r"max [12]\.5\*x", tracer.make_variants(tracer.loads(priced), 1)[0])


def test_the_author_sets_the_band():
    texts = tracer.make_variants(tracer.loads(WHOLE + "[variants]\ndenominator = [5, 7]"), 3)
    assert all(5 <= largest_denominator(solved(text)) <= 7 for text in texts)


def test_the_advice_for_too_few_variants_works():
    model = toml("max x; x <= 4; x >= 0") + "[variants]\n"
    with pytest.raises(tracer.InputError, match="only 0 of the 3") as caught:
        tracer.make_variants(tracer.loads(model), 3)
    line = re.search(r"in \[variants\] `(.*?)`", caught.value.mend)[1]
    assert len(tracer.make_variants(tracer.loads(model + line), 3)) == 3


def test_those_found_are_offered():
    model = tracer.loads(toml("max x; x <= b; x >= 0") + "[parameters]\nb = [1, 3]")
    with pytest.raises(tracer.InputError) as caught:
        tracer.make_variants(model, 5)
    assert "`-n 3` writes the 3 found" in caught.value.mend
    assert len(tracer.make_variants(model, 3)) == 3


def test_a_large_exam_may_reuse_a_form_with_another_start(monkeypatch):
    source = tracer.loads(
        'method = "projected-gradient"\nproblem = "min (x - 9)^2 + (y - 9)^2; x + y <= 12"\nstart = [2, 2]'
    )
    monkeypatch.setattr("tracer.variants.fairness.Outline.up_to_scale", lambda *_: "the only form")
    with pytest.raises(tracer.InputError, match="only 0"):
        tracer.make_variants(source, 3, timeout=0.5)
    monkeypatch.setattr("tracer.variants.search._ALL_UNLIKE", 0)
    copies = [source, *map(tracer.loads, tracer.make_variants(source, 3))]
    scaled = {tuple(sorted(x * max(c.problem.A) / c.problem.b[0] for x in c.start)) for c in copies}
    assert len(scaled) == 4


@pytest.mark.parametrize(
    ("row", "is_useless"), [("2x1 + x2 <= 5", True), ("2x1 + x2 <= 6", True), ("3x1 + x2 <= 7", False)]
)
@pytest.mark.parametrize("objective", ["x1 + 4x2", "3x1 + x2"])
def test_a_constraint_that_only_touches_a_corner_is_useless(objective, row, is_useless):
    # The other row leaves the triangle (0, 0), (5/2, 0), (0, 25/7).
    model = Model(tracer.loads(toml(f"max {objective}; 10x1 + 7x2 <= 25; {row}; x1, x2 >= 0", "simplex")))
    assert model.rows_all_count is not is_useless


STORY = 'statement = "She has 18 hours."\n' + WHOLE + '[[questions]]\ntext = "What is an hour worth?"\n'


def test_a_question_that_outlives_its_story_is_pointed_out():
    dropped, kept = notices(Model(tracer.loads(STORY)))
    assert "the variants leave it out" in dropped
    assert "question 1 stays on every copy, without the statement" in kept


def test_a_correction_that_quotes_numbers_is_named():
    with pytest.raises(tracer.InputError, match="its `correction` quotes numbers"):
        tracer.make_variants(tracer.loads(STORY + 'correction = "It is worth 1."\npoints = 2'), 2)
