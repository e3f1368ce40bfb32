"""`tracer practice`."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from tracer.cli.check import marker_for
from tracer.cli.options import language_option, override_options
from tracer.cli.reporting import notice, reported, restore_exam
from tracer.errors import InputError

if TYPE_CHECKING:
    from tracer.marking.exercise_marker import ExerciseMarker
    from tracer.rendering.marks import Words

_HINT, _SKIP, _QUIT = ("?", "hint", "indice"), ("", "skip", "passer"), ("q", "quit", "exit", "quitter")


@click.command()
@click.argument("exercise", type=click.Path(path_type=Path))
@click.option("--exercise", "number", type=int, metavar="N", help="Take this exercise of a sheet alone.")
@click.option("--exact", is_flag=True, help="Refuse rounded decimals.")
@override_options
@language_option
def practice(exercise: Path, number: int | None, **options: Any) -> None:
    """Work through an exercise, one quantity at a time.

    Type ? for a hint, nothing to see the value, or q to quit.
    """
    from tracer.rendering.marks import Words

    with reported(exercise):
        restore_exam(exercise)
        marker = marker_for(exercise, options)
        words, listed = Words(marker.language), ", ".join(map(str, marker.parts))
        if number is not None and number not in marker.parts:
            raise InputError(f"there is no exercise {number} to practise", f"Choose from: {listed}.")
        if number is None and len(marker.parts) > 1:
            notice(f"exercises {listed} follow one another. Use --exercise N for one alone.")
        for each in marker.parts if number is None else [number]:
            if marker.is_sheet:
                click.secho(f"\n{words.step('exercise').capitalize()} {each}", bold=True)
            if not _work_through(marker.parts[each], words):
                break


def _work_through(marker: "ExerciseMarker", words: "Words") -> bool:
    """False if the student quits."""
    from tracer.marking.practice import Practice
    from tracer.marking.values.entries import EXAMPLES, step_name
    from tracer.rendering.marks import Phrase, plain_value
    from tracer.rendering.marks_notation import renumbered, restyled, reworded
    from tracer.rendering.marks_terminal import verdict_line
    from tracer.rendering.text import result_line, statement_text

    session, heading, notation = Practice(marker), None, marker.notation
    click.echo(f"{statement_text(marker.trace)}\n\n{words(Phrase.PRACTICE_KEYS)}")
    while slot := session.question:
        if slot.path != heading:
            heading = slot.path
            click.secho(f"\n[{words.step(renumbered(step_name(heading), notation))}]", bold=True)
        name, shape = words.name(slot.quantity.name, notation), slot.quantity.shape
        try:
            typed = click.prompt(name, default="", show_default=False, prompt_suffix=" = ").strip()
        except click.Abort:
            typed = _QUIT[0]
        if typed.lower() in _QUIT:
            break
        if typed.lower() in _HINT:
            hint = words.hint([reworded(each, notation) for each in session.hint(slot)])
            click.echo(f"  {hint} {words(Phrase.WRITE_LIKE, EXAMPLES[shape])}")
        elif typed.lower() in _SKIP:
            session.skip(slot)
            click.echo(f"  {name} = {notation.printed(plain_value(slot.value, shape))}")
        else:
            click.echo(verdict_line(restyled(session.answer(slot, notation.as_in_the_run(typed))), words))
    else:
        click.echo(f"\n{result_line(marker.trace)}")
    click.echo(
        words(
            Phrase.PRACTICE_TALLY,
            session.first_time,
            len(session.accepted) - session.first_time,
            len(session.skipped),
        )
    )
    return slot is None
