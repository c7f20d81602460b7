"""The order of `for_each: room` against the shortest, by an integer program over planned routes."""

import time
from dataclasses import replace
from itertools import pairwise, permutations

import numpy as np
import scipy

from benchmarks.common import SHARED_DATA, DataOption, conclude, files_in, print_table
from trundle.control.planning import paths
from trundle.control.planning.planner import planner_for
from trundle.control.planning.room_order import order_rooms
from trundle.core.formats.ros_map import FREE, load_ros_map
from trundle.core.geometry import Pose
from trundle.core.grid import Grid, bounding_box, distance_from, regions
from trundle.core.kernels import Array
from trundle.hardware.profile import load_profile
from trundle.perception.mapping.costmap import Costmap
from trundle.perception.rooms.finding import find_rooms
from trundle.perception.rooms.room_map import Room

TOLERANCE = 0.03

_MOST_ROOMS, _TOURS_A_MAP = 12, 3


def plan_of(free: Array, resolution: float) -> Costmap:
    """What the default robot would know with a perfect map, standing in its largest part."""
    free, profile = np.pad(free[bounding_box(free)], 4), load_profile("vacuum")
    grid, nothing = Grid(0.0, 0.0, resolution), np.zeros(free.shape, bool)
    clearance = (distance_from(~free) - 0.5).clip(0) * np.float32(resolution)
    labels, sizes = regions(clearance >= profile.body.radius + profile.gaps.passing)
    pose = Pose(*grid.centres(np.argwhere(labels == sizes.argmax())[0]))
    return Costmap(
        grid,
        profile,
        pose,
        dock=None,
        log_odds=np.where(free, -10.0, 10.0),
        clearance=clearance,
        cleaned=nothing,
        trail=nothing,
        blocked=nothing,
        once_open=nothing,
        drops=np.empty((0, 2)),
    )


def shortest_round(lengths: Array) -> float:
    """Through every place and back (Miller, Tucker and Zemlin, 1960). The unknowns are whether
    each leg is driven, and then each place's position in the round."""
    count = len(lengths)
    legs = list(permutations(range(count), 2))
    once, later = np.zeros((2 * count, len(legs) + count)), []
    for index, (a, b) in enumerate(legs):
        once[[a, count + b], index] = 1
        if a and b:
            later.append(row := np.zeros(len(legs) + count))
            row[[index, len(legs) + a, len(legs) + b]] = count, 1, -1
    result = scipy.optimize.milp(
        [lengths[leg] for leg in legs] + [0] * count,
        constraints=[(once, 1, 1), (np.array(later), -np.inf, count - 1)],
        integrality=[1] * len(legs) + [0] * count,
        bounds=(0, [1] * len(legs) + [count] * count),
    )
    return float(result.fun)


def excess(costmap: Costmap, order: list[Room]) -> float:
    """How much longer a tour is than the shortest, as a share, with every route really planned."""
    planner, count = planner_for(costmap), len(order) + 1
    centres = [room.centre for room in order]
    # Place 0 is the robot when it is left, and the dock when it is come to.
    starts, ends = np.array([costmap.pose.point, *centres]), np.array([costmap.dock, *centres])
    lengths = np.zeros((count, count))
    for a, b in permutations(range(count), 2):
        route = planner.link(starts[a], ends[b])
        assert route is not None
        lengths[a, b] = paths.length(route)
    driven = sum(lengths[leg] for leg in pairwise([*range(count), 0]))
    return float(driven / shortest_round(lengths) - 1)


def tours(data: DataOption = SHARED_DATA) -> None:
    """Tours of up to 12 rooms in each home and building, from and to random places."""
    rows, rng, worst = [], np.random.default_rng(0), 0.0
    for path in files_in(data / "homes", "*.yaml") + files_in(data / "rooms", "*.yaml"):
        ros_map = load_ros_map(path)
        whole = plan_of(ros_map.cells == FREE, ros_map.resolution)
        found = find_rooms(whole)
        if found is None or len(found.rooms) < 3:
            continue
        excesses, seconds = [], []
        for _ in range(_TOURS_A_MAP):
            start, dock = whole.grid.centres(rng.choice(np.argwhere(whole.reachable), 2))
            costmap = replace(whole, pose=Pose(*start), dock=tuple(dock))
            some = [found.rooms[n] for n in rng.permutation(len(found.rooms))[:_MOST_ROOMS]]
            began = time.process_time()
            order = order_rooms(costmap, some)
            seconds.append(time.process_time() - began)
            excesses.append(excess(costmap, order))
        worst = max(worst, *excesses)
        rows.append(
            {
                "map": path.stem,
                "rooms": f"{len(some)}",
                "worst excess": f"{max(*excesses, 0):.2%}",
                "s to order": f"{np.median(seconds):.2f}",
            }
        )
    print_table(rows)
    conclude({f"every tour is within {TOLERANCE:.0%} of the shortest": worst <= TOLERANCE})
