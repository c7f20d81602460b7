"""`trundle list`: print the catalogue of missions, subtrees, behaviours, robots and worlds."""

from typing import Annotated

import typer

from trundle.cli.options import PluginOption
from trundle.core.errors import InputError, Place, unknown


def list_(
    what: Annotated[
        str | None,
        typer.Argument(metavar="[WHAT]", help="missions, subtrees, behaviours, robots or worlds."),
    ] = None,
    plugins: PluginOption = None,
    markdown: Annotated[bool, typer.Option("--markdown", help="Print the reference page.")] = False,
) -> None:
    """List missions, behaviours with their parameters, robots and worlds."""
    from rich.console import Console
    from rich.table import Table

    from trundle.authoring.catalogue import catalogue, reference
    from trundle.core.plugins import plugins_loaded

    with plugins_loaded(plugins or ()):
        if markdown:
            typer.echo(reference(), nl=False)
            return
        sections = catalogue()
    choices = {name: [name] for name in sections} | {"behaviours": ["actions", "conditions"]}
    if what is not None and what not in choices:
        raise InputError.at(Place("trundle list"), unknown("list", what, choices))
    console = Console(markup=False, highlight=False, emoji=False)
    for heading in choices[what] if what else sections:
        table = Table.grid(padding=(0, 2), pad_edge=True)
        table.add_column(style="cyan", no_wrap=True)
        for name, parameters, description in sections[heading]:
            table.add_row(name, "\n".join([description, *(f"  {p}" for p in parameters)]))
        console.print(heading.title(), style="bold")
        console.print(table, "")
