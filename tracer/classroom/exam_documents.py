"""The documents of an exam: statements, corrections and the marker's key."""

import io
import re
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from itertools import pairwise

from markupsafe import Markup
from pypdf import PageObject, PdfReader, PdfWriter

from tracer.files import csv_bytes
from tracer.methods.loading import read_source
from tracer.methods.solving import Correction, as_correction, run_exercise, run_sheet
from tracer.problem.exercise import Sheet
from tracer.problem.plain import plain
from tracer.reading.paper_table import with_paper
from tracer.rendering.document import Layout, assembled, copy_body, key_body
from tracer.rendering.engine import TIME_LIMIT, Typeset
from tracer.rendering.environment import environment
from tracer.rendering.marks import plain_value
from tracer.rendering.room import shortages
from tracer.rendering.typesetting import typeset_whole
from tracer.trace.quantity import Shape

STEMS = {"statement": "statements", "correction": "corrections", "key": "key"}
# The fewest copies in a TeX run. A large exam has longer runs, since each loads the packages and embeds the fonts.
_A_RUN = {"correction": 75, "statement": 150, "key": 150}
_COPIES_A_STRETCH, _MOST_STRETCH = 600, 5


@dataclass(frozen=True)
class PrintedCopy:
    """`bodies` has the LaTeX of each kind of document, and `key` the copy's row of answers.csv."""

    language: str
    bodies: dict[str, Markup]
    key: dict[str, object]
    shortages: dict[int, tuple[int, int]]


def printed_copy(text: str, layout: Layout, *, on_paper: bool = True) -> PrintedCopy:
    """From the copy's own file, so that what is printed is what is kept."""
    source = read_source(text, raw_latex=layout.raw_latex)
    if source.header.paper.two_sided is None:
        source = with_paper(source, {"two_sided": True})
    solved = run_sheet(source) if isinstance(source, Sheet) else as_correction(run_exercise(source))
    language = layout.language or source.style.language
    if not on_paper:
        return PrintedCopy(language, {}, dict(_key(solved)), {})
    env = environment(language, layout.templates)
    statement, correction = (
        copy_body(env, replace(layout, statement=alone), solved) for alone in (True, False)
    )
    bodies = {"statement": statement, "correction": correction, "key": key_body(env, layout, solved)}
    short = {
        number: counts
        for number, solution in enumerate(solved.solutions, 1)
        for counts in shortages(solution, source.header.paper)
    }
    return PrintedCopy(language, bodies, dict(_key(solved)), short)


def too_few_tableaux(copies: Sequence[PrintedCopy]) -> Iterator[str]:
    for number in sorted({number for copy in copies for number in copy.shortages}):
        needed, given = max(copy.shortages.get(number, (0, 0)) for copy in copies)
        yield (
            f"Exercise {number} has room for {given} of the {needed} tableaux that a copy takes. "
            f"Give its question `room = {{tableaux = {needed + 1}, lines = 5}}`."
        )


def _key(solved: Correction) -> Iterator[tuple[str, object]]:
    header = solved.sheet.header
    yield from (("variant", header.number), ("student", header.student))
    for number, solution in enumerate(solved.solutions, 1):
        if trace := solution.trace:
            lead = f"exercise {number}: " if len(solved.solutions) > 1 else ""
            yield f"{lead}status", str(trace.status)
            yield from (
                (lead + name, "" if v is None else plain(v))
                for name, v in (("point", trace.point), ("value", trace.value))
            )
            for step in trace.steps:
                for quantity, value in step.entries.items():
                    if quantity.shape is not Shape.MATRIX:
                        yield f"{lead}{step.name}: {quantity.name}", plain_value(value, quantity.shape)


def exam_document(copies: Sequence[PrintedCopy], layout: Layout, kind: str) -> str:
    env = environment(copies[0].language, layout.templates)
    return assembled(env, layout, (copy.bodies[kind] for copy in copies))


def key_csv(copies: Sequence[PrintedCopy]) -> bytes:
    columns = list(dict.fromkeys(column for copy in copies for column in copy.key))
    return csv_bytes([columns, *([copy.key.get(column, "") for column in columns] for copy in copies)])


def typeset_copies(copies: Sequence[PrintedCopy], layout: Layout, jobs: int) -> dict[str, list[Typeset]]:
    """A TeX run for each batch of each kind. The batches do not depend on `jobs`, so neither does the result."""
    stretch = min(max(len(copies) // _COPIES_A_STRETCH, 1), _MOST_STRETCH)
    sizes = {kind: size * stretch for kind, size in _A_RUN.items()}

    def run(kind: str, batch: Sequence[PrintedCopy]) -> Typeset:
        source = exam_document(batch, layout, kind)
        return typeset_whole(source, layout, TIME_LIMIT + 2 * len(batch))

    threads = ThreadPoolExecutor(jobs)
    try:
        runs = {
            kind: [threads.submit(run, kind, copies[k : k + size]) for k in range(0, len(copies), size)]
            for kind, size in sizes.items()
        }
        return {kind: [each.result() for each in futures] for kind, futures in runs.items()}
    finally:
        threads.shutdown(cancel_futures=True)


def _pdf(pages: Iterable[PageObject]) -> bytes:
    writer, buffer = PdfWriter(), io.BytesIO()
    for page in pages:
        writer.add_page(page)
    writer.write(buffer)
    return buffer.getvalue()


def joined(documents: Sequence[Typeset]) -> bytes:
    if len(documents) == 1:
        return documents[0].pdf
    return _pdf(page for document in documents for page in PdfReader(io.BytesIO(document.pdf)).pages)


def split(documents: Sequence[Typeset]) -> Iterator[bytes]:
    """A PDF for each copy, cut at the pages that TeX logged. On its own it needs no blank back."""
    for document in documents:
        pages = PdfReader(io.BytesIO(document.pdf)).pages
        blanks = set(_logged("blank", document))
        for first, end in pairwise([*_logged("copy", document), len(pages)]):
            yield _pdf(pages[k] for k in range(first, end) if k not in blanks)


def _logged(what: str, document: Typeset) -> list[int]:
    return [int(page) for page in re.findall(rf"(?m)^tracer: {what} after page (\d+)$", document.log)]
