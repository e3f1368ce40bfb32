"""Problems that an exercise gives as tables, under keys of their own."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from tracer.errors import InputError
from tracer.problem.model import Problem
from tracer.reading import entries
from tracer.reading.syntax.topics import Names
from tracer.reading.tabular import game, transportation
from tracer.reading.tabular.matrices import MATRIX_KEYS
from tracer.reading.toml_table import Table


@dataclass(frozen=True)
class _Kind:
    """Any of its `keys` announces it. `read` takes the notices to add to, and the names of [parameters]."""

    keys: tuple[str, ...]
    optional: tuple[str, ...]
    read: Callable[[Table, list[str], Names], Problem]


_KINDS = (
    _Kind(transportation.KEYS, transportation.OPTIONAL_KEYS, transportation.read_transport),
    _Kind(game.KEYS, game.OPTIONAL_KEYS, game.read_game),
)
TABLE_KEYS = tuple(dict.fromkeys(key for kind in _KINDS for key in (*kind.keys, *kind.optional)))


def has_tables(table: Table) -> bool:
    return any(key in table.data and key not in MATRIX_KEYS for key in TABLE_KEYS)


def table_problem(table: Table, notices: list[str], names: Names) -> Problem:
    given = [key for key in table.data if key in TABLE_KEYS and key not in MATRIX_KEYS]
    kind = next(
        (kind for kind in _KINDS if {*kind.keys} & {*given}),
        next(kind for kind in _KINDS if given[0] in (*kind.keys, *kind.optional)),
    )
    own = (*kind.keys, *kind.optional)
    mend = f"A problem given as tables has the keys {', '.join(f'`{key}`' for key in kind.keys)}."
    for key in ("problem", "positive", *MATRIX_KEYS, *TABLE_KEYS):
        if key in table.data and key not in own:
            first = next(each for each in given if each in own)
            raise InputError(
                f"`{key}` cannot stand beside `{first}`", f"Remove one. {mend}", table.place(key)
            )
    for key in kind.keys:
        if key not in table.data:
            raise InputError(f"`{key}` is missing", mend, table.place(given[0]))
    in_decimals = entries.has_decimals([table.data.get(key) for key in kind.keys])
    return replace(kind.read(table, notices, names), in_decimals=in_decimals)
