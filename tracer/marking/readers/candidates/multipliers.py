"""Reads the multipliers of an analytic solution: their values, their signs, and whose each one is."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import islice, product

import sympy as sp

from tracer.exact.linalg import vector
from tracer.marking.answers.gathering import MULTIPLIER
from tracer.marking.answers.readings import Answer
from tracer.marking.answers.spellings import folded
from tracer.marking.answers.vocabulary import Strength
from tracer.marking.claims.claim import Claim, Span, overlap
from tracer.marking.claims.exercise_text import ExerciseText
from tracer.marking.claims.sentences import is_numeric
from tracer.marking.claims.values import Cell
from tracer.marking.readers.candidates.cases import case_multipliers, lone_multipliers
from tracer.marking.readers.candidates.lagrangian import Lagrangian
from tracer.marking.readers.candidates.mentions import Mention, numbers_in
from tracer.marking.readers.candidates.numbering import Numbering, index_of
from tracer.marking.report import Remark
from tracer.marking.runs import Slot
from tracer.marking.values.entries import Entry
from tracer.marking.values.matching import Written, is_about
from tracer.marking.values.typable import typable
from tracer.problem.model import Problem
from tracer.trace.hints import Hint

_MOST_TRIED = 200


@dataclass(frozen=True, eq=False)
class Multiplier:
    """`label` is its name as typed. An entry of a vector of some `size` is numbered by its place."""

    label: str
    cell: Cell
    claim: Claim
    size: int = 0

    @property
    def name(self) -> str:
        return folded(self.label).rstrip("*")


@dataclass(frozen=True)
class Reading:
    """`text` is what is judged. Where that is not what was written, a report has `quoted` instead."""

    text: str
    read: Sequence[Multiplier]
    wrong: Sequence[Multiplier] = ()
    remarks: tuple[Remark, ...] = ()
    quoted: str = ""
    signs: tuple[int, ...] = (1, 1)
    follows: bool = False

    def lettered(self, letters: Mapping[int, int]) -> "Reading":
        """With the student's own letters for the multipliers."""
        remarks = (
            replace(r, details=tuple(str(d).translate(letters) for d in r.details)) for r in self.remarks
        )
        return replace(self, remarks=tuple(remarks), quoted=self.quoted.translate(letters))

    def entry(self, slot: Slot, written: ExerciseText) -> Entry:
        wrong = tuple(each.claim.span for each in self.wrong)
        span = wrong[0] if wrong else max(each.claim.span for each in self.read)
        value = Written(self.text, signs=self.signs, quoted=self.quoted)
        entry = Entry(written.line(span), slot.path, slot.quantity, value, None, span, self.remarks, wrong)
        return replace(entry, follows=self.follows)


def _is_an_equation(claim: Claim, variables: set[str]) -> bool:
    """`Ly = 2y - λ = 0` is a derivative, and `μy = 0` a product: neither gives a multiplier."""
    found = MULTIPLIER.fullmatch(folded(claim.name))
    if not found or claim.value != "0":
        return False
    is_a_derivative = found[1] == "l" and not all(map(is_numeric, claim.sides)) and not claim.names[1:]
    return is_a_derivative or (found[2] in variables and ("_" not in claim.name or claim.name[0] == "L"))


def multipliers_in(answers: Iterable[Answer], problem: Problem) -> Iterator[Multiplier]:
    variables = {folded(each.name) for each in problem.variables}

    def is_a_name(label: str) -> bool:
        name = folded(label).rstrip("*")
        return bool(MULTIPLIER.fullmatch(name)) and name not in variables

    for answer in answers:
        claim = answer.claim
        is_named = is_a_name(claim.name) and answer.label.stem and not answer.label.argument
        if not is_named and answer.offers.get("multipliers") is not Strength.SURE:
            continue
        if _is_an_equation(claim, variables):
            continue
        cells, labels = numbers_in(claim), list(filter(is_a_name, claim.names)) or ["λ"]
        is_a_vector = 1 < len(cells) <= len(problem.constraints) and index_of(folded(labels[0])) is None
        for k, cell in enumerate(cells, 1):
            own = [f"{labels[0].rstrip('^*')}{k}"] if is_a_vector and "±" not in claim.value else labels
            yield from (Multiplier(label, cell, claim, len(cells) * is_a_vector) for label in own)


def _is_among(cell: Cell, values: Iterable[sp.Expr]) -> bool:
    """The sign of a multiplier is a convention."""
    return any(is_about(cell, value) or is_about(-cell, value) for value in values)


def _has_all(typed: Sequence[Multiplier], values: Iterable[sp.Expr]) -> bool:
    return all(any(_is_among(each.cell, [value]) for each in typed) for value in values if value != 0)


def _quoted(typed: Iterable[Multiplier]) -> str:
    ordered = sorted(typed, key=lambda each: (each.claim.span, each.label))
    return "{" + ", ".join(dict.fromkeys(f"{m.label} = {typable(m.cell.value)}" for m in ordered)) + "}"


def _labels(typed: Iterable[Multiplier]) -> str:
    return ", ".join(sorted({each.label for each in typed}))


class Multipliers:
    """`vectors` are those of the student's run, and `truth` the true ones. `true` collects right working."""

    def __init__(
        self,
        problem: Problem,
        written: ExerciseText,
        typed: Sequence[Multiplier],
        vectors: Sequence[sp.Matrix],
        truth: Sequence[sp.Matrix],
        lagrangian: Lagrangian | None = None,
    ) -> None:
        self.problem, self.written, self.typed, self.vectors = problem, written, typed, vectors
        self.truth, self.lagrangian = truth, lagrangian
        self.signs = lagrangian.signs if lagrangian else (1,) * len(problem.constraints)
        self.known = [value for member in (*vectors, *truth) for value in member]
        self.names = list(dict.fromkeys(each.name for each in typed))
        self.numbering = Numbering(problem, written.text[slice(*written.extent)], self.names)
        start = written.extent[0]
        self.true: list[Span] = [(start + a, start + b) for a, b in self.numbering.lines()]

    def reading(
        self, mentions: Sequence[Mention], kept: Sequence[Mention], untrue: Sequence[Mention] = ()
    ) -> Reading | None:
        """`untrue` are the points that the student keeps, and that are no candidates."""
        # Where no multipliers fit a wrong point, the student's run has zeros, which nobody wrote.
        has_blank = not all(any(member) for member in self.vectors)
        astray = [m for m in untrue if has_blank and case_multipliers(self.problem, m.cells) is None]
        if astray:
            self.vectors = self.truth
        reading = self._of_the_run(mentions, kept)
        reading = self._of_wrong_points(mentions, astray) or reading
        return reading and replace(reading, signs=self.signs)

    def _of_wrong_points(self, mentions: Sequence[Mention], astray: Sequence[Mention]) -> Reading | None:
        """A value beside such a point follows if one of the equations gives it there."""
        beside = {
            each: near
            for each in self.typed
            if astray and each.cell.value != 0 and not _is_among(each.cell, self.known)
            if (near := self._nearest(each, mentions)) and any(near.texts == m.texts for m in astray)
        }
        following = [each for each, near in beside.items() if self._follows(each, near)]
        wrong = [each for each in beside if each.name not in {m.name for m in following}]
        if following and not wrong:
            self.true += [each.claim.span for each in following]
            reading = self._mistaken(following, Hint.WRONG_MULTIPLIER, self._numbered())
            return replace(reading, read=following, wrong=(), remarks=(), follows=True)
        if len(beside) == len(wrong) == 1 and abs(self._line(wrong[0]) - self._line(beside[wrong[0]])) <= 1:
            return self._mistaken(wrong, Hint.WRONG_MULTIPLIER, self._numbered())
        return None

    def _follows(self, typed: Multiplier, point: Mention) -> bool:
        values = {each.name: each.cell.value for each in self._with_neighbours([typed])}
        met, met_anyway = (
            self.numbering.equations_met((cell.value for cell in point.cells), values | {typed.name: value})
            for value in (typed.cell.value, typed.cell.value + 10)
        )
        rounded = replace(typed.cell, places=typed.cell.places or 6)
        return bool(met - met_anyway) or _is_among(rounded, lone_multipliers(self.problem, point.cells))

    def _numbered(self) -> dict[str, int]:
        terms = self.lagrangian.terms if self.lagrangian else {}
        return self.numbering.shown() | {name: k for name, (k, _) in terms.items()}

    def _nearest(self, typed: Multiplier, mentions: Sequence[Mention]) -> Mention | None:
        line, start = self._line(typed), typed.claim.span[0]
        return min(mentions, key=lambda m: (abs(self._line(m) - line), abs(m.span[0] - start)), default=None)

    def _of_the_run(self, mentions: Sequence[Mention], kept: Sequence[Mention]) -> Reading | None:
        is_whole = _has_all(self.typed, (value for member in self.vectors for value in member))
        if wrong := [each for each in self.typed if self._is_wrong(each, mentions, kept, is_whole)]:
            return self._mistaken(wrong, Hint.WRONG_MULTIPLIER, self._numbered())
        return self._whole(kept) if is_whole and self.typed else None

    def doubted(self, span: Span) -> Reading | None:
        """Around a value that something else has taken for the answer."""
        taken = [each for each in self.typed if overlap(each.claim.span, span)]
        group = self._with_neighbours(taken) if taken else []
        wrong = [each for each in group if each.cell.value and not _is_among(each.cell, self.known)]
        return self._mistaken(wrong, Hint.WRONG_MULTIPLIER, self.numbering.shown()) if wrong else None

    def _line(self, each: Multiplier | Mention) -> int:
        return self.written.line(each.claim.span)

    def _is_wrong(
        self, typed: Multiplier, mentions: Sequence[Mention], kept: Sequence[Mention], is_whole: bool
    ) -> bool:
        cell, line, near = typed.cell, self._line(typed), self._nearest(typed, mentions)
        weights = case_multipliers(self.problem, near.cells) if near else None
        own = [sp.Rational(round(each, 9)) for each in weights or ()]
        rounded = replace(cell, places=cell.places or 6)
        if cell.value == 0 or _is_among(cell, self.known) or _is_among(rounded, own):
            self.true.append(typed.claim.span)
            return False
        if near is None or near not in kept or not own or "rejected" in near.tags:
            return False
        # With none missing, a number in place of a zero shows by standing among all the others.
        beside = [other for other in self.typed if self._line(other) == line]
        is_a_list = len(beside) == len(self.problem.constraints) and any(
            _has_all(beside, each) for each in (own, *self.vectors)
        )
        return not is_whole or (is_a_list and abs(line - self._line(near)) <= 1 and bool(cell.value > 0))

    def _with_neighbours(self, typed: Sequence[Multiplier]) -> list[Multiplier]:
        """And the other multipliers of the same case, which stand on their lines or next to them."""
        group = {each.name: each for each in typed}
        for other in sorted(self.typed, key=lambda m: abs(m.claim.span[0] - typed[0].claim.span[0])):
            gap = min(abs(self._line(other) - self._line(each)) for each in group.values())
            if gap == 0 or (gap == 1 and other.claim.label):
                group.setdefault(other.name, other)
        return sorted({*group.values(), *typed}, key=self.typed.index)

    def _mistaken(self, wrong: Sequence[Multiplier], hint: Hint, shown: Mapping[str, int]) -> Reading:
        group, size = self._with_neighbours(wrong), len(self.problem.constraints)
        laid = {shown.get(m.name, (index_of(m.name) or 1) - 1): m.cell.value for m in group}
        values = vector(self.signs[k] * laid.get(k, 0) for k in range(size))
        is_laid = (
            len(laid) == len(group)
            and len(self.vectors) == 1
            and all(k in laid for k, value in enumerate(self.vectors[0]) if value != 0)
            and all(0 <= k < size for k in laid)
            and values != self.vectors[0]
        )
        text = typable(values) if is_laid else f"({'; '.join(typable(each.cell.value) for each in wrong)})"
        return Reading(
            text, group, wrong, (Remark(hint, (_labels(wrong),)),), "" if is_laid else _quoted(group)
        )

    def _whole(self, kept: Sequence[Mention]) -> Reading:
        """Every value is there, though perhaps under the name of another."""
        columns = {k: own for k, own in enumerate(zip(*self.vectors, strict=True)) if any(own)}
        # Beside a single constraint, the index of a multiplier counts the candidates.
        has_several = len(self.problem.constraints) > 1
        ways = list(self._ways(columns)) if has_several else []
        shown = self._shown(len(columns)) if ways else {}
        way = min(
            ways,
            key=lambda way: (
                sum(shown.get(name, k) != k for k, name in way.items()),
                sum(not self.numbering.is_usual(name, k) for k, name in way.items()),
            ),
            default={},
        )
        carriers = {(k, v): self._carrier(way.get(k), v) for k, own in columns.items() for v in own if v != 0}
        if not any(shown.get(name, k) != k for k, name in way.items()):
            shown |= self._by_equations(way, carriers, kept)
        if misplaced := [each for (k, _), each in carriers.items() if way and shown.get(each.name, k) != k]:
            return self._mistaken(misplaced, Hint.MISPLACED_MULTIPLIER, shown)
        remarks = []
        if not all(self.numbering.is_usual(name, k) for k, name in way.items()):
            pairs = sorted({f"{each.label} → ({k + 1})" for (k, _), each in carriers.items()})
            is_shown = all(name in shown for name in way.values())
            remarks.append(
                Remark(Hint.RENUMBERED if is_shown else Hint.MAYBE_RENUMBERED, (", ".join(pairs),))
            )
        if opposite := [each for (_, value), each in carriers.items() if not is_about(each.cell, value)]:
            remarks.append(Remark(Hint.OTHER_SIGN, (_labels(opposite),)))
        # Zeros beside another value do not say that all are zero.
        others = {self._line(m) for m in self.typed if m.cell.value != 0 and m.claim.span not in self.true}
        zeros = [each for each in self.typed if each.cell.value == 0 and self._line(each) not in others]
        read = list(carriers.values()) or zeros[-1:]
        text = "{" + "; ".join(map(typable, self.vectors)) + "}"
        # The sheet's vector is printed only where the names plainly give it.
        is_plain = not has_several or (ways and all(index_of(name) == k + 1 for k, name in way.items()))
        return Reading(text, read, (), tuple(remarks), "" if is_plain and not remarks else _quoted(read))

    def _shown(self, tight: int) -> dict[str, int]:
        """A short vector may list the tight constraints alone, and a bare λ may serve each case in turn."""
        short = {each.name for each in self.typed if 0 < each.size < len(self.numbering.functions)}
        return {
            name: k
            for name, k in self.numbering.shown().items()
            if name not in short and (tight > 1 or index_of(name) is not None)
        }

    def _ways(self, columns: Mapping[int, Sequence[sp.Expr]]) -> Iterator[dict[int, str]]:
        """Each way to give the constraints distinct names that bear all their values."""
        bearers = [
            [name for name in self.names if _has_all([m for m in self.typed if m.name == name], own)]
            for own in columns.values()
        ]
        for names in islice(product(*bearers), _MOST_TRIED):
            if len(set(names)) == len(names):
                yield dict(zip(columns, names, strict=True))

    def _carrier(self, name: str | None, value: sp.Expr) -> Multiplier:
        """The last that has this value, with its sign if one has."""
        found = [each for each in self.typed if name in (None, each.name) and _has_all([each], [value])]
        return max(reversed(found), key=lambda each: is_about(each.cell, value))

    def _by_equations(
        self,
        way: Mapping[int, str],
        carriers: Mapping[tuple[int, sp.Expr], Multiplier],
        kept: Sequence[Mention],
    ) -> dict[str, int]:
        """The sheet's numbering, if the student's equations hold in it and fail with their values as named."""
        usual = {name: k for name in self.names if (k := (index_of(name) or 0) - 1) in way}
        if (
            len(self.vectors) != 1
            or not kept
            or len(usual) != len(way)
            or all(way[k] == n for n, k in usual.items())
        ):
            return {}
        values, point = {k: each.cell.value for (k, _), each in carriers.items()}, kept[-1].cells
        as_named, as_usual = (
            self.numbering.equations_met((cell.value for cell in point), {n: values[k] for n, k in pairs})
            for pairs in (((name, k) for k, name in way.items()), usual.items())
        )
        return usual if as_named < as_usual else {}
