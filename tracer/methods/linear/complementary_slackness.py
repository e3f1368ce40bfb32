"""Complementary slackness: from a point of a linear program to one of its dual, or the other way round.

The dual is that of `lp-dual`. With `start`, that point is tested. A constraint with some slack makes its dual
variable zero, and a non-zero variable makes its dual constraint an equality. The point is optimal exactly when
it is feasible, and some solution of these equations is feasible for the dual. Where they have a family of
solutions, any feasible one is right. Without `start`, the point is the optimum that `simplex` finds, and the
statement gives it. With the option `dual`, that point of the dual is tested, and leads to the primal solution;
`dual = "optimum"` stands for an optimal one.
"""

from dataclasses import dataclass
from typing import Any

import sympy as sp
from sympy import ImmutableMatrix as Matrix

from tracer.errors import InputError
from tracer.exact.linalg import vector
from tracer.methods.columns import listed
from tracer.methods.linear.optimum.duality import Dual
from tracer.methods.linear.optimum.slackness import Slackness
from tracer.methods.linear.optimum.verdicts import FEASIBLE, OPTIMAL, TEST, better_than, not_optimal, says
from tracer.methods.linear.optimum.vertices import Vertices
from tracer.methods.linear.tableaux.nested import solved_aside
from tracer.methods.linear.tableaux.program import note_free_variables
from tracer.methods.method import Method, Option, Scope, Task, WorkShape, linear_programs_only
from tracer.problem.standard_form import StandardForm, standard_form
from tracer.reading import entries
from tracer.trace.outcome import Multipliers, Outcome, Rejection, Status
from tracer.trace.quantity import Quantity, Shape
from tracer.trace.recorder import Recorder

OPTIMUM = "optimum"

ACTIVE = Quantity("active", Shape.CONSTRAINTS, ("tight", "binding", "saturées", "actives"), closing=TEST)
DUAL_SOLUTION = Quantity("dual_solution", Shape.VECTOR, ("solution duale",), weight=3, closing=TEST)
PRIMAL_SOLUTION = Quantity(
    "primal_solution", Shape.VECTOR, ("solution primale",), weight=3, closing=TEST, slacks_optional=True
)


@dataclass(frozen=True)
class Partner:
    """The point of the other problem that the equations lead to."""

    slackness: Slackness
    point: Matrix

    @property
    def value(self) -> sp.Expr:
        return self.slackness.sought.value(self.point)

    @property
    def paths(self) -> list[list[Matrix]]:
        """The primal point, then the dual one."""
        both = [[self.slackness.point], [self.point]]
        return both[::-1] if self.slackness.is_dual else both


def complementary_slackness(task: Task, run: Recorder) -> Outcome:
    problem, is_dual = task.problem, task.options["dual"] is not None
    note_free_variables(task, run)
    form, dual = run.explain(standard_form(problem)), run.explain(Dual(problem))
    run.explain(Vertices(problem))
    is_tested = is_dual or task.start is not None
    point = _dual_point(task, dual) if is_dual else None if task.start is None else _point(task.start, form)
    if point is None:
        outcome = solved_aside(problem).outcome
        if not isinstance(outcome.certificate, Multipliers):
            return outcome
        point = dual.dual_point(outcome.certificate.values) if is_dual else outcome.point
    slackness = run.explain(Slackness(dual, point, is_dual))
    is_feasible = slackness.known.admits(point)
    with run.step(TEST):
        if is_tested:
            says(run, FEASIBLE, is_feasible)
        other = _partner(run, slackness) if is_feasible else None
        is_optimal = other is not None and slackness.sought.admits(other)
        if is_tested:
            says(run, OPTIMAL, is_optimal)
    if other is not None:
        run.explain(Partner(slackness, other))
    if is_optimal:
        x, y = (other, point) if is_dual else (point, other)
        return Outcome(Status.OPTIMAL, x, Multipliers(dual.primal_multipliers(y, with_objective=True)))
    better = better_than(slackness.known, point) if is_feasible else None
    if is_dual:
        point = dual.primal_multipliers(point, with_objective=True)
        better = None if better is None else dual.primal_multipliers(better, with_objective=True)
    return not_optimal(Rejection(point, better, is_dual), is_feasible=is_feasible)


def _partner(run: Recorder, slackness: Slackness) -> Matrix | None:
    if slackness.inequalities:
        run.record(ACTIVE, tuple(each.number for each in slackness.inequalities if each.side == 0))
    run.event(f"{len(slackness.binding)} equations in {len(slackness.unknowns)} unknowns")
    quantity = PRIMAL_SOLUTION if slackness.is_dual else DUAL_SOLUTION
    if slackness.general is None:
        run.event("no solution")
        return None
    if (only := slackness.only_solution) is not None:
        if sum(entry == 0 for entry in only) > len(slackness.zeros):
            run.event("degenerate")
        return run.record(quantity, only) if len(only) else only
    run.event("family")
    found = slackness.feasible_solution
    return None if found is None else run.choose(quantity, legal=slackness.is_match, preferred=found)


def _point(start: tuple[sp.Expr, ...], form: StandardForm) -> Matrix:
    """In the problem's own variables, or in those of its canonical form."""
    own, given = form.original.variables, vector(start)
    if len(start) == len(own):
        return given
    mend = f"Set `start` to a point ({listed(own)})."
    if len(start) != len(form.variables):
        raise InputError(f"the point has {len(start)} entries, for {len(own)} variables", mend, key="start")
    point = form.user_point(given)
    for symbol, entry, value in zip(form.variables, start, form.augmented_point(point), strict=True):
        if symbol in form.slacks and entry != value:
            raise InputError(f"at this point the slack {symbol} is {value}, not {entry}", mend, key="start")
    return point


def _read_dual(value: Any) -> tuple[sp.Expr, ...] | str:
    return OPTIMUM if str(value).strip().lower() == OPTIMUM else entries.point(value)


def _dual_point(task: Task, dual: Dual) -> Matrix | None:
    given, key = task.options["dual"], "options.dual"
    if task.start is not None:
        mend = "Remove one of them: each is found from the other."
        raise InputError("both `start` and `dual` are given", mend, key=key)
    if not dual.rows:
        raise InputError("the dual of this problem has no variable", "Remove `dual`.", key=key)
    if given == OPTIMUM:
        return None
    if len(given) != len(dual.rows):
        numbers = ", ".join(str(i + 1) for i in dual.rows)
        cause = f"the dual point has {len(given)} entries, for {len(dual.rows)} variables"
        raise InputError(cause, f"Give a value for each of the constraints {numbers}.", key=key)
    return vector(given)


def _left_out(task: Task) -> tuple[Quantity, ...]:
    if task.options["dual"] is not None:
        return (DUAL_SOLUTION,)
    return (PRIMAL_SOLUTION, FEASIBLE, OPTIMAL) if task.start is None else (PRIMAL_SOLUTION,)


DUAL = Option(
    "dual",
    None,
    _read_dual,
    'none, optimum, or a point of the dual, as in [0, "3/2", 1]',
    in_variants=lambda value, outcome: OPTIMUM if outcome.status is Status.OPTIMAL else value,
)
METHOD = Method(
    "complementary-slackness",
    complementary_slackness,
    linear_programs_only,
    scope=Scope.LINEAR_PROGRAMS,
    quantities=(FEASIBLE, ACTIVE, DUAL_SOLUTION, PRIMAL_SOLUTION, OPTIMAL),
    questions=("dual", "algorithm", "drawing"),
    keys=("start",),
    options=(DUAL,),
    look="notes",
    leaves_out=_left_out,
    work_shape=WorkShape.SLACKNESS,
)
