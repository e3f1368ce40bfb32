"""TRACER_GAMES=500 compares so many random games with HiGHS."""

import os
from random import Random

import highspy
import pytest

import tracer
from tests.helpers import assert_clean_html, assert_typesets, column, data, toml
from tracer.errors import InputError, ToolError
from tracer.trace.checks.certificates import verify
from tracer.trace.outcome import Guarantees, Outcome, Status

PUBLISHED = [[1, 7, 2], [6, 2, 7], [5, 1, 6]]
THREE_BY_THREE = [[2, -1, 6], [0, 1, -1], [-2, 2, 1]]


def game(payoff, options=None, **keys):
    return tracer.loads(toml(None, None, options, payoff=payoff, **keys))


def by_highs(payoff):
    """The value, and whether the row player has several optimal strategies."""
    model = highspy.Highs()
    model.silent()
    p, v = [model.addVariable() for _ in payoff], model.addVariable(lb=-1e3)
    model.addConstr(sum(p) == 1)
    for entries in zip(*payoff, strict=True):
        model.addConstr(sum(a * x for a, x in zip(entries, p, strict=True)) - v >= 0)
    model.maximize(v)
    value, highest = model.val(v), 0
    model.addConstr(v >= value - 1e-9)
    for weight in p:
        model.maximize(weight)
        highest += model.val(weight)
    return value, highest > 1 + 1e-5


def test_random_games_agree_with_highs():
    for seed in range(int(os.environ.get("TRACER_GAMES", "40"))):
        rng = Random(seed)
        rows, columns, size = rng.randint(1, 5), rng.randint(2, 5), rng.choice([1, 2, 9])
        payoff = [[rng.randint(-size, size) for _ in range(columns)] for _ in range(rows)]
        options = {
            "dominance": rng.choice(["weak", "strict", "none"]),
            "by": ["simplex", "shortest"][seed % 4 > 0],
        }
        trace = tracer.solve(game(payoff, options))
        value, has_several = by_highs(payoff)
        swapped = [[-a for a in entries] for entries in zip(*payoff, strict=True)]
        assert trace.status == "optimal", payoff
        assert float(trace.value) == pytest.approx(value, abs=1e-7), payoff
        others = [each is not None for each in trace.root["Check"].others]
        assert others == [has_several, by_highs(swapped)[1]], payoff


def test_a_published_example():
    """Example 1 of the matrix method at cbom.atozmath.com/example/CBOM/GameTheory.aspx."""
    trace = tracer.solve(game(PUBLISHED))
    steps = {step["name"]: step["quantities"] for step in data(trace)["steps"]}
    assert steps["pure strategies"] == {
        "row_minima": ["1", "2", "1"],
        "column_maxima": ["6", "7", "7"],
        "maximin": "2",
        "minimax": "6",
    }
    removed = [(each.is_row, each.dropped + 1, each.by + 1) for each in trace.root["Analysis"].removals]
    assert removed == [(True, 3, 2), (False, 3, 1)]
    assert trace.root["Indifference"].game.table.tolist() == [[1, 7], [6, 2]]
    assert steps["strategies"]["p"] == ["2/5", "3/5", "0"]


@pytest.mark.parametrize(("p", "value"), [(("1/2", "1/2"), 4), ((1, 0), 3), (("1/2", "3/4"), 3)])
def test_a_false_solution_fails_its_check(p, value):
    outcome = Outcome(Status.OPTIMAL, certificate=Guarantees(column(*p), column("1/3", "2/3")), value=value)
    with pytest.raises(ToolError):
        verify(game([[1, 4], [5, 2]]).problem, outcome)


def test_each_kind_of_sheet_is_typeset():
    sheet = tracer.loads(
        'language = "fr"\n'
        + "".join(
            f"[[exercise]]\npayoff = {payoff}\n"
            for payoff in (
                [[1, 1], [1, 1]],
                [[4, 0], [1.5, 1.5], [0, 2]],
                [[3, -1, 0], [0, 2, 2]],
                THREE_BY_THREE,
            )
        )
        + 'rows = ["a & b", "c_1", "50%"]'
    )
    solved = tracer.solve(sheet)
    text = assert_typesets(tracer.render(solved, "tex"))
    assert all(words in text for words in ("points-selles", "faiblement", "Résolution graphique", "a & b"))
    assert_clean_html(tracer.render(tracer.solve(game(THREE_BY_THREE)), "html"))


@pytest.mark.parametrize(
    ("payoff", "keys", "cause"),
    [
        ([[1, 2], [3]], {}, "row 2 has 1 entries"),
        ([1, 2], {}, "not a table"),
        ([[[1, -1], [2, -2]]], {}, "a pair of payoffs"),
        ([[1, "sqrt(2)"]], {}, "not a fraction"),
        ("0,5 1; 2 3", {}, "two ways"),
        ([[1, 2]], {"columns": ["a"]}, "1 names"),
    ],
)
def test_bad_input(payoff, keys, cause):
    with pytest.raises(InputError, match=cause):
        game(payoff, **keys)


SENTENCES = """
Row minima: 1, 2, 1. Column maxima: 6, 7, 7.
maximin = 2 and minimax = 6, so there is no saddle point.
Row 3 is dominated by row 2, and then column 1 dominates column 3.
p + 6(1-p) = 7p + 2(1-p), so p = 2/5.
q + 7(1-q) = 6q + 2(1-q), so q = 1/2.
The value of the game is 4.
"""
FRENCH = """
      B1  B2  B3  min
A1     1   7   2    1
A2     6   2   7    2
A3     5   1   6    1
max    6   7   7

Pas de point selle car 2 < 6. On supprime la troisième ligne puis la colonne 3.
Le joueur A joue (0,4 ; 0,6) et le joueur B joue (0,5 ; 0,5).
La valeur du jeu vaut 4.
"""
SADDLE = """
max min = max(1, 1, -1) = 1
min max = min(1, 1, 5) = 1
There is a saddle point in row 2, column 2, and v = 1.
"""
PROGRAM = """
lower value = -1, upper value = 2. No row is dominated.
Add 2 to every entry. The optimum is y1 = 1/5, y2 = 1/5, y3 = 0 with z = 2/5, and x = (1/10, 3/10, 0).
v = 1/z = 5/2, so q = (1/2, 1/2, 0) and p = (1/4, 3/4, 0).
For the original game v = 5/2 - 2 = 1/2.
"""
IN_WORDS = """
Row min: 1, 2 -> maximin 2
Column max: 5, 4 -> minimax 4
A plays row 1 with probability 1/2 and row 2 with probability 1/2.
B plays column 1 with probability 1/3 and column 2 with probability 2/3.
The value of the game is 3.
"""
ANOTHER_OPTIMUM = """
maximin = 0, minimax = 1
Player 1: p1 = 0.5, p2 = 0.5
Player 2 always plays the last column: (0, 0, 1). V = 1
"""


@pytest.mark.parametrize(
    ("payoff", "work"),
    [
        (PUBLISHED, SENTENCES),
        (PUBLISHED, FRENCH),
        ([[1, 1, 3], [1, 1, 2], [0, -1, 5]], SADDLE),
        (THREE_BY_THREE, PROGRAM),
        ([[1, 4], [5, 2]], IN_WORDS),
        ([[4, 0, 1], [0, 4, 1]], ANOTHER_OPTIMUM),
    ],
    ids=range(6),
)
def test_right_work_earns_full_marks(payoff, work):
    marks = tracer.check(game(payoff), work)
    assert [(item.name, item.verdict) for item in marks.items if item.points < item.weight] == []


@pytest.mark.parametrize(
    ("work", "slip", "follows"),
    [
        (
            SENTENCES.replace("6, 7, 7", "5, 7, 7").replace("minimax = 6", "minimax = 5"),
            "column_maxima",
            ["minimax"],
        ),
        (SENTENCES.replace("p = 2/5", "p = 1/5").replace("is 4", "is 5"), "p", ["value"]),
        (FRENCH.replace("vaut 4", "vaut 4,5"), "value", []),
        (
            "Delete row 2 and column 3.\np = (2/5, 0, 3/5), q = (3/5, 2/5, 0), v = 17/5",
            "dropped_rows",
            ["p", "q", "value"],
        ),
    ],
    ids=range(4),
)
def test_a_slip_is_found_and_followed(work, slip, follows):
    items = tracer.check(game(PUBLISHED), work).items
    assert [item.name for item in items if item.is_mistake] == [slip]
    assert [item.name for item in items if item.verdict == "follows"] == follows


def test_a_mixture_may_dominate():
    work = "Row 3 is dominated by the average of rows 1 and 2."
    items = tracer.check(game([[4, 0], [0, 4], [1, 1]]), work).items
    assert [(item.name, item.verdict) for item in items if item.given] == [("dropped_rows", "correct")]


# The sheet adds 3, and this student 2.
TABLEAUX = """
maximin = -1 < minimax = 2. Add 2 to every entry.

     y1  y2  y3  s1  s2  s3  b
s1    4   1   8   1   0   0  1
s2    2   3   1   0   1   0  1
s3    0   4   3   0   0   1  1
z    -1  -1  -1   0   0   0  0

     y1  y2    y3  s1    s2  s3  b
y1    1  1/4    2  1/4    0   0  1/4
s2    0  5/2   -3  -1/2   1   0  1/2
s3    0  4      3  0      0   1  1
z     0  -3/4   1  1/4    0   0  1/4

     y1  y2  y3     s1    s2     s3  b
y1    1   0  23/10  3/10  -1/10   0  1/5
y2    0   1  -6/5   -1/5  2/5     0  1/5
s3    0   0  39/5   4/5   -8/5    1  1/5
z     0   0  1/10   1/10  3/10    0  2/5

p = (1/4, 3/4, 0), q = (1/2, 1/2, 0), v = 5/2 - 2 = 1/2
"""


def test_tableaux_are_checked_with_the_students_shift():
    right, slipped = (
        tracer.check(game(THREE_BY_THREE), TABLEAUX.replace("39/5", cell)) for cell in ("39/5", "37/5")
    )
    assert right.score == right.out_of
    assert [item.verdict for item in right.items if item.name == "tableau"] == ["correct"] * 3
    mistakes = [(item.step, item.name) for item in slipped.items if item.is_mistake]
    assert mistakes == [("linear program / iteration 3", "tableau")]
