"""The moves by which an equation in one unknown is solved by hand."""

from dataclasses import dataclass

import sympy as sp

from tracer.exact.equations.crossings import Monotone
from tracer.exact.equations.trigonometry import Family
from tracer.exact.numbers import is_implicit
from tracer.exact.signs.intervals import Interval


@dataclass(frozen=True)
class Solved:
    """`roots` are all the zeros of `expr` in the closed `window`, in increasing order."""

    expr: sp.Expr
    x: sp.Symbol
    window: Interval
    move: object
    roots: tuple[sp.Expr, ...]

    @property
    def kind(self) -> str:
        return type(self.move).__name__

    @property
    def is_linear(self) -> bool:
        return isinstance(self.move, Polynomial) and self.move.degree == 1 and bool(self.move.roots)

    @property
    def roots_at_cuts(self) -> list[sp.Expr]:
        """Those that lie inside no monotone piece."""
        inner = [piece.root for piece in self.move.pieces] if isinstance(self.move, Varying) else self.roots
        return [root for root in self.roots if root not in inner]


@dataclass(frozen=True)
class Polynomial:
    """It does not factor. `roots` are all its real ones."""

    degree: int
    roots: tuple[sp.Expr, ...]
    discriminant: sp.Expr | None = None

    @property
    def is_implicit(self) -> bool:
        return any(map(is_implicit, self.roots))


@dataclass(frozen=True)
class Signed:
    """It never vanishes: plainly, or as it stays within `bounds`."""

    bounds: Interval | None = None


@dataclass(frozen=True)
class Factored:
    """Only the factors in `parts` may vanish. Their roots that are `outside` the domain do not count."""

    parts: tuple[Solved, ...]
    outside: tuple[sp.Expr, ...] = ()
    is_multiple: bool = False  # Of its only factor, by a number.
    has_denominator: bool = False


@dataclass(frozen=True)
class Rewritten:
    """By a trigonometric identity."""

    part: Solved


@dataclass(frozen=True)
class Level:
    """The values of the unknown at which a function of it takes the `value`."""

    value: sp.Expr
    points: tuple[sp.Expr, ...] = ()
    families: tuple[Family, ...] = ()


@dataclass(frozen=True)
class Substituted:
    """With `letter` for the `function`, the equation says that the `polynomial` vanishes.

    The `missed` points solve it too, though a tangent has no value there.
    """

    function: sp.Expr
    letter: sp.Symbol
    polynomial: sp.Expr
    levels: tuple[Level, ...]
    is_half_angle: bool = False
    missed: Family | None = None

    @property
    def cosine(self) -> sp.Expr | None:
        """The divisor that makes a tangent appear."""
        return sp.cos(self.function.args[0]) if self.function.func is sp.tan else None

    @property
    def is_direct(self) -> bool:
        return self.polynomial.diff(self.letter).is_number and len(self.levels) == 1


@dataclass(frozen=True)
class Composed:
    """The unknown stands only within `inner`, which must be a root of the `outer` equation."""

    inner: sp.Expr
    outer: Solved
    parts: tuple[Solved, ...]


@dataclass(frozen=True)
class Exponentials:
    """A sum of logarithms vanishes where `left` = `right`."""

    left: sp.Expr
    right: sp.Expr
    part: Solved


@dataclass(frozen=True)
class Squared:
    """`left` = `right` is squared. At the `rejected` roots of the result the two sides are opposite, or not real."""

    left: sp.Expr
    right: sp.Expr
    part: Solved
    rejected: tuple[sp.Expr, ...]


@dataclass(frozen=True)
class Logarithms:
    """`left` = `right`, both positive, and so their logarithms are equal."""

    left: sp.Expr
    right: sp.Expr
    part: Solved


@dataclass(frozen=True)
class Narrowed:
    """It keeps its sign outside the window of the `part`: on each of the `tails` it stays within the bounds given."""

    tails: tuple[tuple[Interval, Interval], ...]
    part: Solved


@dataclass(frozen=True)
class Varying:
    """Between the zeros of its `slope` it is strictly monotone. With no `slope`, the pieces come from halving."""

    derivative: sp.Expr
    slope: Solved | None
    pieces: tuple[Monotone, ...]
