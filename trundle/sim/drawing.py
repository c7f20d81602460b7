"""A ready-made map of a world, to give to a robot: walls and furniture only."""

import cv2
import numpy as np

from trundle.core.formats.ros_map import FREE, OCCUPIED, UNKNOWN, RosMap
from trundle.core.geometry import Pose
from trundle.core.grid import Grid, regions
from trundle.sim.world import World

_SIDE = 0.04  # metres; the side of a cell


def plan_of(world: World, robot_radius: float) -> RosMap:
    """An occupancy map of the world's fixtures, in the world frame.

    Floor that is joined to the robot's start is free, and the rest is unknown.
    """
    ends = world.axes.inverse().transform(world.fixtures.reshape(-1, 2))
    x, y = (ends.min(axis=0) - 4.5 * _SIDE).tolist()
    grid = Grid(x, y, _SIDE)
    lines = np.zeros(grid.cell(ends.max(axis=0) + 5 * _SIDE), np.uint8)
    corners = grid.cells(ends)[:, ::-1].astype(np.int32).reshape(-1, 2, 2)
    cv2.polylines(lines, list(corners), False, [1], lineType=cv2.LINE_4)
    labels = regions(lines == 0)[0]
    start = grid.cell(world.axes.to_local(*world.starting_pose(robot_radius).point))
    cells = np.select([lines > 0, labels == labels[start]], [OCCUPIED, FREE], UNKNOWN)
    return RosMap(cells.astype(np.int8), _SIDE, world.axes.compose(Pose(x, y)))
