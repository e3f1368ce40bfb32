"""The answers to a sheet, cut into exercises. The values were worked out by hand."""

import pytest

import tracer
from tracer.marking.marker import Marker
from tracer.marking.report import Aside
from tracer.rendering.marks import Words

SHEET = """
[[exercise]]
title = "Tables and chairs"
problem = "max 3x1 + 2x2; x1 + x2 <= 4; 2x1 + x2 <= 6; x1, x2 >= 0"
questions = [{ask = "algorithm", points = 4}, {ask = "dual", points = 2}]

[[exercise]]
title = "Le point le plus près"
method = "kkt"
problem = "min (x - 5)^2 + (y - 7)^2; x + y <= 6"
points = 3

[[exercise]]
title = "A bowl"
method = "gradient-descent"
problem = "min x1^2 + 2x2^2"
start = [2, 1]
iterations = 1
points = 3
"""
PIVOTS = [
    "x1 enters, the ratios are 4 and 3, so x4 leaves.",
    "x2 enters and x3 leaves.",
    "The optimum is x1 = 2, x2 = 2, with z = 10.",
]
SIMPLEX = "\n".join(PIVOTS)
KKT = "The constraint is active, so (x, y) = (2, 4) and lambda = 6.\nThe minimum is at (2, 4), with f = 18."
DESCENT = "gradient = (4, 4), d = (-4, -4)\nalpha = 1/3, x_next = (2/3, -1/3)"
WORK = (SIMPLEX, KKT, DESCENT)
TITLES = ("Tables and chairs", "LE POINT LE PLUS PRES", "A bowl")


@pytest.fixture(scope="module")
def marker():
    return Marker(tracer.loads(SHEET))


def under(headings, work=WORK):
    return "".join(f"{heading}{text}\n" for heading, text in zip(headings, work, strict=True))


def verdicts(marks):
    return [(item.step, item.name, item.verdict, item.points) for item in marks.items]


def numbered(pattern, numbers="123"):
    return [pattern.replace("@", number) for number in numbers]


@pytest.fixture(scope="module")
def plain(marker):
    marks = marker.mark(under(numbered("Exercise @\n")))
    assert marks.first_mistake is None and marks.score > 9 and not marks.not_found
    return verdicts(marks)


@pytest.mark.parametrize(
    "headings",
    [
        *map(numbered, ["Q@\n", "Q.@: ", "Question @ (3 points)\n", "Question n°@ : ", "Q@a) ", "Task @\n"]),
        *map(numbered, ["@. ", "@) ", "(@)\n", "@°) ", "@/ ", "@ - Mon travail\n", "#@\n", "Réponse @ :\n"]),
        *map(numbered, ["## Q@\n", "**Question @.** ", "### @. Answer\n", "**@**\n", "=== Pb @ ===\n"]),
        *map(
            numbered,
            ["\\section*{Q@}\n", "\\noindent\\textbf{Question~@.} ", "\\item[@.] ", "## Exercise @\n"],
        ),
        numbered("Part @\n", "ABC"),
        numbered("Partie @ : ", ["I", "II", "III"]),
        numbered("Exercice @\n", ["I", "II", "III"]),
        numbered("@. ", ["I", "II", "III"]),
        numbered("Problem @\n", ["one", "two", "three"]),
        numbered("@ exercice\n", ["Premier", "Deuxième", "Troisième"]),
        numbered("@\n", TITLES),
        numbered("\\section{@}\n", TITLES),
        numbered("\\section{@} ", ["Pivots", "Nearest", "Downhill"]),
        numbered("# @\n", ["Pivots", "Nearest", "Downhill"]),
        ["\\begin{enumerate}\n\\item ", "\\item ", "\\item "],
        ["\\begin{solution}\n", *["\\end{solution}\n\\begin{solution}\n"] * 2],
        ["Exercise 1\n", "Q2\n", "A bowl\n"],
        numbered("**@** ", TITLES),
        numbered("Exercise 1.@\n"),
        ["Exercise 1\n", "Exercise 2\n", "\n"],
        ["", "\n", "\n"],
        ["", "", ""],
    ],
    ids=lambda headings: headings[-1].strip() or repr(headings[-1]),
)
def test_any_usual_headings_give_the_same_marks(marker, plain, headings):
    assert verdicts(marker.mark(under(headings))) == plain


@pytest.mark.parametrize("headings", [numbered("Q@\n", "312"), numbered("@) ", "312"), ["", "\n", "\n"]])
def test_exercises_come_in_any_order(marker, plain, headings):
    assert verdicts(marker.mark(under(headings, (DESCENT, SIMPLEX, KKT)))) == plain


@pytest.mark.parametrize(
    ("outer", "inner"),
    [("Exercise @\n", "Question @: "), ("Q@\n", "@. "), ("@.\n", "@. "), ("Part @\n", "Q@ "), ("\n", "@) ")],
)
def test_numbered_questions_stay_in_their_exercise(marker, plain, outer, inner):
    work = (under(numbered(inner), PIVOTS), KKT, DESCENT)
    assert verdicts(marker.mark(under(numbered(outer), work))) == plain


@pytest.mark.parametrize("heading", ["", "Exercise 1\n"])
@pytest.mark.parametrize("inner", ["Question @: ", "@. "])
def test_the_questions_of_a_lone_exercise_are_no_exercises(marker, plain, heading, inner):
    marks = marker.mark(heading + under(numbered(inner), PIVOTS))
    assert [each for each in verdicts(marks) if each[3]] == [
        e for e in plain if e[3] and "exercise 1" in e[0]
    ]
    assert [number for number, _ in marks.not_found] == [2, 3]


def test_an_exercise_with_no_answer_is_named(marker):
    marks = marker.mark(KKT)
    assert marks.score == 3
    said = " ".join(Words("en").outcome(marks))
    assert "No answer was found for exercise 1 (Tables and chairs), exercise 3 (A bowl)." in said


def test_wrong_work_stays_under_its_heading(marker):
    marks = marker.mark(under(numbered("Q@\n"), (SIMPLEX, KKT, "gradient = (2, 4)")))
    assert (marks.first_mistake.step, marks.first_mistake.line) == ("exercise 3 / iteration 1", 9)


def test_a_person_checks_a_guessed_cut_that_costs_points(marker):
    marks = marker.mark(under(["", "\n", "\n"], (SIMPLEX, KKT, DESCENT.replace("= 1/3", "= 1/5"))))
    assert marks.first_mistake.name == "alpha"
    assert "1: 1–3; 2: 5–6; 3: 8–9" in marks.doubts[0].text()


def test_a_dual_is_marked_within_a_sheet(marker):
    dual = "\nThe dual:\nmin 4u + 6v\nu + 2v >= 3\nu + v >= 2\nu, v >= 0"
    marks = marker.mark(under(numbered("Q@\n"), (SIMPLEX + dual, KKT, DESCENT)))
    assert [item.points for item in marks.items if item.name == "dual"] == [2]
    assert not marks.by_hand and Aside.UNPLACED not in {each.kind for each in marks.not_marked}


def test_a_model_is_marked_within_a_sheet():
    second = '[[exercise]]\nstatement = "A story."\nproblem = "max 5a + 4b; 2a + b <= 9; a, b >= 0"\n'
    sheet = tracer.loads(SHEET + second + 'questions = [{ask = "model", points = 2}]')
    marks = Marker(sheet).mark(f"Q2\n{KKT}\n\nQ4\nmax z = 5p + 4q\n2p + q <= 9\np, q >= 0\n")
    assert marks.score == 5 and Aside.UNPLACED not in {each.kind for each in marks.not_marked}
