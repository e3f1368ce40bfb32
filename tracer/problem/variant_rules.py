"""What an author asks of the variants of an exercise."""

from collections.abc import Collection
from dataclasses import dataclass
from enum import StrEnum

from tracer.errors import InputError, suggestion


class Allowance(StrEnum):
    """What a variant may not have, unless its author allows it."""

    CURVATURE = "other curvature"
    FRACTIONS = "fractional optimum"
    SIZES = "other sizes"
    PARALLELS = "parallel constraints"
    RESCALING = "rescaling"
    REPEATS = "repeated constraints"
    SAME_POINTS = "same points"


@dataclass(frozen=True)
class Wishes:
    """None leaves a bound to be read from the model."""

    denominator: int | None = None
    numerator: int | None = None
    range: tuple[int, int] | None = None
    fixed: tuple[str, ...] = ()
    free: tuple[str, ...] = ()
    shape: tuple[str, ...] = ()
    iterations: tuple[int, int] | None = None
    same_answer: bool = False
    least_denominator: int | None = None
    least_numerator: int | None = None
    allow: tuple[str, ...] = ()

    @property
    def changes_shape(self) -> bool:
        return bool(self.shape or self.iterations)

    def check_names(self, known: Collection[str]) -> None:
        for key, names in (("fixed", self.fixed), ("free", self.free)):
            for name in names:
                if name not in known:
                    cause = f"`{name}` names no number of this exercise"
                    raise InputError(cause, suggestion(name, known), key=f"variants.{key}")
