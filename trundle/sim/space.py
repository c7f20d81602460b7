"""Where in a world there is room to stand. No kernels here, so checking a file compiles nothing."""

import math

import cv2
import numpy as np

from trundle.core.formats.shapes import is_within
from trundle.core.geometry import Point, Pose
from trundle.core.grid import Grid, distance_from, nearest_cell, regions
from trundle.core.kernels import Array
from trundle.sim.world import World

_MOST_CELLS_ACROSS = 1500
_FINEST = 0.025  # metres; the side of the smallest cell


def distance_to(segments: Array, point: Point) -> float:
    """The distance in metres from a point to the nearest of the segments."""
    starts, spans = segments[:, :2] - point, segments[:, 2:] - segments[:, :2]
    along = np.clip(-(starts * spans).sum(axis=1) / ((spans**2).sum(axis=1) + 1e-18), 0, 1)
    return float(np.hypot(*(starts + along[:, None] * spans).T).min())


def has_room_at(world: World, point: Point, radius: float) -> bool:
    """Whether a disc at a world-frame point is clear of walls, furniture, the dock and drops."""
    polygons = [*world.drops, *(polygon for thing in world.things for polygon in thing.polygons)]
    inside_something = any(is_within(polygon, point) for polygon in polygons)
    is_on_top = world.top is None or is_within(world.top, point)
    return is_on_top and distance_to(world.edges, point) >= radius and not inside_something


class Space:
    """A coarse mask of where the centre of a disc can get to from the world's base."""

    def __init__(self, world: World, radius: float) -> None:
        ends = world.edges.reshape(-1, 2)
        low, high = ends.min(axis=0) - 4 * radius, ends.max(axis=0) + 4 * radius
        side = max(_FINEST, float((high - low).max()) / _MOST_CELLS_ACROSS)
        self.grid = Grid(float(low[0]), float(low[1]), side)
        lines = np.zeros(self.grid.cell(high), np.uint8)
        corners = self.grid.cells(ends)[:, ::-1].astype(np.int32).reshape(-1, 2, 2)
        cv2.polylines(lines, list(corners), False, [1])
        clear = distance_from(lines.view(bool)) * side >= radius
        base = self.grid.cell(world.base(radius + side).point)
        labels, start = (
            regions(clear)[0],
            nearest_cell(clear, base, round(radius / side) + 1),
        )
        self.mask: Array = labels == labels[start] if start else np.zeros_like(clear)

    @property
    def is_endless(self) -> bool:
        """Whether the disc can get out of the world, as through a gap in the outer wall."""
        return bool(self.mask[0, 0])

    @property
    def places(self) -> Array:
        """The world-frame centre of each reachable cell."""
        return self.grid.centres(np.argwhere(self.mask))

    def nearest(self, point: Point) -> Point | None:
        """The centre of the reachable cell nearest to a point, or None if there is none."""
        places = self.places
        if not len(places):
            return None
        x, y = places[np.hypot(*(places - point).T).argmin()]
        return float(x), float(y)


def scattered_start(world: World, radius: float, scatter: float, seed: int) -> Pose:
    """A random pose with room for the robot, within `scatter` metres of the start and reachable."""
    start, rng = world.starting_pose(radius), np.random.default_rng([seed, *b"start"])
    places = Space(world, radius).places
    near = rng.permutation(places[np.hypot(*(places - start.point).T) <= scatter]).tolist()
    x, y = next(((x, y) for x, y in near if has_room_at(world, (x, y), radius)), start.point)
    return Pose(x, y, rng.uniform(-math.pi, math.pi))
