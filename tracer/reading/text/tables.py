"""The cells of a LaTeX table."""

import re
from dataclasses import dataclass

from tracer.reading.syntax.pieces import closing_brace

TABULAR = r"\\begin\{(?P<table>tabular[x*]?|longtable)\}(?P<cells>.*?)\\end\{(?P=table)\}"
_RULE = re.compile(r"\\(?:hline|toprule|midrule|bottomrule)\b|\\(?:cline|cmidrule)(?:\(\w*\))?\{[^{}]*\}")
_MERGED = re.compile(r"\s*\\multi(column|row)\s*\{\s*(-?[0-9]{1,2})\s*\}\s*")


@dataclass(frozen=True)
class Tabular:
    """`columns` holds l, c, r and |. `ruled` are the rows with a rule above, counted from 0."""

    columns: str
    rows: list[list[str]]
    ruled: set[int]


def read_tabular(environment: str, body: str) -> Tabular:
    body = re.sub(r"\A\s*\[\w*\]", "", body)
    if environment.endswith(("x", "*")):
        body = _argument(body)[1]
    columns, body = _argument(body)
    rows, ruled = list[list[str]](), set[int]()
    for line in _split(
        re.sub(r"(?<=\\\\)\[[^\]]*(?:pt|mm|cm|ex|em)\]", "", body), r"\\\\|\\tabularnewline|\\cr\b"
    ):
        if _RULE.search(line):
            ruled.add(len(rows))
        if (line := _RULE.sub("", line)).strip():
            rows.append([cell for merged in _split(line, "&") for cell in _cells(merged)])
    return Tabular(_columns(columns, max(map(len, rows), default=1)), rows, ruled)


def _argument(text: str) -> tuple[str, str]:
    text = text.lstrip()
    end = closing_brace(text, 0) if text.startswith("{") else None
    return ("", text) if end is None else (text[1:end], text[end + 1 :])


def _split(text: str, mark: str) -> list[str]:
    parts, depth, start = [], 0, 0
    for found in re.finditer(rf"({mark})|\\(?:begin|end)\b|\\.|[{{}}]", text):
        depth += (found[0] in ("{", r"\begin")) - (found[0] in ("}", r"\end"))
        if found[1] and not depth:
            parts.append(text[start : found.start()])
            start = found.end()
    return [*parts, text[start:]]


def _cells(text: str) -> list[str]:
    """A cell over several columns stands in the first of them."""
    if not (found := _MERGED.match(text)):
        return [text.strip()]
    rest = text[found.end() :]
    content = _argument(rest[1:] if rest.startswith("*") else _argument(rest)[1])[0]
    return _cells(content) + [""] * (int(found[2]) - 1 if found[1] == "column" else 0)


def _columns(typed: str, count: int) -> str:
    typed = re.sub(r"\*\{([0-9]{1,2})\}\{([^{}]*)\}", lambda found: found[2] * int(found[1]), typed)
    letters = re.sub("[pmbX]", "l", re.sub(r"\{(?:[^{}]|\{[^{}]*\})*\}", "", typed))
    columns = re.sub(r"\|+", "|", re.sub("[^lcr|]", "", letters))
    return columns + "c" * (count - len(columns.replace("|", "")))
