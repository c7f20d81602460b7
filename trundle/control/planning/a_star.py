"""The usual planner: A* (Hart, Nilsson and Raphael, 1968) with a cost for passing close to things.
The path is then pulled straight and smoothed."""

import numpy as np

from trundle.control.planning import paths, search
from trundle.control.planning.planner import Planner, planner
from trundle.core.geometry import Point
from trundle.core.grid import Cell, Grid, interpolate, nearest_cell
from trundle.core.kernels import Array, kernel

_ROUNDING = 300  # times the comfortable gap squared: the rounds of smoothing that it has room for


@planner
class AStar(Planner):
    """A grid A* planner, for a robot that can turn on the spot."""

    suits_cars = False

    def plan(self, start: Point, goal: Point) -> Array | None:
        first, last = self._snap(start), self._snap(goal)
        cells = search.shortest_path(self._costs, first, last) if first and last else None
        if cells is None:
            return None
        return self._refine(np.vstack([start, self.costmap.grid.centres(cells[1:-1]), goal]))

    def link(self, start: Array, end: Array) -> Array | None:
        return self.plan((start[0], start[1]), (end[0], end[1]))  # it is evenly spaced already

    def route_to_nearest(self, goals: Array) -> Array | None:
        if (cells := self._cells_to_nearest(goals)) is None:
            return None
        return self._refine(np.vstack([self.costmap.pose.point, self.costmap.grid.centres(cells)]))

    def _snap(self, point: Point) -> Cell | None:
        costmap = self.costmap
        within = round(costmap.body.radius / costmap.grid.resolution)
        return nearest_cell(costmap.reachable, costmap.grid.cell(point), within)

    def _refine(self, path: Array) -> Array:
        costmap, radius = self.costmap, self.costmap.body.radius
        clearance, grid, gap = costmap.clearance, costmap.grid, costmap.body.comfortable_gap
        corners = _pull_straight(path, costmap.passable, clearance, grid, radius + 0.8 * gap)
        route = paths.resample(path[corners])
        for _ in range(3):
            paths.smooth(route, round(_ROUNDING * gap**2))
            paths.push_clear(route[1:-1], clearance, grid, radius + costmap.gaps.edge)
        return route


@kernel
def _pull_straight(
    path: Array, passable: Array, clearance: Array, grid: Grid, ample: float
) -> Array:
    """The points to keep, such that no short cut has less room than the stretch it replaces."""
    room = np.array([min(interpolate(clearance, grid, x, y), ample) for x, y in path])
    kept = [0]
    while kept[-1] < len(path) - 1:
        start = kept[-1]
        end, stride = start + 1, 1
        while stride and end < len(path) - 1:
            further = min(end + stride, len(path) - 1)
            if _has_room(path, room, start, further, passable, clearance, grid):
                end, stride = further, 2 * stride
            else:
                stride //= 4
        kept.append(end)
    return np.array(kept)


@kernel
def _has_room(
    path: Array, room: Array, start: int, end: int, passable: Array, clearance: Array, grid: Grid
) -> bool:
    for index in range(start + 1, end):
        share = (index - start) / (end - start)
        x = path[start, 0] + share * (path[end, 0] - path[start, 0])
        y = path[start, 1] + share * (path[end, 1] - path[start, 1])
        row, column = int((y - grid.y) / grid.resolution), int((x - grid.x) / grid.resolution)
        if not passable[row, column] or interpolate(clearance, grid, x, y) < room[index] - 0.008:
            return False
    return True
