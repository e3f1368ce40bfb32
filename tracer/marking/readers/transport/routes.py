"""The ways in which students name a cell: x12, (1, 2), S1 → D2, Lyon-Paris."""

import re
from collections.abc import Iterable

from tracer.methods.network.plans.table import Cell, TransportTable
from tracer.problem.model import Problem
from tracer.reading.syntax.pieces import Piece

# Once it is recognised, a cell is written @1@2 with indices from 0.
MARK = r"@([0-9]+)@([0-9]+)"

_DUMMY = ("dummy", "fictif", "fictive")
_INDEXED = re.compile(
    r"(?:(?<![^\W\d_])|(?<=delta)|(?<=bar))(?P<letter>[^\W\d_]|delta)['*̄]{0,2}"
    r"(?:_?(?P<i>[0-9])(?P<j>[0-9])|_?[{(\[] ?(?P<k>[0-9]{1,2}) ?[,;]? ?(?P<l>[0-9]{1,2}) ?[})\]]"
    r"|_?(?P<m>[0-9]{1,2})[_,](?P<n>[0-9]{1,2}))(?![\w.,]?[0-9])\*?(?= ?[^\w ]| |$)",
    re.IGNORECASE,
)
_PAIR = re.compile(r"(?<![\w)])(?<!min )(?<!max )(?<![uv] = )\( ?([0-9]{1,2}) ?[,;] ?([0-9]{1,2}) ?\)")
# Sources by a capital and destinations by a number, as many books have them.
_LETTERED = re.compile(r"(?<![\w.])([A-H]) ?(?:-+>|→|⟶|-| to | vers ) ?([1-9])(?![\w.,]?[0-9]|\w)")
# As in "plant 1 to client 2". The first word must be able to name a source.
_NUMBERED = re.compile(
    r"(?i)\b(?!client|custom|dest|mar[kc]|cit|ville|store|magas|col|it[eé]r|step|[eé]tape|phase)"
    r"([^\W\d]{4,}) ([1-9]) ?(?:-+>|→|⟶|-| to | vers | à | au ) ?(?:the |l[ea] |l')?(?!\1)[^\W\d]{4,} ([1-9])(?![.,]?[0-9])"
)
_LINK = r" ?(?:-+>|→|⟶|[-,;/]| to | vers | à )? ?"


def marked_cells(text: str) -> list[Cell]:
    return [(int(i), int(j)) for i, j in re.findall(MARK, text)]


class Routes:
    def __init__(self, problem: Problem, table: TransportTable, letters: tuple[str, str]) -> None:
        """`letters` are those that the sheet gives to a source and to a destination."""
        self.table = table
        self.names: tuple[dict[str, int], dict[str, int]] = ({}, {})
        for side, key, usual in ((0, "sources", "sofpa"), (1, "destinations", "dwmcb")):
            count, names = table.shape[side], self.names[side]
            for letter in (*usual, letters[side].lower()):
                names |= {f"{letter}{joint}{k + 1}": k for k in range(count) for joint in ("", "_")}
            self.learn(side, dict(problem.labels).get(key, ()))
            names |= dict.fromkeys(_DUMMY if count > table.own_shape[side] else (), count - 1)

    def learn(self, side: int, names: Iterable[str]) -> None:
        """The labels of a student's own table name its lines from then on."""
        known = zip(names, range(self.table.shape[side]), strict=False)
        self.names[side].update({name.lower(): k for name, k in known if re.search(r"\w", name)})

    def marked(self, line: Piece) -> Piece:
        rows, columns = ("|".join(map(re.escape, sorted(each, key=len)[::-1])) for each in self.names)
        named = re.compile(rf"(?i)(?<![\w.])(\( ?)?(?![0-9])({rows}){_LINK}({columns})(?!\w)(?(1) ?\))")
        line = line.sub("@", " ").sub(
            named, lambda m: self._mark(m, [self.names[k].get(m[k + 2].lower(), -1) + 1 for k in (0, 1)])
        )
        line = line.sub(_LETTERED, self._lettered).sub(_NUMBERED, lambda m: self._mark(m, m.groups()[1:]))
        line = line.sub(_INDEXED, lambda m: self._mark(m, filter(None, m.groups()[1:]), m["letter"]))
        return line.sub(_PAIR, lambda m: self._mark(m, m.groups()))

    def _lettered(self, found: re.Match[str]) -> str:
        letter = found[1].lower()
        if letter in self.names[1]:
            return found[0]
        return self._mark(found, (self.names[0].get(letter, ord(letter) - ord("a")) + 1, found[2]))

    def _mark(self, found: re.Match[str], numbers: Iterable[int | str], letter: str = "") -> str:
        i, j = map(int, numbers)
        is_cell = (i - 1, j - 1) in self.table.costs and letter.lower() not in ("u", "v")
        return f"{letter}@{i - 1}@{j - 1}" if is_cell else found[0]
