"""A CSV file or a workbook in which some cells are given numbers, and nothing else changes."""

import io
import re
import warnings
from collections.abc import Iterator, Mapping
from itertools import islice
from pathlib import Path

from tracer.classroom.tables import separator_of
from tracer.errors import InputError, Place
from tracer.files import clean_text, read_bytes
from tracer.reading.workbooks import is_workbook, workbook_rows

# Row and column count from 0.
Changes = Mapping[tuple[int, int], int | float]

_ROWS, _COLUMNS = 100_100, 1000


def editable_table(path: Path, notices: list[str]) -> "TextTable | WorkbookTable":
    return WorkbookTable(path, notices) if is_workbook(path) else TextTable(path)


def _tidied(cell: str) -> str:
    return " ".join(clean_text(cell).split())


def _encoding(data: bytes) -> str:
    """One that gives back the same bytes, byte order mark included."""
    for name in ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be"):
        if data.startswith("\ufeff".encode(name)):
            return name
    if data.count(0) > len(data) // 4:
        return "utf-16-be" if data[::2].count(0) > data[1::2].count(0) else "utf-16-le"
    try:
        data.decode()
    except UnicodeDecodeError:
        return "utf-8" if data.startswith("\ufeff".encode()) else "cp1252"
    return "utf-8"


class TextTable:
    """The csv module would quote every cell its own way, so the text is edited in place."""

    def __init__(self, path: Path) -> None:
        data = read_bytes(path)
        self._path, self._encoding = path, _encoding(data)
        try:
            self._text = data.decode(self._encoding, "surrogateescape")
        except UnicodeDecodeError:
            self._text = "\0"
        if "\0" in self._text:
            mend = "Export the grades again, as CSV."
            raise InputError("this is neither a CSV file nor a workbook", mend, Place(str(path)))
        opening = re.match(r'\ufeff*(?:"?sep=(.)"?[\r\n]+)?', self._text)
        assert opening
        self._separator = opening[1] or separator_of(self._text)
        self._cells = list(self._records(opening.end()))
        self.rows = [
            [_tidied(cell["bare"] or (cell["quoted"] or "").replace('""', '"')) for cell in cells]
            for cells in self._cells
        ]

    def _records(self, position: int) -> Iterator[list[re.Match[str]]]:
        mark = re.escape(self._separator)
        pattern = re.compile(
            rf'(?P<cell> *"(?P<quoted>(?:[^"]|"")*+)" *|(?! *")(?P<bare>[^{mark}\r\n]*+))'
            rf"(?P<end>{mark}|\r*\n|\r|\Z)"
        )
        while position < len(self._text):
            cells: list[re.Match[str]] = []
            while not cells or cells[-1]["end"] == self._separator:
                if not (cell := pattern.match(self._text, position)):
                    line = len(re.findall(r"\r*\n|\r", self._text[:position])) + 1
                    mend = "Export the grades again, as CSV."
                    raise InputError("a quotation mark is not closed", mend, Place(str(self._path), line))
                cells.append(cell)
                position = cell.end()
            yield cells

    def changed(self, changes: Changes, decimal_mark: str) -> bytes:
        pieces, done = [], 0
        for (row, column), number in sorted(changes.items()):
            cells, text = self._cells[row], str(number).replace(".", decimal_mark)
            lacking = max(0, column + 1 - len(cells))
            cell = cells[column - lacking]
            if self._separator in text or (cell["quoted"] is not None and not lacking):
                text = f'"{text}"'
            start = cell.end("cell") if lacking else cell.start()
            pieces += [self._text[done:start], self._separator * lacking, text]
            done = cell.end("cell")
        return "".join([*pieces, self._text[done:]]).encode(self._encoding, "surrogateescape")


class WorkbookTable:
    """Its first visible sheet."""

    def __init__(self, path: Path, notices: list[str]) -> None:
        from openpyxl import load_workbook

        workbook_rows(path, notices)  # It refuses a damaged or oversized file, but reads too few columns.
        data = read_bytes(path)
        with warnings.catch_warnings(action="ignore"):
            self._book = load_workbook(io.BytesIO(data), rich_text=True)
            values = load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            sheet = next(each for each in values.worksheets if each.sheet_state == "visible")
            sheet.reset_dimensions()
            self.rows = [
                ["" if cell is None else _tidied(str(cell)) for cell in row[:_COLUMNS]]
                for row in islice(sheet.iter_rows(values_only=True), _ROWS)
            ]
        self._sheet = self._book[sheet.title]

    def changed(self, changes: Changes, decimal_mark: str) -> bytes:
        for (row, column), number in changes.items():
            self._sheet.cell(row + 1, column + 1, number)
        buffer = io.BytesIO()
        self._book.save(buffer)
        return buffer.getvalue()
