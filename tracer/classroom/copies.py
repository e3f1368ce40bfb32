"""The copies of an exam, for one exercise or a whole sheet."""

import time
from collections.abc import Iterator, Sequence
from functools import partial
from math import ceil
from typing import Any

from tracer.classroom.roster import Student
from tracer.errors import InputError
from tracer.problem.exercise import Exercise, Sheet
from tracer.rendering.sheet_notices import sheet_notices
from tracer.variants import writing
from tracer.variants.search import Exhausted, Search
from tracer.variants.trial import Accepted, Draw, Failed, Model
from tracer.variants.workers import Workers

MAX_COPIES = 100_000


def default_seconds(count: int) -> float:
    return 60 + count / 2


def exercises_of(source: Exercise | Sheet) -> tuple[Exercise, ...]:
    return source.exercises if isinstance(source, Sheet) else (source,)


def models_of(source: Exercise | Sheet) -> dict[int, Model]:
    """By position in the sheet. An exercise with no problem is the same on every copy."""
    models = {
        k: Model(exercise) for k, exercise in enumerate(exercises_of(source)) if exercise.problem is not None
    }
    if not models:
        raise exercises_of(source)[0].origin.locate(
            InputError("there is no problem to vary here", "Add a `problem`.")
        )
    return models


def _attempt(models: dict[int, Model], job: tuple[int, Draw]) -> Accepted | Failed:
    return models[job[0]].attempt(job[1])


def _identity(student: Student) -> dict[str, object]:
    known = {
        "student": student.name,
        "id": student.id,
        "email": student.email,
        "other_ids": student.other_ids,
    }
    return {key: value for key, value in known.items() if value}


class Exam:
    def __init__(
        self, source: Exercise | Sheet, seed: int, workers: Workers[dict[int, Model]], seconds: float
    ) -> None:
        self.source, self.seed, self.workers = source, seed, workers
        self.seconds = seconds
        self.deadline = time.monotonic() + seconds
        self.searches = {
            k: Search(model, f"{seed} {k}", partial(self._attempts, k), self._is_overdue)
            for k, model in workers.context.items()
        }

    def _attempts(self, position: int, draws: Sequence[Draw]) -> list[Accepted | Failed]:
        return list(self.workers.map(_attempt, [(position, draw) for draw in draws]))

    def _is_overdue(self) -> bool:
        """Copies are printed during the search, but not out of its time."""
        return time.monotonic() > self.deadline + self.workers.seconds_lent

    @property
    def notices(self) -> Iterator[str]:
        for search in self.searches.values():
            yield from sheet_notices(search.model.trace)
            yield from writing.notices(search.model)

    @property
    def distinct_answers(self) -> int:
        return len(
            set(zip(*([found.answer for _, found in s.copies] for s in self.searches.values()), strict=True))
        )

    @property
    def summary(self) -> str:
        """How varied the copies are, and how hard for each exercise."""
        count = min(len(search.copies) for search in self.searches.values())
        spreads = (
            f"Exercise {k + 1}: " * isinstance(self.source, Sheet) + search.spread
            for k, search in self.searches.items()
        )
        return "\n".join(
            (
                f"{count} variants, with {self.distinct_answers} different final answers"
                if count > 1
                else "1 variant",
                *spreads,
            )
        )

    def copies(self, students: Sequence[Student]) -> Iterator[str]:
        """The text of each copy's file, as soon as it is found."""
        for number, student in enumerate(students, 1):
            try:
                varied = {
                    k: writing.exercise_data(s.model, s.model.values(s.next_copy()))
                    for k, s in self.searches.items()
                }
            except Exhausted as end:
                raise _too_few(end, number - 1, students, self.seconds) from None
            copy = {"number": number, "seed": self.seed, **_identity(student)}
            yield writing.file_text({**self._data(varied), "copy": copy})

    def _data(self, varied: dict[int, dict[str, Any]]) -> dict[str, Any]:
        if isinstance(self.source, Exercise):
            return varied[0]
        exercises = [varied.get(k, exercise.source) for k, exercise in enumerate(self.source.exercises)]
        return {**self.source.source, "exercise": exercises}


def _too_few(end: Exhausted, found: int, students: Sequence[Student], seconds: float) -> InputError:
    search, wanted = end.search, len(students)
    cause = f"only {found} of the {wanted} variants " + (
        "were found in the time allowed" if end.timed_out else "could be found"
    )
    cause += f". The condition that rejected most draws: {search.commonest_rejection}"
    mend = "Nothing was written."
    if found:
        flags = f"-n {found}" + f" --timeout {ceil(2 * seconds)}" * end.timed_out
        roster = ", without --roster," * any(student.name for student in students[found:])
        mend += f" The same command with `{flags}`{roster} writes the {found} found."
    ways = ["raise --timeout"] * end.timed_out
    if advice := search.advice:
        ways.append("put in [variants] " + " or ".join(f"`{line}`" for line in advice))
    if search.is_authored:
        ways.append("widen the ranges in [parameters]")
    elif not end.timed_out:
        ways.append("let more numbers vary with `range`, `fixed` or `free`")
    mend += f" For more, {', or '.join(ways)}."
    return search.model.exercise.origin.locate(InputError(cause, mend, key="variants"))
