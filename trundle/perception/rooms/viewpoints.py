"""A few places from which all the floor is seen: greedy set cover on what rays really reach."""

import heapq
import math
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import scipy

from trundle.core.grid import Cell, Grid, distance_from
from trundle.core.kernels import Array, kernel

THING = 2  # a mask of what is clear may also hold this: it is seen into, but not past

_TRIES = 12  # places tried for a cell that no candidate sees


class Sight(NamedTuple):
    """The range of distances, in metres, within which a sensor makes something out."""

    nearest: float
    furthest: float

    def view(self, clear: Array, cell: Cell, resolution: float) -> Array:
        """The flat indices of the cells that are seen from this one."""
        return _in_sight(clear, cell, self.nearest / resolution, self.furthest / resolution)


LIDAR = Sight(0.0, 12.0)  # a cheap one


def choose_viewpoints(
    clear: Array,
    to_see: Array,
    stands: Array,
    grid: Grid,
    candidates: Array,
    sight: Sight = LIDAR,
) -> Array:
    """Points in cells of `stands` that see, through `clear` ones, every cell of `to_see` that can
    be seen from there at all. They are at or near `candidates` as far as those will do."""
    unseen = to_see.flatten()
    chosen: dict[Cell, Array] = {}

    @lru_cache(maxsize=2 * _TRIES)
    def view(cell: Cell) -> Array:
        return sight.view(clear, cell, grid.resolution)

    def gain(cell: Cell) -> int:
        return int(np.count_nonzero(unseen[view(cell)]))

    def choose(cell: Cell) -> None:
        seen = view(cell)
        chosen[cell], unseen[seen] = seen[to_see.ravel()[seen]], False

    # Gains only fall, so a candidate that still beats the others' old gains is the best.
    queue = sorted((-gain(cell), cell) for cell in _nearest_stands(stands, grid.cells(candidates)))
    while queue:
        _, cell = heapq.heappop(queue)
        if (fresh := gain(cell)) and queue and fresh < -queue[0][0]:
            heapq.heappush(queue, (-fresh, cell))
        elif fresh:
            choose(cell)
    for index in np.flatnonzero(unseen):
        if unseen[index] and (options := _seeing(int(index), stands, view)):
            choose(max(options, key=gain))
    return grid.centres(np.array(_without_spares(chosen, clear.size)).reshape(-1, 2))


def nearest_in_sight(clear: Array, viewpoints: Array, resolution: float) -> Array:
    """For each cell, the number from 1 of the nearest of these cells that sees it, or 0."""
    labels, least = np.zeros(clear.size, np.int32), np.full(clear.size, math.inf)
    for label, (row, column) in enumerate(viewpoints.tolist(), start=1):
        seen = LIDAR.view(clear, (row, column), resolution)
        rows, columns = np.unravel_index(seen, clear.shape)
        distances = np.hypot(rows - row, columns - column)
        nearer = distances < least[seen]
        labels[seen[nearer]], least[seen[nearer]] = label, distances[nearer]
    return labels.reshape(clear.shape)


def _nearest_stands(stands: Array, cells: Array) -> set[Cell]:
    rim = np.argwhere(stands & (distance_from(~stands) < 1.5))
    if not len(rim):
        return set()
    cells = np.clip(cells, 0, np.array(stands.shape) - 1)
    nearest = rim[scipy.spatial.KDTree(rim).query(cells)[1]]
    return set(map(tuple, np.where(stands[tuple(cells.T)][:, None], cells, nearest).tolist()))


def _seeing(index: int, stands: Array, view: Callable[[Cell], Array]) -> list[Cell]:
    """Some of the stands that see a cell."""
    width = stands.shape[1]
    around = view(divmod(index, width))
    around = around[stands.ravel()[around]]
    cells = [divmod(int(stand), width) for stand in around[:: len(around) // _TRIES + 1]]
    return [cell for cell in cells if index in view(cell)]


def _without_spares(chosen: dict[Cell, Array], size: int) -> list[Cell]:
    """The chosen cells, less any whose whole view the others cover between them."""
    watchers = np.zeros(size, np.int32)
    for seen in chosen.values():
        watchers[seen] += 1
    kept = []
    for cell, seen in sorted(chosen.items(), key=lambda choice: len(choice[1])):
        if (watchers[seen] > 1).all():
            watchers[seen] -= 1
        else:
            kept.append(cell)
    return kept[::-1]


@kernel
def _in_sight(clear: Array, cell: Cell, nearest: float, sight: float) -> Array:
    """The flat indices of the cells whose centres are seen from this one's. A cell counts only if
    the rays on both sides of it get as far, and rays are under a cell apart."""
    rays = math.ceil(1.5 * math.tau * sight)
    bearings = (np.arange(rays + 1) + 0.5) * math.tau / rays
    crossed = np.zeros(clear.shape, np.bool_)
    ranges = np.array([_range(clear, crossed, cell, bearing, sight) for bearing in bearings])
    ups, acrosses = cell[0] + ranges * np.sin(bearings), cell[1] + ranges * np.cos(bearings)
    seen = []
    for row in range(math.ceil(ups.min()), math.floor(ups.max()) + 1):
        for column in range(math.ceil(acrosses.min()), math.floor(acrosses.max()) + 1):
            if crossed[row, column]:
                up, across = row - cell[0], column - cell[1]
                ray = math.floor(math.atan2(up, across) / math.tau * rays - 0.5) % rays
                if nearest**2 <= up**2 + across**2 <= min(ranges[ray], ranges[ray + 1]) ** 2:
                    seen.append(row * clear.shape[1] + column)
    return np.array(seen, np.int32)


@kernel
def _range(clear: Array, crossed: Array, cell: Cell, bearing: float, sight: float) -> float:
    """How far a ray goes (Amanatides and Woo, 1987). It marks the cells that it crosses."""
    row, column = cell
    sin, cos = math.sin(bearing), math.cos(bearing)
    to_row, to_column, gone = 0.5 / abs(sin), 0.5 / abs(cos), 0.0
    kind, has_met = THING, False  # one that it starts in does not count
    while gone < sight and 0 <= row < len(clear) and 0 <= column < clear.shape[1]:
        was, kind = kind, int(clear[row, column])
        has_met |= kind > was
        if not kind or (has_met and kind < was):
            break
        crossed[row, column] = True
        if to_row < to_column:
            gone, to_row, row = to_row, to_row + 1 / abs(sin), row + (1 if sin > 0 else -1)
        else:
            gone, to_column = to_column, to_column + 1 / abs(cos)
            column += 1 if cos > 0 else -1
    return min(gone, sight)
