"""The revised simplex method, which updates the inverse of the basis matrix in place of a tableau.

The columns of A_B follow `basis` as it is listed, and an entering variable takes the leaving one's place.
Without `basis`, the first basis and phase 1 are those of `simplex`. With it, no equation changes sign.
The multipliers are ᵗc_B·A_B⁻¹, and the reduced costs c − ᵗA·π, for the objective as it is written: a maximum
takes a positive one, and a minimum a negative one. `rule`, `pivots`, ties and cycles are as in `simplex`.
The next inverse is E·A_B⁻¹, where the eta matrix E turns the entering column into a unit column.
The question `basis-test` asks whether `basis` is feasible, and optimal. Any linear exercise can ask it.
A basis that is not feasible ends the run with that answer.
"""

from collections.abc import Collection
from dataclasses import dataclass

import sympy as sp
from sympy import ImmutableMatrix as Matrix

from tracer.errors import InputError
from tracer.methods.columns import given_basis
from tracer.methods.linear.optimum.duality import Dual
from tracer.methods.linear.optimum.verdicts import FEASIBLE, OPTIMAL, TEST, better_than, not_optimal, says
from tracer.methods.linear.optimum.vertices import Vertices
from tracer.methods.linear.tableaux import basis_inverse as revised
from tracer.methods.linear.tableaux.phases import FirstBasis, eliminated, priced, ready_basis, two_phases
from tracer.methods.linear.tableaux.pivoting import MOST_ITERATIONS, Final
from tracer.methods.linear.tableaux.program import (
    OPTIONS,
    QUESTIONS,
    canonical_form,
    closed,
    with_further_questions,
)
from tracer.methods.linear.tableaux.quantities import ENTERING, LEAVING, RATIOS
from tracer.methods.linear.tableaux.results import Solved, finished
from tracer.methods.method import Method, Scope, Task, WorkShape, linear_programs_only
from tracer.methods.quantities import BASIS
from tracer.problem.exercise import MODEL, Exercise
from tracer.problem.standard_form import Rows, StandardForm
from tracer.trace.outcome import Outcome, Rejection
from tracer.trace.quantity import Quantity
from tracer.trace.recorder import Recorder

BASIS_TEST = "basis-test"


@dataclass(frozen=True)
class BasisTest:
    """The first basis, priced whether it is feasible or not."""

    form: StandardForm
    pricing: revised.Pricing

    @property
    def point(self) -> Matrix:
        return self.form.user_point(self.pricing.tableau.solution)

    @property
    def value(self) -> sp.Expr:
        return self.form.original.value(self.point)

    @property
    def better(self) -> Matrix | None:
        """A degenerate basis can fail the test at an optimal point."""
        return better_than(self.form.original, self.point)


def revised_simplex(task: Task, run: Recorder) -> Outcome:
    form = canonical_form(task, run, task.problem, Rows.POSITIVE_B if task.basis is None else Rows.AS_WRITTEN)
    first = _first_basis(task, form)
    if isinstance(first, Solved):
        return with_further_questions(run, run.explain(first))
    if not first.tableau.basis:
        cause = "this problem has no equation, and so no basis matrix"
        raise InputError(cause, 'Add a constraint, or set method = "simplex".', key="problem")
    pivoting = revised.RevisedPivoting(run, task, first)
    if not first.artificials:
        quiet, start = revised.RevisedPivoting(Recorder(), task, first), priced(form, first.tableau)
        quiet.begin(start)
        test = run.explain(BasisTest(form, quiet.priced(quiet.run, quiet.vertex(start.basis), start)))
        if start.negative or _only_tests(task.asked):
            return _tested(task, pivoting, test)
    elif BASIS_TEST in task.asked:
        mend = "Set `basis` to the variables of the basis to test."
        raise InputError("no basis is given, and the slack variables do not make one", mend, key="questions")
    return with_further_questions(run, closed(pivoting, two_phases(first, pivoting)))


def _only_tests(asked: Collection[str]) -> bool:
    return {*asked} - {"canonical-form", MODEL} == {BASIS_TEST}


def _claims(exercise: Exercise) -> bool:
    """A basis that is only tested need not be one from which another method can start."""
    return exercise.basis is not None and _only_tests(exercise.asked)


def _left_out(task: Task) -> tuple[Quantity, ...]:
    return _OF_A_PIVOT if _only_tests(task.asked) else (FEASIBLE, OPTIMAL) if task.basis is None else ()


def _first_basis(task: Task, form: StandardForm) -> FirstBasis | Solved:
    if task.basis is None:
        return ready_basis(form, task.options["slack"])
    slacks_first = range(len(form.variables) - 1, -1, -1)
    return eliminated(form, given_basis(task.basis, form.variables, form.A, slacks_first), given=True)


def _tested(task: Task, pivoting: revised.RevisedPivoting, test: BasisTest) -> Outcome:
    run, form, tableau = pivoting.run, test.form, test.pricing.tableau
    pivoting.begin(priced(form, run.explain(pivoting.first).tableau))
    run.explain(Vertices(form.original))
    run.explain(Dual(form.original, form.slacks))
    with run.step("iteration 1"):
        vertex = pivoting.vertex(tableau.basis)
        own = pivoting.priced(Recorder() if tableau.negative else run, vertex, tableau).tableau
    with run.step(TEST):
        says(run, OPTIMAL, says(run, FEASIBLE, not own.negative) and not own.improving)
    if tableau.negative:
        if BASIS_TEST not in task.asked:
            run.notices.append(
                "this basis is not feasible, so the method cannot start. Leave `basis` out to have one found."
            )
        # A negative half of a free variable breaks none of the problem's own constraints.
        is_outside = any(symbol in form.zero_on.values() for symbol in tableau.negative)
        return not_optimal(Rejection(test.point) if is_outside else None, is_feasible=False)
    if tableau.improving:
        better = test.better
        return not_optimal(None if better is None else Rejection(test.point, better), is_feasible=True)
    return finished(form, Final(tableau)).outcome


_OF_A_BASIS = (BASIS, revised.A_B, revised.A_B_INV, revised.X_B, revised.MULTIPLIERS, revised.REDUCED_COSTS)
_OF_A_PIVOT = (ENTERING, revised.COLUMN, RATIOS, LEAVING, revised.ETA)
METHOD = Method(
    "revised-simplex",
    revised_simplex,
    linear_programs_only,
    scope=Scope.LINEAR_PROGRAMS,
    quantities=(*_OF_A_BASIS, *_OF_A_PIVOT, FEASIBLE, OPTIMAL),
    questions=(*QUESTIONS, BASIS_TEST),
    keys=("basis",),
    options=tuple(option for option in OPTIONS if option.name in ("rule", "slack", "pivots")),
    iterations=MOST_ITERATIONS,
    look="notes",
    leaves_out=_left_out,
    lends=(BASIS_TEST,),
    claims=_claims,
    work_shape=WorkShape.STEPS_BY_FORMULA,
)
