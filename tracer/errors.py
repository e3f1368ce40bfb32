"""What can go wrong, said with the file, the line, the cause and the mend."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from difflib import get_close_matches


@dataclass(frozen=True)
class Place:
    """A position in a user's file. Lines and columns count from 1."""

    file: str = ""
    line: int | None = None
    column: int | None = None
    text: str = ""

    def __str__(self) -> str:
        parts = [self.file, self.line and f"line {self.line}", self.column and f"column {self.column}"]
        return ", ".join(str(part) for part in parts if part)


class TracerError(Exception):
    """Base of every error that tracer raises on purpose."""


class InputError(TracerError):
    """The user's input cannot be used. `key` names the entry at fault until its `place` is known.

    `others` are the faults of a sheet's later exercises.
    """

    others: "tuple[InputError, ...]" = ()

    def __init__(self, cause: str, mend: str = "", place: Place | None = None, *, key: str = "") -> None:
        super().__init__(cause)
        self.cause = cause
        self.mend = mend
        self.place = place
        self.key = key

    def __str__(self) -> str:
        place = self.place or Place()
        lines = [f"{place}: {self.cause}" if str(place) else self.cause]
        if place.text and place.column:
            first = max(0, place.column - 60)
            shown = "".join(c if c.isprintable() else " " for c in place.text[first : first + 100])
            lines += [f"    {shown}", "    " + " " * (place.column - 1 - first) + "^"]
        if self.mend:
            lines.append(f"  {self.mend}")
        return "\n".join(lines)


def first_of(errors: Sequence[InputError]) -> InputError:
    errors[0].others = tuple(errors[1:])
    return errors[0]


class ToolError(TracerError):
    """tracer or TeX failed on input that was accepted."""


class TexError(ToolError):
    """TeX did not produce a PDF from `source`."""

    def __init__(self, message: str, source: str) -> None:
        super().__init__(message)
        self.source = source


def nearest(word: str, known: Iterable[str]) -> str | None:
    return next(iter(get_close_matches(word.lower(), list(known), n=1)), None)


def suggestion(word: str, known: Iterable[str]) -> str:
    """The mend for a name that is not among the known ones."""
    names = list(known)
    if close := nearest(word, names):
        return f"Did you mean `{close}`?"
    return f"Choose from: {', '.join(names)}." if names else "Remove it."
