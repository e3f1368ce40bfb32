"""The limit of a sequence, and the rate and order of its convergence.

Write `x(n) = 1 + (1/2)^n`, or `x(n+1) = (x(n) + 1/x(n))/2` with `x(0) = 2` on the next line.
With eₙ = |xₙ − limit|, the rate is lim eₙ₊₁/eₙ: 1 is sublinear, below 1 linear, and 0 superlinear.
The order is lim ln eₙ₊₁ / ln eₙ. A recurrence is settled if it is linear, a sum, a product, periodic, monotone on
an interval that it keeps, or a contraction around its limit. Failing these, its even and odd terms are studied apart.
A limit with no closed form, and its rate, are given to 6 decimals.
"""

from contextlib import suppress
from dataclasses import dataclass, replace

import sympy as sp

from tracer.exact.budget import Budget
from tracer.exact.function import KINKS, affine_parts, evaluate, guards
from tracer.exact.numbers import Undecided, Undefined, compare, digits, round_nearest, sign, tidy
from tracer.exact.variations.limits import limit
from tracer.methods.analytic.conditions.quantities import STUDY, asked
from tracer.methods.analytic.sequences.contraction import Contraction, contraction
from tracer.methods.analytic.sequences.monotone import (
    Contact,
    Monotone,
    contact,
    is_defined_along,
    monotone,
    one_sided_rate,
    period,
)
from tracer.methods.method import Method, Task
from tracer.problem.model import Problem, Topic
from tracer.reading.syntax.topics import INDEX, TERM
from tracer.trace.outcome import Outcome, Reason, Status
from tracer.trace.quantity import Shape
from tracer.trace.recorder import Recorder

CONVERGES = asked("converges", Shape.YES_OR_NO, "convergent", "converge", "convergente")
LIMIT = asked("limit", Shape.SCALAR, "l", "limite")
RATE = asked("rate", Shape.SCALAR, "r", "taux", formula="lim eₙ₊₁/eₙ")
ORDER = asked("order", Shape.SCALAR, "p", "beta", "ordre", formula="lim ln eₙ₊₁ / ln eₙ")

_SHOWN_TERMS, _LONGEST = 6, 2000
_N = sp.Symbol("n", positive=True, integer=True)


@dataclass(frozen=True)
class Behaviour:
    """`route` says how it was found. `limits` are those of the even and the odd terms, where they differ.

    `term` is the formula of xₙ, or else what the recurrence adds or multiplies by; `witness` is a limit about that.
    `monotone` is about all the terms, or about every other one. `repeat` are the indices of two equal terms.
    """

    route: str
    term: sp.Expr | None = None
    limit: sp.Expr | None = None
    limits: tuple[sp.Expr, ...] = ()
    witness: sp.Expr | None = None
    error: sp.Expr | None = None
    ratio: sp.Expr | None = None
    rate: sp.Expr | None = None
    order: sp.Expr | None = None
    constant: sp.Expr | None = None
    contraction: Contraction | None = None
    monotone: tuple[Monotone, ...] = ()
    contact: Contact | None = None
    repeat: tuple[int, int] | None = None

    @property
    def converges(self) -> bool:
        return self.limit is not None and bool(self.limit.is_finite)

    @property
    def equivalent(self) -> sp.Expr | None:
        """Of the error, where the convergence is sublinear."""
        return self.contact.equivalent(_N) if self.contact and self.contact.is_slow else None


@dataclass(frozen=True)
class FirstTerms:
    terms: tuple[tuple[int, sp.Expr], ...]


def convergence_rate(task: Task, run: Recorder) -> Outcome:
    problem, budget = task.problem, Budget(task.timeout)
    with run.step(STUDY):
        terms = run.explain(budget.attempt(_first_terms, problem) or FirstTerms(()))
        found = (
            budget.attempt(_of_recurrence, problem, terms)
            if problem.givens
            else budget.attempt(_of_formula, problem.objective)
        )
        if found is not None:
            run.event(run.explain(found).route)
            run.event(run.record(CONVERGES, "yes" if found.converges else "no"))
            for quantity, value in ((LIMIT, found.limit), (RATE, found.rate), (ORDER, found.order)):
                if found.converges and value is not None:
                    run.record(quantity, value)
            run.event(f"order {found.order}, rate {found.rate if found.rate in (0, 1) else 'between'}")
    answer = tuple(run.finished_steps[-1].quantities.items())
    if found is None or (found.converges and found.rate is None and found.route != "constant"):
        return Outcome(Status.UNDECIDED, reason=Reason.NO_LIMIT.unless_late(budget), answer=answer)
    is_rounded = found.contraction is not None and not found.contraction.fixed.exact
    return Outcome(Status.STOPPED, reason=Reason.ANSWERED, approximate=is_rounded, answer=answer)


def _first_terms(problem: Problem) -> FirstTerms:
    """As long as they are defined and of a sane size."""
    start, x = int(problem.given.get("start", 1)), problem.given.get("first")
    terms = [] if x is None else [(start, x)]
    for n in range(start, start + _SHOWN_TERMS - len(terms)):
        at = {INDEX: sp.Integer(n), TERM: terms[-1][1] if x is not None else TERM}
        exponents = (
            sp.S(power.exp.xreplace(at))
            for power in sp.postorder_traversal(problem.objective)
            if power.is_Pow
        )
        if any(abs(each) > _LONGEST / 10 for each in exponents) or (
            terms and digits(terms[-1][1]) > _LONGEST / 10
        ):
            break
        try:
            terms.append((n + (x is not None), evaluate(problem.objective, at)))
        except Undefined:
            if x is not None:
                raise Undecided from None
    return FirstTerms(tuple(terms))


def _limits(expr: sp.Expr) -> list[sp.Expr]:
    """A power of a negative number splits the terms by parity."""
    t = sp.Dummy(positive=True)
    signed = [power for power in expr.atoms(sp.Pow) if power.exp.has(_N) and power.base.is_negative]
    parts = [] if signed else [expr]
    for n in (2 * _N, 2 * _N + 1) if signed else ():
        apart = {
            power: (-power.base) ** power.exp * _parity(sp.expand(power.exp.xreplace({_N: n})))
            for power in signed
        }
        parts.append(expr.xreplace(apart).xreplace({_N: n}))
    return list(dict.fromkeys(limit(sp.S(part).xreplace({_N: t}), t, sp.oo) for part in parts))


def _parity(exponent: sp.Expr) -> int:
    if exponent.is_even is None:
        raise Undecided
    return 1 if exponent.is_even else -1


def _single_limit(expr: sp.Expr) -> sp.Expr:
    found = _limits(expr)
    if len(found) > 1:
        raise Undecided
    return found[0]


def _of_formula(formula: sp.Expr, route: str = "formula") -> Behaviour:
    term = formula.xreplace({INDEX: _N})
    limits = _limits(term)
    if len(limits) > 1 or limits[0].is_infinite:
        return Behaviour(route, formula, limits[0] if len(limits) == 1 else None, tuple(limits))
    error = sp.Abs(
        sp.factor_terms(sp.together(term - limits[0]) if term.is_rational_function(_N) else term - limits[0])
    )
    if sp.simplify(error) == 0:
        return Behaviour("constant", formula, limits[0])
    found, following = Behaviour(route, formula, limits[0], error=error), error.xreplace({_N: _N + 1})
    with suppress(Undecided):
        ratio = min(sp.powsimp(following / error), sp.simplify(following / error), key=sp.count_ops)
        found = replace(found, ratio=ratio, rate=_single_limit(ratio))
        if found.rate != 0:
            return replace(found, order=None if found.rate == 1 else sp.S.One)
        order = _single_limit(sp.expand_log(sp.log(following) / sp.log(error), force=True))
        found = replace(found, order=order)
        if order.is_finite and order != 1:
            exponent = sp.expand_log(sp.log(following) - order * sp.log(error), force=True)
            return replace(found, constant=tidy(sp.exp(_single_limit(sp.expand(exponent)))))
    return found


def _of_recurrence(problem: Problem, first_terms: FirstTerms) -> Behaviour:
    phi, first, start = problem.objective, problem.given["first"], problem.given["start"]
    terms = [value for _, value in first_terms.terms]
    if not terms:
        raise Undecided
    parts = affine_parts(phi, (TERM,))
    if parts is not None and phi.has(INDEX):
        with suppress(Undecided):
            return _of_series_or_product(parts[0][0], parts[1], start, first)
        return _of_formula(_solved(parts[0][0], parts[1], start, first), "linear")
    if phi.has(INDEX, *KINKS):
        raise Undecided
    if len(terms) > 1 and compare(terms[-1], terms[-2]) == 0:
        return Behaviour("constant", limit=terms[-1])
    if parts is not None:
        (a,), b = parts
        fixed = None if a == 1 else tidy(b / (1 - a))
        return _of_formula(
            first + b * (INDEX - start) if fixed is None else fixed + (first - fixed) * a ** (INDEX - start),
            "linear",
        )
    if repeat := period(terms):
        return Behaviour("periodic", repeat=(int(start) + repeat[0], int(start) + repeat[1]))
    steady = monotone(phi, terms)
    if steady and steady.limit.is_infinite:
        return Behaviour("monotone", limit=steady.limit, monotone=(steady,))
    with suppress(Undecided):
        found = _by_contraction(phi, first)
        if steady is None or compare(steady.limit, found.limit) != 0:
            return found
        return replace(found, monotone=(steady,), contact=contact(phi, steady.limit))
    return _by_monotony(phi, (steady,)) if steady else _by_parity(phi, terms)


def _by_monotony(phi: sp.Expr, proofs: tuple[Monotone, ...]) -> Behaviour:
    end = proofs[0].limit
    touch = contact(phi, end)
    if touch is None and len(proofs) > 1:
        return Behaviour("monotone", limit=end, monotone=proofs)
    rate = abs(touch.values[0]) if touch else one_sided_rate(proofs[0])
    order = None if rate == 1 else sp.S.One if rate != 0 else touch and sp.Integer(touch.order)
    error, ratio = abs(TERM - end), abs((phi - end) / (TERM - end))
    found = Behaviour("monotone", limit=end, error=error, ratio=ratio, rate=rate, order=order)
    return replace(found, constant=touch and touch.constant, monotone=proofs, contact=touch)


def _by_parity(phi: sp.Expr, terms: list[sp.Expr]) -> Behaviour:
    twice = phi.xreplace({TERM: phi})
    twice = sp.factor(twice) if twice.is_rational_function(TERM) else twice
    proofs = tuple(filter(None, (monotone(twice, terms[k::2]) for k in (0, 1))))
    # Simplifying φ∘φ may hide a pole of φ, where the sequence would stop.
    if len(proofs) < 2 or not all(is_defined_along(phi, each) for each in proofs):
        raise Undecided
    ends = tuple(each.limit for each in proofs)
    if compare(*ends) != 0:
        return Behaviour("monotone", limits=ends, monotone=proofs)
    if ends[0].is_infinite:
        return Behaviour("monotone", limit=ends[0], monotone=proofs)
    return _by_monotony(phi, proofs)


def _by_contraction(phi: sp.Expr, first: sp.Expr) -> Behaviour:
    found = contraction(phi, first)
    order = len(found.values)
    value = found.fixed.value if found.fixed.exact else round_nearest(found.fixed.value, 6)
    rate = found.constant if order == 1 else sp.S.Zero
    return Behaviour(
        "contraction",
        limit=value,
        rate=rate,
        order=sp.Integer(order),
        constant=found.constant,
        contraction=found,
    )


def _of_series_or_product(factor: sp.Expr, added: sp.Expr, start: sp.Expr, first: sp.Expr) -> Behaviour:
    if added == 0:
        size = sp.Abs(factor.xreplace({INDEX: _N}))
        rate = _single_limit(size)
        if first == 0:
            return Behaviour("constant", limit=sp.S.Zero)
        if sign(rate - 1) == 0 or not factor.xreplace({INDEX: _N + start - 1}).is_nonzero:
            raise Undecided
        if sign(rate - 1) > 0:
            return Behaviour("product", factor, witness=rate)
        # The order is 1 unless the factors fall faster than any exponential.
        is_first_order = rate != 0 or _single_limit(sp.log(size.xreplace({_N: _N + 1})) / sp.log(size)) == 1
        return Behaviour(
            "product", factor, sp.S.Zero, witness=rate, rate=rate, order=sp.S.One if is_first_order else None
        )
    if factor != 1:
        raise Undecided
    witness = _single_limit(_N * added.xreplace({INDEX: _N}))
    if witness != 0:
        return Behaviour("series", added, sign(witness) * sp.oo, witness=witness)
    k = sp.Dummy(integer=True, positive=True)
    total = sp.summation(added.xreplace({INDEX: k}), (k, start, _N - 1))
    if total.atoms(sp.Sum, sp.Piecewise) or {type(part) for part in total.atoms(sp.Function)} - {
        sp.exp,
        sp.log,
    }:
        raise Undecided
    return _of_formula((first + total).xreplace({_N: INDEX}), "linear")


def _solved(factor: sp.Expr, added: sp.Expr, start: sp.Expr, first: sp.Expr) -> sp.Expr:
    """The formula of xₙ₊₁ = aₙxₙ + bₙ. It counts only once the induction is checked."""
    k = sp.Dummy(integer=True, positive=True)
    a, b = (each.xreplace({INDEX: k}) for each in (factor, added))
    for each in (factor, added):
        if any(not guard.xreplace({INDEX: _N + start - 1}).is_positive for guard, _ in guards(each)):
            raise Undecided
    scale = sp.simplify(sp.product(a, (k, start, _N - 1)))
    total = sp.summation(sp.simplify(b / scale.xreplace({_N: k + 1})), (k, start, _N - 1))
    term = sp.simplify(scale * (first + total))
    if term.atoms(sp.Sum, sp.Product, sp.Function) - term.atoms(sp.exp, sp.log):
        raise Undecided
    step = term.xreplace({_N: k + 1}) - a * term.xreplace({_N: k}) - b
    if sp.simplify(step) != 0 or compare(evaluate(term, {_N: start}), first) != 0:
        raise Undecided
    return term.xreplace({_N: INDEX})


METHOD = Method(
    "convergence-rate",
    convergence_rate,
    lambda _: None,
    quantities=(CONVERGES, LIMIT, RATE, ORDER),
    questions=("terms", "algorithm"),
    keys=("timeout",),
    look="notes",
    topics=(Topic.SEQUENCE,),
    precedence=lambda _: 0,
)
