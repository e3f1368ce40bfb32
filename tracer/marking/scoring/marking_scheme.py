"""What earns each point of an exercise. The correction prints it, and marking scores by it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction

from tracer.marking.report import Item, Verdict
from tracer.marking.runs import Key, TrueRun
from tracer.marking.scoring.scores import Scoring
from tracer.methods.method import Method
from tracer.methods.solving import prepare
from tracer.problem.exercise import Exercise
from tracer.problem.points import question_points, shared


@dataclass(frozen=True)
class Part:
    """A question, from 1, or the whole exercise if it lists none. With no `quantities`, no run can mark it."""

    number: int | None
    ask: str | None
    points: Fraction
    quantities: Mapping[Key, Fraction]


def parts_of(exercise: Exercise, method: Method | None, weights: Mapping[Key, Fraction]) -> list[Part]:
    """`weights` are those that the quantities of the run would have without `points`."""
    if exercise.total is None:
        return []
    left = {key: weight for key, weight in weights.items() if weight}
    if not exercise.questions:
        return [Part(None, None, exercise.total, _spread(exercise, exercise.total, left))]
    asks = [question.ask for question in exercise.questions]
    named = dict(method.asks_for) if method else {}
    held: list[dict[Key, Fraction]] = [{} for _ in asks]
    for key, weight in left.items():
        holders = [k for k, ask in enumerate(asks) if key[1] in named.get(ask or "", ())]
        for k in (holders or [k for k, ask in enumerate(asks) if ask == "algorithm"])[:1]:
            held[k][key] = weight
    return [
        Part(number, ask, points, _spread(exercise, points, own))
        for number, (ask, points, own) in enumerate(
            zip(asks, question_points(exercise), held, strict=True), 1
        )
    ]


def _spread(exercise: Exercise, points: Fraction, weights: Mapping[Key, Fraction]) -> dict[Key, Fraction]:
    """Each iteration gets a round amount, or each quantity of a study. An author's weights are kept exactly."""
    is_study = not any("iteration" in path[0] for path, _ in weights)
    groups: dict[object, dict[Key, Fraction]] = {}
    for key, weight in weights.items():
        groups.setdefault(key if is_study else key[0], {})[key] = weight
    sums = [sum(group.values(), Fraction(0)) for group in groups.values()]
    amounts = (
        [points * each / sum(sums) for each in sums] if exercise.marking.weights else shared(points, sums)
    )
    return {
        key: amount * weight / whole
        for group, amount, whole in zip(groups.values(), amounts, sums, strict=True)
        for key, weight in group.items()
    }


def scheme_of(exercise: Exercise) -> list[Part]:
    """Along the run that the correction shows."""
    if exercise.problem is None or exercise.total is None:
        return parts_of(exercise, None, {})
    method, task = prepare(exercise)
    run = TrueRun({})
    run.play(method, task)
    scoring = Scoring(exercise, run.slots, iterates=method.iterates)
    return parts_of(exercise, method, {key: scoring.weight(slot) for key, slot in run.slots.items()})


def on_points(items: Mapping[Key, Item], parts: list[Part]) -> list[Item]:
    """Each item keeps the share that it has earned. What no question asks for is not missing."""
    worth = {key: points for part in parts for key, points in part.quantities.items()}
    return [
        replace(item, weight=worth.get(key, Fraction(0)), points=item.share * worth.get(key, 0))
        for key, item in items.items()
        if key in worth or item.verdict is not Verdict.MISSING
    ]
