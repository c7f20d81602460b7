"""`clean-room` with the lidar: by an open door, by stairs, and on a table."""

import json
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks.common import conclude, print_table
from benchmarks.living import CORES, VACUUM, Jobs, Report, each, is_sound, report, simulation
from benchmarks.sonar_rooms import furnished_room
from trundle.core.geometry import Point
from trundle.core.kernels import Array
from trundle.sim.floor import Floor
from trundle.sim.loading import load_world
from trundle.sim.margins import least_distance, links
from trundle.sim.space import Space
from trundle.sim.world import Thing


def one_room(seeds: int = 20, first: int = 0, jobs: Jobs = CORES) -> None:
    """Generated rooms of up to 20 m², and the shipped table."""
    door, stairs, table = (
        each(work, range(first, first + seeds), jobs) for work in (_by_door, _by_stairs, _on_table)
    )
    rooms = door + stairs
    off = max(abs((r["belief"]["estimated_seconds"] or 0) - r["seconds"]) for r in rooms)
    size, gap = max(r["size_error"] for r in rooms), min(r["keep_out_gap"] for r in door)
    crossed, covered = (
        sum(r["truth"]["doors_crossed"] for r in door),
        min(r["covered"] for r in door),
    )
    edges = [min(r["truth"]["edge_gap_m"] for r in runs) for runs in (stairs, table)]
    grains = min(r["truth"]["dirt_removed"] for r in stairs)
    figures = {
        "estimate, worst": f"{off / 60:.1f} min",
        "length or width, worst": f"{100 * size:.1f} cm",
        "doorways crossed": f"{crossed}",
        "share of the room cleaned, least": f"{covered:.1%}",
        "body to a keep-out zone, least": f"{100 * gap:.1f} cm",
        "wheel to the stairs, least": f"{100 * edges[0]:.1f} cm",
        "wheel to the table's edge, least": f"{100 * edges[1]:.1f} cm",
        "of 100 grains gone, least": f"{100 * grains:.0f}",
    }
    print_table([{"measure": name, "figure": figure} for name, figure in figures.items()])
    conclude(
        {
            "every run docks, with no fall or collision": all([*map(is_sound, rooms + table)]),
            "the estimate is within 5 minutes": off <= 300,
            "length and width are right to 5 cm": size <= 0.05,
            "the body never crosses the doorway": not crossed,
            "95% of the room is cleaned": covered >= 0.95,
            "the body never enters a keep-out zone": gap > 0,
            "no wheel comes within 1 cm of an edge": min(edges) >= 0.01,
            "95 of 100 grains are gone": grains >= 0.95,
        }
    )


def _by_door(seed: int) -> Report:
    """The zone is placed, and the gap to it measured, in the frame of the robot's true start."""
    drawn, size = furnished_room(seed, door=True)
    world, rng = drawn.build(), np.random.default_rng(seed)
    start = world.base(VACUUM.body.radius)
    places = Space(world, VACUUM.body.radius).places
    in_room = _is_within(world.axes.inverse().transform(places), size, 0.3)
    x, y = rng.choice(places[in_room & (np.hypot(*(places - start.point).T) > 1.2)]).tolist()
    zone = {"at": start.to_local(x, y), "box": [0.6, 0.4], "angle": rng.uniform(0, 3)}
    with TemporaryDirectory() as home:
        (Path(home) / "home.yaml").write_text(json.dumps({"keep_out": [zone]}))
        run = simulation("clean-room", world, seed, Path(home))
        outcome = _sized(report(run), size)
    ring, referee = start.transform(run.robot.fences.markings.fences[0]), run.simulator.referee
    gap = (least_distance(referee.track[:, 1:3], links(ring)) or 0.0) - VACUUM.body.radius
    shut = world.adding([*world.doors, Thing("zone", [ring[:-1]])])
    to_clean = Floor(shut, VACUUM.body, start).cleanable(shut)
    return outcome | {"keep_out_gap": gap, "covered": referee.floor.swept[to_clean].mean()}


def _by_stairs(seed: int) -> Report:
    drawn, size = furnished_room(seed, door=False, stairs=True)
    return _sized(report(simulation("clean-room", replace(drawn.build(), dust=100), seed)), size)


def _on_table(seed: int) -> Report:
    return report(simulation("clean-room", load_world("table", VACUUM.body.radius), seed))


def _sized(outcome: Report, size: Point) -> Report:
    found = outcome["belief"]["room_size_m"] or (0.0, 0.0)
    return outcome | {"size_error": np.abs(np.subtract(found, sorted(size, reverse=True))).max()}


def _is_within(points: Array, size: Point, margin: float) -> Array:
    return np.asarray(((points > margin) & (points < np.subtract(size, margin))).all(axis=1))
