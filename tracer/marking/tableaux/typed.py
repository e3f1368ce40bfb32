"""Reads a simplex tableau or a dictionary in any layout, as rows of named cells."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import lru_cache

import sympy as sp

from tracer.errors import InputError
from tracer.exact.function import affine_parts
from tracer.marking.claims.claim import Claim, Table, span_of
from tracer.marking.claims.tables import bare, is_number
from tracer.marking.claims.values import Cell, Unreadable, most_places, read_cell, read_grids
from tracer.marking.claims.words import plain_words
from tracer.methods.linear.tableaux.tableau import BIG_M
from tracer.reading.syntax.expressions import parse_number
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
_VARIABLE = re.compile(r"[^\W\d]{1,12}(?:_?\{?[0-9A-Za-z]{0,3}\}?)?(?:'{1,2}|\^?\(?[-+⁺⁻]\)?)?")
_TERM_NAME = re.compile(r"(?<![^\W\d])M?((?:[Ss](?=[Gg][0-9]))?[^\W\d]_?\{?[0-9]{0,2}\}?'{0,2})")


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


@dataclass(frozen=True, eq=False)
class TypedTableau:
    """In a dictionary, a variable that is left out has the coefficient zero."""

    rows: Sequence[Row]
    names: tuple[str, ...] = ()
    is_dictionary: bool = False
    is_solved: bool = True
    laid: dict[object, object] = field(default_factory=dict)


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


def tableaux_of(
    table: Table, own: set[str], height: int, span: tuple[int, int]
) -> Iterator[tuple[TypedTableau, tuple[int, int]]]:
    """One table may hold several tableaux, one below another."""
    roles = _roles(table.header, own)
    # The heading above the labels of the rows names no variable.
    full = [cells for cells in table.rows if len(cells) == len(roles)]
    roles = [
        ""
        if len(full) > 1 and all(cells[k].text and not is_number(cells[k].text) for cells in full[:height])
        else role
        for k, role in enumerate(roles)
    ]
    sides = [k for k, role in enumerate(roles) if role == RHS]
    side = min(sides, key=lambda k: (table.header[k].text.lower() in ("q", "c", "=", "1"), k), default=None)
    roles = ["" if k in sides and k != side else role for k, role in enumerate(roles)]
    roles = roles if sum(role not in ("", RHS, SCALE) for role in roles) > 1 else []
    names = tuple(role for role in roles if role not in ("", RHS, SCALE))
    rows = [(_row(cells, roles, table.is_ruled), cells) for cells in table.rows]
    rows = [
        (row, cells)
        for row, cells in rows
        if len(row.cells) > 1 and not (_IGNORED_ROW.fullmatch(row.label) and row.label not in (*own, *names))
    ]
    kinds = "".join(
        "o" if is_objective(row.label) and row.label not in (*own, *names) else "b" for row, _ in rows
    )
    # Each cut adds a row.
    most = max(height, *map(len, kinds.split("o")))
    pattern = (
        f"o+b{{1,{most}}}"
        if kinds[:1] == "o"
        else f"b{{{height},{most}}}o+"
        if "o" in kinds
        else f"b{{{height + 1}}}"
    )
    is_stacked = len(rows) >= 2 * height + 2 and re.fullmatch(f"(?:{pattern})+", kinds)
    for k, found in enumerate(re.finditer(pattern if is_stacked else ".+", kinds)):
        part = rows[found.start() : found.end()]
        cells = [
            cell
            for row in (table.header * (k == 0), *(cells for _, cells in part))
            for cell in row
            if cell.text
        ]
        yield TypedTableau([row for row, _ in part], names), span_of(*cells) if is_stacked else span


def from_matrix(text: str) -> TypedTableau | None:
    with suppress(Unreadable):
        grids = read_grids(re.sub(r"[\[(](-?[0-9./]+)[\])](?=.*[\])])", r"\1", text), is_matrix=True)
        if grids[0] and len(grids[0][0]) > 2:
            return TypedTableau([Row("", dict(enumerate(row))) for row in grids[0]])
    return None


@lru_cache(maxsize=4096)
def linear_terms(text: str) -> dict[str, sp.Expr] | None:
    """The coefficient of each name, and the constant under RHS."""
    if len(text) > 400 or re.search(r"[^\W\d_]{3}|[,;] |[\[<>^²]", text):
        return None
    names: dict[str, sp.Symbol] = {}

    def renamed(found: re.Match[str]) -> str:
        if found[0] == "M":
            return " M "
        symbol = names.setdefault(variable_name(found[1]), sp.Symbol(f"v{len(names)}", real=True))
        return f" {'M ' * (found[0] != found[1])}{symbol} "

    plain = re.sub(" +", " ", _TERM_NAME.sub(renamed, text))
    with suppress(InputError):
        expr = parse_number(plain, {"M": BIG_M, **{symbol.name: symbol for symbol in names.values()}})
        if parts := affine_parts(sp.expand(expr), tuple(names.values())) if names else ([], expr):
            return {**dict(zip(names, parts[0], strict=True)), RHS: parts[1]}
    return None


def equation_of(claim: Claim) -> tuple[Row, bool] | None:
    """A linear equation as a row, and whether it is solved for one variable."""
    left = linear_terms(re.sub(r"^\([0-9]\) +", "", claim.name)) if claim.names and not claim.listed else None
    right = linear_terms(claim.value) if left else None
    if not left or not right:
        return None
    lone = [name for name in left if name != RHS]
    cells = {name: left.get(name, 0) - right.get(name, 0) for name in {**left, **right} if name != RHS}
    places = most_places(claim.value)
    typed: dict[str | int, Cell] = {
        name: Cell(sp.expand(value), places, span=claim.span)
        for name, value in (*cells.items(), (RHS, right[RHS] - left[RHS]))
    }
    is_solved = len(lone) == 1 and left[RHS] == 0
    label = lone[0] if is_solved else next((name for name in lone if name in ("z", "w", "f")), "")
    return Row(label, dict(typed.items()), is_solved), is_solved


def _is_same(row: Row, other: Row) -> bool:
    first, second = ({name: cell.value for name, cell in each.cells.items()} for each in (row, other))
    return first == second


def with_dictionaries(claims: Sequence[Claim], own: set[str]) -> Iterator[tuple[Claim, TypedTableau | None]]:
    """Rows belong to one dictionary until a basic variable of one stands on the right of another."""
    group: dict[str, tuple[Row, Claim]] = {}
    waiting: list[Claim] = []
    is_solved = True

    def closed() -> Iterator[tuple[Claim, TypedTableau | None]]:
        if group:
            rows, parts = zip(*group.values(), strict=True)
            names = dict.fromkeys(
                str(name)
                for row in rows
                for name in row.cells
                if name != RHS and (name in own or not (name == row.label and is_objective(row.label)))
            )
            span = min(each.span[0] for each in parts), max(each.span[1] for each in parts)
            yield Claim(span, parts[0].heading), TypedTableau(rows, tuple(names), True, is_solved)
        yield from ((each, None) for each in waiting)
        group.clear()
        waiting.clear()

    for claim in claims:
        found = equation_of(claim)
        is_constant = found and len(found[0].cells) < 3
        is_adjacent = (
            group and not waiting and claim.label and claim.span[0] - list(group.values())[-1][1].span[1] < 12
        )
        # A formula in a new letter, as z = 9 + 3t along a ray, is no row of this dictionary.
        is_foreign = (
            found
            and found[0].label in group
            and found[0].cells.keys() - {name for other, _ in group.values() for name in other.cells}
            and waiting
        )
        if not found or is_foreign or (is_constant and not (is_adjacent and found[0].label not in group)):
            waiting.append(claim)
            if claim.table or not group:
                yield from closed()
            continue
        row, solved = found
        basic = {label for label in group if label in own or not is_objective(label)}
        clashes = basic & row.cells.keys() - {row.label} or any(
            row.label in other.cells and label != row.label and (label in basic)
            for label, (other, _) in group.items()
        )
        is_new = group and (
            claim.heading != next(iter(group.values()))[1].heading
            or (solved != is_solved and (basic or waiting) and not is_objective(row.label))
        )
        # A row that a pivot or a cut leaves as it was may open the next dictionary.
        is_again = len(group) > 2 and row.label in list(group)[:-1] and _is_same(row, group[row.label][0])
        if is_new or is_again or (solved and clashes) or (not solved and waiting):
            yield from closed()
        if not (solved and is_objective(row.label)) or not group:
            is_solved = solved
        group[row.label or str(len(group))] = row, claim
    yield from closed()
