"""Which floor a robot could clean, and which it has, on a fine lattice."""

import math

import numpy as np

from trundle.core.geometry import Point, Pose
from trundle.core.grid import Grid, grown, nearest_cell, region_at, stamp_disc
from trundle.core.kernels import Array
from trundle.hardware.profile import Body
from trundle.sim.outlines import clear_of
from trundle.sim.world import World

DRIVING_GAP = 0.05  # metres beside the body that floor needs to count as drivable
START_RADIUS = 0.5  # metres round the start that do not count as cleanable
_FINEST, _MOST_CELLS = 0.01, 8e6  # the smallest cell in metres; the most cells, roughly
_ROUNDING = 1e-9  # cells; keeps a cell that is exactly at the head's reach


def lattice_over(segments: Array) -> tuple[Grid, tuple[int, int]]:
    """A grid that covers the segments, and its shape in rows and columns.

    Cells are 1 cm, or more in a large building, and are centred on whole multiples of their size.
    The middle of a gap between map pixels then has a cell on it, so a gap that is just wide enough
    counts as open.
    """
    ends = segments.reshape(-1, 2)
    low, high = ends.min(axis=0), ends.max(axis=0)
    side = _FINEST * max(math.ceil(math.sqrt(np.prod(high - low) / _MOST_CELLS) / _FINEST), 1)
    x, y = (np.floor(low / side) - 1.5) * side
    columns, rows = ((high - (x, y)) / side).astype(int) + 3
    return Grid(float(x), float(y), side), (int(rows), int(columns))


class Floor:
    """The swept and the cleanable floor, as masks over a lattice along the world's axes."""

    def __init__(self, world: World, body: Body, start: Pose) -> None:
        self.axes = world.axes
        self._body, self._start, self._first_world = body, start, world
        self._head_radius = body.head_width / 2
        self.grid, shape = lattice_over(self._edges(world))
        self.swept = np.zeros(shape, bool)
        self._surveyed: tuple[World, Array] | None = None

    def cleanable(self, world: World) -> Array:
        """The mask of the floor that the head can reach, leaving out that near the start.

        It is for the world as it is now, but with the doors open that were open at the start.
        """
        if self._surveyed is None or self._surveyed[0] is not world:
            first = self._first_world
            opened = world.removing(door for door in first.doors if door not in first.things)
            self._surveyed = world, self._survey(opened)
        return self._surveyed[1]

    def places(self, world: World) -> Array:
        """The world-frame centre of each cell of cleanable floor."""
        return self.axes.transform(self.grid.centres(np.argwhere(self.cleanable(world))))

    def sweep(self, point: Point) -> None:
        """Mark as swept the floor under the head, when it is centred on a world-frame point."""
        stamp_disc(self.swept, self.grid, *self.axes.to_local(*point), self._head_radius)

    def area(self, mask: Array) -> float:
        """The area of a mask's cells, in square metres."""
        return int(np.count_nonzero(mask)) * self.grid.resolution**2

    def _edges(self, world: World) -> Array:
        return self.axes.inverse().transform(world.edges.reshape(-1, 2)).reshape(-1, 4)

    def _survey(self, world: World) -> Array:
        grid, radius, (rows, columns) = self.grid, self._body.radius, self.swept.shape
        drivable = clear_of(self._edges(world), grid, (rows, columns), radius + DRIVING_GAP)
        berth = grid.cell(self.axes.to_local(*world.base(radius).point))
        cleanable = np.zeros_like(drivable)
        if way_out := nearest_cell(drivable, berth, round(radius / grid.resolution)):
            reach = self._head_radius / grid.resolution + _ROUNDING
            cleanable = grown(region_at(drivable, way_out), reach)
        near_start = np.zeros_like(drivable)
        stamp_disc(near_start, grid, *self.axes.to_local(*self._start.point), START_RADIUS)
        cleanable[near_start] = False
        return cleanable
