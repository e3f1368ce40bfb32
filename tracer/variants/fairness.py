"""What makes an exercise besides the steps of its solution, and what makes two exercises the same."""

from collections.abc import Hashable, Sequence
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import combinations, islice, permutations, product

import sympy as sp

from tracer.exact.convexity.proofs import prove_convex
from tracer.exact.function import Function
from tracer.problem.model import Problem, Topic
from tracer.problem.variant_rules import Allowance, Wishes
from tracer.trace.outcome import Outcome, Status
from tracer.trace.steps import Step, Trace
from tracer.variants.criteria import Rejected, allowing

# The powers of the variables, and whatever else the term holds.
Monomial = tuple[tuple[int, ...], sp.Expr]
Terms = dict[Monomial, Fraction]

_PROPORTION, _SMALL_OPTIMUM = 3, 10
_MOST_ORDERS = 120


def _terms(expr: sp.Expr, variables: tuple[sp.Symbol, ...]) -> Terms:
    found: Terms = {}
    for term in sp.Add.make_args(sp.expand(expr, power_base=False, power_exp=False, log=False)):
        factor, rest = term.as_coeff_Mul(rational=True)
        powers, others = [0] * len(variables), []
        for part in sp.Mul.make_args(rest):
            base, power = part.as_base_exp()
            if base in variables and power.is_Integer and power > 0:
                powers[variables.index(base)] = int(power)
            else:
                others.append(part)
        if factor:
            found[tuple(powers), sp.Mul(*others)] = Fraction(factor.p, factor.q)
    return found


def _inertia(H: list[list[Fraction]]) -> tuple[int, int]:
    """How many eigenvalues of a symmetric matrix are positive, and how many negative, by Gauss's reduction."""
    size = range(len(H))
    k = next((k for k in size if H[k][k]), None)
    if k is None:
        pair = next(((i, j) for i in size for j in size if H[i][j]), None)
        if pair is None:
            return 0, 0
        k, other = pair
        H = [[a + row[other] * (j == k) for j, a in enumerate(row)] for row in H]
        H[k] = [a + b for a, b in zip(H[k], H[other], strict=True)]
    rest = [i for i in size if i != k]
    positive, negative = _inertia([[H[i][j] - H[i][k] * H[k][j] / H[k][k] for j in rest] for i in rest])
    return positive + (H[k][k] > 0), negative + (H[k][k] < 0)


class Form:
    """A function, expanded, as a constant and its other terms."""

    def __init__(self, expr: sp.Expr, variables: tuple[sp.Symbol, ...]) -> None:
        self.size = len(variables)
        self.terms = _terms(expr, variables)
        self.constant = self.terms.pop(((0,) * self.size, sp.S.One), Fraction(0))
        self.scale = max(map(abs, self.terms.values()), default=Fraction(1))
        is_polynomial = all(rest == 1 for _, rest in self.terms)
        self.degree = max((sum(powers) for powers, _ in self.terms), default=0) if is_polynomial else None

    @cached_property
    def normal(self) -> Hashable:
        """The same for parallel rows."""
        return self.reduced(both_signs=True, unit=None)

    @cached_property
    def inertia(self) -> tuple[int, int]:
        return _inertia(self.hessian)

    @property
    def is_sign_constraint(self) -> bool:
        return len(self.terms) <= 1 and not self.constant

    @property
    def hessian(self) -> list[list[Fraction]]:
        """Of a quadratic."""
        H = [[Fraction(0)] * self.size for _ in range(self.size)]
        for (powers, _), factor in self.terms.items():
            if sum(powers) == 2:
                i, j = (k for k, power in enumerate(powers) for _ in range(power))
                H[i][j] += factor
                H[j][i] += factor
        return H

    @property
    def is_round(self) -> bool:
        """A circle or a sphere, in the variables that are squared."""
        squares = [(max(powers), factor) for (powers, _), factor in self.terms.items() if sum(powers) == 2]
        return self.degree == 2 and len(squares) > 1 and {*squares} == {(2, squares[0][1])}

    def reduced(
        self, *, both_signs: bool, order: tuple[int, ...] | None = None, unit: Fraction | None = Fraction(1)
    ) -> frozenset[Hashable]:
        """The same for every multiple. The constant is counted in `unit`s, or left out."""
        terms: dict[Hashable, Fraction] = {
            (tuple(powers[k] for k in order) if order else powers, rest): factor / self.scale
            for (powers, rest), factor in self.terms.items()
        }
        terms[None] = self.constant / self.scale / unit if unit else Fraction(0)
        signs = (1, -1) if both_signs else (1,)
        return frozenset(frozenset((term, side * factor) for term, factor in terms.items()) for side in signs)


# Most functions of a draw are those of its parent.
_form = lru_cache(maxsize=4096)(Form)


class Outline:
    """The functions of a problem, in a form that can be compared."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        has_functions = problem.topic not in (Topic.MATRICES, Topic.SEQUENCE)
        self.forms = [_form(each, problem.variables) for each in problem.functions] if has_functions else []
        self.rows = self.forms[1:]

    @property
    def parallels(self) -> set[tuple[int, int]]:
        normals = {k: row.normal for k, row in enumerate(self.rows) if row.degree == 1}
        return {(i, j) for i, j in combinations(normals, 2) if normals[i] == normals[j]}

    def constraints(
        self, order: tuple[int, ...] | None = None, unit: Fraction = Fraction(1)
    ) -> list[Hashable]:
        return [
            row.reduced(both_signs=constraint.is_equality, order=order, unit=unit)
            for row, constraint in zip(self.rows, self.problem.constraints, strict=False)
        ]

    @property
    def unit(self) -> Fraction:
        """A length that grows with the right-hand sides."""
        return Fraction(max((abs(row.constant) / row.scale for row in self.rows), default=0) or 1)

    def up_to_scale(self, start: Sequence[sp.Expr] | None = None) -> Hashable:
        """Unchanged if the objective, a row or all right-hand sides are multiplied, or anything is permuted."""
        size, unit = len(self.problem.variables), self.unit
        # With no constraint, the start is half of the exercise.
        point = [] if self.rows or len(start or ()) != size else list(start or ())
        reach = max((abs(x) for x in point if x.is_number), default=0) or 1
        # Only variables with the same numbers can trade places.
        alike: dict[tuple[tuple[int, Fraction], ...], list[int]] = {}
        for j in range(size):
            column = (
                (powers[j], abs(factor) / form.scale)
                for form in self.forms
                for (powers, _), factor in form.terms.items()
                if powers[j]
            )
            alike.setdefault(tuple(sorted(column)), []).append(j)
        shuffles = (islice(permutations(alike[column]), _MOST_ORDERS) for column in sorted(alike))
        orders = (sum(parts, ()) for parts in islice(product(*shuffles), _MOST_ORDERS))
        return frozenset(
            (
                self.forms[0].reduced(both_signs=False, order=order, unit=None),
                frozenset(self.constraints(order, unit)),
                tuple(point[k] / reach for k in order if point),
            )
            for order in orders
        )

    def curvature(self, k: int) -> tuple[bool, bool]:
        """Whether function k is proved convex, and whether concave."""
        problem = self.problem
        convex, concave = (
            prove_convex(Function(side * problem.functions[k], problem.variables), problem.signed_variables)
            for side in (1, -1)
        )
        return convex is not None, concave is not None


def _optimum(root: Step, outcome: Outcome) -> list[sp.Expr]:
    """Where a run was cut short, its last point is no part of the exercise."""
    is_found = outcome.status is Status.OPTIMAL and outcome.point is not None and "LastPoint" not in root
    point = list(outcome.point) if is_found and outcome.point is not None else []
    return point if all(x.is_number for x in point) else []


class Likeness:
    """What a variant shares with the model, unless the author allows otherwise."""

    def __init__(self, model: Trace, wishes: Wishes) -> None:
        self.allowed, self.outline = wishes.allow, Outline(model.problem)
        forms = [] if Allowance.CURVATURE in self.allowed else self.outline.forms
        self.parallels = self.outline.parallels
        self.inertias = {k: form.inertia for k, form in enumerate(forms) if form.degree == 2}
        self.circles = [k for k, form in enumerate(forms) if k and form.is_round]
        self.curvatures = {
            k: self.outline.curvature(k)
            for k, form in enumerate(forms)
            if form.degree not in (0, 1, 2) and not model.problem.constants
        }
        optimum = _optimum(model.root, model.outcome)
        self.is_whole = (
            bool(optimum) and all(x.is_Integer for x in optimum) and Allowance.FRACTIONS not in self.allowed
        )
        self.sizes = (0.0, float("inf"))
        # An author who sets the ranges sets the sizes too.
        if optimum and not (model.exercise.family or wishes.range or Allowance.SIZES in self.allowed):
            size = float(max(map(abs, optimum)))
            least = size / _PROPORTION if size > _PROPORTION else 0
            self.sizes = (least, max(size * _PROPORTION, _SMALL_OPTIMUM))

    def check_problem(self, outline: Outline) -> None:
        if Allowance.PARALLELS not in self.allowed and outline.parallels - self.parallels:
            raise Rejected("no parallel constraints", allowing(Allowance.PARALLELS))
        if not all(outline.forms[k].is_round for k in self.circles):
            raise Rejected("a circle for a circle", allowing(Allowance.CURVATURE))
        if any(outline.forms[k].inertia != own for k, own in self.inertias.items()):
            raise Rejected("the kind of the Hessian", allowing(Allowance.CURVATURE))

    def check_run(self, outline: Outline, root: Step, outcome: Outcome) -> None:
        """Proofs of convexity are slow, so they wait until all else has passed."""
        if optimum := _optimum(root, outcome):
            if self.is_whole and not all(x.is_Integer for x in optimum):
                raise Rejected("an optimum in whole numbers", allowing(Allowance.FRACTIONS))
            if not self.sizes[0] <= float(max(map(abs, optimum))) <= self.sizes[1]:
                raise Rejected("an optimum of the model's size", allowing(Allowance.SIZES))
        if any(outline.curvature(k) != own for k, own in self.curvatures.items()):
            raise Rejected("the model's convexity", allowing(Allowance.CURVATURE))
