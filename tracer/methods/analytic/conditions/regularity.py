"""Why every feasible point is regular: for each tight set, dependent gradients lead to a contradiction."""

from dataclasses import dataclass
from itertools import islice

import sympy as sp

from tracer.exact.ordering import subsets
from tracer.methods.analytic.conditions.cases import Conditions, Indices
from tracer.methods.analytic.derivation.search import Derivation, derive
from tracer.methods.analytic.derivation.signs import constant_sign

_MOST_SETS, _LONGEST = 7, 24


@dataclass(frozen=True)
class Refuted:
    """The `derivation` finds no feasible point where the `used` constraints are tight with dependent gradients.

    If they are `too_many` to be independent, it finds none where they are tight.
    """

    used: Indices
    too_many: bool
    derivation: Derivation

    @property
    def is_evident(self) -> bool:
        """A minor of the gradients is a number that is not zero."""
        return not self.too_many and any(constant_sign(each.expr) for each in self.derivation.equations)


def refuted_sets(conditions: Conditions, aside: Indices = ()) -> list[Refuted] | None:
    """Without the inequalities set `aside`. None if that is too long to show."""
    problem, found = conditions.problem, []
    others = [i for i in problem.inequalities if i not in aside]
    most = max(len(problem.variables) + 1 - len(conditions.equalities), 0)
    sets = list(islice(filter(problem.is_curved, subsets(others, most)), _MOST_SETS + 1))
    if len(sets) > _MOST_SETS:
        return None
    for tight in sets:
        equations = conditions.dependence(tight, with_objective=False)
        if equations is None:
            continue
        derivation = derive(
            dict.fromkeys(map(sp.expand, equations)),
            problem.variables,
            positive=conditions.positive,
            non_negative=[-conditions.functions[i] for i in problem.inequalities if i not in tight],
        )
        if derivation is None or derivation.endings:
            return None
        used = tuple(sorted({*problem.equalities, *tight}))
        found.append(
            Refuted(used, len(conditions.equalities) + len(tight) > len(problem.variables), derivation)
        )
    return found if sum(each.derivation.length for each in found) <= _LONGEST else None
