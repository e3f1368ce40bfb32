"""The part of a student's text that is about one exercise."""

import re
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from tracer.marking.claims.claim import Claim, Span
from tracer.reading.syntax.pieces import line_starts

_EXERCISE = re.compile(r"(?im)^\W*(?:exerci[sc]e|probl[eè]me?)\W*[0-9]")


@dataclass(frozen=True)
class ExerciseText:
    """`text` is what the spans point into: the whole file, in which a sheet's other exercises are left blank."""

    text: str
    claims: Sequence[Claim]

    @cached_property
    def exercises(self) -> set[int]:
        """The numbers in its headings. An exercise that stands alone may bear any."""
        return {claim.heading.exercise for claim in self.claims}

    @cached_property
    def extent(self) -> Span:
        """From the heading of its exercise to that of the next."""
        heads = [found.start() for found in _EXERCISE.finditer(self.text)]
        if not self.claims:
            return 0, 0 if heads else len(self.text)
        first, last = min(each.span[0] for each in self.claims), max(each.span[1] for each in self.claims)
        start = max((head for head in heads if head <= first), default=0)
        return start, min((head for head in heads if head >= last), default=len(self.text))

    @cached_property
    def _starts(self) -> list[int]:
        return line_starts(self.text)

    def line(self, span: Span) -> int:
        return bisect_right(self._starts, span[0])
