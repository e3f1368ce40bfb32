import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st

from tests.helpers import seeded
from tracer.exact.function import STEP as t
from tracer.exact.line_search import Found, minimise
from tracer.exact.numbers import Undecided

oo, half = sp.oo, sp.S.Half


@pytest.mark.parametrize(
    ("g", "upper", "step"),
    [
        (13 * t**2 - 22 * t + 17, 1, sp.Rational(11, 13)),
        (5 * (1 - 10 * t) ** 2, sp.Rational(1, 15), sp.Rational(1, 15)),
        (t**3 - 6 * t, oo, sp.sqrt(2)),
        (3 * t**4 - 28 * t**3 + 84 * t**2 - 96 * t, oo, 4),  # A first local minimum at 1 is not the best.
        (sp.exp(t) - 2 * t, oo, sp.log(2)),
        (sp.exp(t) + 4 * sp.exp(-t), oo, sp.log(2)),
        (-t - sp.log(2 - t), 5, 1),
        (t - 4 * sp.sqrt(t + 1), oo, 3),
        (sp.cos(t + half), 5, sp.pi - half),
        (t + 4 / (t + 1), oo, 1),
        ((t - sp.sqrt(2)) ** 2, oo, sp.sqrt(2)),
    ],
)
def test_closed_forms(g, upper, step):
    search = minimise(g, sp.S(upper))
    assert search.found is Found.MINIMUM
    assert search.best.exact
    assert sp.simplify(search.best.step - step) == 0


@pytest.mark.parametrize(
    ("g", "upper", "found"),
    [
        (-t, oo, Found.UNBOUNDED),
        (sp.log(1 - t), 1, Found.UNBOUNDED),
        (1 / (t - 1), 3, Found.UNBOUNDED),
        (sp.exp(-t), oo, Found.NOT_ATTAINED),
    ],
)
def test_lines_with_no_minimum(g, upper, found):
    assert minimise(g, sp.S(upper)).found is found


def test_a_root_with_no_closed_form_is_flagged_and_close():
    best = minimise(t**2 / 2 + sp.exp(-t), oo).best
    assert not best.exact
    assert abs(best.step - sp.LambertW(1).evalf(70)) < sp.Rational(1, 10**55)


def test_endless_oscillation_is_not_guessed():
    with pytest.raises(Undecided):
        minimise(sp.cos(t + 1) + t / 100, oo)


@seeded(40)
@given(st.lists(st.integers(-9, 9), min_size=2, max_size=6), st.integers(1, 4))
def test_no_point_of_a_grid_beats_the_minimum(coefficients, upper):
    g = sp.Poly(coefficients, t)
    best = minimise(g.as_expr(), sp.Integer(upper)).best
    assert all(best.value <= g.eval(sp.Rational(k * upper, 50)) + sp.Rational(1, 10**50) for k in range(51))
