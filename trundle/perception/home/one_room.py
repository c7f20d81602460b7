"""The room that the robot stands in: a ring round it that shuts its doorways, and its size."""

import math
from typing import NamedTuple

import cv2
import numpy as np

from trundle.geometry import Point, Pose
from trundle.grid import distance_from, filled, nearest_cell, regions
from trundle.kernels import Array
from trundle.perception.floor_plan import FloorPlan
from trundle.perception.layout.partition import split_at_doorways
from trundle.perception.rooms import Floor
from trundle.perception.walls import find_walls, main_direction

_INTO_WALLS = 0.1  # so far the ring lies beyond the floor, where no other room is
_SHORT_OF_DOORS = 0.06
_LEAST_WALL, _WALL_DEPTH = 0.5, 0.03


class Survey(NamedTuple):
    ring: Array
    inner: Array  # on the plan's grid: the room, less what lies near other rooms


def survey_room(plan: FloorPlan, inside: Point) -> Survey | None:
    """Of the room that holds that point, as far as it has been seen. `plan` has no ring in it."""
    floor = Floor.of(plan)
    labels, side = split_at_doorways(floor.clear, floor.grid).labels, floor.grid.resolution
    here = nearest_cell(labels > 0, floor.grid.cell(inside), round(1 / side))
    if here is None:
        return None
    margin = math.ceil(_INTO_WALLS / side) + 1
    own, others = (np.pad(mask, margin) for mask in (labels == labels[here], labels > 0))
    others &= ~own
    grid = floor.grid.starting_at(-margin, -margin)
    within = (distance_from(own) * side <= _INTO_WALLS) & (
        distance_from(others) * side > _SHORT_OF_DOORS
    )
    pieces, sizes = regions(within)
    contours = cv2.findContours(
        (pieces == sizes.argmax()).view(np.uint8), cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE
    )[0]
    ring = grid.centres(cv2.approxPolyDP(contours[0], 0.7, closed=True)[:, 0, ::-1])
    inner = within & (distance_from(others) * side > plan.body.radius + _SHORT_OF_DOORS)
    cells = np.moveaxis(np.indices(plan.cleaned.shape), 0, -1)
    return Survey(ring, grid.look_up(inner, plan.grid.centres(cells)))


def room_size(plan: FloorPlan, hits: Array, ring: Array) -> tuple[float, float] | None:
    """Length and width, between the outermost surfaces that are long enough to be walls."""
    room = filled([ring], plan.grid, plan.cleaned.shape)
    cells = np.argwhere(plan.occupied & room & (hits[..., 0] > 0))
    walls = find_walls(plan.occupied & room, plan.grid)
    if not len(walls):
        return None
    weights, side = hits[tuple(cells.T)][:, 0], plan.grid.resolution
    surfaces = plan.grid.centres(cells) + hits[tuple(cells.T)][:, 1:] / weights[:, None] * side
    x, y = Pose(theta=-main_direction(walls)).transform(surfaces).T
    width, length = sorted(
        _outermost(across, along, weights) + _outermost(-across, along, weights)
        for across, along in ((x, y), (y, x))
    )
    return (length, width) if math.isfinite(width) else None


def _outermost(across: Array, along: Array, weights: Array) -> float:
    stretches = np.floor(along / 0.05)
    for depth in np.arange(across.max(), across.min(), -0.01):
        if len(np.unique(stretches[abs(across - depth) < _WALL_DEPTH])) * 0.05 >= _LEAST_WALL:
            for _ in range(5):  # from the back of the wall's noise to its middle
                near = abs(across - depth) < 2 * _WALL_DEPTH
                depth = np.average(across[near], weights=weights[near])
            return float(depth)
    return -math.inf
