"""The arguments that several commands take."""

from pathlib import Path
from typing import Annotated

import typer

from trundle.errors import InputError, Place

MissionArgument = Annotated[
    str, typer.Argument(metavar="MISSION", help="A shipped mission's name, or a YAML file.")
]
SetOption = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Override a parameter of the mission."),
]
RobotOption = Annotated[str, typer.Option(metavar="R", help="A shipped robot, or a profile.")]
OutOption = Annotated[Path, typer.Option(metavar="DIR", help="Where the results go.")]
PluginOption = Annotated[
    list[Path] | None,
    typer.Option("--plugin", metavar="FILE.py", help="Load your own behaviours or backends."),
]


def settings_from(assignments: list[str] | None) -> dict[str, str]:
    settings = {}
    for assignment in assignments or ():
        name, equals, value = assignment.partition("=")
        if not equals:
            cause = "expected KEY=VALUE, as in --set low_battery=30%"
            raise InputError.at(Place(f"--set {assignment}"), cause)
        settings[name.strip()] = value.strip()
    return settings
