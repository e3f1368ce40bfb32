"""Turns LaTeX into plain mathematics, with one row on each line. A command that is not known is left as it is."""

import re
import unicodedata
from collections.abc import Iterator

from tracer.reading.syntax import commands, words
from tracer.reading.syntax.commands import WIDE
from tracer.reading.syntax.macros import argument_at, option_at
from tracer.reading.syntax.pieces import Piece, closing_brace, listed

MAX_DEPTH = 60

_TOKEN = re.compile(
    r"\\(?P<side>begin|end)\s*\{(?P<environment>[^{}]*?)\*?\}|\\(?P<command>[A-Za-z]+|.|$)|[{&$~^_]| +|[^\\{&$~^_ ]+",
    re.DOTALL,
)
_ROW_END = re.compile(r"\*?(?:\s*\[\s*-?[0-9.]*\s*(?:[a-z]{2}|\\[a-z]+)\s*\])?")
_LENGTH = re.compile(r"\s*=?\s*-?[0-9.]+\s*[a-z]{2}")
_DELIMITER = re.compile(r"\s*(\\[A-Za-z]+|\\.|.)", re.DOTALL)
_OPTIDEF_OPTIONS = re.compile(r"(?:\s*(?:\|\w*\||\[\w*\]|<\w*>))*")
_RELATION = re.compile("[<>=≤≥⩽⩾≦≧∈]")
_TAKES_A_RANGE = re.compile(rf"(?:\b{words.SENSE}\.?|[∑∏])$", re.IGNORECASE)
_BEFORE_A_SET = re.compile(r"(?:∈|\bin|\bmin|\bmax) *$", re.IGNORECASE)
_CONDITION = re.compile(r"[ ,;:]*\b(?:if|si|for|pour|when|lorsque|quand)\b|[ ,;:]*&", re.IGNORECASE)
_OTHERWISE = re.compile(r"[ ,;:]*\b(?:otherwise|else(?:where)?|sinon|ailleurs|autrement)\b", re.IGNORECASE)
_AFTERTHOUGHT = re.compile(rf"[.,]? +(?:{words.INSTRUCTIONS}) ", re.IGNORECASE)
_ENDS_AN_OPERATOR = re.compile(r"(?:[-+*=]|\b(?:min|max))[\s{]*$")


def from_latex(piece: Piece, *, is_latex: bool) -> Piece:
    """Plain text goes through here too, for its braces. There, spaces stay as they were typed."""
    return Converter(piece, 0, is_latex, WIDE).result()


class Converter:
    def __init__(self, piece: Piece, depth: int, is_latex: bool, cell: str) -> None:
        if depth > MAX_DEPTH:
            raise piece.error(f"braces are nested more than {MAX_DEPTH} deep", "Simplify the expression.")
        self.piece, self.depth, self.is_latex, self.cell = piece, depth, is_latex, cell
        self.position = self.start = 0
        self.characters: list[str] = []
        self.offsets: list[int] = []
        self.lefts: list[tuple[int, str]] = []

    def result(self) -> Piece:
        while found := _TOKEN.match(self.piece.text, self.position):
            self.start, self.position = found.span()
            if found["side"] == "begin":
                self.environment(found["environment"].strip())
            elif found["side"]:
                self.put("\n")
            elif found["command"] is not None:
                self.command(found["command"])
            else:
                self.character(found)
        return Piece("".join(self.characters), self.offsets, self.piece.source)

    def put(self, *parts: Piece | str) -> None:
        for part in parts:
            piece = self.piece.written(part, self.start) if isinstance(part, str) else part
            self.characters += piece.text
            self.offsets += piece.offsets

    def tail(self, length: int = 30) -> str:
        return "".join(self.characters[-length:])

    def gap(self, spaces: str = " ") -> None:
        while self.tail(len(spaces)) != spaces:
            self.put(" ")

    def close_gap(self) -> None:
        while self.characters[-1:] == [" "]:
            del self.characters[-1], self.offsets[-1]

    def skip(self, pattern: re.Pattern[str] | str) -> str:
        found = re.compile(pattern).match(self.piece.text, self.position)
        self.position = found.end() if found else self.position
        return found[0] if found else ""

    def raw_argument(self) -> Piece:
        name = self.piece.text[self.start : self.position].partition("{")[0]
        argument, self.position = argument_at(self.piece, self.position, name)
        return argument

    def option(self) -> Piece | None:
        option, self.position = option_at(self.piece, self.position)
        return option

    def converted(self, piece: Piece, cell: str = WIDE) -> Piece:
        return type(self)(piece, self.depth + 1, self.is_latex, cell).result()

    def formula(self) -> Piece:
        """The next argument, on one line."""
        return self.converted(self.raw_argument().sub("\n", " ")).strip()

    def word(self, text: Piece | str) -> None:
        self.gap()
        self.put(text, " ")

    def character(self, found: re.Match[str]) -> None:
        text = found[0]
        if text == "{":
            self.group()
        elif text == "&":
            if self.cell == WIDE:
                self.gap(WIDE)
            else:
                self.put(self.cell)
        elif text == "_":
            self.subscript()
        elif text == "^":
            self.superscript()
        elif text == "$" and (pair := self.skip(r" *\$")):
            self.put("\n" if pair == "$" else WIDE)
        elif text == "$" and _AFTERTHOUGHT.match(self.piece.text, self.position):
            self.put("\n")
        elif text in "$~" or (
            text[0] == " " and self.is_latex and not re.search(r"[<>=] *[0-9]+$", self.tail())
        ):
            self.gap()
        else:
            self.put(self.piece.group(found))

    def group(self) -> None:
        """LaTeX prints no braces, but in typed text they are brackets. Where that could matter, they stay."""
        end = closing_brace(self.piece.text, self.start)
        if end is None:
            self.put("{")
            return
        inner, self.position = self.piece[self.position : end], end + 1
        if len(parts := list(inner.split(r"\\over(?![A-Za-z])"))) == 2:
            self.fraction(*(self.converted(part).strip() for part in parts))
            return
        inner = self.converted(inner)
        text = inner.text.strip()
        is_bare = re.fullmatch(r"[\w .,:'’]*|[^\W\d]+_\{[^{}]*\}|[-+]", text) and not re.search(
            r"\w *, *\w", text
        )
        if text == "," and re.match(r"000(?![0-9])", self.piece.text[self.position : self.position + 4]):
            self.put(" " if self.tail(1).isdigit() else ",")
        elif (
            _RELATION.search(text)
            or re.fullmatch("I? ?[RNZ]", text)
            or (not _BEFORE_A_SET.search(self.tail()) and (is_bare or (self.is_latex and text[:1] in "+-")))
        ):
            self.styled(inner)
        else:
            self.put("{", inner.sub("\n", " "), "}")

    def styled(self, inner: Piece) -> None:
        if re.search(r"[^\W\d_]{2}|\.[^0-9]", inner.text):
            self.word(inner.strip())
        else:
            self.put(inner)

    def subscript(self) -> None:
        if not re.match(r"\s*[{\\]", self.piece.text[self.position : self.position + 9]):
            if self.is_latex:
                self.close_gap()
            self.put("_")
            self.skip(" *" if self.is_latex else "")
            return
        self.close_gap()
        self.skip(r"\s*\\(?:text|math)[a-z]*(?=\s*\{)")
        self.index(self.formula())

    def index(self, inner: Piece) -> None:
        if _TAKES_A_RANGE.search(self.tail()) or re.search(r"[∑∏]\^(?:\w|\([^()]*\))$", self.tail()):
            self.put("_(", inner.sub("\n", ", "), ") ")
        else:
            self.put("_{", inner.sub(" +", ""), "}")

    def superscript(self) -> None:
        if self.is_latex:
            self.close_gap()
        if not re.match(r"\s*\{", self.piece.text[self.position : self.position + 9]):
            self.put("^")
            return
        inner = self.formula()
        if re.fullmatch(r"\( *[0-9] *\)", inner.text):
            mend = "Write an index below, as in x_1, and a power without brackets, as in x^2."
            raise self.piece.error(f"`^{{{inner.text}}}` may be an index or a power", mend, self.start)
        if re.fullmatch(r"[-+*ᵀ]+", inner.text):
            self.put("^", inner)
        else:
            self.put("^(", inner, ")")

    def fraction(self, top: Piece, bottom: Piece) -> None:
        if (top.text + bottom.text).isdigit() and re.search(r"(?<![\w^.])[0-9]+ ?$", self.tail()):
            mend = r"Write a mixed number as one fraction, and a product with \cdot."
            raise self.piece.error("a number before a fraction can be read in two ways", mend, self.start)
        top, bottom = (
            part if re.fullmatch("[0-9]+|[A-Za-z]", part.text) else part.joined("(", part, ")")
            for part in (top, bottom)
        )
        self.put("(", top, "/", bottom, ")")

    def command(self, name: str) -> None:
        if name in ("\\", ""):
            self.skip(_ROW_END)
            self.put("\n")
        elif name in commands.SYMBOLS:
            symbol = commands.SYMBOLS[name]
            if symbol in (" ", WIDE):
                self.gap(symbol)
            else:
                self.put(symbol)
        elif name in commands.NAMES:
            self.word(commands.NAMES[name])
        elif sense := commands.SENSE.fullmatch(name):
            self.word(sense[1])
        elif commands.SUBJECT_TO.fullmatch(name):
            self.word("s.t.")
        elif name in commands.WRAPPERS:
            self.wrapper(name, *commands.WRAPPERS[name])
        elif name in commands.GAPS:
            self.skip(r"\*")
            self.raw_argument()
            self.gap(WIDE)
        elif name in ("left", "right"):
            self.delimiter(name)
        elif not (self.construction(name) or self.layout(name)):
            self.put(self.piece[self.start : self.position], " ")

    def wrapper(self, name: str, passed: int, is_kept: bool) -> None:
        self.skip(r"\*")
        if passed:
            self.option()
        for _ in range(passed):
            self.raw_argument()
        if is_kept:
            raw = self.raw_argument()
            inner = self.converted(raw if r"\\" in raw.text else raw.sub("\n", " "))
            is_euler = name == "mathrm" and inner.text == "e"
            if is_euler:
                self.word("exp(1)")
            else:
                self.styled(inner)

    def construction(self, name: str) -> bool:
        """Converts a command that builds a formula from its arguments, if `name` is one."""
        if re.fullmatch("(?:[dtcs]|nice)?frac", name):
            self.fraction(self.formula(), self.formula())
        elif name == "sqrt":
            index = self.option()
            self.put("√", index.joined("[", index.strip(), "]") if index else "", "(", self.formula(), ")")
        elif name in commands.ACCENTS:
            self.put(unicodedata.normalize("NFC", self.formula().text + commands.ACCENTS[name]))
        elif name == "abs":
            self.put(" abs(", self.formula(), ")")
        elif name == "underset":
            below, main = self.formula(), self.formula()
            self.word(main)
            if _TAKES_A_RANGE.search(main.text):
                self.close_gap()
                self.index(below)
        elif name in ("underbrace", "overbrace"):
            self.put(self.formula())
            if self.skip(r"\s*[_^]"):
                self.raw_argument()
        elif name in ("num", "numprint", "np", "nombre"):
            self.put(self.formula())
        elif name == "substack":
            self.put(self.formula().sub("\n", ", "))
        elif name == "overline" and (span := self.skip(r"\{ *[0-9]+ *[,.]+ *\w+ *\}")):
            self.put(re.sub("[,.]+", "…", span[1:-1]))
        else:
            return False
        return True

    def layout(self, name: str) -> bool:
        """Converts a command that makes rows, spaces or tags, if `name` is one."""
        if name in ("item", "intertext", "shortintertext"):
            self.option()
            self.put("\n", "" if name == "item" else self.formula(), "\n")
        elif name == "systeme":
            self.skip(r"\*")
            self.option()
            self.put("\n", self.converted(self.raw_argument().sub(r"(?<![{\\]),", "\n")), "\n")
        elif name == "addConstraint":
            self.put("\n", self.formula())
            for gap in (" ", WIDE):
                if self.at_group():
                    self.put(gap, self.formula())
            self.put("\n")
        elif name in ("hskip", "kern", "mkern", "arraycolsep", "vskip", "tabcolsep"):
            self.skip(_LENGTH)
            self.gap(WIDE)
        elif name in ("eqno", "leqno"):
            self.skip(r"\s*\{?\([^()]*\)\}?")
        else:
            return False
        return True

    def at_group(self) -> bool:
        self.skip(r"\s*(?=\{)")
        return self.piece.text.startswith("{", self.position)

    def delimiter(self, side: str) -> None:
        """A bracket that gathers the constraints is no bracket of a formula."""
        mark = self.skip(_DELIMITER).strip()
        mark = commands.SYMBOLS.get(mark[1:], mark) if mark[:1] == "\\" else mark
        if side == "left":
            self.lefts.append((len(self.characters), mark))
        elif self.lefts:
            first, opening = self.lefts.pop()
            inner = "".join(self.characters[first + 1 :])
            is_whole = "\n" in inner.strip() or "." in (opening, mark)
            if is_whole and (_RELATION.search(inner) or "piecewise" in inner) and opening in tuple(".({[|"):
                self.characters[first] = " " if "piecewise" in inner[:20] else "\n"
                mark = "."
        self.put(" " if mark == "." else mark)

    def environment(self, name: str) -> None:
        if sense := commands.OPTIDEF.fullmatch(name):
            self.skip(_OPTIDEF_OPTIONS)
            variables, objective = self.formula(), self.formula()
            self.put("\n", sense[1], "_(", variables, ") ", objective, "\n")
            for _ in range(2):
                if self.at_group():
                    self.raw_argument()
            return
        self.skip(r" *\[(?:[tbchH!]+|[a-z]+ *=[^\[\]]*)\]")
        if commands.TABLES.fullmatch(name):
            self.raw_argument()
        end = re.compile(rf"\\end\s*\{{{re.escape(name)}\*?\}}").search(self.piece.text, self.position)
        body = self.piece[self.position : end.start() if end else self.position]
        if end and r"\begin" not in body.text:
            if _ENDS_AN_OPERATOR.search(self.tail()) and (branches := list(self.branches(body))):
                while self.characters[-1:] in (["\n"], [" "]):
                    del self.characters[-1], self.offsets[-1]
                self.put(" piecewise(", *listed(branches, ", "), ")")
                self.position = end.end()
                self.skip(r"\s*(?=\\right)")
                return
            if commands.MATRICES.fullmatch(name) and not _RELATION.search(self.converted(body).text):
                self.matrix(name, body)
                self.position = end.end()
                return
        self.put("\n")

    def matrix(self, name: str, body: Piece) -> None:
        if name[0] in "vV":
            mend = "Write each row out, or give the data as the keys `c`, `A`, `b` and `Q`."
            raise self.piece.error("a matrix cannot stand in the text of a problem", mend, self.start)
        rows = self.converted(body.sub("\n", " "), commands.MATRIX_CELL).sub("\n", commands.MATRIX_ROW)
        self.put(commands.MATRIX_OPEN, rows, commands.MATRIX_CLOSE)

    def branches(self, body: Piece) -> Iterator[Piece]:
        """The value and the condition of each row of a piecewise function; nothing, if it is a system."""
        rows = [row.strip(" ,.;&") for row in self.converted(body.sub("\n", " "), "&").split("\n")]
        parts: list[Piece] = []
        for row in filter(lambda row: row.text, rows):
            mark = _OTHERWISE.search(row.text) or _CONDITION.search(row.text)
            if not mark or _RELATION.search(row.text[: mark.start()]):
                return
            condition = row[mark.end() :].sub(_CONDITION, " ").strip()
            if bool(_RELATION.search(condition.text)) == (mark.re is _OTHERWISE) or _RELATION.match(
                condition.text
            ):
                return
            parts += [row[: mark.start()].strip(" &,"), *([condition] if condition.text else [])]
        yield from parts
