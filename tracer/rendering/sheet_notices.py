"""What an author is told about a sheet: how it was read and run, and which of its questions earn nothing."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from tracer.methods.registry import named
from tracer.methods.solving import Correction
from tracer.trace.steps import Trace

if TYPE_CHECKING:
    from tracer.methods.comparison import Comparison


def sheet_notices(solved: "Trace | Correction | Comparison") -> Iterator[str]:
    if isinstance(solved, Trace):
        yield from (*solved.notices, *_unpaid(solved))
    elif isinstance(solved, Correction):
        for each in solved.solutions:
            yield from sheet_notices(each.trace) if each.trace else each.exercise.notices
            yield from (notice for example in each.examples if example for notice in example.notices)
    else:
        yield from (notice for trace in solved.traces for notice in trace.notices)


def _unpaid(trace: Trace) -> Iterator[str]:
    """Where an exercise lists no questions, its method's template chooses them and the calculation earns all."""
    exercise = trace.exercise
    if not exercise.total or exercise.questions or trace.is_withdrawn:
        return
    # The JSON of an exercise with no points needs no template.
    from tracer.rendering.document import Layout, template_context
    from tracer.rendering.environment import environment

    env = environment(exercise.style.language)
    is_system = trace.problem.is_system and "Explored" not in trace.root
    template = env.get_template("parts/system.jinja" if is_system else f"methods/{trace.method}.jinja")
    sheet: Any = template.make_module(template_context(env, Layout(), exercise, trace))
    paid = {"algorithm", *dict(named(trace.method).asks_for)}
    if unpaid := ", ".join(f"`{kind}`" for kind in sheet.questions if kind not in paid):
        listed = ", ".join(f'"{kind}"' for kind in sheet.questions)
        yield (
            f"{exercise.origin.keys.get('points', exercise.origin.place)}: the paper asks for {unpaid}, which can earn no points. "
            f"Add `questions = [{listed}]` to share the points out, or list fewer."
        )
