"""Lays a simplex tableau out as cells, in the course's layout."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

import sympy as sp
from markupsafe import Markup

from tracer.exact.polynomials import opposite
from tracer.methods.linear.tableaux.tableau import Tableau
from tracer.problem.model import Sense
from tracer.problem.tableau_style import conventions_of
from tracer.rendering.expressions import signed_sum
from tracer.rendering.linear_sheet import LinearSheet
from tracer.rendering.mathematics import Mathematics

# In characters. Past this, shrinking to the page would make a tableau hard to read.
_WIDEST = 125
_BLANK = Markup("")
_COMMAND = re.compile(r"\\[a-z]+")


@dataclass(frozen=True)
class Grid:
    """`columns` is as in LaTeX's array. A rule parts each section from the next."""

    columns: str
    sections: list[list[list[str]]]


class _Line(NamedTuple):
    """A row: a cell for each variable, and one for each of the side columns where it is not blank."""

    cells: Sequence[str]
    sides: dict[str, str]


@dataclass(frozen=True)
class TableauView:
    """`name` is the objective's, and `words` are the headings of the basis, of b and of the ratios.

    Without a `sheet`, only the key `tableau` of the notation counts. `carried` names a second objective row.
    """

    tex: Mathematics
    tableau: Tableau
    name: Markup
    words: tuple[Markup, Markup, Markup]
    entering: sp.Symbol | None = None
    leaving: sp.Symbol | None = None
    ratios: Any = None
    by_column: bool = False
    dictionary: bool = False
    sheet: LinearSheet | None = None
    carried: Markup | None = None

    @cached_property
    def _style(self) -> dict[str, str]:
        return self.sheet.style if self.sheet else conventions_of({"tableau": self.tex.notation["tableau"]})

    @cached_property
    def seen(self) -> Tableau:
        """The tableau of the objective that the sheet works with."""
        return self.sheet.seen(self.tableau) if self.sheet else self.tableau

    @property
    def _costed(self) -> LinearSheet | None:
        return self.sheet if self.sheet and self.sheet.has_costs and not self.dictionary else None

    @property
    def _is_opposite(self) -> bool:
        return self._style["objective_sign"] == "opposite" and not self.dictionary

    @property
    def on_top(self) -> bool:
        return self._style["objective_row"] == "top" and not self.dictionary

    @property
    def seeks_negative(self) -> bool:
        """Whether the improving variables have negative entries in the printed row."""
        return (self.seen.sense is Sense.MIN) != self._is_opposite

    @property
    def label(self) -> Markup:
        """Of the row that decides which variable enters."""
        return self._costed.difference if self._costed else self.name

    def shown(self, entry: sp.Expr) -> sp.Expr:
        """An entry of the run's objective row as it is printed."""
        return -entry if self._is_opposite != (self.seen is not self.tableau) else entry

    @cached_property
    def objectives(self) -> list["TableauView"]:
        """A view for each objective row."""
        if not (self.sheet and self.carried):
            return [self]
        return [
            self,
            replace(self, tableau=self.sheet.carried(self.tableau), name=self.carried, carried=None),
        ]

    @property
    def grids(self) -> list[Grid]:
        """One, or for a very wide tableau one for each run of columns."""
        head, body, objective = self._head(), self._body(), self._objective_lines()
        sections = [*head, objective, body] if self.on_top else [*head, body, objective]
        measured = [line.cells for line in (*head[-1], *body, *objective)]
        runs = _runs([_width(cells) for cells in zip(*measured, strict=True)])
        if self._ratios and self.by_column:
            sections.append([_Line(self._ratios, {"basis": self.words[2]})])
        return [self._grid(sections, run, last=run is runs[-1]) for run in runs]

    @cached_property
    def _ratios(self) -> list[Markup]:
        shown = (self.ratios or ()) if self._style["ratio_column"] != "none" else ()
        return [Markup(r"\text{--}") if each is sp.oo else self.tex(each) for each in shown]

    def _head(self) -> list[list[_Line]]:
        tex = self.tex
        names = [*map(tex, self.tableau.variables)]
        if (j := self.tableau.position.get(self.entering)) is not None:
            names[j] = Markup(rf"\overset{{\downarrow}}{{{names[j]}}}")
        sides: dict[str, str] = dict(zip(("basis", "rhs", "ratio"), self.words, strict=True))
        sides |= {f"objective {view.name}": view.name for view in self.objectives}
        if not self._costed:
            return [[_Line(names, sides)]]
        c = self._costed.c
        costs = _Line([tex(cost) for cost in self.seen.stated], {"basis": Markup(f"{c}_j")})
        return [[costs, _Line(names, sides | {"cost": Markup(f"{c}_B")})]]

    def _body(self) -> list[_Line]:
        tex, tableau, lines = self.tex, self.tableau, []
        zeros = {f"objective {view.name}": tex(0) for view in self.objectives}
        costed, ratios = self._costed, () if self.by_column else self._ratios
        pivot_row = tableau.basis.index(self.leaving) if self.leaving in tableau.basis else None
        for i, (basic, row) in enumerate(zip(tableau.basis, tex.cells(tableau.rows), strict=True)):
            cells, sides = row[:-1], {"basis": tex(basic), "rhs": row[-1], **zeros}
            if i == pivot_row:
                sides["basis"] = Markup(rf"\leftarrow {tex(basic)}")
                if self.entering is not None:
                    j = tableau.position[self.entering]
                    cells[j] = Markup(rf"\boxed{{\textstyle {cells[j]}}}")
            if costed:
                sides["cost"] = tex(self.seen.stated[tableau.position[basic]])
            if ratios:
                sides["ratio"] = ratios[i]
            lines.append(_Line(cells, sides))
        return lines

    def _objective_lines(self) -> list[_Line]:
        tex, lines = self.tex, []
        if self._costed and self._style["zj_row"] == "shown":
            cells = [tex(entry) for entry in self.seen.priced]
            lines.append(_Line(cells, {"basis": self._costed.z, "rhs": tex(self.seen.value)}))
        for view in self.objectives:
            sides: dict[str, str] = {f"objective {other.name}": tex(0) for other in self.objectives}
            sides |= {f"objective {view.name}": tex(1 if self._is_opposite else -1), "basis": view.label}
            if (corner := self._style["corner"]) != "none":
                sides["rhs"] = tex(view.seen.value if corner == "value" else -view.seen.value)
            lines.append(_Line(tex.cells(view.shown(view.tableau.objective.T))[0][:-1], sides))
        return lines

    def _sides(self, *, last: bool) -> tuple[list[str], list[str]]:
        """The columns to the left of the variables, and to their right."""
        style = self._style

        def at(place: str, *columns: str) -> list[str]:
            found = [column for column in columns if style[f"{column}_column"] == place]
            objectives = [f"objective {view.name}" for view in self.objectives]
            return [each for column in found for each in (objectives if column == "objective" else [column])]

        left = [*at("first", "cost", "basis"), *at("second", "cost"), *at("first", "rhs", "objective")]
        ratio = ["ratio"] if self._ratios and not self.by_column else []
        right = [*at("last", "objective", "rhs"), *at("last", "basis"), *ratio]
        return left, right if last else at("last", "basis")

    def _grid(self, sections: list[list[_Line]], run: range, *, last: bool) -> Grid:
        left, right = self._sides(last=last)
        sides = left + right

        def row(line: _Line) -> list[str]:
            cells = [line.sides.get(key, _BLANK) for key in sides]
            cells[len(left) : len(left)] = line.cells[run.start : run.stop]
            return cells

        columns = [*("r" if key == "basis" else "c" for key in left), "c" * len(run), *"c" * len(right)]
        return Grid("|".join(filter(None, columns)), [list(map(row, lines)) for lines in sections if lines])

    @property
    def objective(self) -> Markup:
        """Its value, then a term for each non-basic variable."""
        tableau = self.seen
        terms = [self.tex.times(cost, symbol) for cost, symbol in tableau.objective_terms]
        return self.tex.sum([tableau.value, *terms] if tableau.value != 0 else terms)

    @property
    def operations(self) -> list[str]:
        """The row operations of the pivot. A prime marks a new row. The rows of z_j are worked out afresh."""
        tex, tableau, L = self.tex, self.tableau, self.tex["row"]
        column, r = tableau.column(self.entering), tableau.basis.index(self.leaving) + 1
        factors = [(str(i), opposite(entry)) for i, entry in enumerate(column.values(), 1) if i != r]
        if not self._costed:
            factors += [
                (view.name, -view.shown(view.tableau.costs[self.entering])) for view in self.objectives
            ]
        new = Markup(f"{L}'_{{{r}}}")
        first = f"{new} = {tex.times(1 / column[self.leaving], f'{L}_{{{r}}}')}"
        return [first] + [
            f"{L}'_{{{i}}} = {signed_sum([f'{L}_{{{i}}}', str(tex.times(factor, new))])}"
            for i, factor in factors
            if factor
        ]


def _width(cells: Sequence[str]) -> int:
    """Of a column, by its heading, its objective entry and the longest entry between them."""
    return max(_cell_width(cells[0]), _cell_width(max(cells[1:], key=len)), _cell_width(cells[-1]))


@lru_cache(maxsize=1024)
def _cell_width(cell: str) -> int:
    return 3 + max(map(len, _COMMAND.sub("", cell).split("}{"))) - cell.count("{") // 2


def _runs(widths: list[int]) -> list[range]:
    """Consecutive columns, in runs of about equal width."""
    *before, total = accumulate(widths, initial=0)
    count = -(-total // _WIDEST)
    places = [used * count // total for used in before]
    starts = [places.index(place) for place in dict.fromkeys(places)]
    return [range(*ends) for ends in pairwise([*starts, len(widths)])] or [range(0)]
