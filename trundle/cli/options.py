"""The arguments and options that several commands take, and the functions that parse them."""

import math
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, TypeVar

import typer

from trundle.core.errors import InputError, Place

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
StagedRobotOption = Annotated[
    str | None,
    typer.Option(metavar="R", help="A shipped robot, or a profile. [the mission's, or vacuum]"),
]
OutOption = Annotated[Path, typer.Option(metavar="DIR", help="Where the results go.")]
SeedOption = Annotated[int, typer.Option(metavar="N", min=0, help="Fixes all chance.")]
EmulatedOption = Annotated[
    bool, typer.Option("--emulated", help="Run the drivers on emulators of the devices.")
]
WorldOption = Annotated[
    str | None,
    typer.Option(
        metavar="W",
        help="A shipped world, 'random', a world file or a ROS map. [the mission's, or flat]",
    ),
]
MapOption = Annotated[
    Path | None, typer.Option("--map", metavar="FILE", help="A ROS map to find itself in.")
]
HomeOption = Annotated[
    str | None,
    typer.Option(
        metavar="DIR",
        help="Where the home is remembered; 'none' for nowhere. --real has a default.",
    ),
]
ClockOption = Annotated[
    str | None, typer.Option(metavar="'DAY HH:MM'", help="The time at the start, for schedules.")
]
MaxRecordingOption = Annotated[
    str | None,
    typer.Option(metavar="SIZE", help="Keep only the newest so much of the recording. [1GB]"),
]
BatteryOption = Annotated[str, typer.Option(metavar="SHARE", help="The charge at the start.")]
RealOption = Annotated[bool, typer.Option("--real", help="Drive the profile's devices.")]
RealtimeOption = Annotated[
    bool, typer.Option("--realtime", help="With --emulated: by the wall's clock, as if real.")
]
BackendOption = Annotated[
    str | None, typer.Option(metavar="NAME", help="A plugin's backend, in the simulator's place.")
]
RecordingArgument = Annotated[
    Path, typer.Argument(metavar="DIR", help="A run's folder, or its run.mcap.")
]
SpeedOption = Annotated[
    str | None, typer.Option(metavar="X", help="The simulation's pace: 1 is real time; or 'max'.")
]
HostOption = Annotated[
    str, typer.Option(metavar="ADDRESS", help="Where to listen. Any but loopback needs a token.")
]
PortOption = Annotated[
    int | None,
    typer.Option(metavar="N", min=0, max=65534, help="The page's port; 8420 if that is free."),
]
TokenOption = Annotated[
    str | None,
    typer.Option(metavar="SECRET", envvar="TRUNDLE_TOKEN", help="What visitors must know."),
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
    """A typer option with a placeholder for its value and a line of help."""
    option: typer.models.OptionInfo = typer.Option(metavar=metavar, help=text)
    return option


def settings_from(assignments: list[str] | None) -> dict[str, str]:
    """The `--set KEY=VALUE` assignments as a dict, with the values still as text."""
    settings = {}
    for assignment in assignments or ():
        name, equals, value = assignment.partition("=")
        if not equals:
            cause = "expected KEY=VALUE, as in --set low_battery=30%"
            raise InputError.at(Place(f"--set {assignment}"), cause)
        settings[name.strip()] = value.strip()
    return settings


def backend_from(named: str | None, real: bool, emulated: bool, realtime: bool) -> str | None:
    """The name of the backend that the flags choose; None for the simulator."""
    from trundle.api import EMULATED, REAL, REAL_TIME

    if realtime and not emulated:
        raise InputError.at(Place("--realtime"), "it goes with --emulated")
    if (named is not None) + real + emulated > 1:
        raise InputError.at(Place("--real, --emulated, --backend"), "give only one of them")
    if emulated:
        return REAL_TIME if realtime else EMULATED
    return REAL if real else named


def home_from(
    named: str | None, backend: str | None, robot: str | Path, given_map: Path | None
) -> Path | None:
    """The home's folder, if any. A real robot with no `--home` or `--map` gets its default one."""
    from trundle.api import REAL
    from trundle.hardware.profile import load_profile
    from trundle.storage.home.folder import default_folder

    if named is None:
        is_at_home = backend == REAL and not given_map
        return default_folder(load_profile(robot).robot) if is_at_home else None
    if not named:
        raise InputError.at(Place("--home"), "expected a folder, or 'none'")
    return None if named == "none" else Path(named)


def speed_from(text: str) -> float:
    """The value of `--speed` as a multiple of real time; infinite for 'max'."""
    with suppress(ValueError):
        if (speed := math.inf if text == "max" else float(text.removesuffix("x"))) >= 0.01:
            return speed
    raise InputError.at(Place(f"--speed {text}"), "expected a number from 0.01 up, or 'max'")
