"""From the case with no tight constraint to a KKT point: add a broken constraint, drop a negative multiplier."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from heapq import heappop, heappush
from itertools import count

from tracer.exact.numbers import sign
from tracer.methods.analytic.conditions.cases import Case, Conditions, Indices

_MOST_TRIED, _LONGEST = 40, 8


@dataclass(frozen=True)
class Attempt:
    """A case, and what its failure suggests for the next."""

    case: Case
    added: Indices = ()
    dropped: int | None = None

    @property
    def next(self) -> Indices:
        return tuple(sorted(i for i in (*self.case.tight, *self.added) if i != self.dropped))


def case_path(
    conditions: Conditions, solved: Callable[[Indices], Case | None], first: Indices, goal: Indices
) -> list[Attempt] | None:
    """Where several constraints are broken, the tight set of the `goal` tells which to add."""
    order, seen = count(), set[Indices]()
    waiting: list[tuple[int, int, Indices, list[Attempt]]] = [(0, next(order), first, [])]
    while waiting and len(seen) < _MOST_TRIED:
        _, _, tight, path = heappop(waiting)
        if tight in seen or len(path) >= _LONGEST:
            continue
        seen.add(tight)
        case = solved(tight)
        if case is None or case.pieces is None:
            continue
        if case.kept:
            return [*path, Attempt(case)]
        for attempt in _attempts(conditions, case):
            distance = len(path) + len({*attempt.next} ^ {*goal})
            heappush(waiting, (distance, next(order), attempt.next, [*path, attempt]))
    return None


def _attempts(conditions: Conditions, case: Case) -> Iterator[Attempt]:
    problem = conditions.problem
    others = [i for i in problem.inequalities if i not in case.tight]
    room = len(problem.variables) - len(case.tight) - len(conditions.equalities)
    is_full = room <= 0
    if not case.trials and not is_full and (case.eliminated or not case.tight):
        yield from (Attempt(case, added=(i,)) for i in others)
    for k, trial in enumerate(case.trials):
        if trial.negative is not None:
            yield Attempt(case, dropped=trial.negative)
            continue
        gaps = problem.gaps(trial.point)
        broken = tuple(i for i in others if sign(gaps[i]) > 0)
        # With few variables, one constraint at a time shows the method better.
        if room > len(broken) > 1 and trial.broken == broken[0]:
            yield Attempt(case, broken)
        for i in broken:
            trials = (*case.trials[:k], replace(trial, broken=i, excess=gaps[i]), *case.trials[k + 1 :])
            for dropped in case.tight if is_full else (None,):
                yield Attempt(replace(case, trials=trials), (i,), dropped)
