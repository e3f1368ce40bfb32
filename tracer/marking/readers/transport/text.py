"""Goes through a student's text, and lists its statements in order."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import groupby, islice, takewhile

from tracer.marking.claims.answers_file import MAX_VALUE
from tracer.marking.claims.claim import Heading, Span, span_of
from tracer.marking.claims.headings import heading_of
from tracer.marking.claims.typography import plain_text
from tracer.marking.readers.transport.routes import Routes, marked_cells
from tracer.marking.readers.transport.sentences import listed_numbers, statements_in
from tracer.marking.readers.transport.statement import NOTHING, Kind, Statement, number_in
from tracer.marking.readers.transport.tables import (
    IN_A_MARGIN,
    TableReader,
    Values,
    is_a_plan,
    is_row,
    row_of,
)
from tracer.methods.network.plans.table import TransportTable
from tracer.reading.syntax.pieces import Piece

_FORM = {kind.value: kind for kind in Kind if kind is not Kind.CELLS} | {
    **dict.fromkeys(("first_plan", "optimum"), Kind.PLAN),
    **dict.fromkeys(("first_cost", "value"), Kind.COST),
}
_FORM_LINE = re.compile(rf" *({'|'.join(_FORM)}|x\*) *= *(\S.*)")
_MATRIX = re.compile(r"\[ *\[.*\] *\]|[(\[][^()\[\]]*;[^()\[\]]*[)\]]")
_FINAL = re.compile(
    r"(?i)optim|\bfinal|minimum (?:total |transport\w* )*cost|co[uû]t (?:total )?minim|\b[zfx] ?\*|[zf]_?m(?:in|ax)"
)
_NOT_YET = re.compile(r"(?i)\b(?:not|pas|non|test|check|whether)\b|optimalit|\?")
_REDUCED = re.compile(r"(?i)reduced|r[ée]duits?|marginaux|opportunity|evaluation|indices|[Δδ]|delta")
_WRAPPED = re.compile(r"(?<=[=:] )\[[-0-9M.,;/+* \n]{1,3000}\]")
_IN_PARTS = (Kind.POTENTIALS, Kind.REDUCED, Kind.PLAN, Kind.CELLS)
_LONGEST_LINE = 3000


def _unwrapped(text: Piece) -> Piece:
    """A matrix over several lines is put on one."""
    return text.sub(_WRAPPED, lambda found: text.group(found).sub(r",?;? *\n", ";"))


def _heading_of(line: Piece, above: Heading) -> tuple[Heading, int] | None:
    is_a_shift = re.match(r"(?i) *move [0-9]+ \w", line.text)
    return heading_of(line.text.strip()[:200], above) if line.text.strip() and not is_a_shift else None


def _is_a_margin(line: Piece) -> bool:
    """The potentials at the top of a table are read with it."""
    return bool(IN_A_MARGIN.search(line.text)) and not re.search(r"(?i)[,;]|\bu_?1", line.text)


def _cells_of(row: Piece) -> list[Piece]:
    if "," in row.text:
        return list(row.split(", *"))
    return list(row.split(r"(?<![-+*]) +(?![-+] \d*\*?M|[-+] .*M)" if "M" in row.text else " +"))


class TextReader:
    def __init__(self, table: TransportTable, routes: Routes) -> None:
        self.table, self.routes, self.tables = table, routes, TableReader(table, routes)
        self.data: list[Span] = []  # Where the costs are said again.

    def statements(self, text: str, exercises: Collection[int]) -> list[Statement]:
        lines = [line[:MAX_VALUE].rstrip() for line in _unwrapped(plain_text(text)).split("\n")]
        settled = [(each, self._settle(each)) for each in self._joined(self._read(lines, exercises))]
        found = [each for each, counts in settled if counts]
        self.data += [each.span for each, counts in settled if not counts and each.kind is Kind.REDUCED]
        # A list of guesses says nothing.
        runs = [list(run) for _, run in groupby(found, lambda each: (each.kind, each.name, each.step))]
        return [each for run in runs for each in run if each.kind in _IN_PARTS or _are_few(run)]

    def _read(self, lines: Sequence[Piece], exercises: Collection[int]) -> Iterator[tuple[Statement, bool]]:
        """Each statement, and whether it is whole, unlike one value of a list. `words` are those that lead up to it."""
        heading, position, words = Heading(), 0, ""
        are_rows = [len(line.text) < _LONGEST_LINE and self._is_row(line) for line in lines]
        while position < len(lines):
            line, above = lines[position], lines[position - 1] if position else lines[0][:0]
            if opened := _heading_of(line, heading):
                heading, line, words = opened[0], line.strip()[opened[1] :], ""
            below = takewhile(are_rows.__getitem__, range(position + 1, len(lines)))
            is_first = are_rows[position] and self._is_row(line)
            block = [line, *(lines[k] for k in islice(below, self.table.shape[0] + 3))] if is_first else []
            position += 1
            leads_a_table = position < len(lines) and are_rows[position]
            if heading.exercise not in exercises or (not block and leads_a_table and _is_a_margin(line)):
                continue
            is_whole = True
            if block and (found := self.tables.read(above, block)) is not None:
                position += len(block) - 1
                self.data += [] if found else [span_of(*block)]
            elif (found := self._matrix(line)) is not None:
                words = line.text
            else:
                found, is_whole = self._sentence(line, heading)
                if line.text.endswith(":") or (re.search(r"[^\W\d]{4}|\*", line.text) and not leads_a_table):
                    words = line.text
            for each in found:
                yield self._in_context(each, heading, words, is_whole), is_whole

    def _is_row(self, line: Piece) -> bool:
        return is_row(row_of(line, self.table.own_shape[1]))

    def _sentence(self, line: Piece, heading: Heading) -> tuple[list[Statement], bool]:
        found = list(statements_in(self.routes.marked(line[:_LONGEST_LINE])))
        named = _FORM_LINE.fullmatch(line.text)
        if heading.path and not found and named and named[1] in _FORM:
            return [Statement(_FORM[named[1]], {}, span_of(line), named[1], garbled=named[2])], True
        return found, False

    def _in_context(self, said: Statement, heading: Heading, words: str, is_whole: bool) -> Statement:
        is_priced = said.kind is Kind.CELLS and is_whole and _REDUCED.search(words)
        kind = Kind.REDUCED if is_priced and not is_a_plan(self.table, said.values) else said.kind
        is_final = heading.concludes or bool(_FINAL.search(words) and not _NOT_YET.search(words))
        return replace(said, kind=kind, step="".join(heading.path[:1]), is_final=is_final)

    def _matrix(self, line: Piece) -> list[Statement] | None:
        """A line of the form, or a matrix on one line."""
        named = _FORM_LINE.fullmatch(line.text)
        name, value = (named[1].replace("x*", "optimum"), line.group(named, 2)) if named else ("", line)
        kind, span, (rows, columns) = _FORM.get(name, Kind.CELLS), span_of(line), self.table.shape
        if kind in (Kind.BASIS, Kind.ENTERING, Kind.LEAVING):
            cells = marked_cells(self.routes.marked(value).text)
            return [Statement(kind, dict.fromkeys(cells, NOTHING), span, name)] if cells else None
        if kind in (Kind.THETA, Kind.COST):
            number = number_in(list(value.split("="))[-1], groups_thousands=kind is Kind.COST)
            return [Statement(kind, {None: number}, span, name)] if number else None
        numbers = listed_numbers(value.strip("()[] ")) or [] if named else []
        if kind is Kind.POTENTIALS:
            numbers = numbers or listed_numbers(value.sub(r"[()\[\]]", "").sub(";", ",")) or []
            lines = [*range(rows), *(~j for j in range(columns))]
            return (
                [Statement(kind, dict(zip(lines, numbers, strict=True)), span, name)]
                if len(numbers) == len(lines)
                else None
            )
        for height, width in (self.table.own_shape, self.table.shape):
            if len(numbers) == height * width:
                return [
                    Statement(kind, {divmod(k, width): each for k, each in enumerate(numbers)}, span, name)
                ]
        grid = self._grid(value)
        return None if grid is None else [Statement(kind, grid, span, name), *self._costs_after(value)]

    def _costs_after(self, matrix: Piece) -> Iterator[Statement]:
        rest = list(matrix[:_LONGEST_LINE].split(_MATRIX))[-1]
        return (each for each in statements_in(self.routes.marked(rest)) if each.kind is Kind.COST)

    def _grid(self, value: Piece) -> Values | None:
        if not (found := _MATRIX.search(value.text[:_LONGEST_LINE])) or "=" in found[0]:
            return None
        rows = [_cells_of(row.strip("[], ")) for row in value.group(found)[1:-1].split(r";|\] *,? *\[")]
        if (len(rows), *{*map(len, rows)}) not in (self.table.shape, self.table.own_shape):
            return None
        read = {(i, j): number_in(each) for i, row in enumerate(rows) for j, each in enumerate(row)}
        return {cell: each for cell, each in read.items() if each}

    def _joined(self, found: Iterator[tuple[Statement, bool]]) -> Iterator[Statement]:
        """Values given one by one make a single statement, until a cell comes again with another value."""
        last: Statement | None = None
        for each, is_whole in found:
            is_alike = last and last.kind is each.kind
            if last and is_alike and not is_whole and last.step == each.step and self._goes_on(last, each):
                last.values |= each.values
                last.span = (last.span[0], each.span[1])
                continue
            yield from filter(None, [last])
            last = each if each.kind in _IN_PARTS and not is_whole else None
            yield from [each] * (last is None)
        yield from filter(None, [last])

    def _goes_on(self, last: Statement, each: Statement) -> bool:
        if last.kind in (Kind.PLAN, Kind.CELLS):
            shipped = sum(number.value for number in last.values.values())
            is_full = shipped == sum(self.table.supply) and is_a_plan(self.table, last.values)
            if is_full and any(each.numbers.values()):
                return False
        return all(last.values.get(key, value).value == value.value for key, value in each.values.items())

    def _settle(self, said: Statement) -> bool:
        """Tells amounts from reduced costs. The costs, said again, and the sums uᵢ + vⱼ are no statement."""
        if said.kind is Kind.PLAN and not all(each.is_Rational for each in said.numbers.values()):
            return False
        if said.kind is Kind.PLAN and not said.name and any(each < 0 for each in said.numbers.values()):
            said.kind = Kind.CELLS
        if said.kind is Kind.COST and not said.name:
            return said.numbers[None] not in self.table.costs.values()
        if said.kind is not Kind.CELLS:
            return True
        numbers, costs = said.numbers, self.table.costs
        if is_a_plan(self.table, said.values):
            said.kind = Kind.PLAN
            return True
        said.kind = Kind.REDUCED
        is_sum = len(numbers) == len(costs) and all(
            value - numbers[i, 0] == numbers[0, j] - numbers[0, 0] for (i, j), value in numbers.items()
        )
        is_sum &= sum(value == costs[cell] for cell, value in numbers.items()) >= self.table.basis_size
        return not is_sum and 4 * sum(value == costs[cell] for cell, value in numbers.items()) < 3 * len(
            numbers
        )


def _are_few(run: list[Statement]) -> bool:
    return len({frozenset(each.numbers.items()) for each in run}) <= 2
