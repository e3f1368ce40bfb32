"""`tracer check`."""

from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

import tracer
from tracer.cli.options import OVERRIDES, engine_option, language_option, output_option, override_options
from tracer.cli.reporting import Report, notice, restore_exam
from tracer.errors import InputError

if TYPE_CHECKING:
    from tracer.marking.marker import Marker


def _maximum(_context: click.Context, _option: click.Parameter, value: float | None) -> Fraction | None:
    if value is not None and not 0 < value < 10**9:
        raise click.BadParameter("give a positive number, such as 20.")
    return None if value is None else Fraction(str(value))


@click.command()
@click.argument("exercise", type=click.Path(path_type=Path))
@click.argument("answers", nargs=-1, type=click.Path(path_type=Path))
@click.option("--blank", is_flag=True, help="Print a form to fill in.")
@click.option(
    "--format",
    type=click.Choice(["text", "json", "pdf", "tex", "html"]),
    default="text",
    help="text by default.",
)
@output_option
@click.option("--exact", is_flag=True, help="Refuse rounded decimals.")
@click.option("--no-reveal", is_flag=True, help="Give verdicts and hints without the right values.")
@click.option(
    "--gradebook", type=click.Path(path_type=Path), help="Fill in a copy of the platform's grade book."
)
@click.option("--column", help="The assignment's column in that grade book.")
@click.option(
    "--out-of",
    type=float,
    callback=_maximum,
    help="Its maximum, if neither the file nor the exam's points give it.",
)
@click.option(
    "--by-hand", type=click.Path(path_type=Path), help="Add the points that you gave in by-hand.csv."
)
@override_options
@language_option
@engine_option
def check(exercise: Path, answers: tuple[Path, ...], blank: bool, **options: Any) -> None:
    """Mark hand calculations, for one student or a class.

    ANSWERS is typed work in any layout: text, Word, LaTeX or PDF. Several files, a folder or a platform's zip also
    give grades.csv and class.html.

    EXERCISE may be the folder of an exam: each student is then marked against their own variant.
    """
    if blank == bool(answers):
        raise click.UsageError("Give the answers files, or --blank alone for a form to fill in.")
    if len(answers) == 1 and _are_swapped(exercise, answers[0]):
        raise click.UsageError("Give the exercise first, then the answers.")
    if (options["column"] or options["out_of"]) and not options["gradebook"]:
        raise click.UsageError("--column and --out-of go with --gradebook.")
    from tracer.classroom.class_marking import Markers
    from tracer.cli.check_class import Checking

    report = Report()
    with report.guard(exercise):
        restore_exam(exercise)
        markers = Markers(exercise, lambda path, quiet: marker_for(path, options, quiet=quiet))
        if blank:
            from tracer.rendering.blank_form import blank_form

            click.echo(
                blank_form(markers.first, "" if markers.copies else markers.first.header.number), nl=False
            )
        else:
            Checking(markers, report, options).run(exercise, answers)
    report.exit()


def _are_swapped(exercise: Path, answers: Path) -> bool:
    if exercise.suffix == ".toml" or exercise.is_dir():
        return False
    return answers.suffix == ".toml" or (exercise.is_file() and not _loads(exercise) and _loads(answers))


def _loads(path: Path) -> bool:
    try:
        tracer.load(path, raw_latex=True)
    except InputError:
        return False
    return True


def marker_for(exercise: Path, options: dict[str, Any], *, quiet: bool = False) -> "Marker":
    from tracer.api import overridden
    from tracer.marking.marker import Marker

    # Marking prints none of the exercise's text, so raw LaTeX in it does no harm.
    source = overridden(tracer.load(exercise, raw_latex=True), **{key: options[key] for key in OVERRIDES})
    marker = Marker(source, exact=options["exact"], language=options["language"])
    for message in (message for part in marker.parts.values() for message in part.trace.notices if not quiet):
        notice(message)
    return marker
