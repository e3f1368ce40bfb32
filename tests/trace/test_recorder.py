import pytest

import tracer
from tests.helpers import ELLIPSE, column, solved, toml
from tracer.methods.solving import prepare
from tracer.trace.recorder import Recorder


def test_a_method_goes_on_with_the_value_handed_back():
    class Slip(Recorder):
        def computed(self, quantity, value):
            return (
                column(6, -2)
                if (self.path, quantity.name) == (("iteration 1",), "reduced_gradient")
                else value
            )

    method, task = prepare(
        tracer.loads(toml(ELLIPSE, "reduced-gradient", start=[1, 1], basis=[1, 3], iterations=1))
    )
    run = Slip()
    method.run(task, run)
    assert run.finish().steps[0]["x_next"] == column("1/2", "1/4", 0, "1/4")


def test_a_trace_cannot_be_changed():
    step = solved(ELLIPSE, "reduced-gradient", start=[1, 1]).steps[0]
    with pytest.raises(TypeError):
        step.quantities["x"] = None
