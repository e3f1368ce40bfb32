"""What a quiz asks, in which words, and in whose notation."""

import html
import re
from fractions import Fraction

import pytest

from tests.classroom.quiz_graders import QUESTIONS
from tests.classroom.test_quizzes import GLASS, assert_earns, both, question
from tests.helpers import EXERCISES, toml
from tracer.classroom.quizzes.export import quiz_file
from tracer.classroom.quizzes.questions import copy_questions
from tracer.methods.registry import all_methods
from tracer.rendering.document import Layout
from tracer.rendering.quantity_words import QUANTITIES, STEPS
from tracer.rendering.translation import bundled_translations

GAME = "payoff = [[2, -1, 3], [-2, 4, 1]]\n"
# What no list of spellings can mark, or what only leads to a result that is marked.
UNMARKED = r"(?i)forme|graphi|dessiner|tracer|représenter|illustrer|écrire|vérifier|premiers termes|quels pas"


def in_notation(exercise, **keys):
    return exercise + "[notation]\n" + "".join(f"{key} = {value!r}\n" for key, value in keys.items())


def brief(exercise, format="moodle"):
    return question(exercise, format, detail="result")


def notices_of(exercise):
    notices = []
    content = quiz_file([exercise], "moodle", Layout(detail="result"), notices.append)[1]
    return next(QUESTIONS["moodle"](content))[2], " ".join(notices)


@both
@pytest.mark.parametrize(
    ("keys", "first", "second"),
    [
        ({"look": "row-zero"}, "s2", "s_3"),
        ({"look": "cj-zj", "first_iteration": 0}, "S2", "s3"),
        ({"slack": "t", "maximum": "minimised"}, "t2", "t₃"),
    ],
)
def test_slack_variables_go_by_the_names_of_the_course(format, keys, first, second):
    text, feedback, fields = brief(in_notation(toml(GLASS), **keys), format)
    assert_earns(fields, f"x2|{first}|2|x1|{second}|3|optimum reached|2|6|36")
    assert not fields[1].accepts("x4")
    printed = rf"\({first[0].lower()}_2\)"
    assert printed in text and printed in feedback.partition("</table>")[0]


def test_a_surplus_keeps_its_own_letter_and_number():
    # The run calls the slack of (1) e1, which is here no name at all.
    exercise = toml("max 2a + b\na + b <= 4\na >= b\na, b >= 0", basis=["e1", "b"])
    fields = brief(in_notation(exercise, look="row-zero"))[2]
    assert fields[0].accepts("a") and fields[1].accepts("s1") and not fields[1].accepts("e1")


def test_a_greek_variable_may_be_typed_as_it_is_printed():
    assert brief(toml("max alpha + 2beta\nalpha + beta <= 4\nalpha, beta >= 0"))[2][0].accepts("β")


@pytest.mark.parametrize(("look", "costs"), [("minimum", "-3|-5|0|0|0"), ("zj-cj", "3|5|0|0|0")])
def test_reduced_costs_are_those_of_the_objective_that_is_worked_on(look, costs):
    text, _, fields = brief(in_notation(toml(GLASS, "revised-simplex"), look=look))
    assert_earns(fields[:5], costs)
    assert ("costs are those of the opposite" in text) == (look == "minimum")


@pytest.mark.parametrize(
    ("keys", "lagrangian", "multiplier"),
    [
        # At (4, 2), the gradient of xy is twice that of x + 2y - 8.
        ({}, r"-f + \lambda h", "2"),
        ({"equalities": "minus"}, r"-f - \lambda h", "-2"),
        ({"maximum": "kept"}, r"f - \lambda h", "2"),
        ({"maximum": "kept", "equalities": "plus"}, r"f + \lambda h", "-2"),
    ],
)
def test_multipliers_are_those_of_the_lagrangian_that_is_stated(keys, lagrangian, multiplier):
    text, feedback, fields = brief(in_notation(toml("max x*y\nx + 2y = 8", "lagrange"), **keys))
    assert_earns(fields[:4], f"1|4|2|{multiplier}")
    assert rf"\(L = {lagrangian}\)" in text and not fields[3].accepts(str(-int(multiplier)))
    assert rf"its multipliers</td><td>\({multiplier}\)" in re.sub(r"\s+(?=[<\\])", "", feedback)


def test_a_gradient_that_is_not_turned_is_not_said_to_be():
    text, _, fields = brief(toml("max x + 2y\nx^2 + y^2 <= 5", "improving-directions", start=[2, 1]))
    assert_earns(fields, "1|2|1|yes")
    assert "as it is stated" in text and "opposite" not in text


@pytest.mark.parametrize(
    ("exercise", "typed"),
    [
        # Against the first two columns, p and q make the other player indifferent.
        (GAME, "-1|-2|2|4|3|-1|2|2/3|2/3|1/3|5/9|4/9|0"),
        (GAME + 'questions = ["saddle-point"]', "-1|-2|2|4|3|-1|2"),
        # The dual's solution and the ranges are those of Hillier and Lieberman.
        (
            toml(GLASS, questions=["dual-solution", "sensitivity"]),
            "0|1.5|1|0|1.5|1|2|none|6|18|12|24|0|7.5|2|inf",
        ),
        (
            toml(GLASS, "post-optimal", {"changes": ["b2 = 24"]}, questions=["changes"]),
            "optimum reached|0|9|45",
        ),
        (toml(GLASS, "complementary-slackness", start=[2, 6]), "yes|yes|0|3/2|1"),
        (toml(GLASS, "complementary-slackness", start=[4, 3]), "yes|no|none|none|none"),
        (
            toml("min x^2 + y\nx + y >= 3\nx, y >= 0", "zoutendijk", start=[3, 0], questions=["conditions"]),
            "6|1|1, 3",
        ),
        # A sign that is tight may be listed.
        (toml("max 2x + y\nx + y <= 4\nx, y >= 0", "complementary-slackness"), "1, 3|2"),
        (toml(GLASS, basis=["x1", "x2", "x4"], questions=["basis-test"]), "yes|no"),
        (toml("max 2x + y\n2x + 2y <= 5\nx, y >= 0\nx, y integer"), "5/2|0|5|optimum reached|2|0|4"),
        (toml("min x^2", "stationary-points", questions=["candidates", "coercivity"]), "1|0|yes"),
        (
            'costs = [[1, 4], [2, 3]]\nsupply = [5, 5]\ndemand = [4, 6]\nquestions = ["algorithm", "other-optima"]',
            "4|1|0|5|23|optimum reached|4|1|0|5|23|no",
        ),
    ],
)
def test_the_result_that_the_text_asks_for_has_fields(exercise, typed):
    assert_earns(brief(exercise)[2], typed)


@pytest.mark.parametrize(
    ("exercise", "name", "typed"),
    [
        ("payoff = [[1, 2], [1, 3]]", "optimal strategy of the row player", "1|1|1|3|1|1|1|1|0"),
        (toml("max x + y\n2x + 2y <= 5\nx, y >= 0\nx, y integer"), "optimal point", "5/2|optimum reached|2"),
    ],
)
def test_a_result_with_several_right_answers_gets_a_notice_and_no_field(exercise, name, typed):
    fields, notices = notices_of(exercise)
    assert_earns(fields, typed)
    assert f"`{name}` has no field in 1 of 1" in notices


def test_each_way_of_breaking_a_tie_gives_a_right_first_cost():
    # Filling (1, 1) first forces the cell of cost 9, and filling (1, 2) first avoids it.
    table = 'costs = [[1, 1], [2, 9]]\nsupply = [5, 5]\ndemand = [5, 5]\nquestions = ["first-plan"]\n'
    (cost,), notices = notices_of(table + '[options]\nfirst_plan = "least-cost"')
    assert cost.accepts("50") and cost.accepts("15") and not cost.accepts("20")
    assert "`first plan` has no field" in notices


def test_questions_keep_their_share_of_the_points():
    fields = brief(
        GAME + 'questions = [{ask = "saddle-point", points = 1}, {ask = "algorithm", points = 3}]'
    )[2]
    weights = [field.weight for field in fields]
    assert Fraction(sum(weights[:7]), sum(weights)) == Fraction(1, 4)


@pytest.mark.parametrize("method", all_methods())
def test_each_method_asks_for_its_results_in_french(method):
    source = next(path for path in EXERCISES if path.stem == method).read_text(encoding="utf-8")
    (quiz,) = copy_questions(source, Layout(language="fr", detail="result"))
    assert quiz.blanks and not quiz.undetermined
    statement, _, table = quiz.text.rpartition("<table>")
    asked = re.findall(r"<li>(.*?)</li>", statement, re.S)
    assert [asked[k - 1] for k in quiz.unmarked if not re.search(UNMARKED, asked[k - 1])] == []
    assert "_" not in re.sub(r"\\\(.*?\\\)|<[^>]*>", "", statement)
    words = html.unescape(re.sub(r"\\\(.*?\\\)|<[^>]*>", " ", table)).lower()
    french = bundled_translations("fr").gettext
    english = [each for each in (*QUANTITIES.values(), *STEPS.values(), "start") if french(each) != each]
    assert "_" not in words
    assert [each for each in [*english, "start"] if re.search(rf"\b{each.lower()}\b", words)] == []
