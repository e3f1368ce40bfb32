"""Marks answers to an exercise or a sheet. One marker serves a whole class, and shares its runs."""

import re
from contextlib import suppress
from dataclasses import replace
from functools import cache, cached_property

from tracer.errors import InputError
from tracer.marking.asides import asides_of, doubts_of
from tracer.marking.claims.answers_file import Answers, read_answers
from tracer.marking.claims.claim import Span, overlap
from tracer.marking.claims.exercise_text import ExerciseText
from tracer.marking.exercise_marker import ExerciseMarker
from tracer.marking.programs.written_dual import marked_dual
from tracer.marking.programs.written_model import written_model
from tracer.marking.report import ByHand, Item, Marks, Remark, Verdict
from tracer.marking.scoring.scored_work import Work, scored_work
from tracer.marking.scoring.written_otherwise import without_undue_credit
from tracer.marking.sheets.resemblance import Signs
from tracer.marking.sheets.sections import Cutter, Sections
from tracer.problem.exercise import Exercise, Sheet
from tracer.problem.prose import Prose
from tracer.reading.entries import language as read_language
from tracer.trace.hints import Hint


class Marker:
    """In a sheet, each exercise is marked on its own part of the text."""

    def __init__(self, source: Exercise | Sheet, *, exact: bool = False, language: str | None = None) -> None:
        self.header = source.header
        self.is_sheet = isinstance(source, Sheet)
        self.language = read_language(language or source.style.language)
        exercises = source.exercises if isinstance(source, Sheet) else (source,)
        self.exercises = exercises
        self.titles = {number: _plain(each.title) for number, each in enumerate(exercises, 1)}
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
        works, sections = self._works(answers)
        items, by_hand, doubts = list[Item](), list[ByHand](), list[Remark]()
        true, valued, doubtful = list[Span](), list[Span](), list[tuple[Span, str]]()
        for number, exercise in enumerate(self.exercises, 1):
            place, work = number if self.is_sheet else None, works.get(number, Work())
            scored, left = scored_work(exercise, work)
            prefix = f"exercise {number} / " * self.is_sheet
            items += [replace(item, step=prefix + item.step) for item in scored]
            by_hand += [ByHand(place, question, points) for question, points in left]
            true, doubtful, valued = true + work.true, doubtful + work.doubtful, valued + work.valued
            doubts += work.doubts
        if sections:
            for number in {*sections.owners} - self.titles.keys():
                valued += [each.span for each in replace(answers, text=sections.text_of(number)).claims]
        name = self.header.student or answers.student or student
        marks = Marks(name, tuple(items), self.language, answers.text, by_hand=tuple(by_hand))
        assumed = tuple(each for work in works.values() for each in work.assumed)
        marks = replace(marks, not_marked=asides_of(marks, true, valued), assumed=assumed)
        marks = self._in_sections(marks, works, sections) if sections else marks
        # An exercise that is left out is no sign of unread work, unless numbers stand under its heading.
        left_out = "".join(sections.text_of(number) for number, _ in marks.not_found) if sections else ""
        begun = marks if len(re.findall("[0-9]+", left_out)) > 3 + len(marks.not_found) else marks.begun
        return replace(marks, doubts=(*marks.doubts, *doubts_of(marks, begun, doubtful), *doubts))

    def _works(self, answers: Answers) -> tuple[dict[int, Work], Sections | None]:
        if not self.is_sheet:
            return {1: _work(self.parts[1], answers)}, None

        @cache
        def work(number: int, text: str) -> Work:
            return _work(self.parts[number], replace(answers, text=text))

        def fit(number: int, text: str) -> tuple[float, bool]:
            return _fit(work(number, text)) if number in self.parts else (0, True)

        sections = Cutter(answers, self.titles, lambda: self._signs, fit).sections()
        return {number: work(number, sections.text_of(number)) for number in self.parts}, sections

    @cached_property
    def _signs(self) -> dict[int, Signs]:
        return {number: Signs(part) for number, part in self.parts.items()}

    def _in_sections(self, marks: Marks, works: dict[int, Work], sections: Sections) -> Marks:
        """With the exercises that were not found. Headings are no remarks."""
        found = [number for number, work in works.items() if _written(work)]
        doubts = []
        if sections.is_guessed and not all(_fit(works[number])[1] for number in found):
            doubts.append(Remark(Hint.NO_HEADINGS, (sections.summary(),)))
        return replace(
            marks,
            not_marked=tuple(each for each in marks.not_marked if not sections.is_heading(each.span)),
            not_found=tuple((number, self.titles[number]) for number in works if number not in found),
            doubts=tuple(doubts),
        )


def _plain(title: Prose) -> str:
    return " ".join("".join(span.content for span in paragraph) for paragraph in title)


def _written(work: Work) -> list[Item]:
    return [item for item in (*work.items.values(), *work.programs) if item.verdict is not Verdict.MISSING]


def _fit(work: Work) -> tuple[float, bool]:
    verdicts = [item.verdict for item in _written(work)]
    right = verdicts.count(Verdict.CORRECT) + verdicts.count(Verdict.FOLLOWS) / 4
    return right, work.share == 1 and Verdict.WRONG not in verdicts


def _work(marker: ExerciseMarker, answers: Answers) -> Work:
    written, marker = ExerciseText(answers.text, answers.claims), marker.suited_to(answers.text)
    work = _with_model(marker, written) if marker.exercise.hides_problem else marker.work(written)
    work = without_undue_credit(work, written.claims, marker.vocabulary)
    if "Dual" in marker.trace.root and written.claims:
        work.programs += filter(None, [marked_dual(written.text, marker.trace.root["Dual"].problem)])
    return work


def _with_model(marker: ExerciseMarker, written: ExerciseText) -> Work:
    """The work on a word problem, which may go on from the student's own form of the program."""
    model = written_model(written.text, marker.task.problem)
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
