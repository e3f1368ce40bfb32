"""Checks a result against the user's own problem. It shares no logic with any method, on purpose."""

from collections.abc import Iterator
from itertools import combinations, islice, product
from typing import Any

import sympy as sp
from flint import ctx, fmpq

from tracer.errors import ToolError
from tracer.exact.function import piece_at
from tracer.exact.irrationals.balls import Ball, enclose
from tracer.exact.numbers import is_real, sign
from tracer.problem.model import Problem, Topic
from tracer.trace.checks.brackets import is_borne_out
from tracer.trace.checks.games import both_hold
from tracer.trace.checks.integer_programs import integer_fault
from tracer.trace.checks.parameter_intervals import are_proved
from tracer.trace.checks.rejections import is_rejected
from tracer.trace.checks.transportation import transport_faults
from tracer.trace.outcome import (
    ALONG,
    Bracket,
    Compared,
    Curve,
    Farkas,
    Guarantees,
    Multipliers,
    Outcome,
    Ray,
    Rejection,
    Status,
)

_NEEDS = {
    Status.OPTIMAL: Multipliers | Compared,
    Status.LOCAL: Multipliers | Compared,
    Status.STATIONARY: Multipliers,
    Status.UNBOUNDED: Ray | Curve,
    Status.INFEASIBLE: Farkas | Compared,
}
_STEPS = {
    Status.LOCAL: (sp.Rational(1, 10**12),),
    Status.OPTIMAL: (sp.Rational(1, 10**12), sp.S.Half, 3, 100),
}
_MINORS_UP_TO = 6


def verify(problem: Problem, outcome: Outcome) -> None:
    """Raises `ToolError` unless the evidence bears the result out."""
    for each in outcome.changes:
        verify(each.problem, each.outcome)
    _require(are_proved(problem, outcome.intervals), "an interval of the parameter is not proved")
    if problem.topic is Topic.TRANSPORT:
        _refuse(next(transport_faults(problem, outcome), None))
    elif problem.integers:
        _refuse(integer_fault(problem, outcome))
    elif isinstance(outcome.certificate, Guarantees):
        holds = both_hold(problem.given["payoff"], outcome.certificate, outcome.value)
        _require(holds, "a strategy does not guarantee the value")
    else:
        _continuous(problem, outcome)


def _continuous(problem: Problem, outcome: Outcome) -> None:
    certificate = outcome.certificate
    _require(isinstance(certificate, _NEEDS.get(outcome.status, object)), "its certificate is missing")
    _require(not (outcome.approximate and certificate), "an approximate point proves nothing")
    is_optimal = outcome.status is Status.OPTIMAL
    if (
        is_optimal
        and isinstance(certificate, Multipliers)
        and _linear_optimum(problem, outcome.point, certificate)
    ):
        return
    if outcome.point is not None and not outcome.approximate:
        _feasible(problem, outcome.point)
    _certificate(problem, outcome)
    for candidate in (each for each in outcome.candidates or () if not each.conditions):
        _feasible(problem, candidate.point)
        if candidate.multipliers is not None:
            _kkt(problem, candidate.point, Multipliers(candidate.multipliers))


def _certificate(problem: Problem, outcome: Outcome) -> None:
    match certificate := outcome.certificate:
        case Multipliers():
            _kkt(problem, outcome.point, certificate)
            if outcome.status is Status.OPTIMAL:
                _no_negative_curvature(problem, outcome.point)
            elif outcome.status is Status.LOCAL:
                _curves_upwards(problem, outcome.point)
        case Ray():
            _ray(problem, certificate)
        case Farkas():
            _farkas(problem, certificate)
        case Bracket():
            _require(is_borne_out(problem, certificate), "a part that was dropped holds a better point")
        case Rejection():
            _require(is_rejected(problem, certificate), "the point is not shown to fall short")
        case Curve():
            _curve(problem, certificate)
        case Compared():
            _compared(problem, outcome, certificate)


def _linear_optimum(problem: Problem, point: sp.Matrix, multipliers: Multipliers) -> bool:
    """The same check on plain fractions, for a rational linear program. Whatever fails it gets the general one."""
    if not all(entry.is_Rational for entry in (*point, *multipliers.values)):
        return False
    at = {sp.S.One: fmpq(1)} | {x: fmpq(value.p, value.q) for x, value in _at(problem, point).items()}
    slopes = dict.fromkeys(at, fmpq(0))

    def added(expr: sp.Expr, weight: Any) -> Any:
        total = fmpq(0)
        for coefficient, rest in (term.as_coeff_Mul() for term in sp.Add.make_args(expr)):
            total += (size := fmpq(coefficient.p, coefficient.q)) * at[rest]
            slopes[rest] += weight * size
        return total

    try:
        added(problem.objective, problem.sense.sign)
        for multiplier, c in zip(multipliers.values, problem.constraints, strict=True):
            weight = c.relation.sign * fmpq(multiplier.p, multiplier.q)
            gap = c.relation.sign * (added(c.left, weight) - added(c.right, -weight))
            if gap != 0 if c.is_equality else (gap > 0 or multiplier.p < 0 or gap * weight != 0):
                return False
    except KeyError:
        return False
    return all(slopes[x] == 0 for x in problem.variables)


def _compared(problem: Problem, outcome: Outcome, compared: Compared) -> None:
    """With no point the claim is infeasibility, so any feasible probe refutes it."""
    f, point = problem.sense.sign * problem.objective, outcome.point
    if compared.multipliers is not None:
        _kkt(problem, point, Multipliers(compared.multipliers))
    best = sp.oo if point is None else _value(problem, f, point)
    for rival in compared.rivals:
        _require(sign(_value(problem, f, rival) - best) >= 0, "another candidate does better")
    with ctx.workprec(256):
        level = None if point is None else enclose(sp.S(best))
        for probe in _probes(problem, outcome):
            if _is_surely_feasible(problem, probe):
                value = enclose(f, probe)
                _require(
                    not (value.is_finite() if level is None else value < level), "a point nearby does better"
                )


def _probes(problem: Problem, outcome: Outcome) -> Iterator[dict[sp.Symbol, Ball]]:
    """Around the point, or else around the origin."""
    size = len(problem.variables)
    centre = [enclose(entry) for entry in ([sp.S.Zero] * size if outcome.point is None else outcome.point)]
    moves = islice(product((0, 1, -1), repeat=size), 3**4)
    for move, step in product(moves, _STEPS.get(outcome.status, (1, 3))):
        yield _at(problem, [x + enclose(sp.S(k * step)) for x, k in zip(centre, move, strict=True)])


def _is_surely_feasible(problem: Problem, probe: dict[sp.Symbol, Ball]) -> bool:
    inner = ((enclose(guard, probe), lowest) for guard, lowest in problem.hidden)
    if not all(u > 0 or (u < 0 if lowest is None else lowest == 0 and u == 0) for u, lowest in inner):
        return False
    gaps = ((enclose(c.function, probe), c.is_equality) for c in problem.constraints)
    return all(gap == 0 if is_equality else gap <= 0 for gap, is_equality in gaps)


def _curve(problem: Problem, curve: Curve) -> None:
    values = _at(problem, curve.points)
    far = curve.points.xreplace({ALONG: sp.Integer(10) ** 6})
    _feasible(problem, far)
    f = sp.S(problem.sense.sign * piece_at(problem.objective, _at(problem, far)).xreplace(values))
    _require(sp.limit(f, ALONG, sp.oo) == -sp.oo, "the objective is bounded along the curve")


def _curves_upwards(problem: Problem, point: sp.Matrix) -> None:
    H = sp.hessian(problem.sense.sign * problem.objective, problem.variables).xreplace(_at(problem, point))
    minors = (H[:size, :size].det(method="berkowitz") for size in range(1, H.rows + 1))
    _require(all(sign(minor) > 0 for minor in minors), "the Hessian is not positive definite")


def _refuse(fault: str | None) -> None:
    if fault is not None:
        raise ToolError(
            f"the result failed its own check: {fault}. This is a fault in tracer; please report it."
        )


def _require(holds: bool, fault: str) -> None:
    _refuse(None if holds else fault)


def _at(problem: Problem, point: sp.Matrix) -> dict[sp.Symbol, sp.Expr]:
    return dict(zip(problem.variables, point, strict=True))


def _value(problem: Problem, f: sp.Expr, point: sp.Matrix) -> sp.Expr:
    values = _at(problem, point)
    return sp.S(piece_at(f, values).xreplace(values))


def _feasible(problem: Problem, point: sp.Matrix) -> None:
    _require(all(map(is_real, point)), "the point is not real")
    values = _at(problem, point)
    for number, constraint in enumerate(problem.constraints, 1):
        _require(constraint.holds(values), f"the point breaks constraint {number}")


def _combination(problem: Problem, weights: sp.Matrix) -> sp.Expr:
    pairs = list(zip(weights, problem.constraints, strict=True))
    _require(all(c.is_equality or sign(w) >= 0 for w, c in pairs), "an inequality has a negative multiplier")
    return sp.Add(*(weight * constraint.function for weight, constraint in pairs))


def _kkt(problem: Problem, point: sp.Matrix, multipliers: Multipliers) -> None:
    values = _at(problem, point)
    penalty = _combination(problem, multipliers.values)
    # No term of the sum is positive at a feasible point, so the sum vanishes only if each does.
    _require(sign(sp.S(penalty.xreplace(values))) == 0, "a slack constraint has a multiplier")
    terms = sp.Add.make_args(problem.sense.sign * problem.objective + penalty)
    for symbol in problem.variables:
        partial = sp.Add(*(term.diff(symbol) for term in terms if symbol in term.free_symbols))
        _require(sign(sp.S(partial.xreplace(values))) == 0, f"the Lagrangian still varies with {symbol}")


def _ray(problem: Problem, ray: Ray) -> None:
    _feasible(problem, ray.origin)
    t = sp.Dummy(positive=True)
    line = _at(problem, ray.origin + t * ray.direction)
    if ray.end.is_finite:
        _feasible(problem, ray.origin + ray.end * ray.direction)
    else:
        for number, constraint in enumerate(problem.constraints, 1):
            rate = sign(sp.S(constraint.function.xreplace(line)).diff(t))
            _require(
                rate == 0 or (rate < 0 and not constraint.is_equality), f"the ray leaves constraint {number}"
            )
    f = sp.S(problem.sense.sign * problem.objective.xreplace(line))
    f = sp.expand(f) if f.is_polynomial(t) else f
    _require(sp.limit(f, t, ray.end, "-") == -sp.oo, "the objective is bounded along the ray")


def _farkas(problem: Problem, farkas: Farkas) -> None:
    total = sp.expand(_combination(problem, farkas.weights))
    _require(total.is_number and sign(total) > 0, "the constraints do not add up to a contradiction")


def _no_negative_curvature(problem: Problem, point: sp.Matrix) -> None:
    """A claim of convexity fails here if f curves down at the point, within the equalities."""
    if problem.costs is not None or len(problem.variables) > _MINORS_UP_TO:
        return
    values = _at(problem, point)
    H = sp.hessian(problem.sense.sign * problem.objective, problem.variables).xreplace(values)
    if H.has(sp.nan, sp.zoo, sp.oo):
        return
    equalities = [c.function for c in problem.constraints if c.is_equality]
    if equalities:
        kernel = sp.Matrix(equalities).jacobian(problem.variables).xreplace(values).nullspace()
        Z = sp.Matrix.hstack(sp.zeros(H.rows, 0), *kernel)
        H = Z.T * H * Z
    subsets = (list(chosen) for size in range(H.rows) for chosen in combinations(range(H.rows), size + 1))
    _require(all(sign(H[s, s].det(method="berkowitz")) >= 0 for s in subsets), "f is not convex")
