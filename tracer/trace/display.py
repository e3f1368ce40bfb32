"""Lets results show themselves in Jupyter, without knowing how they are rendered."""

from functools import singledispatch
from typing import Any


@singledispatch
def as_html(result: object) -> str | None:
    """The public API registers each kind of result here."""
    return None


class Displayed:
    def _repr_html_(self) -> str | None:
        return as_html(self)

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        # A notebook stores this beside the HTML, and the full record would run to megabytes.
        printer.text(f"<{type(self).__name__}>")
