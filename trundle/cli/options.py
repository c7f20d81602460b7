"""The arguments that several commands take."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, TypeVar

import typer

from trundle.errors import InputError, Place

if TYPE_CHECKING:
    from pydantic import BaseModel

Model = TypeVar("Model", bound="BaseModel")

STOPPED = 1  # the exit status after Ctrl-C

MissionArgument = Annotated[
    str, typer.Argument(metavar="MISSION", help="A shipped mission's name, or a YAML file.")
]
SetOption = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Override a parameter of the mission."),
]
RobotOption = Annotated[str, typer.Option(metavar="R", help="A shipped robot, or a profile.")]
OutOption = Annotated[Path, typer.Option(metavar="DIR", help="Where the results go.")]
SeedOption = Annotated[int, typer.Option(metavar="N", min=0, help="Fixes all chance.")]
EmulatedOption = Annotated[
    bool, typer.Option("--emulated", help="Run the drivers on emulators of the devices.")
]
JobsOption = Annotated[
    int | None, typer.Option(metavar="N", min=1, help="Processes; one a core by default.")
]
SchedulerOption = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler's workers.")
]
PluginOption = Annotated[
    list[Path] | None,
    typer.Option("--plugin", metavar="FILE.py", help="Load your own behaviours or backends."),
]


def flag(metavar: str, text: str) -> typer.models.OptionInfo:
    option: typer.models.OptionInfo = typer.Option(metavar=metavar, help=text)
    return option


def settings_from(assignments: list[str] | None) -> dict[str, str]:
    settings = {}
    for assignment in assignments or ():
        name, equals, value = assignment.partition("=")
        if not equals:
            cause = "expected KEY=VALUE, as in --set low_battery=30%"
            raise InputError.at(Place(f"--set {assignment}"), cause)
        settings[name.strip()] = value.strip()
    return settings


def from_flags(model: type[Model], **flags: str | list[str] | None) -> Model:
    """Read flags as a file's keys are read. One that was not given is None."""
    from trundle.formats.documents import Items, Table, Text
    from trundle.formats.schema import check

    table = Table(Place("the flags"))
    for name, given in flags.items():
        place = Place(f"--{name.replace('_', '-')}")
        if isinstance(given, str):
            table[name] = Text.at(place, given)
        elif given:
            table[name] = items = Items(place)
            items.extend(Text.at(place, item) for item in given)
    return check(model, table)
