"""A map that a run starts from, and how it is laid on the robot's own grid."""

import math
from pathlib import Path

import cv2
import numpy as np

from trundle.core.errors import InputError, Place
from trundle.core.formats.ros_map import FREE, OCCUPIED, UNKNOWN, RosMap, load_ros_map
from trundle.core.geometry import Pose
from trundle.core.grid import bounding_box, distance_from
from trundle.hardware.profile import Profile
from trundle.hardware.sensors import Lidar
from trundle.perception.mapping.occupancy import OccupancyMap

_MOST_CELLS = 9_000_000  # in the box round the floor, as it is drawn
_COARSEST_DRAWING = 0.04  # metres: a coarser grid has its walls drawn in parts of cells
_MARGIN = 0.5  # metres: what lies further from the floor is left out


def load_given_map(path: Path, profile: Profile) -> RosMap:
    """The ROS map in a file, checked and cropped by `fit_to_give`."""
    return fit_to_give(load_ros_map(path), profile, Place(str(path)))


def fit_to_give(ros_map: RosMap, profile: Profile, place: Place) -> RosMap:
    """A ROS map cropped to its floor. Raises `InputError` if this robot cannot localise in it."""
    side, free = ros_map.resolution, ros_map.cells == FREE
    if not profile.sensor(Lidar):
        raise InputError.at(place, f"'{profile.robot}' has no lidar to find itself in a map with")
    if not free.any():
        raise InputError.at(place, "has no free floor; are negate and free_thresh right?")
    rows, columns = bounding_box(free, round(_MARGIN / side))
    cells, corner = (
        ros_map.cells[rows, columns].copy(),
        Pose(side * columns.start, side * rows.start),
    )
    largest = round(_MOST_CELLS * (profile.map_cell / _parts_of(profile.map_cell)) ** 2)
    if cells.size * side**2 > largest:
        size = " by ".join(f"{side * count:.0f}" for count in cells.shape[::-1])
        limit = f"{largest:,} m² for a robot whose map_cell is {100 * profile.map_cell:g} cm"
        raise InputError.at(place, f"is {size} m, and the limit is {limit}")
    cells[distance_from(cells == FREE) * side > _MARGIN / 5 + side] = UNKNOWN
    if not (cells == OCCUPIED).any():
        raise InputError.at(place, "has no walls beside its floor; is occupied_thresh right?")
    return RosMap(cells, side, ros_map.origin.compose(corner))


def draw_given_map(ros_map: RosMap, occupancy: OccupancyMap) -> None:
    """Draw a ROS map into a blank occupancy map, which takes its frame, however that is turned."""
    layers, side, (rows, columns) = occupancy.layers, ros_map.resolution, ros_map.cells.shape
    corners = np.array([(0, 0), (columns, 0), (0, rows), (columns, rows)]) * side
    layers.begin_with(ros_map.origin.transform(corners))
    parts = _parts_of(layers.grid.resolution)
    grid = layers.grid._replace(resolution=layers.grid.resolution / parts)
    here = np.array([[0, 0], [0, 1], [1, 0]])
    there = ros_map.origin.inverse().transform(grid.centres(here)) / side - 0.5
    warp = cv2.getAffineTransform(here[:, ::-1].astype(np.float32), there.astype(np.float32))
    size = [parts * count for count in occupancy.log_odds.cells.shape[::-1]]
    flags = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
    free, occupied = (
        cv2.warpAffine((ros_map.cells == kind) * np.uint8(255), warp, size, flags=flags)
        for kind in (FREE, OCCUPIED)
    )
    # Under half, or a wall of one cell could fall between two of the grid's.
    occupancy.take_as_known(free > 127, occupied > 110)


def _parts_of(cell: float) -> int:
    return math.ceil(cell / _COARSEST_DRAWING)
