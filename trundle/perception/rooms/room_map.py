"""Which room each place belongs to."""

from dataclasses import dataclass

import numpy as np
import scipy

from trundle.core.geometry import Point
from trundle.core.grid import Grid
from trundle.core.kernels import Array


@dataclass(frozen=True)
class Room:
    """One room: its name, its label in the room map from 1, its area in m², and its centre."""

    name: str
    label: int
    area: float
    centre: Point  # a reachable place well inside

    def __str__(self) -> str:
        return self.name


@dataclass(frozen=True, eq=False)
class RoomMap:
    """The rooms of a map, as a grid of labels.

    Every cell has the label of its nearest room, so floor that is found later has a room too.
    `found` holds the rooms as the robot found them, before people named, split or merged any.
    """

    grid: Grid
    labels: Array
    floor: Array
    rooms: tuple[Room, ...]
    found: "RoomMap | None" = None

    def room_at(self, point: Point) -> Room:
        """The room at a point in the map frame, or the nearest to it."""
        return self.rooms[self.grid.look_up(self.labels, np.array(point)) - 1]

    def named(self, name: str) -> Room | None:
        """The room of that name, ignoring case, or None."""
        return next((room for room in self.rooms if room.name.casefold() == name.casefold()), None)

    def labels_over(self, grid: Grid, shape: tuple[int, ...]) -> Array:
        """The labels resampled onto another grid, and extended outward from this one's edges."""
        return self._resampled(self.labels, grid, shape)

    def floor_over(self, grid: Grid, shape: tuple[int, ...]) -> Array:
        """The floor mask resampled onto another grid, and false beyond this one's edges."""
        return self._resampled(np.pad(self.floor, 1), grid, shape, rim=1)

    def _resampled(self, values: Array, grid: Grid, shape: tuple[int, ...], rim: int = 0) -> Array:
        span = np.arange(max(shape))
        cells = self.grid.cells(grid.centres(np.column_stack([span, span]))) + rim
        rows, columns = np.clip(cells, 0, np.array(values.shape) - 1).T
        resampled: Array = values[rows[: shape[0]]][:, columns[: shape[1]]]
        return resampled


def everywhere(labels: Array) -> Array:
    """The labels, with each unlabelled cell given the nearest label."""
    nearest = scipy.ndimage.distance_transform_edt(labels == 0, return_indices=True)[1]
    filled: Array = labels[tuple(nearest)]
    return filled


@dataclass
class Layout:
    """The rooms of a run. `room_map` is None until they have been found or remembered."""

    room_map: RoomMap | None = None
