"""trundle show"""

from pathlib import Path
from typing import Annotated

import typer

from trundle.cli.options import MissionArgument, PluginOption, SetOption, settings_from
from trundle.core.errors import InputError, Place


def show(
    mission: MissionArgument,
    assignments: SetOption = None,
    plugins: PluginOption = None,
    fold: Annotated[bool, typer.Option("--fold", help="One line for each subtree.")] = False,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Also write the tree as .dot or .svg.")
    ] = None,
) -> None:
    """Print a mission's tree."""
    from trundle.core.formats.files import write_file
    from trundle.trees import drawing
    from trundle.trees.mission import load_mission
    from trundle.trees.plugins import plugins_loaded

    with plugins_loaded(plugins or ()):
        tree = load_mission(mission, settings_from(assignments)).build()
    if out:
        draw = {".dot": drawing.as_dot, ".svg": drawing.as_svg}.get(out.suffix.lower())
        if draw is None:
            raise InputError.at(Place(f"--out {out}"), "the name must end in .dot or .svg")
        write_file(out, draw(tree, fold))
        typer.echo(f"Wrote {out}", err=True)
    typer.echo(drawing.as_text(tree, fold), nl=False)
