"""Reads a student's text into claims. It knows no method."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from tracer.errors import InputError
from tracer.files import clean_text
from tracer.marking.claims.claim import Claim, Heading, Table, span_of
from tracer.marking.claims.headings import heading_of
from tracer.marking.claims.sentences import claims_in, is_numeric
from tracer.marking.claims.tables import tables_in
from tracer.marking.claims.typography import plain_text
from tracer.reading.syntax.pieces import Piece, listed

MAX_LINES = 5000
MAX_VALUE = 20_000

_STUDENT = re.compile(
    r"^[ \t]*(?:name|student|nom|[ée]tudiante?|élève)[ \t]*[:=][ \t]*([^#\n]*).*",
    re.IGNORECASE | re.MULTILINE,
)
_VARIANT = re.compile(
    r"^[ \t]*\[?(?:variante?|copy|copie|sujet)[ \t]*(?:[:=]|n°)?[ \t]*([0-9]{0,6})\]?[ \t]*(?:#.*)?$",
    re.IGNORECASE | re.MULTILINE,
)
_BRACKETED_ROW = re.compile(r"(?<![\w^])[(\[|] *(-?[0-9][-0-9./ ,]*?) *[)\]|]")
# A name and its value, as a spreadsheet has them.
_TWO_CELLS = re.compile(r"[^\W\d][^\t=:≈]{0,40}\t[^\t=]+")
_OPEN_END = re.compile(r"(?:[=≈]|[^-\s] *[+*]|[0-9)] -)$")


@dataclass(frozen=True)
class Answers:
    """`text` is what the spans of the claims point into."""

    student: str
    variant: int | None
    text: str

    @property
    def claims(self) -> list[Claim]:
        blanked = _VARIANT.sub(lambda m: " " * len(m[0]), _STUDENT.sub(lambda m: " " * len(m[0]), self.text))
        lines = [line[:MAX_VALUE].rstrip() for line in plain_text(blanked).split("\n")]
        return list(_claims(_with_matrices_joined(lines)))


def read_answers(text: str) -> Answers:
    if text.count("\n") > MAX_LINES:
        raise InputError(f"there are more than {MAX_LINES} lines", "Check that this is an answers file.")
    text = clean_text(text)
    students, variants = _STUDENT.findall(text), list(filter(None, _VARIANT.findall(text)))
    return Answers(students[-1].strip() if students else "", int(variants[-1]) if variants else None, text)


def _with_matrices_joined(lines: list[Piece]) -> list[Piece]:
    """Matrices drawn over several lines, perhaps side by side, are written on the line that names them."""
    groups = [list(_BRACKETED_ROW.finditer(line.text)) if len(line.text) < 400 else [] for line in lines]
    is_bare = [
        bool(found) and not _BRACKETED_ROW.sub("", line.text).strip(" ,")
        for line, found in zip(lines, groups, strict=True)
    ]
    joined, used = list(lines), set[int]()
    for k, line in enumerate(lines):
        if not groups[k] or is_bare[k] or not re.search("[=:]", line.text):
            continue
        block = [k]
        for step in (1, -1):
            j = k + step
            while (
                0 <= j < len(lines)
                and is_bare[j]
                and j not in used
                and _are_alike(groups[j], groups[k])
                and (step > 0 or _is_above(groups[j], groups[k]))
            ):
                block.append(j)
                j += step
        if len(block) > 1:
            used.update(block)
            parts: list[Piece | str] = []
            for column, found in enumerate(groups[k]):
                rows = (lines[j].group(groups[j][column], 1) for j in sorted(block))
                parts += [
                    line[groups[k][column - 1].end() if column else 0 : found.start()],
                    "[",
                    *listed(rows, "; "),
                    "]",
                ]
            for j in block:
                joined[j] = lines[j][:0]
            joined[k] = line.joined(*parts, line[groups[k][-1].end() :])
    return joined


def _are_alike(row: Sequence[re.Match[str]], named: Sequence[re.Match[str]]) -> bool:
    return [len(found[1].split()) for found in row] == [len(found[1].split()) for found in named]


def _is_above(row: Sequence[re.Match[str]], named: Sequence[re.Match[str]]) -> bool:
    return abs(row[0].start() - named[0].start()) < 2


def _claims(lines: list[Piece]) -> Iterator[Claim]:
    tables = {rows.start: (rows, table) for rows, table in tables_in(lines)}
    heading, lead, position = Heading(), "", 0
    while position < len(lines):
        if position in tables:
            rows, table = tables[position]
            yield _table_claim(table, heading, lead)
            position, lead = rows.stop, ""
            continue
        line, position = lines[position].sub(";{2,}|\t+$", "").strip(), position + 1
        if opened := heading_of(line.text[:200], heading):
            heading, line, lead = opened[0], line[opened[1] :].strip(), ""
        if _TWO_CELLS.fullmatch(line.text) and is_numeric(line.text.partition("\t")[2]):
            line = line.sub("\t", " = ")
        while line.text and position < len(lines) and len(line.text) < MAX_VALUE:
            below, is_table = lines[position].strip(), position in tables
            if is_table and _is_matrix(tables[position][1], line.text):
                rows = tables[position][0]
                line, position = _with_rows(line, [lines[k].strip() for k in rows]), rows.stop
            elif (
                not below.text
                and position + 1 < len(lines)
                and (line.text[-1] == "=" or lines[position + 1].text.lstrip()[:1] == "=")
            ):
                position += 1
            elif not is_table and (glue := _continuation(line.text, below.text, heading)):
                line, position = line.joined(line, glue, below), position + 1
            else:
                break
        if line.text:
            claims, lead = claims_in(line, heading, lead)
            lead = line.text[-60:] if line.text[-1] == "=" and position in tables else lead
            yield from claims


def _table_claim(table: Table, heading: Heading, lead: str) -> Claim:
    cells = [cell for row in (table.header, *table.rows) for cell in row if cell.text]
    return Claim(span_of(*cells), heading, lead=lead, table=table)


def _is_matrix(table: Table, line: str) -> bool:
    """Bare rows of numbers, after an equals sign or inside an open bracket."""
    is_bare = not table.header and all(
        is_numeric(cell.text) for row in table.rows for cell in row if cell.text
    )
    return is_bare and (line[-1] == "=" or _is_unclosed(line))


def _with_rows(line: Piece, rows: list[Piece]) -> Piece:
    rows = [row.sub(r"\t|\|", " ").strip(" ;,") for row in rows]
    if _is_unclosed(line.text):
        return line.joined(line, " " if line.text[-1] in "([;," else "; ", *listed(rows, "; "))
    return line.joined(line, " [", *listed((row.strip("[]() ") for row in rows), "; "), "]")


def _is_unclosed(text: str) -> bool:
    opened = re.search(r"[=≈:] *[-0-9/* ]*[(\[{][-0-9MŦ\s.,;/+*()\[\]]*$", text[-2000:])
    return bool(opened) and sum(map(text.count, "([{")) > sum(map(text.count, ")]}"))


def _continuation(line: str, below: str, heading: Heading) -> str:
    """What joins the next line to this one, if it carries it on."""
    if not below or heading_of(below[:200], heading):
        return ""
    if below[0] in "=≈" and below[1:2] not in ">=":
        return " "
    if _is_unclosed(line):
        return "" if "=" in below else " " if line[-1] in "([;," or below[0] in ")]" else "; "
    if _OPEN_END.search(line[-9:]):
        return "" if re.match(r"[^\W\d][\w ]*[=:]", below) else " "
    # A column, one entry on each line.
    is_column = re.search(r"= *(?:-?[0-9][0-9./]*; )*-?[0-9][0-9./]*$", line[-400:]) and re.fullmatch(
        r"-?[0-9][0-9./]*", below
    )
    return "; " if is_column else ""
