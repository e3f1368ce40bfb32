"""Is the optimum of a linear program unique? If not, another one."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import sympy as sp
from sympy import ImmutableMatrix as Matrix

from tracer.exact.linalg import is_zero, neat
from tracer.exact.numbers import least
from tracer.methods.linear.tableaux.phases import solve_quietly
from tracer.methods.linear.tableaux.results import Solved
from tracer.methods.linear.tableaux.tableau import Tableau, Variables
from tracer.problem.model import Sense
from tracer.trace.checks.certificates import verify


@dataclass(frozen=True)
class Other:
    """Another optimum. If one pivot from the last tableau leads there, `entering` is raised to `step`."""

    point: Matrix
    entering: sp.Symbol | None = None
    step: sp.Expr | None = None
    unlimited: bool = False


@dataclass(frozen=True)
class Optima:
    solved: Solved
    tableau: Tableau

    @property
    def free_of_cost(self) -> Variables:
        return tuple(symbol for symbol in self.tableau.non_basic if self.tableau.costs[symbol] == 0)

    @property
    def costly(self) -> Variables:
        return tuple(symbol for symbol in self.tableau.non_basic if self.tableau.costs[symbol] != 0)

    @cached_property
    def other(self) -> Other | None:
        """None proves that the optimum is unique."""
        outcome = self.solved.outcome
        for candidate in self._candidates() if self.free_of_cost else ():
            if not is_zero(candidate.point - outcome.point):
                verify(self.solved.form.original, replace(outcome, point=candidate.point))
                return candidate
        return None

    def _candidates(self) -> Iterator[Other]:
        form, tableau = self.solved.form, self.tableau
        for entering in self.free_of_cost:
            step = least(tableau.ratios(entering))
            length = sp.S.One if step is sp.oo else step
            yield Other(self._along(tableau, entering, length), entering, length, step is sp.oo)
        # Degeneracy can hide the others: push each variable both ways over the optimal face.
        face = tableau.only(tuple(symbol for symbol in tableau.variables if symbol not in self.costly))
        for substitution in form.substitutions:
            costs = [sp.S(dict(substitution.parts).get(symbol, 0)) for symbol in face.variables]
            for sense in Sense:
                end = solve_quietly(face.with_objective(costs, sp.S.Zero, sense))
                yield Other(self._along(end.tableau, end.unlimited, sp.S.One))

    def _along(self, tableau: Tableau, entering: sp.Symbol | None, step: sp.Expr) -> Matrix:
        x = tableau.solution if entering is None else tableau.solution + step * tableau.edge(entering)
        values = dict(zip(tableau.variables, x, strict=True))
        form = self.solved.form
        return form.user_point(neat(Matrix([values.get(symbol, 0) for symbol in form.variables])))
