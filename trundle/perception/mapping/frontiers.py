"""Frontiers (Yamauchi, 1997), taken among the places where the whole body fits.

A window, or a gap too narrow to pass, is then no frontier at all, and exploring ends.
"""

import cv2
import numpy as np

from trundle.core.geometry import Point
from trundle.core.grid import without_specks
from trundle.core.kernels import Array
from trundle.perception.mapping.costmap import Costmap
from trundle.perception.mapping.occupancy import FREE_BELOW, OCCUPIED_ABOVE, OccupancyMap

_LEAST_UNSEEN_AREA = 0.05  # m²
_LOOK_CELLS = 4  # cells to each side of a frontier that are checked


def frontiers(costmap: Costmap) -> Array:
    """The passable cells from which the robot could drive on into the unseen."""
    unseen = ~costmap.seen & costmap.with_gap(costmap.gaps.passing)
    unseen = without_specks(unseen, _LEAST_UNSEEN_AREA / costmap.grid.resolution**2)
    beside_unseen = cv2.dilate(unseen.view(np.uint8), np.ones((3, 3), np.uint8)).view(bool)
    found: Array = beside_unseen & costmap.passable & ~costmap.trail
    return found


def is_seen_around(occupancy: OccupancyMap, point: Point) -> bool:
    """Whether a frontier at this point has been seen since, so that the trip can be spared."""
    row, column = (max(index - _LOOK_CELLS, 0) for index in occupancy.layers.grid.cell(point))
    span = 2 * _LOOK_CELLS + 1
    log_odds = occupancy.log_odds.cells[row : row + span, column : column + span]
    return bool(log_odds.max() < FREE_BELOW or log_odds.max() > OCCUPIED_ABOVE)
