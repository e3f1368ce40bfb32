"""When the reduced gradient changes its basis, and which variables it exchanges."""

from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import dataclass
from itertools import count

import sympy as sp
from sympy import ImmutableMatrix as Matrix

from tracer.exact.linalg import neat, rows
from tracer.exact.numbers import sign
from tracer.methods.feasible.directions.basis import Exchange, System, Variables, largest_first
from tracer.methods.quantities import ENTERING, LEAVING, PIVOT
from tracer.trace.hints import Hint
from tracer.trace.recorder import Recorder


@dataclass(frozen=True)
class Degenerate:
    """Basic variables that stay at zero, since no positive variable can replace them."""

    variables: Variables


class BasisChange:
    """The exchanges that follow one step, which has arrived at `x`."""

    def __init__(self, run: Recorder, system: System, basis: Variables, inverse: Matrix, x: Matrix) -> None:
        self.run = run
        self.system = system
        self.basis = basis
        self.inverse = inverse
        self.value = dict(zip(system.form.variables, x, strict=True))
        self.order = [system.form.variables[j] for j in largest_first(x)]

    def apply(self, d: Matrix, *, largest: bool, stalled: bool) -> Variables:
        for number in count(1):
            wanted = self._is_larger if largest and not stalled else self._is_safer
            leaving = [s for s in self.basis if any(wanted(s, r) for r in self._candidates(s))]
            if not leaving:
                break
            if largest and not stalled:
                leaving = [s for s in reversed(self.order) if s in leaving]
            with self.run.step(f"exchange {number}") if number > 1 else nullcontext():
                self._exchange(leaving, wanted)
        if number == 1 and (stalled or not largest):
            self._unblock(dict(zip(self.system.form.variables, d, strict=True)), stalled)
        if zeros := tuple(s for s in self.basis if self.value[s] == 0):
            self.run.event("degenerate")
            self.run.explain(Degenerate(zeros))
        return self.basis

    def _is_safer(self, leaving: sp.Symbol, entering: sp.Symbol) -> bool:
        return self.value[leaving] == 0 and self.value[entering] != 0

    def _is_larger(self, leaving: sp.Symbol, entering: sp.Symbol) -> bool:
        return self.order.index(entering) < self.order.index(leaving)

    def _unblock(self, d: dict[sp.Symbol, sp.Expr], stalled: bool) -> None:
        """No positive variable can enter, so a variable that stopped the step gives way to a zero one."""

        def fits(leaving: sp.Symbol, entering: sp.Symbol) -> bool:
            return not stalled or sign(d[entering] * self._pivots(leaving)[entering]) > 0

        blocking = [s for s in self.basis if self.value[s] == 0 and sign(d[s]) < 0]
        if leaving := [s for s in blocking if any(fits(s, r) for r in self._candidates(s))]:
            self.run.event("unblocked" if stalled else "exchange of zeros")
            self._exchange(leaving, fits)

    def _pivots(self, leaving: sp.Symbol) -> dict[sp.Symbol, sp.Expr]:
        row = neat(rows(self.inverse, [self.basis.index(leaving)]) * self.system.A)
        return dict(zip(self.system.form.variables, row, strict=True))

    def _candidates(self, leaving: sp.Symbol) -> list[sp.Symbol]:
        """The variables that could replace `leaving`, by decreasing value."""
        pivots = self._pivots(leaving)
        return [r for r in self.order if r not in self.basis and sign(pivots[r]) != 0]

    def _exchange(self, leavers: list[sp.Symbol], fits: Callable[[sp.Symbol, sp.Symbol], bool]) -> None:
        run = self.run
        leaving = run.choose(LEAVING, legal=leavers, preferred=leavers[0], tie=len(leavers) > 1)
        possible = self._candidates(leaving)
        fitting = [r for r in possible if fits(leaving, r)]
        tied = [r for r in fitting if self.value[r] == self.value[fitting[0]]]
        entering = run.choose(ENTERING, legal=tied, preferred=tied[0], tie=len(tied) > 1)
        earlier = self.order[: self.order.index(entering)]
        passed = tuple(r for r in earlier if r not in self.basis and r not in possible)
        exchange = run.explain(
            Exchange(self.system, self.basis, self.inverse, leaving, entering, self.value, passed)
        )
        run.record(PIVOT, exchange.pivot)
        run.require(lambda: exchange.pivot != 0, Hint.SINGULAR)
        run.event("change of basis")
        self.basis, self.inverse = exchange.new_basis, exchange.new_inverse
