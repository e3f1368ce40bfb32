"""The cells of a pasted table, in rows of one length."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from tracer.errors import InputError
from tracer.reading.prose import LAYOUT, parse_prose
from tracer.reading.text.tables import read_tabular

_ENVIRONMENT = re.compile(r"\\begin\{(tabular[x*]?|array|[pbv]?matrix)\}(.*?)\\end\{\1\}", re.DOTALL)
_WRAPPING = re.compile(r"\\(?:begin|end|label)\{[^{}]*\}(?:\[[!\w]*\])?|\\[A-Za-z]+|\b[A-Za-z]\s*=")
_RULE = re.compile(r"[-=+|:_\s─━┼]*[-=_─━]{2}[-=+|:_\s─━┼]*")
# 1,200 may be a decimal or a thousand.
_NUMBER = re.compile(r"[-+]?(?:[0-9]{1,18}(?:\.[0-9]+|/[0-9]+)?|\{\{\w+\}\})")
_MARK = re.compile(r"(?i)[m∞x×*]|inf|[-–—]+")
_WIDE = re.compile(r"\s{2,}")
_NUMBERED = re.compile(r"(?:\S+\s+)?(\w+) 1(?:\s+\1 \d+)+")
_MOST_CHARACTERS = 30_000


@dataclass(frozen=True)
class Grid:
    """`around` is the text that stands outside the table."""

    rows: list[list[str]]
    around: str = ""


def is_entry(cell: str, *, marks: bool = True) -> bool:
    """A number, or one of the `marks` of a forbidden route."""
    return bool(_NUMBER.fullmatch(cell) or (marks and _MARK.fullmatch(cell)))


def is_counted(cells: Sequence[str]) -> bool:
    return list(cells) == [str(k) for k in range(1, len(cells) + 1)]


def read_grid(text: str) -> Grid | None:
    if len(text) > _MOST_CHARACTERS:
        return None
    text, around = LAYOUT.sub("", re.sub(r"(?m)^[ \t]*(?:[%#]|```).*", "", text)), ""
    text = re.sub(r"(?s)\\bordermatrix\s*\{(.*)\}", r"\\begin{matrix}\1\\end{matrix}", text)
    lines = [line for line in text.split("\n") if line.strip() and not _RULE.fullmatch(line)]
    mark = next((mark for mark in "\t|;" if lines and all(mark in line for line in lines)), None)
    if len(environments := _ENVIRONMENT.findall(text)) > 1:
        return None
    if environments or ("&" in text and "\\\\" in text):
        name, body = environments[0] if environments else ("matrix", text)
        rows = read_tabular(name, "{}" * name.endswith("matrix") + body).rows
        around = _WRAPPING.sub("", _ENVIRONMENT.sub("", text)) if environments else ""
    elif mark == "|" and all(line.strip()[0] == line.strip()[-1] == "|" for line in lines):
        rows = [line.strip()[1:-1].split("|") for line in lines]
    elif mark in ("\t", ";"):
        rows = [line.split(mark) for line in lines]
    else:
        rows = _spaced([line.replace("|", "  ") for line in lines])
    width = max(map(len, rows), default=0)
    if len(rows) < 2 or width < 2:
        return None
    cells = [[*map(_cell, row), *[""] * (width - len(row))] for row in rows]
    while len(cells[0]) > 2 and not any(row[-1] for row in cells):
        cells = [row[:-1] for row in cells]
    return Grid([row for row in cells if any(row)] or cells, " ".join(re.findall(r"\w+", around)))


def _cell(typed: str) -> str:
    if _NUMBER.fullmatch(typed.strip()):
        return typed.strip()
    text = re.sub(r"\\[dt]?frac\s*(?:\{(-?\d+)\}|(\d))\s*(?:\{(\d+)\}|(\d))", r" \1\2/\3\4", typed)
    text = re.sub(r"\\(?:diagbox|backslashbox|slashbox)(?:\[[^\]]*\])?\{(.*)\}\{(.*)\}", r"\1/\2", text)
    text = text.replace(r"\infty", "∞").replace(r"\times", "×").replace("{,}", ".").replace("**", "")
    text = re.sub(r"\\phantom\{[^{}]*\}|\\math(?:bf|rm|it)|\\?\$|(?<=\d)(?:\\,|~)(?=\d{3}\b)", "", text)
    try:
        text = "".join(span.content for spans in parse_prose(text) for span in spans)
    except InputError:
        return typed
    text = " ".join(re.sub(r"[{}]|_(?=\{?\w\b)", "", text).split())
    number = re.sub(r"^(?:[−–]|-) ?(?=\d)", "-", text.strip("£€ "))
    number = re.sub(r"(?<=\d),(?=\d\d?$)", ".", number)
    return number if _NUMBER.fullmatch(number) else text


def _spaced(lines: list[str]) -> list[list[str]]:
    """Blanks do not show an empty cell, so cells are placed by counting them. No rows where that is doubtful."""
    parted = [_name_and_entries(line) for line in lines]
    if len(parted) < 2:
        return []
    (first_name, first), (second_name, second) = parted[:2]
    is_numbered = is_counted(first) and not first_name and (second_name or len(second) == len(first) + 1)
    has_heading = bool(not first or is_numbered or _NUMBERED.fullmatch(lines[0].strip()))
    body = parted[has_heading:]
    names = [name for name, _ in body]
    if (is_numbered and not any(names)) or any(name and names.count(name) > 1 for name in names):
        # In `Plant 1 8 6`, the name takes the first number.
        body = [
            (f"{name} {row[0]}".strip(), row[1:]) if row and names.count(name) > 1 else (name, row)
            for name, row in body
        ]
    count = len(body[0][1])
    if (
        not count
        or any(len(row) != count for _, row in body[:-1])
        or len(body[-1][1]) not in (count, count - 1)
    ):
        return []
    if (
        len(body) > 2
        and len(body[-1][1]) < count
        and is_counted([row[0] for _, row in body[:-1]])
        and not _WIDE.search(lines[1].strip())
    ):
        return []  # These may be costs, or the numbers of `Plant 1` and `Depot 2`.
    if not any(name for name, _ in body):
        return [*[lines[0].split()] * has_heading, *(row for _, row in body)]
    return [*[["", *_headings(lines[0], count)]] * has_heading, *([name, *row] for name, row in body)]


def _name_and_entries(line: str) -> tuple[str, list[str]]:
    words = line.split()
    start = len(words)
    while start and is_entry(_cell(words[start - 1]), marks=start > 1):
        start -= 1
    # A number within the first of several cells is part of the name.
    cells = _WIDE.split(line.strip())
    start = max(start, len(cells[0].split())) if start and len(cells) > 2 else start
    return " ".join(words[:start]), words[start:]


def _headings(line: str, count: int) -> list[str]:
    """The last is kept in any case, since it tells supplies from demands."""
    cells = _WIDE.split(line.strip())
    if len(cells) in (count, count + 1):
        return cells[-count:]
    return line.split() if len(line.split()) == count else [""] * (count - 1) + line.split()[-1:]
