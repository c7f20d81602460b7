"""`trundle show`: print or draw a mission's tree, or its graph of modules."""

from pathlib import Path
from typing import Annotated

import typer

from trundle.cli.options import (
    MissionArgument,
    PluginOption,
    SetOption,
    StagedRobotOption,
    settings_from,
)
from trundle.core.errors import InputError, Place


def show(
    mission: MissionArgument,
    assignments: SetOption = None,
    plugins: PluginOption = None,
    fold: Annotated[bool, typer.Option("--fold", help="One line for each subtree.")] = False,
    modules: Annotated[
        bool, typer.Option("--modules", help="The modules and keys of a run, and not the tree.")
    ] = False,
    robot: StagedRobotOption = None,
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Also write it as .dot, or the tree as .svg."),
    ] = None,
) -> None:
    """Print a mission's tree, or the modules that a run of it holds."""
    from trundle.core.formats.files import expect_own, write_file
    from trundle.core.plugins import plugins_loaded
    from trundle.hardware.profile import load_profile
    from trundle.trees import drawing
    from trundle.trees.mission import load_mission

    with plugins_loaded(plugins or ()):
        if modules:
            _show_modules(mission, settings_from(assignments), robot, out)
            return
        profile = load_profile(robot) if robot else None
        tree = load_mission(mission, settings_from(assignments), profile).build()
    if out:
        draw = {".dot": drawing.as_dot, ".svg": drawing.as_svg}.get(out.suffix.lower())
        if draw is None:
            raise InputError.at(Place(f"--out {out}"), "the name must end in .dot or .svg")
        expect_own(out, drawing.SIGNATURE)
        write_file(out, draw(tree, fold))
        typer.echo(f"Wrote {out}", err=True)
    typer.echo(drawing.as_text(tree, fold), nl=False)


def _show_modules(
    mission: str, settings: dict[str, str], robot: str | None, out: Path | None
) -> None:
    from trundle.core.formats.files import expect_own, write_file
    from trundle.hardware.profile import ROBOTS, load_profile
    from trundle.trees.drawing import SIGNATURE
    from trundle.trees.mission import load_mission, stage_of
    from trundle.trees.module_drawing import modules_as_dot, modules_as_text
    from trundle.trees.wiring import module_graph

    profile = load_profile(stage_of(mission, settings).choose(ROBOTS, robot))
    graph = module_graph(load_mission(mission, settings, profile).build(), profile)
    if out:
        if out.suffix.lower() != ".dot":
            raise InputError.at(Place(f"--out {out}"), "with --modules, the name must end in .dot")
        expect_own(out, SIGNATURE)
        write_file(out, modules_as_dot(graph))
        typer.echo(f"Wrote {out}", err=True)
    typer.echo(modules_as_text(graph), nl=False)
