import io
import re
from itertools import combinations

import pytest
from pypdf import PdfReader

import tracer
from tests.helpers import ELLIPSE, example_of, solved
from tracer.rendering.engine import typeset
from tracer.rendering.expressions import ExpressionPrinter
from tracer.rendering.figure.labels import extent
from tracer.rendering.figure.overlay import Overlay
from tracer.rendering.figure.plane import plane
from tracer.rendering.mathematics import Mathematics
from tracer.rendering.numerals import Numerals


@pytest.mark.parametrize(
    ("problem", "start"),
    [
        (ELLIPSE, [1, 1]),
        ("min (x - 900)^2 + (y - 1)^2; x + 100y <= 1000; x, y >= 0", [0, 0]),
        ("min x^2 + y^2; x + y = 2; x, y >= 0", [2, 0]),
        ("min -x - y; x - y <= 1; x, y >= 0", [0, 0]),
        ("min x + y + 4/x; x >= 0; y >= 1", [1, 2]),
    ],
)
def test_everything_is_in_the_window_and_no_labels_overlap(problem, start):
    trace = solved(problem, "reduced-gradient", start=start, iterations=4)
    tex = Mathematics(ExpressionPrinter(Numerals()), {})
    points = trace.root["Path"].points
    names = {index: f"x_{index} = 0" for index in range(len(trace.problem.constraints))}
    scene = plane(
        tex, trace.problem, Overlay(points, [(point, f"P_{k}") for k, point in enumerate(points)]), names, "f"
    )
    assert all(0 < x < scene.width and 0 < y < scene.height for dot in scene.dots for x, y in dot.points)
    assert {*names.values(), "P_0"} <= {label.latex for label in scene.labels}
    for a, b in combinations(scene.labels, 2):
        assert any(abs(a.at[k] - b.at[k]) >= extent(a.latex)[k] + extent(b.latex)[k] for k in (0, 1))


def test_a_level_curve_reaches_the_pdf_at_its_place():
    latex = tracer.render(tracer.solve(example_of("reduced-gradient")))
    (curve,) = re.findall(r"\\curves\{best level\}\{%\n  \\curve\{(.*?)\}", latex)
    points = [[float(x) * 72 / 2.54 for x in point.split(",")] for point in curve.split()]
    operations = PdfReader(io.BytesIO(typeset(latex).pdf)).pages[0].get_contents().operations
    start = operations.index((pytest.approx(points[0], abs=0.01), b"m"))
    expected = [*((pytest.approx(point, abs=0.01), b"l") for point in points[1:]), ([], b"S")]
    assert operations[start + 1 : start + 1 + len(points)] == expected
