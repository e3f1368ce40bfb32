"""The [variants] table: what an author asks of the variants of an exercise."""

from collections.abc import Callable
from typing import Any

from tracer.errors import InputError
from tracer.problem.variant_rules import Allowance, Wishes
from tracer.reading import entries
from tracer.reading.toml_table import Table

SHAPES = (
    "one phase",
    "two phases",
    "optimal",
    "unbounded",
    "infeasible",
    "several optima",
    "degenerate",
    "any",
)


def _interval(most: int) -> Callable[[Any], tuple[int, int]]:
    def read(value: Any) -> tuple[int, int]:
        ends = [
            entries.whole_number(1, most)(end) for end in (value if isinstance(value, list) else [value] * 2)
        ]
        if len(ends) != 2 or ends[0] > ends[1]:
            raise InputError(f"`{value}` is not an interval", "Write [low, high].")
        return ends[0], ends[1]

    return read


def _words(value: Any) -> tuple[str, ...]:
    return tuple(
        " ".join(entries.text(word).split()) for word in (value if isinstance(value, list) else [value])
    )


def _shapes(value: Any) -> tuple[str, ...]:
    spelt = (word.replace("-", " ") for word in _words(value))
    return tuple(entries.one_of(SHAPES)("two phases" if word == "two phase" else word) for word in spelt)


def _band(most: int) -> Callable[[Any], tuple[int | None, int]]:
    """One number is a ceiling."""
    return lambda value: (
        _interval(most)(value) if isinstance(value, list) else (None, entries.whole_number(1, most)(value))
    )


def _allowances(value: Any) -> tuple[str, ...]:
    return tuple(map(entries.one_of(tuple(each.value for each in Allowance)), _words(value)))


READERS: dict[str, Callable[[Any], Any]] = {
    "denominator": _band(10**9),
    "numerator": _band(10**12),
    "range": _interval(10_000),
    "fixed": _words,
    "free": _words,
    "shape": _shapes,
    "iterations": _interval(100),
    "same_answer": entries.flag,
    "allow": _allowances,
}


def read_wishes(table: Table, *, has_parameters: bool) -> Wishes:
    table.allow((*READERS, "conditions"))
    for key in table.data.keys() & ({"range", "fixed", "free"} if has_parameters else {"conditions"}):
        mend = (
            "Set the ranges in [parameters]."
            if has_parameters
            else "Name the numbers in a [parameters] table."
        )
        raise InputError(
            f"`{key}` applies only {'without' if has_parameters else 'with'} parameters",
            mend,
            table.place(key),
        )
    given: dict[str, Any] = {key: table.get(key, READERS[key], None) for key in table.data if key in READERS}
    for key in given.keys() & {"denominator", "numerator"}:
        given[f"least_{key}"], given[key] = given[key]
    return Wishes(**given)
