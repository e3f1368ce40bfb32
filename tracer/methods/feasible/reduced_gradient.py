"""The reduced gradient, on the augmented form Ax = b, x ≥ 0.

Direction: with r the reduced gradient, `wolfe` takes d_j = 0 if r_j > 0 and x_j = 0, else −r_j.
`mccormick` takes d_j = −x_j·r_j if r_j > 0, else −r_j. The run ends when d = 0.
Basis: `keep` replaces a basic variable when it is zero, by the largest non-basic one with a non-zero pivot.
`largest` takes, after every move, the largest variables whose columns are independent. So does a first
basis that the exercise leaves out.
Degeneracy: if α₁ = 0, the variable that blocks leaves. If a basis comes back at the same point, only the
first variable with d_j ≠ 0 moves (Bland's rule) until the point changes, so the run cannot cycle.
Ties go to the smallest index.
"""

from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property, partial

import sympy as sp
from sympy import ImmutableMatrix as Matrix

from tracer.exact.function import Function
from tracer.exact.linalg import beside, independent_columns, inverse, is_zero, neat, rows, vector
from tracer.exact.numbers import sign, tidy
from tracer.exact.polynomials import expanded, shifted
from tracer.methods.columns import given_basis
from tracer.methods.feasible.directions.basis import System, Variables, largest_first
from tracer.methods.feasible.directions.basis_change import BasisChange
from tracer.methods.feasible.directions.loop import StepLimit, feasible, longest_step, move, stop_at, walk
from tracer.methods.feasible.directions.start import given_start, starting_point
from tracer.methods.iterates import Line, gradient_at
from tracer.methods.kkt_check import LAMBDA, MU, KKTCheck
from tracer.methods.method import Method, Option, Scope, Task, linear_constraints_only
from tracer.methods.quantities import ALPHA1, ALPHA2, BASIS, ENTERING, GRADIENT, LEAVING, PIVOT, X_NEXT, D, X
from tracer.problem.model import Sense, linear_form
from tracer.problem.standard_form import standard_form
from tracer.trace.hints import Hint
from tracer.trace.outcome import Outcome
from tracer.trace.quantity import Quantity, Shape, Slip
from tracer.trace.recorder import Recorder

A_B = Quantity("A_B", Shape.MATRIX, columns="basis")
A_N = Quantity("A_N", Shape.MATRIX)
A_B_INV = Quantity(
    "A_B_inv",
    Shape.MATRIX,
    ("inverse", "A_B inverse", "inverse of A_B", "inverse de A_B", "inv(A_B)", "B^-1"),
    "A_B·A_B⁻¹ = I",
    (
        Slip(Hint.NOT_INVERTED, lambda step: step["A_B"]),
        Slip(Hint.NO_DETERMINANT, lambda step: step["A_B"].adjugate()),
    ),
    rows="basis",
)
REDUCED_GRADIENT = Quantity(
    "reduced_gradient",
    Shape.VECTOR,
    ("r", "gradient réduit", "∇f bar", "grad f bar", "reduced grad"),
    "−ᵗ∇f_B·A_B⁻¹·A_N + ᵗ∇f_N",
    (Slip(Hint.MINUS_IN_FORMULA, lambda step: step["Blocks"].without_the_minus),),
)
D_N = Quantity(
    "d_N",
    Shape.VECTOR,
    slips=(Slip(Hint.NOT_HELD, when=lambda step, d_N: step["Blocks"].lowers_a_zero(d_N)),),
)
D_B = Quantity("d_B", Shape.VECTOR, formula="−A_B⁻¹·A_N·d_N", rows="basis")


class Entry(StrEnum):
    """Why an entry of d_N has its value."""

    OPPOSITE = "opposite"
    HELD = "held"
    SCALED = "scaled"
    WAITING = "waiting"


@dataclass(frozen=True)
class Iterate:
    """`tried` holds the bases already used at this point."""

    x: Matrix
    basis: Variables
    tried: tuple[Variables, ...] = ()

    @property
    def cycled(self) -> bool:
        return len({*self.tried, self.basis}) <= len(self.tried)


@dataclass(frozen=True)
class Blocks:
    """x and ∇f split along B and N, and f̄, the objective in the non-basic variables alone."""

    system: System
    B: Variables
    N: Variables
    x: Matrix
    gradient: Matrix
    inverse: Matrix

    @cached_property
    def response(self) -> Matrix:
        """−A_B⁻¹A_N: how x_B answers a change of x_N."""
        return neat(-self.inverse * self.system.columns(self.N))

    @property
    def without_the_minus(self) -> Matrix:
        return self.system.part(self.gradient, self.N) - self.response.T * self.system.part(
            self.gradient, self.B
        )

    def lowers_a_zero(self, d_N: Matrix) -> bool:
        return any(
            x_j == 0 and sign(d_j) < 0 for x_j, d_j in zip(self.system.part(self.x, self.N), d_N, strict=True)
        )

    @cached_property
    def basic_values(self) -> dict[sp.Symbol, sp.Expr]:
        terms = beside(self.inverse * self.system.b, self.response).tolist()
        values = (shifted(linear_form(row, self.N), 1, constant) for constant, *row in terms)
        return dict(zip(self.B, map(tidy, values), strict=True))

    @cached_property
    def f_bar(self) -> Function:
        expr = sp.S(self.system.form.objective.xreplace(self.basic_values))
        if self.system.form.problem.f.degree in (1, 2) and (flat := expanded(expr, self.N)) is not None:
            return Function(flat, self.N)
        degree = Function(expr, self.N).degree
        return Function(sp.expand(expr) if degree is not None and degree <= 2 else expr, self.N)

    @property
    def f_bar_gradient(self) -> Matrix:
        return self.f_bar.gradient(self.system.part(self.x, self.N))


@dataclass(frozen=True)
class Direction:
    entries: tuple[Entry, ...]


def reduced_gradient(task: Task, run: Recorder) -> Outcome:
    form = run.explain(standard_form(task.problem, Sense.MIN))
    if task.start is not None:
        x = given_start(task, form)
    elif isinstance(found := starting_point(task, run), Outcome):
        return found
    else:
        x = form.augmented_point(found)
    system = run.explain(System(form))
    run.name_columns(form.variables)
    if task.basis is None:
        basis = independent_columns(system.A, largest_first(x))
    else:
        basis = given_basis(task.basis, form.variables, system.A, largest_first(x))
    first = run.explain(Iterate(x, system.variables(basis)))
    return walk(task, run, first, partial(_iteration, task, run, system), form)


def _iteration(task: Task, run: Recorder, system: System, state: Iterate) -> Iterate:
    problem = system.form.problem
    x = feasible(run, X, problem, state.x)
    B = _basis(task, run, system, state)
    N = system.others(B)
    gradient = gradient_at(task, run, problem.f, x)
    basic, non_basic = run.record(A_B, system.columns(B)), run.record(A_N, system.columns(N))
    run.require(lambda: len(independent_columns(basic)) == len(B), Hint.SINGULAR)
    B_inv = run.record(A_B_INV, inverse(basic))
    run.explain(Blocks(system, B, N, x, gradient, B_inv))
    response = neat(-B_inv * non_basic)
    r = run.record(REDUCED_GRADIENT, neat(response.T * system.part(gradient, B) + system.part(gradient, N)))
    d_N = run.record(D_N, _non_basic_direction(task, run, r, system.part(x, N), bland=state.cycled))
    d_B = run.record(D_B, neat(response * d_N))
    d = run.record(D, system.joined(B + N, vector([*d_B, *d_N])))
    if is_zero(d):
        raise stop_at(_kkt_check(system, x, B, B_inv))
    alpha1 = longest_step(run, StepLimit(system.form.variables, x, -d))
    x_next = move(task, run, Line(problem, x, d), alpha1)
    largest, stalled = task.options["basis_rule"] == "largest", alpha1 == 0
    basis = BasisChange(run, system, B, B_inv, x_next).apply(d, largest=largest, stalled=stalled)
    return Iterate(x_next, basis, (*state.tried, B) if stalled else ())


def _basis(task: Task, run: Recorder, system: System, state: Iterate) -> Variables:
    if task.basis is not None or run.path[-1] != "iteration 1":
        return run.record(BASIS, state.basis)
    return run.choose(BASIS, legal=system.is_basis, preferred=state.basis)


def _non_basic_direction(task: Task, run: Recorder, r: Matrix, x_N: Matrix, *, bland: bool) -> Matrix:
    entries: list[Entry] = []
    d_N: list[sp.Expr] = []
    for r_j, x_j in zip(r, x_N, strict=True):
        if sign(r_j) > 0 and x_j == 0:
            entry, d_j = Entry.HELD, 0
        elif bland and r_j != 0 and any(d_N):
            entry, d_j = Entry.WAITING, 0
        elif sign(r_j) > 0 and task.options["direction"] == "mccormick":
            entry, d_j = Entry.SCALED, -x_j * r_j
        else:
            entry, d_j = Entry.OPPOSITE, -r_j
        entries.append(entry)
        d_N.append(d_j)
    if bland:
        run.event("bland")
    run.explain(Direction(tuple(entries)))
    return neat(vector(d_N))


def _kkt_check(system: System, x: Matrix, B: Variables, B_inv: Matrix) -> KKTCheck:
    form = system.form
    gradient = form.problem.f.gradient(x)
    kept = dict(zip(system.kept, -B_inv.T * rows(gradient, system.positions(B)), strict=True))
    mu = vector(kept.get(row, 0) for row in range(len(form.rows)))
    numbers = (*range(1, len(mu) + 1), *range(1, len(x) + 1))
    return KKTCheck(form.problem, x, neat(mu.col_join(gradient + form.A.T * mu)), numbers)


METHOD = Method(
    "reduced-gradient",
    reduced_gradient,
    linear_constraints_only,
    scope=Scope.LINEAR_CONSTRAINTS,
    quantities=(
        *(X, BASIS, GRADIENT, A_B, A_N, A_B_INV, REDUCED_GRADIENT, D_N, D_B, D),
        *(ALPHA1, ALPHA2, X_NEXT, LEAVING, ENTERING, PIVOT, LAMBDA, MU),
    ),
    questions=("augmented-form", "drawing", "algorithm", "kkt"),
    keys=("start", "basis", "decimals"),
    options=(
        Option.choice("direction", "wolfe", "mccormick"),
        Option.choice("basis_rule", "keep", "largest"),
    ),
)
