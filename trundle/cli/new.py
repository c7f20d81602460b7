"""`trundle new`: write a commented starter file."""

from typing import Annotated

import typer


def new(
    kind: Annotated[
        str, typer.Argument(help="mission, robot, world, scenario, behaviour, rules or policy.")
    ],
    name: Annotated[str | None, typer.Argument(metavar="[FILE]", help="The new file.")] = None,
) -> None:
    """Start a commented file."""
    from trundle.authoring.starters import start_file

    typer.echo(f"Wrote {start_file(kind, name)}")
