"""The room that the robot stands in: a ring round it that shuts its doorways."""

import math
from typing import NamedTuple

import cv2
import numpy as np

from trundle.core.grid import Cell, Grid, distance_from, nearest_cell, regions, stamp_disc
from trundle.core.kernels import Array
from trundle.perception.home.door_posts import Gaps, gaps_in_walls
from trundle.perception.mapping.costmap import Costmap
from trundle.perception.rooms.doorways import cells_across
from trundle.perception.rooms.finding import Floor

_INTO_WALLS = 0.1  # metres that the ring lies beyond the floor, where no other room is
_SHORT_OF_DOORS = 0.1  # metres by which the ring stops short of other rooms
_LARGEST_NOOK = 2.0  # m²: a smaller piece of floor behind a gap is part of this room
_LOOKOUT, _LOOKOUT_RADIUS = 0.45, 0.1  # metres: a lookout's distance from its gap, and its radius
_MARGIN, _LEAST_CELLS = 4, 100  # cells of padding; cells that a gap must leave on each side


class RoomSurvey(NamedTuple):
    """The ring round the robot's room, in the map frame, and masks on the costmap's grid."""

    ring: Array
    elsewhere: Array  # other rooms, and all that is within a body's radius of them
    in_doorways: Array  # also those that seem to lead nowhere else, or may be none
    lookouts: Array  # from where to settle whether a gap is a doorway


def survey_room(costmap: Costmap, driven: Array) -> RoomSurvey | None:
    """The robot's room as far as it has been seen, or None if there is no floor near the robot.

    No doorway lies across the points `driven` through. `costmap` must have no ring in it yet.
    """
    floor, grid = _seen_floor(costmap)
    side, reach = grid.resolution, costmap.body.radius + _SHORT_OF_DOORS
    if (here := nearest_cell(floor, grid.cell(costmap.pose.point), round(1 / side))) is None:
        return None
    gaps = gaps_in_walls(floor, grid, costmap)
    track = np.zeros_like(floor)
    for x, y in driven:
        stamp_disc(track, grid, x, y, 1.5 * side)
    is_shut = np.array([not track[cells_across(gap)].any() for gap in gaps.ends], bool)
    gaps = Gaps(*(part[is_shut] for part in gaps))
    plain = _drawn(gaps.ends[gaps.is_plain], floor)
    # Gaps between furniture can add up to a line across the room, so a lesser one must do it alone.
    lesser = [
        gap for gap in gaps.ends[gaps.is_door & ~gaps.is_plain] if _divides(floor & ~plain, gap)
    ]
    doorways = plain | _drawn(np.array(lesser), floor)
    own, others = _either_side(floor, doorways, plain, here, side)
    lookouts, doubtful = _lookouts(costmap, grid, gaps.ends[~gaps.is_door], own)
    shut = others | doorways | _drawn(doubtful, floor)
    masks = np.dstack([_within(reach / side, others), _within(reach / side, shut)])
    on_costmap = grid.look_up(masks, costmap.grid.centres(_cells_of(costmap.cleaned)))
    return RoomSurvey(_ring(own, others, grid), on_costmap[..., 0], on_costmap[..., 1], lookouts)


def _seen_floor(costmap: Costmap) -> tuple[Array, Grid]:
    floor = Floor.of(costmap)
    seen = costmap.grid.look_up(costmap.seen, floor.grid.centres(_cells_of(floor.clear)))
    clear = np.pad(floor.clear & seen, _MARGIN).view(np.uint8)
    wide = cv2.morphologyEx(clear, cv2.MORPH_OPEN, np.ones((3, 3), np.uint8))
    return wide.view(bool), floor.grid.starting_at(-_MARGIN, -_MARGIN)


def _divides(floor: Array, gap: Array) -> bool:
    line = _drawn(gap[None], floor)
    labels, sizes = regions(floor & ~line)
    return bool((sizes[np.unique(labels[_within(2, line)])] > _LEAST_CELLS).sum() > 1)


def _either_side(
    floor: Array, doorways: Array, plain: Array, here: Cell, side: float
) -> tuple[Array, Array]:
    """The robot's room and those beyond its doorways. A small piece is only a nook, unless the way
    to it is plainly a door."""
    labels, sizes = regions(floor & ~doorways)
    is_other = sizes * side**2 >= _LARGEST_NOOK
    is_other[labels[_within(2, plain)]] = True
    is_other[[0, labels[nearest_cell(labels > 0, here, len(labels)) or here]]] = False
    is_other &= np.isin(np.arange(len(sizes)), labels[_within(2, doorways)])
    others = is_other[labels]
    pieces = regions(floor & ~others & ~(doorways & _within(3, others)))[0]
    return pieces == pieces[nearest_cell(pieces > 0, here, len(pieces)) or here], others


def _lookouts(costmap: Costmap, grid: Grid, gaps: Array, own: Array) -> tuple[Array, Array]:
    """Places right before the gaps that lead out of the room and have not been looked through."""
    lookouts, doubtful = np.zeros_like(costmap.trail), np.zeros(len(gaps), bool)
    for index, gap in enumerate(gaps):
        labels = regions(own & ~_drawn(gap[None], own))[0]
        start, end = grid.centres(gap[:, ::-1])
        across = (end - start)[::-1] * (1, -1) / math.dist(start, end)
        sides = grid.look_up(labels, (start + end) / 2 + np.outer([0.15, -0.15], across))
        ours = grid.look_up(labels, np.array(costmap.pose.point))
        if sides.all() and (sides == ours).sum() == 1:
            lookout = np.zeros_like(lookouts)
            x, y = (start + end) / 2 + across * _LOOKOUT * (1 if sides[0] == ours else -1)
            stamp_disc(lookout, costmap.grid, x, y, _LOOKOUT_RADIUS)
            if (lookout & costmap.reachable).any() and not (lookout & costmap.trail).any():
                lookouts |= lookout
                doubtful[index] = True
    return lookouts, gaps[doubtful]


def _ring(own: Array, others: Array, grid: Grid) -> Array:
    side = grid.resolution
    pieces = regions(_within(_INTO_WALLS / side, own) & ~_within(_SHORT_OF_DOORS / side, others))[0]
    room = (pieces == np.bincount(pieces[own], minlength=2)[1:].argmax() + 1).view(np.uint8)
    outline = cv2.findContours(room, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0][0]
    return grid.centres(cv2.approxPolyDP(outline, 0.7, closed=True)[:, 0, ::-1])


def _drawn(gaps: Array, like: Array) -> Array:
    lines = np.zeros_like(like)
    for gap in gaps:
        lines[cells_across(gap)] = True
    return lines


def _within(cells: float, mask: Array) -> Array:
    return distance_from(mask) <= cells if mask.any() else mask


def _cells_of(values: Array) -> Array:
    return np.moveaxis(np.indices(values.shape), 0, -1)
