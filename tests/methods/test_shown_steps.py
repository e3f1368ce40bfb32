"""Steps that a student must be able to redo: corners, roots, regularity, signs, and the proofs of some classics."""

import pytest
import sympy as sp

import tracer
from tests.helpers import assert_clean_html, solved
from tests.methods.moves import verify
from tracer.exact.irrationals.nested_roots import cancels
from tracer.exact.numbers import sign
from tracer.methods.analytic.derivation.root_counts import root_count
from tracer.methods.analytic.derivation.search import derive
from tracer.methods.analytic.proofs.discriminant import by_discriminant

x, y = sp.symbols("x y", real=True)
R = sp.Rational


def text(trace):
    return " ".join(tracer.render(trace).split())


def test_the_lasso_derives_each_candidate():
    trace = solved("min (x - b)^2 + 2d*abs(x)", positive=["b", "d"])
    sheet = text(trace)
    assert "gives $x = b + d$. This always lies outside" in sheet
    assert "gives $x = b - d$. This lies in the piece" in sheet
    assert "At the corner $x = 0$" in sheet
    assert_clean_html(tracer.render(trace, "html", language="fr"))


@pytest.mark.parametrize(
    ("p", "reason", "count"),
    [
        (x**3 - 3 * x + 1, "degree", 3),
        (x**5 + x - 1, "descartes", 1),
        (3 * x**4 - 6 * x**3 + 3 * x**2 - 1, "variations", 2),
        (x**5 + x**4 + 3 * x**3 + x**2 + 2 * x + 1, "machine", 1),
    ],
)
def test_each_root_has_its_change_of_sign(p, reason, count):
    found = root_count(p, x)
    assert (found.reason, len(found.brackets)) == (reason, count)
    assert all(p.subs(x, low) * p.subs(x, high) < 0 for low, high in found.brackets)


def test_a_penalty_on_a_circle_and_a_norm_are_solved_by_hand():
    circle = derive([4 * u * (x**2 + y**2 - 2) + 1 for u in (x, y)], [x, y])
    assert len(verify(circle)) == 3
    norm = sp.sqrt(x**2 + y**2)
    assert derive([x / norm + R(1, 2), y / norm], [x, y]).solutions == []
    family = derive([x / norm + 1, y / norm], [x, y])
    assert family is None or family.solutions


@pytest.mark.parametrize("method", ["penalty", "barrier"])
def test_the_limit_is_compared_with_conditions_that_are_written(method):
    sheet = text(solved("min x^3; x >= 1", method))
    assert r"\lambda = 3" in sheet
    assert "Case 1" not in sheet


def test_regularity_is_shown_for_each_tight_set():
    trace = solved("min -x^2 - y^2; x^2 - y <= 3; y <= 1; x >= 0")
    refuted = trace.steps[0]["Survey"].refuted
    assert [each.used for each in refuted] == [(0,), (0, 1), (0, 2), (0, 1, 2)]
    assert all(verify(each.derivation) == [] for each in refuted)
    assert "so that their minors vanish" in text(trace)
    assert solved("min x; y^2 = x^3").steps[0]["Survey"].refuted is None


def test_free_signs_are_written_once():
    trace = solved("max x*y*z; x^2 + 2y^2 + 3z^2 = 6")
    sheet = text(trace)
    assert r"x = \pm \sqrt{2}, \qquad y = \pm 1" in sheet
    assert "Case 1" not in sheet
    assert sheet.count("span the tangent space") == 4


@pytest.mark.parametrize(
    ("problem", "keys", "value"),
    [
        ("max sqrt(6 - x^2 - y^2); x + y - 2 = 0", {}, 2),
        ("max 1/x + 1/y; (1/x)^2 + (1/y)^2 = (1/a)^2", {"positive": ["a"]}, 2**0.5),
        ("max (x - y)/sqrt(2); x^3 - y^3 = 1", {}, 2 ** (1 / 6)),
        (
            "min x + y + z + w; 7/x^3 + 5/y^3 + 2/z^3 + 1/w^3 <= 1; x, y, z, w >= 0",
            {},
            sum(c**0.25 for c in (7, 5, 2, 1)) ** (4 / 3),
        ),
    ],
)
def test_these_optima_are_proved(problem, keys, value):
    trace = solved(problem, **keys)
    assert trace.status == "optimal"
    found = trace.problem.value(trace.point)
    assert float(found.subs(dict.fromkeys(found.free_symbols, 1))) == pytest.approx(value)


def test_free_variables_keep_their_negative_candidate():
    trace = solved("max x + y + z + w; x^4 + y^4 + z^4 + w^4 = 4")
    assert {tuple(each.point) for each in trace.outcome.candidates} == {(1,) * 4, (-1,) * 4}


def test_the_discriminant_proves_no_worse_point():
    problem = tracer.loads('problem = "max x - y; x^3 - y^3 = 1"').problem
    assert by_discriminant(problem, sp.ImmutableMatrix([1, 0])) is None


def test_zeros_under_and_between_roots():
    assert sign(sp.sqrt((1 + sp.sqrt(2)) ** 2 - 3 - 2 * sp.sqrt(2)) - 1) == -1
    total = 1 + sp.root(2, 4) + sp.root(3, 4)
    assert cancels(sum(term * sp.cbrt(total) for term in total.args) - total ** R(4, 3))
    assert not cancels(sp.cbrt(total) - 1)


def test_a_dual_value_that_no_column_shows_comes_with_its_equation():
    # x = (3, 2) is optimal. Both variables are positive, so y1 + y2 = 2 and y1 - y2 = 1.
    text = 'problem = "max 2x1 + x2; x1 + x2 <= 5; x1 - x2 = 1; x1, x2 >= 0"\nquestions = ["dual-solution"]'
    sheet = tracer.render(tracer.solve(tracer.loads(text)), "tex").replace("{", "").replace("}", "")
    assert "Since $x_1 = 3$ is not zero, its matching constraint is tight: $y_1 + y_2 = 2$." in sheet
    assert r"this gives $y_2 = \frac12$" in sheet
