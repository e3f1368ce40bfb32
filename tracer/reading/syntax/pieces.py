"""Text that remembers where each of its characters was typed, however much it is rewritten."""

import re
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain

from tracer.errors import InputError, Place

OPENING, CLOSING = "([{", ")]}"


def line_starts(text: str) -> list[int]:
    return [0, *(found.end() for found in re.finditer("\n", text))]


@dataclass(frozen=True)
class Source:
    """`text` begins at `place` in its file."""

    text: str
    place: Place

    @cached_property
    def _starts(self) -> list[int]:
        return line_starts(self.text)

    def at(self, offset: int) -> Place:
        number = bisect_right(self._starts, offset) - 1
        first = self._starts[number]
        end = self._starts[number + 1] - 1 if number + 1 < len(self._starts) else len(self.text)
        margin = (self.place.column or 1) - 1 if number == 0 else 0
        line = self.place.text[:margin].ljust(margin) + self.text[first:end]
        return Place(self.place.file, (self.place.line or 1) + number, margin + offset - first + 1, line)


@dataclass(frozen=True)
class Piece:
    """`offsets` has the position in the source of each character. `label` is the name that its author gave it."""

    text: str
    offsets: Sequence[int]
    source: Source
    label: str = ""

    @classmethod
    def of(cls, text: str, place: Place | None = None) -> "Piece":
        return cls(text, range(len(text)), Source(text, place or Place()))

    def __getitem__(self, span: slice) -> "Piece":
        return Piece(self.text[span], self.offsets[span], self.source, self.label)

    def offset(self, index: int) -> int:
        if index < len(self.offsets):
            return self.offsets[index]
        return self.offsets[-1] + 1 if self.offsets else 0

    def at(self, index: int) -> Place:
        return self.source.at(self.offset(index))

    @property
    def start(self) -> Place:
        return self.at(len(self.text) - len(self.text.lstrip()))

    @property
    def place(self) -> Place:
        """Its line alone."""
        return replace(self.start, column=None)

    def error(self, cause: str, mend: str, index: int | None = None) -> InputError:
        return InputError(cause, mend, self.start if index is None else self.at(index))

    def written(self, text: str, index: int = 0) -> "Piece":
        """New text, which stands for what is at `index`."""
        return Piece(text, [self.offset(index)] * len(text), self.source, self.label)

    def joined(self, *parts: "Piece | str") -> "Piece":
        """The `parts` in a row. A string takes the position of what comes before it."""
        texts, offsets = list[str](), list[int]()
        for part in parts:
            if isinstance(part, str):
                texts.append(part)
                offsets += [offsets[-1] if offsets else self.offset(0)] * len(part)
            else:
                texts.append(part.text)
                offsets += part.offsets
        return Piece("".join(texts), offsets, self.source, self.label)

    def group(self, found: re.Match[str], number: int | str = 0) -> "Piece":
        return self[found.start(number) : found.end(number)]

    def sub(
        self, pattern: str | re.Pattern[str], new: "str | Callable[[re.Match[str]], str | Piece]"
    ) -> "Piece":
        parts, position = list[Piece](), 0
        for found in re.finditer(pattern, self.text):
            value = found.expand(new) if isinstance(new, str) else new(found)
            if value != found[0]:
                written = self.written(value, found.start()) if isinstance(value, str) else value
                parts += [self[position : found.start()], written]
                position = found.end()
        return self.joined(*parts, self[position:]) if parts else self

    def split(self, pattern: str | re.Pattern[str]) -> Iterator["Piece"]:
        position = 0
        for start, end in chain((m.span() for m in re.finditer(pattern, self.text)), [(len(self.text), 0)]):
            yield self[position:start]
            position = end

    def strip(self, characters: str = " ") -> "Piece":
        rest = self.text.lstrip(characters)
        first = len(self.text) - len(rest)
        return self[first : first + len(rest.rstrip(characters))]

    def rstrip(self, characters: str = " ") -> "Piece":
        return self[: len(self.text.rstrip(characters))]


def listed(pieces: Iterable[Piece], glue: str) -> list[Piece | str]:
    return [part for piece in pieces for part in (glue, piece)][1:]


def outside_brackets(text: str, start: int = 0) -> Iterator[int]:
    """The positions from `start` that no further bracket encloses, up to the one that closes an earlier bracket."""
    depth = 0
    for position in range(start, len(text)):
        character = text[position]
        if depth == 0:
            yield position
        if (depth := depth + (character in OPENING) - (character in CLOSING)) < 0:
            return


def closing_bracket(text: str, start: int) -> int | None:
    """The position of the bracket that closes the one at `start`."""
    return next((k for k in outside_brackets(text, start + 1) if text[k] in CLOSING), None)


def closing_brace(text: str, start: int) -> int | None:
    """As `closing_bracket`, for a group of LaTeX."""
    depth = 0
    for found in _BRACE.finditer(text, start):
        if (depth := depth + (found[0] == "{") - (found[0] == "}")) == 0:
            return found.start()
    return None


_BRACE = re.compile(r"\\.|[{}]", re.DOTALL)
