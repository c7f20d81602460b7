"""A cone-shaped inverse sensor model for the log-odds map (Elfes, 1987).

An echo says that the cone is empty up to its range, and that something stands somewhere on the
arc there. The arc's cells share that evidence by how likely each already is.

Silence says less, as a slanted face is silent too. So a cell remembers along which directions it
has been heard and has been silent, and evidence from another direction hardly counts against that
(Howard and Kitchen, 1996).
"""

import math
from typing import NamedTuple

import numpy as np

from trundle.core.geometry import Pose
from trundle.core.grid import Grid, distance_from, filled
from trundle.core.kernels import Array, kernel
from trundle.hardware.sensors import Sonars
from trundle.perception.mapping.layers import TILE
from trundle.perception.mapping.occupancy import FREE_BELOW, OCCUPIED_ABOVE, OccupancyMap

_HIT, _MISS, _GLANCE = 1.2, -0.8, -0.03  # log-odds: an echo; silence; silence at a slant to a face
_LOWEST, _HIGHEST = -1.5, 3.0  # limits of a cell's log-odds
_ECHO_CELLS = 5.0  # an echo is worth a full hit on so many cells
_WAS_SILENT = 0.05  # factor on the likelihood of a cell that was silent from this direction
_SURE = 2.0  # log-odds beyond which a cell is no likelier
_SHORT_OF_ECHO = 0.008  # metres before an echo at which the empty part of the cone ends
_LEAST_REACH = 0.5  # metres; the shortest range out to which a ping is mapped
_DIRECTIONS = 32  # bins of direction in a full turn
_WALL_CELLS = 2  # cells outside a confining ring that are still mapped


class _Cells(NamedTuple):
    """The map layers that the compiled kernels work on."""

    log_odds: Array
    changed: Array
    heard_along: Array  # the sum of the echoes' directions
    silent_along: Array  # a bit for each direction
    last_ping: Array
    is_outside: Array
    grid: Grid


class ConeModel:
    """Draws sonar pings on an occupancy map."""

    def __init__(self, sonars: Sonars, occupancy: OccupancyMap) -> None:
        self._sonars, self._occupancy, layers = sonars, occupancy, occupancy.layers
        # Further out, a leg or a corner could stand in a silent cone.
        self._reach = min(max(sonars.edge_range, _LEAST_REACH), sonars.max_range)
        self._heard_along = layers.add(np.float32, depth=(2,))
        self._silent_along, self._last_ping = layers.add(np.int64), layers.add(np.int32)
        self._is_outside = layers.add(np.bool_)
        self._pings = 0

    def add(self, sonar: Pose, distance: float) -> None:
        """Map one ping, from the sonar's pose in the map frame and its range in metres."""
        spec, self._pings = self._sonars, self._pings + 1
        self._occupancy.layers.cover(np.array(sonar.point) + self._reach * np.array([[-1], [1]]))
        _add(self._cells, self._pings, sonar, distance, spec.cone, spec.slant, self._reach)

    def clear_under(self, body: Pose, radius: float) -> None:
        """Mark the cells under the robot's body as free."""
        _clear_disc(self._cells, body, radius)

    def confine_to(self, ring: Array | None) -> None:
        """Map nothing outside a ring, and forget what is there; or with None, map anywhere."""
        log_odds, outside = self._occupancy.log_odds.cells, self._is_outside.cells
        outside[:] = False
        if ring is not None:
            inside = filled([ring], self._occupancy.layers.grid, outside.shape)
            outside[:] = distance_from(inside) > _WALL_CELLS
            log_odds[outside] = 0.0

    @property
    def _cells(self) -> _Cells:
        occupancy = self._occupancy
        own = self._heard_along, self._silent_along, self._last_ping, self._is_outside
        cells = (layer.cells for layer in (occupancy.log_odds, occupancy.changed, *own))
        return _Cells._make((*cells, occupancy.layers.grid))


@kernel
def _add(
    cells: _Cells, ping: int, sonar: Pose, distance: float, cone: float, slant: float, reach: float
) -> None:
    grid, empty = cells.grid, min(distance - _SHORT_OF_ECHO, reach)
    rays = int(2 * cone * min(distance, reach) / grid.resolution) + 3
    arc, count = np.empty((rays, 4)), 0
    for angle in sonar.theta + cone * np.linspace(-0.5, 0.5, rays):
        got_to = _sweep(cells, ping, sonar, angle, empty, slant)
        if distance > reach or got_to < distance - 3 * grid.resolution:
            continue
        row, column = _cell(grid, sonar, angle, distance)
        if _range_of(grid, row, column, sonar) <= empty:
            row, column = _cell(grid, sonar, angle, distance + grid.resolution / 2)
        if cells.last_ping[row, column] != ping:
            cells.last_ping[row, column] = ping
            likelihood = math.exp(min(cells.log_odds[row, column], _SURE))
            if cells.silent_along[row, column] & _bits(angle, 1):
                likelihood *= _WAS_SILENT
            arc[count] = float(row), float(column), angle, likelihood
            count += 1
    if count:
        _share_out(cells, arc[:count])


@kernel
def _sweep(
    cells: _Cells, ping: int, sonar: Pose, angle: float, empty: float, slant: float
) -> float:
    """Take one ray's silence, and return how far it got before a known face turned it aside."""
    grid, dx, dy, square = cells.grid, math.cos(angle), math.sin(angle), math.cos(slant)
    bit = _bits(angle, 0)
    for along in np.arange(0.0, empty, grid.resolution / 2):
        row = int((sonar.y + along * dy - grid.y) / grid.resolution)
        column = int((sonar.x + along * dx - grid.x) / grid.resolution)
        if cells.is_outside[row, column] or _range_of(grid, row, column, sonar) > empty:
            return float(along)
        odds = cells.log_odds[row, column]
        u, v = cells.heard_along[row, column, 0], cells.heard_along[row, column, 1]
        glances = odds > FREE_BELOW and u * dx + v * dy < square * math.sqrt(u * u + v * v)
        if cells.last_ping[row, column] != ping:
            cells.last_ping[row, column] = ping
            cells.silent_along[row, column] |= bit
            _change(cells, row, column, _GLANCE if glances else _MISS)
        if glances and odds > OCCUPIED_ABOVE:
            return float(along)
    return empty


@kernel
def _share_out(cells: _Cells, arc: Array) -> None:
    """Share an echo's evidence among the cells of its arc.

    `arc` has rows of a cell's row and column, the sound's direction, and its likelihood.
    """
    shares = arc[:, 3] / max(arc[:, 3].max(), arc[:, 3].sum() / _ECHO_CELLS)
    for index in range(len(arc)):
        row, column = int(arc[index, 0]), int(arc[index, 1])
        angle, share = arc[index, 2], shares[index]
        if cells.log_odds[row, column] < FREE_BELOW:
            cells.heard_along[row, column] = 0.0
        cells.heard_along[row, column, 0] += share * math.cos(angle)
        cells.heard_along[row, column, 1] += share * math.sin(angle)
        _change(cells, row, column, _HIT * share)
        if share > 0.5 and cells.log_odds[row, column] > FREE_BELOW:
            cells.silent_along[row, column] &= ~_bits(angle, 1)


@kernel
def _clear_disc(cells: _Cells, centre: Pose, radius: float) -> None:
    grid = cells.grid
    (middle_row, middle_column), span = _cell(grid, centre, 0.0, 0.0), int(radius / grid.resolution)
    for row in range(middle_row - span - 1, middle_row + span + 2):
        for column in range(middle_column - span - 1, middle_column + span + 2):
            if _range_of(grid, row, column, centre) <= radius:
                _change(cells, row, column, _LOWEST - _HIGHEST)


@kernel
def _change(cells: _Cells, row: int, column: int, by: float) -> None:
    before = cells.log_odds[row, column]
    cells.log_odds[row, column] = after = min(max(before + by, _LOWEST), _HIGHEST)
    cells.changed[row // TILE, column // TILE] += (before < FREE_BELOW) != (after < FREE_BELOW)


@kernel
def _bits(angle: float, either_side: int) -> int:
    middle, bits = round(angle / math.tau * _DIRECTIONS), 0
    for direction in range(middle - either_side, middle + either_side + 1):
        bits |= 1 << direction % _DIRECTIONS
    return bits


@kernel
def _cell(grid: Grid, origin: Pose, angle: float, distance: float) -> tuple[int, int]:
    x, y = origin.x + distance * math.cos(angle), origin.y + distance * math.sin(angle)
    return int((y - grid.y) / grid.resolution), int((x - grid.x) / grid.resolution)


@kernel
def _range_of(grid: Grid, row: int, column: int, origin: Pose) -> float:
    x, y = grid.x + (column + 0.5) * grid.resolution, grid.y + (row + 0.5) * grid.resolution
    return math.sqrt((x - origin.x) ** 2 + (y - origin.y) ** 2)
