"""Reads a use of complementary slackness, where the entries of the solution come out one at a time."""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

import sympy as sp

from tracer.marking.answers.gathering import cell_by_cell
from tracer.marking.answers.readings import likeness, value_text
from tracer.marking.answers.spellings import folded
from tracer.marking.answers.vocabulary import Strength
from tracer.marking.answers.yes_or_no import last_verdict, verdicts
from tracer.marking.claims.claim import Claim, Span
from tracer.marking.claims.exercise_text import ExerciseText
from tracer.marking.claims.sentences import is_numeric
from tracer.marking.claims.tuples import members
from tracer.marking.claims.values import Cell, Unreadable, read_cell
from tracer.marking.context import Context
from tracer.marking.readers.reader import EntryReader
from tracer.marking.runs import RESULT, STUDY, Key, Slot
from tracer.marking.tableaux.dictionaries import equation_of
from tracer.marking.tableaux.typed import RHS
from tracer.marking.values.matching import Written, agrees
from tracer.problem.plain import plain

_DECORATION = re.compile(r"\*|bar|star|opt|hat")
_ALPHABETS = ("u v w", "a b c d", "p q r s", "alpha beta gamma delta", "lambda mu nu")
_SLACK = re.compile(r"[set]_?\{?[0-9]\}?")
_DUAL = re.compile(r"(y|u|w|v|p|pi|lambda|mu|nu|alpha)([0-9]{0,2})")


class SlacknessReader(EntryReader):
    def __init__(self, context: Context, written: ExerciseText) -> None:
        super().__init__(context, written)
        self.claims, self.slackness = list(cell_by_cell(written.claims)), context.trace.root["Slackness"]
        self.key: Key = (STUDY, "primal_solution" if self.slackness.is_dual else "dual_solution")
        self.start, self.end = written.extent

    @staticmethod
    def suits(context: Context) -> bool:
        return "Slackness" in context.trace.root

    def read(self) -> None:
        self.enter_form(self.answers)
        found = self._entries()
        if found and self.key in self.slots and self.key not in self.found.entries:
            self._solution(found, self.slots[self.key])
        self._words(min((span[0] for each in found.values() for _, span in each), default=self.end))
        self._value()
        self._show()
        self.found.true += self._data()

    def _show(self) -> None:
        """What the solution and its value leave no need to spell out."""
        entries = self.found.entries
        is_concluded = (STUDY, "optimal") in entries and len(self.claims) > 1
        if self.key in entries or (is_concluded and self.key not in self.slots):
            self.found.shown |= self.slots.keys() - {(STUDY, "optimal")}
        if (RESULT, "value") in entries and not self.slackness.is_dual:
            self.found.shown.add((RESULT, "optimum"))  # The statement gives it.
        if self.key in entries and (RESULT, "value") in entries:
            self.found.shown.add((STUDY, "optimal"))
        said = entries.get((STUDY, "feasible"))
        if said and said.written.text == "no" and self.slackness.broken:
            self.found.shown.add((STUDY, "optimal"))

    @cached_property
    def _lettered(self) -> dict[str, str]:
        """The numbered name of each dual variable, where each has a letter of its own."""
        scalars = (each for each in self.claims if is_numeric(each.value) and len(members(each.value)) == 1)
        used = {_DECORATION.sub("", folded(name)) for claim in scalars for name in claim.names}
        used -= {folded(each.name) for each in self.context.problem.variables}
        size = len(self.slackness.sought.variables)
        for letters in (each.split()[:size] for each in _ALPHABETS):
            if 1 < size == len(used.intersection(letters)) and "y1" not in used:
                return {letter: f"y{k}" for k, letter in enumerate(letters, 1)}
        return {}

    def _data(self) -> Iterator[Span]:
        """The given point said again, and its slacks."""
        known, point = self.slackness.known, self.slackness.point
        slacks = {abs(gap) for gap in known.gaps(point)}
        for claim in (each for each in self.claims if is_numeric(each.value)):
            with suppress(Unreadable):
                values = [read_cell(part).value for part in members(claim.value)]
                if values == list(point) or (_SLACK.fullmatch(claim.name) and slacks >= {*values}):
                    yield claim.span

    def _scalars(self, claim: Claim) -> Iterator[tuple[str, int, str]]:
        """The letter, the position and the value of each entry that it gives."""
        own = [folded(each.name) for each in self.context.problem.variables]
        is_dual, size = self.slackness.is_dual, len(self.slackness.sought.variables)
        values = members(value_text(claim))
        names = members(claim.name.rstrip("^*T")) if claim.name[:1] in ("(", "[") else []
        pairs = zip(names, values, strict=True) if len(names) == len(values) else ()
        for name, value in pairs or ((name, value_text(claim)) for name in claim.names or ("",)):
            bare = _DECORATION.sub("", folded(re.sub(r"\^ ?T", "", name)))
            if re.search(r"[-+/]|\w\(|^[0-9]", name) or not is_numeric(value):
                continue
            bare = self._lettered.get(bare, bare)
            letter = _DUAL.fullmatch(bare) if bare not in own else None
            is_said = re.search(r"(?i)primal" if is_dual else r"(?i)dual", claim.lead)
            is_whole = (bare == "x" and bare not in own) if is_dual else bool(letter and not letter[2])
            if len(members(value)) == size and (
                is_whole or (is_said and not letter and bare != "x" and size > 1)
            ):
                yield from ((letter[1] if letter else "", k, v) for k, v in enumerate(members(value)))
            elif len(members(value)) == 1 and is_dual and bare in own:
                yield "", own.index(bare), value
            elif len(members(value)) == 1 and not is_dual and letter and 0 < int(letter[2] or 0) <= size:
                yield letter[1], int(letter[2]) - 1, value

    def _entries(self) -> dict[int, list[tuple[Cell, Span]]]:
        """Each value given to each entry, in the letter that the student uses most."""
        said = [(*each, claim.span) for claim in self.claims for each in self._scalars(claim)]
        letters = Counter(letter for letter, *_ in said if letter)
        usual = max(letters, key=lambda letter: (letter == "y", letters[letter]), default="")
        found: dict[int, list[tuple[Cell, Span]]] = {}
        for letter, k, value, span in said:
            with suppress(Unreadable):
                if letter in ("", usual):
                    cell = replace(read_cell(value), at=(k + 1,), span=span)
                    found.setdefault(k, []).append((cell, span))
        return found

    def _solution(self, found: dict[int, list[tuple[Cell, Span]]], slot: Slot) -> None:
        """The last value of each entry counts. One that breaks a constraint may end the work early."""
        last = {k: said[-1][0] for k, said in found.items()}
        is_whole = all(k in last or value == 0 for k, value in enumerate(slot.value))
        if not is_whole and (self.context.is_settled or not any(cell.value for cell in last.values())):
            return
        text = f"({', '.join(plain(last[k].value) if k in last else '·' for k in range(len(slot.value)))})"
        # A student who first turns a constraint round gets the opposite of its variable.
        dual = self.slackness.dual
        turned = set() if self.slackness.is_dual else {k for k, side in enumerate(dual.sides) if side < 0}
        signed = {k for k in turned if dual.rows[k] in dual.primal.inequalities}
        readings = [
            Written(
                text,
                [[[-last[k] if k in flip & last.keys() else last.get(k)] for k in range(len(slot.value))]],
            )
            for flip in (set(), signed, turned if signed else set())
        ]
        written = max(readings, key=lambda each: likeness(each, slot, self.context.setting) or 0)
        cells = [row[0] for row in written.grids[0]]
        wrong = [k for k, cell in enumerate(cells) if cell and not agrees(cell, slot.value[k], False)]
        spans = [next(span for cell, span in found[k] if cell.value == last[k].value) for k in wrong]
        span = min(spans, default=max(said[-1][1] for said in found.values()))
        self.enter(slot.key, written, span)
        self.found.true += [at for k, said in found.items() if k not in wrong for _, at in said if at != span]
        self.found.true += self._equations(slot.value)

    def _equations(self, solution: sp.Matrix) -> Iterator[Span]:
        """Those that the solution satisfies, whatever letter they give it."""
        values = {str(k): value for k, value in enumerate(solution, 1)}
        for claim in self.claims:
            if row := equation_of(replace(claim, sides=claim.sides[:1])):
                terms = [
                    (re.sub(r"\D", "", str(name)), cell.value)
                    for name, cell in row.cells.items()
                    if name != RHS
                ]
                is_known = terms and all(index in values for index, _ in terms)
                if (
                    is_known
                    and sum(factor * values[index] for index, factor in terms) == row.cells[RHS].value
                ):
                    yield claim.span

    def _words(self, solving: int) -> None:
        """Once the other problem's variables have values, "feasible" is said of those."""
        other = r"primal|\bx" if self.slackness.is_dual else r"dual|\b[yuw]_?[0-9*]?\b"
        for span, word, words in verdicts("feasible", self.text, self.start, self.end):
            if span[1] <= solving and not re.search(other, words):
                self.enter((STUDY, "feasible"), word, span)
        if said := last_verdict("optimal", self.text, self.start, self.end):
            self.enter((STUDY, "optimal"), said[1], said[0])

    def _value(self) -> None:
        slot = self.slots.get((RESULT, "value"))
        named = []
        for answer in self.answers if slot else ():
            # In `w = 16 + 21 = 37 = z`, the value is not the last side.
            claim = replace(answer.claim, sides=tuple(filter(is_numeric, answer.claim.sides)))
            with suppress(Unreadable):
                if slot and is_numeric(claim.value) and len(members(claim.value)) == 1:
                    is_right = agrees(read_cell(value_text(claim)), slot.value, False)
                    is_value = "value" in answer.offers or re.fullmatch(r"[gwWZ]\*?", claim.name)
                    if is_value and (is_right or answer.offers.get("value", 0) > Strength.WEAK):
                        named.append((is_right, claim))
        if named:
            claim = max(named, key=lambda each: each[0])[1]
            self.enter((RESULT, "value"), value_text(claim), claim.span)
            self.found.true += [each.span for is_right, each in named if is_right and each is not claim]
