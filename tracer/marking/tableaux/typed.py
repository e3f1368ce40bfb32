"""Reads a simplex tableau in any layout, as rows of named cells."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import lru_cache

import sympy as sp

from tracer.marking.claims.claim import Span, Table, span_of
from tracer.marking.claims.tables import bare, is_number
from tracer.marking.claims.values import Cell, Unreadable, read_cell, read_grids
from tracer.marking.claims.words import plain_words
from tracer.reading.syntax.pieces import Piece
from tracer.reading.syntax.tokens import canonical_name

RHS, SCALE = "=", "*"

_RHS = re.compile(
    r"b\W*(?:bar|i)?|r\.?h\.?s\.?|x_?\{?b\}?(?: ?\(b\))?|s\.? ?m\.?|sol\w*\.?|val\w*\.?|q(?:ty|te|uanti\w+)?\.?|const\w*|cte|c|=|p_?0|beta|β|2nd.*|second.*|right.*|rs|res\w*|b ?\(.*|.*\^?\(?-1\)? ?b|t\.?i\.?|1|-1"
)
_BASIS = re.compile(r"bas\w*(?: var\w*\.?)?|v\.? ?b\.?|b\.? ?v\.?|var\w*\.?(?: .*)?|vdb|y_?b")
_OBJECTIVE = re.compile(
    r"\(?[-+]? ?(?:[zf]_?0|(?<![wpr])_?[12]|[zfwpr]|zeta|ζ|xi|obj\w*\.?|profit|cost|cout|δ|delta|c\W*|c ?bar|red.*|net.*|σ|sigma|(?:row|r|l|ligne) ?_?\{?0\}?|max|min)(?:_?\{?j\}?|_?0|'|\*|[- ]?row)?\)?|.*[cz]_?\{?j?\}? ?- ?[cz].*"
)
_IGNORED_ROW = re.compile(r"ratios?.*|rapports?.*|θ|theta|quot.*|c_?\{?[ji]\}?|.*/.*")
_RATIOS = re.compile(r".*(?:ratio|rapport|quot|θ|theta|/).*")
# The number of a row, or a division by a fraction with no brackets.
_UNCLEAR_RATIO = re.compile(r"\([0-9]\)|[^=]*/[^=()]*/[^=]*")
_VARIABLE = re.compile(r"[^\W\d]{1,12}(?:_?\{?[0-9A-Za-z]{0,3}\}?)?(?:'{1,2}|\^?\(?[-+⁺⁻]\)?)?")


@lru_cache(maxsize=4096)
def variable_name(text: str) -> str:
    """In lower case, since students write X1 for x1."""
    text = re.sub(r"[←→↑↓*\s]|<-|->", "", text).replace("⁺", "+").replace("⁻", "-")
    found = re.fullmatch(r"(.*?)\^?\(?('{1,2}|[-+])?\)?", text)
    return canonical_name(found[1]).lower() + (found[2] or "") if found and found[1] else text


@dataclass(frozen=True)
class Row:
    """`cells` are by the name of their column. With no heading, they are by position."""

    label: str
    cells: Mapping[str | int, Cell]
    is_solved: bool = True
    ratio: Cell | None = None


@dataclass(frozen=True, eq=False)
class TypedTableau:
    """In a dictionary, a variable that is left out has the coefficient zero."""

    rows: Sequence[Row]
    names: tuple[str, ...] = ()
    is_dictionary: bool = False
    is_solved: bool = True
    laid: dict[object, object] = field(default_factory=dict)

    def has(self, symbol: sp.Symbol) -> bool:
        return any(cell.value.has(symbol) for row in self.rows for cell in row.cells.values())

    def at(self, symbol: sp.Symbol, value: sp.Expr) -> "TypedTableau":
        def fixed(row: Row) -> Row:
            cells = {k: replace(cell, value=cell.value.subs(symbol, value)) for k, cell in row.cells.items()}
            return replace(row, cells=cells)

        return replace(self, rows=list(map(fixed, self.rows)), laid={})


def is_objective(label: str) -> bool:
    return bool(_OBJECTIVE.fullmatch(label))


def _cell(piece: Piece) -> Cell | None:
    text = bare(piece).text.rpartition("=")[2]
    with suppress(Unreadable):
        return replace(read_cell(text), span=span_of(piece)) if is_number(piece.text) else None
    return None


def _roles(header: Sequence[Piece], own: set[str]) -> list[str]:
    """For each column: a variable's name, RHS, SCALE for the objective's own column, or nothing."""
    texts = [plain_words(bare(cell).text) for cell in header]
    roles = []
    for text in texts:
        name = variable_name(text)
        if name in own and not (name == "b" and texts.count("b") > 1 and "b" in roles):
            roles.append(name)
        elif _RHS.fullmatch(text):
            roles.append(RHS)
        elif re.fullmatch(r"-?[zfwp]'?", text):
            roles.append(SCALE)
        else:
            is_other = (
                _BASIS.fullmatch(text)
                or _IGNORED_ROW.fullmatch(text)
                or re.fullmatch(r"c_?\{?b\w?\}?|row|eq\w*\.?|it\w*|[ik]|op\w*|min.*|ligne|no", text)
            )
            roles.append(name if _VARIABLE.fullmatch(text) and not is_other else "")
    return roles


def _row(cells: Sequence[Piece], roles: list[str], is_ruled: bool) -> Row:
    values = [_cell(cell) for cell in cells]
    words = [
        (k, plain_words(bare(cell).text))
        for k, cell in enumerate(cells)
        if values[k] is None and cell.text.strip("-/ ←<>")
    ]
    first = next((k for k, role in enumerate(roles) if role), 0)
    before = [(k, word) for k, word in words if any(values[k + 1 :])]
    labels = (
        [
            word
            for _, word in before
            if not re.fullmatch(r"\(?(?:row|r|l|ligne|eq)\.? ?_?\{?[1-9]\}?\)?|[ivx]{2,3}|\W+", word)
        ]
        or [word for _, word in before]
        or [word for _, word in words[:1] if len(word) < 5]
    )
    label = labels[-1] if labels else ""
    numbers = [value for value in values[before[-1][0] + 1 if before else 0 :] if value]
    if not roles:
        return Row(label, dict(enumerate(numbers)))
    if is_ruled and len(cells) >= len(roles) - 2 and (not before or before[-1][0] < first):
        pairs = [
            (role, value)
            for role, value in zip([*roles, *[RHS] * (RHS not in roles)], values, strict=False)
            if role and value
        ]
        return Row(label, dict(pairs))
    columns = [role for role in roles[first:] if role] + [RHS] * (RHS not in roles)
    variables = [role for role in columns if role not in (RHS, SCALE)]
    if len(numbers) < len(columns):
        columns = variables if len(numbers) == len(variables) else [role for role in columns if role != SCALE]
    elif not before and len(numbers) > len(columns) and first:
        numbers = numbers[min(first, len(numbers) - len(columns)) :]
    return Row(label, dict(zip(columns, numbers, strict=False)))


def _ratio(cells: Sequence[Piece], row: Row) -> Cell | None:
    """The one number that stands after the last cell of the row, or the end of a division."""
    end = max(cell.span[1] for cell in row.cells.values() if cell.span)
    rest = [cell for cell in cells if bare(cell).text and span_of(cell)[0] >= end]
    if not rest or _UNCLEAR_RATIO.fullmatch(rest[-1].text):
        return None
    return _cell(rest[-1]) if len(rest) == 1 or "=" in rest[-1].text else None


def tableaux_of(table: Table, own: set[str], height: int, span: Span) -> Iterator[tuple[TypedTableau, Span]]:
    """One table may hold several tableaux, one below another."""
    roles = _columns(table, own, height)
    names = tuple(role for role in roles if role not in ("", RHS, SCALE))
    variables = {*own, *names}
    has_ratios = bool(roles and not roles[-1] and _RATIOS.fullmatch(plain_words(table.header[-1].text)))
    rows = [
        (replace(row, ratio=_ratio(cells, row)) if has_ratios else row, cells)
        for cells in table.rows
        if len((row := _row(cells, roles, table.is_ruled)).cells) > 1
        if row.label in variables or not _IGNORED_ROW.fullmatch(row.label)
    ]
    kinds = "".join("o" if is_objective(row.label) and row.label not in variables else "b" for row, _ in rows)
    if not (parts := _stacked(kinds, height)) and rows:
        yield TypedTableau([row for row, _ in rows], names), span
    for part in parts:
        lines = (table.header if part.start == 0 else (), *(cells for _, cells in rows[part]))
        filled = (cell for cells in lines for cell in cells if cell.text)
        yield TypedTableau([row for row, _ in rows[part]], names), span_of(*filled)


def _columns(table: Table, own: set[str], height: int) -> list[str]:
    """The roles, with one right-hand side at most. There are none unless the heading names two variables."""
    roles = _roles(table.header, own)
    full = [cells for cells in table.rows if len(cells) == len(roles)]
    # A row with a label and no ratio is as long as a heading that opens with a variable.
    is_shifted = roles and roles[0] in own and _RATIOS.fullmatch(plain_words(table.header[-1].text))
    for k in range(len(roles)) if len(full) > 1 and not is_shifted else ():
        if all(cells[k].text and not is_number(cells[k].text) for cells in full[:height]):
            roles[k] = ""  # It stands above the labels of the rows.
    sides = [k for k, role in enumerate(roles) if role == RHS]
    for k in sorted(sides, key=lambda k: table.header[k].text.lower() in ("q", "c", "=", "1"))[1:]:
        roles[k] = ""
    return roles if sum(role not in ("", RHS, SCALE) for role in roles) > 1 else []


def _stacked(kinds: str, height: int) -> list[slice]:
    """The rows of each tableau, if there are several. `kinds` has o for an objective row and b for any other."""
    most = max(height, *map(len, kinds.split("o")))  # Each cut adds a row.
    if kinds[:1] == "o":
        pattern = f"o+b{{1,{most}}}"
    else:
        pattern = f"b{{{height},{most}}}o+" if "o" in kinds else f"b{{{height + 1}}}"
    if len(kinds) < 2 * height + 2 or not re.fullmatch(f"(?:{pattern})+", kinds):
        return []
    return [slice(*found.span()) for found in re.finditer(pattern, kinds)]


def from_matrix(text: str) -> TypedTableau | None:
    with suppress(Unreadable):
        grids = read_grids(re.sub(r"[\[(](-?[0-9./]+)[\])](?=.*[\])])", r"\1", text), is_matrix=True)
        if grids[0] and len(grids[0][0]) > 2:
            return TypedTableau([Row("", dict(enumerate(row))) for row in grids[0]])
    return None
