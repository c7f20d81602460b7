"""`trundle schema`: write the JSON Schema of the YAML files."""

import json
from pathlib import Path
from typing import Annotated

import typer

from trundle.cli.options import PluginOption


def schema(
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write here, not to the screen.")
    ] = None,
    plugins: PluginOption = None,
) -> None:
    """Write the JSON Schema with which editors complete and check the YAML."""
    from trundle.authoring.json_schema import json_schema
    from trundle.core.formats.files import expect_own, write_file
    from trundle.core.plugins import plugins_loaded

    with plugins_loaded(plugins or ()):
        text = json.dumps(json_schema(), indent=1) + "\n"
    if out:
        expect_own(out, rb'"title": "Trundle.s YAML files"')
        write_file(out, text)
        typer.echo(f"Wrote {out}")
    else:
        typer.echo(text, nl=False)
