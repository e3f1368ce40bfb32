import base64
import html
import io
import random
import re
import zipfile
from decimal import ROUND_DOWN, ROUND_HALF_UP, Decimal
from fractions import Fraction
from xml.etree import ElementTree

import pytest
import sympy as sp
from click.testing import CliRunner
from moodle_xml_parser.parser import parse_bytes
from PIL import Image
from pyslet.qtiv1.item import Item, ResponseLId
from pyslet.qtiv1.xml import QTIDocument

from tests.classroom.quiz_graders import QUESTIONS, assessment
from tests.helpers import toml
from tracer.classroom.exam_folder import sealed
from tracer.classroom.quizzes.export import quiz_file
from tracer.classroom.quizzes.moodle import moodle_xml
from tracer.classroom.quizzes.qti import qti_zip
from tracer.classroom.quizzes.questions import Blank, QuizQuestion
from tracer.classroom.quizzes.spellings import of_number
from tracer.cli.variants import variants
from tracer.rendering.document import Layout

both = pytest.mark.parametrize("format", QUESTIONS)
# Wyndor Glass, in Hillier and Lieberman.
GLASS = "max 3x1 + 5x2\nx1 <= 4\n2x2 <= 12\n3x1 + 2x2 <= 18\nx1, x2 >= 0"
MARKUP = r"<b>a</b> & ]]> {1:SA:=x} {#1} [box01] \( @@PLUGINFILE@@ ~ a/b"


def exported(text, format="moodle", **layout):
    return quiz_file([text], format, Layout(**layout))[1]


def question(text, format="moodle", **layout):
    (only,) = QUESTIONS[format](exported(text, format, **layout))
    return only


def assert_earns(fields, typed):
    typed = typed.split("|")
    assert [
        field.accepts(each) or (each, field.right) for field, each in zip(fields, typed, strict=True)
    ] == [True] * len(typed)


def fields_for(values, format):
    blanks = tuple(Blank(of_number(value), (), Fraction(1)) for value in values)
    text = "".join(f"<input {k}>" for k in range(len(blanks)))
    write = {"moodle": moodle_xml, "qti": qti_zip}[format]
    return next(QUESTIONS[format](sealed(write([[QuizQuestion("q", "e", "v", text, "", blanks, None)]]))))[2]


def read(typed):
    top, _, bottom = re.sub("[ ()]", "", re.sub("[−–]", "-", typed)).replace(",", ".").partition("/")
    return Fraction(top) / Fraction(bottom or 1)


@both
def test_right_numbers_earn_their_mark_and_wrong_ones_do_not(format):
    draw = random.Random(1)
    values = [Fraction(draw.randint(-60, 60), draw.randint(1, 24)) for _ in range(40)]
    values += [Fraction(0), Fraction(1), Fraction(1, 7), Fraction(1, 3), Fraction(333), Fraction(-1, 8)]
    for value, field in zip(values, fields_for(map(sp.Rational, values), format), strict=True):
        p, q = value.numerator, value.denominator
        right = [str(value), f" {value} ", str(value).replace("/", " / "), str(value).replace("-", "−")]
        right += [f"{k * p}/{k * q}" for k in (2, 3, 5) if p]
        for places in range(2, 7):
            for rounding in (ROUND_HALF_UP, ROUND_DOWN):
                decimal = str((Decimal(p) / q).quantize(Decimal(10) ** -places, rounding))
                right += [decimal, decimal.replace(".", ",")]
        assert [typed for typed in right if not field.accepts(typed)] == []
        wrong = [*values, -value, value + 1, value * 10, Fraction(p), Fraction(p, q + 1), Fraction(p, 7 * q)]
        wrong = [str(each) for each in wrong if each != value]
        wrong += ["", "*", "none", f"{p / q + 0.02:.2f}", f"{p / q - 0.002:.3f}", f"{value} or 99"]
        assert [typed for typed in wrong if field.accepts(typed)] == []
        for typed in field.right:
            decimals = re.search(r"[.,](\d\d+)$", typed)
            assert read(typed) == value or abs(read(typed) - value) < Fraction(1, 10 ** len(decimals[1]))


@both
def test_irrational_small_and_misread_numbers(format):
    root, small, one, large = fields_for([sp.sqrt(2) / 2, sp.Rational(1, 3000), sp.S.One, sp.S(333)], format)
    assert_earns([root, root, root, small], "0.71|0,7071|sqrt(2)/2|0.000333")
    refused = [(root, "0.7"), (root, "0.708"), (small, "0.00"), (small, "0"), (one, "1/7"), (large, "0,333")]
    assert not any(field.accepts(typed) for field, typed in refused)


@both
def test_a_simplex_question_states_its_rule_and_marks_the_textbook_run(format):
    text, feedback, fields = question(toml(GLASS), format)
    assert_earns(fields, "x2|x_4|2|X1|x5|3|optimum reached|2|6|36")
    assert not fields[0].accepts("x1") and not fields[6].accepts("unbounded")
    assert "Dantzig" in text and "36" not in re.sub(r"\{\d+:.*?\}", "", text)
    assert r"\begin{array}" in feedback and "<img" in feedback
    assert not re.search(r"\\(mat|bmat|system|lone|fit|grid|styled)\b|<math|<svg|\$", text + feedback)


@pytest.mark.parametrize(
    ("exercise", "typed"),
    [
        (toml("max x1 + x2\nx1 + x2 <= 1\nx1 + x2 >= 3\nx1, x2 >= 0"), "infeasible|none|none|none"),
        (toml("max 2x1 + x2\nx1 - x2 <= 1\nx1, x2 >= 0"), "x1|x3|1|x2|none|unbounded|none|none|inf"),
        # Both variables may enter, and a whole edge is optimal.
        (toml("max x1 + x2\nx1 + x2 <= 4\nx1, x2 >= 0"), "x2|optimum reached|4"),
        (toml("max x + y\nx^2 + y^2 <= 1", "kkt"), "1|0.707|0,71|0.7071|optimum reached|0.707|0.707|1.41"),
        # The limit leaves the second pivot unknown, not absent.
        (toml(GLASS, iterations=1), "x2|x4|2"),
        # Two global minima.
        (toml("min x^4 - 2x^2", "stationary-points"), "3|-1|2|1|0|optimum reached|-1"),
        (toml("min x^2 - a*x", "stationary-points", positive=["a"]), "1|1|1|0|0|optimum reached|1|-1"),
        (toml("min x^2 - y^2", "convexity"), "2|0|0|-2|no"),
        (
            toml("max -x1^2 - 2x2^2", "gradient-descent", start=[2, 1], iterations=1),
            "4|4|-4|-4|1/3|2/3|-0.33",
        ),
    ],
)
def test_the_fields_of_each_ending(exercise, typed):
    assert_earns(question(exercise)[2], typed)


def test_an_infeasible_problem_looks_like_one_with_an_optimum():
    texts = [
        question(toml(f"max 2x1 + x2\nx1 + x2 <= {b}\nx1 + x2 >= 3\nx1, x2 >= 0"), "qti")[0] for b in (1, 4)
    ]
    assert texts[0].replace(r"\le 1", r"\le 4") == texts[1]


def test_french_words_earn_the_mark():
    text, _, fields = question(toml("max x\nx <= 1\nx >= 3\nx >= 0"), "qti", language="fr")
    assert_earns(fields, "non realisable|Aucun|aucun")
    assert "Saisir" in text and "Type" not in text


def test_a_word_problem_hides_its_program():
    exercise = toml(GLASS, statement="Doors and windows.", questions=["model", "algorithm"])
    text, feedback, fields = question(exercise)
    assert_earns(fields, "optimum reached|36")
    assert "18" not in text.split("<table")[0] and "18" in feedback


def sheet(*exercises):
    return "".join(f"[[exercise]]\n{each.replace('[options]', '')}\n" for each in exercises)


def test_points_become_weights_and_a_written_exercise_an_essay():
    text = sheet(
        toml(GLASS, points=12),
        toml("min x^2", "convexity", points=3),
        'questions = [{text = "Why?", points = 1.5}]',
    )
    notices = []
    content = quiz_file([text], "moodle", Layout(), notices.append)[1]
    assert [sum(field.weight for field in fields) for *_, fields in QUESTIONS["moodle"](content)] == [
        24,
        6,
        0,
    ]
    root = ElementTree.fromstring(content)
    assert [each.get("type") for each in root] == ["category", "cloze"] * 2 + ["category", "essay"]
    assert root.findtext(".//defaultgrade") == "3"
    assert [each.rpartition(": ")[2] for each in notices[:2]] == ["1, 2.", "2."] and "essay" in notices[2]
    groups = ElementTree.fromstring(assessment(exported(text, "qti")))
    assert [each.text for each in groups.iterfind(".//{*}points_per_item")] == ["12", "3", "1.5"]


@both
def test_markup_stays_text(format):
    statement = MARKUP.replace(r"\(", "") + r" and $\text{[box01] {1:SA:=x}} [0, 1] {1:SA:=x} a<b$"
    text, _, fields = question(
        toml(GLASS, title=statement.split(" and ")[0] + " \\", statement=statement), format
    )
    assert len(fields) == 10 and "<b>a" not in text and "@@PLUGINFILE@@" not in text
    assert statement.split(" and ")[0] + " \\" in html.unescape(re.sub("<[^>]*>", "", text))


def test_an_independent_reader_parses_the_moodle_file():
    content = exported(toml(GLASS, title="<b>a</b> ]]> & b/c"))
    (cloze,) = [each for kind in parse_bytes(content).values() for each in kind if each.type == "cloze"]
    gaps = [gap for gap in cloze.gaps if gap.sub_type != "UNKNOWN"]
    assert "<b>a</b>" in cloze.name
    assert [gap.options[0].answer for gap in gaps[-3:]] == ["2", "6", "36"]
    root = ElementTree.fromstring(content)
    assert "<b>a</b> ]]> & b/c" in root.findtext(".//name/text")
    assert len(re.split("(?<!/)/(?!/)", root.findtext(".//category/text"))) == 4
    (file,) = root.iterfind(".//generalfeedback/file")
    assert f"@@PLUGINFILE@@/{file.get('name')}" in root.findtext(".//generalfeedback/text")
    assert Image.open(io.BytesIO(base64.b64decode(file.text))).format == "PNG"


@pytest.mark.filterwarnings("ignore:pyslet")
def test_an_independent_reader_parses_the_canvas_file():
    content = exported(toml(GLASS, title="<b>a</b> ]]> & b"), "qti")
    document = QTIDocument()
    document.read(src=re.sub(rb' xmlns="[^"]*"', b"", assessment(content)))
    (whole,) = document.root.Assessment.SectionMixin
    (group,) = whole.SectionItemMixin
    (item,) = group.SectionItemMixin
    assert isinstance(item, Item)
    assert "<b>a</b> ]]> & b" in item.title
    assert len(list(item.Presentation.find_children_depth_first(ResponseLId))) == 10
    (picture,) = re.findall(r"%24IMS-CC-FILEBASE%24/(images/[\w.-]+)", assessment(content).decode())
    assert Image.open(io.BytesIO(zipfile.ZipFile(io.BytesIO(content)).read(picture))).format == "PNG"


def test_the_folder_knows_its_quiz(tmp_path):
    (tmp_path / "glass.toml").write_text(toml(GLASS, detail="result"))
    folder = tmp_path / "exam"

    def run(format, *more):
        arguments = [tmp_path / "glass.toml", "-n", 2, "--jobs", 1, "-o", folder, "--format", format, *more]
        return CliRunner().invoke(variants, list(map(str, arguments))).exit_code

    others = {"answers.csv", "variant-001.toml", "variant-002.toml"}
    for format, name in (("qti", "quiz.zip"), ("moodle", "quiz.xml")):
        assert run(format, "--force") == 0
        assert {path.name for path in folder.iterdir()} == {name, *others}
        assert len(list(QUESTIONS[format]((folder / name).read_bytes()))) == 2
    assert run("qti") == 2
    edited = (folder / "quiz.xml").read_bytes().replace(b"Dantzig", b"Danzig")
    (folder / "quiz.xml").write_bytes(edited)
    assert run("moodle", "--force") == 2 and (folder / "quiz.xml").read_bytes() == edited
