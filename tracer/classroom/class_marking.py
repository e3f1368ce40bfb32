"""Marks the work of a class, each student against their own copy."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

from tracer.classroom.gradebook import Row
from tracer.classroom.other_copies import OtherCopies
from tracer.classroom.submissions import Copies, Holder
from tracer.classroom.work import Work
from tracer.errors import InputError, Place
from tracer.marking.marker import Marker
from tracer.marking.report import Marks, amount


class Markers:
    """The marker of an exercise, or those of the copies of an exam. `marker_for` is told whether to keep quiet."""

    def __init__(self, exercise: Path, marker_for: Callable[[Path, bool], Marker]) -> None:
        self.exercise, self.marker_for = exercise, marker_for
        self.copies = Copies(exercise) if exercise.is_dir() else None
        self.first = marker_for(next(iter(self.copies.files.values())) if self.copies else exercise, False)
        self.others = OtherCopies(self.copies.files if self.copies else (), self._of_copy)

    @property
    def total(self) -> Fraction | None:
        """The points that the author gave, if any."""
        totals = [each.total for each in self.first.exercises]
        return None if None in totals else sum(filter(None, totals), Fraction(0))

    def _of_copy(self, number: int | None) -> Marker:
        return self.marker_for(self.copies.files[number], True) if self.copies and number else self.first

    def mark(self, work: Work, name: str) -> Marks:
        if not any(file in work.texts for file in work.files):
            raise work.failures[0]
        if work.refusal:
            raise work.refusal
        marker = self._of_copy(work.copy)
        if work.copy:
            self.others.learn(work.copy, marker)
        marks = marker.mark(work.text(is_sheet=marker.is_sheet), name)
        return replace(marks, student=work.holder.name or work.submission.name or marks.student)

    def cautions(self, work: Work, marks: Marks) -> Iterator[str]:
        """In English, like the grade book's headings."""
        for file in work.files:
            if file in work.unread:
                yield f"{file.own_name} is not marked: {work.unread[file].cause}."
            elif file in work.with_pictures:
                yield f"{file.own_name} holds pictures, which are not marked."
        if self.copies and work.copy and (found := self.others.better(marks, work.copy)):
            holder = self.copies.holders[found[0]].name
            own, other = (f"{amount(100 * each.share)}%" for each in (marks, found[1]))
            yield (
                f"This work earns {own} against its own copy {work.copy}, "
                f"and {other} against copy {found[0]}{f' ({holder})' * bool(holder)}."
            )
        for number in sorted(self._variants_named([work]))[:1]:
            yield (
                f"This work names variant {number}, but is marked against a file that is no variant. "
                "If it answers an exam, give the exam's folder instead."
            )

    def _variants_named(self, works: Sequence[Work]) -> set[int]:
        """Those that the work claims to answer, where it is marked against no copy."""
        if self.copies or self.first.header.number:
            return set()
        return {each.variant for work in works for each in work.texts.values() if each.variant}

    def refuse_a_model(self, works: Sequence[Work]) -> None:
        """One file cannot be the statement of several variants."""
        if len(numbers := self._variants_named(works)) > 1 and len(works) > 1:
            cause = f"the work answers {len(numbers)} different variants, and this file is none of them"
            folders = {path.parent for path in self.exercise.parent.glob("*/variant-*.toml")}
            mend = "Give the folder that `tracer variants` wrote, in place of this file."
            if len(folders) == 1:
                mend = f"Give the exam's folder in place of this file, perhaps `{folders.pop()}`."
            raise InputError(cause, mend, Place(str(self.exercise)))

    def absent(self, works: Sequence[Work]) -> Iterator[Row]:
        """One whose name is on unclaimed work is not said to have handed in nothing."""
        handed = {work.copy for work in works}
        doubtful = {number: work for work in works if work.refusal for number in work.refusal.copies}
        for number, holder in self.copies.holders.items() if self.copies else ():
            if holder.name and number not in handed:
                row = _row_of(holder, holder.name, "")
                if work := doubtful.get(number):
                    yield replace(
                        row, problem=f"may have handed in {work.files[0].name}, which is not marked"
                    )
                else:
                    yield replace(row, is_absent=True)


def _row_of(holder: Holder, name: str, file: str) -> Row:
    return Row(name, file, student=holder.name, id=holder.id, email=holder.email, other_ids=holder.other_ids)


def row_of(work: Work, name: str, marks: Marks | None, problem: str) -> Row:
    handed = work.submission
    row = _row_of(work.holder, name, "; ".join(file.name for file in work.files))
    row = replace(row, marks=marks, problem=problem, is_nobodys=work.refusal is not None)
    if row.is_nobodys:
        return row
    student = row.student or handed.name
    return replace(
        row, student=student, id=row.id or handed.id, email=row.email or handed.email, number=handed.number
    )
