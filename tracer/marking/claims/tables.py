"""Finds tables: ruled by tabs, bars, semicolons or commas, or merely aligned."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import pairwise

from tracer.marking.claims.claim import Table
from tracer.marking.claims.values import MIXED
from tracer.reading.syntax.pieces import Piece, outside_brackets

MAX_CELLS = 400

_NUMBER = r"(?:[0-9.,/ ()*+\-MŦ√∞…½⅓⅔¼¾⅛]|sqrt|inf|(?<=[0-9])[eE](?=[-+]?[0-9]))+"
_POINTER = re.compile(r"<-+|-+>|[←→↑↓⇐⇒◄✓]|\(min\w*\)|\bmin\b(?! ?[(r])")
_MARKED = re.compile(r"[\[(<{*_]{1,2} ?([-+]?[0-9][0-9.,/]*) ?[\])>}*_]{1,2}|([-+]?[0-9][0-9.,/]*) ?\*+")
_WORD = re.compile(r"[^\W\d_]{4,}\.?")
_OF_A_SENTENCE = ("so", "is", "at", "the", "est", "en", "donc", "le")
_VECTOR = re.compile(r"[(\[][-+0-9., ;/eE\[\]]+[)\]](?:\^?[Ttᵀ])?|\{[0-9, ]+\}")
_POINT, _ARROW = r"\([^(),;]+[,;][^()]+\)", "(?:-+>|=+>|[→⇒])"
_SEQUENCE = re.compile(
    rf"(?:[0-9]+[.:)] *)?{_POINT}(?:(?:{_ARROW}|[ ,;]|then|puis)+{_POINT})+\.?"
    rf"|[-0-9./]+(?: *{_ARROW} *[-0-9./]+){{2,}}"
)


def bare(cell: Piece) -> Piece:
    """Without the marks of a pivot or of the least ratio."""
    cell = cell.sub(_POINTER, "").strip()
    found = _MARKED.fullmatch(cell.text)
    return cell.group(found, 1 if found[1] else 2) if found else cell


@lru_cache(maxsize=8192)
def is_number(text: str) -> bool:
    text = _POINTER.sub("", text).rpartition("=")[2].strip()
    return bool(
        re.search("[0-9MŦ∞½⅓⅔¼¾]|inf", text)
        and (re.fullmatch(_NUMBER, text) or _MARKED.fullmatch(text) or _VECTOR.fullmatch(text))
    )


def _cut(line: Piece, marks: str) -> list[Piece]:
    cuts = [k for k in outside_brackets(line.text) if line.text[k] in marks]
    return [line[a + 1 : b].strip() for a, b in zip([-1, *cuts], [*cuts, len(line.text)], strict=True)]


def _spaced(text: Piece) -> list[Piece]:
    """Cut at spaces, but not inside brackets, nor around the sign of `4 - M`, `cj - zj` or `4/1 = 4`."""
    cells: list[Piece] = []
    words = [word for word in _cut(text, " ") if word.text]
    for k, word in enumerate(words):
        following = words[k + 1].text if k + 1 < len(words) else ""
        is_sum = (
            word.text in "+-"
            and cells
            and re.search("M|Ŧ|^[czCZ]", cells[-1].text + " " + following)
            and following
        )
        is_open = cells and re.search(r"(?: [-+]|[=÷]|^[Rr]ow|^[Mm]in|^Basic|^Eq\.?)$", cells[-1].text)
        if cells and (is_sum or is_open or word.text[0] in "=÷" or _POINTER.fullmatch(word.text)):
            cells[-1] = text.joined(cells[-1], " ", word)
        else:
            cells.append(word)
    return cells


def cells_of(line: Piece) -> tuple[list[Piece], bool]:
    """Its cells, and whether they are ruled."""
    if (
        re.fullmatch(r" *(?:array\()?[\[(]+[-+0-9.,/eE ]+[\])]+[,;]? *", line.text)
        and len(re.findall("[0-9][ ,.]+[-0-9]", line.text)) > 1
    ):
        line = line.sub(r"array|[\[\]();]|, ", " ")
    text = line.text.strip(" ")
    if "\t" in text.strip() or text.count("\t") > 1:
        return [cell.strip() for cell in line.split("\t")], True
    if text.startswith("|") and text.count("|") > 2:
        cells = [cell.strip() for cell in line.strip().sub(r"^\||\|$", "").split(r"(?<!\\)\|")]
        if not any(
            re.fullmatch(
                r"\S+(?: +[-+]?[0-9][0-9./]*){2,}|[-0-9./]+ +-?[0-9./]+|(?:[a-z]_?[0-9] *){2,}", c.text
            )
            for c in cells
        ):
            return cells, True
    for mark in ";,":
        if (
            text.count(mark) > 1
            and not re.search(rf"{mark} .*{mark} |[:=]", re.sub('"[^"]*"', "", text))
            and len(cells := _cut(line.strip(), mark)) > 2
        ):
            return [cell.strip('"') for cell in cells], True
    line = line.sub(r"\||(?<=\w):(?= )", "  ").strip()
    if re.fullmatch(r"(?:\w{1,4} +)?\[[^\[\]]* [^\[\]]*\]", line.text) and "," not in line.text:
        line = line.sub(r"[\[\]]", "  ").strip()
    wide = list(line.split("  +"))
    is_name = re.compile(r"[^\W\d][^0-9]*")
    return [
        cell
        for part in wide
        for cell in (
            [part] if len(wide) > 2 and is_name.fullmatch(part.text) and len(part.text) > 5 else _spaced(part)
        )
    ], False


def _is_row(cells: Sequence[Piece], is_ruled: bool) -> bool:
    texts = [cell.text for cell in cells if cell.text.strip("-")]
    numbers = sum(map(is_number, texts))
    if sum(bool(re.search(r"[^\W\d].*=", text)) for text in texts) > 1 or (
        not is_ruled and any("=" in text for text in texts[:2])
    ):
        return False
    words = sum(len(text.split()) for text in texts if not is_number(text))
    is_equation = (
        any(text in "+" or re.search("[<>≤≥]=?$|^[<>≤≥]", _POINTER.sub("", text)) for text in texts[:-1])
        and not is_ruled
    )
    return numbers > 1 and not is_equation and (is_ruled or words <= numbers) and len(cells) <= MAX_CELLS


def _is_header(cells: Sequence[Piece], is_ruled: bool, below: Sequence[Piece]) -> bool:
    texts = [cell.text for cell in cells if cell.text]
    if len(texts) < 2 or 2 * sum(map(is_number, texts)) >= len(texts) or len(cells) > MAX_CELLS:
        return False
    names = sum(bool(re.fullmatch(r"[^\W\d]{1,2}[_^]?[{(]?\w{0,3}[})]?|.*[(∇∂/].*", text)) for text in texts)
    is_short = abs(len(texts) - len(below)) <= 3 and 2 * names >= len(texts)
    if not is_ruled and sum(
        text in ("in", "out", "so", "and", "et", "is", "we", "on", "de", "la", "le") for text in texts
    ):
        return False
    if not is_ruled and _are_statements(texts, below):
        return False
    return is_ruled or (is_short and not any("=" in text or text.endswith((",", ":")) for text in texts))


def _are_statements(texts: Sequence[str], below: Sequence[Piece]) -> bool:
    """As `x1 enters` above `ratios: 4, 6`, which is too short to head those values."""
    return (
        len(texts) == 2 < len(below)
        and bool(_WORD.fullmatch(below[0].text))
        and any(map(_WORD.fullmatch, texts))
    )


def tables_in(lines: Sequence[Piece]) -> Iterator[tuple[range, Table]]:
    """Each table, with the positions of its lines."""
    split = [cells_of(line) if re.search(r"\S[\s|;,]+\S", line.text) else ([], False) for line in lines]
    is_row = [_is_row(*each) for each in split]
    position = 0
    while position < len(lines):
        if not is_row[position]:
            position += 1
            continue
        first, is_ruled = position, split[position][1]
        has_header = first > 0 and not is_row[first - 1] and _is_header(*split[first - 1], split[first][0])
        while position < len(lines) and (
            is_row[position] or (has_header and _is_short_row(split[position][0], split[first][0]))
        ):
            position += 1
        width = min(len(cells) for cells, _ in split[first - has_header : position])
        rows = tuple(_with_mixed_numbers(cells, width) for cells, _ in split[first:position])
        if has_header or (len(rows) > 1 and not any(map(_is_a_sequence, lines[first:position]))):
            header = tuple(split[first - 1][0]) if has_header else ()
            yield range(first - has_header, position), Table(header, rows, is_ruled)


def _is_a_sequence(line: Piece) -> bool:
    """Unnamed points in a row, or values joined by arrows, are no row of a matrix."""
    return bool(_SEQUENCE.fullmatch(line.text.strip()[:400]))


def _with_mixed_numbers(cells: Sequence[Piece], width: int) -> tuple[Piece, ...]:
    """`1 1/2` is one cell in a row that is too long otherwise, and whose other cells stand wider apart."""
    merged = list(cells[:1])
    for before, cell in pairwise(cells):
        if not before.text or not cell.text or cell.offsets[0] - before.offsets[-1] > 2:
            merged.append(cell)
            continue
        both = cell.joined(merged.pop(), " ", cell)
        mixed = MIXED.fullmatch(both.text)
        if not mixed or int(mixed[3]) >= int(mixed[4]) or cell.source.text[cell.offsets[0] - 1] != " ":
            return tuple(cells)
        merged.append(both)
    return tuple(merged if len(merged) >= max(width, 3) else cells)


def _is_short_row(cells: Sequence[Piece], first: Sequence[Piece]) -> bool:
    """As `(0, 0) | saddle`, in a ruled table."""
    return (
        len(cells) == len(first)
        and any(is_number(cell.text) for cell in cells)
        and not any("=" in c.text or c.text.lower() in _OF_A_SENTENCE for c in cells)
    )
