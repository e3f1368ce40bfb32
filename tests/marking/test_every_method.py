import pytest
import sympy as sp

import tracer
from tests.helpers import data, example_of
from tracer.marking.runs import Steered, Stuck
from tracer.methods.registry import all_methods
from tracer.methods.solving import prepare
from tracer.problem.plain import plain


def typed(value):
    if isinstance(value, list):
        return "[" + ("; " if value and isinstance(value[0], list) else ", ").join(map(typed, value)) + "]"
    return str(value)


def from_json(steps, prefix=""):
    for step in steps:
        yield f"[{prefix}{step['name']}]"
        yield from (f"{name} = {typed(value)}" for name, value in step["quantities"].items())
        yield from from_json(step.get("steps", []), f"{prefix}{step['name']} / ")


@pytest.mark.parametrize("name", all_methods())
def test_its_own_trace_earns_full_marks(name):
    exercise = example_of(name)
    trace = data(tracer.solve(exercise))
    result = [f"optimum = {typed(trace['point'])}", f"value = {trace['value']}"] if trace["point"] else []
    marks = tracer.check(exercise, "\n".join([*from_json(trace["steps"]), *result]))
    assert {item.verdict for item in marks.items} == {"correct"}
    assert marks.score == marks.out_of > 0


class Student(Steered):
    """Adds 1/7 to the last finite entry of one quantity, and is faultless otherwise."""

    def __init__(self, target=None):
        super().__init__()
        self.target = target
        self.lines = []

    def steer(self, slot):
        value = slot.value
        if slot.key == self.target and isinstance(value, sp.MatrixBase):
            last = max(k for k, entry in enumerate(value) if entry.is_finite)
            value += sp.ImmutableMatrix(
                *value.shape, [sp.Rational(int(k == last), 7) for k in range(len(value))]
            )
        elif slot.key == self.target:
            value += sp.Rational(1, 7)
        self.lines += [f"[{' / '.join(slot.path)}]", f"{slot.quantity.name} = {plain(value)}"]
        return value

    def require(self, condition, otherwise):
        if not condition():
            raise Stuck(otherwise)

    def work(self, method, task):
        try:
            self.play(method, task)
        except Stuck:
            return self
        return self


@pytest.mark.parametrize("name", [name for name, method in all_methods().items() if method.iterates])
def test_one_slip_carried_forward_is_the_only_wrong_answer(name):
    exercise = example_of(name)
    method, task = prepare(exercise)
    slots = Student().work(method, task).slots.values()
    targets = [
        s.key
        for s in slots
        if s.path == ("iteration 1",) and s.quantity.shape.is_numeric and s.value != sp.oo
    ]
    followed = 0
    for target in targets:
        marks = tracer.check(exercise, "\n".join(Student(target).work(method, task).lines))
        mistakes = [(item.step, item.name) for item in marks.items if item.is_mistake]
        assert mistakes == [("iteration 1", target[1])]
        assert marks.score < marks.out_of
        followed += any(item.verdict == "follows" for item in marks.items)
    assert followed
