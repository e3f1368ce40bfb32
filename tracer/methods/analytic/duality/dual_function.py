"""The dual function: where the Lagrangian is least, and what becomes of it for the other multipliers."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import sympy as sp
from sympy import ImmutableMatrix as Matrix

from tracer.exact.convexity.proofs import prove_convex
from tracer.exact.domain import beyond
from tracer.exact.equations.systems import isolated_solutions
from tracer.exact.function import Function, evaluate, guards
from tracer.exact.linalg import solution, vector
from tracer.exact.numbers import Constant, Undecided, Undefined, constant, sign, tidy
from tracer.exact.signs.definiteness import leading_minors
from tracer.exact.signs.positivity import evident_sign
from tracer.exact.variations.table import variations, zeros
from tracer.methods.analytic.conditions.cases import Conditions
from tracer.methods.analytic.duality.conjugates import Conjugate, conjugate


@dataclass(frozen=True)
class Border:
    """At this value of the only multiplier the formula fails. There the Lagrangian is `L`, with this infimum."""

    multiplier: sp.Expr
    L: sp.Expr
    infimum: sp.Expr


@dataclass(frozen=True)
class DualFunction:
    """`form` says how L was minimised. Its `minimiser` and `g` hold where the `positive` expressions are so.

    L is affine in the `free` variables, so g is −∞ unless their coefficients are zero.
    `conjugates` are the terms of an L that is minimised one variable at a time.
    """

    conditions: Conditions
    form: str = "unknown"
    hessian: Matrix | None = None
    positive: tuple[sp.Expr, ...] = ()
    minimiser: tuple[sp.Expr, ...] | None = None
    g: sp.Expr | None = None
    free: tuple[sp.Symbol, ...] = ()
    conjugates: tuple[Conjugate, ...] = ()
    borders: tuple[Border, ...] = ()

    @cached_property
    def L(self) -> Function:
        return Function(
            self.conditions.lagrangian(self.conditions.symbols), self.conditions.problem.variables
        )

    @cached_property
    def slopes(self) -> list[sp.Expr]:
        return (
            [] if self.g is None else [_shortest(self.g.diff(symbol)) for symbol in self.conditions.symbols]
        )

    def simplified(self, expr: sp.Expr) -> sp.Expr:
        """Where the `positive` expressions are so, roots and logarithms of them come apart."""
        if not expr.is_rational_function():
            bounds = sorted(self.positive, key=sp.count_ops, reverse=True)
            names = {each: sp.Dummy(positive=True) for each in bounds}
            expr = sp.expand_log(expr.subs(list(names.items())))
            expr = expr.xreplace({name: each for each, name in names.items()})
        return _shortest(expr)

    @property
    def required(self) -> list[sp.Expr]:
        return [self.L.expr.diff(x) for x in self.free]

    @property
    def may_curve_down(self) -> bool:
        """Whether allowed multipliers may make a minor of the Hessian negative."""
        signed = [self.conditions.symbols[i] for i in self.conditions.problem.inequalities]
        return any(evident_sign(each, signed) is None for each in self.positive)

    @cached_property
    def at_minimiser(self) -> list[sp.Expr]:
        """The function minimised, and that of each constraint."""
        at = self.L.at(vector(self.minimiser or ()))
        functions = (self.conditions.problem.f.expr, *self.conditions.functions)
        return [self.simplified(sp.S(each.xreplace(at))) for each in functions]

    @property
    def inverse(self) -> tuple[Matrix, Matrix] | None:
        """H⁻¹ and b in ∇L = Hx + b, where the equations are coupled."""
        H = self.hessian
        if H is None or H.is_diagonal() or self.minimiser is None:
            return None
        b = self.L.partials.xreplace(dict.fromkeys(self.L.variables, sp.S.Zero))
        return (H.adjugate() / H.det()).applyfunc(sp.factor), b

    def slopes_at(self, multipliers: Matrix) -> list[sp.Expr] | None:
        at = dict(zip(self.conditions.symbols, multipliers, strict=True))
        try:
            if self.minimiser is None or any(evaluate(each, at).is_nonpositive for each in self.positive):
                return None
            return [evaluate(slope, at) for slope in self.slopes]
        except Undefined:
            return None


def _shortest(expr: sp.Expr) -> sp.Expr:
    if not expr.is_rational_function():
        return min(expr, sp.expand(expr, log=False, power_exp=False), key=sp.count_ops)
    forms = [sp.factor(expr), sp.expand(expr)]
    multipliers = [symbol for symbol in expr.free_symbols if not isinstance(symbol, Constant)]
    if len(multipliers) == 1:
        forms.append(sp.Add(*map(sp.factor, sp.Add.make_args(sp.apart(expr, multipliers[0])))))
    return min(forms, key=sp.count_ops)


def minimised(dual: DualFunction) -> DualFunction:
    L, problem = dual.L, dual.conditions.problem
    signed = [dual.conditions.symbols[i] for i in problem.inequalities]
    if L.degree is None or L.degree > 2 or problem.hidden:
        with suppress(Undecided):
            return _by_variable(dual)
        return dual if _hides_conditions(dual) else _by_convexity(dual, signed)
    H, origin = L.hessian, dict.fromkeys(L.variables, sp.S.Zero)
    if H.is_zero_matrix:
        return replace(dual, form="linear", g=sp.expand(L.expr.xreplace(origin)))
    if any(evident_sign(-H[k, k], signed) == 1 for k in range(H.rows)):
        return replace(dual, form="unbounded", hessian=H, g=-sp.oo)
    minors = list(map(sp.factor, leading_minors(H)))
    if H.rows > 1 and evident_sign(-minors[1], signed) == 1:
        return replace(dual, form="unbounded", hessian=H, g=-sp.oo)
    if 0 in minors:
        return _partly_linear(dual)
    x = (-H.adjugate() * L.partials.xreplace(origin) / minors[-1]).applyfunc(sp.factor)
    open_minors = tuple(dict.fromkeys(each for each in minors if evident_sign(each, signed) != 1))
    return replace(dual, form="quadratic", hessian=H, positive=open_minors, minimiser=tuple(x))


def _hides_conditions(dual: DualFunction) -> bool:
    """Whether the domain has a condition that L does not show."""
    return bool(beyond(dual.conditions.problem.hidden, guards(dual.L.expr), dual.L.variables))


def _partly_linear(dual: DualFunction) -> DualFunction:
    H = dual.L.hessian
    curved = [k for k in range(H.rows) if not H[k, :].is_zero_matrix]
    H, variables = H[curved, curved], [dual.L.variables[k] for k in curved]
    if H.free_symbols or not H.is_positive_definite:
        return dual
    origin = dict.fromkeys(dual.L.variables, sp.S.Zero)
    point = -H.inv() * dual.L.partials[curved, :].xreplace(origin)
    least = dict(zip(variables, point, strict=True))
    terms = tuple(Conjugate(x, dual.L.expr, least[x], ()) for x in variables)
    return _with_free(dual, terms)


def _with_free(dual: DualFunction, terms: tuple[Conjugate, ...]) -> DualFunction:
    least = {each.x: each.minimiser for each in terms}
    free = tuple(x for x in dual.L.variables if x not in least)
    positive = tuple(edge.bound for each in terms for edge in each.edges)
    dual = replace(dual, form="partly-linear", free=free, conjugates=terms, positive=positive)
    return replace(dual, g=dual.simplified(dual.L.expr.xreplace({**dict.fromkeys(free, sp.S.Zero), **least})))


def _terms(expr: sp.Expr, variables: tuple[sp.Symbol, ...]) -> dict[sp.Symbol, sp.Expr]:
    """Raises `Undecided` unless it is a sum of functions of one variable."""
    terms = sp.Add.make_args(expr)
    if any(len(term.free_symbols & {*variables}) > 1 for term in terms):
        raise Undecided
    return {x: sp.Add(*(term for term in terms if term.has(x))) for x in variables}


def _by_variable(dual: DualFunction) -> DualFunction:
    problem = dual.conditions.problem
    if problem.nonlinear_constraints or _hides_conditions(dual):
        raise Undecided
    found = []
    for x, own in _terms(sp.expand_mul(problem.f.expr), problem.variables).items():
        phi = sp.Add(*(term for term in sp.Add.make_args(own) if term.diff(x).has(x)))
        if phi != 0:
            found.append(conjugate(phi, sp.expand(dual.L.expr.diff(x) - phi.diff(x)), x))
    if len(found) < len(problem.variables):
        return _with_free(dual, tuple(found))
    bounds = (edge.bound.as_content_primitive()[1] for each in found for edge in each.edges)
    positive = tuple(dict.fromkeys(each for each in bounds if not each.is_positive))
    minimiser = tuple(each.minimiser for each in found)
    return replace(dual, form="convex", positive=positive, minimiser=minimiser, conjugates=tuple(found))


def borders(dual: DualFunction) -> tuple[Border, ...]:
    symbols, found = dual.conditions.symbols, []
    if len(symbols) > 1 or dual.free:
        return ()
    (symbol,) = symbols
    for value in dict.fromkeys(root for each in dual.positive for root in zeros(each, symbol)):
        is_allowed = not dual.conditions.problem.inequalities or sign(value) >= 0
        if is_allowed and all(sign(evaluate(each, {symbol: value})) >= 0 for each in dual.positive):
            L = Function(sp.expand(dual.L.expr.xreplace({symbol: value})), dual.L.variables)
            if not beyond(guards(dual.L.expr), guards(L.expr), L.variables):
                found.append(Border(value, L.expr, _infimum(L)))
    return tuple(found)


def _infimum(L: Function) -> sp.Expr:
    if L.degree in (0, 1, 2):
        point = solution(L.hessian, -L.gradient(vector([0] * len(L.variables))))
        return L(point) if point is not None and prove_convex(L) else -sp.oo
    terms = _terms(L.expr, L.variables)
    least = (variations(term, x).extreme(1).value for x, term in terms.items())
    total = L.expr - sp.Add(*terms.values()) + sp.Add(*least)
    return total if total.is_infinite else tidy(total)


def _by_convexity(dual: DualFunction, signed: list[sp.Symbol]) -> DualFunction:
    problem = dual.conditions.problem
    is_convex = all(prove_convex(Function(expr, problem.variables)) for expr in problem.functions)
    if not is_convex or problem.is_curved():
        return dual
    # The formula is found for multipliers of one sign, and is given for those alone unless it holds for all.
    positive = {symbol: constant(symbol.name) for symbol in dual.conditions.symbols}
    sides = [dict.fromkeys(positive, 1), {symbol: 1 if symbol in signed else -1 for symbol in positive}]
    for side in sides:
        equations = dual.L.partials.xreplace({symbol: side[symbol] * c for symbol, c in positive.items()})
        points = [
            point
            for point in isolated_solutions(equations.flat(), problem.variables)
            if not any(
                guard.xreplace(dual.L.at(point)).is_negative for guard, low in guards(dual.L.expr) if low
            )
        ]
        if len(points) == 1:
            x = points[0].xreplace({c: side[symbol] * symbol for symbol, c in positive.items()})
            needed = () if _always_stationary(dual.L, x) else tuple(k * s for s, k in side.items())
            return replace(dual, form="convex", positive=needed, minimiser=tuple(x))
    return dual


def _always_stationary(L: Function, x: Matrix) -> bool:
    at = L.at(x)
    return (
        not any(map(guards, x))
        and all(evident_sign(guard.xreplace(at)) == 1 for guard, _ in guards(L.expr))
        and all(sp.simplify(each.xreplace(at)) == 0 for each in L.partials)
    )
