"""Making the chart and the rooms again, by the poses that a closed loop has corrected."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import cv2
import numpy as np

from trundle.grid import Grid
from trundle.kernels import Array
from trundle.perception.chart import Chart
from trundle.perception.room_map import RoomMap
from trundle.perception.slam.correction import Correction

_COARSENING = 4


class Rebuilt(NamedTuple):
    correction: Correction
    chart: Chart
    rooms: RoomMap | None


def rebuilding(
    correction: Correction, old: Chart, blank: Chart, hazards: Array, rooms: RoomMap | None
) -> Callable[[], Rebuilt]:
    """The slow work, with copies of all that it needs. `hazards` are already corrected."""
    path, once_open, grid = old.tracks.path, old.tracks.once_open.cells.copy(), old.layers.grid

    def rebuild() -> Rebuilt:
        path[:, 1:3] = correction.points(path[:, 1:3], path[:, 0])
        blank.draw_corrected(correction, path, hazards)
        if once_open.any():
            blank.tracks.once_open.cells[:] = _moved_mask(correction, once_open, grid, blank)
        return Rebuilt(correction, blank, rooms and _moved_rooms(correction, rooms))

    return rebuild


def _moved_mask(correction: Correction, mask: Array, grid: Grid, chart: Chart) -> Array:
    """Roughly, and so a little shrunk."""
    step, (rows, columns) = _COARSENING, chart.tracks.once_open.cells.shape
    coarse = chart.layers.grid._replace(resolution=step * chart.layers.grid.resolution)
    shrunk = cv2.erode(mask.view(np.uint8), np.ones((2 * step + 1,) * 2, np.uint8))
    moved = correction.layer(shrunk, grid, coarse, (rows // step, columns // step))
    return moved.repeat(step, axis=0).repeat(step, axis=1)


def _moved_rooms(correction: Correction, rooms: RoomMap) -> RoomMap:
    centres = correction.places(np.array([room.centre for room in rooms.rooms])).tolist()
    labels, floor = (
        correction.layer(cells, rooms.grid, rooms.grid, cells.shape)
        for cells in (rooms.labels, rooms.floor)
    )
    return replace(
        rooms,
        labels=labels,
        floor=floor.astype(bool),
        found=rooms.found and _moved_rooms(correction, rooms.found),
        rooms=tuple(
            replace(r, centre=(x, y)) for r, (x, y) in zip(rooms.rooms, centres, strict=True)
        ),
    )
