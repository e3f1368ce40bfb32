"""`tracer variants` and `tracer generate`."""

import os
import signal
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

import tracer
from tracer.classroom.exam_folder import OldExam, old_exam
from tracer.cli.options import (
    OVERRIDES,
    PAPER,
    detail_option,
    engine_option,
    language_option,
    override_options,
    paper_options,
    raw_latex_option,
    templates_option,
)
from tracer.cli.reporting import counter, keep_source, notice, reported, restore_exam
from tracer.errors import InputError, Place, TexError
from tracer.files import example_files
from tracer.outputs import Outputs
from tracer.replacing import replace_files

if TYPE_CHECKING:
    from tracer.classroom.roster import Student
    from tracer.rendering.document import Layout

seed_option = click.option(
    "--seed", type=int, default=1, show_default=True, help="The same seed gives the same files."
)
timeout_option = click.option(
    "--timeout",
    type=click.FloatRange(0),
    metavar="SECONDS",
    help="For the search; 60, plus half a second a copy.",
)


@click.command()
@click.argument("exercise", type=click.Path(path_type=Path))
@click.option(
    "-n",
    "count",
    type=click.IntRange(1, 100_000),
    help="How many copies; by default, one a student of the roster.",
)
@seed_option
@click.option(
    "-o",
    "--output",
    type=click.Path(path_type=Path),
    metavar="DIR",
    help="The exam's folder, output/NAME-variants by default.",
)
@click.option(
    "--format",
    type=click.Choice(["pdf", "tex", "moodle", "qti"]),
    default="pdf",
    help="pdf by default; moodle and qti (Canvas) write a quiz.",
)
@click.option(
    "--roster",
    type=click.Path(path_type=Path),
    metavar="FILE",
    help="Put a student's name on each copy: CSV or .xlsx.",
)
@click.option("--split", is_flag=True, help="Also write a statement and a correction for each copy.")
@paper_options
@click.option("--force", is_flag=True, help="Replace an exam that is already in the folder.")
@click.option("--jobs", type=click.IntRange(1, 256), help="How many processes; by default, one a core.")
@timeout_option
@override_options
@language_option
@detail_option
@raw_latex_option
@templates_option
@engine_option
def variants(exercise: Path, output: Path | None, **options: Any) -> None:
    """Write an exam from an exercise or sheet.

    Each copy takes the steps of the model, with other numbers. The folder gets statements.pdf, corrections.pdf and
    the marker's key.pdf. Keep it: `tracer check` marks a class against it.
    """
    if options["count"] is None and options["roster"] is None:
        raise click.UsageError("Say how many copies with -n, or give a --roster.")
    if options["split"] and options["format"] != "pdf":
        raise click.UsageError(f"--split cuts PDFs. Use it without --format {options['format']}.")
    # Being asked to end unwinds like Ctrl-C, which leaves nothing half-written.
    for number in signal.Signals:
        if number.name in ("SIGTERM", "SIGHUP") and signal.getsignal(number) is signal.SIG_DFL:
            signal.signal(number, signal.default_int_handler)
    options["jobs"] = options["jobs"] or min(os.cpu_count() or 1, 8)
    with reported(exercise):
        _write_exam(exercise, output or Path("output", f"{exercise.stem}-variants"), options)


def _replaceable(folder: Path, names: set[str], outputs: Outputs, force: bool) -> OldExam:
    """The exam that the files `names` will replace."""
    restore_exam(folder)
    old = old_exam(folder)
    if old.files and not force:
        raise InputError(
            "this folder already holds an exam",
            "Choose another with -o, or add --force to replace it.",
            Place(str(folder)),
        )
    for path in (*old.files, *(path for path in old.foreign if path.name in names)):
        outputs.spare_inputs(path)
        if path in old.foreign:
            raise InputError(
                "the exam would overwrite this file, which tracer did not write or which has been edited since",
                "Rename it or remove it, or choose another folder with -o.",
                Place(str(path)),
            )
    return old


def _students(roster: Path | None, count: int | None, layout: "Layout") -> list["Student"]:
    from tracer.classroom.exam_files import unprintable_names
    from tracer.classroom.roster import Student, read_roster

    notices: list[str] = []
    names = read_roster(roster, notices) if roster else []
    if count is not None and count < len(names):
        raise InputError(
            f"there are {len(names)} students and only {count} copies",
            "Raise -n, or leave it out.",
            Place(str(roster)),
        )
    for message in (*notices, *unprintable_names(names, layout)):
        notice(message)
    return names + [Student()] * ((count or 0) - len(names))


def _write_exam(exercise: Path, folder: Path, options: dict[str, Any]) -> None:
    from tracer.api import layout_of, overridden, restyled
    from tracer.classroom.exam_files import Order, exam_files
    from tracer.reading.paper_table import with_paper

    restore_exam(exercise)
    layout = layout_of(**{key: options[key] for key in ("language", "detail", "templates", "engine")})
    layout = replace(layout, raw_latex=options["raw_latex"])
    source = tracer.load(exercise, raw_latex=layout.raw_latex)
    source = restyled(overridden(source, **{key: options[key] for key in OVERRIDES}), layout)
    source = with_paper(source, {key: options[key] for key in PAPER})
    students = _students(options["roster"], options["count"], layout)
    order = Order(
        students, layout, **{key: options[key] for key in ("seed", "format", "split", "jobs", "timeout")}
    )
    outputs = Outputs([exercise, options["roster"]], options["templates"])
    _replaceable(folder, order.file_names, outputs, options["force"])
    try:
        files, summary = exam_files(source, order, counter, notice)
    except TexError as error:
        raise keep_source(error, folder / "failed.tex", outputs) from None
    # The folder may have changed during the search.
    old = _replaceable(folder, set(files), outputs, options["force"])
    for path in old.unsealed:
        kept = outputs.keep(path.with_suffix(".old.tex"), path.read_bytes(), "again")
        notice(f"{path}: tracer cannot tell whether it was edited, so it is kept as {kept.name}.")
    replace_files(folder, files, old.files)
    for path in old.foreign:
        notice(f"{path}: left as it is. It is no part of the new exam.")
    click.echo(f"{summary}\n{folder}")


@click.command()
@click.argument("method")
@click.option("--variables", type=int, help="2 by default, where the method allows it.")
@click.option("--constraints", type=int, help="2 by default, besides the signs of the variables.")
@click.option(
    "--iterations",
    type=click.IntRange(1, 12),
    default=3,
    show_default=True,
    help="Where the method ends at an optimum, the last one shows it.",
)
@click.option(
    "--denominator",
    type=click.IntRange(1),
    help="The largest in the calculation: 12 by default, or more for a method that only converges.",
)
@seed_option
@timeout_option
def generate(
    method: str,
    variables: int | None,
    constraints: int | None,
    seed: int,
    timeout: float | None,
    **wishes: int | None,
) -> None:
    """Invent an exercise for a method, and print its file."""
    from tracer.methods import registry
    from tracer.variants.inventing import invented

    with reported():
        example = tracer.load(example_files()[registry.named(method).name])
        assert isinstance(example, tracer.Exercise)
        click.echo(
            invented(example, variables, constraints, wishes, seed, 60 if timeout is None else timeout),
            nl=False,
        )
