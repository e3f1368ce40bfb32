"""`tracer solve`, `tracer compare` and `tracer demo`."""

from collections.abc import Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import click

import tracer
from tracer.cli.language import follow
from tracer.cli.options import (
    OVERRIDES,
    PAPER,
    detail_option,
    engine_option,
    format_option,
    iterations_option,
    language_option,
    output_option,
    override_options,
    paper_options,
    raw_latex_option,
    start_option,
    templates_option,
)
from tracer.cli.reporting import Report, keep_source, notice, reported, restore_exam
from tracer.errors import InputError, TexError
from tracer.files import bundled
from tracer.outputs import Outputs
from tracer.rendering.notices import with_notices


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
    if not options["statement"] and (asked := [key for key in PAPER if options[key]]):
        raise click.UsageError(f"--{asked[0].replace('_', '-')} is for the questions alone. Add --statement.")
    report, delivery = Report(), _Delivery(format, output, Outputs(files, options["templates"]))
    written: dict[str, Path] = {}
    for file in files:
        follow(file)
        with report.guard(file), _head_start(format, options["engine"]):
            if not delivery.is_printed:
                target = delivery.path(file.stem)
                if (first := written.setdefault(target.name.lower(), file)) != file:
                    raise InputError(
                        f"it would overwrite the result of {first}", "Rename it, or solve it with another -o."
                    )
                delivery.outputs.spare_inputs(target)
            _solve_file(file, delivery, dict(options))
    report.exit()


def _head_start(format: str, engine: str | None) -> AbstractContextManager[None]:
    from tracer.rendering.engine import warming_up

    return warming_up() if format == "pdf" and engine is None else nullcontext()


@dataclass(frozen=True)
class _Delivery:
    """Where results go. `output` is a folder, or - for standard output."""

    format: str
    output: str
    outputs: Outputs

    @property
    def is_printed(self) -> bool:
        return self.output == "-" or self.format == "text"

    def path(self, stem: str) -> Path:
        """A printed result has one too, beside which its LaTeX is kept if TeX fails."""
        return Path("output" if self.is_printed else self.output, f"{stem}.{self.format}")

    def send(self, solved: Any, stem: str, summary: str, options: dict[str, Any]) -> None:
        from tracer.rendering.sheet_notices import sheet_notices

        for message in dict.fromkeys(sheet_notices(solved)):
            notice(message)
        target = self.path(stem)
        try:
            content, remarks = with_notices(tracer.render, solved, self.format, **options)
        except TexError as error:
            raise keep_source(error, target.with_suffix(".tex"), self.outputs) from None
        for message in remarks:
            notice(message)
        if self.is_printed:
            click.echo(content, nl=False)
        else:
            self.outputs.write(target, content)
            click.echo(f"{summary}{target}")


def _traces(solved: "tracer.Trace | tracer.Correction | tracer.Comparison") -> Sequence["tracer.Trace"]:
    return [solved] if isinstance(solved, tracer.Trace) else solved.traces


def _solve_file(file: Path, delivery: _Delivery, options: dict[str, Any]) -> None:
    from tracer.reading.paper_table import with_paper
    from tracer.rendering.text import result_line

    restore_exam(file)
    source = tracer.load(file, raw_latex=options.pop("raw_latex"))
    source = with_paper(source, {key: options.pop(key) for key in PAPER})
    overrides = {key: options.pop(key) for key in (*OVERRIDES, "timeout")}
    solved = tracer.solve(source, detail=None if options["statement"] else options["detail"], **overrides)
    lines = (
        [] if options["statement"] else [f"{file.name}: {result_line(each)}\n" for each in _traces(solved)]
    )
    delivery.send(solved, file.stem, "".join(lines), options)


@click.command()
@click.argument("file", type=click.Path(path_type=Path))
@click.argument("methods", nargs=-1, required=True)
@format_option
@output_option
@start_option
@iterations_option
@language_option
@raw_latex_option
@templates_option
@engine_option
def compare(file: Path, methods: tuple[str, ...], format: str | None, output: str, **options: Any) -> None:
    """Set several methods on one figure and one table.

    Give two to six methods. Each may carry options, as in quasi-newton:update=dfp,step=wolfe.
    """
    from tracer.api import overridden

    with reported(file):
        restore_exam(file)
        exercise: Any = overridden(
            tracer.load(file, raw_latex=options.pop("raw_latex")),
            start=options.pop("start"),
            iterations=options.pop("iterations"),
        )
        found = tracer.compare(exercise, methods)
        delivery = _Delivery(format or "pdf", output, Outputs([file], options["templates"]))
        delivery.send(found, f"{file.stem}-comparison", tracer.render(found, "text"), options)


@click.command()
@output_option
@click.pass_context
def demo(context: click.Context, output: str) -> None:
    """Write the bundled tutorial sheet on the reduced gradient."""
    context.invoke(solve, files=(bundled("exercises") / "tutorial.toml",), output=output)
