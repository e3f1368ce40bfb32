"""Users' copies of the templates of release 96cd73f."""

import re
import warnings
import zipfile
from dataclasses import replace

import jinja2
import pytest
from babel.messages.pofile import read_po
from click.testing import CliRunner

import tracer
from tests.helpers import ROOT, assert_clean_html, assert_typesets, example_of, toml
from tests.helpers import solved as solution
from tracer.cli.main import main
from tracer.methods.solving import as_correction
from tracer.rendering.notices import with_notices
from tracer.rendering.released_templates import copy_of, limits
from tracer.rendering.translation import Translations

pytestmark = pytest.mark.xdist_group("released")

ARCHIVE = ROOT / "templates/released.zip"
with zipfile.ZipFile(ARCHIVE) as archive:
    RELEASED = {
        name: archive.read(name).decode() for name in archive.namelist() if not name.endswith(("/", ".po"))
    }
PROGRAM = "max 37x1 + 2x2; x1 + x2 <= 4; 2x1 + x2 <= 6; x1, x2 >= 0"


def current(name):
    return (ROOT / "templates" / name).read_text(encoding="utf-8")


def saved(folder, sources):
    for name, source in sources.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(source, encoding="utf-8")
    return folder


def edited(folder, name, old, new):
    assert old in RELEASED[name]
    return saved(folder, {name: RELEASED[name].replace(old, new)})


def rendered(run, folder, **options):
    """The text, and the names of the files that a notice is about."""
    text, notices = with_notices(tracer.render, run, templates=folder, **options)
    return text, [re.search(r"[\w-]+\.jinja(?=: )", notice)[0] for notice in notices]


@pytest.fixture(scope="module")
def templates(tmp_path_factory):
    """Each is edited, so that it is used."""
    return saved(tmp_path_factory.mktemp("templates"), {name: text + "\n" for name, text in RELEASED.items()})


@pytest.fixture(scope="module")
def correction(stored, solved):
    """One sheet with the released example of every method."""
    each = [as_correction(solved(path.stem)) for path in sorted(stored.glob("methods/*.txt"))]
    return replace(each[0], solutions=tuple(one.solutions[0] for one in each))


def macros(source):
    """The parameters of each, and whether they have a default."""
    heads = re.findall(r"(?m)^(?:%%|<%) macro (\w+\(.*?\))(?: %>.*)?$", source)
    tree = jinja2.Environment().parse("".join(f"{{% macro {head} %}}{{% endmacro %}}" for head in heads))
    return {
        macro.name: [
            (each.name, k >= len(macro.args) - len(macro.defaults)) for k, each in enumerate(macro.args)
        ]
        for macro in tree.body
    }


def test_every_template_keeps_its_macros_and_their_parameters():
    assert macros(RELEASED["parts/problem.jinja"])["statement"] == [("problem", False), ("name", True)]
    # --templates never reached the page.
    for name in (name for name in RELEASED if not name.startswith("web/")):
        now = macros(current(name))
        for macro, old in macros(RELEASED[name]).items():
            assert now[macro][: len(old)] == old and all(default for _, default in now[macro][len(old) :])


def test_every_latex_command_keeps_its_arguments():
    defined = re.compile(
        r"(?:\\def|\\providecommand)\\\w+(?:#\d|\[\d\])*|\w[\w ]*/\.style|Environment \{\w+\}"
    )
    old, new = (
        {*defined.findall(text)} for text in (RELEASED["latex/commands.tex"], current("latex/commands.tex"))
    )
    assert {r"\def\grid#1#2", "Environment {formula}", "iterate/.style"} <= old <= new


def test_every_released_sentence_keeps_its_french():
    with zipfile.ZipFile(ARCHIVE) as archive, archive.open("translations/fr.po") as file:
        assert {message.id for message in read_po(file) if message.id} <= Translations("fr").messages.keys()


def test_every_limit_is_a_condition_on_a_released_macro():
    for name in limits().keys() - {"notation", "additions"}:
        for macro, condition in limits()[name].items():
            assert macro == "file" or f"macro {macro}(" in RELEASED[name]
            assert jinja2.Environment().compile_expression(condition)


def test_an_unedited_copy_gives_way_to_later_mends(tmp_path):
    saved(tmp_path, RELEASED | {"latex/header.tex": "My university\n" + RELEASED["latex/header.tex"]})
    trace = tracer.solve(example_of("gomory"))
    latex = tracer.render(trace, templates=tmp_path)
    assert "My university" in latex
    assert latex.partition("Exercise 1")[2] == tracer.render(trace).partition("Exercise 1")[2] != ""


def test_a_full_copy_still_prints_every_method_in_french(correction, templates):
    latex, notices = rendered(correction, templates, language="fr")
    assert "Exercice 28" in assert_typesets(latex) and not notices
    assert_clean_html(tracer.render(correction, "html", templates=templates))


@pytest.mark.parametrize("folder", ["methods", "parts"])
def test_the_edits_of_one_folder_show_among_the_rest(correction, tmp_path, folder):
    names = [name for name in RELEASED if name.startswith(folder) and re.search("(?m)^ *> ", RELEASED[name])]
    marked = {name: re.sub("(?m)^ *> ", f"> Edit{k}! ", RELEASED[name]) for k, name in enumerate(names)}
    (tmp_path / folder).symlink_to(saved(tmp_path / "elsewhere", marked) / folder)
    latex, _ = rendered(correction, tmp_path)
    # No example of a method has a function of one variable to study.
    assert {name for k, name in enumerate(names) if f"Edit{k}!" not in latex} <= {"parts/variations.jinja"}


@pytest.mark.parametrize(
    "method", ["gomory", "branch-and-bound", "transportation", "matrix-game", "parametric"]
)
def test_a_full_copy_states_a_newer_method_as_ours_does(templates, method):
    trace = tracer.solve(example_of(method))
    own, ours = (
        rendered(trace, folder, statement=True)[0].split("Exercise 1")[1].replace(r"\def\afterformula{}%", "")
        for folder in (templates, None)
    )
    assert own.split() == ours.split()
    assert "Correction" in rendered(trace, templates)[0]


def test_a_newer_proof_of_convexity_gets_its_own_reason(tmp_path):
    edited(tmp_path, "parts/convexity.jinja", "because each of its terms is", "term by term")
    latex, notices = rendered(solution("min ln(exp(x) + exp(y)) + abs(x)", "convexity"), tmp_path)
    assert r"\ln \sum e^" in latex and r"u \ln u" not in latex
    assert notices == ["convexity.jinja"]
    latex, notices = rendered(solution("min exp(x + y) + abs(x)", "convexity"), tmp_path)
    assert "term by term" in latex and not notices


def test_a_newer_argument_leaves_the_other_edits_of_its_file(tmp_path):
    edited(tmp_path, "parts/global.jinja", "<< ending.result() >>", "> To sum up.\n<< ending.result() >>")
    trace = solution("max x*y*z; x*y + y*z + z*x = 12; x, y, z >= 0")
    latex, notices = rendered(trace, tmp_path)
    assert trace.steps[0]["Conclusion"].argued == "Means"
    assert "nothing proves" not in latex and "inequality of the means" in latex
    assert "To sum up." in latex and not notices


def test_the_opposite_of_a_maximum_has_one_letter_throughout(tmp_path):
    edited(tmp_path, "methods/newton.jinja", "Apply", "Use")
    latex, notices = rendered(solution("max z = -x^2 - 2y^2", "newton", start=[2, 1]), tmp_path)
    assert "Use" in latex and "$f$ stands for that opposite" in latex and not notices
    assert not re.search(r"\b[Fz]\b(?!@)", latex.partition("Exercise 1")[2])


def test_an_answer_after_the_conclusion_says_which_function_it_minimises(tmp_path):
    edited(tmp_path, "methods/gradient-descent.jinja", "Its condition number is", "Its conditioning is")
    asked = {"start": [2, 1], "iterations": 1, "questions": ["algorithm", "rates"]}
    latex, notices = rendered(solution("max -x^2 - 2y^2", "gradient-descent", **asked), tmp_path)
    assert re.search(r"(?s)answer\{2.*\$f\$ stands for the opposite.*Its conditioning is", latex)
    assert not notices


def test_a_newer_notation_is_printed_by_ours(tmp_path):
    edited(tmp_path, "parts/simplex.jinja", "The pivot is", "We pivot on")
    trace = tracer.solve(tracer.loads(toml(PROGRAM) + '[notation]\nlook = "cj-zj"'))
    assert rendered(trace, tmp_path) == (tracer.render(trace), ["simplex.jinja"])
    with pytest.warns(UserWarning, match="simplex.jinja: this copy dates from an earlier release"):
        tracer.render(trace, templates=tmp_path)


def test_a_copy_of_todays_template_is_always_used(tmp_path):
    assert [name for name in RELEASED if copy_of(name, current(name) + "\n").is_old] == []
    saved(
        tmp_path,
        {"parts/simplex.jinja": current("parts/simplex.jinja").replace("The pivot is", "We pivot on")},
    )
    trace = tracer.solve(tracer.loads(toml(PROGRAM) + '[notation]\nlook = "cj-zj"'))
    with warnings.catch_warnings(action="error"):
        assert "We pivot on" in tracer.render(trace, templates=tmp_path)


def test_a_users_own_fault_is_reported_with_its_line(tmp_path):
    edited(tmp_path, "parts/simplex.jinja", "The pivot is", "The << pivott >> is")
    with pytest.raises(tracer.InputError, match="pivott") as caught:
        tracer.render(solution(PROGRAM), templates=tmp_path)
    assert "The pivot is" in RELEASED["parts/simplex.jinja"].splitlines()[caught.value.place.line - 1]


def test_a_released_line_that_fails_on_a_fact_gives_way(tmp_path, monkeypatch):
    monkeypatch.delitem(limits(), "parts/problem.jinja")
    edited(tmp_path, "parts/problem.jinja", "be the following problem", "be this problem")
    latex, notices = rendered(tracer.solve(example_of("transportation")), tmp_path, statement=True)
    assert "Supply" in latex and notices == ["problem.jinja"]


@pytest.mark.parametrize("format", ["tex", "moodle"])
def test_an_exam_keeps_the_program_hidden_and_says_so_once(tmp_path, monkeypatch, format):
    monkeypatch.chdir(tmp_path)
    edited(tmp_path / "own", "exercise.jinja", "Exercise {1}", "Problem {1}")
    exam = toml("max a*x1 + 2x2; x1 + x2 <= 4; 2x1 + x2 <= 6; x1, x2 >= 0", statement="Earn {{a}}.")
    repeats = '[variants]\nallow = ["same points"]\nsame_answer = true'
    ask = 'questions = ["model", "algorithm"]\n'
    saved(
        tmp_path,
        {"e.toml": ask + exam + "[parameters]\na = { values = [37, 38, 39], value = 37 }\n" + repeats},
    )
    result = CliRunner().invoke(main, f"variants e.toml -n 2 --format={format} --templates=own --jobs=1 -o o")
    assert result.exit_code == 0 and result.stderr.count("exercise.jinja: this copy dates") == 1, (
        result.stderr
    )
    (file,) = tmp_path.glob("o/statements.tex" if format == "tex" else "o/*.xml")
    questions = re.sub(r"(?s)<generalfeedback.*?</generalfeedback>", "", file.read_text(encoding="utf-8"))
    assert "Earn 3" in questions and not re.search(r"3[789] ?x", questions)


@pytest.mark.parametrize("format", ["tex", "html"])
def test_an_old_header_and_back_end_print_all_of_a_paper(templates, format):
    head = 'duration = "Two hours"\ninstructions = "No calculator."\npoints = 7\n'
    trace = tracer.solve(tracer.loads(head + toml(PROGRAM) + "[paper]\nhand_in = true"))
    text, _ = rendered(trace, templates, format=format, statement=True)
    assert [
        words for words in ("Two hours", "No calculator.", "7 points", "Handing in.") if words not in text
    ] == []
