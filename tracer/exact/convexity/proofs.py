"""Proofs that a function is convex. Finding none proves nothing."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

import sympy as sp
from sympy import ImmutableMatrix as Matrix

from tracer.exact.function import Function
from tracer.exact.linalg import kernel, neat, vector
from tracer.exact.numbers import sign, tidy


class Rule(StrEnum):
    """Why one term of a sum is convex."""

    AFFINE = "affine"
    EVEN_POWER = "even-power"
    POWER = "power"
    INVERSE = "inverse"
    ROOT = "root"
    EXP = "exp"
    LOG = "log"
    ENTROPY = "entropy"
    QUADRATIC = "quadratic"
    COMPOSED = "composed"
    NORM = "norm"
    LARGEST = "largest"
    RECIPROCAL = "reciprocal"
    LOG_SUM_EXP = "log-sum-exp"
    OVER_LINEAR = "over-linear"
    MEAN = "mean"
    INVERSE_PRODUCT = "inverse-product"
    POWER_OVER_PRODUCT = "power-over-product"
    RELATIVE_ENTROPY = "relative-entropy"
    P_NORM = "p-norm"
    PERSPECTIVE = "perspective"


@dataclass(frozen=True)
class Affine:
    """The function has degree 1 at most."""


@dataclass(frozen=True)
class PositiveHessian:
    """A constant Hessian H, with its leading minors if all are positive, and ᵗh·H·h as a sum of squares.

    With `tangents`, H is ᵗZ·∇²f·Z: the columns of Z span the directions that keep the equalities.
    """

    hessian: Matrix
    minors: tuple[sp.Expr, ...] | None
    squares: tuple[tuple[sp.Expr, Matrix], ...]
    tangents: Matrix | None = None

    @property
    def sum_of_squares(self) -> sp.Expr:
        h = vector(sp.Symbol(f"h{k + 1}") for k in range(self.hessian.rows))
        return sp.Add(*(weight * (row.T * h)[0] ** 2 for weight, row in self.squares))


@dataclass(frozen=True)
class ConvexTerms:
    """The terms rest on the `inner` functions, and on the affine functions of `where` being ≥ 0.

    With `is_split`, they add up to the function only once its logarithms of products are split.
    """

    terms: tuple[tuple[sp.Expr, Rule], ...]
    inner: tuple[tuple[sp.Expr, Rule], ...] = ()
    where: tuple[sp.Expr, ...] = ()
    is_split: bool = False

    @property
    def total(self) -> sp.Expr:
        return sp.Add(*(term for term, _ in self.terms))


@dataclass(frozen=True)
class SignedMinors:
    """A Hessian that varies, with each of its principal minors in a plainly non-negative form."""

    matrix: Matrix
    forms: tuple[sp.Expr, ...]


Proof = Affine | PositiveHessian | ConvexTerms | SignedMinors


def prove_convex(
    f: Function, non_negative: Sequence[sp.Symbol] = (), equalities: Matrix | None = None
) -> Proof | None:
    """On the part of its domain where the variables have the given signs and `equalities`·x is constant."""
    if f.degree is not None and f.degree <= 1:
        return Affine()
    if f.degree == 2:
        return _positive(f.hessian) or _positive_on_plane(f.hessian, equalities)
    return _by_terms(f, non_negative)


def weighted_squares(H: Matrix) -> tuple[tuple[sp.Expr, Matrix], ...] | None:
    """Gauss's reduction ᵗh·H·h = Σ w (v·h)² with every w > 0; None if H is not positive semidefinite."""
    squares = []
    for k in range(H.rows):
        weight, column = H[k, k], H[:, k]
        if sign(weight) > 0:
            squares.append((weight, neat(column / weight)))
            H = neat(H - column * column.T / weight)
        elif any(sign(entry) != 0 for entry in column):
            return None
    return tuple(squares)


def homogeneous_matrix(f: Function) -> Matrix:
    """The symmetric M for which a quadratic is ᵗz·M·z, with z = (x, 1)."""
    origin = vector([0] * len(f.variables))
    slope = f.gradient(origin)
    return f.hessian.row_join(slope).col_join(slope.T.row_join(vector([2 * f(origin)]))) / 2


def affine_squares(f: Function) -> tuple[tuple[sp.Expr, sp.Expr], ...] | None:
    """A quadratic that is never negative as Σ w·u², with each u affine."""
    squares = weighted_squares(neat(homogeneous_matrix(f))) if f.degree == 2 else None
    return squares and tuple((weight, (row.T * vector([*f.variables, 1]))[0]) for weight, row in squares)


def _positive(H: Matrix, tangents: Matrix | None = None) -> PositiveHessian | None:
    squares = weighted_squares(H)
    if squares is None:
        return None
    weights = [weight for weight, _ in squares]
    minors = tuple(tidy(sp.Mul(*weights[: k + 1])) for k in range(H.rows))
    return PositiveHessian(H, minors if len(weights) == H.rows else None, squares, tangents)


def _positive_on_plane(H: Matrix, equalities: Matrix | None) -> PositiveHessian | None:
    if equalities is None or not equalities.rows or not (Z := kernel(equalities)).cols:
        return None
    return _positive(neat(Z.T * H * Z), Z)


def _by_terms(f: Function, non_negative: Sequence[sp.Symbol]) -> ConvexTerms | None:
    rules = _Terms(f.variables, non_negative)
    terms, quadratic = [], sp.S.Zero
    for term in sp.Add.make_args(f.expr):
        degree = Function(term, f.variables).degree
        if degree is not None and degree <= 2:
            quadratic += term
        elif rule := rules.rule(term):
            terms.append((term, rule))
        else:
            return None
    rest = prove_convex(Function(quadratic, f.variables))
    if rest is None:
        return None
    if quadratic != 0:
        terms.append((quadratic, Rule.AFFINE if isinstance(rest, Affine) else Rule.QUADRATIC))
    return ConvexTerms(tuple(terms))


@dataclass(frozen=True)
class _Terms:
    """The rules for one term, a factor times a core, by the sign of that factor."""

    variables: tuple[sp.Symbol, ...]
    non_negative: Sequence[sp.Symbol]

    def is_affine(self, expr: sp.Expr) -> bool:
        return Function(expr, self.variables).degree in (0, 1)

    def is_convex(self, expr: sp.Expr) -> bool:
        return prove_convex(Function(expr, self.variables), self.non_negative) is not None

    def rule(self, term: sp.Expr) -> Rule | None:
        factor, core = term.as_independent(*self.variables, as_Add=False)
        is_added = sign(factor) > 0
        if core.func is (sp.Max if is_added else sp.Min):
            return Rule.LARGEST if all(self.is_convex(factor * part) for part in core.args) else None
        return self._added(core) if is_added else self._subtracted(core)

    def _added(self, core: sp.Expr) -> Rule | None:
        if core.func is sp.exp and self.is_convex(core.args[0]):
            return Rule.EXP
        if any(core == u.args[0] * u and self.is_affine(u.args[0]) for u in core.atoms(sp.log)):
            return Rule.ENTROPY
        if core.func is sp.Abs and self.is_affine(core.args[0]):
            return Rule.NORM
        return self._added_power(*core.args) if core.is_Pow and core.exp.is_Rational else None

    def _added_power(self, base: sp.Expr, power: sp.Rational) -> Rule | None:
        if self.is_affine(base):
            if power.is_even and power > 0:
                return Rule.EVEN_POWER
            signs = {variable: sp.Dummy(nonnegative=True) for variable in self.non_negative}
            if not power.is_Integer or base.xreplace(signs).is_nonnegative:
                return Rule.POWER if power > 1 else Rule.INVERSE if power < 0 else None
        if power == sp.S.Half and affine_squares(Function(base, self.variables)) is not None:
            return Rule.NORM
        return Rule.COMPOSED if power > 1 and base.is_nonnegative and self.is_convex(base) else None

    def _subtracted(self, core: sp.Expr) -> Rule | None:
        if core.func is sp.log:
            return Rule.LOG if self.is_convex(-core.args[0]) else None
        if (
            not core.is_Pow
            or core.exp.has(*self.variables)
            or not (core.exp.is_Rational or core.exp.free_symbols)
        ):
            return None
        is_root = core.exp.is_positive and tidy(1 - core.exp).is_positive
        return Rule.ROOT if is_root and self.is_convex(-core.base) else None
