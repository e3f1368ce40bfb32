"""Gathers each student's work from the submissions, and reads it."""

import re
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field, replace
from pathlib import PurePath

from tracer.classroom.documents import read_document
from tracer.classroom.downloads import HandedFile, Submission, latest_versions
from tracer.classroom.submissions import Copies, Holder, Unclaimed
from tracer.errors import InputError, Place
from tracer.marking.claims.answers_file import Answers, read_answers

_EXERCISE = re.compile(
    r"(?i)(?<![a-z])(?:ex(?:o|erci[cs]e)?|q(?:uestion)?|problem)[-_ ]*([0-9]{1,2})(?![0-9])"
)


@dataclass
class Work:
    """`unread` says why files gave no text, and `refusal` why the work belongs to no copy."""

    submission: Submission
    texts: dict[HandedFile, Answers] = field(default_factory=dict)
    unread: dict[HandedFile, InputError] = field(default_factory=dict)
    with_pictures: set[HandedFile] = field(default_factory=set)
    copy: int | None = None
    holder: Holder = field(default_factory=Holder)
    refusal: Unclaimed | None = None

    @property
    def files(self) -> tuple[HandedFile, ...]:
        return self.submission.files

    @property
    def failures(self) -> list[InputError]:
        return [self.unread[file] for file in self.files if file in self.unread]

    def text(self, *, is_sheet: bool) -> str:
        """A PDF beside its source says the same twice. On a sheet, `ex2.txt` answers exercise 2."""
        names = {file: PurePath(file.own_name) for file in self.files if file in self.texts}
        sources = {name.stem for name in names.values() if name.suffix.lower() != ".pdf"}
        parts = []
        for file, name in names.items():
            found = _EXERCISE.search(name.stem) if is_sheet and len(names) > 1 else None
            if name.suffix.lower() != ".pdf" or name.stem not in sources:
                parts.append((f"[exercise {found[1]}]\n" if found else "") + self.texts[file].text)
        return "\n\n".join(parts)


def read_class(
    submissions: Iterable[Submission],
    copies: Copies | None,
    advance: Callable[[], object],
    notices: list[str],
) -> list[Work]:
    """A work for each student. `advance` is called after each submission."""
    works = []
    for submission in submissions:
        works.append(read_work(submission, copies))
        advance()
    return _by_student(works, notices)


def read_work(submission: Submission, copies: Copies | None) -> Work:
    work = Work(submission)
    for file in submission.files:
        try:
            text, has_pictures = read_document(file.name, file.read())
            work.texts[file] = read_answers(text)
            if has_pictures:
                work.with_pictures.add(file)
        except InputError as error:
            error.place = error.place if error.place and error.place.file else Place(file.name)
            work.unread[file] = error
        except Exception as error:  # A fault of ours on one file must not stop the class.
            cause = f"tracer failed to read this file ({type(error).__name__})"
            work.unread[file] = InputError(cause, "Mark it by hand.", Place(file.name))
    if copies:
        try:
            work.copy = copies.number_of(submission, list(work.texts.values()))
            work.holder = copies.holders[work.copy]
        except Unclaimed as error:
            work.refusal = error
    return work


def _by_student(works: Iterable[Work], notices: list[str]) -> list[Work]:
    """Copies with no name on them may be shared, so only a copy's holder ties submissions together."""
    groups: dict[Hashable, list[Work]] = {}
    for work in works:
        groups.setdefault(("copy", work.copy) if work.holder.name else id(work), []).append(work)
    return [each for group in groups.values() for each in _merged(group, notices)]


def _merged(group: list[Work], notices: list[str]) -> list[Work]:
    if len(group) == 1:
        return group
    if len({work.submission.number for work in group} - {""}) > 1:
        for work in group:
            cause = f"marked for nobody: several accounts handed in work for copy {work.copy} ({work.holder.name})"
            place, copies = Place(work.files[0].name), list(filter(None, [work.copy]))
            work.refusal = Unclaimed(cause, "Give the roster their ids.", place, copies)
            work.copy, work.holder = None, Holder()
        return group
    first = next((work for work in group if work.submission.prefix), group[0])
    files = latest_versions([file for work in group for file in work.files], notices)
    if len(files) > 1:
        notices.append(f"{first.holder.name}: {', '.join(file.name for file in files)} are marked together.")
    merged = replace(first, submission=replace(first.submission, files=tuple(files)))
    for work in group:
        merged.texts, merged.unread = merged.texts | work.texts, merged.unread | work.unread
        merged.with_pictures = merged.with_pictures | work.with_pictures
    return [merged]
