"""A whole exam as files: its variants, both documents and the marker's key."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from functools import partial

from tracer.classroom.copies import Exam, default_seconds, exercises_of, models_of
from tracer.classroom.exam_documents import (
    STEMS,
    PrintedCopy,
    exam_document,
    key_csv,
    printed_copy,
    too_few_tableaux,
)
from tracer.classroom.exam_folder import QUIZ_FILES, sealed
from tracer.classroom.exam_pdfs import Typesetter
from tracer.classroom.roster import Student
from tracer.errors import InputError
from tracer.problem.exercise import Exercise, Sheet
from tracer.rendering.document import Layout
from tracer.rendering.notices import with_notices
from tracer.variants.workers import Workers

# Opens a stage of so many steps, and gives the function that counts one.
Counter = Callable[[str, int | None], AbstractContextManager[Callable[[], None]]]


@dataclass(frozen=True)
class Order:
    """`format` is pdf, tex, moodle or qti, and `split` adds two PDFs for each copy."""

    students: Sequence[Student]
    layout: Layout
    seed: int = 1
    format: str = "pdf"
    split: bool = False
    jobs: int = 1
    timeout: float | None = None

    @property
    def file_names(self) -> set[str]:
        endings = [".toml", *["-statement.pdf", "-correction.pdf"] * self.split]
        copies = {f"variant-{k + 1:03d}{ending}" for k in range(len(self.students)) for ending in endings}
        if self.format in QUIZ_FILES:
            return copies | {QUIZ_FILES[self.format], "answers.csv"}
        return copies | {f"{stem}.{self.format}" for stem in STEMS.values()} | {"answers.csv"}


def exam_files(
    source: Exercise | Sheet, order: Order, counter: Counter, notice: Callable[[str], None]
) -> tuple[dict[str, str | bytes], str]:
    """By name, with a summary of the copies."""
    count = len(order.students)
    seconds = default_seconds(count) if order.timeout is None else order.timeout
    files: dict[str, str | bytes] = {}
    with Typesetter(count, order.layout, order.jobs) as typesetter:
        with Workers(partial(models_of, source), order.jobs) as workers:
            exam = Exam(source, order.seed, workers, seconds)
            written = [each for each in exercises_of(source) if each.problem is None]
            for message in (*(text for each in written for text in each.notices), *exam.notices):
                notice(message)
            texts, copies = _copies(exam, order, counter, typesetter)
            files |= {f"variant-{k:03d}.toml": text for k, text in enumerate(texts, 1)}
            if order.format in QUIZ_FILES:
                from tracer.classroom.quizzes.export import quiz_file

                with counter("Writing the quiz", None):
                    files.update([quiz_file(texts, order.format, order.layout, notice, workers)])
        for message in (
            *dict.fromkeys(each for copy in copies for each in copy.notices),
            *too_few_tableaux(copies),
        ):
            notice(message)
        with counter("Typesetting", None):
            try:
                files |= {name: sealed(document) for name, document in _documents(copies, order, typesetter)}
            except InputError as error:
                raise _located(error, source, order.students) if error.key else error from None
    return files | {"answers.csv": key_csv(copies)}, exam.summary


def _copies(
    exam: Exam, order: Order, counter: Counter, typesetter: Typesetter
) -> tuple[list[str], list[PrintedCopy]]:
    """The stages overlap, so that no core waits: printing starts during the search, and TeX during the printing."""
    texts, copies = [], []
    printing, waiting = partial(_print_copy, order.layout, order.format not in QUIZ_FILES), []
    with counter("Searching", len(order.students)) as advance:
        for text in exam.copies(order.students):
            texts.append(text)
            waiting.append(exam.workers.later(printing, text))
            advance()
    with counter("Solving", len(texts)) as advance:
        for printed in waiting:
            copies.append(printed())
            if order.format == "pdf":
                typesetter.start(copies)
            advance()
    return texts, copies


def unprintable_names(students: Sequence[Student], layout: Layout) -> Iterator[str]:
    for number, student in enumerate(students, 1):
        if not layout.prints_name(student.name):
            has_id = student.id and layout.prints_name(student.id)
            shown = f"the student's number, {student.id}" if has_id else "its number alone"
            yield (
                f"{student.place}: the fonts cannot set the name {student.name}, so copy {number} bears {shown}."
            )


def _located(error: InputError, source: Exercise | Sheet, students: Sequence[Student]) -> InputError:
    """A character that cannot be set stands in the exam's file, or else in a name."""
    origin = (source.exercises[0] if isinstance(source, Sheet) else source).origin
    if error.key not in origin.characters:
        error.place = next((each.place for each in students if error.key in each.name + each.id), None)
    return origin.locate(error)


def _print_copy(layout: Layout, on_paper: bool, _: object, text: str) -> PrintedCopy:
    copy, notices = with_notices(printed_copy, text, layout, on_paper=on_paper)
    return replace(copy, notices=tuple(notices))


def _documents(
    copies: list[PrintedCopy], order: Order, typesetter: Typesetter
) -> Iterator[tuple[str, bytes]]:
    if order.format == "tex":
        for kind, stem in STEMS.items():
            yield f"{stem}.tex", exam_document(copies, order.layout, kind).encode()
    elif order.format == "pdf":
        for kind in ("correction", "statement", "key"):
            yield f"{STEMS[kind]}.pdf", typesetter.joined(kind)
            if order.split and kind != "key":
                pdfs = enumerate(typesetter.split(kind), 1)
                yield from ((f"variant-{k:03d}-{kind}.pdf", pdf) for k, pdf in pdfs)
