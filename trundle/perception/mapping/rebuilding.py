"""Rebuilding the layered map and the rooms from the poses that a loop closure has corrected."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import cv2
import numpy as np

from trundle.core.grid import Grid
from trundle.core.kernels import Array
from trundle.perception.mapping.layered_map import LayeredMap
from trundle.perception.mapping.slam.correction import Correction
from trundle.perception.rooms.room_map import RoomMap

_COARSENING = 4  # cells merged along each axis when a mask is moved


class Rebuilt(NamedTuple):
    """The map and the rooms after a loop closure, with the correction that they were built by."""

    correction: Correction
    layered_map: LayeredMap
    rooms: RoomMap | None


def rebuilding(
    correction: Correction,
    old: LayeredMap,
    blank: LayeredMap,
    hazards: Array,
    rooms: RoomMap | None,
) -> Callable[[], Rebuilt]:
    """A function that rebuilds the map from copies, to be run as a background job.

    `hazards` are already corrected.
    """
    path, once_open, grid = old.tracks.path, old.tracks.once_open.cells.copy(), old.layers.grid

    def rebuild() -> Rebuilt:
        path[:, 1:3] = correction.points(path[:, 1:3], path[:, 0])
        blank.draw_corrected(correction, path, hazards)
        if once_open.any():
            blank.tracks.once_open.cells[:] = _moved_mask(correction, once_open, grid, blank)
        return Rebuilt(correction, blank, rooms and _moved_rooms(correction, rooms))

    return rebuild


def _moved_mask(correction: Correction, mask: Array, grid: Grid, layered_map: LayeredMap) -> Array:
    """A mask moved by the correction on a coarse grid, and shrunk a little to allow for that."""
    step, (rows, columns) = _COARSENING, layered_map.tracks.once_open.cells.shape
    coarse = layered_map.layers.grid._replace(resolution=step * layered_map.layers.grid.resolution)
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
