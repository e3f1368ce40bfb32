"""Marks answers to an exercise or a sheet. One marker serves a whole class, and shares its runs."""

from contextlib import suppress
from dataclasses import replace

from tracer.errors import InputError
from tracer.marking.asides import asides_of, doubts_of
from tracer.marking.claims.answers_file import read_answers
from tracer.marking.claims.claim import Span, overlap
from tracer.marking.claims.exercise_text import ExerciseText
from tracer.marking.exercise_marker import ExerciseMarker
from tracer.marking.programs.written_dual import marked_dual
from tracer.marking.programs.written_model import written_model
from tracer.marking.report import ByHand, Item, Marks, Remark
from tracer.marking.scoring.scored_work import Work, scored_work
from tracer.problem.exercise import Exercise, Sheet
from tracer.reading.entries import language as read_language
from tracer.trace.hints import Hint


class Marker:
    """In a sheet, answers stand under headings such as [exercise 2]."""

    def __init__(self, source: Exercise | Sheet, *, exact: bool = False, language: str | None = None) -> None:
        self.header = source.header
        self.is_sheet = isinstance(source, Sheet)
        self.language = read_language(language or source.style.language)
        exercises = source.exercises if isinstance(source, Sheet) else (source,)
        self.exercises = exercises
        computed = [(number, each) for number, each in enumerate(exercises, 1) if each.problem is not None]
        if not computed:
            error = InputError("there is no calculation to mark here", "Give an exercise with a `problem`.")
            raise exercises[0].origin.locate(error)
        self.parts = {number: ExerciseMarker(exercise, exact=exact) for number, exercise in computed}

    def mark(self, text: str, student: str = "", *, any_variant: bool = False) -> Marks:
        answers = read_answers(text)
        if answers.variant and not any_variant and self.header.number not in (None, answers.variant):
            cause = f"these are answers to variant {answers.variant}, and the exercise is variant {self.header.number}"
            raise InputError(cause, "Give that variant's file, or the folder of the whole exam.")
        claims, items, by_hand = answers.claims, list[Item](), list[ByHand]()
        true, valued, doubtful, doubts = list[Span](), list[Span](), list[tuple[Span, str]](), list[Remark]()
        for number, exercise in enumerate(self.exercises, 1):
            place = number if self.is_sheet else None
            written = ExerciseText.among(claims, answers.text, place)
            work = self._work(self.parts[number], written) if number in self.parts else Work()
            scored, left = scored_work(exercise, work)
            prefix = f"exercise {number} / " * self.is_sheet
            items += [replace(item, step=prefix + item.step) for item in scored]
            by_hand += [ByHand(place, question, points) for question, points in left]
            true, doubtful, valued = true + work.true, doubtful + work.doubtful, valued + work.valued
            doubts += work.doubts
        valued += [each.span for each in claims if self.is_sheet and each.heading.exercise not in self.parts]
        name = self.header.student or answers.student or student
        marks = Marks(name, tuple(items), self.language, answers.text, by_hand=tuple(by_hand))
        marks = replace(marks, not_marked=asides_of(marks, true, valued))
        return replace(marks, doubts=(*doubts_of(marks, doubtful), *doubts))

    def _work(self, marker: ExerciseMarker, written: ExerciseText) -> Work:
        marker = marker.suited_to(written.text)
        work = _with_model(marker, written) if marker.exercise.hides_problem else marker.work(written)
        if "Dual" in marker.trace.root and written.claims and len(self.parts) == 1:
            work.programs += filter(None, [marked_dual(written.text, marker.trace.root["Dual"].problem)])
        return work


def _with_model(marker: ExerciseMarker, written: ExerciseText) -> Work:
    """The work on a word problem, which may go on from the student's own form of the program."""
    model = written_model(written.text, marker.task.problem, written.number)
    if model is None or not model.order:
        work = marker.work(written)
        if any(item.is_mistake for item in work.items.values()):
            work.doubts.append(
                Remark(Hint.OTHER_MODEL, (written.line(model.span),)) if model else Remark(Hint.NO_MODEL)
            )
        return work
    written = replace(written, claims=[each for each in written.claims if not overlap(each.span, model.span)])
    work = marker.work(written)
    if work.share < 1 and (own := model.as_exercise(marker.exercise)):
        with suppress(InputError):
            work = max(
                work, ExerciseMarker(own, exact=marker.exact).work(written), key=lambda each: each.share
            )
    work.programs.append(model.item(written.line(model.span)))
    return work
