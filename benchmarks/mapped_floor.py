"""How much of a world's true floor a robot's map shows as free."""

from typing import NamedTuple

import numpy as np

from trundle.core.formats.ros_map import FREE, RosMap
from trundle.core.geometry import Pose
from trundle.core.grid import Grid, distance_from, nearest_cell, regions
from trundle.core.kernels import Array
from trundle.sim.floor import DRIVING_GAP, lattice_over
from trundle.sim.outlines import clear_of
from trundle.sim.world import World

_SKIRTING = 0.03  # floor nearer than this to anything lies in the map's cells for that thing


class MappedFloor(NamedTuple):
    """*Reachable* floor lies under the body at some pose that it can drive to with 5 cm to spare.
    The *whole* floor is all that joins up with it, through gaps of 6 cm or more."""

    reachable_area: float
    reachable_share: float
    whole_area: float
    whole_share: float


def mapped_shares(world: World, radius: float, made: RosMap, frame: Pose) -> MappedFloor:
    """`frame` is the map's, in the world."""
    grid, shape = lattice_over(world.edges)
    start = grid.cell(world.starting_pose(radius).point)

    def room_for(size: float) -> Array:
        clear = clear_of(world.edges, grid, shape, size)
        labels = regions(clear)[0]
        joined: Array = labels == labels[nearest_cell(clear, start, round(0.5 / grid.resolution))]
        return joined

    def measure(floor: Array) -> tuple[float, float]:
        places = frame.compose(made.origin).inverse().transform(grid.centres(np.argwhere(floor)))
        cells = Grid(0.0, 0.0, made.resolution).look_up(made.cells, places)
        return len(places) * grid.resolution**2, float(np.mean(cells == FREE))

    reachable = distance_from(room_for(radius + DRIVING_GAP)) * grid.resolution <= radius
    return MappedFloor(*measure(reachable), *measure(room_for(_SKIRTING)))
