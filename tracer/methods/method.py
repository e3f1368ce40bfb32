"""What a method declares about itself, and what it is given to work on."""

import sys
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any

import sympy as sp

from tracer.errors import InputError
from tracer.exact.budget import SECONDS
from tracer.problem.exercise import Exercise
from tracer.problem.model import Problem, Topic
from tracer.reading import entries
from tracer.trace.outcome import Outcome
from tracer.trace.quantity import Quantity
from tracer.trace.recorder import Recorder


@dataclass(frozen=True)
class Option:
    name: str
    default: Any
    read: Callable[[Any], Any]
    values: str
    words: tuple[str, ...] = ()
    # What variants take for its value, from the value and the model's outcome, where that depends on the numbers.
    in_variants: Callable[[Any, Outcome], Any] | None = None

    @classmethod
    def choice(cls, name: str, *words: str) -> "Option":
        """The first word is the default."""
        return cls(name, words[0], entries.one_of(words), ", ".join(words), words)

    @classmethod
    def number(
        cls,
        name: str,
        default: Any,
        above: Any = 0,
        below: Any = sp.oo,
        *,
        words: tuple[str, ...] = (),
        or_zero: bool = False,
    ) -> "Option":
        """A rational strictly between `above` and `below`, or one of the `words`."""
        span = f"a number above {above}" + ("" if below is sp.oo else f" and below {below}")
        values = ", ".join(dict.fromkeys([str(default).lower(), *words, span]))

        def read(value: Any) -> Any:
            if str(value).strip().lower() in words:
                return str(value).strip().lower()
            with suppress(InputError):
                found = entries.number(value)
                if found.is_Rational and (above < found < below or (or_zero and found == 0)):
                    return found
            raise InputError(f"`{value}` cannot be used", f"Give {' or '.join([*words, span])}.")

        return cls(
            name,
            default if default is None or default in words else entries.number(default),
            read,
            values,
            words,
        )


@dataclass(frozen=True)
class Task:
    """An exercise with every default filled in. `imposed` names the options that its author set."""

    problem: Problem
    iterations: int
    options: Mapping[str, Any]
    start: tuple[sp.Expr, ...] | None = None
    basis: tuple[int | str, ...] | None = None
    decimals: int | None = None
    imposed: frozenset[str] = frozenset()
    timeout: float = SECONDS
    asked: frozenset[str] = frozenset()  # The questions that its author chose.


class Scope(Enum):
    """The class of problems that a method runs on whole, with no more data than a start."""

    LINEAR_PROGRAMS = auto()
    LINEAR_CONSTRAINTS = auto()
    OTHER = auto()


class WorkShape(Enum):
    """The shape of a calculation by hand, which tells marking how to read it."""

    STEPS = auto()
    STEPS_BY_FORMULA = auto()
    STEPS_WITH_CUTS = auto()
    STEPS_WITH_A_PARAMETER = auto()
    CANDIDATE_POINTS = auto()
    SHRINKING_INTERVAL = auto()
    SLACKNESS = auto()
    PAYOFF_TABLE = auto()
    TRANSPORT_TABLE = auto()
    TREE = auto()


@dataclass(frozen=True)
class Method:
    """`misfit` gives the reason why a problem does not suit the method, or None if it does.

    `keys` are the exercise keys that it reads, and `look` the notation of its handout.
    An exercise that names no method gets, among those that fit, the one of lowest `precedence`.
    Strict inequalities, piecewise functions, systems and goals other than one optimum are refused unless it `takes_` them.
    One that takes no integers is given the relaxation.
    It `lends` the questions that it answers within an exercise of any other method.
    If it `claims` such an exercise, it runs in place of that method.
    A blank form has no line for the quantities that it `leaves_out` of a task.
    `asks_for` has the quantities that earn the points of a question. `algorithm` has all those that are left.
    """

    name: str
    run: Callable[[Task, Recorder], Outcome]
    misfit: Callable[[Problem], str | None]
    quantities: tuple[Quantity, ...]
    questions: tuple[str, ...]
    keys: tuple[str, ...]
    options: tuple[Option, ...] = ()
    iterations: int = 20
    look: str = "lecture"
    topics: tuple[Topic, ...] = (Topic.PROGRAM,)
    precedence: Callable[[Problem], int | None] = lambda _: None
    scope: Scope = Scope.OTHER
    work_shape: WorkShape = WorkShape.STEPS
    takes_strict: bool = False
    takes_piecewise: bool = False
    takes_systems: bool = False
    takes_goals: bool = False
    takes_integers: bool = False
    takes_parameter: bool = False
    lends: tuple[str, ...] = ()
    claims: Callable[[Exercise], bool] = lambda _: False
    leaves_out: Callable[[Task], tuple[Quantity, ...]] = lambda _: ()
    asks_for: tuple[tuple[str, tuple[str, ...]], ...] = ()

    def objection(self, problem: Problem) -> str | None:
        if problem.topic not in self.topics:
            return f"it is about {problem.topic}, and the method is for {self.topics[0]}"
        if problem.constants and "positive" not in self.keys:
            return f"`{problem.constants[0]}` has no value"
        if problem.parameter is not None and not self.takes_parameter:
            return f"the parameter `{problem.parameter}` has no value"
        strict = [number for number, each in enumerate(problem.constraints, 1) if each.strict]
        if strict and not self.takes_strict:
            return f"constraint {strict[0]} is strict, and the method needs <= or >= to reach the boundary"
        if problem.is_system and not self.takes_systems:
            return "it is a system with no objective"
        if problem.goal and not self.takes_goals:
            return "the method needs `min` or `max`, and does not list extrema or critical points"
        if problem.is_piecewise and not self.takes_piecewise:
            return "a piecewise function may have corners and jumps"
        return self.misfit(problem)

    def has_option(self, name: str) -> bool:
        return any(option.name == name for option in self.options)

    @property
    def optimises(self) -> bool:
        return self.topics in ((Topic.PROGRAM,), (Topic.TRANSPORT,))

    @property
    def iterates(self) -> bool:
        return not all(quantity.closing for quantity in self.quantities)

    @property
    def drawn(self) -> tuple[int, ...]:
        """The numbers of variables that have a figure. A graph says nothing of a linear program."""
        return (2, 3) if self.scope is Scope.LINEAR_PROGRAMS else (1, 2)

    @property
    def manual(self) -> str:
        """The docstring of the method's module: a summary line, then its rules."""
        return (sys.modules[self.run.__module__].__doc__ or self.name).strip()


def linear_programs_only(problem: Problem) -> str | None:
    if problem.hidden and problem.costs is not None:
        return "as it is typed, it has a root, a logarithm or a quotient, which limits its domain"
    return linear_constraints_only(problem) or (
        "the objective is not linear" if problem.costs is None else None
    )


def has_rational_data(problem: Problem) -> bool:
    """Of a linear program."""
    assert problem.costs is not None
    costs, constant = problem.costs
    return all(each.is_Rational for each in (*costs, constant, *problem.A.values(), *problem.b.values()))


def linear_constraints_only(problem: Problem) -> str | None:
    if problem.nonlinear_constraints:
        return f"constraint {problem.nonlinear_constraints[0] + 1} is not linear"
    return smooth_only(problem)


def smooth_only(problem: Problem) -> str | None:
    if problem.is_piecewise:
        return "a piecewise function may have no gradient where its pieces meet"
    return None if problem.is_smooth else "abs, min and max have no gradient at their corners"


def unconstrained_only(problem: Problem) -> str | None:
    return "it has constraints" if problem.constraints else None


def smooth_and_unconstrained(problem: Problem) -> str | None:
    return unconstrained_only(problem) or smooth_only(problem)


def smooth_and_constrained(problem: Problem) -> str | None:
    return smooth_only(problem) if problem.constraints else "it has no constraint"


def one_smooth_variable(problem: Problem) -> str | None:
    return smooth_and_unconstrained(problem) or (
        "it has several variables" if len(problem.variables) > 1 else None
    )
