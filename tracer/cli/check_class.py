"""Runs `tracer check` over what was handed in, and writes the results."""

import json
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from io import BytesIO
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

import click

import tracer
from tracer.classroom.class_marking import Markers, row_of
from tracer.classroom.class_page import class_page
from tracer.classroom.downloads import Submission, submissions_in
from tracer.classroom.exam_folder import exam_paths
from tracer.classroom.gradebook import Row, class_text, grades_csv
from tracer.classroom.hand_marks import HandMarks, hand_table, is_unfilled
from tracer.classroom.platform_grades import filled_gradebook, settled_maximum
from tracer.classroom.report_names import report_names
from tracer.classroom.work import Work, read_class
from tracer.cli.reporting import Exit, Report, counter, keep_source, notice
from tracer.errors import InputError, Place, TexError
from tracer.files import read_text
from tracer.outputs import Outputs
from tracer.rendering.marks import concealed, marks_data, printable

_EARLIER_RESULT = re.compile(r"\Astudent,file,(?:score|exercise,question),out_of,")
_GRADES, _PAGE, _FEEDBACK, _BY_HAND = "grades.csv", "class.html", "feedback.zip", "by-hand.csv"


@contextmanager
def _notices() -> Iterator[list[str]]:
    messages: list[str] = []
    yield messages
    for message in messages:
        notice(printable(message))


class Checking:
    def __init__(self, markers: Markers, report: Report, options: dict[str, Any]) -> None:
        self.markers, self.report, self.options = markers, report, options
        self.format, self.folder, self.gradebook = (
            options["format"],
            Path(options["output"]),
            options["gradebook"],
        )
        self.outputs = Outputs([])
        self.feedback = BytesIO()
        self.maximum = options["out_of"]
        self.hand_marks: HandMarks | None = None

    def run(self, exercise: Path, answers: Sequence[Path]) -> None:
        self._read_tables()
        own = [
            exercise,
            *(exam_paths(exercise) if self.markers.copies else ()),
            *filter(None, [self.gradebook, self.options["by_hand"]]),
        ]
        submissions = self._submissions(answers, own)
        is_class = bool(
            len(answers) > 1
            or self.gradebook
            or self.hand_marks
            or [file.path for each in submissions for file in each.files] != [answers[0]]
            or submissions[0].platform == "responses"
        )
        if is_class and self.options["output"] == "-":
            raise InputError("a class needs a folder for grades.csv", "Name one with -o.")
        handed = [file.path for each in submissions for file in each.files]
        self.outputs = Outputs([*own, *answers, *handed, *_unmarked_tables(answers)])
        for name in (_GRADES, _PAGE, _FEEDBACK) if is_class else ():
            self.outputs.spare_inputs(self.folder / name)
        works, rows = self._works(submissions), []
        self.markers.refuse_a_model(works)
        with counter("Marking", len(works)) as advance, ZipFile(self.feedback, "w", ZIP_DEFLATED) as archive:
            for work, name in zip(works, report_names(works, is_class=is_class), strict=True):
                rows.append(self._marked(work, name, archive if is_class else None))
                advance()
            has_feedback = bool(archive.namelist())
        if any(row.marks and row.marks.first_mistake for row in rows):
            self.report.status = max(self.report.status, Exit.MISTAKE)
        if is_class:
            self._report_class([*rows, *self.markers.absent(works)], exercise, has_feedback=has_feedback)
        elif (marks := rows[0].marks) and self.format in ("text", "json"):
            from tracer.rendering.marks_terminal import marks_text

            click.echo(marks_text(marks) if self.format == "text" else tracer.render(marks, "json"), nl=False)

    def _read_tables(self) -> None:
        """Before any marking, so that all their faults come at once, and nothing comes after them."""
        with _notices() as notices:
            if book := self.gradebook:
                with self.report.guard(book):
                    given = {"column": self.options["column"], "maximum": self.maximum}
                    self.maximum = settled_maximum(book, notices, **given, total=self.markers.total)
            if table := self.options["by_hand"]:
                with self.report.guard(table):
                    self.hand_marks = HandMarks(table, notices)
            if self.report.status:
                self.report.exit()

    def _submissions(self, answers: Sequence[Path], own: Sequence[Path]) -> list[Submission]:
        found: list[Submission] = []
        skip = {path.resolve() for path in own} - {path.resolve() for path in answers}
        for path in dict.fromkeys(answers):
            with self.report.guard(path), _notices() as notices:
                found += submissions_in(path, notices, skip)
        if not found:
            if self.report.status:
                self.report.exit()
            raise InputError(
                "this holds no answers file", "Put each student's work in it.", Place(str(answers[0]))
            )
        return list({tuple(file.name for file in each.files): each for each in found}.values())

    def _works(self, submissions: Sequence[Submission]) -> list[Work]:
        with _notices() as notices, counter("Reading", len(submissions)) as advance:
            return read_class(submissions, self.markers.copies, advance, notices)

    def _marked(self, work: Work, name: str, archive: ZipFile | None) -> Row:
        subject = work.files[0].name
        with self.report.guard(subject):
            marks = self.markers.mark(work, name)
            if self.hand_marks:
                marks = self.hand_marks.added_to(row_of(work, name, marks, "")) or marks
            cautions = " ".join(self.markers.cautions(work, marks))
            if cautions:
                notice(printable(f"{subject}: {cautions}"))
            marks = concealed(marks) if self.options["no_reveal"] else marks
            with self.report.guard(subject):
                self._write_report(marks, name, work.submission.prefix, archive)
            return row_of(work, name, marks, cautions)
        return row_of(work, name, None, self.report.last_message.splitlines()[0])

    def _write_report(self, marks: "tracer.Marks", name: str, prefix: str, archive: ZipFile | None) -> None:
        target, content = self.folder / f"{name}.{self.format}", None
        if self.format in ("pdf", "tex", "html"):
            try:
                content = tracer.render(marks, self.format, engine=self.options["engine"])
            except TexError as error:
                raise keep_source(error, target.with_suffix(".tex"), self.outputs) from None
            if self.options["output"] == "-":
                click.echo(content, nl=False)
            else:
                self.outputs.write(target, content)
                click.echo(target)
        if archive and prefix:
            format = "pdf" if self.format == "pdf" else "html"
            content = content if content and format == self.format else tracer.render(marks, format)
            archive.writestr(f"{prefix}feedback.{format}", content)

    def _report_class(self, rows: Sequence[Row], exercise: Path, *, has_feedback: bool) -> None:
        as_json, language, written = self.format == "json", self.markers.first.language, []

        def write(name: str, content: str | bytes) -> None:
            self.outputs.write(self.folder / name, content)
            written.append(str(self.folder / name))

        write(_GRADES, grades_csv(rows))
        write(_PAGE, class_page(rows, language, exercise.resolve().stem))
        if has_feedback:
            write(_FEEDBACK, self.feedback.getvalue())
        table, blank = self.folder / _BY_HAND, None if self.hand_marks else hand_table(rows)
        if blank and is_unfilled(table):
            write(_BY_HAND, blank)
            notice(
                f"{table}: give the points that are left to a person here, then run again with `--by-hand {table}`."
            )
        elif blank:
            notice(f"{table}: it is kept, but its points are not counted without `--by-hand {table}`.")
        if book := self.gradebook:
            with self.report.guard(book), _notices() as notices:
                scale = {"column": self.options["column"], "maximum": self.maximum}
                write(f"{book.stem}-filled{book.suffix}", filled_gradebook(book, rows, notices, **scale))
        if as_json:
            students = [_data(row) for row in rows if row.file]
            absent = [row.student for row in rows if row.is_absent]
            click.echo(json.dumps({"format": 1, "students": students, "absent": absent}, ensure_ascii=False))
        click.echo("\n".join([class_text(rows, language), *written]), err=as_json)
        if self.hand_marks:
            self.hand_marks.check_all_counted()


def _data(row: Row) -> dict[str, object]:
    problem = {"problem": row.problem} if row.problem else {}
    return {"file": row.file, **(marks_data(row.marks) if row.marks else {}), **problem}


def _unmarked_tables(answers: Sequence[Path]) -> Iterator[Path]:
    """What the folders hold that may not be marked, and is no result of an earlier `check` either."""
    for file in (file for path in answers if path.is_dir() for file in path.rglob("*.[cC][sS][vV]")):
        with suppress(InputError):
            if file.stem.endswith("-filled") or _EARLIER_RESULT.search(read_text(file)):
                continue
        yield file
