"""Finds which copy of an exam a submission belongs to."""

import re
import tomllib
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path, PurePath
from typing import NamedTuple

from tracer.classroom.downloads import Submission
from tracer.classroom.names import Names
from tracer.classroom.spelling import id_key
from tracer.errors import InputError, Place
from tracer.files import read_text
from tracer.marking.claims.answers_file import Answers

_EMAIL = re.compile(r"[\w.+'-]{1,64}@[\w-]+(?:\.[\w-]+)+")
_COPY_IN_NAME = re.compile(r"(?i)(?:variante?|copy|copie|answers?)?[-_ ]*([0-9]{1,6})")
_ID_LINE = re.compile(
    r"(?im)^[ \t]*(?:(?:student )?(?:id|number)|matricule|(?:num[ée]ro|n°)(?: d'| )?(?:[ée]tudiant)?)[ \t]*[:=][ \t]*#?(\S+)"
)
# A shorter id may be any number in a file's name.
_SHORTEST_ID = 4
_HEAD_LINES = 3


@dataclass(frozen=True)
class Holder:
    """The student that a copy was made for."""

    name: str = ""
    id: str = ""
    email: str = ""
    other_ids: tuple[str, ...] = ()


class Clue(NamedTuple):
    source: str
    copies: set[int]
    # Not pointed to, and not ruled out either.
    possible: frozenset[int] = frozenset()


class Unclaimed(InputError):
    """Work that is tied to no one copy. `copies` are those whose students may have handed it in."""

    def __init__(self, cause: str, mend: str, place: Place, copies: Collection[int] = ()) -> None:
        super().__init__(cause, mend, place)
        self.copies = copies


class Copies:
    def __init__(self, folder: Path) -> None:
        numbered = ((re.fullmatch(r"variant-([0-9]+)\.toml", path.name), path) for path in folder.iterdir())
        self.files = dict(sorted((int(found[1]), path) for found, path in numbered if found))
        if not self.files:
            raise InputError(
                "this folder holds no variant",
                "Name an exercise file, or a folder from `tracer variants`.",
                Place(str(folder)),
            )
        self.holders = {number: _holder(path) for number, path in self.files.items()}
        self._names = Names({number: each.name for number, each in self.holders.items()})
        self._ids: dict[str, set[int]] = defaultdict(set)
        self._other_ids: dict[str, set[int]] = defaultdict(set)
        for number, each in self.holders.items():
            for identifier in filter(None, (each.id, each.email, *each.other_ids)):
                self._ids[id_key(identifier)].add(number)
            for identifier in each.other_ids:
                self._other_ids[id_key(identifier)].add(number)

    def _with_id(self, identifier: str) -> set[int]:
        return self._ids.get(id_key(identifier), set()) if identifier else set()

    def _in_path(self, part: str) -> Iterator[set[int]]:
        yield self._names.within(part)
        for token in (*_EMAIL.findall(part), *re.findall(r"[^\W_]+", part)):
            # An address in a file's name may stand after a prefix.
            tails = [token[found.end() :] for found in re.finditer("^|[_-]", token)]
            if len(token) >= _SHORTEST_ID:
                yield next(filter(None, map(self._with_id, tails)), set())

    def _clues(self, submission: Submission, texts: Sequence[Answers]) -> Iterator[Clue]:
        # Moodle numbers the participants of each assignment anew, so that number is nobody's id.
        numbers = self._other_ids if submission.platform == "moodle" else self._ids
        if submission.number:
            yield Clue(f"the number {submission.number}", numbers.get(id_key(submission.number), set()))
        yield Clue(f"the name {submission.name}", self._names.called(submission.name))
        yield from (Clue(each, self._with_id(each)) for each in (submission.id, submission.email))
        for folder in submission.folders:
            yield from (Clue(f"the folder {folder}", found) for found in self._in_path(folder))
        for name in (file.own_name for file in submission.files if submission.platform != "responses"):
            stem = PurePath(name).stem
            possible = frozenset(self._names.longer(stem))
            yield from (Clue(f"the file name {name}", found, possible) for found in self._in_path(stem))
        for answers in texts:
            name = answers.student
            yield Clue(f"the name {name}", self._names.called(name), frozenset(self._names.longer(name)))
            head = [line[:200] for line in answers.text.split("\n") if line.strip()][:_HEAD_LINES]
            for each in (*_ID_LINE.findall(answers.text), *_EMAIL.findall("\n".join(head))):
                yield Clue(each, self._with_id(each))
            for line in (line for line in head if "=" not in line and not answers.student):
                possible = frozenset(self._names.longer(line))
                yield Clue(f"the line `{line.strip()}`", self._names.signing(line), possible)

    def number_of(self, submission: Submission, texts: Sequence[Answers]) -> int:
        """Every clue that fits some copy must fit the same one."""
        place = Place(submission.files[0].name)
        mend = "Begin the file with the number on the copy, as in `variant: 12`."
        personal = [clue for clue in self._clues(submission, texts) if clue.copies]
        clues = personal + [
            Clue(f"`variant: {each.variant}`", {each.variant}) for each in texts if each.variant
        ]
        clues = clues or self._bare_number(submission)
        named = {number for clue in personal[:1] for number in clue.copies}
        if submission.number:
            mend += " The platform's own grade book, as the roster, ties each account to its copy."
        if not clues:
            raise Unclaimed("nothing says which copy this answers", mend, place)
        if absent := [number for clue in clues for number in clue.copies if number not in self.files]:
            raise Unclaimed(f"the exam has no copy {absent[0]}", mend, place, named)
        found = set.intersection(*(clue.copies for clue in clues)) or set.intersection(
            *(clue.copies | clue.possible for clue in clues)
        )
        if not found:
            told = {frozenset(clue.copies): clue for clue in reversed(clues)}.values()
            said = ", and ".join(f"{clue.source} points to {self._told(clue.copies)}" for clue in told)
            raise Unclaimed(
                f"marked for nobody: {said}", "Find out whose it is, and mend the file.", place, named
            )
        if len(found) > 1:
            raise Unclaimed(f"{clues[0].source} points to {self._told(found)}", mend, place, found)
        (number,) = found
        names = [submission.name, *(each.student for each in texts)]
        for name in filter(None, names) if self.holders[number].name and not personal else ():
            if not self._names.may_be(name, number):
                cause = (
                    f"marked for nobody: {name} is not on the roster, and this answers {self._told(found)}"
                )
                raise Unclaimed(cause, "Write the name as the roster has it.", place)
        return number

    def _bare_number(self, submission: Submission) -> list[Clue]:
        """On a platform, `2.txt` is a student's second file."""
        name = submission.files[0].own_name
        found = None if submission.platform else _COPY_IN_NAME.fullmatch(PurePath(name).stem)
        if not found:
            return []
        by_id = self._with_id(found[1]) if found[0] == found[1] else set()
        by_copy = {int(found[1])} if int(found[1]) in self.files or not by_id else set()
        return [Clue(f"the file name {name}", by_id | by_copy)]

    def _told(self, numbers: set[int]) -> str:
        names = ((number, self.holders[number].name) for number in sorted(numbers)[:5])
        return " or ".join(f"copy {number}" + f" ({name})" * bool(name) for number, name in names)


def _holder(path: Path) -> Holder:
    """A file that does not read is reported when it is marked against."""
    try:
        copy = tomllib.loads(read_text(path))["copy"]
        name, own_id, email = (str(copy.get(key, "")) for key in ("student", "id", "email"))
        return Holder(name, own_id, email, tuple(map(str, copy.get("other_ids", ()))))
    except (tomllib.TOMLDecodeError, InputError, KeyError, TypeError, AttributeError):
        return Holder()
