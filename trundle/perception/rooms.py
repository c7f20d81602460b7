"""Rooms: the floor split where it narrows to a doorway.

The distance to the walls peaks in each room and dips at each door. Flooding that landscape from
the top gives a watershed; basins stay apart only where the pass between them is a narrow one.
"""

import math
from dataclasses import dataclass

import numpy as np
import scipy

from trundle.geometry import Point
from trundle.grid import Grid, bounding_box, distance_from, without_specks
from trundle.kernels import Array, kernel
from trundle.perception.floor_plan import FloorPlan

_COARSENING = 2
_LARGEST_FURNITURE = 1.0  # m²; islands smaller than this do not shape rooms
_WIDEST_DOOR = 1.25
_NARROWING = 0.8  # a door is at most this share of the width of the spaces that it joins
_SMALLEST_ROOM = 1.5  # m²


@dataclass(frozen=True)
class Room:
    name: str
    label: int
    area: float
    centre: Point  # a reachable place well inside

    def __str__(self) -> str:
        return self.name


@dataclass(frozen=True)
class RoomMap:
    """Every cell has the label of its nearest room, so floor that is found later has a room too."""

    grid: Grid
    labels: Array
    rooms: tuple[Room, ...]

    def room_at(self, point: Point) -> Room:
        return self.rooms[self.grid.look_up(self.labels, np.array(point)) - 1]

    def labels_on(self, plan: FloorPlan) -> Array:
        """The labels, resampled to the plan's cells."""
        span = np.arange(max(plan.clearance.shape))
        cells = self.grid.cells(plan.grid.centres(np.column_stack([span, span])))
        rows, columns = np.clip(cells, 0, np.array(self.labels.shape) - 1).T
        height, width = plan.clearance.shape
        labels: Array = self.labels[rows[:height]][:, columns[:width]]
        return labels


def find_rooms(plan: FloorPlan) -> RoomMap | None:
    """Split the reachable floor into rooms, largest first. None if there is no such floor."""
    step = _COARSENING
    reach = (plan.body.radius + 0.05) / plan.grid.resolution
    floor = (distance_from(plan.reachable) <= reach) & ~plan.occupied
    window = tuple(slice(part.start, part.stop, step) for part in bounding_box(floor, 2 * step))
    grid = plan.grid.starting_at(window[0].start, window[1].start)
    grid = grid._replace(resolution=grid.resolution * step)
    floor, reachable = floor[window].copy(), plan.reachable[window]
    if not reachable.any():
        return None
    basins = split_at_doorways(floor, grid.resolution) * reachable
    nearest = scipy.ndimage.distance_transform_edt(basins == 0, return_indices=True)[1]
    basins = basins[tuple(nearest)]
    areas = np.bincount(basins[floor]) * grid.resolution**2
    depth = distance_from(~floor) * reachable
    labels, rooms = np.zeros(floor.shape, np.int16), []
    for label, basin in enumerate(np.argsort(-areas)[: np.count_nonzero(areas)], start=1):
        inside = basins == basin
        labels[inside] = label
        x, y = grid.centres(np.array(np.unravel_index(np.argmax(depth * inside), depth.shape)))
        rooms.append(Room(f"room {label}", label, float(areas[basin]), (float(x), float(y))))
    return RoomMap(grid, labels, tuple(rooms))


def split_at_doorways(floor: Array, resolution: float) -> Array:
    """A label for each room of a floor mask, and 0 off the floor. Labels are not consecutive."""
    walls = np.pad(without_specks(~floor, _LARGEST_FURNITURE / resolution**2), 1, constant_values=1)
    width = 2 * resolution * distance_from(walls)
    widest_first = np.argsort(-width, axis=None, kind="stable")[: np.count_nonzero(width)]
    basins, passes = _flood(width, widest_first)
    sizes = np.bincount(basins.ravel()) * resolution**2
    peaks = scipy.ndimage.maximum(width, basins, np.arange(len(sizes)))
    owners = np.arange(len(sizes))

    def is_no_door(a: int, b: int, gap: float) -> bool:
        return bool(gap > _WIDEST_DOOR or gap > _NARROWING * min(peaks[a], peaks[b]))

    def is_no_room(a: int, b: int, gap: float) -> bool:
        return bool(min(sizes[a], sizes[b]) < _SMALLEST_ROOM)

    for should_merge in (is_no_door, is_no_room):
        for first, second, gap in passes:
            a, b = owners[first], owners[second]
            if a != b and should_merge(a, b, gap):
                owners[owners == b] = a
                sizes[a], peaks[a] = sizes[a] + sizes[b], max(peaks[a], peaks[b])
    labels: Array = owners[basins][1:-1, 1:-1] * floor
    return labels


@kernel
def _flood(width: Array, widest_first: Array) -> tuple[Array, list[tuple[int, int, float]]]:
    """Give each cell the basin of its steepest way up; list the passes, the widest first."""
    basins, count = np.zeros(width.shape, np.int64), 0
    passes, met = [], {(0, 0)}
    for index in widest_first:
        row, column = divmod(index, width.shape[1])
        steepest = -1.0
        for r in range(row - 1, row + 2):
            for c in range(column - 1, column + 2):
                if basins[r, c] and (r != row or c != column):
                    slope = (width[r, c] - width[row, column]) / math.hypot(r - row, c - column)
                    if slope > steepest:
                        steepest, basins[row, column] = slope, basins[r, c]
        if not basins[row, column]:
            count += 1
            basins[row, column] = count
        for r in range(row - 1, row + 2):
            for c in range(column - 1, column + 2):
                pair = (basins[row, column], basins[r, c])
                if pair[1] and pair[0] != pair[1] and pair not in met:
                    met.add(pair)
                    passes.append((pair[0], pair[1], float(width[row, column])))
    return basins, passes
