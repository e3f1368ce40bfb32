"""Each quantity takes one claim, so the right value is not picked out of a list."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from tracer.marking.alignment.beam_search import Steps
from tracer.marking.answers.readings import Answer, readings_of
from tracer.marking.claims.sentences import is_numeric
from tracer.marking.context import Context

# So many values of one name in a row may be ratios or trial steps; or candidate points.
_MOST_NUMBERS, _MOST_POINTS = 5, 9


def without_guesses(answers: Sequence[Answer], context: Context) -> Iterator[Answer]:
    """Too many values in a row for one name are not marked, unless they are the iterates."""
    steps = Steps(context.truth.slots, False).paths
    for _, group in groupby(answers, _subject):
        listed = list(group)
        is_point = listed[0].offers.keys() & {"x", "x_next", "optimum"}
        most = max(_MOST_POINTS if is_point else _MOST_NUMBERS, len(steps) + 1)
        if len({each.claim.value for each in listed}) <= most or _starts_the_run(listed[0], context):
            yield from listed


def _subject(answer: Answer) -> object:
    claim = answer.claim
    name = claim.label or claim.name
    is_listed = name and not answer.tableau and is_numeric(claim.value)
    return (name, claim.heading) if is_listed else answer


def _starts_the_run(answer: Answer, context: Context) -> bool:
    points = [slot for (_, name), slot in context.truth.slots.items() if name in ("x", "x_next")]
    return any(
        context.is_right(written, slot)
        for slot in points[:2]
        if slot.quantity.name in answer.offers
        for written in readings_of(answer, slot, {}, context.setting).values()
    )
