"""Another simulator and path finder, set the same work as ours. They need the peers extra."""

import math
from collections.abc import Callable
from pathlib import Path

import numpy as np
import yaml

from benchmarks.halls import LENGTH, WIDTH, Box
from trundle.core.geometry import Pose, Twist
from trundle.core.grid import Cell
from trundle.core.kernels import Array
from trundle.hardware.profile import Profile
from trundle.hardware.sensors import Lidar

_STRAIGHT, _DIAGONAL = 5741, 8119  # tcod takes whole costs


def irsim_stepper(
    profile: Profile, boxes: list[Box], start: Pose, twist: Twist, folder: Path
) -> Callable[[], object]:
    import irsim

    lidar = profile.sensor(Lidar)
    assert lidar
    outline = [[0, 0], [LENGTH, 0], [LENGTH, WIDTH], [0, WIDTH], [0, 0]]
    shapes = [({"name": "linestring", "vertices": outline}, [0.0, 0.0, 0.0])] + [
        ({"name": "rectangle", "length": length, "width": width}, [*at, angle])
        for at, (length, width), angle in boxes
    ]
    beams = {"range_max": lidar.max_range, "angle_range": math.tau, "number": lidar.beams}
    robot = {
        "kinematics": {"name": "diff"},
        "shape": {"name": "circle", "radius": profile.body.radius},
        "state": list(start),
        "sensors": [{"name": "lidar2d", "noise": True, "std": lidar.noise, **beams}],
    }
    world = {
        "world": {"width": LENGTH, "height": WIDTH, "step_time": profile.dt},
        "robot": [robot],
        "obstacle": [{"shape": shape, "state": state} for shape, state in shapes],
    }
    (path := folder / "flat.yaml").write_text(yaml.safe_dump(world))
    simulator = irsim.make(str(path), display=False, disable_all_plot=True, log_level="ERROR")
    action = np.array(twist).reshape(2, 1)

    def step() -> object:
        simulator.step(action)
        assert not simulator.robot.collision
        return simulator.get_lidar_scan()

    return step


def tcod_finders(costs: Array) -> dict[str, Callable[[Cell, Cell], object]]:
    """Its two ways to a shortest path. Both may cut corners, which makes no more work."""
    import tcod.path

    whole = costs.astype(np.int8)
    graph = tcod.path.SimpleGraph(cost=whole, cardinal=_STRAIGHT, diagonal=_DIAGONAL)

    def by_pathfinder(start: Cell, goal: Cell) -> object:
        finder = tcod.path.Pathfinder(graph)
        finder.add_root(start)
        return finder.path_to(goal)

    def by_path2d(start: Cell, goal: Cell) -> object:
        return tcod.path.path2d(
            whole, start_points=[start], end_points=[goal], cardinal=_STRAIGHT, diagonal=_DIAGONAL
        )

    return {"Pathfinder": by_pathfinder, "path2d": by_path2d}
