"""What the columns of a platform's grade book mean: who each line is, and where a grade goes."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from tracer.classroom.spelling import words_of
from tracer.errors import InputError, Place

# Headings are compared in lower case, without accents, spaces or punctuation.
_WHOLE_NAME = re.compile(
    "(full|student|display)?name|student|etudiante?|eleve|nom(complet|prenom)|vollstandigername"
    "|nombrecompleto|nomecompleto|estudiante|volledigenaam"
)
_NAME_PART = re.compile(
    "(first|last|given|family|sur|fore|vor|nach)names?|prenoms?|nom(defamille|bre|e)?|apellidos?"
    "|cognome|sobrenome|(voor|achter)naam"
)
_ID = re.compile(
    "(sis|student|user|orgdefined|integration|login|sisuser|sislogin)?id|(id|student)(number|nummer|no)"
    "|username|login|matricule|matrikelnummer|identifiant|nomdutilisateur|anmeldename"
    "|(numero|no|n)(d?etudiant|didentification|deid)|numero|number|codeorgdefini.*"
)
_EMAIL = re.compile(".*(email|courriel|correo).*|mail|adresse(de)?(mail|mel)")
_GRADE = re.compile("grade|mark|score|points|note|bewertung|calificacion|nota|valutazione|cijfer")
_MAXIMUM = re.compile("max(imum)?(grade|points)?|outof|notemax(imale)?|bestwertung|calificacionmaxima")
_TEST_STUDENTS = (["student", "test"], ["etudiant", "test"])
_NUMBER = re.compile(r"-?[0-9]{1,9}(?:([.,])[0-9]{1,20})?")
_PARTICIPANT = re.compile(r"(\D{3,}|[^\x00-\x7f]\D*)([0-9]+)")
_CANVAS = re.compile(r"(.*) \([0-9]+\)")
_MOODLE = re.compile(r"(?:[^:]*: )?(.*) \((?:Real|Brut|Punkte|Reale|Echt)\)")
_MOODLE_TOTAL = re.compile(r"[^:]*(total|gesamt|summe|totaal)[^:]*", re.IGNORECASE)
_BRIGHTSPACE = re.compile(r"(.*) Points Grade(?: <.*>)?")


def number_in(cell: str) -> Fraction | None:
    return Fraction(cell.replace(",", ".")) if _NUMBER.fullmatch(cell) else None


@dataclass(frozen=True)
class Line:
    """A student of the file. `number` is Moodle's participant number, or Canvas's user id."""

    row: int
    name: str
    number: str
    ids: tuple[str, ...]


@dataclass(frozen=True)
class Assignment:
    column: int
    heading: str
    title: str
    maximum: Fraction | None = None


class Layout:
    def __init__(self, rows: Sequence[Sequence[str]], file: str) -> None:
        self._file = file
        filled = [k for k, cells in enumerate(rows) if any(cells)]
        for position, head in enumerate(filled[:10]):
            self._headings = rows[head]
            self._keys = ["".join(words_of(heading)) for heading in self._headings]
            width = len(self._keys)
            self.cells = {k: [*rows[k], *[""] * (width - len(rows[k]))] for k in filled[position + 1 :]}
            self._is_worksheet = self._has_participants()
            if self._is_worksheet or self._headed(_WHOLE_NAME, _NAME_PART, _ID, _EMAIL):
                break
        else:
            mend = "Give the grade book or the grading worksheet as the platform exports it."
            raise InputError("no column is headed as a name, an id or an email", mend, Place(file))
        self._place = Place(file, head + 1)
        self._is_canvas = "id" in self._keys and (
            {"student", "section"} <= set(self._keys) or any(map(_CANVAS.fullmatch, self._headings))
        )
        self.lines = self._lines()
        if not self.lines:
            raise InputError("this grade book lists no student", "Export it again.", self._place)

    def _headed(self, *kinds: re.Pattern[str]) -> list[int]:
        return [k for k, key in enumerate(self._keys) if any(kind.fullmatch(key) for kind in kinds)]

    def _column(self, column: int) -> list[str]:
        return [cells[column] for cells in self.cells.values()]

    def _holds_grades(self, column: int) -> bool:
        return all(cell in ("", "-") or _NUMBER.fullmatch(cell) for cell in self._column(column))

    def _has_participants(self) -> bool:
        """Moodle translates all of a worksheet, so it is known by its shape."""
        found = [_PARTICIPANT.fullmatch(cell) for cell in self._column(0)]
        words = {each and each[1] for each in found}
        if len(words) != 1 or None in words or len(self._keys) < 2:
            return False
        return str(*words).startswith("Participant") or self._maximum_column() is not None

    def _maximum_column(self) -> int | None:
        """The same number all the way down, to the right of the grades."""
        constant = [
            k
            for k in range(2, len(self._keys))
            if len(set(cells := self._column(k))) == 1 and number_in(cells[0]) and self._holds_grades(k - 1)
        ]
        # Grades that are all equal look like a maximum too, and stand just before it.
        return next((k for k in constant if k + 1 not in constant), None)

    def _lines(self) -> list[Line]:
        parts, whole = self._headed(_NAME_PART), self._headed(_WHOLE_NAME)[:1]
        names = parts if parts[1:] else parts + whole
        ids = self._headed(_ID, _EMAIL)
        ids += [k for k in range(len(self._keys)) if k not in ids and self._holds_emails(k)]
        own = self._keys.index("id") if self._is_canvas else 0
        if self._is_worksheet and not names and 1 not in ids and len(set(self._column(1))) > 1:
            names = [1]
        self._identities = {*names, *ids, *[0] * self._is_worksheet}
        lines = []
        for row, cells in self.cells.items():
            name = " ".join(cells[k] for k in names).strip()
            number = cells[own] if self._is_canvas else ""
            if self._is_canvas and (not number or sorted(words_of(name)) in _TEST_STUDENTS):
                continue
            if self._is_worksheet:
                number = re.sub(r"\D", "", cells[0])
            lines.append(Line(row, name, number, tuple(cells[k] for k in ids if cells[k])))
        return lines

    def _holds_emails(self, column: int) -> bool:
        return all(re.fullmatch(r"[^\s@]+@[^\s@]+", cell) for cell in self._column(column))

    def decimal_mark(self, assignment: Assignment) -> str:
        """That of the assignment's own numbers, or else of the others."""
        others = [k for k in range(len(self._keys)) if k not in self._identities]
        for columns in ([assignment.column], others):
            numbers = (_NUMBER.fullmatch(cell) for k in columns for cell in self._column(k))
            if marks := Counter(found[1] for found in numbers if found and found[1]):
                return marks.most_common(1)[0][0]
        return "."

    def _assignments(self) -> list[Assignment]:
        grades = self._headed(_GRADE)
        if self._is_worksheet and {"scale", "bareme", "skala", "escala"} & set(self._keys):
            mend = "Set the assignment's grade to points, and download the worksheet again."
            raise InputError("this assignment is graded on a scale of words", mend, self._place)
        top = next(iter(self._headed(_MAXIMUM)), self._maximum_column() if self._is_worksheet else None)
        if top is not None and (grades or self._is_worksheet):
            k = top - 1 if top - 1 in grades or not grades else grades[0]
            tops = set(map(number_in, self._column(top)))
            return [
                Assignment(k, self._headings[k], self._headings[k], None if len(tops) > 1 else tops.pop())
            ]
        found = []
        for k, heading in enumerate(self._headings):
            if self._is_canvas and (title := _CANVAS.fullmatch(heading)):
                above = (number_in(cells[k]) for cells in self._above_students())
                found.append(Assignment(k, heading, title[1], next(filter(None, above), None)))
            elif title := _BRIGHTSPACE.fullmatch(heading):
                points = re.search(r"MaxPoints:([0-9.,]+)", heading)
                found.append(Assignment(k, heading, title[1], number_in(points[1]) if points else None))
            elif (title := _MOODLE.fullmatch(heading)) and not _MOODLE_TOTAL.fullmatch(heading):
                found.append(Assignment(k, heading, title[1]))
        return found or [self._plain(k) for k in grades]

    def _above_students(self) -> list[list[str]]:
        """Canvas's Points Possible, in whatever language."""
        own = self._keys.index("id")
        return [cells for row, cells in self.cells.items() if row < self.lines[0].row and not cells[own]]

    def _plain(self, column: int) -> Assignment:
        above = (number_in(cells[column]) for cells in self._above_students()) if self._is_canvas else ()
        heading = self._headings[column]
        return Assignment(column, heading, heading, next(filter(None, above), None))

    def offered(self) -> list[Assignment]:
        """The columns that could take a grade."""
        free = (k for k, key in enumerate(self._keys) if key and k not in self._identities)
        return self._assignments() or [self._plain(k) for k in free if self._holds_grades(k)]

    def assignment(self, wanted: str | None) -> Assignment:
        known, offered = self._assignments(), self.offered()
        if not offered:
            mend = "Create the assignment on the platform, and export the grades again with its column."
            raise InputError("no column can take a grade", mend, self._place)
        chosen = known if wanted is None else _named(wanted, offered)
        if len(chosen) == 1:
            return chosen[0]
        if wanted is None:
            cause = "it is not clear which column takes the grades"
        else:
            cause = (
                f"{'several columns of grades are' if chosen else 'no column of grades is'} named `{wanted}`"
            )
        listed = ", ".join(f"`{each.heading}`" for each in chosen or offered)
        raise InputError(cause, f"Name one with --column: {listed}.", self._place)


def _named(wanted: str, offered: Sequence[Assignment]) -> list[Assignment]:
    words = words_of(wanted)
    phrase = f" {' '.join(words)} "
    return (
        [each for each in offered if each.heading == wanted]
        or [each for each in offered if words in (words_of(each.heading), words_of(each.title))]
        or [each for each in offered if phrase in f" {' '.join(words_of(each.heading))} "]
    )
