"""Reads the rows of a CSV file or a workbook."""

import csv
import re
from contextlib import suppress
from pathlib import Path

from tracer.errors import InputError, Place
from tracer.files import clean_text, decoded, read_bytes
from tracer.reading.workbooks import is_workbook, workbook_rows

# A last line, which only a quote that is never closed can swallow.
_END = "\0"
_CODE_PAGES = {"cp1252": "Windows-1252", "mac-roman": "Mac Roman", "cp850": "MS-DOS (850)"}
# What accents turn into under the wrong code page: a capital or a sign inside a word.
_GARBLED = re.compile(
    r"[a-z][À-ÖØ-ÞŠŽŸŒ]|[A-Z][À-ÖØ-ÞŠŽŸŒ][a-z]|[A-Za-z]{2}[^\w\s\0-\x7f’´][a-z]|[A-Za-z][‘‚„][a-z]"
    r"|[ƒˆ˜‡‰™•¤◊ˇ˘˙˚¸˝˛ı─-▓][A-Za-z]|[A-Za-z][ƒˆ˜‡‰™•¤◊ˇ˘˙˚¸˝˛ı‚─-▓]|[a-z]{2}‘"
)


def table_rows(path: Path, notices: list[str], data: bytes | None = None) -> list[tuple[int, list[str]]]:
    """Each row's number and cells, whatever the file's encoding and separator. `data` stands for the file."""
    data = read_bytes(path) if data is None else data
    if is_workbook(path, data):
        return workbook_rows(path, notices, data)
    return _rows(_text(path, data, notices), path)


def _text(path: Path, data: bytes, notices: list[str]) -> str:
    if b"\0" in data or data.decode(errors="ignore").encode() == data:
        return decoded(str(path), data, notices)
    text = data.decode(errors="replace")
    if len(re.findall("[^\0-\x7f]", text)) > 3 * text.count("\ufffd"):
        line = text.count("\n", 0, text.index("\ufffd")) + 1
        notices.append(
            f"{Place(str(path), line)}: read as UTF-8, but a character here is damaged. Type it again."
        )
        return clean_text(text)
    readings = {}
    for encoding, name in _CODE_PAGES.items():
        with suppress(UnicodeDecodeError):
            readings[name] = data.decode(encoding)
    name = min(readings, key=lambda name: len(_GARBLED.findall(readings[name])))
    notices.append(f"{path}: read as {name}. If its accents come out wrong, save it as UTF-8.")
    return clean_text(readings[name])


def separator_of(text: str) -> str:
    """The one that most lines have outside quotes."""
    lines = re.sub(r'"[^"]*"', "", text).splitlines()
    return max("\t;,|", key=lambda mark: sum(mark in line for line in lines))


def _rows(text: str, path: Path) -> list[tuple[int, list[str]]]:
    declared = re.match(r"sep=(.)\n", text)
    text = "\n" + text[declared.end() :] if declared else text
    delimiter = declared[1] if declared else separator_of(text)
    reader = csv.reader([*text.splitlines(keepends=True), _END], delimiter=delimiter, skipinitialspace=True)
    try:
        *rows, (_, last) = [(reader.line_num, row) for row in reader]
    except csv.Error as error:
        raise InputError(
            f"this is not valid CSV ({error})", "Save it again as CSV.", Place(str(path), reader.line_num)
        ) from None
    if last != [_END]:
        place = Place(str(path), rows[-1][0] + 1 if rows else 1)
        raise InputError("a quote opens on this row and never closes", "Close it, or remove it.", place)
    return rows
