"""Paths of arcs that a car can drive, forward and back: hybrid A* (Dolgov et al., 2008).

The search keeps one exact pose for each cell and heading. Its heuristic, the `guide`, is the cost
of the path that a round robot would take.
"""

import heapq
import math
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

import numpy as np

from trundle.control.planning import paths, search
from trundle.control.planning.planner import Planner, planner
from trundle.core.geometry import Point, Pose
from trundle.core.grid import Grid, distance_from, nearest_cell, stamp_disc
from trundle.core.kernels import Array, kernel
from trundle.perception.mapping.costmap import Costmap

_Pose = tuple[float, float, float]
_Aim = tuple[float, float, float, float]  # a pose, whose heading may be NaN, and how near to come

_LOCK = 0.85  # share of the tightest curvature, so that the follower has some in hand
# The curvatures that are tried, as shares of the most.
_BENDS = np.array([0.0, 0.5, -0.5, 1.0, -1.0])
_HEADINGS, _SAMPLES = 48, 4  # heading bins in a full turn; collision checks on each arc
_STRIDE = 1.5 * math.tau / _HEADINGS  # the length of an arc, in turning radii
_LEAST_GAP = 0.05  # metres between the body and any obstacle
# What a metre costs on top: with no gap, in reverse, and in reverse toward what was not seen.
_CROWDING, _REVERSING, _BLINDLY = 4.0, 1.5, 15.0
_CUSP, _STEERING = 1.2, 0.15  # in turning radii: for changing direction; for each full lock
_FACING, _GREED = math.radians(20), 1.3  # heading tolerance at the goal; the heuristic's weight
_MOST_POSES, _FAR = 250_000, 2**20  # the search's limit; cells along an axis of its index


class _Ground(NamedTuple):
    """The search's grids: the body's gap, the cost to go, and the extra cost forward and back."""

    grid: Grid
    gaps: Array
    guide: Array
    forward: Array
    backward: Array


@planner
class HybridAStar(Planner):
    """A hybrid A* planner, for a car.

    A robot that can turn on the spot is given arcs of its body's radius.
    """

    def plan(self, start: Point, goal: Point) -> Array | None:
        here = self.costmap.pose
        is_here = here.distance_to(start) < self.costmap.body.radius
        facing = here.theta if is_here else Pose(*start).bearing_to(goal)
        costmap = replace(self.costmap, pose=Pose(*start, facing))
        return route_for_car(costmap, self._radius, goal, within=costmap.body.radius)

    def route_to(self, goal: Point, within: float, heading: float | None = None) -> Array | None:
        return route_for_car(self.costmap, self._radius, goal, within, heading)

    @property
    def _radius(self) -> float:
        return self.costmap.profile.drive.tightest_radius or self.costmap.body.radius


def route_for_car(
    costmap: Costmap,
    turning_radius: float,
    goal: Point,
    within: float,
    heading: float | None = None,
) -> Array | None:
    """A path of arcs to `goal`, or to the nearest place with room `within` that many metres of it.

    The car changes direction at each cusp. None if there is no path.
    """
    grid, radius, (x, y, theta) = costmap.grid, turning_radius / _LOCK, costmap.pose
    gaps = costmap.clearance - np.float32(costmap.body.radius)
    roomy = costmap.reachable & (gaps >= _LEAST_GAP)
    end = nearest_cell(roomy, grid.cell(goal), math.ceil(within / grid.resolution))
    if end is None or (spare := within - math.dist(grid.centres(np.array(end)), goal)) < 0:
        return None
    # Where it stands it may be nearer to something than a route should ever go.
    is_open = costmap.reachable.copy()
    stamp_disc(is_open, grid, x, y, costmap.body.radius / 2)
    crowding = _CROWDING * np.maximum(1 - gaps / costmap.body.comfortable_gap, 0) ** 2
    guide = search.costs_from(is_open * (1 + crowding), end) * grid.resolution
    is_blind = (
        distance_from(~costmap.seen & ~costmap.trail) * grid.resolution < costmap.body.radius / 2
    )
    backward = (crowding + _REVERSING + _BLINDLY * is_blind).astype(np.float32)
    near = min(max(spare, 2 * grid.resolution), _STRIDE * radius / 2)
    end_x, end_y = grid.centres(np.array(end)).tolist()
    aim = end_x, end_y, math.nan if heading is None else heading, near
    moves = _search(_Ground(grid, gaps, guide, crowding, backward), (x, y, theta), aim, radius)
    return None if moves is None else _route(costmap.pose, moves)


def _route(start: Pose, moves: Array) -> Array:
    legs, pose = [np.array([start.point])], (start.x, start.y, start.theta)
    for _, leg in groupby(moves.tolist(), key=lambda move: move[0] > 0):
        points = [pose[:2]]
        for length, curvature in leg:
            for _ in range(8):
                pose = _driven(pose, length / 8, curvature)
                points.append(pose[:2])
        legs.append(paths.resample(np.array(points))[1:])
    return np.vstack(legs if len(moves) else legs * 2)


@kernel
def _driven(start: _Pose, length: float, curvature: float) -> _Pose:
    x, y, theta = start
    middle = theta + length * curvature / 2
    return x + length * math.cos(middle), y + length * math.sin(middle), theta + length * curvature


@kernel
def _search(ground: _Ground, start: _Pose, aim: _Aim, radius: float) -> Array | None:
    """The arcs to the aim, as rows of signed length and curvature, or None if none are found."""
    stride = _STRIDE * radius
    poses, moves, parents, costs = [start], [(0.0, 0.0)], [0], [0.0]
    queue, done = [(0.0, 0)], {-1}
    while queue and len(poses) < _MOST_POSES:
        node = heapq.heappop(queue)[1]
        if _has_arrived(poses[node], aim):
            return _moves_to(node, moves, parents)
        last_length, last_curvature = moves[node]
        slot = _slot(poses[node], last_length, stride)
        if slot in done:
            continue
        done.add(slot)
        for length in (stride, -stride):
            for curvature in _BENDS / radius:
                driven = _drivable(ground, poses[node], length, curvature, aim)
                pose = _driven(poses[node], driven, curvature)
                if not driven or (driven == length and _slot(pose, length, stride) in done):
                    continue
                extra = _at(ground.forward if length > 0 else ground.backward, ground.grid, pose)
                cost = costs[node] + abs(driven) * (1 + extra)
                cost += radius * _CUSP * (length * last_length < 0)
                cost += radius**2 * _STEERING * abs(curvature - last_curvature)
                left = max(_at(ground.guide, ground.grid, pose), radius * _off_heading(pose, aim))
                heapq.heappush(queue, (cost + _GREED * left, len(poses)))
                poses.append(pose)
                moves.append((driven, curvature))
                parents.append(node)
                costs.append(cost)
    return None


@kernel
def _drivable(ground: _Ground, start: _Pose, length: float, curvature: float, aim: _Aim) -> float:
    """How much of an arc is driven: all, or up to the aim, or none if it has no room."""
    grid, gaps = ground.grid, ground.gaps
    allowed = min(_at(gaps, grid, start), _LEAST_GAP)
    for sample in range(1, _SAMPLES + 1):
        pose = _driven(start, length * sample / _SAMPLES, curvature)
        if _at(ground.guide, grid, pose) == math.inf or _at(gaps, grid, pose) < allowed:
            return 0.0
        if sample < _SAMPLES and _has_arrived(pose, aim):
            return length * sample / _SAMPLES
    return length


@kernel
def _at(values: Array, grid: Grid, pose: _Pose) -> float:
    row = math.floor((pose[1] - grid.y) / grid.resolution)
    column = math.floor((pose[0] - grid.x) / grid.resolution)
    is_inside = 0 <= row < values.shape[0] and 0 <= column < values.shape[1]
    return float(values[row, column]) if is_inside else math.inf


@kernel
def _off_heading(pose: _Pose, aim: _Aim) -> float:
    return 0.0 if math.isnan(aim[2]) else abs((pose[2] - aim[2] + math.pi) % math.tau - math.pi)


@kernel
def _has_arrived(pose: _Pose, aim: _Aim) -> bool:
    is_near = math.hypot(pose[0] - aim[0], pose[1] - aim[1]) <= aim[3]
    return is_near and _off_heading(pose, aim) <= _FACING


@kernel
def _slot(pose: _Pose, length: float, stride: float) -> int:
    """A number for the pose's cell and heading, and the direction in which it was reached."""
    column, row = (math.floor(1.5 * pose[0] / stride), math.floor(1.5 * pose[1] / stride))
    cell = (row % _FAR) * _FAR + column % _FAR
    return 2 * (cell * _HEADINGS + round(pose[2] / math.tau * _HEADINGS) % _HEADINGS) + (length < 0)


@kernel
def _moves_to(node: int, moves: list[tuple[float, float]], parents: list[int]) -> Array:
    chain = []
    while node:
        chain.append(moves[node])
        node = parents[node]
    rows = np.empty((len(chain), 2))
    for index, move in enumerate(chain[::-1]):
        rows[index, 0], rows[index, 1] = move
    return rows
