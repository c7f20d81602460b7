"""Routes across a floor plan: A* that prefers room to spare, pulled straight and smoothed."""

import math
from functools import cached_property
from itertools import pairwise

import cv2
import numpy as np

from trundle.control.planning import paths, search
from trundle.core.geometry import Point
from trundle.core.grid import Cell, Grid, bounding_box, interpolate, nearest_cell
from trundle.core.kernels import Array, kernel
from trundle.perception.mapping.costmap import PASSING_GAP, Costmap

_CROWDING_COST = 1.0  # extra cost of a step at the least gap
_SQUEEZING_COST = 4.0  # and of one that is allowed only because the robot has been there
_COARSENING = 4
_SNAP_CELLS = 6
_ROUNDING = 300  # times the comfortable gap squared: the rounds of smoothing that it has room for


class Planner:
    def __init__(self, costmap: Costmap) -> None:
        self.costmap = costmap
        radius, comfortable = costmap.body.radius, costmap.body.comfortable_gap
        self._costs = _step_costs(costmap.passable, costmap.clearance, radius, comfortable)

    def route_to(self, goal: Point, within: float) -> Array | None:
        """From the robot to `goal`, or to the nearest reachable place within that of it."""
        return self.route_through([goal], within)

    def route_through(self, goals: list[Point], within: float) -> Array | None:
        """The same for several goals in turn, leaving out those that cannot be neared."""
        places = [place for goal in goals if (place := self._near(goal, within)) is not None]
        links = [self.link(a, b) for a, b in pairwise([np.array(self.costmap.pose.point), *places])]
        found = [link for link in links if link is not None]
        return paths.resample(np.vstack(found)) if found else None

    def route_to_nearest(self, goals: Array) -> Array | None:
        """From the robot to whichever cell of a mask is soonest reached."""
        costmap = self.costmap
        cells = search.path_to_nearest(self._costs, costmap.start, goals) if costmap.start else None
        if cells is None:
            return None
        return self._refine(np.vstack([costmap.pose.point, costmap.grid.centres(cells)]))

    def link(self, start: Array, end: Array) -> Array | None:
        """Between two places that are reachable, or next to cells that are."""
        first, last = self._snap(start), self._snap(end)
        cells = search.shortest_path(self._costs, first, last) if first and last else None
        if cells is None:
            return None
        return self._refine(np.vstack([start, self.costmap.grid.centres(cells[1:-1]), end]))

    def distances(self, places: Array) -> Array:
        """Roughly how far it is to drive from each reachable place to each other."""
        grid, costs = self._coarse
        cells = [nearest_cell(costs > 0, grid.cell(place), _SNAP_CELLS) for place in places]
        rows, columns = np.array([cell or (0, 0) for cell in cells]).T
        spreads = {
            cell: search.costs_from(costs, cell)[rows, columns] for cell in set(cells) if cell
        }
        nowhere = np.full(len(cells), math.inf)
        by_grid = np.array([spreads[cell] if cell else nowhere for cell in cells]) * grid.resolution
        direct = np.linalg.norm(places[:, None] - places, axis=2)
        distances: Array = np.maximum(np.maximum(by_grid, by_grid.T) - grid.resolution, direct)
        return distances

    @cached_property
    def _coarse(self) -> tuple[Grid, Array]:
        """Walls grown by the body are far thicker than a coarse cell, so none is lost."""
        costmap, step = self.costmap, _COARSENING
        rows, columns = bounding_box(costmap.reachable, step)
        fine = costmap.reachable[rows, columns].view(np.uint8)
        coarse = cv2.dilate(fine, np.ones((step, step), np.uint8), anchor=(0, 0))[::step, ::step]
        grid = costmap.grid.starting_at(rows.start, columns.start)
        return grid._replace(resolution=grid.resolution * step), coarse.astype(np.float32)

    def _near(self, goal: Point, within: float) -> Array | None:
        grid = self.costmap.grid
        end = nearest_cell(
            self.costmap.reachable, grid.cell(goal), math.ceil(within / grid.resolution)
        )
        if end is None:
            return None
        place = np.array(goal) if end == grid.cell(goal) else grid.centres(np.array(end))
        return place if math.dist(place, goal) <= within else None

    def _snap(self, point: Array) -> Cell | None:
        costmap = self.costmap
        within = round(costmap.body.radius / costmap.grid.resolution)
        return nearest_cell(costmap.reachable, costmap.grid.cell((point[0], point[1])), within)

    def _refine(self, path: Array) -> Array:
        costmap, radius = self.costmap, self.costmap.body.radius
        gap = costmap.body.comfortable_gap
        corners = _pull_straight(
            path, costmap.passable, costmap.clearance, costmap.grid, radius + 0.8 * gap
        )
        route = paths.resample(path[corners])
        for _ in range(3):
            paths.smooth(route, round(_ROUNDING * gap**2))
            paths.push_clear(route[1:-1], costmap.clearance, costmap.grid, radius + paths.EDGE_GAP)
        return route


@kernel
def _step_costs(passable: Array, clearance: Array, radius: float, comfortable: float) -> Array:
    costs = np.zeros_like(clearance)
    for row in range(passable.shape[0]):
        for column in range(passable.shape[1]):
            if passable[row, column]:
                gap = clearance[row, column] - radius
                crowding = max(comfortable - gap, 0.0) / (comfortable - PASSING_GAP)
                squeezing = _SQUEEZING_COST if gap < PASSING_GAP else 0.0
                costs[row, column] = 1 + _CROWDING_COST * crowding**2 + squeezing
    return costs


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
