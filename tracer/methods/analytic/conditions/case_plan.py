"""The order in which a sheet goes through the cases of the KKT conditions. It finds no candidate of its own."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations, islice, product

import sympy as sp

from tracer.exact.linalg import vector
from tracer.methods.analytic.conditions.case_path import Attempt, case_path
from tracer.methods.analytic.conditions.cases import Case, Conditions, Indices, Trial, is_same_point, lies_on
from tracer.methods.analytic.conditions.dismissals import Dismissals, Flat, beats, dismissals, flat_faces
from tracer.problem.model import Problem

Row = tuple[Case, Trial]

_ALL_WORKED, _MOST_WORKED, _MOST_ROWS = 4, 4, 40
_SIMPLE, _MOST_TRIED = (1, 2, sp.S.Half, 3), 64


@dataclass(frozen=True)
class Mirror:
    """Exchanging two variables leaves the problem as it is, and turns the `earlier` case into this one."""

    case: Case
    earlier: Indices
    exchanged: tuple[sp.Symbol, sp.Symbol]


@dataclass(frozen=True)
class Plan:
    """Either a `path` to the first KKT point, or the cases that the `dismissals` leave: `worked`, then `routine`.

    `better` beats the flat faces. `aside` are the KKT points on these faces, or those that the path does not meet.
    `within` are the further candidates that lie in the sets among them.
    """

    dismissals: Dismissals
    better: Trial | None = None
    path: Sequence[Attempt] = ()
    worked: Sequence[Case] = ()
    routine: Sequence[Case] = ()
    mirrors: Sequence[Mirror] = ()
    aside: Sequence[Row] = ()
    within: Sequence[Row] = ()

    @property
    def rows(self) -> list[Row]:
        """Of too long a table, the KKT points alone."""
        rows = [(case, trial) for case in self.routine for trial in case.trials]
        return rows if len(rows) <= _MOST_ROWS else [row for row in rows if row[1].is_kept]

    @property
    def left_out(self) -> int:
        return sum(len(case.trials) for case in self.routine) - len(self.rows)


def path_plan(conditions: Conditions, cases: Sequence[Case], *, is_whole: bool) -> Plan | None:
    """For a convex program. Unless the list of cases `is_whole`, those on the way are solved here."""
    kept = _kept(cases)
    if not kept or any(trial.conditions for _, trial in kept):
        return None
    known = {case.tight: case for case in cases}
    reasons = replace(dismissals(conditions), apart=())
    # Where f has a stationary point, the path starts from it.
    if (known.get(()) or conditions.case(())).trials:
        reasons = replace(reasons, forced=())

    def solved(tight: Indices) -> Case | None:
        if not reasons.leaves(tight):
            return None
        return known.get(tight) or (None if is_whole else conditions.case(tight))

    path = case_path(conditions, solved, tuple(each.index for each in reasons.forced), kept[0][0].tight)
    if path is None:
        return None
    met = _kept([path[-1].case])
    if not all(any(is_same_point(trial.point, other.point) for _, other in kept) for _, trial in met):
        return None
    return Plan(reasons, path=path, aside=_distinct(kept, met))


def full_plan(conditions: Conditions, cases: Sequence[Case], used: Dismissals | None) -> Plan:
    """`used` are the dismissals that spared the solver some cases."""
    problem, kept = conditions.problem, _kept(cases)
    sure = [trial for _, trial in kept if not trial.conditions]
    faces = flat_faces(problem)
    better = max(sure, key=lambda trial: sum(beats(problem, trial, each) for each in faces), default=None)
    beaten = [each for each in faces if better and beats(problem, better, each)]
    reasons = used or dismissals(conditions, beaten if len(cases) >= _ALL_WORKED else ())
    left = [case for case in cases if reasons.leaves(case.tight)]
    if reasons.flat:
        left = [_off_the_faces(conditions, case, reasons) for case in left]
    mirrors = list(_mirrors(problem, left))
    own = [case for case in left if all(case is not each.case for each in mirrors)]
    worked = _worked(conditions, own)
    routine = [case for case in left if case not in worked and (case in own or case.kept)]
    aside = _distinct(kept, _kept(left))
    within = [row for row in aside if any(_contains(problem, other, row[1]) for _, other in aside)]
    better = _simple_point(conditions, reasons.flat) or better
    return Plan(
        reasons, better, (), worked, routine, mirrors, [row for row in aside if row not in within], within
    )


def _contains(problem: Problem, whole: Trial, trial: Trial) -> bool:
    if not whole.family or whole.varying != () or trial.family:
        return False
    return lies_on(problem, trial.point, whole.family)


def _simple_point(conditions: Conditions, faces: Sequence[Flat]) -> Trial | None:
    """One that beats the faces, and that a reader would try before knowing the optimum."""
    problem = conditions.problem
    points = product(_SIMPLE, repeat=len(problem.variables)) if faces and not problem.constants else ()
    for point in map(vector, islice(points, _MOST_TRIED)):
        trial = conditions.tried(point)
        is_feasible = trial and trial.is_kept and problem.admits(point)
        if trial and is_feasible and all(beats(problem, trial, each) for each in faces):
            return trial
    return None


def _kept(cases: Sequence[Case]) -> list[Row]:
    return [(case, trial) for case in cases for trial in case.kept]


def _distinct(rows: Sequence[Row], shown: Sequence[Row]) -> list[Row]:
    """Those that are not `shown` already: each set once, and each point once."""
    seen = list(shown)
    for case, trial in sorted(rows, key=lambda row: row[1].family is None):
        if not any(
            is_same_point(trial.point, other.point) and trial.family in (None, other.family)
            for _, other in seen
        ):
            seen.append((case, trial))
    return seen[len(shown) :]


def _off_the_faces(conditions: Conditions, case: Case, reasons: Dismissals) -> Case:
    walls = [conditions.functions[each.face.index] for each in reasons.flat]
    variables = conditions.problem.variables

    def is_off(trial: Trial) -> bool:
        if trial.family:
            ideal = sp.groebner(trial.family, *variables, field=True)
            return all(ideal.reduce(g)[1] != 0 for g in walls)
        return all(sp.expand(g.xreplace(conditions.problem.f.at(trial.point))) != 0 for g in walls)

    return replace(case, trials=tuple(filter(is_off, case.trials)), strict=tuple(reasons.loose))


def _worked(conditions: Conditions, cases: Sequence[Case]) -> list[Case]:
    """The first case, and those that give a new KKT point. One corner shows how the others go."""
    solvable = [case for case in cases if case.eliminated or not case.tight]
    if len(solvable) <= _ALL_WORKED:
        return solvable
    room = len(conditions.problem.variables) - len(conditions.equalities)
    new = [case for k, case in enumerate(cases) if _distinct(_kept([case]), _kept(cases[:k]))]
    chosen = [solvable[0], *(case for case in new if len(case.tight) < room)][: _MOST_WORKED - 1]
    chosen += [case for case in new if len(case.tight) >= room][:1]
    # No reader finds a root with no closed form "in the same way".
    hard = (case for case in solvable if case.has_implicit_roots)
    chosen += [case for case in hard if case not in chosen][:1]
    return [case for case in cases if case in chosen]


def _mirrors(problem: Problem, cases: Sequence[Case]) -> Iterator[Mirror]:
    exchanges = list(_exchanges(problem))
    earlier = set[Indices]()
    for case in cases:
        for pair, image in exchanges:
            if (twin := tuple(sorted(image[i] for i in case.tight))) in earlier:
                yield Mirror(case, twin, pair)
                break
        earlier.add(case.tight)


def _exchanges(problem: Problem) -> Iterator[tuple[tuple[sp.Symbol, sp.Symbol], list[int]]]:
    """Each pair of variables that play the same part, with the image of each constraint."""
    rows = [(each.is_equality, each.function) for each in problem.constraints]
    for a, b in combinations(problem.variables, 2):
        swap = {a: b, b: a}
        images = [(is_equality, g.xreplace(swap)) for is_equality, g in rows]
        hidden = {(guard.xreplace(swap), lowest) for guard, lowest in problem.hidden}
        is_same = problem.objective.xreplace(swap) == problem.objective and hidden == {*problem.hidden}
        if is_same and {*images} == {*rows} and len({*rows}) == len(rows):
            yield (a, b), [rows.index(each) for each in images]
