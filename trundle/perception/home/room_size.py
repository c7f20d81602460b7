"""A room's length and width, from where a lidar's hits have fallen."""

import math
from typing import NamedTuple

import numpy as np

from trundle.core.geometry import Pose
from trundle.core.grid import filled
from trundle.core.kernels import Array
from trundle.perception.mapping.costmap import Costmap
from trundle.perception.mapping.walls import find_walls, main_direction

# Metres; the depth is to either side of a wall's line.
_LEAST_WALL, _WALL_DEPTH, _WIDEST_DOOR = 0.5, 0.03, 1.35
_STRETCH, _STEP = 0.05, 0.01  # metres: bins along a wall; steps of the search outward


class _Marks(NamedTuple):
    """Points, by how far out they lie toward one wall and where along it."""

    out: Array
    along: Array
    is_inside: Array

    @classmethod
    def of(cls, points: Array, is_inside: Array) -> "_Marks":
        """Marks from points whose x axis runs toward the wall."""
        return cls(points[:, 0], points[:, 1], is_inside)

    def only(self, chosen: Array) -> "_Marks":
        """The marks that a mask selects."""
        return _Marks(*(part[chosen] for part in self))

    def length_at(self, depth: float) -> float:
        """The metres along the wall that have marks at this depth."""
        on_line = self.along[abs(self.out - depth) < _WALL_DEPTH]
        return len(np.unique(np.floor(on_line / _STRETCH))) * _STRETCH


def room_size(costmap: Costmap, hits: Array, ring: Array) -> tuple[float, float] | None:
    """A room's length and width in metres, or None if a wall is missing.

    They are measured between the outermost surfaces that are long enough to be walls.
    """
    room = filled([ring], costmap.grid, costmap.cleaned.shape)
    walls = find_walls(costmap.occupied & room, costmap.grid)
    if not len(walls):
        return None
    solid, clear = costmap.occupied & (hits[..., 0] > 0), costmap.seen & ~costmap.occupied
    weights, offsets = hits[solid][:, 0], hits[solid][:, 1:] * costmap.grid.resolution
    surfaces = costmap.grid.centres(np.argwhere(solid)) + offsets / weights[:, None]
    floor = costmap.grid.centres(np.argwhere(clear & (costmap.clearance > 2 * _WALL_DEPTH)))
    depths = []
    for quarter in range(4):
        toward = Pose(theta=quarter * math.pi / 2 - main_direction(walls))
        hit = _Marks.of(toward.transform(surfaces), room[solid])
        free = _Marks.of(toward.transform(floor), costmap.grid.look_up(room, floor))
        depths.append(_wall(hit, free, weights))
    width, length = sorted((depths[0] + depths[2], depths[1] + depths[3]))
    return (length, width) if math.isfinite(width) else None


def _wall(hit: _Marks, free: _Marks, weights: Array) -> float:
    chosen = hit.is_inside
    depth = _outermost(hit.only(chosen))
    # The ring holds only what can be reached, and furniture may bar the way to the far wall.
    if math.isfinite(depth) and free.only(free.is_inside).length_at(depth) > _LEAST_WALL:
        low, high = hit.along[chosen].min(), hit.along[chosen].max()
        chosen = (low <= hit.along) & (hit.along <= high)
        free = free.only((low <= free.along) & (free.along <= high))
        depth = _first_to_close(hit.only(chosen), free, depth)
    if not math.isfinite(depth):
        return -math.inf
    for _ in range(5):  # from the edge of the wall's noise to its middle
        near = chosen & (abs(hit.out - depth) < 2 * _WALL_DEPTH)
        depth = float(np.average(hit.out[near], weights=weights[near]))
    return depth


def _outermost(hit: _Marks) -> float:
    depths = np.arange(hit.out.max(), hit.out.min(), -_STEP)
    return next((float(at) for at in depths if hit.length_at(at) >= _LEAST_WALL), -math.inf)


def _first_to_close(hit: _Marks, free: _Marks, start: float) -> float:
    """The first surface from there outward that leaves no more than a door open."""
    for depth in np.arange(start, hit.out.max(), _STEP):
        solid, passed = hit.length_at(depth), free.length_at(depth + 3 * _WALL_DEPTH)
        if solid >= _LEAST_WALL and passed <= min(_WIDEST_DOOR, 2 * solid):
            return float(depth)
    return -math.inf
