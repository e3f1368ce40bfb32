"""What reading a student's text needs to know of the exercise."""

from collections.abc import Callable
from dataclasses import dataclass

from tracer.marking.answers.readings import Setting, likeness
from tracer.marking.answers.vocabulary import Vocabulary
from tracer.marking.report import Notation
from tracer.marking.runs import Key, Slot, Steered
from tracer.marking.tableaux.slack_names import Columns
from tracer.marking.values.entries import Entry
from tracer.marking.values.matching import Written
from tracer.problem.model import Problem
from tracer.trace.steps import Trace


@dataclass(frozen=True)
class Context:
    """`steer` gives the true run and the student's own, from some entries. `is_settled` says that the result is proved."""

    trace: Trace
    problem: Problem
    setting: Setting
    notation: Notation
    vocabulary: Vocabulary
    columns: Columns
    truth: Steered
    steer: Callable[[dict[Key, Entry]], tuple[Steered, Steered]]
    is_settled: bool

    def is_right(self, written: Written, slot: Slot) -> bool:
        return likeness(written, slot, self.setting) == 1
