"""An objective that is a monotone function of a simpler one has the same optimal points."""

from dataclasses import dataclass

import sympy as sp
from sympy import ImmutableMatrix as Matrix

from tracer.exact.numbers import sign
from tracer.exact.signs.positivity import evident_sign, non_negative_form
from tracer.methods.analytic.proofs.simpler_problem import Simpler
from tracer.problem.model import Problem, Sense


@dataclass(frozen=True)
class Outer(Simpler):
    """The objective is a strictly monotone function of that of `inner`, which the `argument` settles."""

    is_increasing: bool


@dataclass(frozen=True)
class Logarithm(Outer):
    """Where the product is as good as at the candidate its `factors` are positive, and `inner` has its logarithm."""

    factors: tuple[sp.Expr, ...] = ()


def without_outer(problem: Problem) -> Outer | None:
    expr, side, is_simpler = problem.objective, 1, False
    while True:
        rest = expr.as_independent(*problem.variables, as_Add=True)[1]
        factor, core = rest.as_independent(*problem.variables, as_Add=False)
        if (found := _inside(core, problem)) is None:
            break
        expr, side, is_simpler = found[0], side * sign(factor) * found[1], True
    sense = problem.sense if side > 0 else problem.sense.opposite
    return Outer(problem.with_objective(sense, expr, problem.domain), side > 0) if is_simpler else None


def _inside(core: sp.Expr, problem: Problem) -> tuple[sp.Expr, int] | None:
    """u and 1 if it increases with u at the feasible points, or −1 if it decreases."""
    xs = problem.variables
    if core.func in (sp.exp, sp.log):
        return core.args[0], 1
    if core.is_Pow and not core.base.has(*xs):
        return (core.exp, sign(core.base - 1)) if core.base.is_positive else None
    if core.is_Pow and not core.exp.has(*xs):
        is_monotone = not core.exp.is_Integer or (core.exp.is_odd and core.exp > 0)
        if is_monotone or non_negative_form(core.base, xs, problem.signed_variables) is not None:
            return core.base, sign(core.exp)
    if core.is_Mul and all(each.func is sp.exp for each in core.args):
        return sp.Add(*(each.args[0] for each in core.args)), 1
    terms = [term.as_independent(*xs, as_Add=False) for term in core.args] if core.is_Add else []
    if terms and all(each.func is sp.log for _, each in terms):
        return sp.Mul(*(each.args[0] ** weight for weight, each in terms)), 1
    return None


def logarithm(problem: Problem, point: Matrix) -> Logarithm | None:
    """Of a product to be made large, all of whose factors but perhaps one have a known sign."""
    xs = problem.variables
    constant, product = (-problem.f.expr).as_independent(*xs, as_Add=False)
    product = sp.factor(product) if product.is_Add and product.is_polynomial(*xs) else product
    scale, product = (constant * product).as_independent(*xs, as_Add=False)
    at, logs, factors, unknown, side = problem.f.at(point), [], [], [], sign(scale)
    for part in sp.Mul.make_args(product):
        base, power = part.as_base_exp()
        if part.func is sp.exp:
            logs.append(part.args[0])
            continue
        own = sign(base.xreplace(at))
        if power.has(*xs) or own == 0:
            return None
        side *= 1 if power.is_even else own
        factors.append(own * base)
        logs.append(power * sp.log(own * base))
        if power.is_Integer and not _is_never_negative(own * base, problem):
            unknown.append(power)
    if len(logs) < 2 or side < 0 or len(unknown) > 1 or not all(power.is_odd for power in unknown):
        return None
    inner = problem.with_objective(Sense.MAX, sp.Add(*logs))
    return Logarithm(inner, problem.sense is Sense.MAX, factors=tuple(factors))


def _is_never_negative(expr: sp.Expr, problem: Problem) -> bool:
    """Plainly, or as a multiple of the slack of a constraint."""
    slacks = (-problem.constraints[i].function for i in problem.inequalities)
    ratios = (sp.cancel(expr / slack) for slack in slacks)
    return evident_sign(expr, problem.signed_variables) is not None or any(
        not ratio.has(*problem.variables) and ratio.is_positive for ratio in ratios
    )
