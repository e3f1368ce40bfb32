"""The reader for the shape of work that a method declares."""

from tracer.marking.context import Context
from tracer.marking.readers.candidates.reader import CandidatesReader
from tracer.marking.readers.cuts import CutsReader
from tracer.marking.readers.games.reader import GameReader
from tracer.marking.readers.interval_search import IntervalReader
from tracer.marking.readers.parametric import ParametricReader
from tracer.marking.readers.reader import Reader
from tracer.marking.readers.revised_simplex import RevisedSimplexReader
from tracer.marking.readers.slackness import SlacknessReader
from tracer.marking.readers.steps import StepsReader
from tracer.marking.readers.transport.reader import TransportReader
from tracer.marking.readers.trees.reader import TreeReader
from tracer.methods.method import WorkShape

_READERS: dict[WorkShape, type[Reader]] = {
    WorkShape.STEPS: StepsReader,
    WorkShape.STEPS_BY_FORMULA: RevisedSimplexReader,
    WorkShape.STEPS_WITH_CUTS: CutsReader,
    WorkShape.STEPS_WITH_A_PARAMETER: ParametricReader,
    WorkShape.CANDIDATE_POINTS: CandidatesReader,
    WorkShape.SHRINKING_INTERVAL: IntervalReader,
    WorkShape.SLACKNESS: SlacknessReader,
    WorkShape.PAYOFF_TABLE: GameReader,
    WorkShape.TRANSPORT_TABLE: TransportReader,
    WorkShape.TREE: TreeReader,
}


def reader_for(shape: WorkShape, context: Context) -> type[Reader]:
    return _READERS[shape] if _READERS[shape].suits(context) else StepsReader
