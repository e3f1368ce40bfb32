"""Turns failures into messages and exit statuses, so that one bad file does not stop the others."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from enum import IntEnum
from functools import partial
from pathlib import Path

import click

from tracer.cli.language import translated
from tracer.errors import InputError, TexError, ToolError
from tracer.outputs import Outputs
from tracer.replacing import restore


class Exit(IntEnum):
    DONE = 0
    MISTAKE = 1
    BAD_INPUT = 2
    FAILURE = 3


class Report:
    def __init__(self) -> None:
        self.status = Exit.DONE
        self.last_message = ""

    @contextmanager
    def guard(self, subject: object = "") -> Iterator[None]:
        lead = f"{subject}: " if subject else ""
        try:
            yield
        except InputError as error:
            for each in (error, *error.others):
                self.fail(Exit.BAD_INPUT, str(each) if each.place and each.place.file else f"{lead}{each}")
        except ToolError as error:
            self.fail(Exit.FAILURE, f"{lead}{error}")
        except (BrokenPipeError, click.Abort):
            raise
        except Exception as error:
            if os.environ.get("TRACER_DEBUG"):
                raise
            fault = f"{type(error).__name__}: {error}"
            self.fail(
                Exit.FAILURE, f"{lead}tracer failed ({fault}). Please report it; TRACER_DEBUG=1 shows where."
            )

    def fail(self, status: Exit, message: str) -> None:
        click.echo(f"{translated('error:')} {translated(message)}", err=True)
        self.last_message = message
        self.status = max(self.status, status)

    def exit(self) -> None:
        raise SystemExit(int(self.status))


@contextmanager
def reported(subject: object = "") -> Iterator[None]:
    """For a command that has one thing to do. It exits at the end of the block."""
    report = Report()
    with report.guard(subject):
        yield
    report.exit()


def keep_source(error: TexError, path: Path, outputs: Outputs) -> ToolError:
    try:
        kept = outputs.keep(path, error.source.encode(), "failed")
    except InputError as refusal:
        return ToolError(f"{error}\n  The LaTeX could not be kept. {refusal}")
    return ToolError(f"{error}\n  The LaTeX is kept in {kept}.")


@contextmanager
def counter(label: str, total: int | None) -> Iterator[Callable[[], None]]:
    """A progress bar, if somebody is watching. The function given advances it by one."""
    if not sys.stderr.isatty() or total == 1:
        yield lambda: None
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as progress:
        yield partial(progress.advance, progress.add_task(label, total=total))


def restore_exam(path: Path) -> None:
    """`path` is a folder or one of its files, which an interrupted `variants` may have taken out."""
    folder = path if path.is_dir() else path.parent
    if restore(folder):
        notice(f"{folder}: a run was interrupted while it wrote an exam here. The folder is back as it was.")


def notice(message: str) -> None:
    click.echo(f"{translated('notice:')} {translated(message)}", err=True)
