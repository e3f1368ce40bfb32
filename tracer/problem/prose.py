"""An author's prose, once read."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Span:
    """`kind` is text, inline, display or raw.

    Text may have `styles`: italic, bold, underlined, typed, capitals, raised. Its `role` may be `break`, for the end
    of a line, or `item`, for the label that opens a paragraph of a list, `depth` lists deep. A template that knows
    none of these still prints the content in its place.
    """

    kind: str
    content: str
    styles: frozenset[str] = frozenset()
    role: str = ""
    depth: int = 0


Prose = tuple[tuple[Span, ...], ...]
