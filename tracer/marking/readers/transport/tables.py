"""A student's table: its cells may hold costs, amounts, reduced costs and signs, and its margins potentials."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product

from tracer.marking.claims.claim import span_of
from tracer.marking.claims.values import Cell
from tracer.marking.readers.transport.routes import Routes
from tracer.marking.readers.transport.sentences import statements_in
from tracer.marking.readers.transport.statement import EPSILON, NOTHING, Kind, Statement, number_in
from tracer.methods.network.plans.table import TransportTable
from tracer.reading.syntax.pieces import Piece

Values = dict[tuple[int, int], Cell]

_CONTENT = re.compile(rf"(?:[-+0-9.,/ ()\[\]{{}}<>*MxX×θ·⊕⊖_∞]|{EPSILON}|theta)*")
_SIGN = re.compile(r" ?[-+]? ?(?:θ|theta)|[(\[] ?[-+] ?[)\]]|[⊕⊖*]|[-+] *$")
_PART = re.compile(r"[(\[{<]([^()\[\]{}<>]*)[)\]}>]|[^()\[\]{}<>]+")
IN_A_MARGIN = re.compile(r"(?i)\(?\b[uv]_?\{?[0-9]{1,2}\}? ?= ?-?[0-9M][-+0-9M./]*\)?")


@dataclass(frozen=True)
class Row:
    label: Piece
    cells: list[Piece]
    centres: list[float]  # Of its cells in the line, if nothing but spaces parts them.


def row_of(line: Piece, width: int) -> Row:
    line = line.sub(IN_A_MARGIN, lambda m: " " * len(m[0])).rstrip()
    text, centres = line.text, []
    mark = next((each for each in "\t|;," if text.count(each) >= max(width - 1, 1)), None)
    if re.fullmatch(r" *\[{1,2}[^\[\]]*\]{1,2}[,;]? *", text):
        line = line.sub(r"[\[\]]|[,;] *$", " ")
    if mark and not (mark == "," and re.search(r"[0-9] +[-0-9]", text)):
        cells = [each.strip() for each in line.strip().sub(r"^\||\|$", "").split(re.escape(mark))]
    else:
        text = re.sub(r"\||:(?= )", " ", line.text)
        words = list(re.finditer(r"\S+(?: \S+)*", text))
        if any(re.search(r"[-.0-9)\]] -?[0-9.]|- -|[0-9] -( |$)", each[0]) for each in words[1:] or words):
            words = list(re.finditer(r"[^\W\d]\S*(?: (?![εMxX](?![^\W\d])|eps)[^\W\d]\S*)*|\S+", text))
        cells, centres = [line.group(each) for each in words], [sum(each.span()) / 2 for each in words]
    if cells and not _CONTENT.fullmatch(cells[0].text):
        return Row(cells[0], cells[1:], centres[1:])
    return Row(line[:0], cells, centres)


def _with_cells_of_label(row: Row) -> Row:
    """The numbers and dashes that end its label become cells."""
    found = re.search(r"(?: (?:[(\[]?-?[0-9][0-9./]*[)\]]?|[-.ε]))+$", row.label.text)
    if not found or not row.centres:
        return row
    words = list(re.compile(r"\S+").finditer(row.label.text, found.start()))
    return Row(
        row.label[: found.start()],
        [*map(row.label.group, words), *row.cells],
        [*(sum(each.span()) / 2 for each in words), *row.centres],
    )


def is_row(row: Row) -> bool:
    texts = [each.text for each in row.cells]
    is_plain = all(map(_CONTENT.fullmatch, texts)) and len(row.label.text) < 45 and "=" not in row.label.text
    return is_plain and any(texts) and (len(texts) > 1 or bool(row.label.text and row.centres))


class TableReader:
    def __init__(self, table: TransportTable, routes: Routes) -> None:
        self.table, self.routes = table, routes

    def _head_and_rows(self, above: Piece, lines: Sequence[Piece]) -> tuple[Row, list[Row]]:
        """Lines may go by bare numbers."""
        rows = [row_of(line, self.table.own_shape[1]) for line in lines]
        head = row_of(above.sub(IN_A_MARGIN, "v"), self.table.own_shape[1])
        words = list(re.finditer(r"\S+", above.text))
        if (
            head.label.text
            and not head.cells
            and self.table.own_shape[1] <= len(words) <= self.table.shape[1] + 1
        ):
            # Single spaces part these headings.
            cells = [above.group(each) for each in words]
            head = (
                Row(cells[0], cells[1:], [sum(each.span()) / 2 for each in words[1:]])
                if above.text[:2] == "  "
                else head
            )
        first = [each.text for each in rows[0].cells if each.text]
        if len(rows) > self.table.own_shape[0] and first[:2] == ["1", "2"] and not rows[0].label.text:
            head, rows = rows[0], rows[1:]
        if all(
            not row.label.text and row.cells[0].text in ("", str(k)) for k, row in enumerate(rows, 1)
        ) and (len(rows[0].cells) > self.table.own_shape[1]):
            rows = [Row(row.cells[0], row.cells[1:], row.centres[1:]) for row in rows]
        return head, self._named_apart(rows)

    def _named_apart(self, rows: list[Row]) -> list[Row]:
        """One space may stand inside a name, as in `Plant 1`, or between a name and its first cell."""
        count, known = self.table.own_shape[0], self.routes.names[0]
        split = [_with_cells_of_label(row) for row in rows]
        is_numbered = len({row.label.text for row in split[:count]}) == 1 < count and all(
            row.label.text and row.cells and row.cells[0].text == str(k)
            for k, row in enumerate(split[:count], 1)
        )
        width = self.table.own_shape[1]
        ends_with_supply = all(
            [each.text for each in row.cells[width - 1 :]] == [str(supply)]
            for row, supply in zip(rows[:count], self.table.supply, strict=False)
        )
        named = []
        for k, (row, own) in enumerate(zip(rows, split, strict=True)):
            longer = (
                own.label.joined(own.label, " ", own.cells[0]) if own.label.text and own.centres else None
            )
            if longer and (longer.text.lower() in known or (is_numbered and k < count)):
                named.append(Row(longer, own.cells[1:], own.centres[1:]))
                continue
            is_apart = (
                own.label.text.lower() in known
                or len(row.cells) < width
                or ends_with_supply
                or re.search(r" [A-Z]$", own.label.text)
            )
            named.append(own if is_apart else row)
        return named

    def _learn_names(self, head: Row, body: list[Row]) -> list[str]:
        """Returns the headings of the columns."""
        names = [each.text for each in (head.label, *head.cells)]
        if not head.centres or len(names) > len(body[0].cells):
            names = names[-len(body[0].cells) :]
        names = [each for each in names if each]
        self.routes.learn(0, [row.label.text for row in body])
        self.routes.learn(1, names if len(names) >= self.table.own_shape[1] and body[0].label.text else ())
        return names

    def read(self, above: Piece, lines: Sequence[Piece]) -> list[Statement] | None:
        """None if these rows do not have the table's shape."""
        head, rows = self._head_and_rows(above, lines)
        body = [
            row
            for row in rows
            if not re.match(r"(?i)dem|total|besoin|req|v_?j?$|b_?j$|p[eé]n", row.label.text)
        ]
        body = [self._spread(row, head, above) for row in body[: self.table.shape[0]]]
        if len(body) < self.table.own_shape[0] or any(
            len(row.cells) < self.table.own_shape[1] for row in body
        ):
            return None
        names = self._learn_names(head, body)
        width = min(self.table.shape[1], *(len(row.cells) for row in body))
        width -= width > self.table.own_shape[1] and [row.cells[width - 1].text for row in body] == [
            str(each) for each in self.table.supply
        ]
        grid = {(i, j): body[i].cells[j] for i, j in product(range(len(body)), range(width))}
        span = span_of(*lines)
        plan, others, entering = self._contents(grid)
        potentials = self._margins(names, body, rows, width)
        for line in (above, *lines):
            for found in IN_A_MARGIN.finditer(line.text):
                for each in statements_in(line.group(found).strip("()")):
                    potentials |= each.values
        found_here = (
            (Kind.PLAN, plan),
            (Kind.POTENTIALS, potentials),
            (Kind.REDUCED if plan else Kind.CELLS, others),
            (Kind.ENTERING, dict.fromkeys(entering if len(entering) == 1 else (), NOTHING)),
        )
        zeros = {cell for cell, piece in grid.items() if re.search(EPSILON, piece.text)}
        return [Statement(kind, values, span, zeros=zeros) for kind, values in found_here if values]

    def _spread(self, row: Row, head: Row, above: Piece) -> Row:
        """Where empty cells are left blank, each value stands under its heading."""
        centres = head.centres
        if head.label.text and above.text.startswith("  "):
            centres = [len(above.text) - len(above.text.lstrip()) + len(head.label.text) / 2, *centres]
        if not row.centres or len(row.cells) >= len(centres) or len(centres) < self.table.own_shape[1]:
            return row
        cells = [row.label[:0]] * len(centres)
        for cell, centre in zip(row.cells, row.centres, strict=True):
            cells[min(range(len(centres)), key=lambda k: abs(centres[k] - centre))] = cell
        return Row(row.label, cells, centres)

    def _margins(self, names: list[str], body: list[Row], rows: list[Row], width: int) -> dict[int, Cell]:
        pieces: dict[int, Piece] = {}
        for k, name in enumerate(names[::-1][:2], 1):
            if re.fullmatch(r"(?i)u_?[{(]?i?[})]?", name):
                pieces |= {i: row.cells[-k] for i, row in enumerate(body) if len(row.cells) - k >= width}
        for row in rows:
            if re.fullmatch(r"(?i)v_?[{(]?j?[})]?", row.label.text):
                pieces |= {~j: each for j, each in enumerate(row.cells[:width])}
        return {line: number for line, each in pieces.items() if each.text and (number := number_in(each))}

    def _contents(self, grid: dict[tuple[int, int], Piece]) -> tuple[Values, Values, list[tuple[int, int]]]:
        """The amounts, if they can be told by their style; the other values; the cells with a lone + or θ."""
        parts = {cell: list(_parts(piece)) for cell, piece in grid.items()}
        costs = {cell: self._without_cost(cell, found) for cell, found in parts.items()}
        if 4 * sum(
            len(costs[cell]) < len(parts[cell]) or cell in self.table.forbidden for cell in grid
        ) > 3 * len(grid) or all(
            len(found) == 2 and len(costs[cell]) == 1 for cell, found in parts.items() if found
        ):
            parts = costs
        styles: dict[str, Values] = {}
        for cell, found in parts.items():
            for style, number in found:
                styles.setdefault(style, {})[cell] = number
        entering = [
            cell
            for cell, piece in grid.items()
            if re.search(r"θ|theta|⊕|\+\W*$", piece.text)
            and not any(n.value.is_positive for _, n in parts[cell])
        ]
        merged = {cell: number for values in styles.values() for cell, number in values.items()}
        if len(styles) > 1 and lines_met(self.table, merged) < sum(self.table.shape):
            plan = max(styles.values(), key=lambda values: lines_met(self.table, values))
            if is_a_plan(self.table, plan):
                return plan, {cell: number for cell, number in merged.items() if cell not in plan}, entering
        return (merged, {}, entering) if is_a_plan(self.table, merged) else ({}, merged, entering)

    def _without_cost(self, cell: tuple[int, int], found: list[tuple[str, Cell]]) -> list[tuple[str, Cell]]:
        cost = next((each for each in found if each[1].value == self.table.costs[cell]), None)
        return [each for each in found if each is not cost]


def _parts(piece: Piece) -> Iterator[tuple[str, Cell]]:
    """Each number of a cell, with the bracket around it."""
    piece = piece.sub(_SIGN, "")
    for found in _PART.finditer(piece.text):
        part = piece.group(found, 0 if found[1] is None else 1).strip()
        if re.search(f"[0-9M]|{EPSILON}", part.text) and (number := number_in(part)):
            yield "" if found[1] is None else found[0][0], number


def lines_met(table: TransportTable, values: Values) -> int:
    """How many rows and columns add up to their total."""
    return sum(
        total == sum(number.value for cell, number in values.items() if cell[side] == line)
        for side, totals in enumerate((table.supply, table.demand))
        for line, total in enumerate(totals)
    )


def is_a_plan(table: TransportTable, values: Values) -> bool:
    """A slip or two spoil a few lines only. The dummy line may be left out."""
    met = lines_met(table, values)
    if not all(number.value.is_Rational for number in values.values()):
        return False
    if any(number.value < 0 for number in values.values()):
        return met >= sum(table.shape) - 1
    return met >= max(min(table.own_shape), sum(table.shape) / 2 - 1)
