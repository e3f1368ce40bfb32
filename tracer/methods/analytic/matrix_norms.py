"""Norms of a vector and of a matrix, condition numbers, and the bound on the relative error.

Write any of `A = [1 2; 3 4]`, `x = (3, -4)` and a symmetric positive definite `S`, for ‖x‖_S = √(ᵗx·S·x).
A matrix gets its 1, 2, ∞ and Frobenius norms, and with `S` the norm that ‖·‖_S induces.
For the system Ax = b add `b`, and its errors `dA` or `db`: the bound cond(A)·(ε(A) + ε(b))/(1 − cond(A)·ε(A))
is worked out in the chosen `norm`, and set beside the true error.
"""

from dataclasses import dataclass
from functools import cached_property

import sympy as sp
from sympy import ImmutableMatrix as Matrix

from tracer.exact.equations.polynomials import polynomial_roots
from tracer.exact.linalg import dot, inverse
from tracer.exact.numbers import by_value, compare, tidy
from tracer.exact.signs.definiteness import Definiteness, definiteness
from tracer.methods.analytic.conditions.quantities import STUDY, asked
from tracer.methods.method import Method, Option, Task
from tracer.problem.model import Problem, Topic, variable
from tracer.trace.outcome import Outcome, Reason, Status
from tracer.trace.quantity import Shape
from tracer.trace.recorder import Recorder

INDUCED = ("1", "inf", "2")
OF_X = {p: asked(f"x_norm_{p}", Shape.SCALAR, f"||x||_{p}", f"norme x {p}") for p in (*INDUCED, "S")}
OF_A = {p: asked(f"norm_{p}", Shape.SCALAR, f"||A||_{p}", f"norme {p}") for p in (*INDUCED, "F", "S")}
INVERSE = asked("inverse", Shape.MATRIX, "A^-1")
COND = {p: asked(f"cond_{p}", Shape.SCALAR, f"kappa_{p}", formula="cond(A) = ‖A‖·‖A⁻¹‖") for p in INDUCED}
BOUND = asked("bound", Shape.SCALAR, "error bound", "borne", "majoration")
EIGENVALUE = variable("lambda")


@dataclass(frozen=True)
class Spectrum:
    """Of a matrix whose eigenvalues are real."""

    matrix: Matrix

    @cached_property
    def polynomial(self) -> sp.Expr:
        return self.matrix.charpoly().as_expr(EIGENVALUE)

    @cached_property
    def values(self) -> list[sp.Expr]:
        return sorted(polynomial_roots(self.polynomial, EIGENVALUE), key=by_value)


@dataclass(frozen=True)
class Norms:
    """A vector is a matrix of one column, whose induced norms are its own."""

    A: Matrix

    @property
    def column_sums(self) -> list[sp.Expr]:
        return [sum(map(abs, column)) for column in self.A.T.tolist()]

    @property
    def row_sums(self) -> list[sp.Expr]:
        return [sum(map(abs, row)) for row in self.A.tolist()]

    @property
    def squares(self) -> sp.Expr:
        return dot(self.A, self.A)

    @cached_property
    def gram(self) -> Spectrum:
        return Spectrum(self.A.T * self.A)

    def __getitem__(self, p: str) -> sp.Expr:
        if p in ("1", "inf"):
            return max(self.column_sums if p == "1" else self.row_sums)
        return _root(self.squares if p == "F" else self.gram.values[-1])


@dataclass(frozen=True)
class Sizes:
    x: Norms | None
    A: Norms | None
    inverse: Norms | None
    weighted: Spectrum | None


@dataclass(frozen=True)
class Perturbation:
    """`relative` holds ε(A) and ε(b). There is no `bound` unless cond(A)·ε(A) < 1."""

    relative: tuple[sp.Expr, sp.Expr]
    product: sp.Expr
    bound: sp.Expr | None = None
    solutions: tuple[Matrix, Matrix] | None = None
    error: sp.Expr | None = None


def _root(value: sp.Expr) -> sp.Expr:
    return sp.sqrt(value) if value.has(sp.CRootOf) else tidy(sp.sqrtdenest(sp.sqrt(value)))


def matrix_norms(task: Task, run: Recorder) -> Outcome:
    given = task.problem.given
    x, A, S = (given.get(name) for name in ("x", "A", "S"))
    with run.step(STUDY):
        if x is not None:
            for p in INDUCED:
                run.record(OF_X[p], Norms(x)[p])
            if S is not None:
                run.record(OF_X["S"], _root(dot(x, S * x)))
        norms = inverted = weighted = None
        if A is not None:
            norms = Norms(A)
            values = {p: run.record(OF_A[p], norms[p]) for p in (*INDUCED, "F")}
            if S is not None and A.shape == S.shape:
                weighted = Spectrum(inverse(S) * A.T * S * A)
                run.record(OF_A["S"], _root(weighted.values[-1]))
            if A.is_square and A.det() != 0:
                run.event("invertible")
                inverted = Norms(run.record(INVERSE, inverse(A)))
                cond = {p: run.record(COND[p], tidy(values[p] * inverted[p])) for p in ("1", "inf")}
                cond["2"] = run.record(COND["2"], _root(tidy(norms.gram.values[-1] / norms.gram.values[0])))
                if "b" in given:
                    _perturb(given, task.options["norm"], cond[task.options["norm"]], run)
        run.explain(Sizes(None if x is None else Norms(x), norms, inverted, weighted))
    found = run.finished_steps[-1].quantities.items()
    return Outcome(
        Status.STOPPED,
        reason=Reason.ANSWERED,
        answer=tuple((name, v) for name, v in found if name != "inverse"),
    )


def _perturb(given: dict[str, Matrix], p: str, cond: sp.Expr, run: Recorder) -> None:
    A, b = given["A"], given["b"]
    dA, db = given.get("dA", 0 * A), given.get("db", 0 * b)
    on_A, on_b = (tidy(Norms(error)[p] / Norms(exact)[p]) for error, exact in ((dA, A), (db, b)))
    product = tidy(cond * on_A)
    if compare(product, sp.S.One) >= 0:
        run.event("too large")
        run.explain(Perturbation((on_A, on_b), product))
        return
    bound = cond * (on_A + on_b) / (1 - product)
    x, moved = inverse(A) * b, inverse(A + dA) * (b + db)
    error = tidy(Norms(moved - x)[p] / Norms(x)[p])
    run.explain(Perturbation((on_A, on_b), product, run.record(BOUND, bound), (x, moved), error))


def _misfit(problem: Problem) -> str | None:
    given = problem.given
    A, S, x, b = (given.get(name) for name in ("A", "S", "x", "b"))
    if not all(entry.is_Rational for value in given.values() for entry in value):
        return "an entry is not a fraction or a decimal"
    if A is None and x is None:
        return "neither `A` nor `x` is given"
    if S is not None and (S != S.T or definiteness(S) is not Definiteness.POSITIVE):
        return "`S` is not symmetric and positive definite"
    if S is not None and (S.rows != len(x) if x is not None else A is None or S.shape != A.shape):
        return f"`S` does not have the size of `{'A' if x is None else 'x'}`"
    if not given.keys() & {"b", "dA", "db"}:
        return None
    if A is None or b is None or not given.keys() & {"dA", "db"}:
        return "a bound on the error needs `A`, `b`, and `dA` or `db`"
    if (
        A.shape != (len(b), len(b))
        or given.get("dA", A).shape != A.shape
        or given.get("db", b).shape != b.shape
    ):
        return "`A` is not square, or `b`, `dA` and `db` do not have its size"
    return "`A` is singular, or `b` is zero" if A.det() == 0 or b.is_zero_matrix else None


METHOD = Method(
    "matrix-norms",
    matrix_norms,
    _misfit,
    quantities=(*OF_X.values(), *OF_A.values(), INVERSE, *COND.values(), BOUND),
    questions=("norms", "condition", "error", "balls", "algorithm"),
    asks_for=(
        ("norms", tuple(f"{of}norm_{p}" for of in ("x_", "") for p in ("1", "inf", "2", "F", "S"))),
        ("condition", ("inverse", "cond_1", "cond_inf", "cond_2")),
        ("error", ("bound",)),
    ),
    keys=(),
    options=(Option.choice("norm", "inf", "1", "2"),),
    look="notes",
    topics=(Topic.MATRICES,),
    precedence=lambda _: 0,
)
