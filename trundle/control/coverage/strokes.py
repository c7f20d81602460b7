"""Strokes, the stretches of a route that are there to clean, and how they become one route."""

import numpy as np

from trundle.control import routes
from trundle.control.planner import Planner
from trundle.control.tour import order_strokes
from trundle.grid import Grid
from trundle.kernels import Array, kernel
from trundle.perception.floor_plan import FloorPlan

_CLOSED = 0.05  # a stroke that ends this near its start is a ring


def dirty_floor(plan: FloorPlan, within: Array | None) -> Array:
    """What is still to be cleaned, in the whole plan or within a mask."""
    dirty: Array = plan.cleanable & ~plan.cleaned
    return dirty if within is None else dirty & within


def wipe(dirty: Array, plan: FloorPlan, line: Array) -> Array:
    """Clear from `dirty` what the head would clean on a line; return each point's share in m²."""
    cells = _wipe(dirty, plan.grid, line, plan.body.head_width / 2)
    return cells * plan.grid.resolution**2


def join_strokes(planner: Planner, strokes: list[Array]) -> Array | None:
    """One route from the robot through all the strokes, in a short order."""
    if not strokes:
        return None
    here = np.array(planner.plan.pose.point)
    strokes = [_begin_near(stroke, here) for stroke in strokes]
    ends = np.array([end for stroke in strokes for end in (stroke[0], stroke[-1])])
    distances = planner.distances(np.vstack([ends, here]))
    parts = []
    for end in order_strokes(distances[:-1, :-1], distances[-1, :-1]):
        stroke = _begin_near(strokes[end // 2][:: -1 if end % 2 else 1], here)
        if (link := planner.link(here, stroke[0])) is not None:
            parts += [link, stroke]
            here = stroke[-1]
    return routes.resample(np.vstack(parts)) if parts else None


def _begin_near(stroke: Array, point: Array) -> Array:
    """A ring can be entered anywhere."""
    if len(stroke) < 10 or np.linalg.norm(stroke[0] - stroke[-1]) > _CLOSED:
        return stroke
    nearest = int(np.argmin(np.linalg.norm(stroke - point, axis=1)))
    return np.vstack([stroke[nearest:], stroke[: nearest + 1]])


@kernel
def _wipe(dirty: Array, grid: Grid, line: Array, radius: float) -> Array:
    gains, reach = np.zeros(len(line)), radius / grid.resolution
    for index in range(len(line)):
        u = (line[index, 0] - grid.x) / grid.resolution - 0.5
        v = (line[index, 1] - grid.y) / grid.resolution - 0.5
        for row in range(max(int(v - reach), 0), min(int(v + reach) + 1, dirty.shape[0])):
            for column in range(max(int(u - reach), 0), min(int(u + reach) + 1, dirty.shape[1])):
                if dirty[row, column] and (row - v) ** 2 + (column - u) ** 2 <= reach**2:
                    dirty[row, column] = False
                    gains[index] += 1
    return gains
