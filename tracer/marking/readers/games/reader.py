"""Reads the work on a matrix game: its bounds, what it removes, the two strategies and the value."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

import sympy as sp

from tracer.marking.answers.readings import value_text
from tracer.marking.answers.spellings import folded
from tracer.marking.claims.claim import Claim, Heading, Span, span_of
from tracer.marking.claims.exercise_text import ExerciseText
from tracer.marking.claims.tables import bare, is_number
from tracer.marking.claims.tuples import members
from tracer.marking.claims.values import Cell, Unreadable, read_scalar
from tracer.marking.claims.words import plain_words
from tracer.marking.context import Context
from tracer.marking.readers.games.tableaux import tableau_entries
from tracer.marking.readers.games.words import GameWords
from tracer.marking.readers.reader import EntryReader
from tracer.marking.values.matching import Written

_LISTS = {
    "row_minima": r"row[ _]?min\w*|min\w* (?:of|in|de|des|par|sur) (?:the |each |chaque |les )?(?:rows?|lignes?)",
    "column_maxima": r"col\w*[ _]?max\w*|max\w* (?:of|in|de|des|par|sur) (?:the |each |chaque |les )?col\w+",
}
_BOUNDS = {
    "maximin": r"maxi?[-_ i]*min|lower value|valeur inferieure|underline\W*v\W*?|v\u0332|\bv_?(?:-|l\b|inf)|^max ?[({]|max\w* (?:of|des) (?:the )?(?:row )?min",
    "minimax": r"mini?[-_ j]*max|upper value|valeur superieure|overline\W*v\W*?|v\u0304|\bv_?(?:\+|u\b|sup)|^min ?[({]|min\w* (?:of|des) (?:the )?(?:column )?max",
}
_VALUE = re.compile(
    r"\b(?:value|valeur|le jeu vaut|game is worth)\b(?: (?:of|the|game|du|jeu|is|est|vaut|de|so|donc|alors|then|original|initial|equals|egale|a|:))*$"
)
_GAIN = re.compile(
    r"\b(?:(?:expected|average) (?:payoff|gain)|gain (?:moyen|espere)|esperance de gain)(?: is| est| de| vaut| :)*$"
)
_SHIFTED = re.compile(
    r"\b(?:shifted|modified|new|augmented|nouveau|nouvelle|modifiee?|translatee?|decalee?)\b"
)
_LETTERS = {"p": True, "x": True, "q": False, "y": False}
# A strategy may have the names of its rows or columns above it.
_WITH_LABELS = re.compile(r"^[(\[](?:[ ,]*[A-Za-z]_?\{?[0-9]\}?)+ *;([^;]*)[)\]]$")
_ABOUT = sp.Rational(1, 40)


class GameReader(EntryReader):
    def __init__(self, context: Context, written: ExerciseText) -> None:
        super().__init__(context, written)
        guesses = {each.claim.span for each in self.all_answers} - {each.claim.span for each in self.answers}
        self.kept = replace(written, claims=[each for each in written.claims if each.span not in guesses])
        self.claims = [each.claim for each in self.answers if not each.claim.table]
        self.named = {name: slot for (path, name), slot in self.slots.items() if len(path) == 1}
        self.words = GameWords(context.problem, self.text, self.kept.extent if self.kept.claims else (0, 0))
        self.sizes = self.words.sizes
        self.dropped: dict[bool, set[int]] = {True: set(), False: set()}

    def read(self) -> None:
        free = []
        for claim in self.claims:
            if claim.label in self.named and (claim.heading.path or "_" in claim.label):
                self._enter(claim.label, claim.all_values, claim.span)
            elif (key := (claim.heading.path, claim.label)) in self.slots:
                self.enter(key, claim.all_values, claim.span)
            else:
                free.append(claim)
        tables = [each for each in self.kept.claims if each.table]
        for table in tables:
            self._margins(table)
            self._payoffs(table)
        for claim in free:
            self._bounds(claim)
        self._in_words()
        self._dominance()
        self._strategies(
            sorted([*free, *filter(None, map(_as_a_strategy, tables))], key=lambda each: each.span)
        )
        self._value(free)
        self._show()
        if tables:
            self.found.entries |= tableau_entries(self.found.entries, self.context, self.kept)

    def _has(self, name: str) -> bool:
        return name in self.named and self.named[name].key in self.found.entries

    def _enter(self, name: str, text: str, span: Span, cells: Sequence[Cell] = ()) -> None:
        slot, value = self.named[name], Written.of_vector(text, cells) if cells else text
        if not self.enter(slot.key, value, span):
            again = self.entry(slot.path, slot.quantity, value, span)
            self.found.true += [span] * self.context.is_right(again.written, slot)

    def _margins(self, claim: Claim) -> None:
        """The payoff table, with the minima beside it and the maxima below."""
        assert claim.table
        rows = [[bare(cell) for cell in row if is_number(cell.text)] for row in claim.table.rows]
        height, width = self.sizes[True], self.sizes[False]
        first = [str(each) for each in self.context.problem.given["payoff"][0, :]]
        if len(rows) < height or [cell.text for cell in rows[0][:width]] != first:
            return
        beside = [row[width] for row in rows[:height] if len(row) == width + 1]
        below = rows[height][:width] if rows[height:] else []
        heads = " ".join(cell.text for cell in (*claim.table.header, claim.table.rows[-1][0]))
        for name, cells, size in (("row_minima", beside, height), ("column_maxima", below, width)):
            if len(cells) == size and (not claim.table.header or re.search("(?i)min|max", heads)):
                self._enter(name, f"({'; '.join(cell.text for cell in cells)})", span_of(*cells))

    def _payoffs(self, claim: Claim) -> None:
        """The table said again, whole or once it is reduced."""
        assert claim.table
        game = [list(map(str, row)) for row in self.context.problem.given["payoff"].tolist()]
        for row in claim.table.rows:
            cells = [cell for cell in row if is_number(cell.text)]
            if cells and any(all(bare(cell).text in line for cell in cells) for line in game):
                self.found.true.append(span_of(*cells))

    def _bounds(self, claim: Claim) -> None:
        said, cells = plain_words(f"{claim.lead} {' '.join(claim.names)}".strip()), _cells(claim)
        if len(cells) == 1:
            for name in (name for name, pattern in _BOUNDS.items() if re.search(pattern, said)):
                # In "no saddle point as maximin < minimax = 6", only the last word has the value.
                rest = re.split(_BOUNDS[name], self.words.clause_before(claim.span[1]))[-1]
                if not re.search(r"[<>≠≤≥]|!=", rest):
                    self._enter(name, value_text(claim), claim.span)
            return
        for name in (
            name
            for name, pattern in _LISTS.items()
            if cells and re.search(f"(?:{pattern})[^0-9]{{0,12}}$", said)
        ):
            self._enter(name, claim.all_values, claim.span, cells)

    def _in_words(self) -> None:
        """Bounds and their lists, in a sentence that makes no claim of them."""
        sizes = {"row_minima": self.sizes[True], "column_maxima": self.sizes[False]}
        for name, pattern in (_LISTS | _BOUNDS).items():
            for numbers, span in () if self._has(name) else self.words.numbers_after(pattern):
                if len(numbers) == sizes.get(name, 1):
                    self._enter(name, f"({'; '.join(numbers)})" if name in sizes else numbers[0], span)
        for found in re.finditer(
            r"(max\w*min|min\w*max) ?= ?(-?[0-9][0-9./]*) ?= ?m\w*(?:min|max)\b(?! ?[=(])", self.words.text
        ):
            for name in _BOUNDS:
                self._enter(name, found[2], found.span(2))

    def _dominance(self) -> None:
        mentions = list(self.words.dropped())
        for is_row, name in ((True, "dropped_rows"), (False, "dropped_columns")):
            own = [each for each in mentions if each.is_row is is_row]
            self.dropped[is_row] = {each.number for each in own}
            if own and name in self.named:
                numbers = tuple(sorted(self.dropped[is_row]))
                culprits = [each for each in own if each.number not in self.named[name].value]
                self._enter(name, f"{{{', '.join(map(str, numbers))}}}", (culprits or own)[0].span)

    def _stated(
        self, claims: Sequence[Claim]
    ) -> tuple[dict[bool, tuple[Claim, list[Cell]]], dict[bool, dict[int, Claim]]]:
        """For each player, the last strategy that is given whole, and the probabilities that are given one by one."""
        stated: dict[bool, tuple[Claim, list[Cell]]] = {}
        weights: dict[bool, dict[int, Claim]] = {True: {}, False: {}}
        reach = 0
        for claim in claims:
            cells = _cells(claim)
            letter = re.fullmatch(
                r"([pqxy])([0-9]{0,2})(?:\*|opt|star)?|([pqxy])1([pqxy])|((?:[pqxy][0-9]\*?){2,})\*?",
                folded(claim.name),
            )
            side = _LETTERS.get(folded(claim.name)[:1]) if letter else None
            line = self.text.rfind("\n", 0, claim.span[0]) + 1
            end = claim.span[0] + max(self.text[slice(*claim.span)].find("("), 0)
            player = self.words.player_before(end, max(reach, line - 80))
            if len(cells) == 1 and letter and letter[1] and 0 <= cells[0].value <= 1:
                owner = bool(side) if letter[1] in "pq" or player is None else player
                index = int(letter[2] or 0)
                is_again = (
                    letter[1] == "p"
                    and not index
                    and self.words.player_before(end, max(line - 200, 0)) is False
                )
                weights[owner and not is_again][index] = claim
            elif len(cells) > 1 and _is_a_strategy(claim, cells, bool(letter), player is not None):
                is_firm = side is not None and self.words.player_before(end, max(reach, line)) is None
                owner = bool(side) if is_firm else self._owner(cells, stated) if player is None else player
                stated[owner], reach = (claim, self._spread(owner, cells)), claim.span[1]
        return stated, weights

    def _strategies(self, claims: Sequence[Claim]) -> None:
        """A full statement counts, or else what the probabilities or a saddle point say."""
        (stated, weights), saddle = self._stated(claims), self.words.saddle()
        for is_row, name in ((True, "p"), (False, "q")):
            right = list(self.named[name].value)
            self.found.true += [
                each.span for each in weights[is_row].values() if _cells(each)[0].value in right
            ]
            if is_row in stated:
                claim, cells = stated[is_row]
                self._enter(name, claim.all_values, claim.span, cells)
            elif cells := self._from_weights(is_row, weights[is_row]):
                last = max(weights[is_row].values(), key=lambda each: each.span)
                self._enter(name, f"({', '.join(str(cell.value) for cell in cells)})", last.span, cells)
            elif (said := self.words.probabilities(is_row)) and (said[min(said)][0] != "1" or not saddle):
                texts = [said.get(k, ("0",))[0] for k in range(1, self.sizes[is_row] + 1)]
                cells = [cell for text in texts for cell in _cells(Claim((0, 0), Heading(), sides=(text,)))]
                self._enter(name, f"({'; '.join(texts)})", said[min(said)][1], cells)
            elif saddle:
                pure = [int(k == saddle[not is_row]) for k in range(1, self.sizes[is_row] + 1)]
                self._enter(name, str(tuple(pure)), saddle[2], [Cell(sp.Integer(each)) for each in pure])

    def _owner(self, cells: list[Cell], stated: dict[bool, tuple[Claim, list[Cell]]]) -> bool:
        """With no name and no player, by its size, and else the row player's comes first."""
        fitting = [side for side, size in self.sizes.items() if size == len(cells)]
        return fitting[0] if len(fitting) == 1 else True not in stated

    def _supports(self, is_row: bool) -> Iterator[list[int]]:
        """The strategies, from 1, that a short vector may be about."""
        every, name = range(1, self.sizes[is_row] + 1), "dropped_rows" if is_row else "dropped_columns"
        yield [k for k in every if k not in self.dropped[is_row]]
        if name in self.named:
            yield [k for k in every if k not in self.named[name].value]
        if "Indifference" in (root := self.context.truth.finish()):
            square = root["Indifference"].game
            yield [k + 1 for k in (square.rows if is_row else square.columns)]
        yield [k for k in every if self.named["p" if is_row else "q"].value[k - 1]]

    def _spread(self, is_row: bool, cells: list[Cell]) -> list[Cell]:
        """Over all the strategies, where it is written for those that are left."""
        support = next((each for each in self._supports(is_row) if len(each) == len(cells)), None)
        if len(cells) >= self.sizes[is_row] or support is None:
            return cells
        placed = dict(zip(support, cells, strict=True))
        return [placed.get(k, Cell(sp.S.Zero)) for k in range(1, self.sizes[is_row] + 1)]

    def _from_weights(self, is_row: bool, weights: dict[int, Claim]) -> list[Cell]:
        cells = {index: _cells(claim)[0] for index, claim in weights.items()}
        name, every = "p" if is_row else "q", range(1, self.sizes[is_row] + 1)
        numbered = {k: cell for k, cell in cells.items() if k}
        readings = []
        if len(numbered) > 1 or [cell.value for cell in numbered.values()] == [1]:
            is_scaled = folded(next(iter(weights.values())).name)[0] in "xy"
            if is_scaled and abs(sum(cell.value for cell in numbered.values()) - 1) > _ABOUT:
                return []  # The variables of a linear program.
            readings = [[numbered.get(k, Cell(sp.S.Zero)) for k in every]]
            readings.append(self._spread(is_row, [numbered[k] for k in sorted(numbered)]))
        elif cells and any(len(each) == 2 for each in self._supports(is_row)):
            cell = next(iter(cells.values()))
            pair = [cell, replace(cell, value=1 - cell.value)]
            # A lone probability may be that of either strategy.
            readings = [self._spread(is_row, pair), self._spread(is_row, pair[::-1])]
        right = (
            each for each in readings if self.context.is_right(Written.of_vector("", each), self.named[name])
        )
        return next(right, readings[0] if readings else [])

    def _value(self, claims: Sequence[Claim]) -> None:
        """The last one counts, since a shifted game has its own first."""
        for claim in reversed(claims):
            if "\\underline" in self.text[max(claim.span[0] - 12, 0) : claim.span[1]]:
                continue
            lead = plain_words(claim.lead)
            is_named = any(
                re.fullmatch(r"(?:v|nu|val|value|valeur)a?\*?", folded(name))
                and "'" not in name
                and name[-1] not in "+-"
                for name in claim.names
            )
            is_said = _VALUE.search(lead) and not any(re.search(each, lead) for each in _BOUNDS.values())
            if (is_named or is_said) and len(_cells(claim)) == 1 and not _SHIFTED.search(lead):
                self._enter("value", value_text(claim), claim.span)
        if self._has("p") and self._has("q") and not self._has("value"):
            self._gain(claims)

    def _gain(self, claims: Sequence[Claim]) -> None:
        """Once both strategies are given, the expected gain is the value."""
        start = max((self.found.entries[self.named[name].key].span or (0, 0))[1] for name in "pq")
        for claim in (each for each in claims if each.span[0] >= start and len(_cells(each)) == 1):
            if folded(claim.name).rstrip("*") in ("g", "gamma", "omega") or _GAIN.search(
                plain_words(claim.lead)
            ):
                self._enter("value", value_text(claim), claim.span)

    def _show(self) -> None:
        """A bound shows its list, and the lists their bounds. Strategies show what was removed."""
        shown = []
        for margin, bound in (("row_minima", "maximin"), ("column_maxima", "minimax")):
            shown += [margin, bound] * (self._has(margin) or self._has(bound))
        if self._has("p") and self._has("q"):
            shown += ["dropped_rows", "dropped_columns"] * (bool(shown) or len(self.claims) > 4)
        self.found.shown = {self.named[name].key for name in shown if name in self.named}


def _as_a_strategy(claim: Claim) -> Claim | None:
    """A table with one row of probabilities, under the names of what is played."""
    assert claim.table
    numbers = [cell.text for cell in claim.table.rows[0] if is_number(cell.text)]
    vector = replace(claim, table=None, sides=(f"({'; '.join(numbers)})",))
    return vector if len(claim.table.rows) == 1 and all(c.value >= 0 for c in _cells(vector)) else None


def _is_a_strategy(claim: Claim, cells: list[Cell], has_letter: bool, has_player: bool) -> bool:
    """It adds up to 1, or else is named as one. x and y may be the variables of the linear program."""
    if re.search(r"(?:min|max)(?!\w* strat)|saddle|selle", plain_words(claim.lead[-25:])):
        return False
    return (
        abs(sum(cell.value for cell in cells) - 1) <= _ABOUT
        or (has_letter and folded(claim.name)[0] in "pq")
        or (has_player and not claim.names and all(0 <= cell.value < 1 for cell in cells))
    )


def _cells(claim: Claim) -> list[Cell]:
    """The numbers of its value, or none if it is something else."""
    text = re.sub(r"^[A-Z] ?(?=\()|(?<=[)\]])\^?[Ttᵀ]$", "", value_text(claim))
    text = _WITH_LABELS.sub(r"(\1)", text)
    parts = list(claim.listed) if claim.listed and text[:1] not in "([" else members(text)
    if len(parts) == 1 and re.fullmatch(r"-?[0-9./]+(?: +-?[0-9./]+)+", text):
        parts = text.split()
    with suppress(Unreadable):
        cells = [read_scalar(part.rstrip(" %")) for part in parts[:100]]
        is_percent = "%" in text or claim.after.startswith("%")
        if all(cell.value.is_Rational for cell in cells):
            return [Cell(c.value / 100, (c.places or 0) + 2) for c in cells] if is_percent else cells
    return []
