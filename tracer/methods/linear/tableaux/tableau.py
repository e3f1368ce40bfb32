"""The simplex tableau."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import sympy as sp
from sympy import ImmutableMatrix as Matrix

from tracer.exact.linalg import column, columns, matrix, neat, pivoted, rows, vector
from tracer.exact.numbers import by_value, least, quotient, sign
from tracer.problem.model import Sense, linear_form

BIG_M = sp.Symbol("M")

Variables = tuple[sp.Symbol, ...]


def parts(entry: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """(a, b) for aM + b. As M is as large as need be, a decides before b."""
    return (
        (sp.S.Zero, entry)
        if entry.is_Rational or entry.is_number
        else (entry.coeff(BIG_M, 1), entry.coeff(BIG_M, 0))
    )


def size(entry: sp.Expr) -> tuple[object, ...]:
    """A sort key."""
    return tuple(map(by_value, parts(entry)))


@dataclass(frozen=True)
class Tableau:
    """`rows` end with b. `objective` is the f row: the reduced costs, then minus the value of f.

    `stated` are the costs c_j, before any variable was eliminated from f.
    """

    variables: Variables
    basis: Variables
    rows: Matrix
    objective: Matrix
    sense: Sense
    stated: tuple[sp.Expr, ...] = field(default=(), compare=False)

    @cached_property
    def position(self) -> dict[sp.Symbol, int]:
        return {symbol: j for j, symbol in enumerate(self.variables)}

    @cached_property
    def non_basic(self) -> Variables:
        basic = set(self.basis)
        return tuple(symbol for symbol in self.variables if symbol not in basic)

    @cached_property
    def b(self) -> dict[sp.Symbol, sp.Expr]:
        return dict(zip(self.basis, column(self.rows, -1), strict=True))

    @cached_property
    def costs(self) -> dict[sp.Symbol, sp.Expr]:
        return dict(zip(self.variables, column(self.objective, 0), strict=False))

    @property
    def priced(self) -> list[sp.Expr]:
        """Each z_j: the basic costs times the column."""
        return [sp.expand(c - self.costs[s]) for c, s in zip(self.stated, self.variables, strict=True)]

    @property
    def value(self) -> sp.Expr:
        return -self.objective[-1]

    @property
    def solution(self) -> Matrix:
        return vector(self.b.get(symbol, 0) for symbol in self.variables)

    def column(self, symbol: sp.Symbol) -> dict[sp.Symbol, sp.Expr]:
        if symbol not in self._columns:
            self._columns[symbol] = dict(
                zip(self.basis, column(self.rows, self.position[symbol]), strict=True)
            )
        return dict(self._columns[symbol])

    @cached_property
    def _columns(self) -> dict[sp.Symbol, dict[sp.Symbol, sp.Expr]]:
        return {}

    def row(self, basic: sp.Symbol) -> dict[sp.Symbol, sp.Expr]:
        return dict(zip(self.variables, self.rows[self.basis.index(basic), :].flat(), strict=False))

    def gain(self, symbol: sp.Symbol) -> sp.Expr:
        """How much the objective improves for each unit of `symbol`."""
        return self.costs[symbol] if self.sense is Sense.MAX else -self.costs[symbol]

    @cached_property
    def improving(self) -> list[sp.Symbol]:
        costs, wanted = ((s, parts(self.costs[s])) for s in self.non_basic), -self.sense.sign
        return [symbol for symbol, (large, rest) in costs if (sign(large) or sign(rest)) == wanted]

    @property
    def negative(self) -> list[sp.Symbol]:
        return [symbol for symbol in self.variables if symbol in self.b and sign(self.b[symbol]) < 0]

    @property
    def at_zero(self) -> list[sp.Symbol]:
        return [symbol for symbol, value in self.b.items() if value is sp.S.Zero]

    def ratios(self, entering: sp.Symbol) -> Matrix:
        """Infinite where the row sets no limit."""
        pairs = zip(self.b.values(), self.column(entering).values(), strict=True)
        return vector(quotient(b, entry) if sign(entry) > 0 else sp.oo for b, entry in pairs)

    def column_ratios(self, leaving: sp.Symbol) -> Matrix:
        """Those of the dual simplex. Infinite where the column sets no limit."""
        entries = self.row(leaving).items()
        return vector(
            quotient(self.gain(symbol), entry) if sign(entry) < 0 else sp.oo for symbol, entry in entries
        )

    def with_least_ratio(self, owners: Sequence[sp.Symbol], ratios: Matrix) -> list[sp.Symbol]:
        """The variables whose ratio is finite and least, by index."""
        finite = {s: ratio for s, ratio in zip(owners, ratios.flat(), strict=True) if ratio is not sp.oo}
        low = least(finite.values())
        return sorted((s for s, ratio in finite.items() if ratio == low), key=self.position.__getitem__)

    def limiting(self, entering: sp.Symbol) -> list[tuple[sp.Expr, sp.Expr]]:
        """The two terms of each ratio."""
        return [(self.b[basic], entry) for basic, entry in self.column(entering).items() if sign(entry) > 0]

    def edge(self, entering: sp.Symbol) -> Matrix:
        """How every variable moves for each unit of `entering`."""
        column = self.column(entering)
        return vector(1 if symbol == entering else -column.get(symbol, 0) for symbol in self.variables)

    @cached_property
    def dictionary(self) -> dict[sp.Symbol, sp.Expr]:
        """Each basic variable in terms of the non-basic ones."""
        others = columns(self.rows, [self.position[symbol] for symbol in self.non_basic]).tolist()
        return {
            s: self.b[s] - linear_form(row, self.non_basic) for s, row in zip(self.basis, others, strict=True)
        }

    @property
    def objective_terms(self) -> list[tuple[sp.Expr, sp.Symbol]]:
        return [(self.costs[symbol], symbol) for symbol in self.non_basic if self.costs[symbol] != 0]

    def pivot(self, entering: sp.Symbol, leaving: sp.Symbol) -> "Tableau":
        r, c = self.basis.index(leaving), self.position[entering]
        body = pivoted(self.rows, r, c)
        return replace(
            self,
            basis=(*self.basis[:r], entering, *self.basis[r + 1 :]),
            rows=body,
            objective=neat(self.objective + rows(body, [r]).T * -self.objective[c]),
        )

    def with_objective(self, costs: Sequence[sp.Expr], constant: sp.Expr, sense: Sense) -> "Tableau":
        """The same basis, with Σ cost·x + constant written in the non-basic variables."""
        basic = vector(costs[self.position[symbol]] for symbol in self.basis)
        objective = neat(vector([*costs, -constant]) - self.rows.T * basic)
        return replace(self, objective=objective, sense=sense, stated=tuple(costs))

    def with_row(self, terms: Mapping[sp.Symbol, sp.Expr], bound: sp.Expr, slack: sp.Symbol) -> "Tableau":
        """With Σ terms + slack = bound as a last row, in the non-basic variables. `Pivoting.dual` goes on."""
        n = len(self.variables)
        body = [[*row[:n], 0, row[n]] for row in self.rows.tolist()]
        new = [*(terms.get(symbol, sp.S.Zero) for symbol in self.variables), sp.S.One, bound]
        for basic, row in zip(self.basis, body, strict=True):
            if basic in terms:
                new = [entry - terms[basic] * other for entry, other in zip(new, row, strict=True)]
        return Tableau(
            (*self.variables, slack),
            (*self.basis, slack),
            neat(matrix([*body, new], n + 2)),
            vector([*self.objective[:n], 0, self.objective[n]]),
            self.sense,
            (*self.stated, sp.S.Zero) if self.stated else (),
        )

    def only(self, variables: Variables) -> "Tableau":
        """Without the other columns, and without the rows where they are basic."""
        kept = [*(self.position[symbol] for symbol in variables), len(self.variables)]
        lines = [r for r, symbol in enumerate(self.basis) if symbol in variables]
        basis = tuple(self.basis[r] for r in lines)
        stated = tuple(self.stated[j] for j in kept[:-1]) if self.stated else ()
        return Tableau(
            variables, basis, self.rows.extract(lines, kept), rows(self.objective, kept), self.sense, stated
        )
