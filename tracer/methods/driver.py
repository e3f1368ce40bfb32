"""The loop that every iterative method shares."""

from collections.abc import Callable
from typing import TypeVar

from tracer.exact.numbers import Undecided, Undefined
from tracer.trace.outcome import Reason
from tracer.trace.recorder import Recorder

State = TypeVar("State")


class Halt(Exception):
    """Ends the loop. `ending` is a `Reason`, or whatever the method has found."""

    def __init__(self, ending: object) -> None:
        super().__init__(ending)
        self.ending = ending


def iterate(
    run: Recorder, state: State, advance: Callable[[State], State], limit: int, name: str = "iteration"
) -> tuple[State, object]:
    """Gives each pass a step of its own, and returns the last state with the ending."""
    try:
        for number in range(1, limit + 1):
            with run.step(f"{name} {number}"):
                state = advance(state)
    except Halt as halt:
        return state, halt.ending
    except Undefined:
        return state, Reason.NOT_DIFFERENTIABLE
    except Undecided:
        return state, Reason.UNSETTLED
    return state, Reason.ITERATION_LIMIT
