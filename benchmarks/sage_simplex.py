"""Runs in SageMath's environment: reads a program on standard input, and prints its time and its optimum."""

import json
import sys
import time

from sage.all__sagemath_polyhedra import QQ
from sage.numerical.interactive_simplex_method import InteractiveLPProblemStandardForm


def solved(A: list[list[int]], b: list[int], c: list[int]) -> tuple[float, str]:
    start = time.perf_counter()
    program = InteractiveLPProblemStandardForm(A, b, c, base_ring=QQ)
    str(program.run_simplex_method())
    return time.perf_counter() - start, str(program.final_dictionary().objective_value())


data = json.load(sys.stdin)
print(json.dumps(min(solved(**data) for _ in range(3))))
