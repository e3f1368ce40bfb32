"""A trace: the immutable record of one run."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from types import MappingProxyType
from typing import Any

import sympy as sp
from sympy import ImmutableMatrix as Matrix

from tracer.problem.exercise import Exercise
from tracer.problem.model import Problem
from tracer.trace.display import Displayed
from tracer.trace.outcome import Candidate, Outcome, Reason, Status
from tracer.trace.quantity import Quantity


@dataclass(frozen=True)
class Step(Displayed):
    """`step["alpha1"]` is a quantity, and `step["Move"]` the fact of that class.

    Facts are what a sheet needs beyond the quantities. Events say which way the run went.
    """

    name: str
    entries: Mapping[Quantity, Any]
    facts: tuple[object, ...] = ()
    events: tuple[str, ...] = ()
    steps: tuple["Step", ...] = ()

    @cached_property
    def quantities(self) -> Mapping[str, Any]:
        return MappingProxyType({quantity.name: value for quantity, value in self.entries.items()})

    def __getitem__(self, name: str) -> Any:
        if name in self.quantities:
            return self.quantities[name]
        for fact in self.facts:
            if type(fact).__name__ == name:
                return fact
        raise KeyError(name)

    def __contains__(self, name: str) -> bool:
        return name in self.quantities or any(type(fact).__name__ == name for fact in self.facts)

    def named(self, prefix: str) -> tuple["Step", ...]:
        """The steps directly within this one whose name begins with `prefix`."""
        return tuple(step for step in self.steps if step.name.startswith(prefix))

    def walk(self) -> Iterator["Step"]:
        yield self
        for step in self.steps:
            yield from step.walk()


@dataclass(frozen=True)
class Trace(Displayed):
    """A run of `method` on `problem`, with every option filled in."""

    exercise: Exercise
    problem: Problem
    method: str
    options: Mapping[str, Any]
    root: Step
    outcome: Outcome
    notices: tuple[str, ...] = ()
    has_working: bool = True
    is_withdrawn: bool = False  # The run was cut short or contradicted, and none of its steps is kept.
    opposite: "Trace | None" = None  # Where both senses are sought: the run for the maximum.

    @property
    def steps(self) -> tuple[Step, ...]:
        return self.root.steps

    @property
    def status(self) -> Status:
        return self.outcome.status

    @property
    def candidates_of_both_senses(self) -> list[Candidate]:
        """Its own, then the further ones of `opposite`. A point takes the kind that is proved global."""
        found = {each.point: each for each in self.outcome.candidates or ()}
        for each in (self.opposite and self.opposite.outcome.candidates) or ():
            known = found.setdefault(each.point, each)
            if each.is_global and not known.is_global:
                found[each.point] = replace(known, kind=each.kind, is_global=True)
        return list(found.values())

    @property
    def has_all_candidates(self) -> bool:
        facts = (fact for step in self.root.walk() for fact in step.facts)
        return (
            self.outcome.candidates is not None
            and self.outcome.reason not in (Reason.INCOMPLETE, Reason.OUT_OF_TIME)
            and all(getattr(fact, "is_complete", True) for fact in facts)
            and (self.opposite is None or self.opposite.has_all_candidates)
        )

    @property
    def point(self) -> Matrix | None:
        """In the user's own variables."""
        return self.outcome.point

    @property
    def value(self) -> sp.Expr | None:
        """In the user's own sense, max or min."""
        if self.problem.topic.is_tabular:
            return self.outcome.value
        return None if self.point is None else self.problem.value(self.point)
