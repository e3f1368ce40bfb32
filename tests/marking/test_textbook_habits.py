"""Habits of various textbooks. Each text is right, and is then given one slip."""

import pytest

import tracer
from tests.helpers import toml

ROWS = "x1 + x2 <= 6; 2x1 + x2 <= 8; x1, x2 >= 0"
PARAMETRIC = toml(f"max (3 + lambda)x1 + 2x2; {ROWS}", None, {"parameter": "lambda", "range": [0, "inf"]})
NEW_COST = toml(f"max 3x1 + 2x2; {ROWS}", "post-optimal", {"changes": ["c1 = 3.5"]})
REVISED = toml(f"max 3x1 + 2x2; {ROWS}", "revised-simplex")
WHOLE = toml("max 5x1 + 4x2; x1 + x2 <= 5; 10x1 + 6x2 <= 45; x1, x2 >= 0; x1, x2 integer")
KNAPSACK = toml("max 8x1 + 11x2 + 6x3 + 4x4; 5x1 + 7x2 + 4x3 + 3x4 <= 14; x1, x2, x3, x4 binary")
CUTS = toml("max x2; 3x1 + 2x2 <= 6; -3x1 + 2x2 <= 0; x1, x2 >= 0; x1, x2 integer", "gomory")
DEPOTS = (
    'method = "transportation"\ncosts = [[8, 6, 10], [9, 12, 13]]\nsupply = [30, 50]\ndemand = [20, 35, 25]'
)
GAME = 'method = "matrix-game"\npayoff = [[1, 3, 11], [8, 5, 2]]'
SECTION = toml("min x^2 - 6x + 15; 0 <= x <= 10", "golden-section", iterations=3)
SLACKNESS = toml(
    "max 3x1 + 5x2; x1 <= 4; 2x2 <= 12; 3x1 + 2x2 <= 18; x1, x2 >= 0", "complementary-slackness", start=[2, 6]
)

PARAMETER_IN_A_DICTIONARY = """
For λ = 0 the optimal dictionary is
x1 = 2 + x3 - x4
x2 = 4 - 2x3 + x4
z = 14 + 2λ + (λ - 1)x3 - (1 + λ)x4
It is optimal as long as λ - 1 <= 0, so for 0 <= λ <= 1.
For λ > 1, x3 enters and x2 leaves:
x1 = 4 - 1/2 x2 - 1/2 x4
x3 = 2 - 1/2 x2 + 1/2 x4
z = 12 + 4λ + (1/2 - λ/2)x2 - (3/2 + λ/2)x4
optimal for all λ >= 1.
"""
PARAMETER_FROM_THE_START = """
     x1      x2   x3  x4 | b
x3   1       1    1   0  | 6
x4   2       1    0   1  | 8
z    -3-λ   -2    0   0  | 0
x1 enters, x4 leaves
     x1  x2        x3  x4      | b
x3   0   1/2       1   -1/2    | 2
x1   1   1/2       0   1/2     | 4
z    0   (λ-1)/2   0   (3+λ)/2 | 12+4λ
This is optimal if λ >= 1. For λ < 1, x2 enters and x3 leaves.
     x1  x2  x3    x4   | b
x2   0   1   2     -1   | 4
x1   1   0   -1    1    | 2
z    0   0   1-λ   1+λ  | 14+2λ
Optimal for 0 <= λ <= 1.
"""
STAYS_OPTIMAL = """
c_B = (2, 3.5), y = c_B B^-1 = (0.5, 1.5)
Reduced costs of x3 and x4: -0.5 and -1.5, still ≤ 0.
The solution (2, 4) stays optimal, and now z = 15.
"""
TREE_IN_PROSE = """
The LP relaxation has its optimum at (3.75, 1.25) with objective 23.75, which gives an upper bound.
We split on x1. On the left (x1 at most 3) we get the point (3, 2) worth 23; it is integral and becomes our incumbent.
On the right (x1 at least 4) the best is (4, 0.833) worth 23.33. We split again: x2 = 0 gives (4.5, 0) worth 22.5, less than 23, so we stop; x2 at least 1 has no feasible point.
Therefore (3, 2) is optimal with value 23.
"""
ARBRE_EN_PHRASES = """
La relaxation continue donne (3,75 ; 1,25), de valeur 23,75.
Si x1 est inférieur ou égal à 3, on trouve (3 ; 2) de valeur 23 : solution entière.
Si x1 vaut au moins 4, on trouve (4 ; 5/6) de valeur 70/3 < 24 : on ne peut pas faire mieux que 23, on élague.
L'optimum est donc (3 ; 2), de valeur 23.
"""
ROUTES_BY_LETTER = """
North-west corner rule:
A to 1: 20
A to 2: 10
B to 2: 25
B to 3: 25
Total cost = 160 + 60 + 300 + 325 = 845

Take u1 = 0. Then v1 = 8, v2 = 6, u2 = 6, v3 = 7.
Unused cells: c13 - u1 - v3 = 3, c21 - u2 - v1 = -5.
Cell (2,1) enters. Loop (2,1)+ (1,1)- (1,2)+ (2,2)-, θ = min(20, 25) = 20.
New plan: x12 = 30, x21 = 20, x22 = 5, x23 = 25. Cost 745.
u = (0, 6), v = (3, 6, 7). Δ11 = 5, Δ13 = 3. All nonnegative so it is optimal, minimum cost 745.
"""
POTENTIALS_AFTER_A_COLON = r"""
Initial solution:
\begin{tabular}{c|ccc|c}
 & $D_1$ & $D_2$ & $D_3$ & Supply \\ \hline
$S_1$ & 20 & 10 & & 30 \\
$S_2$ & & 25 & 25 & 50 \\ \hline
Demand & 20 & 35 & 25 &
\end{tabular}
The cost is $Z = 8 \times 20 + 6 \times 10 + 12 \times 25 + 13 \times 25 = 845$.
With $v_1 = 0$: $u_1 = 8$, $v_2 = -2$, $u_2 = 14$, $v_3 = -1$.
$\bar{c}_{13} = 10 - 8 + 1 = 3$ and $\bar{c}_{21} = 9 - 14 - 0 = -5$, so $x_{21}$ enters with $\theta = 20$ and $x_{11}$ leaves.
\[ X = \begin{pmatrix} 0 & 30 & 0 \\ 20 & 5 & 25 \end{pmatrix}, \quad Z = 845 - 5 \cdot 20 = 745 \]
Now $\bar{c}_{11} = 5$, $\bar{c}_{13} = 3$: optimal.
"""
INDICES_THEN_AMOUNTS = """
        W    X    Y
A       20   10
B            25   25
Cost = $845
Improvement index AY = +10 - 6 + 12 - 13 = 3
Improvement index BW = 9 - 8 + 6 - 12 = -5
Move 20 units: AX = 30, BW = 20, BX = 5, BY = 25, cost = $745
"""
LABELLED_STRATEGIES = r"""
Lower value $=2$, upper value $=5$.
$$S_A = \begin{pmatrix} A_1 & A_2 \\ 3/11 & 8/11 \end{pmatrix}, \quad S_B = \begin{pmatrix} B_1 & B_2 & B_3 \\ 0 & 9/11 & 2/11 \end{pmatrix}, \quad v = 49/11$$
"""
INNER_POINTS_A_AND_B = """
ρ = 0.382
Iteration 1: a1 = a0 + ρ(b0 − a0) = 3.82, b1 = a0 + (1 − ρ)(b0 − a0) = 6.18
f(a1) = 6.672, f(b1) = 16.11. Since f(a1) < f(b1) the interval is reduced to [a0, b1] = [0, 6.18].
Iteration 2: b2 = a1 = 3.82, a2 = a0 + ρ(b1 − a0) = 2.361, f(a2) = 6.408, f(b2) = 6.672
The interval is reduced to [a0, b2] = [0, 3.82].
Iteration 3: b3 = a2 = 2.361, a3 = 1.459, f(a3) = 8.375. The interval is [a3, b2] = [1.459, 3.82].
"""
INEQUALITIES = """
x1 = 3,82 ; x2 = 6,18 ; f(3,82) = 6,67 < f(6,18) = 16,11 donc 0 ≤ x* ≤ 6,18
x1 = 2,36 ; x2 = 3,82 ; f(2,36) = 6,41 < f(3,82) = 6,67 donc 0 ≤ x* ≤ 3,82
x1 = 1,46 ; x2 = 2,36 ; f(1,46) = 8,37 > f(2,36) = 6,41 donc 1,46 ≤ x* ≤ 3,82
"""
STARRED_VALUES = """
k   a_k     b_k     λ_k     μ_k    θ(λ_k)   θ(μ_k)
1   0.000   10.000  3.820   6.180  6.672*   16.112*
2   0.000   6.180   2.360   3.820  6.410*   6.672
3   0.000   3.820   1.459   2.360  8.375*   6.410
4   1.459   3.820
The minimum lies in [1.459, 3.820].
"""
A_LETTER_EACH = """
Le point est réalisable. Notons u, v, w les variables duales.
La contrainte 1 n'est pas saturée donc u = 0. Puis u + 3w = 3 et 2v + 2w = 5, soit w = 1 et v = 3/2.
Elles sont positives, donc le point est optimal.
"""
NUMBERED_DUAL = """
Slacks at x = (2, 6): s1 = 2, s2 = 0, s3 = 0. All ≥ 0, feasible.
s1 > 0 ⇒ w1 = 0
x1 > 0 ⇒ w1 + 3w3 = 3 ⇒ w3 = 1
x2 > 0 ⇒ 2w2 + 2w3 = 5 ⇒ w2 = 1.5
w ≥ 0, so w is dual feasible, and both have value 36. x is optimal.
"""
CHAINED_BOUNDS = """
Ratios 1.6, 1.57, 1.5, 1.33.
Node 1: x = (1, 1, 0.5, 0), z = 22
Node 2 (x3 = 0): x = (1, 1, 0, 2/3), z = 21.67
Node 3 (x3 = 1): x = (1, 5/7, 1, 0), z = 21.86
Node 4 (x3 = 1, x2 = 0): x = (1, 0, 1, 1), z = 18, feasible
Node 5 (x3 = 1, x2 = 1): x = (0.6, 1, 1, 0), z = 21.8
Node 6 (x3 = x2 = 1, x1 = 0): x = (0, 1, 1, 1), z = 21, feasible, new best
Node 7 (x1 = x2 = x3 = 1): weight 16 > 14, infeasible
Node 2 cannot beat 21. Optimum (0, 1, 1, 1), z = 21.
"""
MIXED_NUMBERS = """
Final LP tableau
Basis  x1  x2  s1    s2    Solution
z      0   0   1/4   1/4   1 1/2
x1     1   0   1/6   -1/6  1
x2     0   1   1/4   1/4   1 1/2
Source row x2: x2 + (0 + 1/4)s1 + (0 + 1/4)s2 = 1 + 1/2
Gomory constraint: Sg1 - (1/4)s1 - (1/4)s2 = -1/2
"""
PLANTS_AND_CLIENTS = """
Coin nord-ouest :
Usine 1 → Client 1 : 20
Usine 1 → Client 2 : 10
Usine 2 → Client 2 : 25
Usine 2 → Client 3 : 25
Coût total : 845
"""
EXPECTED_GAIN = "p = (3/11, 8/11), q = (0, 9/11, 2/11). The expected payoff is 49/11."
COLUMN_VECTORS = "XB = (x3, x4)\n{zj - cj} = (-3, -2) so P1 enters\nB^-1 P1 = (1, 2)\nP4 leaves"

SLIPS = [
    (PARAMETRIC, PARAMETER_IN_A_DICTIONARY, "12 + 4λ", "12 + 3λ", "interval 2", "objective_row"),
    (PARAMETRIC, PARAMETER_FROM_THE_START, "14+2λ", "14+3λ", "interval 1", "objective_row"),
    (NEW_COST, STAYS_OPTIMAL, "z = 15", "z = 16", "change 1 result", "value"),
    (REVISED, COLUMN_VECTORS, "P4 leaves", "P3 leaves", "iteration 1", "leaving"),
    (WHOLE, TREE_IN_PROSE, "worth 22.5", "worth 20.5", "iteration 4", "bound"),
    (WHOLE, ARBRE_EN_PHRASES, "70/3", "71/3", "iteration 3", "bound"),
    (DEPOTS, ROUTES_BY_LETTER, "= 845", "= 835", "start", "first_cost"),
    (DEPOTS, ROUTES_BY_LETTER, "Cost 745", "Cost 755", "iteration 1", "cost"),
    (DEPOTS, POTENTIALS_AFTER_A_COLON, "20 = 745", "20 = 755", "iteration 1", "cost"),
    (PARAMETRIC, "The critical value is λ = 1.", "= 1", "= 2", "summary", "breakpoints"),
    (KNAPSACK, CHAINED_BOUNDS, "21.86", "22.86", "iteration 3", "bound"),
    (CUTS, MIXED_NUMBERS, "= -1/2", "= -3/2", "cut 1", "cut"),
    (GAME, EXPECTED_GAIN, "49/11", "47/11", "result", "value"),
    (DEPOTS, PLANTS_AND_CLIENTS, "3 : 25", "3 : 20", "start", "first_plan"),
    (DEPOTS, INDICES_THEN_AMOUNTS, "13 = 3", "13 = 4", "iteration 1", "reduced_costs"),
    (GAME, LABELLED_STRATEGIES, "9/11 & 2/11", "2/11 & 9/11", "strategies", "q"),
    (GAME, "α = max min aij = 2\nβ = min max aij = 5", "= 5", "= 8", "pure strategies", "minimax"),
    (SECTION, INNER_POINTS_A_AND_B, "16.11", "14.11", "iteration 1", "f2"),
    (SECTION, INEQUALITIES, "1,46 ≤ x* ≤ 3,82", "0 ≤ x* ≤ 2,36", "iteration 3", "interval"),
    (SECTION, STARRED_VALUES, "8.375", "8.975", "iteration 3", "f1"),
    (SLACKNESS, A_LETTER_EACH, "v = 3/2", "v = 5/2", "study", "dual_solution"),
]


def marks_of(exercise, work):
    return tracer.check(tracer.loads(exercise), work)


@pytest.mark.parametrize(("exercise", "work", "right", "wrong", "step", "name"), SLIPS, ids=range(len(SLIPS)))
def test_the_work_is_right_and_its_slip_is_found(exercise, work, right, wrong, step, name):
    assert {item.verdict for item in marks_of(exercise, work).items} <= {"correct", "missing"}
    first = marks_of(exercise, work.replace(right, wrong)).first_mistake
    assert (first.step, first.name) == (step, name)


def test_a_report_calls_the_parameter_by_its_name():
    marks = marks_of(PARAMETRIC, PARAMETER_IN_A_DICTIONARY)
    rows = [item.expected for item in marks.items if item.name == "objective_row"]
    assert {symbol.name for row in rows for symbol in row.free_symbols} == {"lambda"}


def test_true_side_working_is_not_called_unread():
    marks = marks_of(SLACKNESS, NUMBERED_DUAL.replace("w2 = 1.5", "w2 = 2.5") + "Check: 18 + 18 = 36")
    assert marks.first_mistake.name == "dual_solution"
    assert not marks.doubts
    assert "unplaced" not in {each.kind for each in marks.not_marked}


@pytest.mark.parametrize(("value", "kind"), [(11, "true"), (12, "unplaced")])
def test_a_value_of_f_in_passing_is_checked(value, kind):
    exercise = toml("min (x - 3)^2 + 2(y - 2)^2", "nelder-mead", start=[0, 0], iterations=1)
    assert [each.kind for each in marks_of(exercise, f"f(0, 1) = {value}").not_marked] == [kind]
