"""The work of the Exam tab, once the class has handed in."""

import io
import re
import tempfile
from contextlib import chdir
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

import tracer
from tracer.classroom.archives import Entry, Listing
from tracer.classroom.class_marking import Markers, row_of
from tracer.classroom.class_page import class_page
from tracer.classroom.downloads import submissions_in
from tracer.classroom.exam_files import Counter
from tracer.classroom.gradebook import Row, grades_csv
from tracer.classroom.report_names import file_name, report_names
from tracer.classroom.work import Work, read_class
from tracer.errors import InputError
from tracer.files import read_text
from tracer.marking.marker import Marker
from tracer.rendering.marks import concealed
from tracer.web.exams import counter_for, packed
from tracer.web.processes import Data, Tell
from tracer.web.requests import MAX_BYTES, MAX_COPIES

MAX_CLASS_BYTES = 50_000_000
MAX_FILES = 3000
MAX_UNPACKED_BYTES = 500_000_000


def grades(upload: Data, tell: Tell) -> bytes:
    """`exam` is its zip, and `files` has the name and the content of each upload."""
    notices: list[str] = []
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "class").mkdir()
        # From inside the folder, no message can name a path on the server.
        with chdir(Path(folder, "class")):
            markers = Markers(
                _copies(upload["exam"], Path("../exam")),
                # Marking prints none of the exercise's text, so raw LaTeX in it does no harm.
                lambda path, _: Marker(tracer.loads(read_text(path), raw_latex=True)),
            )
            works = _works(_handed_in(upload["files"]), markers, counter_for(tell), notices)
            rows, feedback = _marked(works, markers, counter_for(tell), reveal=upload["reveal"])
    rows += markers.absent(works)
    files = {"grades.csv": grades_csv(rows), "class.html": class_page(rows, upload["language"], "").encode()}
    return packed(files | ({"feedback.zip": feedback} if feedback else {}), notices, upload["language"], tell)


def _copies(exam: bytes, folder: Path) -> Path:
    """The variants alone are taken out, under names that hold nothing but their numbers."""
    mend = "Give the zip that was downloaded when the exam was made."
    members = Listing([]).of_zip(Entry("exam.zip", (), lambda: exam), levels=1)
    copies = [each for each in members if re.fullmatch(r"variant-[0-9]{1,6}\.toml", each.parts[-1])]
    if not copies:
        raise InputError("the exam's zip holds no variant", mend)
    if len({each.parts[-1] for each in copies}) < len(copies):
        raise InputError("the exam's zip holds several exams", mend)
    if len(copies) > MAX_COPIES or any(each.size > MAX_BYTES for each in copies):
        raise InputError("this exam is too large for the page", "Use the command line.")
    folder.mkdir()
    for each in copies:
        (folder / each.parts[-1]).write_bytes(each.read())
    return folder


def _handed_in(files: list[tuple[str, bytes]]) -> Path:
    for name, content in files:
        # The name says whose work it is, so it is kept, without anything that leads to another folder.
        path = Path(file_name(_shortened(re.split(r"[/\\]", name)[-1])))
        path = path if path.name.strip(".") else Path("work")
        if path.exists():
            raise InputError(f"two files are named `{path}`", "Rename one of them.")
        path.write_bytes(content)
    entries = list(Listing([]).of_folder(Path()))
    if len(entries) > MAX_FILES or sum(entry.size for entry in entries) > MAX_UNPACKED_BYTES:
        cause = f"once unpacked, this is more than {MAX_FILES} files or {MAX_UNPACKED_BYTES // 10**6} MB"
        raise InputError(cause, "Use the command line.")
    return path if len(files) == 1 else Path()


def _shortened(name: str) -> str:
    """Its ending says how it is read, so the cut falls before that."""
    stem, dot, ending = name.rpartition(".")
    return stem.encode(errors="replace")[:180].decode(errors="ignore") + dot + ending


def _works(path: Path, markers: Markers, counter: Counter, notices: list[str]) -> list[Work]:
    submissions = submissions_in(path, notices)
    if not submissions:
        raise InputError("this holds no answers file", "Put each student's work in it.")
    with counter("Reading", len(submissions)) as advance:
        return read_class(submissions, markers.copies, advance, notices)


def _marked(
    works: list[Work], markers: Markers, counter: Counter, *, reveal: bool
) -> tuple[list[Row], bytes]:
    """With the zip of their reports, if there is any."""
    rows, feedback = [], io.BytesIO()
    with counter("Marking", len(works)) as advance, ZipFile(feedback, "w", ZIP_DEFLATED) as archive:
        for work, name in zip(works, report_names(works, is_class=True), strict=True):
            try:
                marks = markers.mark(work, name)
                report = tracer.render(marks if reveal else concealed(marks), "html")
                rows.append(row_of(work, name, marks, " ".join(markers.cautions(work, marks))))
                prefix = work.submission.prefix
                archive.writestr(f"{prefix}feedback.html" if prefix else f"{name}.html", report)
            except InputError as error:
                rows.append(row_of(work, name, None, str(error).splitlines()[0]))
            except Exception as error:  # A fault of ours on one student's work must not stop the class.
                rows.append(row_of(work, name, None, f"tracer failed ({type(error).__name__})"))
            advance()
    return rows, feedback.getvalue() if any(row.marks for row in rows) else b""
