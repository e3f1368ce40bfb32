"""How the work on a game names rows, columns and players."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from tracer.marking.claims.claim import Span
from tracer.marking.claims.words import ORDINAL, REMOVES, lowered, ordinal_number, plain_words
from tracer.problem.model import Problem

_WORDS = {True: r"rows?|lignes?", False: r"columns?|colonnes?|cols?\.?"}
_LETTERS = {True: "rla", False: "cb"}
_PLAYERS = {
    True: r"row player|(?:player|joueur) (?:1|i|a|r|x|un|one)\b|joueur (?:des? |en )?lignes?|first player|premier joueur|\b(?:rose|alice|[pj]1(?= ?:| plays| joue))\b|\b(?:for|pour|de) (?:a|rows?)\b(?! \w)|\ba(?:'s| plays| joue| ?:)|row strategy|\bs_?\{?a\b",
    False: r"column player|(?:player|joueur) (?:2|ii|b|c|y|deux|two)\b|joueur (?:des? |en )?colonnes?|(?:second|deuxieme) (?:player|joueur)|\b(?:colin|bob|[pj]2(?= ?:| plays| joue))\b|\b(?:for|pour|de) (?:b|columns?)\b(?! \w)|\bb(?:'s| plays| joue| ?:)|column strategy|\bs_?\{?b\b",
}
_PASSIVE = re.compile(
    r"\W*(?:(?:is|are|est|sont|can|be|peut|etre|now|then|also|alors|aussi|donc|strictly|weakly|strictement|faiblement) )*"
    r"(?:dominated|dominees?|deleted|removed|dropped|eliminated|goes|supprimees?|eliminees?)\b"
)
_ACTIVE = re.compile(
    rf"\b(?:dominates?|domine(?:nt)?|{REMOVES}|dominated \w+ ?:)(?: (?:the|la|les|strictement|faiblement|donc|alors|strategy|strategie))* *$"
)
_DENIED = re.compile(r"\b(?:no|not|cannot|neither|nor|ne|ni|aucune?|pas)\b|n't|\bn'")
_VERB = re.compile(
    r" *(?:(?:\w+ly )?(?:dominates?|domine|is|est|has|gives|donne|pays|beats|remains?|reste)\b|[<>≤≥])"
)
_NUMBER = r"-?[0-9]+(?:[.,/][0-9]+)?(?: ?%)?"
_PAYOFF = r"(?:[ _]?[{(]?[ij][})]?)?(?: ?\(?a_?\{?i,?j\}?\)?)?"
_PLAYED = re.compile(
    rf" *(?:with|avec)(?: (?:a|the|la|une))? proba\w*(?: (?:of|de))? *(?:\w+ ?= ?)?({_NUMBER})| +({_NUMBER}) (?:of the time|du temps)"
)
_PLAYS = re.compile(r"\b(?:plays?|chooses?|picks?|joue|choisit)(?: (?:always|toujours|the|la))* *$")
_JOINED = re.compile(r" *(?:,|and|et|&|then|puis)(?: (?:then|puis|the|la))* *")


@dataclass(frozen=True)
class Mention:
    """Of a row or a column, by its number from 1."""

    is_row: bool
    number: int
    span: Span


class GameWords:
    def __init__(self, problem: Problem, text: str, extent: Span) -> None:
        self.text = " " * extent[0] + lowered(text[slice(*extent)]).replace("’", "'")
        self.sizes = dict(zip((True, False), problem.given["payoff"].shape, strict=True))
        self.names = {key == "rows": list(map(plain_words, names)) for key, names in problem.labels}
        mentions = (
            Mention(is_row, number, span)
            for is_row, size in self.sizes.items()
            for number, span in (*self._numbered(is_row), *self._named(is_row))
            if 1 <= number <= size
        )
        self.mentions = sorted(mentions, key=lambda each: each.span)

    def _numbered(self, is_row: bool) -> Iterator[tuple[int, Span]]:
        """As in "rows 1 and 3", "R2" or "the last row"."""
        listed = rf"\b(?:{_WORDS[is_row]}) ?([0-9]{{1,2}}(?:(?:, ?| and | et | & )[0-9]{{1,2}}(?![0-9/]))*)\b"
        for found in re.finditer(listed, self.text):
            for k, number in enumerate(re.compile("[0-9]+").finditer(self.text, *found.span(1))):
                yield int(number[0]), ((number if k else found).start(), number.end())
        for found in re.finditer(rf"\b[{_LETTERS[is_row]}]_?\{{?([0-9])\b\}}?", self.text):
            yield int(found[1]), found.span()
        for found in re.finditer(rf"\b({ORDINAL}|last|derniere) (?:{_WORDS[is_row]})\b", self.text):
            yield ordinal_number(found[1]) or self.sizes[is_row], found.span()

    def _named(self, is_row: bool) -> Iterator[tuple[int, Span]]:
        for number, name in enumerate(self.names.get(is_row, ()), 1):
            # A name that both players use, or a single letter, needs the word row or column.
            is_clear = name not in self.names.get(not is_row, ()) and len(name) > 2
            word = f"(?:(?:{_WORDS[is_row]}) )" + "?" * is_clear
            for found in re.finditer(rf"(?<!\w){word}{re.escape(name)}(?!\w)", self.text):
                yield number, found.span()

    def clause_before(self, place: int) -> str:
        return re.split(
            r"[\n;]|\.\s|\b(?:but|mais|so|donc)\b(?! *$)", self.text[max(place - 200, 0) : place]
        )[-1]

    def player_before(self, place: int, reach: int) -> bool | None:
        """True for the row player: the last one that is named since the place `reach`."""
        said = [
            (found.end(), is_row)
            for is_row, pattern in _PLAYERS.items()
            for found in re.finditer(pattern, self.text[reach:place])
        ]
        return max(said)[1] if said else None

    def dropped(self) -> Iterator[Mention]:
        """Those that are said to be dominated, or are removed."""
        groups: list[list[Mention]] = []
        for each in self.mentions:
            if groups and _JOINED.fullmatch(self.text[groups[-1][-1].span[1] : each.span[0]]):
                groups[-1].append(each)
            else:
                groups.append([each])
        for group in groups:
            before, after = self.clause_before(group[0].span[0]), self.text[group[-1].span[1] :][:80]
            is_cause = re.search(r"\b(?:by|par)(?: the| la)? *$", before)
            if _DENIED.search(before[-40:]):
                continue
            if _PASSIVE.match(after):
                # In "by row 1, column 2 is dominated", the row belongs to the sentence before.
                yield from group[bool(is_cause or _ACTIVE.search(before)) and len(group) > 1 :]
            if _ACTIVE.search(before):
                # In "after removing row 3, column 1 is smaller", the column begins a new clause.
                goes_on = len(group) > 1 and _VERB.match(after)
                yield from group[: -1 if goes_on else None]

    def probabilities(self, is_row: bool) -> dict[int, tuple[str, Span]]:
        """As in "row 1 with probability 1/3", or "plays row 2" where nothing else is said."""
        own = [each for each in self.mentions if each.is_row is is_row]
        said = {
            each.number: (found[1] or found[2], (each.span[0], found.end()))
            for each in own
            if (found := _PLAYED.match(self.text, each.span[1]))
        }
        played = [
            each
            for each in own
            if _PLAYS.search(before := self.clause_before(each.span[0]))
            and not re.search(r"\b(?:if|si|when|quand|let|suppose|that|que)\b", before)
        ]
        return said or {each.number: ("1", each.span) for each in played if len(played) == 1}

    def numbers_after(self, pattern: str) -> Iterator[tuple[list[str], Span]]:
        """Those that follow such words, with or without an equals sign."""
        listed = rf"(?:{pattern})\w*{_PAYOFF}[ :=]*(?:is |are |vaut |sont )?({_NUMBER}(?:(?:, | ?; ?| and | et | ){_NUMBER})*)(?! ?[-+*(=/][ 0-9])"
        for found in re.finditer(listed, self.text):
            yield re.findall(_NUMBER, found[1]), found.span(1)

    def saddle(self) -> tuple[int, int, Span] | None:
        """The first that is named by its row and column."""
        for said in re.finditer(
            r"(?:[^\n.]|\.(?=\S))*(?:saddle|selle|equilib)(?:[^\n.]|\.(?=\S))*", self.text
        ):
            if _DENIED.search(said[0]):
                continue
            inside = [each for each in self.mentions if said.start() <= each.span[0] < said.end()]
            row, column = (
                next((each for each in inside if each.is_row is side), None) for side in (True, False)
            )
            if row and column:
                return row.number, column.number, (min(row.span + column.span), max(row.span + column.span))
            cell = re.search(r"\(([0-9]{1,2}) ?[,;] ?([0-9]{1,2})\)|\ba_?\{?([0-9]),?([0-9])\b", said[0])
            i, j = map(int, filter(None, cell.groups())) if cell else (0, 0)
            if cell and 1 <= i <= self.sizes[True] and 1 <= j <= self.sizes[False]:
                return i, j, (said.start() + cell.start(), said.start() + cell.end())
        return None
