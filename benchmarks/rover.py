"""The slipping `rover`: exact moves, round trips and exploring, all judged by its true poses."""

import math
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated

import numpy as np
import typer

from benchmarks.common import SHARED_DATA, DataOption, conclude, files_in, print_table
from benchmarks.mapped_floor import mapped_shares
from benchmarks.open_floor import with_open_start
from trundle.core.geometry import Pose, wrap
from trundle.core.units import ANGLE, LENGTH
from trundle.hardware.profile import Profile, load_profile
from trundle.scenarios.simulation import Simulation
from trundle.sim.loading import load_world
from trundle.sim.world import World
from trundle.trees.mission import Mission, load_mission

Step = tuple[str, str, str]  # an action, its distance or angle, and its other parameters

MOVES: list[Step] = [
    ("move", "2 m", ""), ("turn", "180 deg", ""), ("move", "1 m", "speed: 0.4 m/s"),
    ("turn", "-90 deg", "rate: 100 deg/s"), ("turn", "450 deg", "time: 8 s"),
    ("move", "-50 cm", ""), ("move", "5 cm", ""), ("turn", "5 deg", ""), ("turn", "-5 deg", ""),
    ("move", "1.2 m", "time: 7 s"),
]  # fmt: skip
ROUND_TRIPS: dict[str, list[Step]] = {
    "turning round": [("move", "2 m", ""), ("turn", "180 deg", "")] * 10,
    "reversing": [("move", "2 m", ""), ("move", "-2 m", "")] * 5,
}
_HOMES = ("05", "10", "11")  # the three nearest to 80 m²

Seeds = Annotated[int, typer.Option(min=1, help="For each world.")]


def rover(data: DataOption = SHARED_DATA, seeds: Seeds = 3) -> None:
    """Exact moves and exploring on slipping tracks."""
    profile = load_profile("rover")
    homes = [path for home in _HOMES for path in files_in(data / "homes", f"home_{home}.yaml")]
    names: list[str | Path] = ["test-floor", "flat", *homes]
    worlds = [load_world(name, profile.body.radius) for name in names]
    conclude(_moving(profile, worlds, seeds) | _exploring(profile, worlds[2:], seeds))


def _moving(profile: Profile, worlds: list[World], seeds: int) -> dict[str, bool]:
    rows, each, trips = [], [], []
    for world in worlds:
        moves, ends = [], list[list[float]]()
        for seed in range(seeds):
            stage = with_open_start(world, profile.body.radius, 2.0, seed)
            moves += errors_of(MOVES, Simulation(mission_of(MOVES, profile), profile, stage, seed))[
                0
            ]
            for steps in ROUND_TRIPS.values():
                legs, end = errors_of(
                    steps, Simulation(mission_of(steps, profile), profile, stage, seed)
                )
                moves, ends = moves + legs, [*ends, end]
        each.append(np.max(moves, axis=0))
        trips.append(np.max(ends, axis=0))
        figures = np.median(moves, axis=0), each[-1], trips[-1]
        cells = [f"{cm:.1f} cm, {degrees:.2f}°" for cm, degrees in figures]
        columns = "world", "moves", "median move", "worst move", "worst five round trips"
        rows.append(dict(zip(columns, [world.name, str(len(moves)), *cells], strict=True)))
    print_table(rows)
    return {
        "each move ends within 2 cm and 1 degree": bool((np.array(each) <= (2, 1)).all()),
        "five round trips end within 5 cm and 1 degree": bool((np.array(trips) <= (5, 1)).all()),
    }


def mission_of(steps: list[Step], profile: Profile | None = None) -> Mission:
    keys = {"move": "distance", "turn": "angle"}
    leaves = [f"{{{kind}: {{{keys[kind]}: {amount}, {more}}}}}" for kind, amount, more in steps]
    with TemporaryDirectory() as folder:
        path = Path(folder) / "moves.yaml"
        path.write_text(f"mission: moves\ntree: {{sequence: [{', '.join(leaves)}]}}")
        return load_mission(path, {}, profile)


def errors_of(steps: list[Step], run: Simulation) -> tuple[list[list[float]], list[float]]:
    """In centimetres and degrees: each step's from where it truly began, and the whole series'."""
    body, leaves = run.simulator.body, run.tree.root.children
    poses, whole = [body.pose], body.pose
    with run:
        while run.outcome is None:
            run.tick()
            poses += [body.pose for leaf in leaves if run.ticked.get(leaf) == leaf.status.SUCCESS]
    if len(poses) <= len(steps):
        return [[math.inf, math.inf]], [math.inf, math.inf]
    poses[-1], errors = body.pose, []
    for (kind, amount, _), start, end in zip(steps, poses, poses[1:], strict=False):
        step = Pose(LENGTH.parse(amount)) if kind == "move" else Pose(theta=ANGLE.parse(amount))
        errors.append(_error(start.compose(step), end))
        whole = whole.compose(step)
    return errors, _error(whole, poses[-1])


def _error(aim: Pose, end: Pose) -> list[float]:
    return [100 * aim.distance_to(end.point), abs(math.degrees(wrap(end.theta - aim.theta)))]


def _exploring(profile: Profile, worlds: list[World], seeds: int) -> dict[str, bool]:
    rows, mapped, errors, is_clean = [], [], [], True
    for world, seed in ((world, seed) for world in worlds for seed in range(seeds)):
        run = Simulation(load_mission("explore"), profile, world, seed)
        outcome, referee = run.complete().outcome, run.simulator.referee
        frame, rmse = referee.alignment()
        floor = mapped_shares(
            world, profile.body.radius, run.robot.map.occupancy.to_ros_map(), frame
        )
        mapped.append(floor.reachable_share)
        errors.append(rmse)
        is_clean &= outcome.status == "success" and not referee.collisions
        rows.append(
            {
                "home": world.name,
                "seed": str(seed),
                "ended": outcome.status,
                "min": f"{run.robot.time / 60:.1f}",
                "reachable m²": f"{floor.reachable_area:.0f}",
                "mapped": f"{floor.reachable_share:.1%}",
                "all m²": f"{floor.whole_area:.0f}",
                "of all": f"{floor.whole_share:.1%}",
                "RMSE cm": f"{100 * rmse:.1f}",
                "hits": str(referee.collisions),
            }
        )
    print()
    print_table(rows)
    return {
        "every exploration succeeds, with no collision": is_clean,
        "98% of the reachable floor is mapped": min(mapped) >= 0.98,
        "pose RMSE is under 5 cm": max(errors) < 0.05,
    }
