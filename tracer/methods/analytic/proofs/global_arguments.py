"""The arguments that make a candidate a global optimum. Each is printed on the sheet."""

from contextlib import suppress
from dataclasses import dataclass

import sympy as sp

from tracer.exact.convexity.hessian_signs import any_convexity_proof
from tracer.exact.convexity.proofs import PositiveHessian, Proof, prove_convex
from tracer.exact.equations.sample_points import samples_within
from tracer.exact.function import Function
from tracer.exact.linalg import rows
from tracer.exact.numbers import Undecided, compare, sign
from tracer.exact.signs.intervals import bounds_of
from tracer.exact.signs.positivity import Symbols, dominant_powers, never_zero, non_negative_form
from tracer.methods.analytic.conditions.cases import Conditions, Trial
from tracer.methods.analytic.proofs.variable_bounds import Box, Deduction, bounding_box, linear_part
from tracer.problem.model import Problem, Relation


@dataclass(frozen=True)
class Convex:
    """The proof for f, and for each inequality that is not linear, by its number."""

    objective: Proof
    constraints: tuple[tuple[int, Proof], ...]


@dataclass(frozen=True)
class Growth:
    """Why a function tends to +∞. With `inner`, it is an increasing function of that, to which the rest applies."""

    hessian: PositiveHessian | None = None
    powers: sp.Expr | None = None
    inner: sp.Expr | None = None


@dataclass(frozen=True)
class Compact:
    """The feasible set, or its part where f ≤ `level`, is bounded: by `steps`, or as a constraint grows."""

    steps: tuple[Deduction, ...] = ()
    level: sp.Expr | None = None
    constraint: int | None = None
    growth: Growth | None = None
    lagrangian: sp.Expr | None = None


@dataclass(frozen=True)
class Coercive:
    growth: Growth


@dataclass(frozen=True)
class Fading:
    """The objective tends to `limit` at infinity, and the best candidate beats that."""

    limit: sp.Expr
    is_exponential: bool


@dataclass(frozen=True)
class Signed:
    """f minus its best value, plainly non-negative."""

    form: sp.Expr
    value: sp.Expr


@dataclass(frozen=True)
class SignedLagrangian:
    """The Lagrangian at the candidate's multipliers, minus the best `value` of f, plainly non-negative."""

    lagrangian: sp.Expr
    form: sp.Expr
    value: sp.Expr


@dataclass(frozen=True)
class SaddlePoint:
    """The Lagrangian at the candidate's multipliers is convex."""

    lagrangian: sp.Expr
    proof: Proof


def convex_program(problem: Problem) -> Convex | None:
    if problem.is_curved():
        return None
    linear, signs = linear_part(problem), problem.non_negative_variables
    proof = any_convexity_proof(problem.f, signs, rows(linear.A, linear.equalities))
    others = [
        (i + 1, any_convexity_proof(Function(problem.constraints[i].function, problem.variables), signs))
        for i in problem.nonlinear_constraints
    ]
    proved = tuple((number, each) for number, each in others if each)
    return Convex(proof, proved) if proof and len(proved) == len(others) else None


def growth(expr: sp.Expr, variables: Symbols, non_negative: Symbols = ()) -> Growth | None:
    """A proof that it tends to +∞ with ‖x‖."""
    f = Function(expr, variables)
    if f.degree == 2 and isinstance(proof := prove_convex(f), PositiveHessian) and proof.minors:
        return Growth(hessian=proof)
    if f.degree is not None:
        powers = dominant_powers(sp.expand(expr), variables, non_negative)
        return powers and Growth(powers=powers)
    factor, core = expr.as_independent(*variables, as_Add=True)[1].as_independent(*variables, as_Add=False)
    if sign(factor) > 0 and (core.func in (sp.exp, sp.log) or (core.is_Pow and core.exp.is_positive)):
        inner = growth(core.args[0], variables, non_negative)
        return inner and Growth(inner.hessian, inner.powers, inner.inner or core.args[0])
    return None


def is_continuous(problem: Problem, box: Box | None = None) -> bool:
    """Is the set where every function is defined closed, within the feasible points of the box?"""

    def stays_away(guard: sp.Expr) -> bool:
        if never_zero(guard, problem.variables):
            return True
        if box and sp.Mul(*map(sign, bounds_of(guard, box))) > 0:
            return True
        parts = (guard, *problem.functions[1:])
        return (
            all(part.is_polynomial(*problem.variables) for part in parts)
            and feasible_sample(problem, guard) is None
        )

    return all(lowest == 0 or stays_away(guard) for guard, lowest in problem.guards)


def feasible_sample(problem: Problem, *vanishing: sp.Expr) -> sp.ImmutableMatrix | None:
    """Within the domain, unless it is to be a zero of something, which may lie on its edge."""
    h, g = (
        [problem.constraints[i].function for i in part] for part in (problem.equalities, problem.inequalities)
    )
    return next(
        samples_within(() if vanishing else problem.domain, [*h, *vanishing], g, problem.variables), None
    )


def compact(
    problem: Problem, level: sp.Expr | None = None, lagrangian: sp.Expr | None = None
) -> Compact | None:
    found = bounding_box(problem, level, lagrangian) if problem.constraints or level is not None else None
    if found and is_continuous(problem, found[0]):
        return Compact(tuple(found[1]), level, lagrangian=lagrangian)
    for i in problem.nonlinear_constraints if level is None else ():
        for side in (1, -1)[: 1 + (i in problem.equalities)]:
            if (grows := growth(side * problem.constraints[i].function, problem.variables)) and is_continuous(
                problem
            ):
                return Compact(constraint=side * (i + 1), growth=grows)
    return None


def coercive(problem: Problem) -> Coercive | None:
    grows = growth(problem.f.expr, problem.variables, problem.non_negative_variables)
    return Coercive(grows) if grows and is_continuous(problem) else None


def fading(problem: Problem, best: Trial) -> Fading | None:
    variables = problem.variables
    limit, rest = problem.objective.as_independent(*variables, as_Add=True)
    if compare(problem.sense.sign * best.value, problem.sense.sign * limit) >= 0 or not is_continuous(
        problem
    ):
        return None
    rest = sp.powsimp(sp.factor_terms(rest))
    factors = sp.Mul.make_args(rest)
    for part in (part for part in factors if part.func is sp.exp):
        grows = growth(sp.expand(-part.args[0]), variables)
        others = sp.Mul(*(each for each in factors if each is not part))
        if grows and grows.hessian and not grows.inner and others.is_polynomial(*variables):
            return Fading(limit, is_exponential=True)
    top, bottom = (Function(sp.expand(part), variables) for part in sp.fraction(sp.together(rest)))
    if (
        top.degree is not None
        and bottom.degree
        and (powers := dominant_powers(bottom.expr, variables)) is not None
    ):
        return (
            Fading(limit, is_exponential=False)
            if top.degree < min(sp.degree(powers, x) for x in variables)
            else None
        )
    return None


def signed(problem: Problem, best: Trial) -> Signed | None:
    change = problem.f.expr - problem.sense.sign * best.value
    form = non_negative_form(change, problem.variables, problem.signed_variables)
    form = _signed_from_bounds(change, problem) if form is None else form
    return None if form is None else Signed(form, problem.sense.sign * best.value)


def signed_lagrangian(conditions: Conditions, trial: Trial) -> SignedLagrangian | None:
    problem = conditions.problem
    if trial.multipliers is None or not any(trial.multipliers) or trial.point.has(sp.CRootOf):
        return None
    L, value = conditions.lagrangian(trial.multipliers.flat()), problem.sense.sign * trial.value
    form = non_negative_form(L - value, problem.variables, problem.signed_variables)
    return None if form is None else SignedLagrangian(L, form, value)


def _signed_from_bounds(expr: sp.Expr, problem: Problem) -> sp.Expr | None:
    """In terms of the distance from each variable to one of its bounds."""
    bounds = {each.variable: each for each in problem.bounds[::-1]}.values()
    if all(each.value == 0 and each.relation is Relation.GE for each in bounds):
        return None
    shift = {b.variable: b.value - b.relation.sign * b.variable for b in bounds}
    form = non_negative_form(expr.xreplace(shift), problem.variables, list(shift))
    return form and form.xreplace({b.variable: b.relation.sign * (b.value - b.variable) for b in bounds})


def saddle_point(conditions: Conditions, trial: Trial) -> SaddlePoint | None:
    if trial.multipliers is not None:
        L = conditions.lagrangian(trial.multipliers.flat())
        for form in (L, sp.expand(L)):
            with suppress(Undecided):
                if proof := prove_convex(Function(form, conditions.problem.variables)):
                    return SaddlePoint(form, proof)
    return None
