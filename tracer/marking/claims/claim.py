"""What a text says: claims in order, each with its place, and with the words and the heading around it."""

from dataclasses import dataclass

from tracer.reading.syntax.pieces import Piece

Span = tuple[int, int]


def span_of(*pieces: Piece) -> Span:
    offsets = [offset for piece in pieces for offset in piece.strip().offsets] or [pieces[0].offset(0)]
    return min(offsets), max(offsets) + 1


def overlap(first: Span, second: Span) -> bool:
    return first[0] < second[1] and second[0] < first[1]


def line_at(text: str, offset: int) -> int:
    return text.count("\n", 0, offset) + 1


@dataclass(frozen=True)
class Heading:
    """`path` is that of a heading in square brackets, which binds. A `number` that is not `firm` may count anything."""

    exercise: int = 1
    phase: int | None = None
    number: int | None = None
    path: tuple[str, ...] = ()
    firm: bool = True
    concludes: bool = False
    change: int | None = None


@dataclass(frozen=True)
class Table:
    """With `is_ruled`, a cell stands under the heading of the same position."""

    header: tuple[Piece, ...]
    rows: tuple[tuple[Piece, ...], ...]
    is_ruled: bool = False


@dataclass(frozen=True, eq=False)
class Claim:
    """A chain `names = ... = sides`, a bare value in a sentence, or a table.

    `lead` has the words before it, and `after` those that follow. `listed` is its value with the further ones of a
    list. A `label` is all that stands before the equals sign of a line that holds nothing else.
    """

    span: Span
    heading: Heading
    names: tuple[str, ...] = ()
    sides: tuple[str, ...] = ()
    listed: tuple[str, ...] = ()
    lead: str = ""
    after: str = ""
    sentence: str = ""
    label: str = ""
    table: Table | None = None

    @property
    def value(self) -> str:
        return self.sides[-1] if self.sides else ""

    @property
    def all_values(self) -> str:
        return "; ".join(self.listed) or self.value

    @property
    def name(self) -> str:
        return self.names[0] if self.names else ""
