"""The form that a student fills in."""

from collections.abc import Iterator

from tracer.marking.exercise_marker import ExerciseMarker
from tracer.marking.marker import Marker
from tracer.marking.values.entries import EXAMPLES
from tracer.rendering.marks import Phrase, Words
from tracer.rendering.marks_notation import renumbered
from tracer.trace.quantity import Shape


def blank_form(marker: Marker, number: int | str | None) -> str:
    """`number` fills the line that names the copy of an exam; None leaves that line out."""
    words = Words(marker.language)
    lines = [f"# {words(Phrase.FORM_ANY)}", f"{words(Phrase.FORM_NAME)}: "]
    lines += [f"variant: {number}".rstrip()] if number is not None else []
    for position, part in marker.parts.items():
        lines += ["", f"[{words(Phrase.EXERCISE)} {position}]"] if marker.is_sheet else []
        lines += ["", f"# {words(Phrase.FORM_MODEL)}", ""] if part.exercise.hides_problem else []
        lines += _blocks(part, words)
    return "\n".join(lines) + "\n"


def _blocks(marker: ExerciseMarker, words: Words) -> Iterator[str]:
    """The same whatever the number of iterations, and however the run ends."""
    has_phases = any(path[0].startswith("phase") for path, _ in marker.true_run({}).slots)
    weights = marker.exercise.marking.weights
    asked = [
        q
        for q in marker.quantities
        if weights.get(q.name, q.weight) or q.closing == "result" or q.shape is Shape.BOUNDS
    ]
    asked = [q for q in asked if q not in marker.method.leaves_out(marker.task)]
    asked = [q for q in asked if not (marker.task.problem.goal and q.closing == "result")]
    blocks = [(f"{phase}iteration 1", None) for phase in (("phase 1 ", "phase 2 ") if has_phases else ("",))]
    blocks = blocks if marker.method.iterates else []
    of_a_cut = [q for q in asked if q.name in ("source", "cut")]
    blocks += [("cut 1", None), ("cut 1 iteration 1", None)] if of_a_cut else []
    closings = dict.fromkeys((q.closing, q.closing) for q in asked if q.closing)
    for heading, closing in sorted([*blocks, *closings], key=lambda block: block[0] != "start"):
        yield from ("", f"[{words.heading(renumbered(heading, marker.notation))}]")
        yield from () if closing else (f"# {words(Phrase.FORM_REPEAT)}",)
        for quantity in (
            q for q in asked if q.closing == closing and (q in of_a_cut) == (heading == "cut 1")
        ):
            example = "x1 + 2x2 <= 7" if quantity.name == "cut" else EXAMPLES[quantity.shape]
            yield f"{quantity.name + ' =':32}# {words(Phrase.FORM_LIKE, example)}"
