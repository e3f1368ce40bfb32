import random
from contextlib import suppress

import pytest

import tracer
from tracer.errors import InputError
from tracer.problem.tabular import table_data

TRANSPORT = {"costs": [[4, 7, "M"], [6, 3, 5]], "supply": [30, 40], "demand": [20, 25, 25]}
PAYOFF = [[3, -1, 0], [-2, "1/2", 4]]


def data(text, method="", more=""):
    head = f'method = "{method}"\n' if method else ""
    return table_data(tracer.loads(f"{head}{more}\nproblem = '''\n{text}\n'''").problem)


@pytest.mark.parametrize(
    ("text", "sources"),
    [
        (
            r"""\begin{center}\begin{tabular}{l|*{3}{c}|c}\toprule
            & \multicolumn{3}{c|}{Shop} & \\ & Ayr & Ely & Rye & \textbf{Capacity}\\ \hline
            North mill & \$4 & 7 & $\infty$ & 30\\[2pt] South mill & 6 & $3$ & 5 & 40\\ \hline
            Demand & 20 & 25 & 25 & 70 \end{tabular}\end{center}""",
            ["North mill", "South mill"],
        ),
        (r"\[\begin{array}{c|ccc|c} &1&2&3&a_i\\ 1&4&7&M&30\\ 2&6&3&5&40\\ b_j&20&25&25 \end{array}\]", None),
        ("| | X | Y | Z | Offre |\n|--|--|--|--|--|\n| U | 4 | 7 | - | 30 |\n| V | 6 | 3 | 5 | 40 |\n| Demande | 20 | 25 | 25 | |", ["U", "V"]),
        ("\tX\tY\tZ\tSupply\nU\t4\t7\tM\t30\nV\t6\t3\t5\t40\nDemand\t20\t25\t25\t", ["U", "V"]),
        ("X Y Z Supply\nPlant 1 4 7 M 30\nPlant 2 6 3 5 40\nDemand 20 25 25 70", ["Plant 1", "Plant 2"]),
        ("      New York  Y  Z | Supply\nPlant 1  4  7  M | 30\nDepot 2  6  3  5 | 40\n-----\nDemand  20  25  25", ["Plant 1", "Depot 2"]),
        ("```\n;X;Y;Z;Supply;\nU;4;7;M;30;\nV;6;3;5;40;\nDemand;20;25;25;;\n```", ["U", "V"]),
        ("U V Demand\nX 4 6 20\nY 7 3 25\nZ M 5 25\nSupply 30 40", ["U", "V"]),
    ],
)  # fmt: skip
def test_a_transportation_table_is_read_in_any_layout(text, sources):
    found = data(text)
    assert {key: found[key] for key in TRANSPORT} == TRANSPORT
    assert found.get("sources") == sources


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        (r"$A = \begin{pmatrix} 3 & -1 & 0 \\ -2 & \frac12 & 4 \end{pmatrix}$", None),
        (r"\begin{tabular}{c|ccc} & $B_1$ & $B_2$ & $B_3$\\ $A_1$ & 3 & $-1$ & 0\\ $A_2$ & $-2$ & 1/2 & 4\end{tabular}", ["A1", "A2"]),
        (r"\begin{array}{c|ccc} & 5 & 10 & 20\\ 5 & 3 & -1 & 0\\ 10 & -2 & 1/2 & 4\end{array}", ["5", "10"]),
        (r"""\begin{tabular}{ccccc} & & \multicolumn{3}{c}{Bob}\\ & & 1 & 2 & 3\\
         \multirow{2}{*}{Ann} & 1 & 3 & -1 & 0\\ & 2 & -2 & 1/2 & 4\end{tabular}""", None),
        (r"\[\bordermatrix{& L & C & R\cr U & 3 & -1 & 0\cr D & -2 & \tfrac{1}{2} & 4\cr}\]", ["U", "D"]),
        ("3 −1 0\n−2 1/2 4", None),
        ("  1 2 3\n1 3 -1 0\n2 -2 1/2 4", None),
        ("L C R\nUp 3 -1 0\nDown -2 1/2 4", ["Up", "Down"]),
    ],
)  # fmt: skip
def test_a_game_is_read_in_any_layout(text, rows):
    found = data(text, "matrix-game")
    assert (found["payoff"], found.get("rows")) == (PAYOFF, rows)


@pytest.mark.parametrize(
    ("text", "method", "key"),
    [
        ("4 7 30\n6 3 40\n35 35", "transportation", "`supply`"),
        ("X Y Supply\nU 4 30\nV 6 3 40\nDemand 35 35", "transportation", "`supply`"),
        ("X Y Supply\nPlant 1 4 7 30\nDepot 2 6 3 40\nDemand 35 35 70", "transportation", "`supply`"),
        (r"& X & Y & Supply\\ U & 4 & 7 & 30\\ V & 6 & 3 & 40\\ Demand & & 35 &", "transportation", "`supply`"),
        (r"& X & Y & Supply\\ U & 4 & 7 & 1,200\\ Demand & 600 & 600", "transportation", "`supply`"),
        (r"Profit & X & Y & Supply\\ U & 4 & 7 & 30\\ Demand & 15 & 15", "", "sense"),
        (r"& L & R\\ U & (1,-1) & (0,0)\\ D & (2,-2) & (1,3)", "matrix-game", "`payoff`"),
        (r"& L & R & Row min\\ U & 1 & 0 & 0\\ D & 2 & 3 & 2", "matrix-game", "`payoff`"),
        (r"1 & 2 & 3\\ 4 & ? & 6", "matrix-game", "`payoff`"),
        (r"1 & 2 & 3\\ & 5 & 6", "matrix-game", "`payoff`"),
        ("X Y Supply\nU 4 n/a 30\nDemand 15 15", "", "`supply`"),
        ("1 4\n5 2", "", "`payoff`"),
    ],
)  # fmt: skip
def test_a_doubtful_table_is_refused_with_the_keys_to_use(text, method, key):
    with pytest.raises(InputError) as caught:
        data(text, method)
    assert key in caught.value.mend
    assert caught.value.place.line


def test_a_table_alone_is_an_exercise_and_gives_variants():
    exercise = tracer.loads("X Y Supply\nU 4 7 30\nV 6 3 40\nDemand 35 35")
    # U sends 30 to X, and V the rest.
    assert tracer.solve(exercise).outcome.value == 4 * 30 + 6 * 5 + 3 * 35
    assert "problem" not in exercise.source


def test_a_jumbled_table_is_read_or_refused():
    draw, cells = (
        random.Random(2),
        ["1", "2", "M", "", "Supply", "Demand", "A", "&", "|", "\\\\", "\n", "\n", "\t"],
    )
    read = 0
    for _ in range(400):
        with suppress(InputError):
            read += bool(
                data(" ".join(draw.choices(cells, [6, 6] + [1] * 11, k=draw.randint(0, 9))), "matrix-game")
            )
    assert read
