"""The defaults of an exercise that may be why work is wrong, or looks unfinished. The report names them."""

from collections.abc import Collection, Iterator

from tracer.marking.report import Item, Remark, Verdict
from tracer.methods.method import Task
from tracer.trace.hints import Hint
from tracer.trace.outcome import Status
from tracer.trace.steps import Trace

# The options that a student's work cannot overrule, with the quantities that they decide.
_DECIDES = {
    "step": ("alpha", "x_next"),
    "formula": ("beta",),
    "update": ("K_next",),
    "direction": ("d_N", "d", "x_next"),
    "normalization": ("d_raw", "d", "x_next"),
    "first_plan": ("first_plan",),
    "kind": ("x",),
}


def assumed(task: Task, trace: Trace, items: Collection[Item]) -> Iterator[Remark]:
    """A right value shows that the student has the same rule."""
    names = {item.name for item in items}
    right = {item.name for item in items if item.verdict in (Verdict.CORRECT, Verdict.FOLLOWS)}
    for option, decided in _DECIDES.items() if any(item.is_mistake for item in items) else ():
        is_open = task.options.get(option) is not None and option not in task.imposed
        if is_open and decided[0] in names and right.isdisjoint(decided):
            yield Remark(Hint.ASSUMED_OPTION, (option, task.options[option]))
    missing = [item for item in items if item.verdict is Verdict.MISSING]
    steps = {item.step for item in items if item.weight and item.step.startswith("iteration")}
    is_endless = trace.status is Status.STOPPED and trace.exercise.iterations is None and len(steps) > 1
    if is_endless and len(missing) < len(items) and not all(item.implied for item in missing):
        yield Remark(Hint.ASSUMED_LENGTH, (len(steps),))
