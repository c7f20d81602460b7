"""`trundle check`: validate files without running them."""

import atexit
import gc
from typing import Annotated

import typer

from trundle.cli.options import PluginOption, SetOption, StagedRobotOption, settings_from
from trundle.core.errors import Mistakes


def check(
    context: typer.Context,
    files: Annotated[list[str], typer.Argument(metavar="FILE...", show_default=False)],
    robot: StagedRobotOption = None,
    assignments: SetOption = None,
    plugins: PluginOption = None,
) -> None:
    """Check missions, robots, worlds, scenarios, rules and policies without running them."""
    # The collector would take a fifth of this short command's time, nearly all of it in imports.
    gc.disable()
    atexit.register(gc.freeze)
    from trundle.authoring.checking import check_file, files_in
    from trundle.core.plugins import plugins_loaded
    from trundle.hardware.profile import load_profile
    from trundle.trees.warnings import MissionWarning, tell

    context.with_resource(plugins_loaded(plugins or ()))
    profile = None if robot is None else load_profile(robot)
    settings, mistakes = settings_from(assignments), Mistakes()
    warnings: list[MissionWarning] = []
    for file in files_in(files):
        with mistakes.gathering():
            typer.echo(f"{file}: a sound {check_file(file, profile, settings, warnings.extend)}")
    tell(warnings)
    mistakes.raise_any()
