"""Post-optimal analysis: the program is solved, then changed, and the last tableau is carried on.

Each of the `changes` starts from the original optimum. Parts joined by `;` are made at once.
Right-hand sides: "b2 = 18" or "b = (4, 24, 18)". Costs: "c1 = 5", "c = (3, 7)" or "max 3x1 + 7x2".
A new constraint: "x1 + x2 <= 5". An equality is added as two inequalities, each with its slack.
A new non-negative variable: "x3: cost 4, column (2, 3, 1)". A column: "a1 = (1, 0, 2)" or "a(3, 1) = 2".
b and the columns list the constraints as they are written, without the signs of the variables.
A revised tableau that is feasible goes on by the primal simplex, and one that is optimal by the dual simplex.
If it is neither, the dual simplex runs with the improving entries negated, and then the primal simplex.
If there is no optimal basis to keep, the changed program is solved from the start.
`tableaux = "last"` gives the optimal tableau in the statement, in place of the iterations that lead to it.
"""

from dataclasses import dataclass, replace
from functools import partial

import sympy as sp

from tracer.errors import InputError
from tracer.exact.linalg import neat, vector
from tracer.methods.columns import listed
from tracer.methods.linear.changes.change import Change, change_of, read_changes
from tracer.methods.linear.changes.first_run import TABLEAUX, FirstRun, first_run
from tracer.methods.linear.changes.forms import form_like, with_inequalities
from tracer.methods.linear.changes.revision import COLUMN, X_B, Revision, revised
from tracer.methods.linear.tableaux.dual_phase import infeasible_row, with_optimal_row
from tracer.methods.linear.tableaux.nested import subproblem
from tracer.methods.linear.tableaux.phases import priced, ready_basis
from tracer.methods.linear.tableaux.pivoting import MOST_ITERATIONS, Final, Pivoting, Unfinished
from tracer.methods.linear.tableaux.program import OPTIONS, QUESTIONS, SHOWN, with_further_questions
from tracer.methods.linear.tableaux.quantities import ENTERING, LEAVING, RATIOS
from tracer.methods.linear.tableaux.results import Solved, finished, unfinished
from tracer.methods.linear.tableaux.tableau import Tableau
from tracer.methods.method import Method, Option, Task, linear_programs_only
from tracer.methods.quantities import PIVOT
from tracer.problem.model import Problem, Relation, variable
from tracer.problem.notation import free_letter
from tracer.problem.standard_form import Rows, StandardForm, new_variables, standard_form
from tracer.trace.outcome import Changed, Farkas, Multipliers, Outcome, Status
from tracer.trace.quantity import Quantity, Shape
from tracer.trace.recorder import Recorder
from tracer.trace.steps import Step

# Marking knows these two by their names, which are those of the result of any run.
NEW_OPTIMUM = Quantity("optimum", Shape.VECTOR)
NEW_VALUE = Quantity("value", Shape.SCALAR)
_OPTIONAL = [replace(each, weight=0) for each in SHOWN]


@dataclass(frozen=True)
class Continuation:
    """The work on one change. With no `revision`, its only step solves the changed program from the start."""

    change: Change
    revision: Revision | None
    dual: tuple[Step, ...]
    primal: tuple[Step, ...]
    result: Changed


@dataclass(frozen=True)
class Continuations:
    all: tuple[Continuation, ...]


def post_optimal(task: Task, run: Recorder) -> Outcome:
    changes = [change_of(text, task.problem) for text in task.options["changes"]]
    if not changes:
        mend = 'Add changes = ["b2 = 18", "c1 = 5"] under [options], with your own numbers.'
        raise InputError("post-optimal needs at least one change", mend, key="method")
    task = with_free_slack_names(task, changes)
    first = first_run(task, run, {i for change in changes for i in change.altered})
    outcome = with_further_questions(run, first.solved, first.step)
    done = [continued(task, run, f"change {k}", first, each) for k, each in enumerate(changes, 1)]
    run.explain(Continuations(tuple(done)))
    return replace(outcome, changes=tuple(each.result for each in done))


def with_free_slack_names(task: Task, changes: list[Change]) -> Task:
    """A new variable x3 would meet the slack x3, so the slacks then take a letter."""
    new = tuple(symbol for change in changes for symbol in change.new_variables)
    letter, problem = task.options["slack"], task.problem
    if not new:
        return task
    form = standard_form(problem, orientation=Rows.POSITIVE_B, slack=letter)
    clashes = [symbol for symbol in new if symbol in ready_basis(form, letter).tableau.variables]
    if clashes and letter:
        cause = f"the new variable {listed(clashes[:1])} has the name of a slack"
        raise InputError(cause, "Rename it, or change `slack`.", key="options.changes")
    if clashes:
        letter = free_letter("estuv", replace(problem, variables=(*problem.variables, *new)))
    return replace(task, options={**task.options, "slack": letter})


def continued(task: Task, run: Recorder, name: str, first: FirstRun, change: Change) -> Continuation:
    task, solved = replace(task, options={**task.options, "pivots": ()}), first.solved
    used = first.step["FirstBasis"].tableau if "FirstBasis" in first.step else solved.form
    taken = [*used.variables, variable(task.problem.name)]
    problem, letter, revision = change.problem, task.options["slack"], None
    working, sources = with_inequalities(problem, len(task.problem.constraints))
    with run.step(name):
        if solved.outcome.status is Status.OPTIMAL and solved.tableau is not None:
            slacks = new_variables(task.problem.variables, (*taken, *problem.variables), letter)
            form = form_like(solved.form, working, slacks)
            revision = revised(run, solved.form, solved.tableau, form)
    if revision is None:
        form = standard_form(problem, orientation=Rows.POSITIVE_B, slack=letter)
        outcome = subproblem(run, f"{name} start", form, letter).outcome
        dual, primal = tuple[Step, ...](), run.finished_steps[-1:]
    else:
        end, dual, primal = _reoptimised(Pivoting(run, task), name, form, revision.tableau)
        outcome = _merged(end.outcome, problem, working, sources)
    with run.step(f"{name} result"):
        run.event(str(outcome.status))
        if outcome.status is Status.OPTIMAL:
            ties = partial(_is_optimal, problem, outcome.point)
            run.record(NEW_VALUE, problem.value(run.choose(NEW_OPTIMUM, legal=ties, preferred=outcome.point)))
    return Continuation(change, revision, dual, primal, Changed(change.text, problem, outcome))


def _is_optimal(problem: Problem, optimum: sp.Matrix, point: sp.Matrix) -> bool:
    return (
        len(point) == len(optimum)
        and problem.admits(point)
        and problem.value(point) == problem.value(optimum)
    )


def _reoptimised(
    pivoting: Pivoting, name: str, form: StandardForm, tableau: Tableau
) -> tuple[Solved, tuple[Step, ...], tuple[Step, ...]]:
    """The result, with the steps of the dual simplex and those of the primal simplex."""
    run, dual = pivoting.run, tuple[Step, ...]()
    start = len(run.finished_steps)
    if not tableau.negative and not tableau.improving:
        with run.step(f"{name} tableau 1"):
            tableau = _restated(run, tableau)
        return finished(form, Final(tableau)), (), run.finished_steps[start:]
    if tableau.negative:
        has_two_phases = bool(tableau.improving)
        end = pivoting.dual(
            with_optimal_row(tableau), f"{name} phase 1 tableau" if has_two_phases else f"{name} tableau"
        )
        dual, tableau = run.finished_steps[start:], end.tableau
        if isinstance(end, Unfinished):
            return unfinished(form, end, feasible=False), dual, ()
        if end.unlimited is not None:
            return infeasible_row(form, tableau, end.unlimited), dual, ()
        if not has_two_phases:
            return finished(form, end), dual, ()
        tableau, name = priced(form, tableau), f"{name} phase 2"
    end = pivoting.primal(tableau, f"{name} tableau")
    return finished(form, end), dual, run.finished_steps[start + len(dual) :]


def _restated(run: Recorder, tableau: Tableau) -> Tableau:
    """With no pivot to make, a student need not write the tableau out."""
    run.name_columns(tableau.variables)
    parts = zip(_OPTIONAL, (tableau.basis, tableau.rows, tableau.objective), strict=True)
    basis, rows, objective = (run.record(quantity, value) for quantity, value in parts)
    if tableau.at_zero:
        run.event("degenerate")
    return run.explain(replace(tableau, basis=basis, rows=rows, objective=objective))


def _merged(outcome: Outcome, problem: Problem, working: Problem, sources: list[int]) -> Outcome:
    """The two halves of an added equality share one multiplier."""
    certificate = outcome.certificate
    if not isinstance(certificate, Multipliers | Farkas):
        return outcome
    weights = [sp.S.Zero] * len(problem.constraints)
    halves = certificate.values if isinstance(certificate, Multipliers) else certificate.weights
    for i, half, weight in zip(sources, working.constraints, halves, strict=True):
        is_opposite = problem.constraints[i].is_equality and half.relation is Relation.GE
        weights[i] += -weight if is_opposite else weight
    return replace(outcome, certificate=type(certificate)(neat(vector(weights))))


METHOD = Method(
    "post-optimal",
    post_optimal,
    linear_programs_only,
    quantities=(*SHOWN, ENTERING, RATIOS, LEAVING, PIVOT, X_B, COLUMN),
    questions=(*QUESTIONS, "changes"),
    # Their tableaux are paid with the calculation.
    asks_for=(("changes", ()),),
    keys=("basis",),
    options=(
        Option("changes", (), read_changes, 'a list, as in ["b2 = 18", "x1 + x2 <= 5"]'),
        TABLEAUX,
        *OPTIONS,
    ),
    iterations=MOST_ITERATIONS,
    look="notes",
)
