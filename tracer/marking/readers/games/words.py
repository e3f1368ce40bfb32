"""How the work on a game names rows, columns and players."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from tracer.marking.claims.claim import Span
from tracer.marking.claims.headings import unaccented
from tracer.problem.model import Problem

_ORDINALS = (
    "first|premiere",
    "second|seconde|deuxieme",
    "third|troisieme",
    "fourth|quatrieme",
    "fifth|cinquieme",
)
_ORDINAL = "|".join((*_ORDINALS, r"[0-9]{1,2}(?:st|nd|rd|th|e|ere|eme)", "last|derniere"))
_WORDS = {True: r"rows?|lignes?", False: r"columns?|colonnes?|cols?\.?"}
_LETTERS = {True: "rla", False: "cb"}
_PLAYERS = {
    True: r"row player|(?:player|joueur) (?:1|i|a|r|x|un|one)\b|joueur (?:des? |en )?lignes?|first player|premier joueur|\b(?:rose|alice|[pj]1(?= ?:| plays| joue))\b|\b(?:for|pour|de) (?:a|rows?)\b(?! \w)|\ba(?:'s| plays| joue| ?:)|row strategy",
    False: r"column player|(?:player|joueur) (?:2|ii|b|c|y|deux|two)\b|joueur (?:des? |en )?colonnes?|(?:second|deuxieme) (?:player|joueur)|\b(?:colin|bob|[pj]2(?= ?:| plays| joue))\b|\b(?:for|pour|de) (?:b|columns?)\b(?! \w)|\bb(?:'s| plays| joue| ?:)|column strategy",
}
_REMOVES = r"delet\w+|remov\w+|drop\w*|eliminat\w+|discard\w*|cross\w* out|supprim\w+|elimin\w+|enlev\w+|retir\w+|barr\w+|ecart\w+"
_PASSIVE = re.compile(
    r"\W*(?:(?:is|are|est|sont|can|be|peut|etre|now|then|also|alors|aussi|donc|strictly|weakly|strictement|faiblement) )*"
    r"(?:dominated|dominees?|deleted|removed|dropped|eliminated|goes|supprimees?|eliminees?)\b"
)
_ACTIVE = re.compile(
    rf"\b(?:dominates?|domine(?:nt)?|{_REMOVES}|dominated \w+ ?:)(?: (?:the|la|les|strictement|faiblement|donc|alors|strategy|strategie))* *$"
)
_DENIED = re.compile(r"\b(?:no|not|cannot|neither|nor|ne|ni|aucune?|pas)\b|n't|\bn'")
_VERB = re.compile(
    r" *(?:(?:\w+ly )?(?:dominates?|domine|is|est|has|gives|donne|pays|beats|remains?|reste)\b|[<>≤≥])"
)
_NUMBER = r"-?[0-9]+(?:[.,/][0-9]+)?(?: ?%)?"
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
        # Letter for letter, so that places stay those of the text.
        self.text = "".join((unaccented(c).lower() or " ")[0] for c in text.replace("’", "'"))
        self.text = " " * extent[0] + self.text[extent[0] : extent[1]].translate(
            str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")
        )
        self.sizes = dict(zip((True, False), problem.given["payoff"].shape, strict=True))
        self.names = {key == "rows": names for key, names in problem.labels}
        self.mentions = sorted(self._mentions(), key=lambda each: each.span)

    def _mentions(self) -> Iterator[Mention]:
        for is_row, size in self.sizes.items():
            listed = (
                rf"\b(?:{_WORDS[is_row]}) ?([0-9]{{1,2}}(?:(?:, ?| and | et | & )[0-9]{{1,2}}(?![0-9/]))*)\b"
            )
            found = [
                (
                    int(each[0]),
                    (
                        match.start() if not each.start() else match.start(1) + each.start(),
                        match.start(1) + each.end(),
                    ),
                )
                for match in re.finditer(listed, self.text)
                for each in re.finditer("[0-9]+", match[1])
            ]
            found += [
                (int(m[1]), m.span())
                for m in re.finditer(rf"\b[{_LETTERS[is_row]}]_?\{{?([0-9])\b\}}?", self.text)
            ]
            for m in re.finditer(rf"\b({_ORDINAL}) (?:{_WORDS[is_row]})\b", self.text):
                spelt = (k for k, words in enumerate(_ORDINALS, 1) if m[1] in words.split("|"))
                found.append((next(spelt, int(re.sub(r"\D", "", m[1]) or size)), m.span()))
            others = [unaccented(name).lower() for name in self.names.get(not is_row, ())]
            for k, name in enumerate((unaccented(name).lower() for name in self.names.get(is_row, ())), 1):
                # A name that both players use, or a single letter, needs the word row or column.
                word = f"(?:(?:{_WORDS[is_row]}) )" + "?" * (name not in others and len(name) > 2)
                found += [
                    (k, m.span()) for m in re.finditer(rf"(?<!\w){word}{re.escape(name)}(?!\w)", self.text)
                ]
            yield from (Mention(is_row, k, span) for k, span in found if 1 <= k <= size)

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
        listed = rf"(?:{pattern})\w*[ :=]*(?:is |are |vaut |sont )?({_NUMBER}(?:(?:, | ?; ?| and | et | ){_NUMBER})*)(?! ?[-+*(=/][ 0-9])"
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
