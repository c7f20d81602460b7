"""map.png: a map that was made from a log, with the way that the laser went."""

import numpy as np

from trundle.core.formats.ros_map import FREE, OCCUPIED, RosMap
from trundle.core.geometry import Pose
from trundle.core.grid import Grid
from trundle.core.kernels import Array
from trundle.storage.pictures.canvas import Canvas
from trundle.storage.pictures.page import DOCK, DRIVING, FLOOR, UNSEEN, WALL, framed


def draw_map(ros_map: RosMap, poses: Array, title: str) -> Array:
    """The picture of a map with a trajectory on it, given as poses in the map frame."""
    grid, frame = Grid(*ros_map.origin.point, ros_map.resolution), Pose()
    corners = grid.centres(np.array([(0, 0), ros_map.cells.shape]))
    canvas = Canvas(corners, UNSEEN, margin=0.2, longest_side=1600)
    canvas.fill(ros_map.cells == FREE, grid, frame, FLOOR)
    canvas.fill(ros_map.cells == OCCUPIED, grid, frame, WALL)
    canvas.line(poses[:, :2], frame, DRIVING)
    canvas.disc((poses[0, 0], poses[0, 1]), frame, 5 / canvas.scale, DOCK)
    legend = [
        ("floor", [FLOOR]),
        ("wall or furniture", [WALL]),
        ("route", [DRIVING]),
        ("start", [DOCK]),
        ("not seen", [UNSEEN]),
    ]
    return framed(canvas, title, legend)
