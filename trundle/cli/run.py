"""trundle run"""

import signal
from pathlib import Path
from typing import Annotated

import typer

from trundle.cli.options import MissionArgument, SetOption, settings_from
from trundle.errors import InputError, Place

MISSION_FAILED = 1


def run(
    mission: MissionArgument,
    robot: Annotated[
        str, typer.Option(metavar="R", help="A shipped robot, or a profile.")
    ] = "vacuum",
    world: Annotated[
        str, typer.Option(metavar="W", help="A shipped world, a world file, or a ROS map's YAML.")
    ] = "flat",
    seed: Annotated[int, typer.Option(metavar="N", min=0, help="Fixes all chance.")] = 0,
    assignments: SetOption = None,
    battery: Annotated[
        str, typer.Option(metavar="SHARE", help="The charge at the start.")
    ] = "100%",
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where the results go.")] = Path("out"),
) -> None:
    """Run a mission in the simulator."""
    from trundle.cli.progress import ProgressLine
    from trundle.formats.files import make_folder
    from trundle.hardware.profile import load_profile
    from trundle.reports.outputs import write_outputs
    from trundle.reports.summary import summarise
    from trundle.scenarios.simulation import Simulation
    from trundle.sim.loading import load_world
    from trundle.trees.mission import load_mission

    loaded, profile = load_mission(mission, settings_from(assignments)), load_profile(robot)
    charge = _charge_from(battery)
    with ProgressLine() as progress:
        place = load_world(world, profile.body.radius)
        make_folder(out)
        simulation = Simulation(loaded, profile, place, seed, charge)
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(
                number, lambda n, _: simulation.cancel(f"stopped by {signal.Signals(n).name}")
            )
        record = simulation.complete(progress.update)
    report = write_outputs(record, out)
    typer.echo(f"{summarise(report)}\nResults are in {out}; start with run.png.")
    raise typer.Exit(0 if record.outcome.status == "success" else MISSION_FAILED)


def _charge_from(written: str) -> float:
    from trundle.units import parse_share

    try:
        return parse_share(written)
    except ValueError as error:
        raise InputError.at(Place("--battery"), str(error)) from None
