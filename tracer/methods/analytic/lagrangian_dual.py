"""Lagrangian duality: x*(λ), the dual function g, its maximum, the saddle point and the gap.

L = f + Σ λᵢgᵢ + Σ μⱼhⱼ, with f the function minimised, and g(λ) is its infimum over x.
g has a closed form when L is quadratic in x, and for a convex program whose equations can be solved. The sheet
says for which multipliers it holds. To maximise g, its derivatives are first all set to zero; if that fails,
some multipliers are held at zero instead.
With no saddle point, the gap is found if there is one multiplier, or if g is −∞ everywhere.
"""

from dataclasses import dataclass, replace

import sympy as sp

from tracer.exact.budget import Budget
from tracer.exact.linalg import vector
from tracer.exact.numbers import tidy
from tracer.exact.variations.table import Extreme, variations
from tracer.methods.analytic.conditions.cases import Conditions, Trial
from tracer.methods.analytic.conditions.quantities import MULTIPLIERS, STUDY, asked
from tracer.methods.analytic.conditions.shared_run import solved
from tracer.methods.analytic.duality.dual_function import DualFunction, borders, minimised
from tracer.methods.analytic.duality.dual_maximum import Maximum
from tracer.methods.analytic.proofs.global_arguments import SaddlePoint, saddle_point
from tracer.methods.method import Method, Task, smooth_and_constrained
from tracer.trace.outcome import Outcome, Status
from tracer.trace.quantity import Shape
from tracer.trace.recorder import Recorder

MINIMISER = asked("minimiser", Shape.FORMULAS, "minimizer", "x*(λ)", "x(λ)", "minimiseur", formula="∇ₓL = 0")
DUAL = asked(
    "dual_function", Shape.FORMULAS, "g", "g(λ)", "dual", "fonction duale", formula="g(λ) = L(x*(λ), λ)"
)
GAP = asked("gap", Shape.SCALAR, "duality gap", "saut", "saut de dualité", "écart", formula="min f − sup g")


@dataclass(frozen=True)
class Duality:
    """With no saddle point, `best` is the supremum of g if that is known."""

    saddles: tuple[tuple[Trial, SaddlePoint | DualFunction], ...]
    best: sp.Expr | None = None
    extreme: Extreme | None = None
    gap: sp.Expr | None = None
    maximum: Maximum | None = None


def lagrangian_dual(task: Task, run: Recorder) -> Outcome:
    problem, budget = task.problem, Budget(task.timeout)
    dual = DualFunction(Conditions(problem))
    run.name_columns([*dual.conditions.symbols, *problem.constants])
    with run.step(STUDY):
        dual = budget.attempt(minimised, dual) or dual
        dual = replace(dual, borders=budget.attempt(borders, dual) or ())
        if dual.minimiser is not None:
            x = run.record(MINIMISER, dual.minimiser)
            dual = replace(
                dual, g=budget.attempt(dual.simplified, dual.L.expr.xreplace(problem.f.at(vector(x))))
            )
        if dual.g is not None and dual.g is not -sp.oo:
            run.record(DUAL, (dual.g,))
        run.event(run.explain(dual).form)
        survey, conclusion = solved(run, problem, budget)
        trials = budget.attempt(lambda: survey.found) or []
        saddles = [(t, found) for t in trials if (found := budget.attempt(_saddle, dual, t))]
        if saddles:
            duality = Duality(tuple(saddles if saddles[0][0].conditions else saddles[:1]), gap=sp.S.Zero)
            if not saddles[0][0].conditions and (multipliers := saddles[0][0].multipliers) is not None:
                run.event(f"zero multipliers {[i for i, each in enumerate(multipliers) if each == 0]}")
                run.record(MULTIPLIERS, (multipliers,))
                duality = replace(duality, maximum=Maximum(dual, saddles[0][0]))
        else:
            duality = budget.attempt(_without_saddle, dual, conclusion.outcome) or Duality(())
        if run.explain(duality).gap is not None:
            run.record(GAP, duality.gap)
    return conclusion.outcome


def _saddle(dual: DualFunction, trial: Trial) -> SaddlePoint | DualFunction | None:
    is_always_convex = dual.form == "quadratic" and not dual.positive and trial.multipliers is not None
    return dual if is_always_convex else saddle_point(dual.conditions, trial)


def _without_saddle(dual: DualFunction, primal: Outcome) -> Duality:
    problem, symbols = dual.conditions.problem, dual.conditions.symbols
    best, extreme = dual.g if dual.form == "unbounded" else None, None
    if dual.form == "quadratic" and dual.g is not None and len(symbols) == 1:
        domain = [-1 / each for each in dual.positive] + [-symbols[0]] * len(problem.inequalities)
        table = variations(dual.g, symbols[0], domain)
        extreme = table.extreme(-1) if table.knots else None
        best = extreme and extreme.value
    is_known = best is not None and primal.status is Status.OPTIMAL
    return Duality((), best, extreme, tidy(problem.f(primal.point) - best) if is_known else None)


METHOD = Method(
    "lagrangian-dual",
    lagrangian_dual,
    smooth_and_constrained,
    quantities=(MINIMISER, DUAL, MULTIPLIERS, GAP),
    questions=("dual-function", "dual-solution", "drawing", "algorithm"),
    asks_for=(
        ("dual-function", ("minimiser", "dual_function")),
        ("dual-solution", ("multipliers", "gap", "optimum", "value")),
    ),
    keys=("positive", "timeout"),
    look="notes",
)
