"""The marker's key and the marking scheme: their words, their numbering and their order."""

import re
from dataclasses import replace
from fractions import Fraction

import pytest

import tracer
from tests.helpers import example_of
from tracer.marking.runs import OPTIMUM, VALUE
from tracer.methods.registry import all_methods
from tracer.methods.solving import as_correction
from tracer.problem.exercise import Exercise, Style
from tracer.rendering.document import Layout, key_body, template_context
from tracer.rendering.environment import environment
from tracer.rendering.marks import Words
from tracer.rendering.quantity_words import QUANTITIES, STEPS
from tracer.rendering.sheet_notices import sheet_notices

ALIKE_IN_FRENCH = {
    "convergence",
    "gradient",
    "inverse",
    "maxima",
    "maximin",
    "minima",
    "minimax",
    "pivot",
    "point",
    "tableau",
}


def on_paper(method, language="en"):
    style = Style(language, notation={"first_iteration": "0"})
    return tracer.solve(replace(example_of(method), points=Fraction(6), style=style, title=(), statement=()))


def key_of(trace):
    return str(key_body(environment(trace.exercise.style.language), Layout(), as_correction(trace)))


def test_every_quantity_has_a_symbol_or_its_words_in_both_languages():
    def names_in(language):
        env = environment(language)
        context = template_context(env, Layout(), Exercise(), None)
        return env.get_template("parts/quantity_names.jinja").make_module(context).called

    english, french = names_in("en"), names_in("fr")
    for quantity in {
        OPTIMUM,
        VALUE,
        *(each for method in all_methods().values() for each in method.quantities),
    }:
        word, mot = english(quantity.name).strip(), french(quantity.name).strip()
        if not re.fullmatch(r"\$.+\$", word):
            assert quantity.name in QUANTITIES
            assert "_" not in word
            assert (mot == word) == (word in ALIKE_IN_FRENCH), word


@pytest.mark.parametrize("method", ["gomory", "matrix-game", "parametric", "post-optimal", "transportation"])
def test_no_english_step_is_left_in_french(method):
    trace = on_paper(method, "fr")
    for step in (step for step in trace.steps if step.entries):
        assert not re.sub(rf"{'|'.join(STEPS)}|[\d ]", "", step.name)
    printed = key_of(trace) + tracer.render(trace).partition("Barème")[2]
    english = r"(?i)(?<![\\\w])(?:iteration|start|cut|change \d|result|summary|interval|strategies|first|cost|theta)\b"
    assert not re.findall(english, printed)


def test_the_scheme_counts_as_the_tableaux_do_and_cuts_keep_their_numbers():
    trace = on_paper("gomory")
    tableaux, _, scheme = key_of(trace).partition("Marking scheme")
    assert re.findall(r"(?:cut \d+, )?iteration \d+", tableaux.lower()) == [
        *("iteration 0", "iteration 1", "iteration 2", "cut 1, iteration 0", "cut 1, iteration 1")
    ]
    assert "iterations 0 and 1: " in scheme and "cut 1, iteration 0" in scheme
    assert "cut 0" not in (scheme + tracer.render(trace)).lower()


def test_the_first_plan_comes_first_and_a_study_is_paid_by_its_quantities():
    key = key_of(on_paper("transportation"))
    assert key.index("first plan") < key.index("potentials")
    scheme = key_of(on_paper("lagrange")).partition("Marking scheme")[2]
    assert "multipliers: " in scheme
    assert "study" not in scheme


def test_a_transportation_key_names_its_potentials_and_gives_the_first_cost_once():
    key = key_of(on_paper("transportation")).partition("Marking scheme")[0]
    assert re.search(r"potentials\}\\ u & .*potentials\}\\ v", key)
    # The north-west plan costs 4, 3, 9, 9, 9 and 2 a unit: 660, with u = (0, 6, 6) and v = (4, 3, 3, -4).
    assert key.count("660") == 1 and "(0, 6, 6) & (4, 3, 3, -4)" in key


def test_a_tree_has_nodes_and_a_stopped_run_no_optimal_point():
    trace = on_paper("branch-and-bound")
    key, scheme = key_of(trace), tracer.render(trace).partition("Marking scheme")[2]
    assert "P_{0} &" in key and "node" in key.partition("Marking scheme")[2]
    assert "iteration" not in (key + scheme).lower()
    key = key_of(on_paper("gradient-descent"))
    assert "point reached: " in key and "optimal point" not in key


def test_eighths_of_a_point_are_decimals_and_thirds_are_not():
    assert [Words("fr").exact(Fraction(5, q)) for q in (4, 8, 3)] == ["1,25", "0,625", "5/3"]


def test_the_note_on_cut_numbers_stands_only_with_one():
    key = key_of(on_paper("matrix-norms"))
    assert r"\ldots" not in key and "cut short" not in key
    key = key_of(tracer.solve(replace(example_of("secant"), iterations=6)))
    assert r"\ldots" in key and "cut short" in key


def test_a_question_that_earns_nothing_gets_a_notice_whose_mend_works():
    text = 'problem = "min x^2 + y^2; x + y >= 2"\nmethod = "kkt"\n'

    def notices(more):
        return [each for each in sheet_notices(tracer.solve(tracer.loads(text + more))) if "points" in each]

    (notice,) = notices("points = 5")
    assert notice.startswith("line 3: the paper asks for `drawing`,")
    assert not notices("points = 5\n" + re.search("`(questions = .*)`", notice)[1])
    assert not notices("")
