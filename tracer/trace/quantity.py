"""The declared quantities that a method records and a student is asked for."""

from dataclasses import dataclass
from enum import StrEnum


class Shape(StrEnum):
    SCALAR = "a number"
    VECTOR = "a vector"
    MATRIX = "a matrix"
    VARIABLE = "a variable"
    VARIABLES = "a set of variables"
    CONSTRAINT = "a constraint number"
    CONSTRAINTS = "a set of constraint numbers"


@dataclass(frozen=True)
class Quantity:
    """`symbol` is how it is printed as plain text; `spellings` are other names that students give it.

    `rows` and `columns` name the set whose order the entries follow: an answer that lists that set in
    another order is the same answer.
    """

    name: str
    shape: Shape
    symbol: str
    spellings: tuple[str, ...] = ()
    rows: str | None = None
    columns: str | None = None
