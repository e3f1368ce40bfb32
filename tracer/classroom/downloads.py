"""Lists what a class handed in: a platform's download, a folder, or a table of form responses."""

import io
import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from pathlib import Path

from tracer.classroom.archives import Entry, Listing, file_entry, is_zip
from tracer.classroom.platform_names import Label, Owner, label_of, superseded
from tracer.classroom.responses import Rows, is_grade_book, is_roster, responses_in
from tracer.classroom.tables import table_rows
from tracer.errors import InputError
from tracer.problem.names import natural_order

_TABLES = (".csv", ".tsv", ".xlsx", ".xlsm")
_NOT_ANSWERS = (".toml", ".json")
_SCORE = re.compile(r"(?:Score|Note)\W{1,4}[^\n]{1,30}(?:out of|sur)\s*[0-9]")


@dataclass(frozen=True)
class HandedFile:
    """`name` is for messages, and `own_name` is the student's own. `read` raises InputError only."""

    name: str
    own_name: str
    read: Callable[[], bytes]
    path: Path | None = None


@dataclass(frozen=True)
class Submission:
    """`number` is Moodle's participant number or Canvas's user id. Feedback goes back under `prefix`."""

    files: tuple[HandedFile, ...]
    name: str = ""
    number: str = ""
    id: str = ""
    email: str = ""
    platform: str = ""
    prefix: str = ""
    folders: tuple[str, ...] = ()


def submissions_in(path: Path, notices: list[str], skip: Collection[Path] = ()) -> list[Submission]:
    """`skip` holds resolved files and folders to leave out of a folder."""
    is_single = not path.is_dir() and not is_zip(path.name)
    if is_single:
        entries = [file_entry(path, (path.name,))]
    else:
        listing = Listing(notices, skip)
        listed = listing.of_folder(path) if path.is_dir() else listing.of_zip(file_entry(path, ()))
        entries = sorted(filter(_may_be_work, listed), key=lambda e: [natural_order(p) for p in e.parts])
    submissions: list[Submission] = []
    owned: dict[Owner, list[tuple[Entry, Label]]] = {}
    for entry, label in zip(entries, _labels(entries, path), strict=True):
        if label:
            owned.setdefault(label.owner, []).append((entry, label))
        else:
            submissions += _unlabelled(entry, notices, is_single)
    return [*(_gathered(owner, files, notices) for owner, files in owned.items()), *submissions]


def latest_versions(files: Sequence[HandedFile], notices: list[str]) -> tuple[HandedFile, ...]:
    """One student's plain files, without those that a later version in the same folder replaces."""
    return _latest(files, [Path(file.name).parts for file in files], [0] * len(files), notices)


def _latest(
    files: Sequence[HandedFile], paths: list[tuple[str, ...]], uploads: list[int], notices: list[str]
) -> tuple[HandedFile, ...]:
    earlier = superseded(paths, uploads)
    for old, new in earlier.items():
        notices.append(f"{files[old].name}: left out for its later version, {files[new].name}.")
    kept = [index for index in range(len(files)) if index not in earlier]
    return tuple(files[index] for index in sorted(kept, key=lambda i: natural_order("/".join(paths[i]))))


def _labels(entries: list[Entry], root: Path) -> list[Label | None]:
    # The path given may itself be one student's folder or zip.
    above = file_entry(root, root.absolute().parts[-2:]).parts
    is_single = len(entries) == 1 and entries[0].path == root
    above = above[:-1] if is_single else above
    above = tuple(part for part in above if "_assignsubmission_" in part)
    labels = [label_of((*above, *entry.parts)) for entry in entries]
    # Canvas gives each file an id of its own, so `hw_1_2_ada` and `hw_1_2_bob` are not its names.
    names: dict[str, set[str]] = {}
    for label in labels:
        if label and label.upload:
            names.setdefault(label.prefix, set()).add(Path(label.own[0]).stem)
    return [None if label and len(names.get(label.prefix, ())) > 1 else label for label in labels]


def _gathered(owner: Owner, owned: list[tuple[Entry, Label]], notices: list[str]) -> Submission:
    files = [HandedFile(entry.name, label.own[-1], entry.read, entry.path) for entry, label in owned]
    labels = [label for _, label in owned]
    kept = _latest(files, [label.own for label in labels], [label.upload for label in labels], notices)
    prefix = max(labels, key=lambda label: (not label.is_typed, label.upload)).prefix
    return Submission(kept, owner.name, owner.number, platform=owner.platform, prefix=prefix)


def _unlabelled(entry: Entry, notices: list[str], is_single: bool) -> list[Submission]:
    remarks: list[str] = []
    rows = _table(entry, remarks)
    if (responses := responses_in(rows, entry.name, remarks)) is not None:
        notices += remarks
        return [
            Submission(
                (HandedFile(f"{entry.name}, row {response.row}", "responses.txt", response.text.encode),),
                response.name,
                id=response.id,
                email=response.email,
                platform="responses",
            )
            for response in responses
        ]
    if not is_single and is_grade_book(rows):
        return []
    if not is_single and is_roster(rows):
        notices.append(f"{entry.name}: left out, as it lists students and no answers.")
        return []
    folders = tuple(Path(part).stem if is_zip(part) else part for part in entry.parts[:-1])
    return [Submission((HandedFile(entry.name, entry.parts[-1], entry.read, entry.path),), folders=folders)]


def _table(entry: Entry, notices: list[str]) -> Rows:
    """A table that does not read is reported when it is marked."""
    if _suffix(entry) not in _TABLES:
        return []
    try:
        rows = table_rows(Path(entry.name), notices, entry.read())
    except InputError:
        return []
    # A spreadsheet shows an answer of several lines as one row.
    return rows if _suffix(entry).startswith(".xls") else list(enumerate((row for _, row in rows), 1))


def _suffix(entry: Entry) -> str:
    return Path(entry.parts[-1]).suffix.lower()


def _may_be_work(entry: Entry) -> bool:
    suffix = _suffix(entry)
    if suffix not in (".tex", ".html", ".pdf"):
        is_handed_in = suffix not in _NOT_ANSWERS or label_of(entry.parts) is not None
        # A feedback.zip that holds reports has been opened; this one is empty.
        return is_handed_in and entry.parts != ("feedback.zip",)
    try:
        data = entry.read()
    except InputError:
        return True
    if suffix == ".html":
        return not re.search(rb'<\w+ class="tracer[" ]', data)
    # A student may well write their answers into the exam's own sheet, which bears no score.
    if suffix == ".tex":
        return not (rb"\colorlet{tracerblue}" in data and _SCORE.search(data.decode(errors="replace")))
    return not (b"D:19700101000000" in data and _SCORE.search(_first_page(data)))


def _first_page(pdf: bytes) -> str:
    from pypdf import PdfReader

    try:
        return PdfReader(io.BytesIO(pdf)).pages[0].extract_text()
    except Exception:  # pypdf raises errors of every kind on a damaged file.
        return ""
