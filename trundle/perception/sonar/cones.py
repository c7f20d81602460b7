"""A cone-shaped inverse sensor model for the log-odds map (Elfes, 1987).

An echo says that the cone is empty up to its range, and that something stands somewhere on the
arc there. The arc's cells share that evidence by how likely each already is.

Silence says less, as a slanted face is silent too. So a cell remembers from where it was heard,
and sound from elsewhere hardly counts against it (Howard and Kitchen, 1996).
"""

import math

import numpy as np

from trundle.geometry import Pose
from trundle.grid import Grid
from trundle.hardware.sensors import Sonars
from trundle.kernels import Array, kernel
from trundle.perception.layers import TILE
from trundle.perception.occupancy import FREE_BELOW, OCCUPIED_ABOVE, OccupancyMap

_HIT, _MISS, _GLANCE = 1.2, -0.45, -0.1
_LOWEST, _HIGHEST = -1.5, 3.0
_ECHO_CELLS = 5.0  # an echo is worth a full hit on so many cells
_SHORT_OF_ECHO = 0.012
_LEAST_REACH = 0.5


def trusted_range(sonars: Sonars) -> float:
    """Further out, a leg or a corner could stand in a silent cone."""
    return min(max(sonars.edge_range, _LEAST_REACH), sonars.max_range)


class ConeModel:
    def __init__(self, sonars: Sonars, occupancy: OccupancyMap) -> None:
        self._sonars, self._occupancy, self._reach = sonars, occupancy, trusted_range(sonars)
        self._heard_along = occupancy.layers.add(np.float32, depth=(2,))
        self._last_ping = occupancy.layers.add(np.int32)
        self._pings = 0

    def add(self, sonar: Pose, distance: float) -> None:
        occupancy, spec = self._occupancy, self._sonars
        occupancy.layers.cover(np.array(sonar.point) + self._reach * np.array([[-1], [1]]))
        self._pings += 1
        _add(
            occupancy.log_odds.cells, self._heard_along.cells, self._last_ping.cells,
            occupancy.changed.cells, occupancy.layers.grid, self._pings, sonar, distance,
            spec.cone, spec.slant, self._reach,
        )  # fmt: skip

    def clear_under(self, body: Pose, radius: float) -> None:
        """Nothing stands where the robot does."""
        occupancy = self._occupancy
        cells = occupancy.log_odds.cells, occupancy.changed.cells
        _clear_disc(*cells, occupancy.layers.grid, body.x, body.y, radius)


@kernel
def _add(
    log_odds: Array,
    heard_along: Array,
    last_ping: Array,
    changed: Array,
    grid: Grid,
    ping: int,
    sonar: Pose,
    distance: float,
    cone: float,
    slant: float,
    reach: float,
) -> None:
    side, empty = grid.resolution, min(distance - _SHORT_OF_ECHO, reach)
    rays = int(2 * cone * min(distance, reach) / side) + 3
    arc, count = np.empty((rays, 5)), 0
    for angle in sonar.theta + cone * np.linspace(-0.5, 0.5, rays):
        dx, dy, is_hidden = math.cos(angle), math.sin(angle), False
        for along in np.arange(0.0, empty, side / 2):
            row, column = _cell(grid, sonar.x + along * dx, sonar.y + along * dy)
            if _range_of(grid, row, column, sonar) > empty:
                break
            odds, (u, v) = log_odds[row, column], heard_along[row, column]
            glances = odds > FREE_BELOW and u * dx + v * dy < math.cos(slant) * math.hypot(u, v)
            if last_ping[row, column] != ping:
                last_ping[row, column] = ping
                _change(log_odds, changed, row, column, _GLANCE if glances else _MISS)
            if glances and odds > OCCUPIED_ABOVE:
                is_hidden = along < distance - 3 * side
                break
        if distance <= reach and not is_hidden:
            row, column = _cell(grid, sonar.x + distance * dx, sonar.y + distance * dy)
            if _range_of(grid, row, column, sonar) <= empty:
                further = distance + side / 2
                row, column = _cell(grid, sonar.x + further * dx, sonar.y + further * dy)
            if last_ping[row, column] != ping:
                last_ping[row, column] = ping
                arc[count] = float(row), float(column), dx, dy, _likelihood(log_odds, row, column)
                count += 1
    if count:
        _share_out(log_odds, heard_along, changed, arc[:count])


@kernel
def _share_out(log_odds: Array, heard_along: Array, changed: Array, arc: Array) -> None:
    """`arc` has rows of a cell's row and column, the sound's direction, and its likelihood."""
    shares = arc[:, 4] / max(arc[:, 4].max(), arc[:, 4].sum() / _ECHO_CELLS)
    for index in range(len(arc)):
        row, column, share = int(arc[index, 0]), int(arc[index, 1]), shares[index]
        if log_odds[row, column] < FREE_BELOW:
            heard_along[row, column] = 0.0
        heard_along[row, column] += share * arc[index, 2:4]
        _change(log_odds, changed, row, column, _HIT * share)


@kernel
def _likelihood(log_odds: Array, row: int, column: int) -> float:
    return math.exp(min(log_odds[row, column], 1.0))


@kernel
def _clear_disc(
    log_odds: Array, changed: Array, grid: Grid, x: float, y: float, radius: float
) -> None:
    low, high = _cell(grid, x - radius, y - radius), _cell(grid, x + radius, y + radius)
    for row in range(low[0], high[0] + 1):
        for column in range(low[1], high[1] + 1):
            if _range_of(grid, row, column, Pose(x, y, 0.0)) <= radius:
                _change(log_odds, changed, row, column, _LOWEST - _HIGHEST)


@kernel
def _change(log_odds: Array, changed: Array, row: int, column: int, by: float) -> None:
    before = log_odds[row, column]
    log_odds[row, column] = after = min(max(before + by, _LOWEST), _HIGHEST)
    changed[row // TILE, column // TILE] += (before < FREE_BELOW) != (after < FREE_BELOW)


@kernel
def _cell(grid: Grid, x: float, y: float) -> tuple[int, int]:
    return int((y - grid.y) / grid.resolution), int((x - grid.x) / grid.resolution)


@kernel
def _range_of(grid: Grid, row: int, column: int, origin: Pose) -> float:
    x, y = grid.x + (column + 0.5) * grid.resolution, grid.y + (row + 0.5) * grid.resolution
    return math.sqrt((x - origin.x) ** 2 + (y - origin.y) ** 2)
