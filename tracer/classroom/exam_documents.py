"""The documents of an exam: statements, corrections and the marker's key."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from markupsafe import Markup

from tracer.files import csv_bytes
from tracer.methods.loading import read_source
from tracer.methods.solving import Correction, as_correction, run_exercise, run_sheet
from tracer.problem.exercise import Sheet
from tracer.problem.plain import plain
from tracer.reading.paper_table import with_paper
from tracer.rendering.document import Layout, assembled, copy_body, key_body
from tracer.rendering.environment import environment
from tracer.rendering.marks import plain_value
from tracer.rendering.room import shortages
from tracer.trace.quantity import Shape

STEMS = {"statement": "statements", "correction": "corrections", "key": "key"}


@dataclass(frozen=True)
class PrintedCopy:
    """`bodies` has the LaTeX of each kind of document, and `key` the copy's row of answers.csv."""

    language: str
    bodies: dict[str, Markup]
    key: dict[str, object]
    shortages: dict[int, tuple[int, int]]
    notices: tuple[str, ...] = ()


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
