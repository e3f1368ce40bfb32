"""Reads a tree. It need not be the run's, so it is judged node by node and not by running the method again."""

from dataclasses import replace
from functools import lru_cache

from tracer.marking.context import Context
from tracer.marking.readers.reader import Judge, Reader
from tracer.marking.readers.trees.judging import MOST_NODES, TreeJudge
from tracer.marking.readers.trees.layouts import lines_of
from tracer.marking.readers.trees.parents import Placing, Relaxations
from tracer.marking.readers.trees.words import Lexicon
from tracer.marking.readers.trees.written_nodes import WrittenNode, WrittenTree
from tracer.marking.scoring.scored_work import Work
from tracer.problem.model import Problem


class TreeReader(Reader):
    @staticmethod
    def suits(context: Context) -> bool:
        return "Explored" in context.trace.root

    def work(self, judge: Judge) -> Work:
        trace = self.context.trace
        lexicon = Lexicon(trace.problem, self.context.vocabulary.objectives)
        tree = WrittenTree(trace.problem, lines_of(self.text, lexicon, self.written.exercises))
        if self._is_only_a_result(tree):
            tree.result, tree.nodes = tree.nodes[0], [WrittenNode()]
        relaxations = _relaxations(trace.root["Plan"].problem, self.context.setting.exact)
        placing = Placing(relaxations, tree.nodes[:MOST_NODES])
        nodes = [each.written for each in placing.nodes]
        read = [*tree.remarks, *(word for node in nodes for word in (*node.bounds, *node.fates))]
        items = TreeJudge(trace, placing, self.text).items(tree.result)
        return Work(
            items={key: replace(item, notation=self.context.notation) for key, item in items.items()},
            true=[word.span for word in read],
            valued=[word.span for node in placing.unplaced for word in (node.point, node.value) if word],
        )

    def _is_only_a_result(self, tree: WrittenTree) -> bool:
        root, *others = tree.nodes
        cells = root.point.value if root.point else []
        is_whole = all(cell and cell.value.is_Integer for cell in cells)
        is_alone = not others and root.label is None and not tree.result.is_worked
        return is_alone and is_whole and len(self.context.trace.steps) > 1


@lru_cache(maxsize=8)
def _relaxations(problem: Problem, exact: bool) -> Relaxations:
    """Shared by the students of a class."""
    return Relaxations(problem, exact=exact)
