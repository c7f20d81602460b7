"""Which floor a robot could clean, and which it has, on a fine lattice."""

import math

import numpy as np

from trundle.geometry import Point, Pose
from trundle.grid import Grid, distance_from, nearest_cell, regions, stamp_disc
from trundle.hardware.profile import Body
from trundle.kernels import Array
from trundle.sim.outlines import clear_of, sides
from trundle.sim.world import World

DRIVING_GAP = 0.05
START_RADIUS = 0.5
_FINEST, _MOST_CELLS = 0.01, 8e6


def lattice_over(segments: Array) -> tuple[Grid, tuple[int, int]]:
    """Cells of 1 cm, or more in a large building, centred on whole multiples of their size.

    The middle of a gap between map pixels then has a cell on it, so a gap that is just wide
    enough counts as open.
    """
    ends = segments.reshape(-1, 2)
    low, high = ends.min(axis=0), ends.max(axis=0)
    side = _FINEST * max(math.ceil(math.sqrt(np.prod(high - low) / _MOST_CELLS) / _FINEST), 1)
    x, y = (np.floor(low / side) - 1.5) * side
    columns, rows = ((high - (x, y)) / side).astype(int) + 3
    return Grid(float(x), float(y), side), (int(rows), int(columns))


class Floor:
    """Masks over a lattice that lies along the world's axes."""

    def __init__(self, world: World, body: Body, start: Pose) -> None:
        self.axes = world.axes
        self._head_radius = body.head_width / 2
        edges = np.vstack([world.solids, sides(world.dock.outline), *map(sides, world.drops)])
        edges = self.axes.inverse().transform(edges.reshape(-1, 2)).reshape(-1, 4)
        self.grid, shape = lattice_over(edges)
        drivable = clear_of(edges, self.grid, shape, body.radius + DRIVING_GAP)
        berth = self.grid.cell(self.axes.to_inner(*world.dock.berth(body.radius).point))
        self.cleanable = np.zeros(shape, bool)
        if way_out := nearest_cell(drivable, berth, round(body.radius / self.grid.resolution)):
            labels = regions(drivable)[0]
            from_reach = distance_from(labels == labels[way_out]) * self.grid.resolution
            self.cleanable = from_reach <= self._head_radius
        near_start = np.zeros(shape, bool)
        stamp_disc(near_start, self.grid, *self.axes.to_inner(*start.point), START_RADIUS)
        self.cleanable &= ~near_start
        self.swept = np.zeros(shape, bool)

    def sweep(self, point: Point) -> None:
        stamp_disc(self.swept, self.grid, *self.axes.to_inner(*point), self._head_radius)

    def is_swept(self, point: Point) -> bool:
        return bool(self.grid.look_up(self.swept, np.array(self.axes.to_inner(*point))))

    def area(self, mask: Array) -> float:
        return int(np.count_nonzero(mask)) * self.grid.resolution**2
