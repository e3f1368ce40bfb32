"""A game as a linear program: the column player's, whose last tableau gives both strategies."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import sympy as sp
from sympy import ImmutableMatrix as Matrix

from tracer.exact.linalg import vector
from tracer.methods.games.strategies.game import Game, Solution
from tracer.methods.linear.tableaux.nested import solved_aside
from tracer.methods.linear.tableaux.phases import ready_basis, two_phases
from tracer.methods.linear.tableaux.pivoting import Pivoting
from tracer.methods.linear.tableaux.tableau import Tableau
from tracer.problem.model import Constraint, Problem, Relation, Sense, linear_form, non_negative, variable
from tracer.problem.standard_form import standard_form
from tracer.trace.recorder import Recorder


def least_shift(game: Game) -> sp.Expr:
    """The whole number that makes every entry positive."""
    return max(sp.floor(-min(game.table)) + 1, sp.S.Zero)


@dataclass(frozen=True)
class Program:
    """max Σ y subject to (A + shift)·y ≤ 1 and y ≥ 0, where y is q over the value of the shifted game."""

    game: Game
    shift: sp.Expr

    @cached_property
    def shifted(self) -> Game:
        return Game(self.game.payoff.applyfunc(self.shift.__add__), self.game.rows, self.game.columns)

    @cached_property
    def problem(self) -> Problem:
        y = tuple(variable(f"y{j + 1}") for j in self.game.columns)
        rows = (Constraint(linear_form(row, y), Relation.LE, sp.S.One) for row in self.shifted.table.tolist())
        return Problem(Sense.MAX, sp.Add(*y), (*rows, *map(non_negative, y)), y)

    def solved(self, run: Recorder) -> "Reading":
        form = run.explain(standard_form(self.problem, slack="s"))
        tableau = run.explain(two_phases(ready_basis(form), Pivoting(run))).tableau
        assert tableau is not None
        return Reading(self, tableau)


@dataclass(frozen=True)
class Reading:
    """What the last tableau says: y, and in the columns of the slacks the dual solution x."""

    program: Program
    tableau: Tableau

    @property
    def y(self) -> Matrix:
        return self.tableau.solution[: len(self.program.game.columns), :]

    @property
    def slacks(self) -> tuple[sp.Symbol, ...]:
        return self.tableau.variables[len(self.y) :]

    @property
    def x(self) -> Matrix:
        return vector(-self.tableau.costs[slack] for slack in self.slacks)

    @property
    def shifted_value(self) -> sp.Expr:
        return 1 / self.tableau.value

    @property
    def solution(self) -> Solution:
        game, w = self.program.game, self.shifted_value
        p, q = (
            side.mixture(dict(zip(side.rows, w * weights, strict=True)))
            for side, weights in ((game, self.x), (game.swapped, self.y))
        )
        return Solution(p, q, w - self.program.shift)


@lru_cache(maxsize=256)
def value_of(game: Game) -> sp.Expr:
    return Program(game, least_shift(game)).solved(Recorder(keeps_working=False)).solution.value


def another_strategy(game: Game, found: Solution) -> Matrix | None:
    """For the row player of a whole game. As the weights add up to 1, another has more of some row."""
    played, tight = (
        [k for k, each in enumerate(values) if each]
        for values in (found.q, [loss == found.value for loss in game.payoff * found.q])
    )
    # Any optimal strategy uses the tight rows alone, and gains just the value against each column played.
    if game.payoff.extract(tight, played).row_join(sp.ones(len(tight), 1)).rank() == len(tight):
        return None
    p = tuple(variable(f"p{i + 1}") for i in tight)
    columns = game.payoff.extract(tight, list(game.columns)).T.tolist()
    rows = [Constraint(linear_form(each, p), Relation.GE, found.value) for each in columns if any(each)]
    constraints = (*rows, Constraint(sp.Add(*p), Relation.EQ, sp.S.One), *map(non_negative, p))
    for i, weight in zip(tight, p, strict=True):
        best = solved_aside(Problem(Sense.MAX, weight, constraints, p))
        if best.value > found.p[i]:
            return game.mixture(dict(zip(tight, best.point, strict=True)))
    return None
