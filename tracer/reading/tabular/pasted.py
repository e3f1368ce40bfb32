"""A table pasted from LaTeX, Markdown, a spreadsheet or a PDF, as the keys of a transportation problem or a game."""

import re
from dataclasses import replace
from typing import Any

from tracer.errors import InputError
from tracer.problem.model import Topic
from tracer.reading.tabular.grid import Grid, is_counted, is_entry, read_grid
from tracer.reading.toml_table import Table

_SUPPLY = re.compile(r"(?i)suppl|capacit|availab|stock|production|offre|disponib|dispo\b|^[as]_?i$")
_DEMAND = re.compile(r"(?i)demand|require|need|besoin|^[bd]_?j$")
_GAIN = re.compile(r"(?i)profit|maximi|b[ée]n[ée]fice|\bgains?\b|revenue")
_LOSS = re.compile(r"(?i)\bloss|\bpertes?\b|\bcosts?\b|\bco[uû]ts?\b")
_MARGIN = re.compile(r"(?i)\b(?:min|max)(?:im[aeiu]\w*)?\b|total")
_OF_A_VECTOR = re.compile(
    r"(?s)^(?=.*matrix\})(?=.*(?i:min|max|extrem|criti))(?!.*tabular).*(?<![A-Za-z])x(?![A-Za-z])"
)
_CORNER = re.compile(r"|.*[\\/].*")
_TRANSPORT_MEND = (
    "Head its last column `Supply` and its last row `Demand`, or replace `problem` by the keys `costs`, `supply` and "
    "`demand`, as in `tracer new transportation`."
)
_GAME_MEND = (
    "Replace `problem` by the key `payoff`, the gains of the row player, as in `payoff = [[1, 4], [5, 2]]`."
)


def with_pasted_table(table: Table, notices: list[str]) -> Table:
    """`problem` gives way to the keys that its table stands for."""
    key = next((key for key in ("problem", "payoff", "costs") if isinstance(table.data.get(key), str)), None)
    if key is None:
        return table
    text = table.data[key]
    if key != "problem" and not re.search(r"[&|]", text):
        return table
    if re.search(r"[<>≤≥]|\\[lg]eq?(?:slant)?\b", text) and "tabular" not in text:
        return table
    if key == "problem" and _OF_A_VECTOR.search(text) and not table.has_method_for(Topic.GAME):
        return table
    grid = read_grid(text)
    found = _keys_of(grid, table, key)
    if not found:
        return table
    if "costs" in found and "sense" not in table.data and _GAIN.search(text):
        mend = 'Add sense = "max" for profits, or sense = "min" for costs.'
        raise InputError("this table may hold profits or costs", mend, table.place(key))
    if grid and grid.around:
        notices.append(f"{table.place(key)}: the text around the table is left out. Put it in `statement`.")
    return _in_place_of(table, key, found)


def _keys_of(grid: Grid | None, table: Table, key: str) -> dict[str, Any] | None:
    """None if the text under `key` may be a program."""
    text, place = table.data[key], table.place(key)
    if grid and key != "payoff" and (found := _transport(grid)):
        return found
    is_game = key == "payoff" or table.has_method_for(Topic.GAME)
    if is_game and grid and not _LOSS.search(text) and (found := _game(grid)):
        return found
    has_margins = (
        _SUPPLY.search(text) and _DEMAND.search(text) and not re.search(r"(?i)=|\b(?:min|max)", text)
    )
    if is_game or key == "costs" or has_margins or table.has_method_for(Topic.TRANSPORT):
        cause = f"`{key}` holds no table that can be read with certainty"
        raise InputError(cause, _GAME_MEND if is_game else _TRANSPORT_MEND, place)
    if grid and _game(grid) and "=" not in text:
        mend = 'Set method = "matrix-game" or "transportation", or give the keys `payoff`, or `costs`, `supply` and `demand`.'
        if re.search(r"(?i)\b(?:min|max)(?:imi[sz]er?)?(?![a-z])", text):
            mend = "Write each row out, or give the data as the keys `c`, `A`, `b` and `Q`."
        raise InputError("this is a table of numbers, and no program", mend, place)
    return None


def _in_place_of(table: Table, key: str, found: dict[str, Any]) -> Table:
    own = {each: value for each, value in table.data.items() if each != key}
    if twice := own.keys() & found.keys() & {"costs", "supply", "demand", "payoff"}:
        raise InputError(
            f"`{min(twice)}` cannot stand beside `{key}`", "Remove one.", table.place(min(twice))
        )
    places = {(*table.path, each): table.place(key) for each in found.keys() - table.data.keys()}
    return replace(table, data=found | own, places=table.places | places)


def _transport(grid: Grid) -> dict[str, Any] | None:
    *above, last = grid.rows
    body = [row for row in above if is_entry(row[-1])]
    heads = above[: len(above) - len(body)]
    first = next((j for j, cell in enumerate(last) if is_entry(cell)), 0)
    if not (body and heads and 0 < first < len(last) - 1) or above[len(heads) :] != body:
        return None
    beside, below = " ".join(row[-1] for row in heads).strip(), " ".join(last[:first]).strip()
    is_turned = bool(_DEMAND.search(beside) and _SUPPLY.search(below))
    if is_turned == bool(_SUPPLY.search(beside) and _DEMAND.search(below)):
        return None
    if not all(is_entry(cell) for row in (*body, last) for cell in row[first:-1]) or not _are_names(
        body, first
    ):
        return None
    cells = [row[first:-1] for row in body]
    rows = {"names": [row[first - 1] for row in body], "amounts": [row[-1] for row in body]}
    columns = {"names": heads[-1][first:-1], "amounts": last[first:-1]}
    sources, destinations = (columns, rows) if is_turned else (rows, columns)
    return {
        "costs": [list(line) for line in zip(*cells, strict=True)] if is_turned else cells,
        "supply": sources["amounts"],
        "demand": destinations["amounts"],
        **_names(sources=sources["names"], destinations=destinations["names"]),
    }


def _are_names(body: list[list[str]], first: int) -> bool:
    """Whether nothing left of column `first` could be a column of numbers with a gap in it."""
    columns = list(zip(*body, strict=True))[:first]
    return all(is_counted(cells) or not any(map(_is_number, cells)) for cells in columns)


def _game(grid: Grid) -> dict[str, Any] | None:
    rows = grid.rows
    top = next((i for i, row in enumerate(rows) if _is_number(row[-1])), None)
    if top is None or any(_MARGIN.search(cell) for row in rows for cell in row):
        return None
    # Strategies that are numbers show by the corner of the table.
    corner = next(j for j, cell in enumerate(rows[top]) if _is_number(cell))
    is_numbered = corner > 0 and all(map(_CORNER.fullmatch, rows[top][:corner]))
    heads, body = rows[: top + is_numbered], rows[top + is_numbered :]
    if not body or any(_is_number(cell) for row in rows[:top] for cell in row):
        return None
    first = max((j + 1 for row in body for j, cell in enumerate(row) if not _is_number(cell)), default=0)
    if is_numbered and first <= corner:
        first = corner
    elif heads and first == 0 and all(heads[-1][1:]) and _CORNER.fullmatch(heads[-1][0]):
        first = 1
    elif (
        is_numbered
        or not _are_names(body, first)
        or (heads and not first and is_counted([row[0] for row in body]))
    ):
        return None
    if first == len(body[0]):
        return None
    names = _names(rows=[row[first - 1] for row in body if first], columns=heads[-1][first:] if heads else [])
    return {"payoff": [row[first:] for row in body], **names}


def _is_number(cell: str) -> bool:
    return is_entry(cell, marks=False)


def _names(**lines: list[str]) -> dict[str, list[str]]:
    """Lines that are only numbered keep the sheet's own names."""
    return {
        key: names
        for key, names in lines.items()
        if names and all(names) and len({*names}) == len(names) and not is_counted(names)
    }
