"""A log-odds occupancy map (Moravec and Elfes, 1985) that also knows where in a cell hits fall.

A cell that beams pass through loses its odds, so what has moved is forgotten. A cell that no
beam reaches is left alone.
"""

import math

import cv2
import numpy as np

from trundle.core.formats import ros_map
from trundle.core.geometry import Pose
from trundle.core.grid import Grid, bounding_box, distance_from
from trundle.core.kernels import Array, kernel, tick_kernel
from trundle.perception.mapping.layers import TILE, Layers
from trundle.perception.scans import Beams

OCCUPIED_ABOVE, FREE_BELOW = 0.4, -0.2  # log-odds

_HIT, _MISS = 0.9, -0.35  # log-odds added where a beam ends, and where it passes
# Log-odds of a saved map's free cells: weak, so that scans soon correct them.
KNOWN_FREE = 3 * _MISS
_KNOWN_WEIGHT = 2.0  # hit weight given to a cell of a saved map's walls
_LOWEST, _HIGHEST = -2.0, 4.0  # bounds on log-odds
_TRUSTED_NOISE = 0.02  # metres: beams noisier than this count for less
_OPEN_BEAM_WEIGHT = 0.3  # of a beam that met nothing
# Within these metres of a surface, cells with under this share of its hits are strays.
_FRINGE, _FRINGE_SHARE = 0.15, 0.12


class OccupancyMap:
    """A log-odds occupancy grid that also locates surfaces within their cells.

    `hits` holds, for each cell, the hits' total weight and their weighted x and y offsets from its
    centre. `changed` counts, for each tile, the cells that have become or ceased to be occupied.
    """

    def __init__(self, layers: Layers) -> None:
        self.layers = layers
        self.log_odds = layers.add(np.float32)
        self.hits = layers.add(np.float32, depth=(3,))
        self.changed = layers.add(np.int32, per_tile=1)

    @property
    def occupied(self) -> Array:
        """The mask of the cells that hold an obstacle."""
        return self.log_odds.cells > OCCUPIED_ABOVE

    def take_as_known(self, free: Array, occupied: Array) -> None:
        """Enter a saved map with low confidence, so that new scans soon override it.

        The masks may be a whole number of times finer than the grid, and then place walls within
        their cells.
        """
        parts = len(free) // len(self.log_odds.cells)
        self.log_odds.cells[free[::parts, ::parts]] = KNOWN_FREE
        self.log_odds.cells[tuple(np.argwhere(occupied).T // parts)] = 3 * _HIT
        faces = np.argwhere(occupied & (distance_from(free & ~occupied) < 1.5))
        offsets = (faces[:, ::-1] % parts + 0.5) / parts - 0.5
        moments = np.insert(offsets, 0, 1.0, axis=1) * _KNOWN_WEIGHT / parts
        np.add.at(self.hits.cells, tuple(faces.T // parts), moments)

    def add(self, beams: Beams, pose: Pose) -> None:
        """Ray-trace a scan taken from `pose` in the map frame, growing the grid as needed."""
        if not len(beams.ends):
            return
        placed = beams.placed_at(pose)
        self.layers.cover(placed.ends)
        self.layers.cover(placed.starts)
        _add(self.log_odds.cells, self.hits.cells, self.changed.cells, self.layers.grid, placed)

    def trim_fringes(self) -> None:
        """Forget the odd hit just behind a surface that has had many, where no beam can go to
        disprove it."""
        weights, span = (
            self.hits.cells[..., 0],
            2 * round(_FRINGE / self.layers.grid.resolution) + 1,
        )
        heaviest = cv2.dilate(weights, np.ones((span, span), np.uint8))
        self.log_odds.cells[self.occupied & (weights < _FRINGE_SHARE * heaviest)] = 0.0

    def to_ros_map(self) -> ros_map.RosMap:
        """The map as free, occupied and unknown cells, cropped to what has been seen."""
        rows, columns = bounding_box(self.log_odds.cells != 0, margin=5)
        log_odds = self.log_odds.cells[rows, columns]
        cells = np.full(log_odds.shape, ros_map.UNKNOWN, np.int8)
        cells[log_odds < FREE_BELOW] = ros_map.FREE
        cells[log_odds > OCCUPIED_ABOVE] = ros_map.OCCUPIED
        grid = self.layers.grid.starting_at(rows.start, columns.start)
        return ros_map.RosMap(cells, grid.resolution, Pose(grid.x, grid.y))


@kernel
def surface_near(hits: Array, row: int, column: int, reach: int) -> tuple[float, ...]:
    """The hits around a cell: weight, mean x and y, and covariance xx, xy and yy, in cells."""
    weight = x = y = xx = xy = yy = 0.0
    for r in range(row - reach, row + reach + 1):
        for c in range(column - reach, column + reach + 1):
            w = hits[r, c, 0]
            if w > 0:
                u, v = c - column + hits[r, c, 1] / w, r - row + hits[r, c, 2] / w
                weight, x, y = weight + w, x + w * u, y + w * v
                xx, xy, yy = xx + w * u * u, xy + w * u * v, yy + w * v * v
    if weight == 0:
        return 0.0, 0.0, 0.0, 0.0, 0.0, 0.0
    x, y = x / weight, y / weight
    return weight, x, y, xx / weight - x * x, xy / weight - x * y, yy / weight - y * y


@tick_kernel
def _add(log_odds: Array, hits: Array, changed: Array, grid: Grid, beams: Beams) -> None:
    side = grid.resolution
    for beam in range(len(beams.noise)):
        noise = beams.noise[beam]
        u0, v0 = (beams.starts[beam, 0] - grid.x) / side, (beams.starts[beam, 1] - grid.y) / side
        u1, v1 = (beams.ends[beam, 0] - grid.x) / side, (beams.ends[beam, 1] - grid.y) / side
        trust = min(_TRUSTED_NOISE / noise, 1.0) if noise < math.inf else _OPEN_BEAM_WEIGHT
        steps = max(int(max(abs(u1 - u0), abs(v1 - v0))), 1)
        du, dv = (u1 - u0) / steps, (v1 - v0) / steps
        surely_empty = steps - 2 - (3 * noise / side if noise < math.inf else 0.0)
        for step in range(steps):
            # Unsigned, so that Numba need not allow for counting from the end.
            row, column = np.uint32(v0 + step * dv), np.uint32(u0 + step * du)
            odds = log_odds[row, column]
            if odds > _LOWEST:
                log_odds[row, column] = max(odds + trust * _MISS, _LOWEST)
                if odds > OCCUPIED_ABOVE >= log_odds[row, column]:
                    changed[row // TILE, column // TILE] += 1
                if step < surely_empty and hits[row, column, 0] > 0:
                    _forget_hits(log_odds, hits, np.int64(row), np.int64(column))
        if noise < math.inf:
            row, column = np.uint32(v1), np.uint32(u1)
            odds = log_odds[row, column]
            log_odds[row, column] = min(odds + trust * _HIT, _HIGHEST)
            if odds <= OCCUPIED_ABOVE < log_odds[row, column]:
                changed[row // TILE, column // TILE] += 1
            weight = _TRUSTED_NOISE / noise
            hits[row, column, 0] += weight
            hits[row, column, 1] += weight * (u1 - column - 0.5)
            hits[row, column, 2] += weight * (v1 - row - 0.5)


@kernel
def _forget_hits(log_odds: Array, hits: Array, row: np.int64, column: np.int64) -> None:
    """Clear a cell's hits, unless a surface is beside it.

    Those are the near half of its noise, and dropping them would shift it.
    """
    for r in range(row - 1, row + 2):
        for c in range(column - 1, column + 2):
            if log_odds[r, c] > OCCUPIED_ABOVE:
                return
    hits[row, column, :] = 0
