"""Gathers the words of a text into the nodes that they speak of, and its result."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace

import sympy as sp

from tracer.marking.claims.values import Cell
from tracer.marking.readers.trees.layouts import Line
from tracer.marking.readers.trees.words import ROOT, Word
from tracer.problem.model import Problem, Relation


@dataclass(eq=False)
class WrittenNode:
    """The value of a `point` has None for each entry that is left out. A bound may be an equality."""

    label: str | None = None
    parent: "WrittenNode | None" = None
    indent: int = 0
    bounds: list[Word] = field(default_factory=list)
    point: Word | None = None
    value: Word | None = None
    branching: Word | None = None
    fates: list[Word] = field(default_factory=list)
    rank: int = 0  # Where it is first worked.

    @property
    def is_infeasible(self) -> bool:
        return any(word.value == "infeasible" for word in self.fates)

    @property
    def is_worked(self) -> bool:
        return bool(self.point or self.value or self.is_infeasible)


class WrittenTree:
    def __init__(self, problem: Problem, lines: Iterable[Line]) -> None:
        self.problem = problem
        self.nodes: list[WrittenNode] = [WrittenNode()]
        self.current = self._before = self.nodes[0]
        self._named: WrittenNode | None = None  # The worked node that this line has named.
        self.result = WrittenNode()
        self.remarks: list[Word] = []
        for line in lines:
            words, self._named = list(self._with_points(line.words)), None
            for k, word in enumerate(words):
                self._take(word, words[k + 1 :], line)
        root = self.nodes[0]
        said = (
            each for each in self.nodes[1:] if each.is_worked or (each.fates and (each.bounds or each.label))
        )
        self.nodes = [root, *sorted(said, key=lambda node: node.rank)]

    def _with_points(self, words: Sequence[Word]) -> Iterator[Word]:
        """A run such as x1 = 3, x2 = 9/5 is a point, unless it only fixes variables ahead of one."""
        runs: list[list[Word]] = []
        for word in words:
            last = runs[-1] if runs else []
            is_alike = last and last[0].kind == word.kind and (word.kind == "entry" or word.is_joined)
            if (
                is_alike
                and word.kind in ("equals", "entry")
                and all(each.value[0] != word.value[0] for each in last)
            ):
                last.append(word)
            else:
                runs.append([word])
        for k, run in enumerate(runs):
            if run[0].kind not in ("equals", "entry"):
                yield run[0]
                continue
            entries = dict(each.value for each in run)
            later = [
                each[0].value if each[0].kind == "fate" else each[0].kind for each in runs[k + 1 : k + 2]
            ]
            is_whole = all(
                cell.value.is_Integer and x in self.problem.integers for x, cell in entries.items()
            )
            is_ahead = later in (["point"], ["equals"], ["entry"], ["infeasible"])
            is_partial = len(entries) < len(self.problem.variables)
            fixed = {each.value[0] for each in runs[k - 1] if k and each.kind == "equals"}
            is_the_rest = fixed and not fixed & entries.keys()
            if run[0].kind == "equals" and is_whole and (is_ahead or (is_partial and not is_the_rest)):
                yield from (each.as_bound for each in run)
            else:
                cells = [entries.get(x) for x in self.problem.variables]
                span, text = (run[0].span[0], run[-1].span[1]), ", ".join(each.text for each in run)
                yield Word("point", cells, span, text)

    def _find(self, label: str) -> WrittenNode | None:
        return self.nodes[0] if label == ROOT else next((n for n in self.nodes if n.label == label), None)

    def _open(self, line: Line, label: str | None = None) -> None:
        self.current = WrittenNode(label, self._named, line.indent)
        self.nodes.append(self.current)

    def _take(self, word: Word, rest: Sequence[Word], line: Line) -> None:
        node = self.current
        if word.kind == "parent":
            node.parent = self._find(word.value)
        elif word.kind == "label" and not (line.is_result and self._find(word.value)):
            self._label(word, rest, line)
        elif word.kind == "bound":
            self._bound(word, rest, line)
        elif word.kind in ("point", "value", "ceiling", "best"):
            self._number(word, line)
        elif word.kind == "branching":
            node.branching = node.branching or word
        elif word.kind == "fate" and not line.is_result and (node.is_worked or node.bounds or node.label):
            is_final = line.concludes and self.result.is_worked
            node.fates += (
                [] if is_final or (word.value == "infeasible" and node.point and node.fates) else [word]
            )
            node.rank = node.rank or word.span[0]

    def _label(self, word: Word, rest: Sequence[Word], line: Line) -> None:
        node, known = self.current, self._find(word.value)
        is_first = not any(each.kind == "label" and each.span < word.span for each in line.words)
        if known is None:
            is_root = node is self.nodes[0]
            is_nameless = (
                node.label is None
                and not node.is_worked
                and (is_root or not word.opens or len(node.bounds) == 1)
            )
            if is_nameless:
                node.label = word.value
            else:
                self._open(line, word.value)
        elif known is node:
            self._named = known if known.is_worked else None
        elif not is_first and not word.opens and not node.is_worked and known.is_worked:
            node.parent = known
        elif word.opens or not known.is_worked or (is_first and word is line.words[0]):
            self.current, self._named = known, known if known.is_worked else None
        elif rest and rest[0].kind in ("branching", "bound"):
            self.current = self._named = known

    def _bound(self, word: Word, rest: Sequence[Word], line: Line) -> None:
        x, relation, limit = word.value
        node = self.current
        if x is None or line.is_result or self._is_given(x, relation, limit):
            return
        if line.lists_bounds:
            node.bounds.append(word)
            return
        is_binary = self._is_given(x, ">=", sp.S.Zero) and self._is_given(x, "<=", sp.S.One)
        is_known = any(each.value == word.value for each in node.bounds)
        if (
            relation == "="
            and not is_binary
            and not any(each.kind == "point" or each.value == "infeasible" for each in rest[:1])
            and (node.is_worked or node.bounds)
            and not (word.opens and node.point)
        ):
            if not node.point or None in node.point.value:
                cells = [Cell(limit) if each == x else None for each in self.problem.variables]
                self._number(replace(word, kind="point", value=cells), line)
            return
        if is_known and not (node.is_worked and word.opens):
            self.remarks.append(word)
        else:
            self._new_bound(word, rest, line)

    def _new_bound(self, word: Word, rest: Sequence[Word], line: Line) -> None:
        node, x = self.current, word.value[0]
        opposite = [
            each for each in node.bounds if not node.is_worked and _are_opposite(each.value, word.value)
        ]
        if (
            opposite
            and node.label is None
            and not any(each.kind == "label" for each in rest[:1])
            and not node.fates
        ):
            # Both branches are announced together, and each is worked later.
            self.nodes.remove(node)
            self.current = node.parent or self._before
            self.current.branching = self.current.branching or replace(word, kind="branching", value=x)
            self.remarks += [*node.bounds, word]
            if not word.opens:
                return
            node = self.current
        if opposite or node.is_worked or node is self.nodes[0] or (node.fates and word.opens):
            self._before = node
            self._open(line)
        self.current.bounds.append(word)

    def _is_given(self, x: sp.Symbol, relation: str, limit: sp.Expr) -> bool:
        own = (each for each in self.problem.bounds if each.variable == x and each.relation == relation)
        return any(Relation(relation).sign * (each.value - limit) <= 0 for each in own)

    def _number(self, word: Word, line: Line) -> None:
        node, name = self.current, "point" if word.kind == "point" else "value"
        held = getattr(node, name)
        if held and name == "point" and None in held.value and None in word.value and not line.is_result:
            cells = [old or new for old, new in zip(held.value, word.value, strict=True)]
            node.point = replace(held, value=cells, span=(held.span[0], word.span[1]))
        elif line.is_result or word.kind == "best" or node.is_infeasible or (held and held.kind != "ceiling"):
            is_full = word.kind != "ceiling" and (name == "value" or None not in word.value)
            if is_full and (
                line.is_result or line.concludes or (self.result.point and not self.result.value)
            ):
                setattr(self.result, name, word)
            self.remarks.append(word)
        elif (
            line.concludes
            and node.fates
            and not node.is_worked
            and word.span[0] > node.rank > 0
            and node is not self.nodes[0]
            and not any(each in line.words for each in (*node.fates, *node.bounds))
        ):
            setattr(self.result, name, word)
        elif not held or word.kind != "ceiling":
            node.rank = node.rank if node.is_worked else word.span[0]
            setattr(node, name, word)
            self.result = WrittenNode()


def _are_opposite(first: tuple[sp.Symbol, str, sp.Expr], second: tuple[sp.Symbol, str, sp.Expr]) -> bool:
    low, high = sorted((first, second), key=lambda bound: bound[2])
    return first[0] == second[0] and low[2] < high[2] and low[1] != ">=" and high[1] != "<="
