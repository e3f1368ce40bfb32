"""The signs and letters of a course. Formulas are read back from the sheet, as a student would read them."""

import json
import re
from itertools import product

import pytest
import sympy as sp

import tracer
from tests.helpers import assert_clean_html, assert_typesets, assert_well_written, data, toml

CONVENTIONS = [
    {"inequalities": inequalities, "equalities": equalities, "maximum": maximum}
    for inequalities, equalities, maximum in product(
        ("g <= 0", "g >= 0"), ("plus", "minus"), ("minimised", "kept")
    )
]
ECONOMIST = {"maximum": "kept", "inequalities": "g >= 0", "equalities": "plus"}
# Both constraints bind at (1, 2, 2), and neither multiplier is zero.
BOWL = "x1^2 + x2^2 + x3^2 - 8x1"
CONSTRAINTS = "x1 <= 1; x1 + x2 + x3 = 5"
OPTIMUM = {"x1": 1, "x2": 2, "x3": 2}


def run(problem, method=None, notation=None, **keys):
    table = "".join(f"{key} = {json.dumps(value)}\n" for key, value in (notation or {}).items())
    return tracer.solve(tracer.loads(f"{toml(problem, method, **keys)}[notation]\n{table}"))


def sheet(trace, **keys):
    return " ".join(tracer.render(trace, "tex", **keys).split(r"\begin{document}")[1].split())


def formula(latex):
    text = re.sub(r"\\(lambda|mu)_\{?(\d)\}?", r" u_\2 ", latex).replace(r"\,", " ")
    return tracer.loads(toml(f"min {text}")).problem.objective


def at(expr, values):
    return expr.subs({each: values[each.name.replace("_", "")] for each in expr.free_symbols})


def printed_multipliers(text):
    found = dict(re.findall(r"\\(?:lambda|mu)_\{?(\d)\}? = (-?\d+)[,.$]", text))
    return {f"u{number}": int(value) for number, value in found.items()}


@pytest.mark.parametrize("method", ["kkt", "lagrangian-dual"])
@pytest.mark.parametrize("objective", [f"min {BOWL}", f"max -({BOWL})"])
@pytest.mark.parametrize("notation", CONVENTIONS, ids=lambda each: " ".join(each.values()))
def test_the_printed_multipliers_make_the_printed_lagrangian_stationary(notation, objective, method):
    trace = run(f"{objective}; {CONSTRAINTS}", method, notation)
    text = sheet(trace)
    head, first, second, whole = re.search(
        r"L = (-?f) ([-+]) \\lambda_1 \S+ ([-+]) \\mu_2 h_\{2\} = (.*?\))\.", text
    ).groups()
    values, L = OPTIMUM | printed_multipliers(text), formula(whole)
    assert values["u1"] == 10 and abs(values["u2"]) == 4
    assert [at(L.diff(each), values) for each in L.free_symbols] == [0] * 5
    is_kept = objective.startswith("max") and notation["maximum"] == "kept"
    assert head == ("-f" if objective.startswith("max") and not is_kept else "f")
    assert first == ("+" if (notation["inequalities"] == "g <= 0") != is_kept else "-")
    assert second == {"plus": "+", "minus": "-"}[notation["equalities"]]
    assert ("negative definite" in text, "positive definite" in text) == (is_kept, not is_kept)
    if method == "lagrangian-dual":
        dual = formula(re.search(r"g\(\\lambda_1, \\mu_2\) &= (.*?)\.", text)[1])
        assert [at(dual.diff(each), values) for each in dual.free_symbols] == [0, 0]
        assert at(dual, values) == at(L, values)
    assert data(trace) == data(run(f"{objective}; {CONSTRAINTS}", method))


@pytest.mark.parametrize("method", ["kkt", "projected-gradient"])
@pytest.mark.parametrize("notation", CONVENTIONS, ids=lambda each: " ".join(each.values()))
def test_the_printed_gradients_balance(notation, method):
    text = sheet(run(f"max -({BOWL}); {CONSTRAINTS}", method, notation, start=[1, 2, 2]))
    column = r"\\b?mat\{([-\d \\]*)\}"
    gradient, *terms = re.search(
        rf"{column} ([-+]) \\lambda_1 {column} ([-+]) \\mu_2 {column} = 0", text
    ).groups()
    values, total = printed_multipliers(text), sp.Matrix([*map(int, gradient.split(r"\\"))])
    for name, side, normal in zip(("u1", "u2"), terms[::2], terms[1::2], strict=True):
        total += int(f"{side}1") * values[name] * sp.Matrix([*map(int, normal.split(r"\\"))])
    assert total.is_zero_matrix


@pytest.mark.parametrize(("equalities", "limit"), [("plus", "-2"), ("minus", "2")])
def test_a_penalty_estimates_the_course_s_multiplier(equalities, limit):
    text = sheet(run("min x^2 + y^2; x + y = 2", "penalty", {"equalities": equalities}))
    assert f"and tend to ${limit}$" in text
    assert f"estimated by ${'-' * (equalities == 'minus')}2 c" in text


def test_a_kept_maximum_has_a_negative_second_order_test():
    text = sheet(run("max U = x*y; x + 2y = 8", "lagrange", {"maximum": "kept"}))
    assert r"L = U - \lambda h = x y - \lambda \, (x + 2 y - 8)" in text
    assert r"(x, y) = (4, 2),\; \lambda = 2" in text
    assert "It is negative." in text
    assert not re.search(r"-U|\bf\b", text[text.index("We write") : text.index("The global maximum")])


def test_no_letter_means_two_things():
    can = sheet(run("min 2pi*r^2 + 2pi*r*h; pi*r^2*h = 16pi", "lagrange"))
    assert r"L = f + \lambda g" in can
    assert "(h, r) = (4, 2)" in can
    assert r"\mathcal{L} = -f + \lambda h = -K L" in sheet(run("max K*L; 2K + 3L = 12"))
    assert r"\mathrm{e}" not in sheet(run("min exp(x) - x + e^2", "stationary-points"))
    dual = run("min lambda^2 + g^2; lambda + g = 2", "lagrangian-dual")
    assert r"q(\nu) &= -\frac{1}{2} \nu (\nu + 4)" in sheet(dual)


def test_a_course_names_its_multipliers():
    notation = {"inequality_multiplier": "u", "equality_multiplier": "v"}
    for method, keys in (("kkt", {}), ("lagrangian-dual", {}), ("projected-gradient", {"start": [1, 2, 2]})):
        text = sheet(run(f"min {BOWL}; {CONSTRAINTS}", method, notation, **keys))
        assert "u_1 = 10" in text and "v_2 = -4" in text
        assert not re.search(r"\\lambda|\\mu\b|\\mu_", text)


def test_the_economist_s_sheets_are_set_in_french():
    problem = "max U = 4x + 4y - x^2 - y^2; x^2 + y^2 <= 2"
    tables = "".join(
        f'[[exercise]]\nproblem = "{problem}"\nmethod = "{method}"\n'
        for method in ("kkt", "lagrangian-dual", "penalty", "convexity")
    )
    notation = "".join(f'{key} = "{value}"\n' for key, value in ECONOMIST.items())
    correction = tracer.solve(tracer.loads(f'language = "fr"\n[notation]\n{notation}{tables}'))
    latex = tracer.render(correction, "tex")
    assert_well_written(latex)
    text = assert_typesets(latex)
    assert "concave" in text
    assert not re.search(r"\b(the|is|and)\b", text)
    assert_clean_html(tracer.render(correction, "html"))


@pytest.mark.parametrize(("maximum", "expected"), [("kept", r"\frac{y^"), ("minimised", r"-\frac{y^")])
def test_the_derivatives_of_a_cobb_douglas_lagrangian_have_its_sign(maximum, expected):
    text = sheet(run("max x^(1/3) * y^(2/3); 2x + 4y <= 60; x, y >= 0", "kkt", {"maximum": maximum}))
    assert text.partition(r"vanish there: \begin{formula} \system{")[2].startswith(expected)
