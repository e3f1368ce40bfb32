"""Turns a text into lines of words, whether its tree is a list, a table, or boxes side by side."""

import re
from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

from tracer.marking.claims.claim import Heading, span_of
from tracer.marking.claims.headings import heading_of
from tracer.marking.claims.typography import plain_text
from tracer.marking.claims.values import Unreadable
from tracer.marking.claims.words import lowered
from tracer.marking.readers.trees.words import NODE_WORD, VALUE_WORD, Lexicon, Word, label_key, number_of
from tracer.marking.runs import RESULT
from tracer.reading.syntax.pieces import Piece

_LONGEST = 2000
_RESULTS = ("point", "value", "equals", "fate")
_CONCLUDES = r"optim|conclu|result|answer|reponse|solution|best|meilleur|\bm(?:ax|in)|\*"


@dataclass(frozen=True)
class Line:
    """A line that `concludes` may give the result, and one under that heading `is_result`."""

    words: tuple[Word, ...]
    indent: int = 0
    concludes: bool = False
    is_result: bool = False
    lists_bounds: bool = False  # As on the form, where they may stand anywhere in their node.


def lines_of(text: str, lexicon: Lexicon, exercises: Collection[int]) -> Iterator[Line]:
    heading, roles, columns = Heading(), list[str](), list[tuple[float, list[Word]]]()
    titled = re.sub(
        r"(?m)^#+(?= +[^\n]{0,24}\d)(?![^\n]*\b(?:like|comme|[Rr][eé]p[eé]+t))",
        lambda m: " " * len(m[0]),
        text,
    )
    for line in plain_text(re.sub("[├└┌┐┘┬─]", " ", titled)).split("\n"):
        line = line[:_LONGEST].rstrip()
        if opened := heading_of(line.text.strip()[:200], heading):
            heading = opened[0]
        if (
            heading.exercise not in exercises
            or len(heading.path) > 1
            or re.fullmatch(r"[ /\\|^v]+", line.text)
        ):
            continue
        if header := _header(line, lexicon):
            roles = header
            continue
        row = _row(line, roles, lexicon)
        boxes = [] if row else _boxes(line, lexicon)
        is_led = bool(boxes) and all(words[0].kind in ("label", "bound") for _, words in boxes)
        is_filled = any(word.kind in _RESULTS for _, words in columns for word in words)
        if columns and boxes and not (is_led and is_filled):
            for place, words in boxes:
                min(columns, key=lambda column: abs(column[0] - place))[1].extend(words)
            continue
        yield from (Line(tuple(words)) for _, words in columns)
        columns = []
        if is_led and len(boxes) > 1 and len({words[0].kind for _, words in boxes}) == 1:
            columns = boxes
        elif said := row or list(lexicon.words(line)):
            start = text.rfind("\n", 0, said[0].span[0]) + 1
            indent = len(re.split(r"[^\W_]|\(", text[start : said[0].span[1]].expandtabs(4))[0])
            is_result = heading.concludes or heading.path == RESULT
            concludes, lists = (
                bool(re.search(each, lowered(line.text))) for each in (_CONCLUDES, "^ *bounds *=")
            )
            yield Line(tuple(said), indent, concludes, is_result, lists)
    yield from (Line(tuple(words)) for _, words in columns)


def _boxes(line: Piece, lexicon: Lexicon) -> list[tuple[float, list[Word]]]:
    """The runs of words between wide gaps, each with its middle."""
    parts = re.finditer(r"\S+(?: {1,3}\S+)*", line.text)
    found = ((sum(m.span()) / 2, list(lexicon.words(line[m.start() : m.end()]))) for m in parts)
    return [each for each in found if each[1]]


def _cells(line: Piece) -> Iterator[list[Piece]]:
    """The ways to cut a line, the surest first."""
    line = line.strip(" ")
    if re.search(r"[|\t]", line.text):
        yield [cell.strip() for cell in line.sub(r"^\||\|$", "").split(r"[|\t]")]
    yield list(line.split(r" {2,}"))
    yield list(line.split(r" *; *"))
    yield list(line.split(r"(?<![<>=≤≥,; ]) +(?![<>=≤≥ ])"))


def _role(title: str, lexicon: Lexicon) -> str:
    if lexicon.variable(title) is not None:
        return f"={title}"
    patterns = {
        "parent": r"parent|pere|from|father|issu.*",
        "other": r".*(?:incumbent|best|record|meilleur|courante).*",
        "branching": r"branch(?:ing)? (?:on|var.*)|var.* de (?:branch|separ).*",
        "bounds": r"branche?|bounds|bornes|.*(?:constraint|contrainte|added|fixed|fixe).*",
        "words": r".*(?:status|statut|decision|action|outcome|reason).*",
        "label": rf"(?:{NODE_WORD}|lp|pl|k|n°|no\.?|#)",
        "value": rf"{lexicon.objective}(?: ?\(.*\))?|(?:\w+ )?(?:{VALUE_WORD})\b.*",
        "point": r".*(?:solution|point|optimum).*|x\*?|\(.*,.*\)",
    }
    return next((role for role, pattern in patterns.items() if re.fullmatch(pattern, title)), "")


def _header(line: Piece, lexicon: Lexicon) -> list[str]:
    if re.search(r"[=<>≤≥:]|(?<![\w{])\d", line.text):
        return []
    for cells in _cells(line):
        roles = [_role(lowered(cell.text), lexicon) for cell in cells]
        if (
            len(roles) > 2
            and 3 * sum(map(bool, roles)) > 2 * len(roles) - 2
            and {"label", "bounds"} & {*roles}
        ):
            return roles
    return []


def _row(line: Piece, roles: list[str], lexicon: Lexicon) -> list[Word]:
    """The last column may hold several words, and a short row has lost its empty cells."""
    cuts = list(_cells(line)) if roles else []
    cells = next((each for each in cuts if len(each) == len(roles)), None)
    if cells is None and cuts and len(cuts[-1]) > len(roles) and roles[0] == "label":
        last = cuts[-1][len(roles) - 1 :]
        cells = [*cuts[-1][: len(roles) - 1], line.joined(*(part for each in last for part in (each, " ")))]
    if cells is None and cuts and roles[0] == "label" and len(cuts[0]) > 1:
        kept = 1 + (roles[1] == "parent")
        cells, roles = cuts[0], [*roles[:kept], *[""] * len(cuts[0])]
    if not cells or (
        roles[0] == "label"
        and not re.fullmatch(r"(?i)\D{0,14}\d[\d.]*\W?(?: *\(.*\))?|[a-z]|root|racine", cells[0].text)
    ):
        return []
    first = ("label", "parent", "bounds")
    pairs = sorted(zip(cells, roles, strict=False), key=lambda pair: (*first, pair[1]).index(pair[1]))
    return [word for cell, role in pairs for word in _cell(cell, role, lexicon)]


def _cell(cell: Piece, role: str, lexicon: Lexicon) -> list[Word]:
    if role == "other" or not re.search(r"[\w∅]", cell.text):
        return []
    span, name = span_of(cell), lexicon.variable(lowered(cell.text))
    if role in ("label", "parent"):
        rest = [word for word in lexicon.words(cell) if word.kind != "label"]
        return [Word(role, label_key(cell.text.split(" (")[0]), span, cell.text, opens=True), *rest]
    if name is not None:
        return [Word("branching", name, span, cell.text)]
    with suppress(Unreadable):
        if role == "value":
            return [Word("value", number_of(cell.text), span, cell.text)]
        if role[:1] == "=":
            return [Word("entry", (lexicon.variable(role[1:]), number_of(cell.text)), span, cell.text)]
        if (
            role == "point"
            and re.fullmatch(r"[-\d ./,;]+", cell.text)
            and (point := lexicon.point(f"({cell.text})"))
        ):
            return [Word("point", point, span, cell.text)]
    words = [
        replace(word, opens=role == "bounds" and word.kind != "label" and word.opens and not word.is_joined)
        for word in lexicon.words(cell)
    ]
    return [word.as_bound if role == "bounds" and word.kind == "equals" else word for word in words]
