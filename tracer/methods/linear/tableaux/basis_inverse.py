"""One iteration of the revised simplex method, which works from the inverse of the basis matrix."""

from dataclasses import dataclass, replace
from functools import cached_property

import sympy as sp
from sympy import ImmutableMatrix as Matrix

from tracer.exact.linalg import columns, dot, identity, independent_columns, inverse, neat, rows, vector
from tracer.exact.numbers import sign, tidy
from tracer.methods.driver import Halt
from tracer.methods.linear.tableaux.phases import FirstBasis
from tracer.methods.linear.tableaux.pivoting import Final, Pivoting, Unfinished
from tracer.methods.linear.tableaux.quantities import ENTERING, LEAVING, RATIOS
from tracer.methods.linear.tableaux.tableau import Tableau, Variables, size
from tracer.methods.method import Task
from tracer.methods.quantities import BASIS
from tracer.trace.hints import Hint
from tracer.trace.quantity import Quantity, Shape, Slip
from tracer.trace.recorder import Recorder

A_B = Quantity("A_B", Shape.MATRIX, ("basis matrix", "matrice de base"), columns="basis")
A_B_INV = Quantity(
    "A_B_inv",
    Shape.MATRIX,
    ("inverse", "A_B inverse", "B inverse", "inverse of B", "inverse de B", "inv(A_B)", "inv(B)", "B^-1"),
    "A_B·A_B⁻¹ = I",
    (
        Slip(Hint.NOT_INVERTED, lambda step: step["A_B"]),
        Slip(Hint.NO_DETERMINANT, lambda step: step["A_B"].adjugate()),
    ),
    rows="basis",
)
X_B = Quantity("x_B", Shape.VECTOR, ("b bar",), "A_B⁻¹·b", rows="basis")
MULTIPLIERS = Quantity(
    "multipliers",
    Shape.VECTOR,
    ("simplex multipliers", "multiplicateurs", "prices", "dual prices", "pi"),
    "ᵗc_B·A_B⁻¹",
)
REDUCED_COSTS = Quantity("reduced_costs", Shape.VECTOR, ("coûts réduits", "coûts marginaux"), "c − ᵗA·π")
COLUMN = Quantity("column", Shape.VECTOR, ("entering column", "colonne entrante"), "A_B⁻¹·A_j", rows="basis")
ETA = Quantity("eta_matrix", Shape.MATRIX, ("E", "matrice eta", "elementary matrix"))


@dataclass(frozen=True)
class Equations:
    """Ax = b and the costs of one phase. `kept` are the rows of the canonical form that are left."""

    variables: Variables
    A: Matrix
    b: Matrix
    costs: Matrix
    constant: sp.Expr
    kept: tuple[int, ...]

    def of(self, basis: Variables) -> Matrix:
        return columns(self.A, [self.variables.index(symbol) for symbol in basis])

    def costs_of(self, basis: Variables) -> Matrix:
        return vector(self.costs[self.variables.index(symbol)] for symbol in basis)


@dataclass(frozen=True)
class Vertex:
    basis: Variables
    inverse: Matrix
    x_B: Matrix

    @property
    def is_identity(self) -> bool:
        return self.inverse == identity(len(self.basis))


@dataclass(frozen=True)
class Pricing:
    """A basis with its multipliers. `tableau` holds the reduced costs."""

    equations: Equations
    vertex: Vertex
    multipliers: Matrix
    tableau: Tableau

    @property
    def reduced_costs(self) -> list[sp.Expr]:
        return [self.tableau.costs[symbol] for symbol in self.tableau.non_basic]

    @cached_property
    def opposite(self) -> "Pricing":
        """For the opposite of the objective."""
        old, tableau = self.equations, self.tableau
        equations = replace(old, costs=-old.costs, constant=-old.constant)
        tableau = replace(tableau, objective=-tableau.objective, sense=tableau.sense.opposite)
        return Pricing(equations, self.vertex, -self.multipliers, tableau)


@dataclass(frozen=True)
class Update:
    """What the eta matrix leads to."""

    pricing: Pricing


class RevisedPivoting(Pivoting):
    """The phases and the rules are those of the simplex method. Its tableaux only carry the results."""

    equations: Equations

    def __init__(self, run: Recorder, task: Task, first: FirstBasis) -> None:
        super().__init__(run, task)
        self.first = first
        self._next: Vertex | None = None

    def primal(self, tableau: Tableau, name: str = "iteration") -> Final | Unfinished:
        self.begin(tableau)
        return super().primal(tableau, name)

    def begin(self, tableau: Tableau) -> None:
        """Takes the columns and the costs of a phase, without the equations that follow from the others."""
        form, costs = self.first.form, vector(tableau.stated)
        A = self.first.tableau.rows[:, :-1] if len(tableau.variables) > len(form.variables) else form.A
        kept = independent_columns(columns(A, [tableau.position[symbol] for symbol in tableau.basis]).T)
        constant = tidy(tableau.value - dot(costs, tableau.solution))
        self.equations = Equations(
            tableau.variables, rows(A, kept), rows(form.b, kept), costs, constant, tuple(kept)
        )

    def vertex(self, basis: Variables) -> Vertex:
        """The inverse and the values come from the last update, as long as that is of this basis."""
        run, equations, known = self.run, self.equations, self._next
        run.name_columns(equations.variables)
        basis = run.record(BASIS, basis)
        matrix = run.record(A_B, equations.of(basis))
        if known is None or known.basis != basis or matrix != equations.of(basis):
            run.require(lambda: matrix.is_square and matrix.det() != 0, Hint.SINGULAR)
            found = inverse(matrix)
            known = Vertex(basis, found, neat(found * equations.b))
        else:
            run.event("updated inverse")
        found = run.record(A_B_INV, known.inverse)
        x_B = run.record(X_B, known.x_B if found == known.inverse else neat(found * equations.b))
        return run.explain(Vertex(basis, found, x_B))

    def priced(self, run: Recorder, vertex: Vertex, tableau: Tableau) -> Pricing:
        equations, c_B = self.equations, self.equations.costs_of(vertex.basis)
        multipliers = run.record(MULTIPLIERS, neat(vertex.inverse.T * c_B))
        costs = zip(equations.variables, neat(equations.costs - equations.A.T * multipliers), strict=True)
        reduced = run.record(REDUCED_COSTS, vector(0 if s in vertex.basis else cost for s, cost in costs))
        tableau = replace(
            tableau,
            basis=vertex.basis,
            rows=neat(vertex.inverse * equations.A).row_join(vertex.x_B),
            objective=vector([*reduced, tidy(-dot(c_B, vertex.x_B) - equations.constant)]),
        )
        return run.explain(Pricing(equations, vertex, multipliers, run.explain(tableau)))

    def shown(self, tableau: Tableau) -> Tableau:
        """Before an artificial variable is taken out of the basis."""
        self.vertex(tableau.basis)
        self._next = None
        return self.run.explain(tableau)

    def _primal_iteration(self, tableau: Tableau) -> Tableau:
        run, vertex = self.run, self.vertex(tableau.basis)
        run.require(lambda: all(sign(value) >= 0 for value in vertex.x_B), Hint.INFEASIBLE)
        tableau = self.priced(run, vertex, tableau).tableau
        if tableau.at_zero:
            run.event("degenerate")
        if not tableau.improving:
            raise Halt(Final(tableau))
        wanted = self._next_pivot(tableau)
        entering = self._first_choice(
            ENTERING, tableau.improving, lambda symbol: size(tableau.gain(symbol)), wanted[:1]
        )
        column = run.record(COLUMN, neat(vertex.inverse * self.equations.of((entering,))))
        pairs = zip(vertex.x_B, column, strict=True)
        ratios = run.record(RATIOS, vector(tidy(x / d) if sign(d) > 0 else sp.oo for x, d in pairs))
        if not (limiting := tableau.with_least_ratio(vertex.basis, ratios)):
            raise Halt(Final(tableau, entering))
        r = vertex.basis.index(self._second_choice(LEAVING, limiting, wanted[1:]))
        run.require(lambda: column[r] != 0, Hint.ZERO_PIVOT)
        run.event("change of basis")
        eta = run.record(ETA, eta_matrix(column, r))
        basis = (*vertex.basis[:r], entering, *vertex.basis[r + 1 :])
        self._next = Vertex(basis, neat(eta * vertex.inverse), neat(eta * vertex.x_B))
        return run.explain(Update(self.priced(Recorder(), self._next, tableau))).pricing.tableau


def eta_matrix(column: Matrix, r: int) -> Matrix:
    """The identity but for its column r. It turns `column` into the unit column of row r."""
    eta = vector(tidy((1 if i == r else -entry) / column[r]) for i, entry in enumerate(column))
    unit = identity(len(column))
    return Matrix.hstack(unit[:, :r], eta, unit[:, r + 1 :])
