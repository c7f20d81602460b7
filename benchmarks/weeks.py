"""Coming back to a remembered home: after the furniture has moved, and day after day."""

import math
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks.common import SHARED_DATA, DataOption, conclude, files_in, print_table
from benchmarks.living import CORES, VACUUM, Jobs, Report, each, is_sound, report, simulation
from benchmarks.sonar_rooms import furnished_room
from trundle.control.planning.paths import resample
from trundle.core.geometry import Pose, closed
from trundle.sim.loading import load_world
from trundle.sim.shapes import Furniture
from trundle.sim.space import Space, distance_to
from trundle.sim.world import World

_FLOOR_A_PIECE = 8.0  # m²
_WAY_PAST = 0.5


def again(data: DataOption = SHARED_DATA, seed: int = 0, jobs: Jobs = CORES) -> None:
    """Two runs in each real home. Furniture is added, and all of it moved between the two."""
    homes = [(path, seed) for path in files_in(data / "homes", "*.yaml")]
    pairs = sorted(each(_twice, homes, jobs), key=lambda pair: pair[0]["world"])
    print_table(
        [
            {
                "home": first["world"],
                "pieces moved": str(second["moved"]),
                "first ratio": f"{first['truth']['path_ratio']:.2f}",
                "second ratio": f"{second['truth']['path_ratio']:.2f}",
                "second coverage": f"{second['truth']['coverage']:.1%}",
                "rooms": f"{len(_names(first))}, {len(_names(second))}",
            }
            for first, second in pairs
        ]
    )
    seconds = [second for _, second in pairs]
    ratio = median(run["truth"]["path_ratio"] for run in seconds)
    conclude(
        {
            "every second run docks, with no fall or collision": all([*map(is_sound, seconds)]),
            f"its median path ratio is 1.75 or less ({ratio:.2f})": ratio <= 1.75,
            "it reaches 95%": min(run["truth"]["coverage"] for run in seconds) >= 0.95,
            "rooms keep their names": all(_names(a) <= _names(b) for a, b in pairs),
        }
    )


def weeks(days: int = 14, seed: int = 0) -> None:
    """A run a day in two rooms, with furniture moved each day. The map must not creep."""
    bare, runs, creep = furnished_room(2 * seed + 1, door=True).drawn.build(), [], []
    with TemporaryDirectory() as home:
        for day in range(days):
            run = simulation("clean-home", _furnished(bare, [seed, day]), day, Path(home))
            runs.append(report(run))
            start, fitted = (
                bare.base(VACUUM.body.radius),
                run.simulator.referee.alignment()[0],
            )
            driven = run.simulator.referee.track[:, 1:3]
            moved = start.transform(fitted.inverse().transform(driven)) - driven
            creep.append(float(np.hypot(*moved.T).max()))
        size = (Path(home) / "memory.npz").stat().st_size
    least = min(run["truth"]["coverage"] for run in runs)
    ratios = [run["truth"]["path_ratio"] for run in runs]
    figures = {
        "least coverage": f"{least:.1%}",
        "path ratio, first and last week": f"{median(ratios[:7]):.2f}, {median(ratios[-7:]):.2f}",
        "the map's creep, most": f"{100 * max(creep):.1f} cm",
        "memory.npz": f"{size / 1000:.0f} kB",
    }
    print_table([figures])
    conclude(
        {
            "every run docks, with no fall or collision": all([*map(is_sound, runs)]),
            "every run reaches 95%": least >= 0.95,
            "no place in the map moves by 4 cm": max(creep) < 0.04,
        }
    )


def _twice(home: tuple[Path, int]) -> tuple[Report, Report]:
    bare, seed = load_world(home[0], VACUUM.body.radius), home[1]
    before, after = _furnished(bare, [seed, 0]), _furnished(bare, [seed, 1])
    with TemporaryDirectory() as folder:
        first = report(simulation("clean-home", before, seed, Path(folder)))
        second = report(simulation("clean-home", after, seed + 1, Path(folder)))
    return first, second | {"moved": len(after.things) - len(bare.things)}


def _furnished(world: World, seed: list[int]) -> World:
    """With a box of up to a sofa's size for every 8 m², where it leaves a way past, and not
    within a metre of the dock."""
    rng, space = np.random.default_rng(seed), Space(world, VACUUM.body.radius)
    places = space.places
    wanted = len(world.things) + math.ceil(len(places) * space.grid.resolution**2 / _FLOOR_A_PIECE)
    for x, y in rng.choice(places, 500).tolist():
        box = rng.uniform(0.3, 1.8), rng.uniform(0.3, 0.8)
        thing = Furniture(at=(x, y), box=box, angle=rng.uniform(0, math.pi)).thing(Pose())
        rim = resample(closed(thing.polygons[0]))[::5]
        assert world.dock
        edges, is_by_dock = world.edges, np.hypot(*(rim - world.dock.emitter).T).min() < 1.0
        if (
            len(world.things) < wanted
            and not is_by_dock
            and all(distance_to(edges, p) > _WAY_PAST for p in rim)
        ):
            world = world.adding([thing])
    return world


def _names(run: Report) -> set[str]:
    return {room["name"] for room in run["belief"]["rooms"]}
