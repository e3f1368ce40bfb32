"""What the templates of an exam paper are given: its table of marks, its marking scheme, the meanings of a model."""

from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby
from typing import TYPE_CHECKING

from tracer.problem.exercise import Exercise, Sheet
from tracer.problem.model import non_negative
from tracer.problem.points import question_points
from tracer.problem.prose import Prose

if TYPE_CHECKING:
    from tracer.marking.scoring.marking_scheme import Part

_COLUMNS = 10


@dataclass(frozen=True)
class Cover:
    """What a paper says under its title."""

    sheet: Sheet

    @property
    def is_exam(self) -> bool:
        header = self.sheet.header
        return bool(header.duration or header.instructions or header.number or self.sheet.total is not None)

    @property
    def by_question(self) -> bool:
        return len(self.sheet.exercises) == 1 and len(self.sheet.exercises[0].questions) > 1

    @property
    def tables(self) -> list[list[tuple[int | None, Fraction]]]:
        """The columns of the table of marks, in lengths that fit a page. That of the total has no number."""
        if self.sheet.total is None:
            return []
        exercises = self.sheet.exercises
        points = (
            question_points(exercises[0]) if self.by_question else [e.total or Fraction(0) for e in exercises]
        )
        columns: list[tuple[int | None, Fraction]] = [*enumerate(points, 1)]
        tables = [columns[k : k + _COLUMNS] for k in range(0, len(columns), _COLUMNS)]
        tables[-1].append((None, self.sheet.total))
        return tables


@dataclass(frozen=True)
class Stretch:
    """Steps in a row that are marked alike. `points` and `quantities` are those of each."""

    steps: tuple[str, ...]
    quantities: tuple[tuple[str, Fraction], ...]

    @property
    def points(self) -> Fraction:
        return sum((points for _, points in self.quantities), Fraction(0))

    @property
    def is_even(self) -> bool:
        return len({points for _, points in self.quantities}) == 1


def marked_steps(part: "Part") -> list[Stretch]:
    steps: dict[str, list[tuple[str, Fraction]]] = {}
    for (path, name), points in part.quantities.items():
        steps.setdefault(path[0], []).append((name, points))
    return [Stretch(tuple(names), tuple(same)) for same, names in groupby(steps, steps.__getitem__)]


@dataclass(frozen=True)
class Explained:
    """Constraints `first` to `last`, which have one meaning."""

    first: int
    last: int
    text: Prose
    label: str
    is_sign: bool


def explained(exercise: Exercise) -> list[Explained]:
    problem, texts = exercise.problem, exercise.meanings.constraints
    if problem is None:
        return []
    signs = {non_negative(x) for x in problem.variables}
    rows = {
        k: (texts[k - 1] if k <= len(texts) else (), each.name, each in signs)
        for k, each in enumerate(problem.constraints, 1)
    }
    runs = ((same, list(numbers)) for same, numbers in groupby(rows, rows.__getitem__))
    return [Explained(numbers[0], numbers[-1], *same) for same, numbers in runs if any(same)]
