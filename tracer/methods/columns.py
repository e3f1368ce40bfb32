"""Reads the columns that an author names: a basis, or an imposed pivot."""

from collections.abc import Sequence

import sympy as sp
from sympy import ImmutableMatrix as Matrix

from tracer.errors import InputError
from tracer.exact.linalg import independent_columns


def listed(variables: Sequence[sp.Symbol]) -> str:
    return ", ".join(symbol.name for symbol in variables)


def column_of(entry: int | str, variables: Sequence[sp.Symbol], key: str) -> int:
    names = [symbol.name for symbol in variables]
    if isinstance(entry, int) and 1 <= entry <= len(names):
        return entry - 1
    if isinstance(entry, str) and entry in names:
        return names.index(entry)
    mend = f"Use a position from 1 to {len(names)}, or a name among {listed(variables)}."
    raise InputError(f"`{entry}` is not a variable of this problem", mend, key=key)


def given_basis(
    entries: Sequence[int | str], variables: Sequence[sp.Symbol], A: Matrix, others: Sequence[int]
) -> list[int]:
    """The author's columns. If they are no basis, suggest the nearest, completed in the order of `others`."""
    chosen = [column_of(entry, variables, "basis") for entry in entries]
    mended = independent_columns(A, list(dict.fromkeys([*chosen, *others])))
    if mended == chosen:
        return chosen
    if len(set(chosen)) < len(chosen):
        cause = "the basis names a variable twice"
    elif len(chosen) != len(mended):
        cause = f"the basis has {len(chosen)} variables, and the equations have rank {len(mended)}"
    else:
        cause = f"the basis {{{listed([variables[j] for j in chosen])}}} is singular: A_B has no inverse"
    mend = f"basis = {[j + 1 for j in sorted(mended)]} works, or leave `basis` out to have one chosen."
    raise InputError(cause, mend, key="basis")
