"""trundle run"""

import signal
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from trundle.cli.options import (
    EmulatedOption,
    MissionArgument,
    OutOption,
    PluginOption,
    RobotOption,
    SeedOption,
    SetOption,
    settings_from,
)
from trundle.errors import InputError, Place

if TYPE_CHECKING:
    from trundle.trees.run import Run

MISSION_FAILED = 1


def run(
    mission: MissionArgument,
    robot: RobotOption = "vacuum",
    world: Annotated[
        str, typer.Option(metavar="W", help="A shipped world, 'random', a world file or a ROS map.")
    ] = "flat",
    seed: SeedOption = 0,
    assignments: SetOption = None,
    battery: Annotated[
        str, typer.Option(metavar="SHARE", help="The charge at the start.")
    ] = "100%",
    plugins: PluginOption = None,
    real: Annotated[bool, typer.Option("--real", help="Drive the profile's devices.")] = False,
    emulated: EmulatedOption = False,
    realtime: Annotated[
        bool, typer.Option("--realtime", help="With --emulated: by the wall's clock, as if real.")
    ] = False,
    backend: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="A plugin's backend, in the simulator's place."),
    ] = None,
    out: OutOption = Path("out"),
) -> None:
    """Run a mission."""
    from trundle.api import start
    from trundle.cli.progress import ProgressLine
    from trundle.formats.files import make_folder
    from trundle.reports.outputs import write_outputs
    from trundle.reports.summary import summarise
    from trundle.trees.plugins import plugins_loaded

    with plugins_loaded(plugins or ()), ProgressLine() as progress:
        settings = settings_from(assignments)
        with start(
            mission,
            robot=robot,
            world=world,
            seed=seed,
            settings=settings,
            battery=battery,
            backend=_backend_of(backend, real, emulated, realtime),
        ) as started:
            make_folder(out)
            started.log_to(out)
            _obey_signals(started)
            record = started.complete(progress.update)
        report = write_outputs(record, out)  # before a terminal that has hung up can raise
    typer.echo(f"{summarise(report)}\nResults are in {out}; start with run.png.")
    raise typer.Exit(0 if record.outcome.status == "success" else MISSION_FAILED)


def _backend_of(named: str | None, real: bool, emulated: bool, realtime: bool) -> str | None:
    from trundle.api import EMULATED, REAL, REAL_TIME

    if realtime and not emulated:
        raise InputError.at(Place("--realtime"), "it goes with --emulated")
    if (named is not None) + real + emulated > 1:
        raise InputError.at(Place("--real, --emulated, --backend"), "give only one of them")
    if emulated:
        return REAL_TIME if realtime else EMULATED
    return REAL if real else named


def _obey_signals(started: "Run") -> None:
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, lambda n, _: started.cancel(f"stopped by {signal.Signals(n).name}"))
    signal.signal(signal.SIGUSR1, lambda *_: started.wake())
