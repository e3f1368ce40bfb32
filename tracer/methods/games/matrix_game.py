"""A game of two players with a zero sum, given by the `payoff` of the row player, who maximises.

If the maximin equals the minimax, the first saddle point solves the game. Otherwise dominated strategies are removed
one at a time: strictly dominated ones first, and rows before columns. `dominance` may keep to the `strict` ones, or
remove `none`. Two rows and two columns are solved by the equations of indifference; two rows or two columns by the
envelope of the lines, then those equations. Any other game, and with `by = "simplex"` every game, becomes a linear
program: the least whole number that makes the entries positive is added, and the simplex method solves the column
player's problem. Marking accepts any optimal strategy, any order of removals, dominance by a mixture,
and any shift that makes the value positive.
"""

from dataclasses import dataclass
from functools import cached_property, partial

import sympy as sp
from sympy import ImmutableMatrix as Matrix

from tracer.exact.linalg import vector
from tracer.methods.games.strategies.dominance import Removal, may_drop, removals
from tracer.methods.games.strategies.envelope import Envelope, Indifference
from tracer.methods.games.strategies.game import Game, Lines, Solution
from tracer.methods.games.strategies.program import Program, another_strategy, least_shift, value_of
from tracer.methods.method import Method, Option, Task, WorkShape
from tracer.problem.model import Topic
from tracer.trace.hints import Hint
from tracer.trace.outcome import Guarantees, Outcome, Status
from tracer.trace.quantity import Quantity, Shape, Slip
from tracer.trace.recorder import Recorder

_PURE, _DOMINANCE, _MIXED = "pure strategies", "dominance", "strategies"
_WRONGLY_DROPPED = (Slip(Hint.DOMINATED, when=lambda step, answer: True),)

ROW_MINIMA = Quantity("row_minima", Shape.VECTOR, ("minima des lignes",), closing=_PURE)
COLUMN_MAXIMA = Quantity("column_maxima", Shape.VECTOR, ("maxima des colonnes",), closing=_PURE)
MAXIMIN = Quantity("maximin", Shape.SCALAR, ("maxmin", "lower value"), "maxᵢ minⱼ aᵢⱼ", closing=_PURE)
MINIMAX = Quantity("minimax", Shape.SCALAR, ("minmax", "upper value"), "minⱼ maxᵢ aᵢⱼ", closing=_PURE)
DROPPED_ROWS = Quantity(
    "dropped_rows", Shape.CONSTRAINTS, (), Hint.DOMINATED, _WRONGLY_DROPPED, closing=_DOMINANCE
)
DROPPED_COLUMNS = Quantity(
    "dropped_columns", Shape.CONSTRAINTS, (), Hint.DOMINATED, _WRONGLY_DROPPED, closing=_DOMINANCE
)
SHIFT = Quantity("shift", Shape.SCALAR, weight=0, closing="linear program")
P = Quantity("p", Shape.VECTOR, ("row strategy",), Hint.GUARANTEES, weight=3, closing=_MIXED)
Q = Quantity("q", Shape.VECTOR, ("column strategy",), Hint.GUARANTEES, weight=3, closing=_MIXED)
VALUE = Quantity("value", Shape.SCALAR, ("v", "value of the game", "valeur"), "ᵗp·A·q", closing="result")


@dataclass(frozen=True)
class Analysis:
    """`rule` is that of dominance."""

    game: Game
    rule: str

    @cached_property
    def removals(self) -> tuple[Removal, ...]:
        return removals(self.game, self.rule)

    @property
    def reduced(self) -> Game:
        return self.removals[-1].after if self.removals else self.game

    def dropped(self, *, is_row: bool) -> Lines:
        return tuple(sorted(each.dropped + 1 for each in self.removals if each.is_row is is_row))


@dataclass(frozen=True)
class Check:
    """What each strategy pays in the whole game, and another that is optimal, if there is one."""

    game: Game
    found: Solution

    @property
    def gains(self) -> Matrix:
        return self.game.gains(self.found.p)

    @property
    def losses(self) -> Matrix:
        return self.game.payoff * self.found.q

    @cached_property
    def others(self) -> tuple[Matrix | None, Matrix | None]:
        swapped = Solution(self.found.q, self.found.p, -self.found.value)
        return another_strategy(self.game, self.found), another_strategy(self.game.swapped, swapped)


def matrix_game(task: Task, run: Recorder) -> Outcome:
    whole = Game.whole(task.problem.given["payoff"])
    analysis = run.explain(Analysis(whole, task.options["dominance"]))
    _pure_strategies(run, whole)
    by_simplex = task.options["by"] == "simplex"
    game = whole if whole.saddles else _without_dominated(run, analysis)
    found, played = _solve(run, game, by_simplex=by_simplex)
    true = found if game in (whole, analysis.reduced) else _solve(Recorder(), whole, by_simplex=False)[0]
    with run.step(_MIXED):
        p = run.choose(P, legal=partial(whole.guarantees, true.value), preferred=found.p)
        q = run.choose(Q, legal=partial(whole.swapped.guarantees, -true.value), preferred=found.q)
    # The value is read off either strategy, against any that the opponent plays.
    gains, losses = whole.gains(p), whole.payoff * q
    read_off = [*(gains[j] for j in played.columns), *(losses[i] for i in played.rows), p.dot(losses)]
    with run.step("result"):
        value = run.choose(VALUE, legal=[found.value, *read_off].__contains__, preferred=found.value)
    run.explain(Check(whole, Solution(p, q, value)))
    return Outcome(Status.OPTIMAL, certificate=Guarantees(p, q), answer=(("p", p), ("q", q)), value=value)


def _pure_strategies(run: Recorder, game: Game) -> None:
    with run.step(_PURE):
        minima = run.record(ROW_MINIMA, vector(map(min, game.table.tolist())))
        maxima = run.record(COLUMN_MAXIMA, vector(map(max, game.table.T.tolist())))
        run.record(MAXIMIN, max(minima))
        run.record(MINIMAX, min(maxima))
        run.event("no saddle" if not game.saddles else "saddles" if game.saddles[1:] else "saddle")


def _without_dominated(run: Recorder, analysis: Analysis) -> Game:
    def from_zero(numbers: Lines) -> Lines:
        return tuple(number - 1 for number in numbers)

    whole = analysis.game
    with run.step(_DOMINANCE):
        for each in sorted(f"{each.kind} {'row' if each.is_row else 'column'}" for each in analysis.removals):
            run.event(each)
        rows = run.choose(
            DROPPED_ROWS,
            legal=lambda numbers: may_drop(whole, from_zero(numbers)),
            preferred=analysis.dropped(is_row=True),
        )
        game = whole.without(rows=from_zero(rows))
        run.require(lambda: bool(game.rows), Hint.IMPASSE)
        columns = run.choose(
            DROPPED_COLUMNS,
            legal=lambda numbers: may_drop(game.swapped, from_zero(numbers)),
            preferred=analysis.dropped(is_row=False),
        )
        game = game.without(columns=from_zero(columns))
        run.require(lambda: bool(game.columns), Hint.IMPASSE)
    return game


def _solve(run: Recorder, game: Game, *, by_simplex: bool) -> tuple[Solution, Game]:
    """With the strategies against which both players get just the value."""
    if game.saddles and not by_simplex:
        i, j = game.saddles[0]
        pure = Solution(game.mixture({i: sp.S.One}), game.swapped.mixture({j: sp.S.One}), game.payoff[i, j])
        return pure, Game(game.payoff, (i,), (j,))
    if by_simplex or min(game.table.shape) > 2:
        with run.step("linear program"):
            shift = run.choose(SHIFT, legal=lambda k: value_of(game) + k > 0, preferred=least_shift(game))
            found = run.explain(Program(game, shift).solved(run)).solution
        rows, columns = (tuple(k for k, weight in enumerate(each) if weight) for each in (found.p, found.q))
        return found, Game(game.payoff, rows, columns)
    if game.table.shape != (2, 2):
        envelope = run.explain(Envelope(game, for_rows=len(game.rows) == 2))
        run.event(f"envelope, best at {len(envelope.best)} corners on {len(envelope.through)} lines")
        game = envelope.square
    return run.explain(Indifference(game)).solution, game


METHOD = Method(
    "matrix-game",
    matrix_game,
    lambda _: None,
    quantities=(
        ROW_MINIMA,
        COLUMN_MAXIMA,
        MAXIMIN,
        MINIMAX,
        DROPPED_ROWS,
        DROPPED_COLUMNS,
        SHIFT,
        P,
        Q,
        VALUE,
    ),
    questions=("saddle-point", "dominance", "algorithm"),
    asks_for=(
        ("saddle-point", ("row_minima", "column_maxima", "maximin", "minimax")),
        ("dominance", ("dropped_rows", "dropped_columns")),
    ),
    keys=(),
    options=(
        Option.choice("dominance", "weak", "strict", "none"),
        Option.choice("by", "shortest", "simplex"),
    ),
    topics=(Topic.GAME,),
    precedence=lambda _: 0,
    work_shape=WorkShape.PAYOFF_TABLE,
)
