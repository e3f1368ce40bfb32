"""What the three methods of linear programming share: options, the first basis, and the closing facts."""

import re
from dataclasses import dataclass
from typing import Any

from sympy import ImmutableMatrix as Matrix

from tracer.errors import InputError
from tracer.methods.columns import given_basis, listed
from tracer.methods.linear.optimum.duality import Dual, OptimalPair
from tracer.methods.linear.optimum.optima import Optima
from tracer.methods.linear.optimum.sensitivity import Sensitivity
from tracer.methods.linear.optimum.vertices import Vertices
from tracer.methods.linear.tableaux.auxiliary import with_auxiliary
from tracer.methods.linear.tableaux.phases import (
    FirstBasis,
    big_m,
    eliminated,
    first_point,
    ready_basis,
    slack_basis,
    two_phases,
)
from tracer.methods.linear.tableaux.pivoting import PIVOTS, RULE, Pivoting
from tracer.methods.linear.tableaux.quantities import OBJECTIVE_ROW, TABLEAU
from tracer.methods.linear.tableaux.results import Solved
from tracer.methods.linear.tableaux.tableau import Tableau
from tracer.methods.method import Option, Task
from tracer.methods.quantities import BASIS
from tracer.problem.model import Bound, Problem
from tracer.problem.notation import own_names
from tracer.problem.standard_form import Rows, StandardForm, standard_form
from tracer.trace.outcome import Multipliers, Outcome
from tracer.trace.recorder import Recorder
from tracer.trace.steps import Step


def _read_letter(value: Any) -> str:
    if not isinstance(value, str) or not re.fullmatch("[A-Za-z]", value):
        raise InputError(f"`{value}` is not a letter", 'Give one letter, as in slack = "s".')
    return value


OPTIONS = (
    RULE,
    Option.choice("form", "tableau", "dictionary"),
    Option.choice("phase_one", "two-phase", "big-m", "auxiliary"),
    Option("slack", None, _read_letter, "x after x1...xn and e otherwise, or a letter"),
    PIVOTS,
)
SHOWN = (BASIS, TABLEAU, OBJECTIVE_ROW)
QUESTIONS = ("canonical-form", "drawing", "algorithm", "dual", "dual-solution", "slackness", "sensitivity")


@dataclass(frozen=True)
class BasicSolutions:
    """The point of each tableau in turn, in the user's variables."""

    form: StandardForm
    tableaux: tuple[Tableau, ...]

    @property
    def points(self) -> list[Matrix]:
        points = [self.form.user_point(tableau.solution) for tableau in self.tableaux]
        return [point for k, point in enumerate(points) if k == 0 or point != points[k - 1]]

    @property
    def paths(self) -> list[list[Matrix]]:
        return [self.points]


def note_free_variables(task: Task, run: Recorder) -> None:
    bounded = {bound.variable for bound in task.problem.bounds} | {*task.problem.free}
    if free := [symbol for symbol in task.problem.variables if symbol not in bounded]:
        names = listed(free)
        run.notices.append(
            f"no bound is given for {names}: taken as free. Add `{names} >= 0` if that is meant."
        )


def canonical_form(
    task: Task, run: Recorder, problem: Problem, orientation: Rows, bounds: list[Bound] | None = None
) -> StandardForm:
    note_free_variables(task, run)
    return run.explain(
        standard_form(problem, orientation=orientation, bounds=bounds, slack=_letter(task, problem))
    )


def _letter(task: Task, problem: Problem) -> str | None:
    """The slacks of a dual must not take the names of the primal's variables."""
    letter: str | None = task.options["slack"]
    stems = {name.rstrip("0123456789") for name in own_names(task.problem)}
    if problem is task.problem or (letter or "e") not in stems:
        return letter
    return next((spare for spare in "estr" if spare not in stems), "slack")


def authors_basis(task: Task, form: StandardForm) -> FirstBasis | Solved:
    """Each variable stays in its row where the equations are already solved for it."""
    slacks_first = range(len(form.variables) - 1, -1, -1)
    positions = given_basis(task.basis or (), form.variables, form.A, slacks_first)
    positions.sort(key=lambda j: [entry == 0 for entry in form.A[:, j]])
    return eliminated(form, positions, given=True)


def primal_simplex(task: Task, run: Recorder, problem: Problem, bounds: list[Bound] | None = None) -> Solved:
    is_single = task.options["phase_one"] == "auxiliary" and not problem.is_system
    form = canonical_form(task, run, problem, Rows.AT_MOST if is_single else Rows.POSITIVE_B, bounds)
    if task.basis is not None:
        first = authors_basis(task, form)
    else:
        first = slack_basis(form) if is_single else ready_basis(form, _letter(task, problem))
    if isinstance(first, Solved):
        return run.explain(first)
    pivoting = Pivoting(run, task)
    if first.tableau.negative and is_single:
        return closed(pivoting, with_auxiliary(first, pivoting))
    if first.tableau.negative:
        symbol = first.tableau.negative[0]
        mend = "Choose another basis, leave `basis` out to have one found, or use dual-simplex."
        raise InputError(
            f"this basis is not feasible: it gives {symbol} = {first.tableau.b[symbol]}", mend, key="basis"
        )
    if problem.is_system:
        return closed(pivoting, first_point(first, pivoting))
    penalised = task.options["phase_one"] == "big-m" and first.artificials
    return closed(pivoting, (big_m if penalised else two_phases)(first, pivoting))


def closed(pivoting: Pivoting, solved: Solved) -> Solved:
    run = pivoting.run
    if pivoting.imposed:
        run.notices.append(f"the run ended with {len(pivoting.imposed)} of the imposed pivots unused.")
    if solved.tableau is not None and solved.outcome.point is not None:
        costless = run.explain(Optima(solved, solved.tableau)).free_of_cost
        # The idle half of a split variable always costs nothing, and means nothing.
        halves = {part for each in solved.form.substitutions if len(each.parts) > 1 for part, _ in each.parts}
        if set(costless) - halves:
            run.event("zero reduced cost")
    return run.explain(solved)


def tableaux(run: Recorder, apart: Step | None = None) -> tuple[Tableau, ...]:
    steps = apart.steps if apart else run.finished_steps
    shown = [step["Tableau"] for step in steps if "Tableau" in step]
    return (*shown, *(step["LastTableau"].tableau for step in steps if "LastTableau" in step))


def with_further_questions(run: Recorder, solved: Solved, apart: Step | None = None) -> Outcome:
    """Attaches what the drawing, the dual and the ranges need. Each is worked out only if it is asked."""
    form, outcome, shown = solved.form, solved.outcome, tableaux(run, apart)
    if not run.keeps_working or form.original.is_system:
        return outcome
    run.explain(Vertices(form.original))
    run.explain(BasicSolutions(form, shown))
    dual = run.explain(Dual(form.original, form.slacks))
    if isinstance(outcome.certificate, Multipliers) and solved.tableau is not None:
        run.explain(
            OptimalPair(dual, outcome.point, dual.dual_point(outcome.certificate.values), form, shown[-1])
        )
        run.explain(Sensitivity(form, solved.tableau, outcome.certificate))
    return outcome
