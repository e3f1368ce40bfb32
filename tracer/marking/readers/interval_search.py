"""Reads the work of a search that shrinks an interval. The inner points are told by their place, not by their names."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

import sympy as sp

from tracer.exact.linalg import vector
from tracer.exact.numbers import Undecided, Undefined
from tracer.marking.answers.readings import value_text
from tracer.marking.answers.spellings import folded
from tracer.marking.answers.vocabulary import OPTIMAL
from tracer.marking.claims.claim import Claim, Heading
from tracer.marking.claims.exercise_text import ExerciseText
from tracer.marking.claims.tuples import members
from tracer.marking.claims.values import Cell, Unreadable, read_scalar
from tracer.marking.claims.words import REMOVES, plain_words
from tracer.marking.context import Context
from tracer.marking.readers.reader import EntryReader
from tracer.marking.runs import RESULT, Key
from tracer.marking.values.matching import Written, as_float

_RATIO = 0.618034
_INDEX = r"(?:[0-9]{0,2}|[kni])"
_LOW = re.compile(rf"(?:a|x?l|xlo|x?low|x?lower|xmin|xinf|lb|xa){_INDEX}")
_HIGH = re.compile(rf"(?:b|xu|xhi|x?high|x?upper|xmax|xsup|ub|xb){_INDEX}")
_POINT = re.compile(
    rf"(?:[cdpquvwmxtyz]|x[lrcdgpq]|xprime(?:prime)?|lambda|mu|alpha|beta|theta){_INDEX}[kni]?"
)
_DROPPED = re.compile(rf"(?:{REMOVES})(?: \S+){{0,2}}$")
_END = r"([-−]?[0-9]{1,9}(?:[.,][0-9]{1,15})?)"
_BETWEEN = re.compile(
    rf"(?<![\w.,/]){_END} *(?:<=?|≤) *[^\W\d](?:\^?\*|_?min|_?opt)? *(?:<=?|≤) *{_END}(?![\w/(])"
)
_ESTIMATE = re.compile(r"\b(?:midpoint|middle|milieu|estim\w+|approx\w+)")


@dataclass(frozen=True)
class _Said:
    """`role` is low, high, interval, point, value, optimum or result. A value has the `argument` of its function."""

    role: str
    cells: tuple[Cell, ...]
    claim: Claim
    name: str = ""
    argument: str = ""

    @property
    def numbers(self) -> list[float]:
        return [as_float(cell.value) or 0.0 for cell in self.cells]


@dataclass
class _Iteration:
    """As the student has it. `points` and `values` are the left and the right one, written or expected."""

    ends: list[float]
    points: list[float]
    values: list[float | None] = field(default_factory=lambda: [None, None])
    names: dict[str, int] = field(default_factory=dict)


class IntervalReader(EntryReader):
    def __init__(self, context: Context, written: ExerciseText) -> None:
        super().__init__(context, written)
        self.objectives = context.vocabulary.objectives | {"phi", "g", "h"}
        first = context.trace.root["Search"].first
        self.now = _Iteration(ends := [float(first.a), float(first.b)], _inner(ends))
        self.number, self.heading = 1, self.answers[0].claim.heading.number if self.answers else None
        self.pending: dict[str, _Said] = {}
        self.variable = folded(context.problem.variables[0].name)
        # What a rounded ratio moves a point by, and then what the student's decimals add.
        is_coarse = re.search(
            r"0[.,](?:62|38) ?[*×·(]|(?:[rτρφ]|tau|ratio) ?[=≈] ?0[.,](?:62|38)\b", self.text
        )
        self.drift = (ends[1] - ends[0]) * (3e-3 if is_coarse else 6e-5)
        self.unit = 0.0

    def read(self) -> None:
        takers = {
            "low": self._end,
            "high": self._end,
            "interval": self._interval,
            "point": self._point,
            "value": self._value,
            "optimum": self._optimum,
            "result": self._result,
        }
        for each in self._said():
            if each.role not in ("low", "high"):
                self._close_ends()
            heading = each.claim.heading
            if heading.path and each.claim.label in {name for _, name in self.slots}:
                self._of_a_form(each)
                continue
            if heading.number != self.heading and each.role in ("point", "value"):
                self._catch_up(heading.number)
            takers[each.role](each)
        self._close_ends()

    def _said(self) -> list[_Said]:
        said = list(self._valued())
        firsts = [each for each in said if each.role in ("low", "high") and each.name in ("a1", "b1")][:2]
        if len(firsts) == 2 and not any(
            self._is_near(s.numbers[0], end) for s in firsts for end in self.now.ends
        ):
            # Only one end moves at a time, so these letters name the inner points.
            said = [
                replace(each, role="point") if each.role in ("low", "high") and each.name[1:] != "0" else each
                for each in said
            ]
        for each in (each for each in self._enclosures() if each.numbers != self.now.ends):
            said.insert(sum(other.claim.span < each.claim.span for other in said), each)
        return said

    def _enclosures(self) -> Iterator[_Said]:
        """An interval as in 0 ≤ x* ≤ 6.18."""
        for found in _BETWEEN.finditer(self.text, *self.written.extent):
            ends = [end.replace("−", "-") for end in found.groups()]
            before = [each.heading for each in self.written.claims if each.span[0] <= found.start()]
            claim = Claim(found.span(), before[-1] if before else Heading(), sides=(f"[{'; '.join(ends)}]",))
            if not _DROPPED.search(
                plain_words(self.text[max(found.start() - 40, 0) : found.start()]).rstrip()
            ):
                yield _Said("interval", tuple(map(read_scalar, ends)), claim)

    def _valued(self) -> Iterator[_Said]:
        for answer in self.answers:
            claim = answer.claim
            with suppress(Unreadable):
                parts = members(re.sub(r"^\](.*)\[$", r"[\1]", value_text(claim)))
                cells = tuple(read_scalar(part) for part in parts[:3])
                if all(cell.is_finite for cell in cells):
                    yield from self._with_role(claim, cells)

    def _with_role(self, claim: Claim, cells: tuple[Cell, ...]) -> Iterator[_Said]:
        lead, sentence = plain_words(claim.lead), plain_words(claim.sentence)
        if len(cells) == 2 and claim.name != "λ" and not _DROPPED.search(lead):
            yield _Said("interval", cells, claim)
        if len(cells) != 1:
            return
        call = re.fullmatch(r"([^()]+)\((.*)\)", claim.name.replace(" ", ""))
        call = call if call and folded(call[1]) in (*self.objectives, "theta", "psi") else None
        name = folded(re.sub(r"\^ ?[({]+\w+[)}]+|[()]", "", claim.name or claim.label))
        concludes = claim.heading.concludes or OPTIMAL.search(sentence) or _ESTIMATE.search(sentence)
        is_final = re.search(r"\*|opt|star|bar|\bmid|^f_?\{?m(?:in|ax)", claim.name + " " + name) or name in (
            "value",
            "xm",
        )
        short = re.fullmatch(rf"(?:{'|'.join(self.objectives)}|y(?=[12]))([0-9]|[a-z]+[0-9]?)", name)
        if name == "optimum":
            yield _Said("optimum", cells, claim)
        elif call or short or name.rstrip("*") in (*self.objectives, "value"):
            argument = call[2] if call else short[1] if short else ""
            is_result = is_final or not argument or folded(argument) == self.variable
            yield _Said("result" if is_result else "value", cells, claim, name, argument)
        elif is_final or (concludes and name in ("", "x", self.variable, "xmin", "xmax")):
            if name or _ESTIMATE.search(lead) or re.search(r"\b(?:at|en)$", lead):
                yield _Said("optimum", cells, claim)
        elif _LOW.fullmatch(name) or _HIGH.fullmatch(name):
            yield _Said("low" if _LOW.fullmatch(name) else "high", cells, claim, name)
        elif _POINT.fullmatch(name) or re.fullmatch(rf"{re.escape(self.variable)}(?:[0-9]|(?:prime)+)", name):
            # Some books call d the distance from an end to the further point.
            is_distance = name[0] == "d" and any(re.match(r"x_?\{?[12]", a.claim.name) for a in self.answers)
            if not is_distance:
                yield _Said("point", cells, claim, name)

    def _of_a_form(self, said: _Said) -> None:
        path, name = self.step_named(said.claim.heading.path), said.claim.label
        path = RESULT if said.role in ("optimum", "result") else path
        numbers = said.numbers
        leeway = self._leeway(said)
        if name in ("x1", "x2"):
            self.now.points[int(name[1]) - 1] = numbers[0]
        elif name in ("f1", "f2", "value"):
            slot = self.slots.get((path, {"f1": "x1", "f2": "x2"}.get(name, "optimum")))
            at = self.now.points[int(name[1]) - 1] if name != "value" else None
            true = as_float(slot.entries[0][0]) if slot else None
            leeway = self._of_value(
                said, at if at is not None and true and abs(at - true) < 9 * leeway else true
            )
        self._enter((path, name), said, leeway)

    def _leeway(self, said: _Said) -> float:
        """That of a point, whose decimals count from here on."""
        if (
            said.role in ("point", "interval")
            and (places := max(cell.places or 0 for cell in said.cells)) > 1
        ):
            # 1.53 among numbers with four decimals has only lost its zeros.
            self.unit = min(self.unit or 1, 10.0**-places)
        return self.drift + 2 * self.unit

    def _f(self, x: float) -> float | None:
        with suppress(Undefined, Undecided):
            return as_float(self.context.problem.value(vector([sp.Rational(f"{x:.12g}")])))
        return None

    def _of_value(self, said: _Said, x: float | None) -> float:
        """A value that is right for the student's own point has the leeway of that point."""
        if x is None:
            return 0
        reach, unit = self.drift + 2 * self.unit, 10.0 ** -max(said.cells[0].places or 9, 1)
        near = [value for value in (self._f(x + k * reach) for k in (-1, 0, 1)) if value is not None]
        if not near or not min(near) - 2 * unit <= said.numbers[0] <= max(near) + 2 * unit:
            return 0
        return max(near) - min(near) + 2 * unit

    def _enter(self, key: Key, said: _Said, leeway: float) -> None:
        text, span = said.claim.value, said.claim.span
        cells = [replace(cell, leeway=0 if self.context.setting.exact else leeway) for cell in said.cells]
        is_vector = key[1] in ("interval", "optimum")
        written = Written.of_vector(text, cells) if is_vector else Written(text, [[[cell] for cell in cells]])
        if not self.enter(key, written, span) and key in self.found.entries:
            self.found.true.append(span)

    def _key(self, name: str) -> Key:
        return (f"iteration {self.number}",), name

    def _is_near(self, a: float, b: float) -> bool:
        return abs(a - b) <= self.drift + 2 * self.unit + (self.now.ends[1] - self.now.ends[0]) / 200

    def _advance(self, ends: list[float] | None = None) -> None:
        """To the next iteration: with the student's interval, or else with the one that their values give."""
        (a, b), (x1, x2), values = self.now.ends, self.now.points, self.now.values
        f1, f2 = (self._f(x) if v is None else v for x, v in zip((x1, x2), values, strict=True))
        keeps_left = ((f1 or 0) - (f2 or 0)) * self.context.problem.sense.sign <= 0
        ends = ends or ([a, x2] if keeps_left else [x1, b])
        following = _Iteration(ends, _inner(ends))
        for old, new, part in ((0, 1, (a, x2)), (1, 0, (x1, b))):
            if all(map(self._is_near, ends, part)):
                following.points[new], following.values[new] = self.now.points[old], values[old]
        self.now, self.number = following, self.number + 1

    @property
    def _is_begun(self) -> bool:
        return any(self._key(name) in self.found.entries for name in ("x1", "x2", "f1", "f2"))

    def _catch_up(self, heading: int | None) -> None:
        if (
            self._is_begun
            and heading is not None
            and self.heading is not None
            and None not in self.now.values
        ):
            self._advance()
        self.heading = heading

    def _end(self, said: _Said) -> None:
        if said.role in self.pending:
            self._close_ends()
        self.pending[said.role] = said

    def _close_ends(self) -> None:
        """`b = 2.47` alone leaves a as it was."""
        low, high = self.pending.pop("low", None), self.pending.pop("high", None)
        given = [each for each in (low, high) if each]
        if not given:
            return
        cells = tuple(
            each.cells[0] if each else Cell(sp.Rational(f"{end:.12g}"))
            for each, end in zip((low, high), self.now.ends, strict=True)
        )
        texts = (
            each.claim.value if each else f"{end:g}"
            for each, end in zip((low, high), self.now.ends, strict=True)
        )
        moved = [
            e for e in given if not self._is_near(e.numbers[0], self.now.ends[e.role == "high"])
        ] or given
        self._interval(_Said("interval", cells, replace(moved[0].claim, sides=(f"[{'; '.join(texts)}]",))))
        self.found.true += [each.claim.span for each in given if each is not moved[0]]

    def _interval(self, said: _Said) -> None:
        if all(map(self._is_near, said.numbers, self.now.ends)):
            self.found.true.append(said.claim.span)
        elif self._is_begun or self._shares_an_end(said):
            self._enter(self._key("interval"), said, self._leeway(said))
            self._advance(said.numbers)

    def _shares_an_end(self, said: _Said) -> bool:
        (a, b), (x1, x2) = self.now.ends, self.now.points
        return any(all(map(self._is_near, said.numbers, part)) for part in ((a, x2), (x1, b)))

    def _side(self, x: float) -> int:
        return int(abs(x - self.now.points[1]) < abs(x - self.now.points[0]))

    def _point(self, said: _Said) -> None:
        x, leeway = said.numbers[0], self._leeway(said)
        side = self._side(x)
        is_known = self._is_near(x, self.now.points[side])
        is_written = [self._key(name) in self.found.entries for name in ("x1", "x2")]
        is_renamed = self.now.names.get(said.name, side) != side
        if (self._is_begun and None not in self.now.values and (is_renamed or not is_known)) or (
            not is_known and all(is_written)
        ):
            self._advance()
        side = self._side(x)
        if not self._is_near(x, self.now.points[side]) and self._key(f"x{side + 1}") in self.found.entries:
            side = 1 - side
        self.now.names[said.name] = side
        if self._key(f"x{side + 1}") not in self.found.entries:
            self.now.points[side] = x
        self._enter(self._key(f"x{side + 1}"), said, leeway)

    def _value(self, said: _Said) -> None:
        argument, side = folded(said.argument), None
        with suppress(Unreadable):
            if re.fullmatch(r"-?[0-9]+[.,][0-9]+|-?[0-9]+" if "(" in said.claim.name else "", said.argument):
                cell = read_scalar(said.argument)
                if any(self._is_near(float(cell.value), end) for end in self.now.ends):
                    return
                self._point(
                    _Said("point", (cell,), replace(said.claim, sides=(said.argument,)), said.argument)
                )
                side = self.now.names[said.argument]
        if side is None:
            names = self.now.names
            if argument not in names and (_LOW.fullmatch(argument) or _HIGH.fullmatch(argument)):
                return
            side = next((names[name] for name in names if name.endswith(argument)), None)
        if side is None:
            gaps = [abs((self._f(x) or 0) - said.numbers[0]) for x in self.now.points]
            side = int(gaps[1] < gaps[0])
        if self._key(f"f{side + 1}") not in self.found.entries:
            self.now.values[side] = said.numbers[0]
        self._enter(self._key(f"f{side + 1}"), said, self._of_value(said, self.now.points[side]))

    def _optimum(self, said: _Said) -> None:
        """Courses differ on the estimate, so any other point of the last interval is true without being marked."""
        if self._is_begun and None not in self.now.values:
            self._advance()
        key, x, (a, b) = (RESULT, "optimum"), said.numbers[0], self.now.ends
        leeway = max(self._leeway(said), 10.0 ** -(said.cells[0].places or 9))
        is_own = abs(x - float(self.slots[key].value[0])) <= leeway
        is_last = self._key("x1") not in self.slots
        self.now.points = [x, x]
        if is_own or (is_last and not a - leeway <= x <= b + leeway):
            self._enter(key, said, leeway)
        elif is_last:
            self.found.true.append(said.claim.span)

    def _result(self, said: _Said) -> None:
        leeway = self._of_value(said, self.now.points[0])
        if (RESULT, "optimum") in self.found.entries:
            self._enter((RESULT, "value"), said, leeway)
        elif leeway:
            self.found.true.append(said.claim.span)


def _inner(ends: Sequence[float]) -> list[float]:
    a, b = ends
    return [b - _RATIO * (b - a), a + _RATIO * (b - a)]
