"""The verdicts on a tree. Each node is judged under its own bounds, and each cut-off against the student's incumbent."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from typing import Any

import sympy as sp
from sympy import ImmutableMatrix as Matrix

from tracer.exact.linalg import vector
from tracer.marking.claims.claim import line_at
from tracer.marking.claims.values import Cell
from tracer.marking.readers.trees.parents import Placed, Placing
from tracer.marking.readers.trees.words import Word
from tracer.marking.readers.trees.written_nodes import WrittenNode
from tracer.marking.report import Item, Remark, Verdict
from tracer.marking.runs import OPTIMUM, RESULT, VALUE, Key, Path, Slot
from tracer.marking.scoring.scores import Scoring
from tracer.marking.values.entries import step_name
from tracer.marking.values.matching import agrees, approximates
from tracer.methods.integer.tree.divisibility import spacing_of
from tracer.methods.integer.tree.nodes import Fate
from tracer.methods.integer.tree.relaxations import Branches, as_relation, branches_at, restricted
from tracer.methods.integer.tree.search import BOUND, BOUNDS, BRANCHING, FATE, POINT, fractional
from tracer.trace.hints import Hint
from tracer.trace.outcome import Status
from tracer.trace.quantity import Quantity
from tracer.trace.steps import Trace

MOST_NODES = 300
_REASONS = {
    "infeasible": Hint.NOT_INFEASIBLE,
    "whole": Hint.NOT_WHOLE,
    "bound": Hint.MAY_DO_BETTER,
    "cut": Hint.MAY_DO_BETTER,
}


def _verdict(is_right: object, follows: object = False) -> Verdict:
    return Verdict.CORRECT if is_right else Verdict.FOLLOWS if follows else Verdict.WRONG


class TreeJudge:
    def __init__(self, trace: Trace, placing: Placing, text: str) -> None:
        self.trace, self.nodes, self.text = trace, placing.nodes, text
        self.relaxations, self.problem = placing.relaxations, placing.problem
        self.spacing, self.exact = spacing_of(self.problem), placing.relaxations.exact
        found = [n for n in self.nodes if n.written.point or (n.written.value and n.written.fates)]
        whole = [n for n in found if self._is_whole(n.own)]
        self.own_best = min(whole, key=lambda n: self._cost(self._own_value(n)), default=None)
        values = [self.problem.value(n.own) for n in whole if self.problem.admits(n.own)]
        values += [self.problem.value(n.true) for n in found if self._is_whole(n.true)]
        self.best = min(values, key=self._cost, default=None)
        self.found: dict[Key, Item] = {}
        self.slots: dict[Key, Slot] = {}
        self.steps = 0

    def _cost(self, value: sp.Expr) -> sp.Expr:
        return self.problem.sense.sign * value

    def _is_whole(self, point: Matrix | None) -> bool:
        return point is not None and not fractional(self.problem, point)

    def _own_value(self, node: Placed) -> sp.Expr:
        said, value = node.written.value, None if node.own is None else self.problem.value(node.own)
        return said.value.value if said and (value is None or not approximates(said.value, value)) else value

    def _is_beaten(self, value: sp.Expr | None, best: sp.Expr | None) -> bool:
        if value is None or best is None:
            return False
        return bool(self._cost(self.spacing.rounded(value) if self.spacing else value) >= self._cost(best))

    def _is_hopeless(self, node: Placed) -> Verdict:
        if node.true is None or self._is_beaten(self.problem.value(node.true), self.best):
            return Verdict.CORRECT
        own = self.own_best and self._own_value(self.own_best)
        return Verdict.FOLLOWS if self._is_beaten(self._own_value(node), own) else Verdict.WRONG

    def _note(
        self,
        path: Path,
        quantity: Quantity,
        expected: Any,
        word: Word | None = None,
        verdict: Verdict = Verdict.MISSING,
        value: Any = None,
        hint: Hint | None = None,
        *,
        implied: bool = False,
    ) -> None:
        item = Item(
            step_name(path),
            quantity.name,
            Verdict.MISSING,
            quantity.shape,
            expected=expected,
            implied=implied,
        )
        if word:
            remarks = (Remark(hint),) if hint and verdict is Verdict.WRONG else ()
            line = line_at(self.text, word.span[0])
            item = replace(
                item, verdict=verdict, given=word.text, value=value, remarks=remarks, implied=False
            )
            item = replace(item, line=line, span=word.span)
        self.found[path, quantity.name] = item
        self.slots[path, quantity.name] = Slot(path, quantity, expected)

    def _step(self) -> Path:
        self.steps += 1
        return (f"iteration {self.steps}",)

    def items(self, result: WrittenNode) -> dict[Key, Item]:
        left = [path for node in self.nodes for path in self._node(node, self._step())]
        self._unexplored(left)
        if self.trace.point is not None:
            self._result(result, is_complete=not left)
        scoring = Scoring(self.trace.exercise, self.slots, iterates=True)

        def scored(key: Key, item: Item) -> Item:
            share = (
                scoring.share_if_it_follows(key)
                if item.verdict is Verdict.FOLLOWS
                else item.implied or item.verdict is Verdict.CORRECT
            )
            weight = scoring.weight(self.slots[key]) or Fraction(key[1] == BOUNDS.name)
            return replace(item, weight=weight, points=weight * share)

        return {key: scored(key, item) for key, item in self.found.items()}

    def _node(self, node: Placed, step: Path) -> list[Branches]:
        """Returns the paths below it that the student has yet to explore."""
        written = node.written
        if node.parent and written.bounds:
            self._bounds(node, node.parent, step)
        is_spared = bool(
            node.parent and not written.is_worked and self._is_hopeless(node.parent) is not Verdict.WRONG
        )
        if written.point or (node.true is not None and not is_spared and not written.is_infeasible):
            self._relaxation(node, step)
        if node.children:
            self._branching(node, step)
            added = [child.path[-1] for child in node.children]
            is_needed = len(added) == 1 and self._is_hopeless(node) is Verdict.WRONG
            pair = branches_at(added[0].left, added[0].right - (added[0].relation.sign < 0))
            return [(*node.path, each) for each in pair if is_needed and each.relation != added[0].relation]
        return self._leaf(node, step, is_spared)

    def _bounds(self, node: Placed, parent: Placed, step: Path) -> None:
        """A wrong variable is the parent's mistake. Here it is only the whole number that can be wrong."""
        branch = node.path[-1]
        splits = [*parent.splits(self.problem, parent.own), *parent.splits(self.problem, parent.true)]
        alike = [each for each in splits if (each.left, each.relation) == (branch.left, branch.relation)]
        if alike and branch not in alike:
            word = next(each for each in reversed(node.written.bounds) if each.value[0] == branch.left)
            expected, given = (as_relation(alike[0]),), (as_relation(branch),)
            self._note(step, BOUNDS, expected, word, Verdict.WRONG, given, Hint.WHICH_BRANCHES)

    def _relaxation(self, node: Placed, step: Path) -> None:
        written, value = node.written, None if node.true is None else self.problem.value(node.true)
        said = written.value.value if written.value else None
        rounded = self.spacing.rounded(value) if self.spacing and value is not None else value
        is_right = bool(
            said and value is not None and (agrees(said, value, self.exact) or said.value == rounded)
        )
        typed = None
        if written.point:
            assert node.own is not None
            cells = written.point.value
            typed = vector(x if cell is None else cell.value for cell, x in zip(cells, node.own, strict=True))
            verdict = _verdict(node.is_right)
            self._note(step, POINT, node.true, written.point, verdict, typed, self._why_not(node))
            if not node.is_right and node.true is not None:
                pairs = enumerate(zip(cells, node.true, strict=True), 1)
                wrong = tuple((k,) for k, (cell, x) in pairs if cell and not agrees(cell, x, self.exact))
                self.found[step, POINT.name] = replace(self.found[step, POINT.name], cells=wrong)
        else:
            self._note(
                step, POINT, node.true, implied=is_right or (self.problem.is_system and bool(node.children))
            )
        if not self.problem.is_system and (said or node.true is not None):
            self._bound(node, step, typed, is_right)

    def _bound(self, node: Placed, step: Path, typed: Matrix | None, is_right: bool) -> None:
        written, value = node.written, None if node.true is None else self.problem.value(node.true)
        said = written.value.value if written.value else None
        own = [] if typed is None else [self.problem.value(point) for point in (typed, node.own)]
        follows = said and any(agrees(said, each, False) for each in own)
        is_right = is_right or bool(follows and node.is_right and not self.exact)
        verdict = _verdict(is_right, follows and not node.is_right)
        hint = (
            Hint.MORE_DIGITS
            if said and value is not None and approximates(said, value)
            else Hint.VALUE_AT_POINT
        )
        hint = Hint.EXACT if self.exact and hint is Hint.MORE_DIGITS else hint
        self._note(
            step, BOUND, value, written.value, verdict, said and said.value, hint, implied=node.is_right
        )

    def _why_not(self, node: Placed) -> Hint:
        if node.own == node.true:
            return Hint.EXACT if self.exact else Hint.MORE_DIGITS
        return (
            Hint.NOT_OPTIMAL_HERE
            if restricted(self.problem, node.path).admits(node.own)
            else Hint.OUTSIDE_THE_NODE
        )

    def _branching(self, node: Placed, step: Path) -> None:
        written, x = node.written, node.children[0].path[-1].left
        true, own = (
            [each.left for each in node.splits(self.problem, point)] for point in (node.true, node.own)
        )
        verdict = _verdict(x in true, x in own)
        if any(child.path[-1].left != x for child in node.children):
            verdict = Verdict.WRONG
        said = next((word for word in written.fates if word.value in ("branched", "open")), None)
        self._note(step, FATE, str(Fate.BRANCHED), said, Verdict.CORRECT, str(Fate.BRANCHED), implied=True)
        words = (word for child in node.children for word in child.written.bounds if word.value[0] == x)
        word = written.branching if written.branching and written.branching.value == x else next(words, None)
        expected = x if x in true else next(iter(true), None)
        self._note(step, BRANCHING, expected, word, verdict, x, Hint.WHICH_BRANCHES, implied=x in true)

    def _leaf(self, node: Placed, step: Path, is_spared: bool) -> list[Branches]:
        written = node.written
        hopeless = self._is_hopeless(node.parent if is_spared and node.parent else node)
        whole = _verdict(self._is_whole(node.true), self._is_whole(node.own))
        verdicts = {
            "infeasible": _verdict(node.true is None),
            "whole": whole,
            "bound": hopeless,
            "cut": min(hopeless, whole, key=list(Verdict).index),
        }
        true = Fate.INFEASIBLE if node.true is None else Fate.WHOLE if whole is Verdict.CORRECT else None
        true = true or (Fate.BOUND if hopeless is Verdict.CORRECT else Fate.BRANCHED)
        reasons = [word for word in written.fates if word.value in verdicts]
        reasons = [word for word in reasons if word.value == "infeasible" and not written.point] or reasons
        if any(word.value in ("open", "branched") for word in written.fates) and whole is Verdict.WRONG:
            reasons = [word for word in reasons if word.value != "whole"]
        if reasons:
            word = min(
                reasons, key=lambda each: (list(Verdict).index(verdicts[each.value]), each.value == "cut")
            )
            self._note(step, FATE, str(true), word, verdicts[word.value], word.value, _REASONS[word.value])
            return []
        is_closed = verdicts["cut"] is not Verdict.WRONG and (written.is_worked or is_spared)
        said = next(iter(written.fates), None) if true is Fate.BRANCHED or is_closed else None
        self._note(step, FATE, str(true), said, Verdict.CORRECT, str(Fate.BRANCHED), implied=is_closed)
        splits = [each.left for each in node.splits(self.problem, node.true)]
        if splits and (written.branching or not is_closed):
            x = written.branching and written.branching.value
            verdict = _verdict(x in splits)
            self._note(step, BRANCHING, splits[0], written.branching, verdict, x, Hint.WHICH_BRANCHES)
        return [] if is_closed else [(*node.path, each) for each in node.splits(self.problem, node.true)[:2]]

    def _unexplored(self, paths: list[Branches]) -> None:
        """What is missing is the least that would finish this tree, and no more nodes than the correction has."""
        waiting, best = list(paths), self.trace.value if self.trace.status is Status.OPTIMAL else self.best
        most = (
            len(self.trace.steps)
            if self.trace.status is Status.STOPPED
            else max(len(self.trace.steps), self.steps + len(paths))
        )
        while waiting and self.steps < min(most, MOST_NODES):
            path, step = waiting.pop(0), self._step()
            point = self.relaxations.optimum(path)
            fate = Fate.INFEASIBLE if point is None else Fate.WHOLE
            if point is not None:
                value, values = self.problem.value(point), fractional(self.problem, point)
                self._note(step, POINT, point)
                if not self.problem.is_system:
                    self._note(step, BOUND, value)
                fate = fate if not values else Fate.BOUND if self._is_beaten(value, best) else Fate.BRANCHED
            self._note(step, FATE, str(fate))
            if fate is Fate.BRANCHED:
                x = next(iter(values))
                self._note(step, BRANCHING, x)
                waiting += [(*path, each) for each in branches_at(x, values[x])]

    def _result(self, said: WrittenNode, *, is_complete: bool) -> None:
        problem, own = self.trace.problem, self.own_best
        is_shown = (
            is_complete and own is not None and own.is_right and self._own_value(own) == self.trace.value
        )
        is_shown = is_shown or (self.trace.status is Status.STOPPED and own is not None and own.is_right)
        point = None
        for point in self._readings(said.point.value) if said.point else ():
            if problem.admits(point) and problem.value(point) == self.trace.value:
                break
        is_right = point is not None and problem.admits(point) and problem.value(point) == self.trace.value
        verdict = _verdict(is_right, own and point == own.own)
        self._note(
            RESULT, OPTIMUM, self.trace.point, said.point, verdict, point, Hint.BEST_LEAF, implied=is_shown
        )
        if problem.is_system:
            return
        cell = said.value.value if said.value else None
        values = [
            *([self._own_value(own)] if own else []),
            *([] if point is None else [problem.value(point)]),
        ]
        follows = cell and any(agrees(cell, each, False) for each in values)
        verdict = _verdict(cell and agrees(cell, self.trace.value, self.exact), follows)
        implied = is_shown or (is_right and len(self.nodes) > 1)
        self._note(RESULT, VALUE, self.trace.value, said.value, verdict, cell and cell.value, implied=implied)

    def _readings(self, cells: list[Cell | None]) -> Iterator[Matrix]:
        """The points of the tree that the cells may round, or else the cells as they are."""
        known: Any = (self.trace.point, *(node.own for node in self.nodes if self._is_whole(node.own)))
        near = [
            p
            for p in known
            if all(c is None or agrees(c, x, self.exact) for c, x in zip(cells, p, strict=True))
        ]
        yield from near or [vector(cell.value if cell else 0 for cell in cells)]
