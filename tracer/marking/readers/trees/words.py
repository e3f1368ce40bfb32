"""What a line of a written tree says: names of nodes, bounds, points, values and fates, in order."""

import re
from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import sympy as sp

from tracer.marking.claims.claim import Span, span_of
from tracer.marking.claims.fates import FATE_WORDS, fate_in
from tracer.marking.claims.values import Cell, Unreadable, read_cell, read_grids
from tracer.marking.claims.words import lowered
from tracer.problem.model import Problem
from tracer.reading.syntax.pieces import Piece

ROOT = "root"
NODE_WORD = r"nodes?|n(?:oe|œ)uds?|sommet|sub-?problem|sous[- ]?probleme|problem|probleme|iteration|branche?"
NUMBER = r"-? ?(?:\d{1,9} \d{1,3}/\d{1,3}|\d{1,30}(?:[.,]\d{1,30})?(?: ?/ ?\d{1,30})?)(?!\d)"
_ENDS = r"(?![\w(]|[.,/]\d| *[*/^×·]| *[-+] *[\d(]| *[-+] *[a-z]_?\d)"
_CHAIN = (
    rf"(?:[-+*/×·^()\w. ]{{1,60}}?(?<![a-z]{{2}}) *[=≈] *)??(?P<chain>{NUMBER}(?: *[=≈~] *{NUMBER})*){_ENDS}"
)
_RELATIONS = {
    "<=": r"<=|=<|≤|⩽|≦|(?:is |est |vaut )?(?:at most|no more than|au plus|inferieure? ou egale? a)",
    ">=": r">=|=>|≥|⩾|≧|(?:is |est |vaut )?(?:at least|no less than|au moins|superieure? ou egale? a)",
}
_RELATION = "|".join(_RELATIONS.values())
VALUE_WORD = r"value|valeur|objective|objectif|obj|bound|borne|evaluation|cost|cout|profit|worth|valant"
# A value after these is that of the best point so far.
_OF_THE_BEST = re.compile(
    r"(?:incumbent|best|record|meilleure?|courante?|than|que|[<>≤≥]=?)(?: \w+){0,2}[ :(=]*$"
)


@dataclass(frozen=True)
class Word:
    """`kind` is label, parent, bound, equals, point, value, ceiling, best, branching or fate."""

    kind: str
    value: Any
    span: Span
    text: str
    opens: bool = False  # Nothing but signs stands before it in its sentence.
    is_joined: bool = False  # Only a comma or "and" parts it from the word before.

    @property
    def as_bound(self) -> "Word":
        """As x3 = 0 is, where it fixes a variable."""
        return replace(self, kind="bound", value=(self.value[0], "=", self.value[1].value))


def number_of(text: str) -> Cell:
    """The exact member of a chain such as 165/4 = 41.25, or else its last."""
    cells = [read_cell(re.sub(r"(?<!\d) | (?!\d)", "", part)) for part in re.split("[=≈~]", text)]
    if not all(cell.value.is_Rational for cell in cells):
        raise Unreadable
    return next((cell for cell in cells if cell.places is None), cells[-1])


def label_key(text: str) -> str:
    """`Node 2`, `P2` and `LP-2` are one node."""
    found = re.search(r"\d[\d.]*[a-z']?|\b[a-z]$", re.sub(r"[_{}()^]", "", lowered(text)).strip())
    return found[0].rstrip(".") if found else ROOT


class Lexicon:
    def __init__(self, problem: Problem, objectives: Collection[str]) -> None:
        self.size = len(problem.variables)
        spare = {f"x{k}": x for k, x in enumerate(problem.variables, 1)}
        spare |= dict(zip("xy", problem.variables, strict=True)) if self.size == 2 else {}
        own = {lowered(x.name).replace("_", ""): x for x in problem.variables}
        self.variables = own if own.keys() & spare.keys() else spare | own
        spelt = ("[_{]*".join(map(re.escape, name)) for name in sorted(self.variables, key=len, reverse=True))
        x = rf"(?<![\w.])(?:{'|'.join(spelt)})\}}?(?![\w'])"
        names = {"z", "f", "w", "v", *map(lowered, objectives)} - self.variables.keys()
        self.objective = rf"(?:{'|'.join(map(re.escape, sorted(names)))}|[ul]b)(?:[_^]?\{{?\(?(?:\d+|[lp]{{1,2}}\d*|max|min|opt|r)\)?\}}?)?\^?[*̄]?"
        star, index = r"(?:\^?\*)?", r"[-_ ]?[{(]?\d{1,4}(?:\.\d{1,2})*[a-z']?(?![\w/]|,\d)\}?"
        self._chain = re.compile(rf"({x}) *= *(?=(?:{x} *= *)+({NUMBER}){_ENDS})")
        self.pattern = re.compile(
            rf"(?P<branching>(?:branch\w*|split\w*|separ\w+)(?: \w+){{0,2}}? *(?:on|sur|selon|=|:) *(?:(?:la )?variable )?(?P<on>{x})(?! *(?:{_RELATION})| *= *[01]\b(?![./,]\d)))"
            rf"|(?P<above>(?<![\w./])-?\d+) *(?:{_RELATIONS['<=']}) *(?={x})"
            rf"|(?P<x>{x}){star} *(?:(?P<relation>{_RELATION}) *(?P<limit>{NUMBER}){_ENDS}|[=≈] *{_CHAIN})"
            rf"|(?P<z>(?<![\w.])(?:{self.objective}(?: ?\([^()=]*\))?|{VALUE_WORD}))"
            rf" *(?:(?P<ceiling>{_RELATION})|[=≈:]|(?:is|of|de|vaut|est)\b|(?<=[a-z]{{3}} )) *{_CHAIN.replace('chain', 'worth')}"
            rf"|(?P<point>[(\[](?:[-\d ./=≈]+[,;])*[-\d ./=≈]+[)\]])"
            rf"|(?P<label>(?<![\w.])(?!{x})(?:(?:{NODE_WORD}) *(?:n ?°|#)? *(?:[a-z]{{0,2}}{index}|(?<= )[a-z](?= *[:(.,]| *$))"
            rf"|(?:lp|pl|sp|ip|lr|[psnqr])(?! ){index}|(?:lp|pl){index})|\broot\b|\bracine\b)"
            rf"|{FATE_WORDS}"
            rf"|(?P<bare>(?<![\w./]){NUMBER}{_ENDS})"
        )

    def variable(self, text: str) -> sp.Symbol | None:
        return self.variables.get(re.sub(r"[_{}*^ ]", "", text))

    def _unchained(self, line: Piece) -> Piece:
        """`x1 = x2 = 0` says two things."""
        return line.sub(self._chain, lambda found: line.joined(line.group(found), f"{found[2]}, "))

    def words(self, line: Piece) -> Iterator[Word]:
        line = self._unchained(line)
        text, end, last = lowered(line.text), 0, ""
        for found in self.pattern.finditer(text):
            between, part = text[end : found.start()], line[found.start() : found.end()]
            # In 2x1 + x2 <= 6, the last term is no bound.
            is_a_term = re.search(
                r"(?:[\w)] *[-+*] *|\d |(?<![-\s])-|[=(] *-)$", text[: found.start()]
            ) and not (last and re.fullmatch(r"[ )]*[-+]? *", between))
            is_a_term = is_a_term and not re.fullmatch(r"\W*\d+ ", text[: found.start()])
            with suppress(Unreadable):
                said = None if found["x"] and is_a_term else self._meaning(found, text, last, between)
                if said:
                    opens = not re.search(r"[a-z]", re.split(r"[.;!] ", text[: found.start()])[-1])
                    is_joined = bool(last and re.fullmatch(r" *[,;]? *(?:and|et)? *", between))
                    yield Word(*said, span_of(part), part.text, opens, is_joined)
                    end, last = found.end(), said[0]

    def _meaning(self, found: re.Match[str], text: str, last: str, between: str) -> tuple[str, Any] | None:
        if found["branching"]:
            return "branching", self.variable(found["on"])
        if found["above"]:
            name = re.match(r"[\w{}]+", text[found.end() :])
            return "bound", (name and self.variable(name[0]), ">=", sp.Integer(found["above"]))
        if found["relation"]:
            relation = "<=" if re.fullmatch(_RELATIONS["<="], found["relation"]) else ">="
            return "bound", (self.variable(found["x"]), relation, number_of(found["limit"]).value)
        if found["x"]:
            return "equals", (self.variable(found["x"]), number_of(found["chain"]))
        is_best = _OF_THE_BEST.search(text[: found.start()]) and last != "bound"
        if found["z"]:
            return "best" if is_best else "ceiling" if found["ceiling"] else "value", number_of(
                found["worth"]
            )
        if found["point"]:
            return ("point", cells) if (cells := self.point(found["point"])) else None
        if found["label"]:
            return "label", label_key(found["label"])
        if found["bare"]:
            follows = last == "point" and re.fullmatch(r"[ ,;:|=→>-]*", between)
            return ("value", number_of(found["bare"])) if follows else None
        return ("fate", fate) if (fate := fate_in(found)) else None

    def point(self, text: str) -> list[Cell] | None:
        parts = re.split(";" if ";" in text else ", " if ", " in text else ",", text[1:-1])
        with suppress(Unreadable):
            if len(parts) == self.size:
                return [number_of(part) for part in parts]
        for grid in read_grids(text, is_matrix=False):
            if len(cells := [replace(cell, at=()) for row in grid for cell in row]) == self.size:
                return cells
        return None
