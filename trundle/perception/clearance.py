"""How far each place is from the nearest obstacle, kept fresh a few tiles at a time.

Distances run to where the hits fell, not to cell centres: a gap with 5 cm to spare on each side
cannot be judged in whole cells.
"""

import math

import numpy as np

from trundle.geometry import Point
from trundle.grid import Grid, interpolate
from trundle.kernels import Array, kernel
from trundle.perception.layers import TILE
from trundle.perception.occupancy import OCCUPIED_ABOVE, OccupancyMap, surface_near

_HORIZON = 0.18  # beyond the body; all that is further counts as this far
_FAR_TILES_PER_SCAN = 10


class ClearanceField:
    def __init__(self, occupancy: OccupancyMap, robot_radius: float) -> None:
        self._occupancy = occupancy
        self.limit = robot_radius + _HORIZON
        self.distances = occupancy.layers.add(np.float32, self.limit)
        self._waiting = occupancy.layers.add(np.int32, per_tile=1)

    @property
    def grid(self) -> Grid:
        return self._occupancy.layers.grid

    def at(self, point: Point) -> float:
        """The distance from a point, not from the body's rim."""
        return interpolate(self.distances.cells, self.grid, *point)

    def refresh(self, around: Point, hazards: Array) -> None:
        """Redo the tiles round the robot, and those others that have been stale the longest."""
        occupancy = self._occupancy
        row, column = self.grid.cell(around)
        tiles = _stalest(self._waiting.cells, occupancy.changed.cells, row // TILE, column // TILE)
        hazard_cells = (hazards - (self.grid.x, self.grid.y)) / self.grid.resolution - 0.5
        _redo(
            self.distances.cells, occupancy.log_odds.cells, occupancy.hits.cells, hazard_cells,
            tiles, self.limit, self.grid.resolution,
        )  # fmt: skip


@kernel
def _stalest(waiting: Array, changed: Array, here_row: int, here_column: int) -> Array:
    """Age the stale tiles by a scan, and take the ones to redo now off the list."""
    rows, columns = waiting.shape
    for row in range(rows):
        for column in range(columns):
            if waiting[row, column]:
                waiting[row, column] += 1
            elif changed[max(row - 1, 0) : row + 2, max(column - 1, 0) : column + 2].any():
                waiting[row, column] = 1
    changed[:] = False
    due = []
    for row in range(max(here_row - 1, 0), min(here_row + 2, rows)):
        for column in range(max(here_column - 1, 0), min(here_column + 2, columns)):
            due.append((row, column))
            waiting[row, column] = 0
    for _ in range(_FAR_TILES_PER_SCAN):
        row, column = divmod(int(waiting.argmax()), columns)
        if waiting[row, column]:
            due.append((row, column))
            waiting[row, column] = 0
    return np.array(due)


@kernel
def _redo(
    distances: Array,
    log_odds: Array,
    hits: Array,
    hazards: Array,
    tiles: Array,
    limit: float,
    side: float,
) -> None:
    reach = int(limit / side) + 2
    squares = np.empty((TILE, TILE), np.float32)
    for tile in tiles:
        bottom, left = tile[0] * TILE, tile[1] * TILE
        squares[:] = (limit / side) ** 2
        for row in range(max(bottom - reach, 1), min(bottom + TILE + reach, len(log_odds) - 1)):
            for column in range(max(left - reach, 1), min(left + TILE + reach, hits.shape[1] - 1)):
                if log_odds[row, column] > OCCUPIED_ABOVE:
                    u, v = _surface_in(hits, row, column)
                    _stamp(squares, column + u - left, row + v - bottom, reach)
        for hazard in hazards:
            if -reach < hazard[0] - left < TILE + reach:
                _stamp(squares, hazard[0] - left, hazard[1] - bottom, reach)
        for row in range(TILE):
            for column in range(TILE):
                distances[bottom + row, left + column] = math.sqrt(squares[row, column]) * side


@kernel
def _surface_in(hits: Array, row: int, column: int) -> tuple[float, float]:
    """A cell's own hits keep corners sharp but stand proud by the noise; its neighbourhood's
    lie true on walls but round corners off. Halfway between serves both."""
    own, around = surface_near(hits, row, column, 0), surface_near(hits, row, column, 1)
    return (own[1] + around[1]) / 2, (own[2] + around[2]) / 2


@kernel
def _stamp(squares: Array, u: float, v: float, reach: int) -> None:
    for row in range(max(int(v) - reach, 0), min(int(v) + reach + 1, TILE)):
        rise = np.float32((row - v) ** 2)
        for column in range(TILE):
            run = np.float32(column) - np.float32(u)
            squares[row, column] = min(squares[row, column], rise + run * run)
