import re

import pytest
from babel.messages.pofile import read_po

import tracer
from tracer.errors import InputError, Place
from tracer.rendering.message_patterns import patterns, patterns_in
from tracer.rendering.messages import GAP, catalogue_path, in_language

with catalogue_path("fr").open("rb") as file:
    FRENCH = {message.id: message.string for message in read_po(file) if message.id and message.string}

ENGLISH = re.compile(
    r"(?i)(?<![\w’-])(the|an|is|are|it|its|this|of|to|and|not|no|with|has|be|in|as|for|that|each|one|line|column|row"
    r"|give|write|use|expected|invalid|number|cannot|columns|entering|leaving|from|above|set|name)(?![\w’-])"
)
PROBLEMS = r"""
min x +
min (x + y
min x @ y
min x | x + y
min x | max y
x + y <= 1 | min
min 3
min x | x != 1
min x | x < 1
min 1/0 + x
min sqrt(-1) + x
min sqrt(x, y)
min max(x)
min sqrt
min foo(x) + y
min x^1000000
min 10^10^10 x
min (x + y + z + t)^90
min x1 + x2 | X1 <= 1
min 2 3 x
min x | x <= 5%
min x' + y
min x1 + ... + xn
min \foo{x}
min x^{(2)}
min 2\frac{1}{2} x
min c^T x
min x | y integer
min x | x <= 3 kg
min x | x, y
min e^2x
min piecewise(x, 2)
min and max x^2
min x1 + x2 | x_j >= 0 for j = 4, ..., 1
min \sum_{i=1}^n a_i
min \begin{pmatrix} 1 & 2 \end{pmatrix} y
A = [1 2; 3]
A = [1] | A = [2]
x(n+1) = x(n)/2
min x | x in {1, 3, 7}
"""
LINEAR = 'problem = """max x + y\nx + 2y <= 4\nx, y >= 0"""\n'
LINEAR_KEYS = """
metod = "simplex"
method = "simplexe"
method = "newton"
method = "lagrange"
method = "barrier" | [options] | weights = [1, 2]
method = "penalty" | [options] | weights = [-1]
method = "golden-section"
method = "matrix-game"
method = "reduced-gradient" | start = [9, 9]
method = "reduced-gradient" | start = [1]
method = "reduced-gradient" | start = [1, 1, 7]
method = "kkt" | start = [1]
iterations = -1
iterations = "many"
decimals = 99
language = "xx"
title = [1]
start = ["a"]
start = [1/3]
basis = [9]
basis = [1, 1]
basis = [1, 2]
questions = ["zzz"]
questions = ["model"]
duration = 1
positive = ["q"]
c = [1, 2]
course_file = "course.toml"
macros = "x"
title = "a" | title = "b"
title = “a”
title = "a
title "a"
title = "$\\\\input{a}$"
start = [1, 2
[options
[options] | [options]
[options] | rule = "zzz"
[options] | zzz = 1
[options] | start = [1, 2]
[options] | slack = "12"
[options] | pivots = [["y", "y"]]
[options] | pivots = [["x", "y", "x"]]
[parameters] | a = "b"
[parameters] | a = [5, 1]
[variants] | iterations = [1, 2, 3]
[variants] | fixed = 3
[meanings] | x = "a"
[paper] | room = "zzz"
"""
FILES = """
title = "a"
problem = ""
exercise = []
c = [1, 2] | A = [[1]] | b = [1]
c = [1, 2] | A = [[1, 2], [1]] | b = [1, 2]
A = [[1]] | b = [1]
payoff = [[1, 2], [3]]
payoff = 3
payoff = [[1, 2], [3, 4]] | rows = ["a"]
costs = [[1, 2]] | supply = [1, 2] | demand = [1, 2]
costs = [[1, 2]] | supply = [-1] | demand = [1, 2]
costs = [[1, 2]] | supply = [1]
problem = "min x^2" | method = "gradient-descent" | [options] | step = "zzz"
problem = "min x^2" | method = "secant" | start = [1, 1]
problem = "min x^2" | method = "golden-section"
problem = "min abs(x) + y^2" | method = "newton"
problem = "min log(x)" | method = "newton" | start = [-1]
"""
SOLVER_FILES = """
.lp hello
.lp max: x; | c: x <= 1
.lp max: x; /* a
.lp max: x; | max: y;
.lp Maximize | x | Subject To | x <= | End
.lp Maximize | x | Subject To | x/2 <= 1 | End
.lp Maximize | x | Subject To | x <= 1 | End | y
.mps NAME a | ROWS |  N c
.mps NAME a | ROWS |  N c |  N c | ENDATA
.mps NAME a | ROWS |  N c | COLUMNS |  x d 1 | ENDATA
"""


def cases(text):
    return [line.replace(" | ", "\n") for line in text.strip().splitlines()]


BAD_INPUTS = [
    *((".txt", each) for each in cases(PROBLEMS)),
    *((".toml", LINEAR + each) for each in cases(LINEAR_KEYS)),
    *((".toml", each) for each in cases(FILES)),
    *(each.split(" ", 1) for each in cases(SOLVER_FILES)),
]


def french(text):
    return in_language(text, "fr").replace("\xa0", " ")


def test_no_english_is_left_in_the_message_about_a_bad_input(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    left, causes = [], set()
    for suffix, text in BAD_INPUTS:
        (path := tmp_path / f"a{suffix}").write_text(text, encoding="utf-8")
        try:
            tracer.solve(tracer.load(path.name))
        except InputError as error:
            causes.add(error.cause)
            for english in filter(None, (f"{error.place}: {error.cause}", error.mend)):
                found = french(english)
                if found == english or ENGLISH.search(re.sub(r'`.*?`|".*?"', "", found)):
                    left.append(found)
        else:
            left.append(f"accepted: {text}")
    assert left == []
    assert len(causes) >= 100


def test_every_message_has_its_french():
    assert [pattern for pattern in patterns() if pattern not in FRENCH] == [], "Run `make translations`."


def test_each_pattern_is_told_from_the_others():
    def filled(text):
        return GAP.sub(lambda gap: f"7{gap[1]}", text)

    joints = ("{1}: {2}", "{1}; {2}", "{1} and {2}", "{1} or {2}")
    found = {english: french(filled(english)) for english in FRENCH if english not in joints}
    assert found == {english: filled(FRENCH[english]) for english in found}


def test_a_translation_has_the_gaps_and_the_flags_of_its_pattern():
    def kept(text):
        return {number for number, _ in GAP.findall(text)}, set(re.findall(r"--[a-z-]+|`[^`]*`", text))

    assert [english for english, text in FRENCH.items() if kept(english) != kept(text)] == []


@pytest.mark.parametrize(
    ("english", "expected"),
    [
        ("Give exact or wolfe or a number above 0.", "Donnez exact ou wolfe ou un nombre supérieur à 0."),
        (
            "only 2 of the 9 variants could be found. The condition that rejected most draws: the ending (3 of 4)",
            "seulement 2 des 9 variantes ont pu être trouvées. Condition qui a écarté le plus de tirages : "
            "la façon dont le calcul se termine (3 sur 4)",
        ),
        (
            "line 2: `kkt` does not fit this problem: it is about a game, and the method is for a set",
            "ligne 2 : `kkt` ne convient pas à ce problème : il porte sur un jeu, alors que la méthode traite un ensemble",
        ),
        (
            "r.csv: names are read from `Nom`; ids from column 3. Students: 30.",
            "r.csv : les noms sont lus dans `Nom` ; les identifiants dans la colonne 3. Étudiants : 30.",
        ),
    ],
)
def test_a_message_inside_another_is_translated(english, expected):
    assert french(english) == expected


def test_a_printed_error_keeps_the_file_name_and_the_line_that_it_shows():
    place = Place("copy 1.toml", 3, 2, "the problem is empty")
    error = InputError("in `start`: `a list` is not a number", "Did you mean `line 2`?", place)
    assert french(str(error)).splitlines() == [
        "copy 1.toml, ligne 3, colonne 2 : dans `start` : `a list` n’est pas un nombre",
        "    the problem is empty",
        "     ^",
        "  Vouliez-vous dire `line 2` ?",
    ]


@pytest.mark.parametrize(
    "typed",
    ["the problem is empty", "a. Remove it. b", "x: text is expected", "`", "a`b", "{1}", "a\nKeep one."],
)
def test_what_the_user_typed_is_never_taken_for_a_message(typed):
    assert french(f"`{typed}` is not a number") == f"`{typed}` n’est pas un nombre"


@pytest.mark.parametrize(
    "text", ["", "the moon is full", "Give it a rest.", "the number of moons is odd", "this file has a cold"]
)
def test_an_unknown_message_stays_as_it_is(text):
    assert french(text) == text


@pytest.mark.parametrize("language", ["en", "de", "../fr"])
def test_other_languages_get_english(language):
    assert in_language("the problem is empty", language) == "the problem is empty"


@pytest.mark.parametrize(
    "piece", ["`", " `a", "7: ", "7 of 7 (", "\n    ", "7, and 7 points to ", "this file "]
)
def test_hostile_text_comes_back(piece):
    for count in (500, 50_000):
        assert in_language(piece * count, "fr").count(piece[-1]) >= count


def test_a_sentence_built_from_fragments_is_listed_whole():
    source = """
def check(n, late):
    "A docstring is no message."
    when = "in time" if late else "at all"
    run.event("no luck")
    raise InputError(f"{n} rows were not read {when}" + ", sadly" * late, f"Did you mean `{n}`?")
"""
    assert list(patterns_in(source)) == [
        "{1} rows were not read in time",
        "{1} rows were not read in time, sadly",
        "{1} rows were not read at all",
        "{1} rows were not read at all, sadly",
        "Did you mean `{1}`?",
    ]
