"""The one place where files are found, decoded and written."""

import codecs
import csv
import io
import os
import re
import secrets
import unicodedata
from collections.abc import Iterable
from pathlib import Path

from tracer.errors import InputError, Place

MAX_BYTES = 2_000_000
# A document that is handed in may hold pictures beside its text.
MAX_FILE_BYTES = 50_000_000

_DAMAGED = "damaged-utf-8"
# UTF-32 comes first because its mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def bundled(folder: str) -> Path:
    """`templates` or `exercises`: inside the package once installed, beside it in a checkout."""
    package = Path(__file__).parent
    return package / folder if (package / folder).is_dir() else package.parent / folder


def example_files() -> dict[str, Path]:
    return {path.stem: path for path in sorted(bundled("exercises").rglob("*.toml"))}


def first_bytes(path: Path, count: int) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(count)
    except OSError as error:
        raise unreadable(error, Place(str(path))) from None


def unreadable(error: OSError, place: Place) -> InputError:
    return InputError(f"cannot read this file ({error.strerror})", "Check its name and folder.", place)


def read_bytes(path: Path) -> bytes:
    data = first_bytes(path, MAX_BYTES + 1)
    if len(data) > MAX_BYTES:
        raise InputError("this file is larger than 2 MB", "Split it into several files.", Place(str(path)))
    return data


def read_text(path: Path, notices: list[str] | None = None) -> str:
    """A guessed encoding is added to `notices`."""
    return decoded(str(path), read_bytes(path), notices)


def decoded(name: str, data: bytes, notices: list[str] | None = None) -> str:
    text, encoding = _decode(data)
    if text is None or "\0" in text:
        raise InputError("this is not a text file", "Save it as plain text, in UTF-8.", Place(name))
    if encoding == "cp1252" and notices is not None:
        notices.append(f"{name}: read as Windows-1252. If its accents come out wrong, save it as UTF-8.")
    if encoding == _DAMAGED and notices is not None:
        line = text.count("\n", 0, text.index("\ufffd")) + 1
        notices.append(
            f"{name}: line {line} holds a damaged character. Type it again, and save the file as UTF-8."
        )
    return clean_text(text)


def clean_text(text: str) -> str:
    """Without what editors add unseen: marks, foreign line endings, no-break spaces, split accents."""
    text = re.sub("\r+\n|[\r\x85\u2028\u2029]", "\n", text).rstrip("\x1a")
    text = re.sub("[\ufeff\u200b\u2060\xad]", "", text)
    return unicodedata.normalize("NFC", re.sub("[\xa0\u2000-\u200a\u202f]", " ", text))


def _is_damaged(data: bytes) -> bool:
    """UTF-8 but for a few stray bytes. In a code page, all its other accents and signs would be garbled."""
    text = data.decode(errors="surrogateescape")
    strays = len(re.findall("[\udc80-\udcff]", text))
    return 0 < strays <= len(re.findall("[^\0-\x7f]", text)) - strays


def _decode(data: bytes) -> tuple[str | None, str]:
    encodings = [name for mark, name in _MARKS if data.startswith(mark)]
    if not encodings and data.count(0) > len(data) // 4:
        encodings = ["utf-16-be" if data[::2].count(0) > data[1::2].count(0) else "utf-16-le"]
    if not encodings and _is_damaged(data):
        return data.decode(errors="replace"), _DAMAGED
    for encoding in encodings or ["utf-8", "cp1252"]:
        try:
            return data.decode(encoding), encoding
        except UnicodeDecodeError:
            continue
    return None, ""


def csv_bytes(rows: Iterable[Iterable[object]]) -> bytes:
    """For a spreadsheet: marked as UTF-8, and with no text that it would run as a formula."""

    def safe(cell: object) -> object:
        is_text = isinstance(cell, str) and not re.fullmatch(r"-[0-9]+(/[0-9]+)?", cell)
        return f"'{cell}" if is_text and str(cell).lstrip().startswith(tuple("=+-@＝＋－＠")) else cell

    buffer = io.StringIO()
    csv.writer(buffer).writerows(map(safe, row) for row in rows)
    return buffer.getvalue().encode("utf-8-sig", errors="replace")


def write_file(path: Path, content: str | bytes) -> None:
    """Replace `path` in one move: a reader sees the old file or the new one, never a part."""
    draft = path.with_name(f".tracer-{secrets.token_hex(6)}.tmp")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            with draft.open("xb") as file:
                file.write(content.encode() if isinstance(content, str) else content)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise unwritable(path, error) from None


def unwritable(path: Path, error: OSError) -> InputError:
    mend = "Close its files if they are open elsewhere, or choose another folder with -o."
    return InputError(f"cannot write here ({error.strerror})", mend, Place(str(path)))
