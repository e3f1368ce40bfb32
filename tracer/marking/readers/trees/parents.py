"""Finds the place of each written node in a tree: by its bounds, its parent's point, its layout and its own numbers."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import lru_cache

import sympy as sp
from sympy import ImmutableMatrix as Matrix

from tracer.exact.linalg import vector
from tracer.marking.claims.values import Cell
from tracer.marking.readers.trees.written_nodes import WrittenNode
from tracer.marking.values.matching import agrees, approximates
from tracer.methods.integer.tree.relaxations import Branches, afresh, branches_at, in_force, restricted
from tracer.methods.integer.tree.search import fractional
from tracer.problem.model import Constraint, Problem, Relation
from tracer.trace.recorder import Recorder

# Only so many of the latest nodes are tried as a parent.
_RECENT = 40


class Relaxations:
    """The true optimum under any bounds. A class writes the same few nodes."""

    def __init__(self, problem: Problem, *, exact: bool) -> None:
        self.problem, self.exact = problem, exact
        self._solved = lru_cache(maxsize=2048)(self._solve)

    def _solve(self, bounds: Branches) -> Matrix | None:
        return afresh(Recorder(keeps_working=False), self.problem, bounds).point

    def optimum(self, path: Branches) -> Matrix | None:
        tightest = sorted(path, key=lambda each: (str(each.left), -each.relation.sign * each.right))
        return self._solved(in_force(tuple(tightest)))

    def meant(self, path: Branches, cells: Sequence[Cell | None]) -> Matrix | None:
        """The optimal point that the cells stand for, if any. There may be several."""
        best = self.optimum(path)
        if best is None or all(
            c is None or agrees(c, x, self.exact) for c, x in zip(cells, best, strict=True)
        ):
            return best
        own = restricted(self.problem, path)
        for is_rounded in (False, True)[: 2 - self.exact]:
            point = vector(0 if c is None else _fraction(c) if is_rounded else c.value for c in cells)
            if own.admits(point) and own.value(point) == own.value(best):
                return point
        return None


def _fraction(cell: Cell) -> sp.Expr:
    near = (sp.Rational(round(Fraction(str(cell.value)) * q), q) for q in range(1, 100))
    return next((each for each in near if agrees(cell, each, False)), cell.value)


@dataclass(eq=False)
class Placed:
    """`true` is its optimum, and `own` the point that the student goes on with."""

    written: WrittenNode
    path: Branches
    parent: "Placed | None"
    true: Matrix | None
    own: Matrix | None
    is_right: bool
    children: list["Placed"] = field(default_factory=list)

    def splits(self, problem: Problem, point: Matrix | None) -> list[Constraint]:
        values = {} if point is None else fractional(problem, point)
        return [branch for x, value in values.items() for branch in branches_at(x, value)]


class Placing:
    def __init__(self, relaxations: Relaxations, written: Sequence[WrittenNode]) -> None:
        self.relaxations, self.problem = relaxations, relaxations.problem
        self.nodes: list[Placed] = []
        self.unplaced: list[WrittenNode] = []
        self._add(written[0], None, ())
        for node in written[1:]:
            options = [
                (parent, added) for parent in self.nodes[-_RECENT:] for added in self._additions(node, parent)
            ]
            if not options:
                self.unplaced.append(node)
                continue
            scores = [self._likeness(node, *each) for each in options]
            close = [(s, each) for s, each in zip(scores, options, strict=True) if s >= max(scores) - 6]
            parent, added = max(
                reversed(close), key=lambda c: c[0] + self._agreement(node, c[1][0].path + c[1][1])
            )[1]
            for branch in added[:-1]:
                parent = self._add(WrittenNode(), parent, (branch,))
            self._add(node, parent, added[-1:])

    def _add(self, node: WrittenNode, parent: Placed | None, added: Branches) -> Placed:
        path = (*parent.path, *added) if parent else ()
        true = own = self.relaxations.optimum(path)
        meant = self.relaxations.meant(path, node.point.value) if node.point else None
        if meant is not None:
            true = own = meant
        elif node.point:
            known = [sp.S.Zero] * len(node.point.value) if true is None else true
            pairs = zip(node.point.value, known, strict=True)
            own = vector(x if cell is None or approximates(cell, x) else cell.value for cell, x in pairs)
        self.nodes.append(Placed(node, path, parent, true, own, meant is not None))
        if parent:
            parent.children.append(self.nodes[-1])
        return self.nodes[-1]

    def _additions(self, node: WrittenNode, parent: Placed) -> Iterator[Branches]:
        """The bounds that the node would add to this parent."""
        splits = parent.splits(self.problem, parent.own)
        if not node.bounds:
            taken = [child.path[-1] for child in parent.children]
            yield from ((branch,) for branch in splits if branch not in taken)
            return
        new = []
        for x, relation, limit in (word.value for word in node.bounds):
            sides = [
                Constraint(x, each, limit) for each in (Relation.LE, Relation.GE) if relation in (each, "=")
            ]
            if any(each in splits for each in sides) or not any(each in parent.path for each in sides):
                is_top = any(
                    b.variable == x and b.relation is Relation.LE and b.value == limit
                    for b in self.problem.bounds
                )
                new.append(next((each for each in sides if each in splits), sides[-is_top]))
        if new:
            yield tuple(dict.fromkeys(new))

    def _likeness(self, node: WrittenNode, parent: Placed, added: Branches) -> float:
        written, branch = parent.written, added[0]
        splits = parent.splits(self.problem, parent.own)
        siblings = [child.path[-1] for child in parent.children]
        is_closed = any(word.value in ("infeasible", "cut", "bound") for word in written.fates)
        above = next((each for each in reversed(self.nodes) if each.written.indent < node.indent), None)
        listed = {word.value[0] for word in node.bounds}
        return (
            6 * (node.parent is written)
            + 4 * (branch in splits)
            + 2 * any(each.left == branch.left for each in splits)
            - 5 * (len(added) - 1)
            - 6 * any((each.left, each.relation) == (branch.left, branch.relation) for each in siblings)
            - 3 * any(each.left != branch.left for each in siblings)
            - 4 * is_closed
            - 3 * (len(node.bounds) > 1 and any(each.left not in listed for each in parent.path))
            + 2 * (above is parent)
            + bool(written.branching and written.branching.value == branch.left)
            + bool(node.label and written.label and node.label[:-1].rstrip(".") == written.label)
        )

    def _agreement(self, node: WrittenNode, path: Branches) -> float:
        best = self.relaxations.optimum(path)
        if best is None:
            return 5 * node.is_infeasible
        has_point = node.point and self.relaxations.meant(path, node.point.value) is not None
        has_value = node.value and agrees(node.value.value, self.problem.value(best), False)
        return 3 * bool(has_point) + 2 * bool(has_value)
