"""`tracer variants` and `tracer generate`."""

import os
import re
import signal
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

import tracer
from tracer.cli.reporting import Report, counter, notice
from tracer.cli.solve import (
    OVERRIDES,
    detail_option,
    engine_option,
    keep_source,
    language_option,
    override_options,
    raw_latex_option,
    templates_option,
)
from tracer.errors import InputError, Place, TexError
from tracer.files import example_files, replace_files

if TYPE_CHECKING:
    from tracer.problem.roster import Student

_EXAM_FILE = re.compile(
    r"variant-\d+(\.toml|-statement\.pdf|-correction\.pdf)|(statements|corrections)\.(pdf|tex)|answers\.csv"
)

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
    help="The exam's folder (output/NAME-variants).",
)
@click.option("--format", type=click.Choice(["pdf", "tex"]), default="pdf", help="pdf by default.")
@click.option(
    "--roster",
    type=click.Path(path_type=Path),
    metavar="FILE",
    help="Put a student's name on each copy: CSV or .xlsx.",
)
@click.option("--split", is_flag=True, help="Also write a statement and a correction for each copy.")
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
    """Write an exam from an exercise or sheet. Its variants come with corrections and the marker's key."""
    if options["count"] is None and options["roster"] is None:
        raise click.UsageError("Say how many copies with -n, or give a --roster.")
    if options["split"] and options["format"] != "pdf":
        raise click.UsageError("--split cuts PDFs. Use it without --format tex.")
    # Being asked to end unwinds like Ctrl-C, which leaves nothing half-written.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    options["jobs"] = options["jobs"] or min(os.cpu_count() or 1, 8)
    report = Report()
    with report.guard(exercise):
        _write_exam(exercise, output or Path("output", f"{exercise.stem}-variants"), options)
    report.exit()


def _old_exam(folder: Path, force: bool) -> list[Path]:
    if folder.exists() and not folder.is_dir():
        raise InputError("this is not a folder", "Name a folder with -o.", Place(str(folder)))
    old = [path for path in folder.iterdir() if _EXAM_FILE.fullmatch(path.name)] if folder.exists() else []
    if old and not force:
        raise InputError(
            "this folder already holds an exam",
            "Choose another with -o, or add --force to replace it.",
            Place(str(folder)),
        )
    return old


def _students(roster: Path | None, count: int | None, engine: str | None) -> list["Student"]:
    from tracer.problem.roster import Student, read_roster
    from tracer.rendering.escaping import can_be_set

    notices: list[str] = []
    names = read_roster(roster, notices) if roster else []
    if count is not None and count < len(names):
        raise InputError(
            f"there are {len(names)} students and only {count} copies",
            "Raise -n, or leave it out.",
            Place(str(roster)),
        )
    for number, student in enumerate(names, 1):
        if not can_be_set(student.name) and engine in (None, "pdflatex"):
            shown = f"the student's number, {student.id}" if student.id else "its number alone"
            notices.append(
                f"{roster}: pdfTeX cannot set the name {student.name}, so copy {number} bears {shown}."
            )
        elif not can_be_set(student.name):
            notices.append(
                f"{roster}: check the name on copy {number}. It needs a font for its script in the preamble."
            )
    for message in notices:
        notice(message)
    return names + [Student()] * ((count or 0) - len(names))


def _write_exam(exercise: Path, folder: Path, options: dict[str, Any]) -> None:
    from tracer.api import layout_of, overridden, restyled
    from tracer.exams import Order, exam_files

    _old_exam(folder, options["force"])
    layout = layout_of(**{key: options[key] for key in ("language", "detail", "templates", "engine")})
    layout = replace(layout, raw_latex=options["raw_latex"])
    source = tracer.load(exercise, raw_latex=layout.raw_latex)
    source = restyled(overridden(source, **{key: options[key] for key in OVERRIDES}), layout)
    students = _students(options["roster"], options["count"], options["engine"])
    order = Order(
        students, layout, **{key: options[key] for key in ("seed", "format", "split", "jobs", "timeout")}
    )
    try:
        files, answers = exam_files(source, order, counter, notice)
    except TexError as error:
        raise keep_source(error, folder / "failed.tex") from None
    replace_files(folder, files, _old_exam(folder, options["force"]))
    click.echo(f"{len(students)} variants, with {answers} different final answers\n{folder}")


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

    report = Report()
    with report.guard():
        example = tracer.load(example_files()[registry.named(method).name])
        assert isinstance(example, tracer.Exercise)
        click.echo(
            invented(example, variables, constraints, wishes, seed, 60 if timeout is None else timeout),
            nl=False,
        )
    report.exit()
