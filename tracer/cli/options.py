"""The flags that several commands share."""

from collections.abc import Callable

import click

Command = Callable[..., None]

OVERRIDES = ("method", "start", "basis", "iterations")
PAPER = ("room", "name_box", "two_sided", "hand_in")

output_option = click.option(
    "-o",
    "--output",
    default="output",
    metavar="DIR",
    help="The folder to write in, `output` by default; - is standard output.",
)
format_option = click.option(
    "--format", type=click.Choice(["pdf", "tex", "html", "json", "text"]), help="pdf by default."
)
language_option = click.option("--language", metavar="en|fr", help="Override the file's language.")
engine_option = click.option(
    "--engine", type=click.Choice(["pdflatex", "lualatex", "xelatex"]), help="Use a system TeX."
)
templates_option = click.option(
    "--templates",
    type=click.Path(exists=True, file_okay=False),
    metavar="DIR",
    help="Templates that replace ours.",
)
raw_latex_option = click.option("--raw-latex", is_flag=True, help="Trust the text of the file as LaTeX.")
detail_option = click.option(
    "--detail", type=click.Choice(["full", "brief", "result"]), help="How much to show."
)
start_option = click.option("--start", help='The starting point, as in "1, 1/2".')
iterations_option = click.option("--iterations", type=int, help="The most iterations to run.")


def override_options(command: Command) -> Command:
    for option in (
        iterations_option,
        click.option("--basis", help='The first basis, as in "1, 3" or "x1, x3".'),
        start_option,
        click.option("--method", help="See `tracer methods`."),
    ):
        command = option(command)
    return command


def paper_options(command: Command) -> Command:
    for flags, purpose in (
        ("--hand-in/--no-hand-in", "Say how to hand homework in."),
        (
            "--two-sided/--one-sided",
            "Fill each copy's last sheet with a blank back; an exam does so by default.",
        ),
        ("--name-box/--no-name-box", "Print a box for the name and student number."),
        ("--room/--no-room", "Leave lines, a grid or empty tableaux under each question."),
    ):
        command = click.option(flags, default=None, help=purpose)(command)
    return command
