"""Going back for what edges and lanes have missed, where that is worth the trip."""

import cv2
import numpy as np

from trundle.control.coverage.strokes import dirty_floor, join_strokes, wipe
from trundle.core.grid import bounding_box, without_specks
from trundle.core.kernels import Array
from trundle.perception.mapping.costmap import Costmap

_SPECK = 0.01  # m²: smaller dirty patches are ignored


def plan_scraps(costmap: Costmap, room: Array | None) -> Array | None:
    """A route over the dirty patches, or None if there are none."""
    side = costmap.grid.resolution
    dirty = without_specks(dirty_floor(costmap, room), _SPECK / side**2)
    if not dirty.any():
        return None
    reach = round(costmap.body.head_width / 2 / side) - 1
    window = bounding_box(dirty, 2 * reach)
    grid = costmap.grid.starting_at(window[0].start, window[1].start)
    drivable = (costmap.reachable & costmap.with_gap(costmap.gaps.edge))[window]
    head = cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (2 * reach + 1,) * 2).astype(np.float32)

    def gains_in(part: tuple[slice, slice]) -> Array:
        under_head = cv2.filter2D(dirty[window][part].astype(np.float32), -1, head)
        gains: Array = np.rint(under_head) * drivable[part] * side**2
        return gains

    # Greedy set cover: stop where the head takes the most, until no stop is worth making.
    gains, stops = gains_in(np.s_[:, :]), []
    while gains.max() >= _SPECK / 2:
        row, column = np.unravel_index(gains.argmax(), gains.shape)
        stops.append(wipe(dirty, costmap, grid.centres(np.array([[row, column]]))))
        near = 4 * reach
        part = np.s_[max(row - near, 0) : row + near, max(column - near, 0) : column + near]
        gains[part] = np.minimum(gains[part], gains_in(part))
        gains[row, column] = 0
    return join_strokes(costmap, stops)
