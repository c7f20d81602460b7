"""Strokes, the stretches of a route that are there to clean, and how they become one route."""

from typing import NamedTuple

import numpy as np

from trundle.control.planning import paths
from trundle.control.planning.planner import planner_for
from trundle.control.planning.tour import drop_unrewarding, order_strokes
from trundle.core.grid import Grid
from trundle.core.kernels import Array, kernel
from trundle.perception.mapping.costmap import Costmap

_CLOSED = 0.05  # metres: a stroke that ends this near its start is a ring
_LEAST_YIELD = 0.05  # the share of the head's width that a trip must clean, on average


class Stroke(NamedTuple):
    """A stretch of route that cleans: its points in the map frame, and the area that it gains."""

    line: Array
    gain: float  # the dirty floor that it cleans, in m²


def dirty_floor(costmap: Costmap, within: Array | None) -> Array:
    """The mask of the floor still to be cleaned, in the whole costmap or `within` a mask."""
    dirty: Array = costmap.cleanable & ~costmap.cleaned
    return dirty if within is None else dirty & within


def wipe(dirty: Array, costmap: Costmap, line: Array) -> Stroke:
    """Make a stroke of a line, and clear from `dirty` what it will clean."""
    cells = _wipe(dirty, costmap.grid, line, costmap.body.head_width / 2)
    return Stroke(line, cells * costmap.grid.resolution**2)


def join_strokes(costmap: Costmap, strokes: list[Stroke]) -> Array | None:
    """One route from the robot through the strokes that are worth the drive, in a short order."""
    if not strokes:
        return None
    planner, here = planner_for(costmap), np.array(costmap.pose.point)
    lines = [_begin_near(stroke.line, here) for stroke in strokes]
    ends = np.array([end for line in lines for end in (line[0], line[-1])])
    distances = planner.distances(np.vstack([ends, here]))
    tour = order_strokes(distances[:-1, :-1], distances[-1, :-1])
    worth = [
        s.gain / (_LEAST_YIELD * costmap.body.head_width) - paths.length(s.line) for s in strokes
    ]
    parts = []
    for end in drop_unrewarding(tour, distances[:-1, :-1], distances[-1, :-1], np.array(worth)):
        stroke = _begin_near(lines[end // 2][:: -1 if end % 2 else 1], here)
        if (link := planner.link(here, stroke[0])) is not None:
            parts += [link, stroke]
            here = stroke[-1]
    return paths.resample(np.vstack(parts)) if parts else None


def _begin_near(stroke: Array, point: Array) -> Array:
    """The stroke, restarted at its nearest point to `point` if it is a ring."""
    if len(stroke) < 10 or np.linalg.norm(stroke[0] - stroke[-1]) > _CLOSED:
        return stroke
    nearest = int(np.argmin(np.linalg.norm(stroke - point, axis=1)))
    return np.vstack([stroke[nearest:], stroke[: nearest + 1]])


@kernel
def _wipe(dirty: Array, grid: Grid, line: Array, radius: float) -> int:
    cells, reach = 0, radius / grid.resolution
    for index in range(len(line)):
        u = (line[index, 0] - grid.x) / grid.resolution - 0.5
        v = (line[index, 1] - grid.y) / grid.resolution - 0.5
        for row in range(max(int(v - reach), 0), min(int(v + reach) + 1, dirty.shape[0])):
            for column in range(max(int(u - reach), 0), min(int(u + reach) + 1, dirty.shape[1])):
                if dirty[row, column] and (row - v) ** 2 + (column - u) ** 2 <= reach**2:
                    dirty[row, column] = False
                    cells += 1
    return cells
