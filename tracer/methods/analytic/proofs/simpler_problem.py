"""An argument that hands the proof on to a simpler problem."""

from dataclasses import KW_ONLY, dataclass

from sympy import ImmutableMatrix as Matrix

from tracer.problem.model import Problem


@dataclass(frozen=True)
class Simpler:
    """A candidate that is optimal for `inner` is so for the problem. The `argument` shows it, with these `multipliers`."""

    inner: Problem
    _: KW_ONLY
    argument: object = None
    multipliers: Matrix | None = None

    @property
    def argued(self) -> str:
        return type(self.argument).__name__
