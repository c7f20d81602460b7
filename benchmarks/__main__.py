"""python -m benchmarks NAME. Exits with 1 if a figure misses its target."""

import importlib
import pkgutil
from collections.abc import Callable, Iterator

import typer

import trundle.apps
from benchmarks import (
    apps,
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
    lean,
    localising,
    one_room,
    rooms,
    rover,
    slam,
    speed,
    station,
    stopping,
    tours,
    truck,
    weeks,
)


def _of_the_apps() -> Iterator[Callable[..., None]]:
    present = {one.name for one in pkgutil.iter_modules(trundle.apps.__path__)}
    for one in pkgutil.iter_modules(apps.__path__):
        if one.name in present:
            yield from importlib.import_module(f"{apps.__name__}.{one.name}").BENCHMARKS


app = typer.Typer(help=__doc__, no_args_is_help=True, add_completion=False, rich_markup_mode=None)
_CORE: list[Callable[..., None]] = [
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
    station.idling,
    rover.rover,
    filtering.filtering,
    checking.checking,
    rooms.rooms,
    tours.tours,
    truck.steps,
    truck.yards,
    speed.speed,
    lean.ticks,
    lean.hours,
    lean.scale,
    lean.starting,
    grids.grids,
    install.install,
]
for benchmark in (*_CORE, *_of_the_apps()):
    app.command()(benchmark)

if __name__ == "__main__":  # worker processes import this module too
    app(prog_name="python -m benchmarks")
