"""A student's work on one exercise, scored on that exercise's points."""

from dataclasses import dataclass, field, replace
from fractions import Fraction

from tracer.marking.claims.claim import Span
from tracer.marking.report import Item, Marks, Remark, Verdict
from tracer.marking.runs import Key
from tracer.marking.scoring.marking_scheme import on_points, parts_of
from tracer.methods.method import Method
from tracer.problem.exercise import MODEL, Exercise


@dataclass
class Work:
    """`items` are the quantities of the run. Each of the `programs` has the name of the question that it answers."""

    method: Method | None = None
    items: dict[Key, Item] = field(default_factory=dict)
    programs: list[Item] = field(default_factory=list)
    strays: list[Item] = field(default_factory=list)
    true: list[Span] = field(default_factory=list)
    doubtful: list[tuple[Span, str]] = field(default_factory=list)
    valued: list[Span] = field(default_factory=list)
    doubts: list[Remark] = field(default_factory=list)
    assumed: list[Remark] = field(default_factory=list)

    @property
    def share(self) -> Fraction:
        return Marks("", tuple(self.items.values())).share


def _as_far_as_asked(work: Work, asks: list[str | None]) -> list[Item]:
    """An exercise that asks only how a method starts is not marked on the rest of its run."""
    named = dict(work.method.asks_for) if work.method else {}
    asked = {key for key in work.items for ask in asks if key[1] in named.get(ask or "", ())}
    if "algorithm" in asks or {path for path, _ in asked} != {("start",)}:
        return list(work.items.values())
    return [item for key, item in work.items.items() if key in asked]


def scored_work(exercise: Exercise, work: Work) -> tuple[list[Item], list[tuple[int | None, Fraction]]]:
    """The items, and each question that is left to a person with its points."""
    programs = {item.name: item for item in work.programs}
    right = {name for name, item in programs.items() if item.verdict is Verdict.CORRECT}
    left: list[tuple[int | None, Fraction]] = []
    if exercise.total is None:
        asks = [question.ask for question in exercise.questions]
        items = _as_far_as_asked(work, asks)
        left += [(asks.index(MODEL) + 1, Fraction(0))] if MODEL in {*asks} - right else []
    else:
        parts = parts_of(exercise, work.method, {key: item.weight for key, item in work.items.items()})
        items = on_points(work.items, parts)
        for part in (part for part in parts if part.points and not part.quantities):
            if part.ask in right:
                right.remove(part.ask)
                programs[part.ask] = replace(programs[part.ask], weight=part.points, points=part.points)
            else:
                left.append((part.number, part.points))
    model = [programs.pop(MODEL)] if MODEL in programs else []
    return [*model, *items, *programs.values(), *work.strays], left
