"""The cost-to-go to a goal round obstacles, by which rewards are shaped."""

import math
from typing import NamedTuple

import numpy as np

from trundle.control.planning.search import costs_from
from trundle.core.geometry import Point
from trundle.core.grid import Grid
from trundle.core.kernels import Array, kernel
from trundle.sim.outlines import clear_of

# In body radii.
_CELL = 0.25
_LEAST_GAP, _EASY_GAP = 0.1, 0.5
_CROWDING_COST = 0.6  # the extra cost, as a share, of a cell within `_EASY_GAP` of something
_LOOK_AROUND = 3  # cells


class Ways(NamedTuple):
    """A grid of path lengths to one goal, in which stretches near obstacles count for more."""

    grid: Grid
    lengths: Array

    def length_from(self, x: float, y: float) -> float:
        """The weighted length of the path from a point to the goal; infinite if there is none."""
        return _length_from(self.lengths, *self.grid, x, y)


def ways_to(goal: Point, segments: Array, radius: float, gap: float | None = None) -> Ways:
    """The path lengths to a goal for a disc of that radius, within the box round the segments.

    With `gap`, only paths that have that much clearance count. Lengths are in the segments' unit.
    """
    ends = np.vstack([segments.reshape(-1, 2), goal])
    left, low = ends.min(axis=0).tolist()
    grid = Grid(left, low, _CELL * radius)
    rows, columns = grid.cell(ends.max(axis=0))
    shape = (rows + 1, columns + 1)
    passable = clear_of(segments, grid, shape, radius + (gap or _LEAST_GAP * radius))
    crowded = ~clear_of(segments, grid, shape, radius * (1 + _EASY_GAP))
    costs = (passable * (1 + _CROWDING_COST * crowded)).astype(np.float32)
    return Ways(grid, costs_from(costs, grid.cell(goal)) * grid.resolution)


@kernel
def _length_from(lengths: Array, left: float, low: float, side: float, x: float, y: float) -> float:
    """The length through the best nearby cell, which is smooth and defined beside a wall too."""
    u, v = (x - left) / side - 0.5, (y - low) / side - 0.5
    best = math.inf
    for row in range(round(v) - _LOOK_AROUND, round(v) + _LOOK_AROUND + 1):
        for column in range(round(u) - _LOOK_AROUND, round(u) + _LOOK_AROUND + 1):
            if 0 <= row < lengths.shape[0] and 0 <= column < lengths.shape[1]:
                step = math.sqrt((row - v) ** 2 + (column - u) ** 2) * side
                best = min(best, lengths[row, column] + (1.1 + _CROWDING_COST) * step)
    return best
