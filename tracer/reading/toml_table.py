"""A TOML table that remembers its lines, so that a wrong entry can be pointed at."""

import re
import tomllib
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from typing import Any, TypeVar

from tracer.errors import InputError, Place, suggestion
from tracer.problem.model import Topic
from tracer.problem.origin import Origin
from tracer.problem.prose import Prose
from tracer.reading import entries
from tracer.reading.key_names import usual_key
from tracer.reading.prose import COMMANDS, parse_prose, raw_prose
from tracer.reading.syntax.macros import Macros
from tracer.reading.text.commands import NAMES

T = TypeVar("T")
KeyPath = tuple[str | int, ...]
# From the name of a method to what it is about.
TopicsOf = Callable[[str], tuple[Topic, ...]]

MAX_LINES, MAX_VALUES = 10_000, 200_000

_HEADING = re.compile(r"\s*(\[\[?)\s*([\w.-]+)\s*\]\]?\s*(#.*)?$")
_KEY = re.compile(r"""\s*["']?([\w.-]+)["']?\s*=\s*""")
_QUOTES = re.compile("\"\"\"|'''")
_STRING = re.compile(
    r"#.*|'''(?s:.*?)(?:'''|\Z)|'[^'\n]*'?" + r'|"""(?s:\\.|[^\\])*?(?:"""|\Z)|"(?:\\.|[^"\\\n])*"?'
)
_LATEX = {*COMMANDS, *NAMES, "nonumber", "notag", "tag", "ref"}
_BACKSLASH_MEND = "Put text with backslashes between single quotes: '...' or '''...'''."


@dataclass(frozen=True)
class Table:
    data: dict[str, Any]
    path: KeyPath
    places: dict[KeyPath, Place]
    raw_latex: bool = False
    macros: Macros = field(default_factory=dict)
    characters: Mapping[str, Place] = field(default_factory=dict)
    topics_of: TopicsOf = lambda _: ()
    # All the tables of a file share these: the commands of the text being read, and what to tell the author.
    unknown: list[str] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)

    def has_method_for(self, topic: Topic) -> bool:
        """This loads the method, so it is asked only of a problem that can be read in two ways."""
        return topic in self.topics_of(str(self.data.get("method", "")))

    def prose(self, value: Any) -> Prose:
        text = str(value) if isinstance(value, int | date) else entries.text(value)
        return raw_prose(text) if self.raw_latex else parse_prose(text, self.macros, self.unknown)

    def place(self, *keys: str | int) -> Place:
        """The line of the key, or of the nearest table around it."""
        path = (*self.path, *keys)
        while path not in self.places:
            path = path[:-1]
        return replace(self.places[path], column=None)

    def string_place(self, key: str) -> Place:
        """Where the first character of the key's string stands."""
        place = self.places.get((*self.path, key))
        if place is None or place.column is None or place.line is None:
            return self.place(key)
        value = place.text[place.column - 1 :]
        if _QUOTES.fullmatch(value):
            return Place(place.file, place.line + 1)
        return replace(place, column=place.column + (3 if _QUOTES.match(value) else 1))

    @property
    def origin(self) -> Origin:
        size = len(self.path)
        own = (path[size:] for path in self.places if path[:size] == self.path)
        return Origin(
            self.place(), {".".join(map(str, keys)): self.place(*keys) for keys in own}, self.characters
        )

    def allow(self, known: Iterable[str]) -> None:
        names = list(dict.fromkeys(known))
        for key in self.data:
            if key not in names:
                mend = suggestion(usual_key(key, names), names)
                raise InputError(f"`{key}` is not a known key here", mend, self.place(key))

    def get(self, key: str, read: Callable[[Any], T], default: T) -> T:
        if key not in self.data:
            return default
        self.unknown.clear()
        try:
            value = read(self.data[key])
        except InputError as error:
            raise InputError(f"in `{key}`: {error.cause}", error.mend, self.place(key)) from None
        for command in dict.fromkeys(self.unknown):
            if command[1:] in COMMANDS:
                notice = f"{self.place(key)}: `{command}` prints as typed. Put mathematics between $ and $."
            else:
                notice = (
                    f"{self.place(key)}: `{command}` is not understood, and prints as typed. "
                    "Reword it, define it in `macros`, or use --raw-latex."
                )
            self.notices.extend({notice} - {*self.notices})
        return value

    def table(self, key: str) -> "Table":
        value = self.data.get(key, {})
        if not isinstance(value, dict):
            raise InputError(f"`{key}` must be a table", f"Write [{key}], then its keys.", self.place(key))
        return replace(self, data=value, path=(*self.path, key))

    def tables(self, key: str, shorthand: str | None = None) -> "list[Table]":
        """An array of tables. A string in it stands for `{shorthand = string}`."""
        values = self.data.get(key, [])
        if isinstance(values, list) and shorthand:
            values = [{shorthand: value} if isinstance(value, str) else value for value in values]
        if not isinstance(values, list) or not all(isinstance(value, dict) for value in values):
            raise InputError(
                f"`{key}` must be a list of tables", f"Begin each with [[{key}]].", self.place(key)
            )
        return [replace(self, data=value, path=(*self.path, key, k)) for k, value in enumerate(values)]


def _check_backslashes(text: str, file: str) -> None:
    """TOML reads the \\f of "\\frac" as a form feed, and would say nothing."""
    for string in (found for found in _STRING.finditer(text) if found[0].startswith('"')):
        for escape in re.finditer(r"\\([A-Za-z]+|.)", string[0]):
            word = escape[1]
            # "\\nu" may well be a line that begins with u.
            is_doubtful = word[0] == "n" and len(word) < 4 and word != "neq"
            if (
                word[0] in "bfnrt"
                and word in _LATEX
                and not (is_doubtful and string[0].count("$", 0, escape.start()) % 2 == 0)
            ):
                place = _place_at(text, string.start() + escape.start(), file)
                cause = (
                    f"between double quotes, TOML reads the backslash of `\\{word}` as a control character"
                )
                raise InputError(cause, _BACKSLASH_MEND, place)


def parse_toml(text: str, file: str) -> Table:
    if (
        text.count("\n") > MAX_LINES
        or text.count(",") > MAX_VALUES
        or re.search(r"(?<![\w.-])(?:[\w-]+ ?\. ?){50}", text)
    ):
        cause = f"there are more than {MAX_LINES} lines, {MAX_VALUES} values or 50 levels of keys"
        raise InputError(cause, "Split the file.", Place(file))
    if "\\" in text:
        _check_backslashes(text, file)
    try:
        return Table(
            tomllib.loads(text, parse_float=Decimal),
            (),
            _places(text, file),
            characters=_characters(text, file),
        )
    except tomllib.TOMLDecodeError as error:
        raise _syntax_error(str(error), text.split("\n"), file) from None
    except (RecursionError, ValueError, ArithmeticError):
        raise InputError("a value is too long or too deeply nested", "Shorten it.", Place(file)) from None


def _syntax_error(message: str, lines: list[str], file: str) -> InputError:
    cause, _, position = message.partition(" (at ")
    numbers = [int(number) for number in re.findall(r"\d+", position)]
    line, column = (numbers[0], numbers[1]) if numbers else (len(lines), None)
    text = lines[line - 1]
    if "\\" in text:
        mend = _BACKSLASH_MEND
    elif re.match(r"(?i)\s*m(in|ax)", text):
        mend = 'Put the problem between problem = """ and """, or name the file .txt.'
    elif re.fullmatch(r"\s*[\w.-]+\s*=\s*(?:\(.*\)|\[.*\(.*\]|[-\d./ ]+(?:,[-\d./ ]+)+)\s*(?:#.*)?", text):
        mend = (
            'Put a list between square brackets, and a fraction between quotes, as in start = [0.5, "1/3"].'
        )
    elif re.search(r"\d/\d", text):
        mend = 'Put a fraction between quotes, as in start = ["1/3", 2].'
    elif re.search("[“”‘’]", text):
        mend = 'Replace the curly quotes by straight ones: "...".'
    elif "overwrite" in cause or "twice" in cause:
        mend = "Give each key once in its table."
    else:
        mend = 'Write key = value, with text between quotes and several lines between """ and """.'
    return InputError(f"this is not valid TOML ({cause.lower()})", mend, Place(file, line, column, text))


def _characters(text: str, file: str) -> dict[str, Place]:
    """Where each character beyond ASCII first stands in a string, in case it cannot be printed."""
    positions: dict[str, int] = {}
    for string in (found for found in _STRING.finditer(text) if found[0][0] != "#"):
        for found in re.finditer(
            r"[^\0-\x7f][\u0300-\u036f]*|\\u([0-9A-Fa-f]{4})|\\U(000[0-9A-Fa-f]{5})", string[0]
        ):
            typed = chr(int(found[found.lastindex], 16)) if found.lastindex else found[0]
            for character in typed + unicodedata.normalize("NFC", typed):
                positions.setdefault(character, string.start() + found.start())
    return {character: _place_at(text, position, file) for character, position in positions.items()}


def _place_at(text: str, position: int, file: str) -> Place:
    first, end = text.rfind("\n", 0, position) + 1, text.find("\n", position)
    return Place(
        file, text.count("\n", 0, position) + 1, position - first + 1, text[first : end if end >= 0 else None]
    )


def _places(text: str, file: str) -> dict[KeyPath, Place]:
    """The line of each heading and key, and the column of its value. tomllib keeps none."""
    places: dict[KeyPath, Place] = {(): Place(file)}
    lengths: Counter[KeyPath] = Counter()
    table: KeyPath = ()
    open_quotes = None
    for number, line in enumerate(text.split("\n"), 1):
        if open_quotes:
            open_quotes = None if open_quotes in line else open_quotes
        elif heading := _HEADING.match(line):
            table = ()
            names = heading[2].split(".")
            for depth, name in enumerate(names, 1):
                table += (name,)
                places.setdefault(table, Place(file, number))
                if heading[1] == "[[" and depth == len(names):
                    lengths[table] += 1
                if lengths[table]:
                    table += (lengths[table] - 1,)
            places[table] = Place(file, number)
        elif key := _KEY.match(line):
            places[(*table, *key[1].split("."))] = Place(file, number, key.end() + 1, line)
            quotes = _QUOTES.match(line, key.end())
            open_quotes = quotes[0] if quotes and line.count(quotes[0]) == 1 else None
    return places
