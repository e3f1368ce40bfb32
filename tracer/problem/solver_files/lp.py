"""Reads the CPLEX LP format."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from tracer.errors import InputError, Place
from tracer.problem.model import Problem, Sense
from tracer.problem.parser import MAX_OPERATIONS, check_size
from tracer.problem.solver_files.program import Program, Row, decimal, integer_error, limit

_SECTION = re.compile(
    r"\s*(?:(?P<min>minimi[sz]e|minimum|min)|(?P<max>maximi[sz]e|maximum|max)"
    r"|(?P<rows>subject\s+to|such\s+that|s\.t\.|st\.?|lazy\s+constraints)|(?P<bounds>bounds?)|(?P<end>end)"
    r"|(?P<integer>generals?|gen|integers?|int|binary|binaries|bin|semi-continuous|semis?|sos))(?=\s|$)(?!\s*[:<>=])",
    re.IGNORECASE,
)
_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)|(?P<relation><=|>=|=<|=>|==|[<>=≤≥])"
    r"|(?P<mark>[-+−:*^\[\]/])|(?P<name>[^\s\-+−:*^\[\]<>=≤≥]+(?:\[[\w,]+\])?)"
)


@dataclass(frozen=True)
class Word:
    kind: str
    text: str
    place: Place


class _Words:
    """One section, read from left to right. Only what is needed is cut up, so a huge file is refused early."""

    def __init__(self, lines: list[tuple[str, Place]], end: Place) -> None:
        self._words = (
            Word(found.lastgroup or "", found[0].replace("−", "-"), place)
            for text, place in lines
            for found in _TOKEN.finditer(text)
        )
        self._end, self._ahead = Word("end", "", end), list[Word]()

    def peek(self, distance: int = 0) -> Word:
        while len(self._ahead) <= distance:
            self._ahead.append(next(self._words, self._end))
        return self._ahead[distance]

    def accept(self, *texts: str) -> bool:
        return self.peek().text.lower() in texts and bool(self._ahead.pop(0))

    def take(self, kind: str) -> Word:
        if (word := self.peek()).kind != kind:
            found = f"`{word.text[:40]}`" if word.text else "the end of the section"
            mend = "Write each constraint like `name: 2 x + y <= 4`, with the number on the right."
            raise InputError(f"a {kind} is expected, and {found} is found", mend, word.place)
        return self._ahead.pop(0)

    def sign(self) -> int:
        side = 1
        while self.peek().text in ("+", "-"):
            side *= -1 if self.take("mark").text == "-" else 1
        return side

    def value(self) -> Word:
        """A signed number, or infinity."""
        lead = "-" if self.sign() < 0 else ""
        word = self.take("name" if self.peek().text.lower() in ("inf", "infinity") else "number")
        return Word("number", lead + word.text, word.place)

    @property
    def opens_with_value(self) -> bool:
        k = int(self.peek().text in ("+", "-"))
        is_value = self.peek(k).kind == "number" or self.peek(k).text.lower() in ("inf", "infinity")
        return is_value and self.peek(k + 1).kind == "relation"


def read_lp(text: str, place: Place, notices: list[str]) -> Problem:
    if sum(map(text.count, "+-[")) > MAX_OPERATIONS:
        raise InputError(
            f"the file has more than {MAX_OPERATIONS} operations", "Use a smaller problem.", place
        )
    program, kinds = Program(), []
    for kind, words in _sections(text, place):
        kinds.append(kind)
        if (kind in ("min", "max")) != (len(kinds) == 1):
            raise InputError(
                "the file must have one objective, at its top",
                "Begin with Minimize or Maximize.",
                words.peek().place,
            )
        if kind in ("min", "max"):
            program.sense = Sense(kind)
            _label(words)
            _terms(words, program, program.objective)
            words.take("end")
        while kind != "end" and words.peek().kind != "end":
            if kind == "integer":
                raise integer_error(words.peek().place)
            (_constraint if kind == "rows" else _bound)(words, program)
    if "end" not in kinds:
        notices.append(f"{place}: there is no `End`. Check that the file is complete.")
    return program.problem(place, notices)


def _sections(text: str, place: Place) -> Iterator[tuple[str, _Words]]:
    text = re.sub(r"\\\*[^\\]*\*\\", lambda comment: "\n" * comment[0].count("\n"), text)
    kind, lines, where, rows = "", list[tuple[str, Place]](), place, 0
    for number, line in enumerate(text.split("\n"), 1):
        if not (line := line.partition("\\")[0].strip()):
            continue
        if heading := _SECTION.match(line):
            yield from [(kind, _Words(lines, where))] if kind else ()
            kind, lines, line = heading.lastgroup or "", [], line[heading.end() :]
        where = Place(place.file, number)
        if not kind:
            mend = "Begin with Minimize or Maximize on a line of its own. For any other syntax, name the file .txt."
            raise InputError("this is not the CPLEX LP format", mend, where)
        lines.append((line, where))
        rows += kind == "rows" and any(mark in line for mark in "<>=")
        check_size(0, rows, where)
        if kind == "end":
            break
    yield from [(kind, _Words(lines, where))] if kind else ()


def _label(words: _Words) -> None:
    if words.peek(1).text == ":":
        words.take(words.peek().kind)
        words.take("mark")


def _terms(words: _Words, program: Program, row: Row, *, in_brackets: bool = False) -> None:
    is_first = True
    while words.peek().text in ("+", "-") or (is_first and words.peek().kind not in ("end", "relation")):
        side, is_first = words.sign(), False
        if not in_brackets and words.accept("["):
            inner = Row()
            _terms(words, program, inner, in_brackets=True)
            if not words.accept("]"):
                raise InputError(
                    "a `[` is not closed", "End the quadratic terms with `]`.", words.peek().place
                )
            divisor = _number(words) if words.accept("/") else Fraction(1)
            if divisor != (2 if row is program.objective else 1):
                cause = "in this format `[ ... ]` is followed by `/ 2` in the objective, and nowhere else"
                raise InputError(cause, "Mend the divisor and the coefficients.", words.peek().place)
            for names, value in inner.terms.items():
                row.add(names, side * value / divisor)
        else:
            has_number = words.peek().kind == "number"
            value = _number(words) if has_number else Fraction(1)
            is_constant = has_number and words.peek().kind != "name" and not words.accept("*")
            row.add(() if is_constant else _product(words, program), side * value)


def _number(words: _Words) -> Fraction:
    word = words.take("number")
    return decimal(word.text, word.place)


def _product(words: _Words, program: Program) -> tuple[str, ...]:
    factors = [words.take("name")]
    if words.accept("*"):
        factors.append(words.take("name"))
    elif words.accept("^"):
        if _number(words) != 2:
            raise InputError(
                "the only power in this format is 2", "Write the problem in a .txt file.", factors[0].place
            )
        factors *= 2
    for word in factors:
        program.column(word.text, word.place)
    return tuple(word.text for word in factors)


def _limit(row: Row, relation: str, value: Word, *, is_left: bool = False) -> None:
    """`<` means `<=` here."""
    is_upper, is_lower = (bool({*marks} & {*relation}) for marks in (("<≤", ">≥")[:: -1 if is_left else 1]))
    if not is_lower:
        row.high = limit(value.text, 1, value.place)
    if not is_upper:
        row.low = limit(value.text, -1, value.place)


def _constraint(words: _Words, program: Program) -> None:
    _label(words)
    row = program.row(words.peek().place)
    if has_left := words.opens_with_value:
        value = words.value()
        _limit(row, words.take("relation").text, value, is_left=True)
    _terms(words, program, row)
    if not has_left or words.peek().kind == "relation":
        relation, value = words.take("relation").text, words.value()
        _limit(row, relation, value)
        following = words.peek()
        if following.place == value.place and following.kind != "end" and words.peek(1).text != ":":
            mend = "Put the variables on the left, and each constraint on its own line."
            raise InputError(f"`{following.text[:40]}` follows the right-hand side", mend, following.place)


def _bound(words: _Words, program: Program) -> None:
    left = (words.value(), words.take("relation")) if words.opens_with_value else None
    name = words.take("name")
    column = program.column(name.text, name.place)
    if left:
        _limit(column, left[1].text, left[0], is_left=True)
    if not left and words.accept("free"):
        column.low = column.high = None
    elif not left or words.peek().kind == "relation":
        _limit(column, words.take("relation").text, words.value())
