"""A student's text, cut into passages. Each is followed by what was read in it."""

import re
import unicodedata
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby, zip_longest
from typing import NamedTuple

from tracer.marking.claims.claim import Span
from tracer.marking.report import Aside, Item, Marks, Verdict

_PROSE, _TABLE = 104, 160  # Columns. A table is cut later than a sentence, since it is shrunk or scrolled.
_LINE = re.compile(r"([^\r\n]*)(?:\r\n?|\n|\Z)")
# The worst comes last. `rest` is what is right in a value whose wrong cells are known.
_INKS = ("plain", "remark", "true", "correct", "unplaced", "unreadable", "follows", "rest", "wrong")


class Glyph(NamedTuple):
    """A character with its accents."""

    text: str
    ink: str

    @property
    def width(self) -> int:
        return 1 + (unicodedata.east_asian_width(self.text[0]) in "WF")


@dataclass(frozen=True)
class Row:
    """The rows that continue a long line have no number."""

    number: int | None
    glyphs: Sequence[Glyph]

    @property
    def width(self) -> int:
        return _width(self.glyphs)

    @property
    def runs(self) -> list[tuple[str, str]]:
        """Each stretch of one ink, and that ink."""
        stretches = groupby(self.glyphs, key=lambda glyph: glyph.ink)
        return [("".join(glyph.text for glyph in glyphs), ink) for ink, glyphs in stretches]


@dataclass
class Passage:
    """`unplaced` holds the text of each value that fits no quantity."""

    rows: list[Row] = field(default_factory=list)
    items: list[Item] = field(default_factory=list)
    unplaced: list[str] = field(default_factory=list)
    is_table: bool = False

    @property
    def width(self) -> int:
        return max((row.width for row in self.rows), default=0)


def passages(marks: Marks) -> list[Passage]:
    """An item that has no place in the text comes in a last passage, without rows."""
    lines = [found.span(1) for found in _LINE.finditer(marks.text)] if marks.text.strip() else []
    starts = [start for start, _ in lines]
    answered = [item for item in marks.items if item.verdict is not Verdict.MISSING]
    placed = [(span, item) for item in answered if (span := _place(item, lines))]
    unplaced = [each.span for each in marks.not_marked if each.kind is Aside.UNPLACED and lines]
    inks = _inks(marks, placed)
    glyphs = _tabulated([_glyphs(marks.text[start:end], inks[start:end]) for start, end in lines])

    def line_of(position: int) -> int:
        return bisect_right(starts, position) - 1

    # No note may cut a table, or a value of several lines.
    tied = {
        k for k in range(1, len(lines)) if all(_is_tabular(marks.text[a:b]) for a, b in lines[k - 1 : k + 1])
    }
    for start, end in (*(span for span, _ in placed), *unplaced):
        tied.update(range(line_of(start) + 1, line_of(end - 1) + 1))
    found: list[Passage] = []
    home = []
    for k, line in enumerate(glyphs):
        if k not in tied:
            found.append(Passage(is_table=k + 1 in tied))
        home.append(found[-1])
        pieces = _wrapped(line, _TABLE if found[-1].is_table else _PROSE)
        found[-1].rows += [Row(None if n else k + 1, piece) for n, piece in enumerate(pieces)]
    for (start, _), item in placed:
        home[line_of(start)].items.append(item)
    for start, end in unplaced:
        home[line_of(start)].unplaced.append(marks.text[start:end])
    while found and not (found[-1].width or found[-1].items):
        found.pop()
    elsewhere = [item for item in answered if not _place(item, lines)]
    return found + [Passage(items=elsewhere)] * bool(elsewhere)


def _place(item: Item, lines: Sequence[Span]) -> Span | None:
    if item.span and lines:
        return item.span
    return lines[item.line - 1] if item.line and item.line <= len(lines) else None


def _is_tabular(line: str) -> bool:
    return "=" not in line.replace("==", "") and bool(re.search(r"[|&\u2500-\u257f]|\S(?:\t| {2,})\S", line))


def _inks(marks: Marks, placed: Sequence[tuple[Span, Item]]) -> list[str]:
    """A piece shows through any larger one around it, and a wrong cell through all."""
    layers = [(each.span, str(each.kind)) for each in marks.not_marked]
    for span, item in placed:
        layers.append((span, "rest" if item.is_mistake and item.wrong_spans else str(item.verdict)))
    layers.sort(key=lambda layer: (layer[0][0] - layer[0][1], _INKS.index(layer[1])))
    layers += [(span, "wrong") for _, item in placed if item.is_mistake for span in item.wrong_spans]
    inks = ["plain"] * len(marks.text)
    for (start, end), ink in layers:
        inks[start:end] = [ink] * len(inks[start:end])
    return inks


def _glyphs(line: str, inks: Sequence[str]) -> list[Glyph]:
    """Tabs are kept. Any other control character could move a cursor or turn the text round."""
    glyphs: list[Glyph] = []
    for character, ink in zip(line.rstrip(), inks, strict=False):
        category = unicodedata.category(character)
        if category in ("Mn", "Me"):
            if glyphs and glyphs[-1].text != "\t" and len(glyphs[-1].text) < 4:
                glyphs[-1] = glyphs[-1]._replace(text=glyphs[-1].text + character)
        elif category != "Cf":
            glyphs.append(Glyph(character if character.isprintable() or character == "\t" else " ", ink))
    return glyphs


def _width(glyphs: Sequence[Glyph]) -> int:
    return sum(glyph.width for glyph in glyphs)


def _tabulated(lines: Sequence[list[Glyph]]) -> list[list[Glyph]]:
    """Tabs become spaces that line up the cells of neighbouring lines, as in the spreadsheet they came from."""
    spaced = []
    for _, block in groupby(map(_cells, lines), key=lambda cells: len(cells) > 1):
        rows = list(block)
        columns = zip_longest(*(cells[:-1] for cells in rows), fillvalue=())
        widths = [min(max(map(_width, column)), 24) for column in columns]
        for cells in rows:
            line: list[Glyph] = []
            for cell, width in zip(cells[:-1], widths, strict=False):
                line += cell + [Glyph(" ", "plain")] * (max(width - _width(cell), 0) + 2)
            spaced.append(line + cells[-1])
    return spaced


def _cells(line: Sequence[Glyph]) -> list[list[Glyph]]:
    cells: list[list[Glyph]] = [[]]
    for glyph in line:
        if glyph.text == "\t":
            cells.append([])
        else:
            cells[-1].append(glyph)
    return cells


def _wrapped(line: Sequence[Glyph], columns: int) -> Iterator[Sequence[Glyph]]:
    """Cut after a space where there is one in the second half of the row."""
    start = space = width = 0
    for k, glyph in enumerate(line):
        if width + glyph.width > columns:
            cut = space if 2 * (space - start) > k - start else k
            yield line[start:cut]
            start, width = cut, _width(line[cut:k])
        width += glyph.width
        space = k + 1 if glyph.text == " " else space
    yield line[start:]
