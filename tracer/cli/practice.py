"""`tracer practice`."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from tracer.cli.check import marker_for
from tracer.cli.reporting import Report, restore_exam
from tracer.cli.solve import language_option, override_options

if TYPE_CHECKING:
    from tracer.marking.exercise_marker import ExerciseMarker
    from tracer.rendering.marks import Words

_HINT, _SKIP, _QUIT = ("?", "hint", "indice"), ("", "skip", "passer"), ("q", "quit", "exit", "quitter")


@click.command()
@click.argument("exercise", type=click.Path(path_type=Path))
@click.option("--exact", is_flag=True, help="Refuse rounded decimals.")
@override_options
@language_option
def practice(exercise: Path, **options: Any) -> None:
    """Work through an exercise, one quantity at a time.

    Type ? for a hint, nothing to see the value, or q to quit.
    """
    from tracer.rendering.marks import Words

    report = Report()
    with report.guard(exercise):
        restore_exam(exercise)
        marker = marker_for(exercise, options)
        for part in marker.parts.values():
            if not _work_through(part, Words(marker.language)):
                break
    report.exit()


def _work_through(marker: "ExerciseMarker", words: "Words") -> bool:
    """False if the student quits."""
    from tracer.marking.practice import Practice
    from tracer.marking.values.entries import EXAMPLES, step_name
    from tracer.rendering.marks import Phrase, plain_value
    from tracer.rendering.marks_terminal import verdict_line
    from tracer.rendering.text import result_line, statement_text

    session, heading = Practice(marker), None
    click.echo(f"{statement_text(marker.trace)}\n\n{words(Phrase.PRACTICE_KEYS)}")
    while slot := session.question:
        if slot.path != heading:
            heading = slot.path
            click.secho(f"\n[{words.step(step_name(heading))}]", bold=True)
        try:
            typed = click.prompt(
                slot.quantity.name, default="", show_default=False, prompt_suffix=" = "
            ).strip()
        except click.Abort:
            typed = _QUIT[0]
        if typed.lower() in _QUIT:
            break
        if typed.lower() in _HINT:
            click.echo(
                f"  {words.hint(session.hint(slot))} {words(Phrase.WRITE_LIKE, EXAMPLES[slot.quantity.shape])}"
            )
        elif typed.lower() in _SKIP:
            session.skip(slot)
            click.echo(f"  {slot.quantity.name} = {plain_value(slot.value, slot.quantity.shape)}")
        else:
            click.echo(verdict_line(session.answer(slot, typed), words))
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
