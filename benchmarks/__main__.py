"""python -m benchmarks NAME. Exits with 1 if a figure misses its target."""

import typer

from benchmarks import (
    avoidance,
    checking,
    cleaning,
    drivers,
    faults,
    filtering,
    grids,
    install,
    localising,
    rooms,
    rover,
    slam,
    station,
    stopping,
    tours,
)

app = typer.Typer(help=__doc__, no_args_is_help=True, add_completion=False, rich_markup_mode=None)
for benchmark in (
    cleaning.homes,
    cleaning.flat,
    cleaning.maps,
    faults.faults,
    slam.slam,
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
    grids.grids,
    install.install,
):
    app.command()(benchmark)

if __name__ == "__main__":  # worker processes import this module too
    app(prog_name="python -m benchmarks")
