"""python -m benchmarks NAME. Exits with 1 if a figure misses its target."""

import typer

from benchmarks import (
    avoidance,
    checking,
    cleaning,
    dirt,
    drivers,
    faults,
    filtering,
    grids,
    install,
    kills,
    light,
    localising,
    one_room,
    rooms,
    rover,
    slam,
    sonar,
    station,
    stopping,
    tours,
    truck,
    weeks,
)

app = typer.Typer(help=__doc__, no_args_is_help=True, add_completion=False, rich_markup_mode=None)
for benchmark in (
    cleaning.homes,
    cleaning.flat,
    cleaning.maps,
    weeks.again,
    weeks.weeks,
    one_room.one_room,
    dirt.dirt,
    kills.kills,
    faults.faults,
    slam.slam,
    sonar.sonar,
    localising.localising,
    avoidance.avoidance,
    avoidance.training,
    drivers.emulated,
    drivers.circles,
    drivers.cables,
    drivers.decoding,
    stopping.stopping,
    station.halting,
    station.viewers,
    station.recording,
    rover.rover,
    filtering.filtering,
    checking.checking,
    rooms.rooms,
    tours.tours,
    truck.steps,
    truck.yards,
    light.light,
    light.credit,
    grids.grids,
    install.install,
):
    app.command()(benchmark)

if __name__ == "__main__":  # worker processes import this module too
    app(prog_name="python -m benchmarks")
