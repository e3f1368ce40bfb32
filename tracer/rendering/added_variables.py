"""The LaTeX of the symbols that a linear program adds."""

from collections.abc import Mapping

import sympy as sp

from tracer.methods.added_variables import course_names
from tracer.methods.linear.optimum.sensitivity import DELTA
from tracer.methods.linear.tableaux.tableau import BIG_M
from tracer.rendering.expressions import symbol_name
from tracer.trace.steps import Trace


def added_names(trace: Trace, notation: Mapping[str, str]) -> dict[sp.Symbol, str]:
    names = {symbol: symbol_name(name) for symbol, name in course_names(trace, notation).items()}
    return {BIG_M: notation["big_m"], DELTA: notation["change"]} | names
