"""The global planner's base class, and how a profile chooses a planner."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise
from typing import ClassVar, TypeVar

import cv2
import numpy as np

from trundle.control.planning import paths, search
from trundle.core.errors import BehaviourError
from trundle.core.geometry import Point
from trundle.core.grid import Grid, bounding_box, nearest_cell
from trundle.core.kernels import Array, kernel
from trundle.core.parameters import register_tunable, settings_of
from trundle.core.registry import expect_method
from trundle.hardware.settings import PLANNERS
from trundle.perception.mapping.costmap import Costmap

_CROWDING_COST = 1.0  # extra cost of a step at the least gap
_SQUEEZING_COST = 4.0  # and of one that is allowed only because the robot has been there
_COARSENING = 4  # cells merged along each axis, for rough distances
_SNAP_CELLS = 6  # coarse cells that are searched round a place for a reachable one
_ON_THE_LINE = 0.05  # metres from a line, within which no way to it need be planned


Kind = TypeVar("Kind", bound=type["Planner"])


class Planner(ABC):
    """A global planner. One is made for each `costmap`, and works outside the tick.

    A subclass writes `plan`, and the other methods build on that. Its annotated class attributes
    are its settings. Points are in the map's frame, in metres.
    """

    suits_cars: ClassVar[bool] = True  # if not, a car is given `hybrid_a_star` in its place

    def __init__(self, costmap: Costmap) -> None:
        self.costmap = costmap
        vars(self).update(settings_of(type(self), Planner, costmap.profile.settings.of_parts))

    @abstractmethod
    def plan(self, start: Point, goal: Point) -> Sequence[Point] | Array | None:
        """The corners of a path from `start` to `goal`, both included; or None if there is none."""

    def link(self, start: Array, end: Array) -> Array | None:
        """A path of evenly spaced points between two places that can be reached, or nearly."""
        corners = self.plan((float(start[0]), float(start[1])), (float(end[0]), float(end[1])))
        if corners is None:
            return None
        points = np.array(corners, float)
        if points.shape[1:] != (2,) or not np.isfinite(points).all():
            raise BehaviourError(type(self), "plan() must give a list of (x, y) points, or None")
        return paths.resample(np.vstack([start, points]))

    def route_to(self, goal: Point, within: float, heading: float | None = None) -> Array | None:
        """A path from the robot to `goal`, or to the nearest reachable place.

        That place must be `within` so many metres of it. The arrival `heading` is used only for a
        car, which could not turn afterwards.
        """
        return self.route_through([goal], within)

    def route_through(self, goals: list[Point], within: float) -> Array | None:
        """A path through goals in turn, skipping any that it cannot get `within` metres of."""
        places = [place for goal in goals if (place := self._near(goal, within)) is not None]
        links = [self.link(a, b) for a, b in pairwise([np.array(self.costmap.pose.point), *places])]
        found = [link for link in links if link is not None]
        return paths.resample(np.vstack(found)) if found else None

    def route_to_nearest(self, goals: Array) -> Array | None:
        """A path from the robot to the cheapest cell to reach in the mask `goals`, or None."""
        if (cells := self._cells_to_nearest(goals)) is None:
            return None
        return self.link(np.array(self.costmap.pose.point), self.costmap.grid.centres(cells[-1]))

    def route_along(self, line: Array) -> Array | None:
        """A path from the robot along a dense polyline, with detours where that has no room."""
        is_open = self.costmap.grid.look_up(self.costmap.reachable, line)
        if not is_open[-1]:
            return None
        parts = [np.array([self.costmap.pose.point])]
        for start, end in paths.runs(is_open):
            if math.dist(parts[-1][-1], line[start]) > _ON_THE_LINE:
                if (link := self.link(parts[-1][-1], line[start])) is None:
                    return None
                parts.append(link)
            parts.append(line[start:end])
        return paths.resample(np.vstack(parts))

    def distances(self, places: Array) -> Array:
        """The matrix of rough driving distances between reachable places, in metres."""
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
        """A coarse grid and its costs.

        Inflated walls are far thicker than its cells, so none is lost.
        """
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

    def _cells_to_nearest(self, goals: Array) -> Array | None:
        start = self.costmap.start
        return search.path_to_nearest(self._costs, start, goals) if start else None

    @cached_property
    def _costs(self) -> Array:
        costmap, body = self.costmap, self.costmap.body
        gaps = costmap.gaps.passing, body.comfortable_gap
        return _step_costs(costmap.passable, costmap.clearance, body.radius, *gaps)


def planner(cls: Kind) -> Kind:
    """Let a profile choose a `Planner`, by its name in snake case."""
    register_tunable(PLANNERS, cls, Planner)
    expect_method(cls, Planner, "plan")
    return cls


def planner_for(costmap: Costmap) -> Planner:
    """The planner that the robot's profile chooses, made for this costmap."""
    profile = costmap.profile
    cls: type[Planner] = PLANNERS[profile.planner]
    if not (cls.suits_cars or profile.drive.turns_on_the_spot):
        cls = PLANNERS["hybrid_a_star"]
    return cls(costmap)


@kernel
def _step_costs(
    passable: Array, clearance: Array, radius: float, passing: float, comfortable: float
) -> Array:
    costs = np.zeros_like(clearance)
    for row in range(passable.shape[0]):
        for column in range(passable.shape[1]):
            if passable[row, column]:
                gap = clearance[row, column] - radius
                crowding = max(comfortable - gap, 0.0) / (comfortable - passing)
                squeezing = _SQUEEZING_COST if gap < passing else 0.0
                costs[row, column] = 1 + _CROWDING_COST * crowding**2 + squeezing
    return costs
