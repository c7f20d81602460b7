"""How far each place is from the nearest obstacle, kept fresh a few tiles at a time.

Distances run to where the hits fell, not to cell centres: a gap with 5 cm to spare on each side
cannot be judged in whole cells.
"""

import math

import numpy as np

from trundle.core.geometry import Point
from trundle.core.grid import Grid, interpolate
from trundle.core.kernels import Array, kernel, tick_kernel
from trundle.perception.mapping.layers import TILE
from trundle.perception.mapping.occupancy import (
    FREE_BELOW,
    OCCUPIED_ABOVE,
    OccupancyMap,
    surface_near,
)

_HORIZON = 1.2  # times the widest gap that matters; all that is further counts as this far
_TILES_PER_SCAN = 8  # tiles recomputed after each scan
_FAR_OFF = 16.0  # the most by which distance from the robot divides a tile's priority


class ClearanceField:
    """The map layer of distances to the nearest obstacle or hazard, in metres, up to `limit`."""

    def __init__(self, occupancy: OccupancyMap, robot_radius: float, widest_gap: float) -> None:
        self._occupancy = occupancy
        self.limit = robot_radius + _HORIZON * widest_gap
        self.distances = occupancy.layers.add(np.float32, self.limit)
        self._staleness = occupancy.layers.add(np.float32, per_tile=1)
        self._solid_above, self._floor_below = OCCUPIED_ABOVE, 0.0

    def shun_the_unknown(self) -> None:
        """From now on, keep clear of all that is not known to be free. Sonars find where the floor
        is open long before they find exactly what bounds it."""
        self._solid_above = self._floor_below = FREE_BELOW

    @property
    def grid(self) -> Grid:
        """The grid that `distances` lies on, which changes as the map grows."""
        return self._occupancy.layers.grid

    def at(self, point: Point) -> float:
        """The clearance of a point in the map frame, in metres.

        The body's radius is not taken off.
        """
        return interpolate(self.distances.cells, self.grid, *point)

    def refresh(self, around: Point, hazards: Array) -> None:
        """Redo the few tiles that need it most."""
        row, column = self.grid.cell(around)
        changed = self._occupancy.changed.cells
        self._redo(_stalest(self._staleness.cells, changed, row / TILE, column / TILE), hazards)

    def refresh_near(self, points: Array, hazards: Array) -> None:
        """Redo the tiles round some points at once."""
        near = np.zeros(self._staleness.cells.shape, bool)
        for row, column in self.grid.cells(points) // TILE:
            near[max(row - 1, 0) : row + 2, max(column - 1, 0) : column + 2] = True
        self._redo(np.ascontiguousarray(np.argwhere(near)), hazards)

    def refresh_all(self, hazards: Array) -> None:
        """Recompute every tile, with the points `hazards` as extra obstacles."""
        self._occupancy.changed.cells[:] = 0
        tiles = np.ascontiguousarray(np.argwhere(self._staleness.cells >= 0))
        for first in range(0, len(tiles), _TILES_PER_SCAN):  # ticks can run in between
            self._redo(tiles[first : first + _TILES_PER_SCAN], hazards)

    def _redo(self, tiles: Array, hazards: Array) -> None:
        occupancy = self._occupancy
        _redo(
            self.distances.cells, occupancy.log_odds.cells, occupancy.hits.cells, hazards,
            tiles, self.limit, self.grid, self._solid_above, self._floor_below,
        )  # fmt: skip


@tick_kernel
def _stalest(staleness: Array, changed: Array, here_row: float, here_column: float) -> Array:
    """The tiles to redo now. Staleness grows with changes and with time, faster near the robot."""
    rows, columns = staleness.shape
    nearby = np.zeros((rows + 2, columns + 2), np.int32)
    for row, column in zip(*np.nonzero(changed)):  # noqa: B905
        nearby[row : row + 3, column : column + 3] += changed[row, column]
    for row in range(rows):
        for column in range(columns):
            changes = nearby[row + 1, column + 1]
            if changes or staleness[row, column]:
                apart = (row + 0.5 - here_row) ** 2 + (column + 0.5 - here_column) ** 2
                staleness[row, column] += (1 + changes) / min(1 + apart, _FAR_OFF)
    changed[:] = 0
    tiles = np.empty((_TILES_PER_SCAN, 2), np.int64)
    for count in range(_TILES_PER_SCAN):
        row, column = divmod(int(staleness.argmax()), columns)
        if not staleness[row, column]:
            return tiles[:count]
        tiles[count, 0], tiles[count, 1], staleness[row, column] = row, column, 0
    return tiles


@tick_kernel
def _redo(
    distances: Array,
    log_odds: Array,
    hits: Array,
    hazards: Array,
    tiles: Array,
    limit: float,
    grid: Grid,
    solid_above: float,
    floor_below: float,
) -> None:
    side = grid.resolution
    reach = int(limit / side) + 2
    squares = np.empty((TILE, TILE), np.float32)
    for tile in tiles:
        bottom, left = tile[0] * TILE, tile[1] * TILE
        squares[:] = (limit / side) ** 2
        for row in range(max(bottom - reach, 1), min(bottom + TILE + reach, len(log_odds) - 1)):
            for column in range(max(left - reach, 1), min(left + TILE + reach, hits.shape[1] - 1)):
                is_solid = log_odds[row, column] > solid_above
                if is_solid and _least_beside(log_odds, row, column) < floor_below:
                    u, v = _surface_in(hits, row, column)
                    _stamp(squares, column + u - left, row + v - bottom, reach)
        for hazard in hazards:
            u, v = (hazard[0] - grid.x) / side - 0.5, (hazard[1] - grid.y) / side - 0.5
            if -reach < u - left < TILE + reach:
                _stamp(squares, u - left, v - bottom, reach)
        for row in range(TILE):
            for column in range(TILE):
                distances[bottom + row, left + column] = math.sqrt(squares[row, column]) * side


@kernel
def _least_beside(log_odds: Array, row: int, column: int) -> float:
    """The lowest log-odds of four neighbours, to find the front of a wall that noise thickened."""
    beside = min(log_odds[row, column - 1], log_odds[row, column + 1])
    return float(min(beside, log_odds[row - 1, column], log_odds[row + 1, column]))


@kernel
def _surface_in(hits: Array, row: int, column: int) -> tuple[float, float]:
    """The surface's offset within a cell: halfway between its own hits and its neighbourhood's.

    Its own keep corners sharp but stand out by the noise. The neighbourhood's are true on walls but
    round corners off.
    """
    own, around = surface_near(hits, row, column, 0), surface_near(hits, row, column, 1)
    return (own[1] + around[1]) / 2, (own[2] + around[2]) / 2


@kernel
def _stamp(squares: Array, u: float, v: float, reach: int) -> None:
    outside = max(-u, u - (TILE - 1), 0.0)
    height = math.sqrt(max(reach**2 - outside**2, 0.0))
    for row in range(max(math.ceil(v - height), 0), min(math.floor(v + height) + 1, TILE)):
        line, rise, across = squares[row], np.float32((row - v) ** 2), np.float32(u)
        for column in range(TILE):  # `min` would compile to masked stores, which are slow on AMD
            run = np.float32(column) - across
            line[column] = np.minimum(line[column], rise + run * run)
