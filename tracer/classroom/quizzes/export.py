"""The variants of an exam as one file for a course platform."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any

from tracer.classroom.exam_folder import QUIZ_FILES, sealed
from tracer.classroom.quizzes.moodle import moodle_xml
from tracer.classroom.quizzes.qti import qti_zip
from tracer.classroom.quizzes.questions import QuizQuestion, copy_questions
from tracer.rendering.document import Layout
from tracer.rendering.notices import with_notices
from tracer.variants.workers import Workers


def quiz_file(
    copies: Iterable[str],
    format: str,
    layout: Layout,
    notice: Callable[[str], None] = lambda _: None,
    workers: Workers[Any] | None = None,
) -> tuple[str, bytes]:
    """Its name and its content. `copies` are the texts of the variants' files, and `format` is moodle or qti."""
    ask = partial(_questions, layout)
    results = list(workers.map(ask, list(copies)) if workers else (ask(None, text) for text in copies))
    for message in dict.fromkeys(message for _, said in results for message in said):
        notice(message)
    asked = (questions for questions, _ in results)
    exercises = [list(_distinct(variants)) for variants in zip(*asked, strict=True)]
    for variants in exercises:
        if by_hand := sum(not question.blanks for question in variants):
            notice(
                f"{variants[0].exercise}: no value can be marked automatically in {by_hand} of "
                f"{len(variants)} questions. They are essay questions, which you mark yourself."
            )
        _say_what_is_not_asked([question for question in variants if question.blanks], notice)
    return QUIZ_FILES[format], sealed({"moodle": moodle_xml, "qti": qti_zip}[format](exercises))


def _say_what_is_not_asked(variants: list[QuizQuestion], notice: Callable[[str], None]) -> None:
    if numbers := ", ".join(map(str, sorted({k for each in variants for k in each.unmarked}))):
        notice(
            f"{variants[0].exercise}: these questions have no field, so their points go to the others: {numbers}."
        )
    for name in dict.fromkeys(name for each in variants for name in each.undetermined):
        count = sum(name in each.undetermined for each in variants)
        notice(
            f"{variants[0].exercise}: `{name}` has no field in {count} of {len(variants)} variants, "
            "since its right answers cannot all be listed."
        )


def _questions(layout: Layout, _: object, text: str) -> tuple[list[QuizQuestion], list[str]]:
    return with_notices(copy_questions, text, layout)


def _distinct(variants: Iterable[QuizQuestion]) -> Iterator[QuizQuestion]:
    """An exercise that does not vary is written once."""
    seen = set()
    for question in variants:
        if (question.text, question.feedback) not in seen:
            seen.add((question.text, question.feedback))
            yield question
