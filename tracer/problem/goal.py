"""What an exercise may ask of a function, other than one optimum."""

from enum import StrEnum


class Goal(StrEnum):
    """Each value is what opens such a problem, in place of `min` or `max`."""

    EXTREMA = "extrema of"
    LOCAL_EXTREMA = "local extrema of"
    CRITICAL_POINTS = "critical points of"

    @property
    def is_global(self) -> bool:
        return self is Goal.EXTREMA
