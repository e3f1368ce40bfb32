"""Works out which of the run's variables a student's own names stand for."""

import re
from collections.abc import Iterator, Sequence
from itertools import islice, product

import sympy as sp

from tracer.marking.tableaux.layouts import Naming
from tracer.marking.tableaux.typed import TypedTableau, is_objective, variable_name
from tracer.problem.model import Relation
from tracer.problem.names import natural_order
from tracer.trace.steps import Step

_MOST = 6


class Columns:
    """The variables of a run. `kinds` has, for each kind of added variable, the one of each row."""

    def __init__(self, root: Step, columns: Sequence[sp.Symbol]) -> None:
        rows = root["StandardForm"].rows if "StandardForm" in root else ()
        first = root["FirstBasis"] if "FirstBasis" in root else None  # noqa: SIM401
        added = {k: row.slack for k, row in enumerate(rows, 1) if row.slack is not None}
        less = {k: slack for k, slack in added.items() if rows[k - 1].inequality.relation is Relation.LE}
        artificials = (
            {k: s for k, s in enumerate(first.tableau.basis, 1) if s in first.artificials} if first else {}
        )
        artificials = {0: first.auxiliary} if first and first.auxiliary else artificials
        self.kinds = [added, less, {k: s for k, s in added.items() if k not in less}, artificials]
        self.cut_slacks = root["CutSlacks"].names if "CutSlacks" in root else ()
        columns = [each for each in columns if each not in self.cut_slacks]
        self.all = list(dict.fromkeys([*(first.tableau.variables if first else ()), *columns]))
        self.own = [each for each in self.all if each not in (*added.values(), *artificials.values())]
        self.first = first.tableau if first else None

    @property
    def own_names(self) -> set[str]:
        return {variable_name(each.name) for each in self.own}

    def namings(self, names: Sequence[str], tableaux: Sequence[TypedTableau]) -> list[Naming]:
        """The likeliest first. `names` are those that the student uses."""
        usual = {variable_name(each.name): each for each in self.all}
        if set(names) <= usual.keys() and not any(each.names for each in tableaux):
            return [usual]
        own = {**{name: usual[name] for name in self.own_names}, **self._renamed(names, tableaux)}
        foreign = sorted({name for name in names if name not in own}, key=natural_order)
        found = [{**own, **each} for each in (*self._by_value(foreign, tableaux), *self._by_number(foreign))]
        found = [usual | own, *found] if set(foreign) <= usual.keys() else [*found, usual | own]
        distinct = {tuple(each.get(name) for name in foreign): each for each in reversed(found)}
        return [each for each in found if distinct[tuple(each.get(name) for name in foreign)] is each][:_MOST]

    def _renamed(self, names: Sequence[str], tableaux: Sequence[TypedTableau]) -> Naming:
        """As x and y for x1 and x2, or other letters for the variables of a dual."""
        header = next(
            (each.names for each in tableaux if len(each.names) >= len(self.own) and not each.is_dictionary),
            None,
        )
        if header and not self.own_names <= set(header):
            return dict(zip(header, self.own, strict=False))
        if self.own_names & set(names) or not self.own:
            return {}
        letters = [name for name in "xyz" if name in names]
        stems = (
            sorted(
                (
                    n
                    for n in set(names) - {s.name for s in self.all}
                    if re.fullmatch(rf"{stem}[1-{min(len(self.own), 9)}]", n)
                ),
                key=natural_order,
            )
            for stem in "xyuwvp"
        )
        numbered = {name: self.own[int(name[1]) - 1] for name in next(filter(None, stems), [])}
        return dict(zip(letters, self.own, strict=False)) or numbered

    def _by_value(self, foreign: Sequence[str], tableaux: Sequence[TypedTableau]) -> Iterator[Naming]:
        """In the first tableau, an added variable shows its row."""
        for typed in [each for each in tableaux if set(each.names) & set(foreign) and not each.is_dictionary][
            :1
        ]:
            rows = [row for row in typed.rows if row.label in typed.names or not is_objective(row.label)]
            if self.first is None or len(rows) != len(self.first.basis):
                return
            true = {
                tuple(self.first.column(s).values()): s
                for s in self.all
                if s not in self.own and s in self.first.variables
            }
            naming = {
                name: true.get(tuple(c and c.value for c in (row.cells.get(name) for row in rows)))
                for name in foreign
                if name in typed.names
            }
            if all(naming.values()) and len(set(naming.values())) == len(naming):
                yield dict(naming)

    def _by_number(self, foreign: Sequence[str]) -> Iterator[Naming]:
        groups: dict[str, list[str]] = {}
        for name in foreign:
            groups.setdefault(name.rstrip("0123456789"), []).append(name)
        options = [list(self._of_one_letter(stem, names)) or [{}] for stem, names in groups.items()]
        for chosen in islice(product(*options), 200):
            naming = {name: symbol for each in chosen for name, symbol in each.items()}
            if len(set(naming.values())) == len(naming):
                yield naming
        # One letter for each, as in u, v, w.
        added = [each for each in self.all if each not in self.own]
        if 1 < len(groups) == len(foreign) <= len(added) and all(map(str.isalpha, foreign)):
            yield dict(zip(foreign, added, strict=False))

    def _of_one_letter(self, stem: str, names: list[str]) -> Iterator[Naming]:
        numbers = [int(name[len(stem) :] or 1) for name in names]
        for kind in self.kinds[::-1][:1] if stem in ("a", "r", "art") and self.kinds[3] else self.kinds:
            for table in (
                dict(enumerate(kind.values(), 1)),
                kind,
                dict(enumerate(kind.values(), len(self.own) + 1)),
            ):
                if set(numbers) <= table.keys():
                    yield {name: table[number] for name, number in zip(names, numbers, strict=True)}
        by_row = [
            kind[row]
            for row in sorted({*self.kinds[0], *self.kinds[3]})
            for kind in (self.kinds[0], self.kinds[3])
            if row in kind
        ]
        for order in ([*self.kinds[0].values(), *self.kinds[3].values()], by_row):
            for first in (len(self.own) + 1, 1):
                if all(0 <= number - first < len(order) for number in numbers):
                    yield {name: order[number - first] for name, number in zip(names, numbers, strict=True)}
