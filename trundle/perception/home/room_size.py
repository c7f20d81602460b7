"""A room's length and width, from where a lidar's hits have fallen."""

import math

import numpy as np

from trundle.geometry import Pose
from trundle.grid import filled
from trundle.kernels import Array
from trundle.perception.floor_plan import FloorPlan
from trundle.perception.walls import find_walls, main_direction

_LEAST_WALL, _WALL_DEPTH = 0.5, 0.03


def room_size(plan: FloorPlan, hits: Array, ring: Array) -> tuple[float, float] | None:
    """Length and width, between the outermost surfaces that are long enough to be walls."""
    room = filled([ring], plan.grid, plan.cleaned.shape)
    cells = np.argwhere(plan.occupied & room & (hits[..., 0] > 0))
    walls = find_walls(plan.occupied & room, plan.grid)
    if not len(walls):
        return None
    weights, side = hits[tuple(cells.T)][:, 0], plan.grid.resolution
    surfaces = plan.grid.centres(cells) + hits[tuple(cells.T)][:, 1:] / weights[:, None] * side
    x, y = Pose(theta=-main_direction(walls)).transform(surfaces).T
    width, length = sorted(
        _outermost(across, along, weights) + _outermost(-across, along, weights)
        for across, along in ((x, y), (y, x))
    )
    return (length, width) if math.isfinite(width) else None


def _outermost(across: Array, along: Array, weights: Array) -> float:
    stretches = np.floor(along / 0.05)
    for depth in np.arange(across.max(), across.min(), -0.01):
        if len(np.unique(stretches[abs(across - depth) < _WALL_DEPTH])) * 0.05 >= _LEAST_WALL:
            for _ in range(5):  # from the back of the wall's noise to its middle
                near = abs(across - depth) < 2 * _WALL_DEPTH
                depth = np.average(across[near], weights=weights[near])
            return float(depth)
    return -math.inf
