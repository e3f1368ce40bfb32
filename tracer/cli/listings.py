"""`tracer methods`, `tracer new` and `tracer examples`."""

from collections.abc import Iterator
from pathlib import Path

import click

from tracer.cli.reporting import reported
from tracer.errors import InputError, suggestion
from tracer.files import example_files, read_text


@click.command()
@click.argument("name", required=False)
def methods(name: str | None) -> None:
    """List the methods, or give the rules of one."""
    from tracer.methods import registry

    with reported():
        if name is None:
            width = max(map(len, registry.all_methods()))
            for method in registry.all_methods().values():
                click.echo(f"{method.name:{width}}  {method.manual.splitlines()[0]}")
        else:
            method = registry.named(name)
            click.echo(f"{method.name}: {method.manual}\n\nOptions (the first value is the default)")
            click.echo(
                "\n".join(f"  {option.name}: {option.values}" for option in method.options) or "  none"
            )
            click.echo(f"\nKeys\n  {', '.join(method.keys)}, iterations ({method.iterations} by default)")
            click.echo(f"\nQuestions\n  {', '.join(method.questions)}\n\nQuantities")
            click.echo("\n".join(f"  {quantity.name}: {quantity.shape}" for quantity in method.quantities))


@click.command()
@click.argument("method")
def new(method: str) -> None:
    """Print a commented exercise file that runs as it is.

    `tracer methods` lists the methods.
    """
    from tracer.methods import registry

    with reported():
        click.echo(read_text(example_files()[registry.named(method).name]), nl=False)


@click.command()
@click.argument("name", required=False)
def examples(name: str | None) -> None:
    """List the bundled exercise files, or print one."""
    files = example_files()
    with reported():
        if name is not None and name not in files:
            raise InputError(f"there is no example `{name}`", suggestion(name, files))
        click.echo(read_text(files[name]).rstrip() if name else "\n".join(_titled(files)))


def _titled(files: dict[str, Path]) -> Iterator[str]:
    import tomllib

    width = max(map(len, files))
    for name, path in files.items():
        yield f"{name:{width}}  {tomllib.loads(read_text(path)).get('title', '')}"
