"""How near a whole track came to lines on the floor: edges, doorways, fences."""

import numpy as np

from trundle.core.geometry import Point
from trundle.core.kernels import Array, kernel
from trundle.sim.outlines import Outlines, index_outlines, nearest, sides
from trundle.sim.world import World

_HORIZON = 1000.0  # metres; the greatest distance that is reported


def least_distance(points: Array, segments: Array) -> float | None:
    """The least distance in metres from any point to any segment; None if either is empty."""
    if not (len(points) and len(segments)):
        return None
    return _least(np.ascontiguousarray(points), index_outlines(segments))


def links(line: Array) -> Array:
    """The segments of an open polyline, as rows x1, y1, x2, y2."""
    return sides(line)[:-1]


def edge_gap(poses: Array, wheels: tuple[Point, ...], world: World) -> float | None:
    """The least distance in metres from a wheel's contact point to a drop; None with no drops."""
    places, headings = poses[:, :2] @ (1, 1j), np.exp(1j * poses[:, 2])
    tracks = np.concatenate([places + headings * complex(*wheel) for wheel in wheels])
    edges = np.vstack([np.empty((0, 4)), *map(sides, world.drops)])
    return least_distance(tracks.view(float).reshape(-1, 2), edges)


def doors_crossed(poses: Array, radius: float, world: World) -> int:
    """How many doorways any part of the body has been halfway through."""
    gaps = [least_distance(poses[:, :2], _threshold(door.polygons[0])) for door in world.doors]
    return sum(gap is not None and gap < radius for gap in gaps)


def _threshold(leaf: Array) -> Array:
    middle: Array = np.hstack([leaf[0] + leaf[3], leaf[1] + leaf[2]])[None] / 2
    return middle


@kernel
def _least(points: Array, outlines: Outlines) -> float:
    least = _HORIZON
    for index in range(len(points)):
        least = nearest(outlines, points[index, 0], points[index, 1], least)[0]
    return least
