"""One case of the optimality conditions: some constraints are tight, and the others have no multiplier."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import sympy as sp
from sympy import ImmutableMatrix as Matrix

from tracer.exact.equations.elimination import Equations
from tracer.exact.equations.sample_points import samples_within
from tracer.exact.equations.systems import Piece, minors
from tracer.exact.equations.transcendental_systems import Line, Region, solve_within
from tracer.exact.function import Function, evaluate
from tracer.exact.linalg import independent_columns, kernel, matrix, rows, solution, vector
from tracer.exact.numbers import Constant, Undecided, Undefined, compare, sign
from tracer.exact.ordering import subsets
from tracer.exact.signs.positivity import non_negative_form
from tracer.methods.analytic.conditions.search_region import region
from tracer.methods.kkt_check import multiplier_symbols
from tracer.problem.model import Problem

Indices = tuple[int, ...]
Formulas = tuple[tuple[int, sp.Expr], ...]


@dataclass(frozen=True)
class Trial:
    """A solution of a case. It fails if a constraint is `broken`, by `excess`, or a multiplier is `negative`.

    With `family`, it stands for the solutions of these equations at which f has the same value.
    `varying` are the multipliers of inequalities that are not constant there. It is None if they have no formula.
    """

    point: Matrix
    value: sp.Expr = sp.nan
    multipliers: Matrix | None = None
    broken: int | None = None
    excess: sp.Expr | None = None
    negative: int | None = None
    conditions: tuple[sp.Expr, ...] = ()
    family: Equations | None = None
    varying: Formulas | None = ()

    @property
    def is_kept(self) -> bool:
        return self.broken is None and self.negative is None


@dataclass(frozen=True)
class Absorbed:
    """On the `family`, the `multiplier` of the constraint `index` is never positive at a feasible point.

    Where it is zero the constraint need not be taken tight, so a smaller case holds these KKT points.
    """

    family: Equations
    index: int
    multiplier: sp.Expr


@dataclass(frozen=True)
class Case:
    """`eliminated` is its system with the multipliers gone. `pieces` is None if that could not be solved.

    The `strict` inequalities were shown beforehand to be tight at no optimum.
    """

    tight: Indices
    eliminated: Equations = ()
    pieces: tuple[Piece, ...] | None = None
    trials: tuple[Trial, ...] = ()
    absorbed: tuple[Absorbed, ...] = ()
    strict: Indices = ()

    @property
    def kept(self) -> list[Trial]:
        return [trial for trial in self.trials if trial.is_kept]

    @property
    def has_implicit_roots(self) -> bool:
        return any(trial.point.has(sp.CRootOf) for trial in self.trials)


def is_same_point(a: Matrix, b: Matrix) -> bool:
    with suppress(Undecided):
        return all(compare(x, y) == 0 for x, y in zip(a, b, strict=True))
    return False


def lies_on(problem: Problem, point: Matrix, equations: Equations) -> bool:
    at = problem.f.at(point)
    return all(evaluate(each, at) == 0 for each in equations)


class Conditions:
    """∇f + Σ λᵢ∇gᵢ + Σ μⱼ∇hⱼ = 0, for the function that is minimised."""

    def __init__(self, problem: Problem, gradient: Sequence[sp.Expr] | None = None) -> None:
        self.problem = problem
        self.gradient = vector(gradient or problem.f.partials.flat())
        self.functions = problem.functions[1:]
        self.lines: dict[Equations, list[Line]] = {}
        self.normals = [Function(g, problem.variables).partials.flat() for g in self.functions]

    @cached_property
    def symbols(self) -> list[sp.Symbol]:
        return multiplier_symbols(self.problem)

    @cached_property
    def region(self) -> Region:
        return region(self.problem)

    @cached_property
    def equalities(self) -> Indices:
        """Without the linear ones whose gradient is a combination of the others'."""
        linear = self._linear(self.problem.equalities)
        kept = {linear[k] for k in independent_columns(self._matrix(linear).T)}
        return tuple(i for i in self.problem.equalities if i in kept or i not in linear)

    @property
    def positive(self) -> tuple[sp.Expr, ...]:
        """What the domain keeps above zero."""
        return tuple(guard for guard, lowest in self.problem.domain if lowest == 1)

    def used(self, tight: Sequence[int]) -> list[int]:
        """The constraints that have a multiplier in this case."""
        return sorted({*self.equalities, *tight})

    def lagrangian(self, multipliers: Sequence[sp.Expr]) -> sp.Expr:
        return self.problem.f.expr + sp.Add(
            *(m * g for m, g in zip(multipliers, self.functions, strict=True))
        )

    def stationarity(self, tight: Sequence[int]) -> list[sp.Expr]:
        used = self.used(tight)
        return [
            partial + sp.Add(*(self.symbols[i] * self.normals[i][j] for i in used))
            for j, partial in enumerate(self.gradient)
        ]

    def _linear(self, indices: Sequence[int]) -> list[int]:
        return [i for i in indices if i not in self.problem.nonlinear_constraints]

    def _matrix(self, indices: Sequence[int]) -> Matrix:
        return matrix((self.normals[i] for i in indices), len(self.problem.variables))

    def dependence(self, tight: Indices, *, with_objective: bool) -> Equations | None:
        """Where the gradients are dependent and the constraints tight. None if the linear ones are so everywhere."""
        used = (*self.equalities, *tight)
        linear = self._linear(used)
        Z = kernel(self._matrix(linear))
        if Z.cols != Z.rows - len(linear):
            return None
        gradients = [self.normals[i] for i in used if i not in linear]
        if with_objective:
            gradients.append(self.gradient.flat())
        along = [
            [sp.Add(*map(sp.Mul, gradient, column)) for column in Z.T.tolist()] for gradient in gradients
        ]
        dependent = [each for each in along[0] if each != 0] if len(along) == 1 else minors(along, len(along))
        return (*dependent, *(self.functions[i] for i in sorted({*self.problem.equalities, *tight})))

    def case(self, tight: Indices) -> Case:
        """With dependent linear constraints it has no piece: a smaller case holds its points."""
        equations = self.dependence(tight, with_objective=True)
        if equations is None:
            return Case(tight, pieces=())
        pieces = self.pieces(equations)
        trials, absorbed = list[Trial](), list[Absorbed]()
        for piece in pieces:
            found = list(self.trials([piece], tight))
            varying = self._varying(piece.equations, tight) if found and piece.points is None else ()
            useless = (each for each in varying or () if self._is_never_positive(each[1], piece.equations))
            if never := next(useless, None):
                absorbed.append(Absorbed(piece.equations, *never))
                continue
            if varying and any(self._has_wrong_sign(trial, varying) for trial in found):
                found = list(self.trials([piece], tight, [-each for _, each in varying])) or found
            own = (self.with_multipliers(replace(trial, varying=varying), tight) for trial in found)
            trials += filter(None, own)
        return Case(tight, equations, pieces, tuple(trials), tuple(absorbed))

    def _varying(self, family: Equations, tight: Indices) -> Formulas | None:
        if not tight:
            return ()
        symbols = {self.symbols[i]: sp.Dummy() for i in (*self.equalities, *tight)}
        unknowns = (*symbols.values(), *self.problem.variables)
        system = [*family, *(each.xreplace(symbols) for each in self.stationarity(tight))]
        if not all(each.is_polynomial(*unknowns) for each in system):
            return None
        ideal = sp.groebner(system, *unknowns, order="lex", field=True)
        formulas = [(i, sp.factor(ideal.reduce(symbols[self.symbols[i]])[1])) for i in tight]
        if any(each.has(*symbols.values()) for _, each in formulas):
            return None
        return tuple((i, each) for i, each in formulas if each.has(*self.problem.variables))

    def _is_never_positive(self, expr: sp.Expr, family: Equations) -> bool:
        """Plainly, or because on the family each of its factors is a multiple of a constraint."""
        problem, xs = self.problem, self.problem.variables
        if non_negative_form(-expr, xs, problem.non_negative_variables) is not None:
            return True
        ideal = sp.groebner(family, *xs, order="lex", field=True)
        walls = (self.functions[i] for i in problem.inequalities)
        slacks = [slack for g in walls if g.is_polynomial(*xs) and (slack := ideal.reduce(-g)[1]) != 0]
        product, factors = sp.factor_list(expr, *xs)
        for factor, power in factors:
            ratios = (sp.cancel(factor / slack) for slack in slacks)
            product *= next((each for each in ratios if each.is_number), sp.nan) if power % 2 else 1
        return bool(product.is_negative)

    def _has_wrong_sign(self, trial: Trial, varying: Formulas) -> bool:
        at = self.problem.f.at(trial.point)
        return any(is_negative(evaluate(each, at), []) for _, each in varying)

    def pieces(self, equations: Equations) -> tuple[Piece, ...]:
        """Without those that are empty, or lie within a larger one."""
        found, self.lines[equations] = solve_within(equations, self.problem.variables, self.region)
        families = [piece.equations for piece in found if piece.points is None]

        def is_new(point: Matrix) -> bool:
            return not any(lies_on(self.problem, point, family) for family in families)

        return tuple(piece for piece in found if piece.points is None or any(map(is_new, piece.points)))

    def trials(
        self, pieces: Sequence[Piece], tight: Indices, walls: Sequence[sp.Expr] = ()
    ) -> Iterator[Trial]:
        """A family is sampled where the `walls` are ≤ 0."""
        others = [*(self.functions[i] for i in self.problem.inequalities if i not in tight), *walls]
        for piece in pieces:
            points = (
                samples_within(self.problem.domain, piece.equations, others, self.problem.variables)
                if piece.points is None
                else piece.points
            )
            values: list[sp.Expr] = []
            for trial in filter(None, (self.tried(point) for point in points)):
                if piece.points is not None:
                    yield trial
                elif not any(compare(trial.value, value) == 0 for value in values):
                    values.append(trial.value)
                    yield replace(trial, family=piece.equations)

    def tried(self, point: Matrix) -> Trial | None:
        """Against the inequalities. None outside the domain."""
        with suppress(Undefined):
            at, conditions = self.problem.f.at(point), list[sp.Expr]()
            for i in self.problem.inequalities:
                gap = evaluate(self.functions[i], at)
                if is_negative(min(-gap, -self.functions[i].xreplace(at), key=sp.count_ops), conditions):
                    return Trial(point, broken=i, excess=gap)
            return Trial(point, self.problem.value(point), conditions=tuple(conditions))
        return None

    def with_multipliers(self, trial: Trial, tight: Indices) -> Trial | None:
        if trial.broken is not None:
            return trial
        try:
            found = self.multipliers(trial.point, (*self.equalities, *tight))
        except Undefined:
            return None
        if found is None:
            return None
        conditions = list(trial.conditions)
        negative = next((i for i in tight if is_negative(found[i], conditions)), None)
        # Where more constraints meet, the point that stands for a family may have other multipliers.
        if (
            negative is not None
            and trial.family
            and trial.varying is None
            and (other := self.signed_multipliers(trial.point)) is not None
        ):
            found, negative = other, None
        return replace(
            trial, multipliers=found, negative=negative, conditions=tuple(dict.fromkeys(conditions))
        )

    def normals_at(self, point: Matrix, indices: Sequence[int]) -> Matrix:
        at = self.problem.f.at(point)
        return matrix(([evaluate(each, at) for each in self.normals[i]] for i in indices), len(point))

    def are_independent(self, point: Matrix, indices: Sequence[int]) -> bool:
        return len(independent_columns(self.normals_at(point, indices).T)) == len(indices)

    def multipliers(self, point: Matrix, used: Sequence[int]) -> Matrix | None:
        """One for each constraint, of any sign, and zero outside `used`."""
        at = self.problem.f.at(point)
        found = solution(
            self.normals_at(point, used).T, vector(-evaluate(each, at) for each in self.gradient)
        )
        values = {} if found is None else dict(zip(used, found, strict=True))
        return None if found is None else vector(values.get(i, 0) for i in range(len(self.functions)))

    def active(self, point: Matrix) -> Indices:
        at = self.problem.f.at(point)
        return tuple(i for i in self.problem.inequalities if sign(evaluate(self.functions[i], at)) == 0)

    def signed_multipliers(self, point: Matrix) -> Matrix | None:
        """Those of the KKT conditions, if there are any."""
        for tight in subsets(self.active(point), len(point)):
            found = self.multipliers(point, (*self.equalities, *tight))
            if found is not None and all(sign(each) >= 0 for each in rows(found, tight)):
                return found
        return None


def is_negative(value: sp.Expr, conditions: list[sp.Expr]) -> bool:
    """A sign that depends on the constants becomes a condition."""
    try:
        return sign(value) < 0
    except Undecided:
        if not value.has(Constant):
            raise
        conditions.append(sp.Mul(*(each for each in sp.Mul.make_args(value) if not each.is_positive)))
        return False
