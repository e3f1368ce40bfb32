"""One iteration of the primal simplex and of the dual simplex, under the rule in force."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import sympy as sp
from sympy import ImmutableMatrix as Matrix

from tracer.errors import InputError
from tracer.exact.numbers import sign
from tracer.methods.columns import column_of, listed
from tracer.methods.driver import Halt, iterate
from tracer.methods.linear.tableaux.quantities import (
    COLUMN_RATIOS,
    ENTERING,
    LEAVING,
    OBJECTIVE_ROW,
    RATIOS,
    TABLEAU,
)
from tracer.methods.linear.tableaux.tableau import Tableau, parts, size
from tracer.methods.method import Option, Task
from tracer.methods.quantities import BASIS, PIVOT
from tracer.reading import entries
from tracer.trace.hints import Hint
from tracer.trace.outcome import Reason
from tracer.trace.quantity import Quantity
from tracer.trace.recorder import Recorder

MOST_ITERATIONS = 5000

Imposed = tuple[int | str, ...]


def _read_pivots(value: Any) -> tuple[Imposed, ...]:
    pivots = tuple(entries.basis(each) for each in entries.items(value))
    if not all(1 <= len(each) <= 2 for each in pivots):
        raise InputError("a pivot is one variable or two", 'Write pivots = ["x2", ["x1", "x4"]].')
    return pivots


RULE = Option.choice("rule", "dantzig", "bland")
PIVOTS = Option("pivots", (), _read_pivots, 'none, or the first pivots, as in ["x2", ["x1", "x4"]]')


@dataclass(frozen=True)
class Final:
    """The last tableau. `unlimited` is the column with no ratio, or in the dual simplex the row."""

    tableau: Tableau
    unlimited: sp.Symbol | None = None


@dataclass(frozen=True)
class Cycle:
    """The basis is that of iteration `first`."""

    first: int


@dataclass(frozen=True)
class Unfinished:
    tableau: Tableau
    reason: Reason


@dataclass(frozen=True)
class LastTableau:
    """The last pivot allowed has led to an optimal tableau."""

    tableau: Tableau


class Pivoting:
    """Runs phases. The author's pivots are used up in order, from one phase to the next."""

    def __init__(self, run: Recorder, task: Task | None = None) -> None:
        self.run = run
        self.limit = task.iterations if task else MOST_ITERATIONS
        self.bland = task is not None and task.options["rule"] == "bland"
        self.rule_is_set = task is not None and "rule" in task.imposed
        self.imposed: list[Imposed] = list(task.options["pivots"]) if task else []
        self._seen: list[frozenset[sp.Symbol]] = []
        self._cycled = False
        self._auxiliary: sp.Symbol | None = None

    def primal(self, tableau: Tableau, name: str = "iteration") -> Final | Unfinished:
        return self._phase(tableau, self._primal_iteration, name)

    def dual(self, tableau: Tableau, name: str = "iteration") -> Final | Unfinished:
        return self._phase(tableau, self._dual_iteration, name)

    def with_auxiliary(self, tableau: Tableau, auxiliary: sp.Symbol) -> Final | Unfinished:
        """Phase 1, whose first pivot makes the basis feasible."""
        self._auxiliary = auxiliary

        def advance(tableau: Tableau) -> Tableau:
            if self._seen:
                return self._primal_iteration(tableau)
            tableau = self.shown(tableau)
            self._seen.append(frozenset(tableau.basis))
            self.run.event("auxiliary enters")
            entering = self.run.choose(ENTERING, legal=[auxiliary], preferred=auxiliary)
            lowest = tableau.with_least_ratio(tableau.basis, tableau.rows[:, -1])
            return change_basis(self.run, tableau, entering, self._second_choice(LEAVING, lowest, []))

        return self._phase(tableau, advance, "phase 1 iteration")

    def _phase(
        self, tableau: Tableau, advance: Callable[[Tableau], Tableau], name: str
    ) -> Final | Unfinished:
        self._seen, self._cycled = [], False

        def tested(tableau: Tableau) -> Tableau:
            tableau = advance(tableau)
            # The end of phase 1 is not the end of the problem.
            is_last = len(self._seen) == self.limit and not name.startswith("phase 1")
            if is_last and not tableau.improving and not tableau.negative:
                raise Halt(Final(self.run.explain(LastTableau(tableau)).tableau))
            return tableau

        last, ending = iterate(self.run, tableau, tested, self.limit, name)
        if isinstance(ending, Reason):
            return self.run.explain(Unfinished(last, ending))
        assert isinstance(ending, Final)
        return ending

    def shown(self, tableau: Tableau) -> Tableau:
        run = self.run
        if not run.keeps_working:
            return tableau
        run.name_columns(tableau.variables)
        basis = run.record(BASIS, tableau.basis)
        rows, objective = run.record(TABLEAU, tableau.rows), run.record(OBJECTIVE_ROW, tableau.objective)
        tableau = run.explain(replace(tableau, basis=basis, rows=rows, objective=objective))
        if tableau.at_zero:
            run.event("degenerate")
        return tableau

    def _primal_iteration(self, tableau: Tableau) -> Tableau:
        tableau = self.shown(tableau)
        self.run.require(lambda: not tableau.negative, Hint.INFEASIBLE)
        improving = _decisive(tableau)
        if not improving:
            raise Halt(Final(tableau))
        if improving[0] != tableau.improving[0]:
            self.run.event("passed over")
        wanted = self._next_pivot(tableau)
        entering = self._first_choice(ENTERING, improving, lambda s: size(tableau.gain(s)), wanted[:1])
        ratios = self._ratios(RATIOS, tableau.ratios(entering))
        limiting = tableau.with_least_ratio(tableau.basis, ratios)
        if not limiting:
            raise Halt(Final(tableau, entering))
        # x0 has the smallest index, though its column is the last.
        limiting.sort(key=lambda symbol: symbol != self._auxiliary)
        return change_basis(self.run, tableau, entering, self._second_choice(LEAVING, limiting, wanted[1:]))

    def _dual_iteration(self, tableau: Tableau) -> Tableau:
        tableau = self.shown(tableau)
        if not tableau.negative:
            raise Halt(Final(tableau))
        wanted = self._next_pivot(tableau)[::-1]
        leaving = self._first_choice(LEAVING, tableau.negative, lambda s: size(-tableau.b[s]), wanted[:1])
        ratios = self._ratios(COLUMN_RATIOS, tableau.column_ratios(leaving))
        limiting = tableau.with_least_ratio(tableau.variables, ratios)
        if not limiting:
            raise Halt(Final(tableau, leaving))
        return change_basis(self.run, tableau, self._second_choice(ENTERING, limiting, wanted[1:]), leaving)

    def _ratios(self, quantity: Quantity, ratios: Matrix) -> Matrix:
        return self.run.record(quantity, ratios) if self.run.keeps_working else ratios

    def _next_pivot(self, tableau: Tableau) -> list[sp.Symbol]:
        """The variables that the author imposes here, if any. A basis seen before calls Bland's rule in."""
        basis = frozenset(tableau.basis)
        if basis in self._seen and not (self._cycled or self.bland or self.imposed):
            self._cycled = True
            self.run.event("cycle")
            self.run.explain(Cycle(self._seen.index(basis) + 1))
        self._seen.append(basis)
        if self.bland or self._cycled:
            self.run.event("bland")
        names = self.imposed.pop(0) if self.imposed else ()
        return [tableau.variables[column_of(name, tableau.variables, "options.pivots")] for name in names]

    def _first_choice(
        self,
        quantity: Quantity,
        legal: list[sp.Symbol],
        merit: Callable[[sp.Symbol], Any],
        wanted: list[sp.Symbol],
    ) -> sp.Symbol:
        if wanted:
            return self._as_imposed(quantity, legal, wanted[0])
        best = legal[:1] if self.bland or self._cycled else _best(legal, merit)
        allowed = best if self.rule_is_set else legal
        return self.run.choose(quantity, legal=allowed, preferred=best[0], tie=len(best) > 1)

    def _second_choice(
        self, quantity: Quantity, legal: list[sp.Symbol], wanted: list[sp.Symbol]
    ) -> sp.Symbol:
        if wanted:
            return self._as_imposed(quantity, legal, wanted[0])
        allowed = legal[:1] if self.bland else legal
        return self.run.choose(quantity, legal=allowed, preferred=legal[0], tie=len(legal) > 1)

    def _as_imposed(self, quantity: Quantity, legal: list[sp.Symbol], wanted: sp.Symbol) -> sp.Symbol:
        if wanted not in legal:
            cause = f"{wanted} cannot be the {quantity.name} variable at {self.run.path[-1]}"
            raise InputError(cause, f"The simplex method allows {listed(legal)} there.", key="options.pivots")
        self.run.event(f"imposed {quantity.name}")
        return self.run.choose(quantity, legal=[wanted], preferred=wanted)


def change_basis(run: Recorder, tableau: Tableau, entering: sp.Symbol, leaving: sp.Symbol) -> Tableau:
    pivot = tableau.column(entering)[leaving]
    run.record(PIVOT, pivot)
    run.require(lambda: pivot != 0, Hint.ZERO_PIVOT)
    run.event("change of basis")
    return tableau.pivot(entering, leaving)


def _best(legal: list[sp.Symbol], merit: Callable[[sp.Symbol], Any]) -> list[sp.Symbol]:
    top = max(map(merit, legal))
    return [symbol for symbol in legal if merit(symbol) == top]


def _decisive(tableau: Tableau) -> list[sp.Symbol]:
    """The improving columns. With big M, a column with no ratio proves nothing while M can still be shed."""
    urgent = {symbol for symbol in tableau.improving if parts(tableau.costs[symbol])[0] != 0}
    if not urgent:
        return tableau.improving
    return [
        s for s in tableau.improving if s in urgent or any(sign(a) > 0 for a in tableau.column(s).values())
    ]
