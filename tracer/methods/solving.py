"""Runs exercises and sheets, and lets no result through unverified."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

from tracer.errors import InputError, first_of, suggestion
from tracer.exact.budget import SECONDS, Overdue, within
from tracer.methods.checked_run import GRACE, checked_run
from tracer.methods.method import Method, Task
from tracer.methods.questions import borrowed_exercises, check_questions, handed_over
from tracer.methods.registry import method_for, named
from tracer.problem.exercise import Exercise, Sheet
from tracer.problem.model import Problem
from tracer.problem.notation import overruled
from tracer.trace.display import Displayed
from tracer.trace.recorder import Recorder
from tracer.trace.steps import Step, Trace

_OPTIONAL_KEYS = ("start", "basis", "decimals")


@dataclass(frozen=True)
class Solution:
    """An exercise with its own run, if it has a problem, and that of each question's example.

    `borrowed` are the runs for the questions that another method answers.
    """

    exercise: Exercise
    trace: Trace | None
    examples: tuple[Trace | None, ...]
    borrowed: Mapping[str, Trace] = field(default_factory=dict)


@dataclass(frozen=True)
class Correction(Displayed):
    """A solved sheet."""

    sheet: Sheet
    solutions: tuple[Solution, ...]

    @property
    def traces(self) -> tuple[Trace, ...]:
        """Every run, in the order of the sheet."""
        return tuple(trace for each in self.solutions for trace in (each.trace, *each.examples) if trace)


def prepare(exercise: Exercise) -> tuple[Method, Task]:
    if exercise.problem is None:
        raise exercise.origin.locate(InputError("this exercise has no problem to solve", "Add `problem`."))
    try:
        method, written = _method(exercise, exercise.problem)
        check_questions(exercise, exercise.problem, method)
        options = {option.name: option.default for option in method.options} | dict(_options(written, method))
    except InputError as error:
        raise exercise.origin.locate(error) from None
    given = {key: getattr(exercise, key) for key in _OPTIONAL_KEYS if key in method.keys}
    given |= {} if exercise.timeout is None else {"timeout": exercise.timeout}
    given["asked"] = frozenset(exercise.asked)
    iterations = exercise.iterations or method.iterations
    problem = exercise.problem if method.takes_integers else exercise.problem.relaxed
    return method, Task(problem, iterations, options, imposed=frozenset(written), **given)


def run_exercise(exercise: Exercise, run: Recorder | None = None) -> Trace:
    method, task = prepare(exercise)
    run = run or Recorder()
    trace = _traced(exercise, method, task, run)
    goal = task.problem.goal
    # Under inequalities, even the candidates differ with the sense.
    if goal and (goal.is_global or task.problem.inequalities or task.asked & {"conclusion", "algorithm"}):
        task = replace(task, problem=replace(task.problem, sense=task.problem.sense.opposite))
        opposite = _traced(exercise, method, task, Recorder(keeps_working=run.keeps_working))
        return replace(trace, opposite=opposite)
    return trace


def _traced(exercise: Exercise, method: Method, task: Task, run: Recorder) -> Trace:
    try:
        outcome, is_withdrawn = checked_run(method, task, run)
    except InputError as error:
        raise exercise.origin.locate(error) from None
    notices = _notices(exercise, method, run)
    root = Step("", {}) if is_withdrawn else run.finish()
    return Trace(
        exercise,
        task.problem,
        method.name,
        task.options,
        root,
        outcome,
        notices,
        run.keeps_working,
        is_withdrawn,
    )


def _notices(exercise: Exercise, method: Method, run: Recorder) -> tuple[str, ...]:
    unused = [key for key in _OPTIONAL_KEYS if key not in method.keys and getattr(exercise, key) is not None]
    unused += [key for key in exercise.options if not method.has_option(key)]
    remarks = [*(f"`{key}` plays no part in {method.name}." for key in unused), *run.notices]
    if exercise.problem and exercise.problem.integers and not method.takes_integers:
        remarks.append(f"{method.name} ignores that variables are whole numbers, and solves the relaxation.")
    for role, symbol in overruled(
        exercise, method.look, has_iterates="start" in method.keys and method.iterates
    ):
        chosen = exercise.style.notation[role]
        remarks.append(f"`{role} = '{chosen}'` clashes with another name here, so the sheet has `{symbol}`.")
    where = str(exercise.origin.place)
    return (*exercise.notices, *(f"{where}: {remark}" if where else remark for remark in remarks))


def standing_run(exercise: Exercise) -> Trace:
    """For marking and variants, which cannot rest on a run that was withdrawn."""
    trace = run_exercise(exercise)
    if trace.is_withdrawn and trace.outcome.reason:
        cause = f"this exercise has no correction to go by: {trace.outcome.reason.message}"
        raise exercise.origin.locate(InputError(cause, "Try another `method`.", key="problem"))
    return trace


def solution_of(exercise: Exercise, trace: Trace | None) -> Solution:
    lent = borrowed_exercises(exercise, named(trace.method)) if trace else {}
    borrowed = {kind: standing_run(each) for kind, each in lent.items()}
    examples = tuple(run_exercise(each.example) if each.example else None for each in exercise.questions)
    return Solution(exercise, trace, examples, borrowed)


def run_sheet(sheet: Sheet, *, keeps_working: bool = True) -> Correction:
    def solution(exercise: Exercise) -> Solution:
        run = Recorder(keeps_working=keeps_working)
        return solution_of(exercise, None if exercise.problem is None else run_exercise(exercise, run))

    solutions: list[Solution] = []
    try:
        for exercise in sheet.exercises:
            solutions.append(solution(exercise))
    except InputError as error:
        raise first_of([error, *_faults(sheet.exercises[len(solutions) + 1 :])]) from None
    return Correction(sheet, tuple(solutions))


def _faults(exercises: tuple[Exercise, ...]) -> Iterator[InputError]:
    """Those that show with no run."""
    for exercise in (each for each in exercises if each.problem):
        try:
            prepare(exercise)
        except InputError as error:
            yield error


def as_correction(solved: Trace | Correction) -> Correction:
    """A lone exercise is a sheet of one."""
    if isinstance(solved, Correction):
        return solved
    exercise = solved.exercise
    return Correction(Sheet((exercise,), exercise.header, exercise.style), (solution_of(exercise, solved),))


def _method(exercise: Exercise, problem: Problem) -> tuple[Method, Mapping[str, object]]:
    """With the options that are written for it. Telling whether a method fits may take algebra too."""

    def choose() -> tuple[Method, Mapping[str, object]]:
        own = handed_over(exercise, problem)
        return method_for(problem, own.method), own.options

    try:
        return within((exercise.timeout or SECONDS) + GRACE, choose)
    except Overdue:
        cause = "the time limit was reached before a method could start"
        raise InputError(cause, "Simplify the problem, or raise `timeout`.", key="problem") from None


def _options(written: Mapping[str, object], method: Method) -> Iterator[tuple[str, object]]:
    known = {option.name: option for option in method.options}
    for name, value in written.items():
        key = f"options.{name}"
        if name not in known:
            raise InputError(f"`{name}` is not an option of {method.name}", suggestion(name, known), key=key)
        try:
            yield name, known[name].read(value)
        except InputError as error:
            raise InputError(f"in `{name}`: {error.cause}", error.mend, key=key) from None
