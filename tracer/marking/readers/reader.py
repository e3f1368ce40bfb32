"""What every reader of a shape of work does: it fills the slots of the run with what a student wrote."""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property

from tracer.marking.alignment.interpretation import Interpretation
from tracer.marking.alignment.true_statements import Facts
from tracer.marking.answers.conclusions import is_called_otherwise
from tracer.marking.answers.gathering import Gatherer, cell_by_cell, with_multipliers
from tracer.marking.answers.guesses import without_guesses
from tracer.marking.answers.labelling import labelled, weaken_retracted
from tracer.marking.answers.readings import Answer
from tracer.marking.answers.true_working import true_working
from tracer.marking.answers.yes_or_no import answers_in_words
from tracer.marking.asides import strays_of
from tracer.marking.claims.claim import Claim, Span
from tracer.marking.claims.exercise_text import ExerciseText
from tracer.marking.context import Context
from tracer.marking.report import Item, Remark
from tracer.marking.runs import RESULT, Key, Path
from tracer.marking.scoring.scored_work import Work
from tracer.marking.values.entries import Entry, read_entry
from tracer.marking.values.matching import Written
from tracer.problem.model import Sense
from tracer.trace.hints import Hint
from tracer.trace.quantity import Quantity

Judge = Callable[[Interpretation], dict[Key, Item]]


class Reader(ABC):
    """Reads one student's work on one exercise."""

    def __init__(self, context: Context, written: ExerciseText) -> None:
        self.context, self.written, self.text = context, written, written.text

    @staticmethod
    def suits(context: Context) -> bool:
        """A run may end before it takes the shape that its method declares."""
        return True

    @abstractmethod
    def work(self, judge: Judge) -> Work: ...


class EntryReader(Reader):
    """For work that is judged by running the method again. `read` puts the entries in `found`."""

    def __init__(self, context: Context, written: ExerciseText) -> None:
        super().__init__(context, written)
        self.slots, self.found = dict(context.truth.slots), Interpretation()

    @abstractmethod
    def read(self) -> None: ...

    def work(self, judge: Judge) -> Work:
        self.read()
        self._check_conclusion()
        found, declared = self.found, self.context.vocabulary.declared
        spans = {each.span for each in found.entries.values()}
        others = (each for each in self.answers if each.claim.span not in spans)
        notation = replace(self.context.notation, names={**self.context.notation.names, **found.names})
        facts = Facts(self.context.problem, self.slots)
        return Work(
            items={key: replace(item, notation=notation) for key, item in judge(found).items()},
            strays=list(strays_of(self.all_answers, found, declared, self.text)),
            true=[*found.true, *true_working(others, self.context.problem, lambda: facts.values)],
            doubtful=found.doubtful,
            valued=[each.claim.span for each in self.all_answers if each.is_valued],
        )

    def _check_conclusion(self) -> None:
        entry, sense = self.found.entries.get((RESULT, "optimum")), self.context.problem.sense
        if entry and entry.span and is_called_otherwise(self.written, entry.span, sense):
            hint = Hint.NOT_A_MAXIMUM if sense is Sense.MIN else Hint.NOT_A_MINIMUM
            self.found.entries[entry.key] = replace(entry, remarks=(Remark(hint),), is_denied=True)

    @cached_property
    def all_answers(self) -> list[Answer]:
        answers = [
            *self.answers_in(self.written.claims),
            *answers_in_words(self.written, self.context.vocabulary),
        ]
        weaken_retracted(answers, self.text)
        return answers

    @cached_property
    def answers(self) -> list[Answer]:
        """Those that may count."""
        return list(without_guesses(self.all_answers, self.context))

    def answers_in(self, claims: Sequence[Claim]) -> Iterator[Answer]:
        for claim in self.gathered(cell_by_cell(claims)):
            yield from labelled(claim, self.context.vocabulary)

    def gathered(self, claims: Iterable[Claim]) -> Iterable[Claim]:
        return with_multipliers(self.gatherer().gathered(claims))

    def gatherer(self, *, zeros: bool = False) -> Gatherer:
        names = [each.name for each in self.context.problem.variables]
        return Gatherer(names, self.context.vocabulary.objectives, zeros=zeros)

    def step_named(self, path: Path) -> Path:
        """The run's step for a heading in square brackets, where a form may count from 0."""
        found = re.fullmatch(r"iteration ([0-9]+)", "".join(path[:1]))
        return (f"iteration {int(found[1]) + self._counts_from_zero}", *path[1:]) if found else path

    @cached_property
    def _counts_from_zero(self) -> bool:
        return any(claim.heading.path[:1] == ("iteration 0",) for claim in self.written.claims)

    def entry(self, path: Path, quantity: Quantity, value: str | Written, span: Span) -> Entry:
        line = self.written.line(span)
        if isinstance(value, Written):
            return Entry(line, path, quantity, value, span=span)
        return replace(read_entry(line, path, quantity, value), span=span)

    def enter(self, key: Key, value: str | Written, span: Span) -> bool:
        """Whether it was entered: a slot takes its first answer only."""
        is_free = key in self.slots and key not in self.found.entries
        if is_free:
            self.found.entries[key] = self.entry(key[0], self.slots[key].quantity, value, span)
        return is_free

    def enter_form(self, answers: Iterable[Answer]) -> None:
        """The lines that call a quantity by its very name, where each stands once in the run."""
        for answer in answers:
            claim = answer.claim
            for key in (key for key in self.slots if key[1] == claim.label.strip().lower()):
                self.enter(key, claim.all_values, claim.span)
                self.found.placed[answer] = key
