"""Turns failures into messages and exit statuses, so that one bad file does not stop the others."""

import os
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from enum import IntEnum
from typing import TypeVar

import click

from tracer.errors import InputError, ToolError

T = TypeVar("T")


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
            self.fail(Exit.BAD_INPUT, str(error) if error.place and error.place.file else f"{lead}{error}")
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
        click.echo(f"error: {message}", err=True)
        self.last_message = message
        self.status = max(self.status, status)

    def exit(self) -> None:
        raise SystemExit(int(self.status))


def progress(work: Sequence[T], label: str) -> Iterable[T]:
    """With a bar, when there is much to do and somebody is watching."""
    if len(work) < 20 or not sys.stderr.isatty():
        return work
    from rich.console import Console
    from rich.progress import track

    return track(work, label, console=Console(stderr=True), transient=True)


def notice(message: str) -> None:
    click.echo(f"notice: {message}", err=True)
