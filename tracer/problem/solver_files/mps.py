"""Reads the MPS format, free or in fixed columns."""

import re
from collections.abc import Callable, Iterator
from fractions import Fraction

from tracer.errors import InputError, Place
from tracer.problem.model import Problem, Sense
from tracer.problem.solver_files.program import Program, Row, decimal, integer_error, limit

_FIELDS = ((1, 3), (4, 12), (14, 22), (24, 36), (39, 47), (49, 61))
_QUADRATIC = ("QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX")
_SECTIONS = (
    "NAME",
    "OBJSENSE",
    "OBJNAME",
    "ROWS",
    "COLUMNS",
    "RHS",
    "RANGES",
    "BOUNDS",
    *_QUADRATIC,
    "ENDATA",
)


def read_mps(text: str, place: Place, notices: list[str]) -> Problem:
    """Only a name with a space in it needs the fixed columns, so they are tried second."""
    errors = []
    for fields in (_free_fields, _fixed_fields):
        reader = _Reader(fields)
        try:
            reader.read(text, place)
        except InputError as error:
            errors.append(error)
            if error.cause.startswith("there are more"):
                break
            continue
        notices += dict.fromkeys(reader.notices)
        return reader.program.problem(place, notices)
    raise max(errors, key=lambda error: (error.place and error.place.line) or 0)


def _free_fields(line: str) -> list[str]:
    return re.split(r"\s\$", line, maxsplit=1)[0].split()


def _fixed_fields(line: str) -> list[str]:
    line = re.split(r"(?<=^.{14})\$|(?<=^.{39})\$", line, maxsplit=1)[0]
    fields = [line[start:end].strip() for start, end in _FIELDS]
    is_aligned = "".join(fields).replace(" ", "") == line[:72].replace(" ", "")
    return list(filter(None, fields)) if is_aligned else _free_fields(line)


class _Reader:
    def __init__(self, fields: Callable[[str], list[str]]) -> None:
        self.fields = fields
        self.program = Program()
        self.notices: list[str] = []
        self.place = Place()
        self.rows: dict[str, tuple[str, Row]] = {}
        self.sides: dict[str, dict[str, str]] = {"RHS": {}, "RANGES": {}}
        self.objective_name = self.last_column = ""
        self.sets: dict[str, list[str]] = {}
        self.has_lower: set[str] = set()
        self.products: dict[tuple[str, str, str, str], Fraction] = {}

    def error(self, cause: str, mend: str) -> InputError:
        return InputError(cause, mend, self.place)

    def read(self, text: str, place: Place) -> None:
        section, argument = "", ""
        for number, line in enumerate(text.split("\n"), 1):
            if not line.strip() or line.lstrip().startswith("*"):
                continue
            self.place, words = Place(place.file, number), line.split()
            is_heading = words[0].upper() in _SECTIONS and (len(words) == 1 or not line[0].isspace())
            if is_heading and (len(words) < 3 or words[0].upper() == "NAME"):
                section, argument = words[0].upper(), "".join(words[1:2])
                if section == "ENDATA":
                    self._finish()
                    return
                if argument and section in ("OBJSENSE", "OBJNAME"):
                    self._entry(section, "", [argument])
            elif len(words) == 1 and not line[0].isspace() and section not in ("OBJSENSE", "OBJNAME"):
                raise self.error(
                    f"`{words[0][:40]}` is not a section that can be read",
                    f"They are {', '.join(_SECTIONS)}.",
                )
            elif fields := self.fields(line):
                self._entry(section, argument, fields)
        raise self.error("the file has no ENDATA", "Check that it is complete.")

    def _entry(self, section: str, argument: str, fields: list[str]) -> None:
        if section == "OBJSENSE" and fields[0][:3].lower() in list(Sense):
            self.program.sense = Sense(fields[0][:3].lower())
        elif section == "OBJNAME":
            self.objective_name = fields[0]
        elif section == "ROWS" and len(fields) == 2 and fields[0].upper() in ("N", "L", "G", "E"):
            self._add_row(fields[0].upper(), fields[1])
        elif section == "COLUMNS" and 2 <= len(fields) <= 5:
            self._add_coefficients(fields)
        elif section in self.sides and 2 <= len(fields) <= 5:
            if self._is_first_set(section, fields[0] if len(fields) % 2 else ""):
                self.sides[section] |= dict(self._pairs(fields))
        elif section == "BOUNDS" and 2 <= len(fields) <= 4:
            self._add_bound(fields[0].upper(), fields[1:])
        elif section in _QUADRATIC and len(fields) == 3:
            key = (section, argument, self._column(fields[0]), self._column(fields[1]))
            self.products[key] = decimal(fields[2], self.place)
        else:
            raise self.error(
                f"this line is no entry of {section or 'a section'}",
                "Check its fields, and the heading above it.",
            )

    def _add_row(self, kind: str, name: str) -> None:
        if name in self.rows:
            raise self.error(f"the row `{name}` is declared twice", "Rename one.")
        if kind == "N":
            self.objective_name = self.objective_name or name
        is_objective = name == self.objective_name
        self.rows[name] = (
            kind,
            self.program.objective
            if is_objective
            else Row()
            if kind == "N"
            else self.program.row(self.place),
        )

    def _pairs(self, fields: list[str]) -> Iterator[tuple[str, str]]:
        """A name that is left blank repeats the one above."""
        own = fields[len(fields) % 2 :]
        for name, value in zip(own[::2], own[1::2], strict=True):
            if name not in self.rows:
                raise self.error(f"`{name[:40]}` is not a row", "Declare it under ROWS.")
            decimal(value, self.place)
            yield name, value

    def _column(self, name: str) -> str:
        if name not in self.program.columns:
            raise self.error(f"`{name[:40]}` is not a column", "Declare it under COLUMNS.")
        return name

    def _add_coefficients(self, fields: list[str]) -> None:
        if any(field.strip("'").upper() == "INTORG" for field in fields):
            raise integer_error(self.place)
        self.last_column = fields[0] if len(fields) % 2 else self.last_column
        if not self.last_column:
            raise self.error("the first column has no name", "Name it in the first field.")
        self.program.column(self.last_column, self.place)
        for name, value in self._pairs(fields):
            if (self.last_column,) in self.rows[name][1].terms:
                raise self.error(f"`{self.last_column}` has two coefficients in `{name}`", "Keep one.")
            self.rows[name][1].add((self.last_column,), decimal(value, self.place))

    def _is_first_set(self, section: str, name: str) -> bool:
        names = self.sets.setdefault(section, [name, name])
        names[1] = name or names[1]
        if names[0] != names[1]:
            self.notices.append(f"{self.place.file}: only the first set of {section} is used.")
        return names[0] == names[1]

    def _add_bound(self, kind: str, fields: list[str]) -> None:
        if kind in ("BV", "LI", "UI", "SC", "SI"):
            raise integer_error(self.place)
        has_value = kind in ("UP", "LO", "FX") or len(fields) == 3
        if kind not in ("UP", "LO", "FX", "FR", "MI", "PL") or len(fields) <= has_value:
            raise self.error(
                "this is not a bound",
                "Give UP, LO or FX with a column and a value, or FR, MI or PL with a column.",
            )
        *owner, name = fields[:-1] if has_value else fields
        if not self._is_first_set("BOUNDS", "".join(owner)):
            return
        column = self.program.columns[self._column(name)]
        if kind in ("UP", "FX", "FR", "PL"):
            column.high = limit(fields[-1], 1, self.place) if kind in ("UP", "FX") else None
        if kind in ("LO", "FX", "FR", "MI"):
            column.low = limit(fields[-1], -1, self.place) if kind in ("LO", "FX") else None
            self.has_lower.add(name)

    def _finish(self) -> None:
        for name, (kind, row) in self.rows.items():
            self._set_sides(name, kind, row)
        for name, column in self.program.columns.items():
            if name not in self.has_lower and column.high is not None and column.high < 0:
                self.notices.append(
                    f"{self.place.file}: `{name}` has a negative upper bound and no lower one, so it is unbounded below."
                )
                column.low = None
        for (section, owner, i, j), value in self.products.items():
            if owner and owner not in self.rows:
                raise self.error(f"`{owner[:40]}` is not a row", "Declare it under ROWS.")
            # QMATRIX lists the whole of Q in ½·ᵗx·Q·x; QUADOBJ, one triangle of it.
            is_whole = i == j or section == "QMATRIX" or (section, owner, j, i) in self.products
            row = self.rows[owner][1] if owner else self.program.objective
            row.add((i, j), value / 2 if is_whole and section != "QCMATRIX" else value)

    def _set_sides(self, name: str, kind: str, row: Row) -> None:
        text = self.sides["RHS"].get(name, "0")
        side = decimal(text, self.place)
        if kind == "N":
            row.add((), -side)
            return
        row.low = limit(text, -1, self.place) if kind in "GE" else None
        row.high = limit(text, 1, self.place) if kind in "LE" else None
        if name in self.sides["RANGES"]:
            width = decimal(self.sides["RANGES"][name], self.place)
            if kind == "G" or (kind == "E" and width > 0):
                row.high = side + abs(width)
            else:
                row.low = side - abs(width)
