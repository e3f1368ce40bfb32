"""An answer in its place: a step, a quantity and a value as written."""

from contextlib import suppress
from dataclasses import dataclass

from tracer.marking.claims.answers_file import MAX_VALUE
from tracer.marking.claims.claim import Span
from tracer.marking.claims.values import Unreadable, is_nothing
from tracer.marking.report import Remark
from tracer.marking.runs import Key, Path
from tracer.marking.values.matching import Written
from tracer.trace.hints import Hint
from tracer.trace.quantity import Quantity, Shape

EXAMPLES = {
    Shape.SCALAR: "2/3",
    Shape.VECTOR: "(1, -2/3)",
    Shape.MATRIX: "[1 2; 3 4]",
    Shape.VARIABLE: "x1",
    Shape.VARIABLES: "{x1, x2}",
    Shape.CONSTRAINT: "1",
    Shape.CONSTRAINTS: "{1, 2}",
    Shape.POINTS: "{(0, 1), (2, -1/3)}",
    Shape.NUMBERS: "{0, 2/3}",
    Shape.FORMULAS: "(2x + y, x^2)",
    Shape.YES_OR_NO: "yes",
    Shape.BOUNDS: "x1 <= 3, x2 >= 1",
    Shape.FATE: "branched / infeasible / whole / bound",
}


@dataclass(frozen=True)
class Entry:
    """An answer in its place. `trouble` says why its value cannot be read.

    Its reader may have `remarks` on it, and know its `wrong_spans`. One that `is_denied` is wrong whatever its value.
    One that `follows` was derived from an earlier slip, in a way that the run does not take.
    """

    line: int
    path: Path
    quantity: Quantity
    written: Written
    trouble: Remark | None = None
    span: Span | None = None
    remarks: tuple[Remark, ...] = ()
    wrong_spans: tuple[Span, ...] = ()
    is_denied: bool = False
    follows: bool = False

    @property
    def key(self) -> Key:
        return self.path, self.quantity.name

    @property
    def says_none(self) -> bool:
        return is_nothing(self.written.text)


def step_name(path: Path) -> str:
    return " / ".join(path)


def read_entry(line: int, path: Path, quantity: Quantity, text: str) -> Entry:
    with suppress(Unreadable):
        if len(text) <= MAX_VALUE:
            nothing = is_nothing(text) and quantity.shape is not Shape.SCALAR
            return Entry(
                line, path, quantity, Written(text, [[]]) if nothing else Written.read(text, quantity.shape)
            )
    trouble = Remark(Hint.BAD_VALUE, (line, quantity.name, EXAMPLES[quantity.shape]))
    return Entry(line, path, quantity, Written(text[:MAX_VALUE]), trouble)
