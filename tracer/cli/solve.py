"""`tracer solve`, `tracer compare` and `tracer demo`."""

from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import Any

import click

import tracer
from tracer.cli.language import follow
from tracer.cli.reporting import Report, notice, restore_exam
from tracer.errors import InputError, TexError, ToolError
from tracer.files import bundled
from tracer.outputs import Outputs
from tracer.rendering.notices import with_notices

Command = Callable[..., None]

OVERRIDES = ("method", "start", "basis", "iterations")
PAPER = ("room", "name_box", "two_sided", "hand_in")

output_option = click.option(
    "-o",
    "--output",
    default="output",
    metavar="DIR",
    help="The folder to write in, `output` by default; - is standard output.",
)
format_option = click.option(
    "--format", type=click.Choice(["pdf", "tex", "html", "json", "text"]), help="pdf by default."
)
language_option = click.option("--language", metavar="en|fr", help="Override the file's language.")
engine_option = click.option(
    "--engine", type=click.Choice(["pdflatex", "lualatex", "xelatex"]), help="Use a system TeX."
)
templates_option = click.option(
    "--templates",
    type=click.Path(exists=True, file_okay=False),
    metavar="DIR",
    help="Templates that replace ours.",
)
raw_latex_option = click.option("--raw-latex", is_flag=True, help="Trust the text of the file as LaTeX.")
detail_option = click.option(
    "--detail", type=click.Choice(["full", "brief", "result"]), help="How much to show."
)


def override_options(command: Command) -> Command:
    for option in (
        click.option("--iterations", type=int, help="The most iterations to run."),
        click.option("--basis", help='The first basis, as in "1, 3" or "x1, x3".'),
        click.option("--start", help='The starting point, as in "1, 1/2".'),
        click.option("--method", help="See `tracer methods`."),
    ):
        command = option(command)
    return command


def paper_options(command: Command) -> Command:
    for flags, purpose in (
        ("--hand-in/--no-hand-in", "Say how to hand homework in."),
        (
            "--two-sided/--one-sided",
            "Fill each copy's last sheet with a blank back; an exam does so by default.",
        ),
        ("--name-box/--no-name-box", "Print a box for the name and student number."),
        ("--room/--no-room", "Leave lines, a grid or empty tableaux under each question."),
    ):
        command = click.option(flags, default=None, help=purpose)(command)
    return command


@click.command()
@click.argument("files", nargs=-1, required=True, type=click.Path(path_type=Path))
@format_option
@output_option
@override_options
@language_option
@detail_option
@click.option("--timeout", type=float, metavar="SECONDS", help="The limit on symbolic work, 20 by default.")
@click.option("--statement", is_flag=True, help="Print the questions alone.")
@paper_options
@click.option("--fragment", is_flag=True, help="Write LaTeX or HTML to put into your own document.")
@raw_latex_option
@templates_option
@engine_option
def solve(files: tuple[Path, ...], format: str | None, output: str, **options: Any) -> None:
    """Write the worked correction of each exercise or sheet.

    A file is an exercise or a sheet (.toml), a problem alone (.txt), or a solver's file (.lp, .mps).
    `tracer new METHOD` prints one to start from.
    """
    format = format or ("tex" if options["fragment"] else "pdf")
    if output == "-" and len(files) > 1 and format != "text":
        raise click.UsageError("-o - takes a single file. Name a folder for several.")
    if not options.get("statement") and (asked := [key for key in PAPER if options.get(key)]):
        raise click.UsageError(f"--{asked[0].replace('_', '-')} is for the questions alone. Add --statement.")
    report, outputs = Report(), Outputs(files, options["templates"])
    written: dict[str, Path] = {}
    for file in files:
        follow(file)
        with report.guard(file), _head_start(format, options["engine"]):
            target = None if output == "-" or format == "text" else Path(output, f"{file.stem}.{format}")
            if target and (first := written.setdefault(target.name.lower(), file)) != file:
                raise InputError(
                    f"it would overwrite the result of {first}", "Rename it, or solve it with another -o."
                )
            if target:
                outputs.spare_inputs(target)
            _solve_file(file, format, target, outputs, dict(options))
    report.exit()


def _head_start(format: str, engine: str | None) -> AbstractContextManager[None]:
    from tracer.rendering.engine import warming_up

    return warming_up() if format == "pdf" and engine is None else nullcontext()


def _solve_file(
    file: Path, format: str, target: Path | None, outputs: Outputs, options: dict[str, Any]
) -> None:
    from tracer.reading.paper_table import with_paper
    from tracer.rendering.text import result_line

    restore_exam(file)
    source = tracer.load(file, raw_latex=options.pop("raw_latex"))
    source = with_paper(source, {key: options.pop(key, None) for key in PAPER})
    overrides = {key: options.pop(key, None) for key in (*OVERRIDES, "timeout")}
    solved = tracer.solve(source, detail=None if options["statement"] else options["detail"], **overrides)
    traces = solved.traces if isinstance(solved, tracer.Correction) else (solved,)
    lines = [] if options.get("statement") else [f"{file.name}: {result_line(trace)}\n" for trace in traces]
    _deliver(
        solved,
        traces,
        "".join(lines),
        format,
        target or Path("output", file.name),
        target is None,
        outputs,
        options,
    )


def _deliver(
    solved: Any,
    traces: Iterable["tracer.Trace"],
    summary: str,
    format: str,
    target: Path,
    printed: bool,
    outputs: Outputs,
    options: dict[str, Any],
) -> None:
    for message in dict.fromkeys(message for trace in traces for message in trace.notices):
        notice(message)
    try:
        content, remarks = with_notices(tracer.render, solved, format, **options)
    except TexError as error:
        raise keep_source(error, target.with_suffix(".tex"), outputs) from None
    for message in remarks:
        notice(message)
    if printed:
        click.echo(content, nl=False)
    else:
        outputs.write(target, content)
        click.echo(f"{summary}{target}")


@click.command()
@click.argument("file", type=click.Path(path_type=Path))
@click.argument("methods", nargs=-1, required=True)
@format_option
@output_option
@click.option("--start", help='The starting point, as in "1, 1/2".')
@click.option("--iterations", type=int, help="The most iterations to run.")
@language_option
@raw_latex_option
@templates_option
@engine_option
def compare(file: Path, methods: tuple[str, ...], format: str | None, output: str, **options: Any) -> None:
    """Set several methods on one figure and one table.

    Give two to six methods. Each may carry options, as in quasi-newton:update=dfp,step=wolfe.
    """
    from tracer.api import overridden

    report, format = Report(), format or "pdf"
    with report.guard(file):
        restore_exam(file)
        exercise: Any = overridden(
            tracer.load(file, raw_latex=options.pop("raw_latex")),
            start=options.pop("start"),
            iterations=options.pop("iterations"),
        )
        found = tracer.compare(exercise, methods)
        printed = output == "-" or format == "text"
        target = Path("output" if printed else output, f"{file.stem}-comparison.{format}")
        outputs = Outputs([file], options["templates"])
        _deliver(found, found.traces, tracer.render(found, "text"), format, target, printed, outputs, options)
    report.exit()


def keep_source(error: TexError, path: Path, outputs: Outputs) -> ToolError:
    try:
        kept = outputs.keep(path, error.source.encode(), "failed")
    except InputError as refusal:
        return ToolError(f"{error}\n  The LaTeX could not be kept. {refusal}")
    return ToolError(f"{error}\n  The LaTeX is kept in {kept}.")


@click.command()
@output_option
@click.pass_context
def demo(context: click.Context, output: str) -> None:
    """Write the bundled tutorial sheet on the reduced gradient."""
    context.invoke(
        solve, files=(bundled("exercises") / "tutorial.toml",), output=output, format="pdf", fragment=False
    )
