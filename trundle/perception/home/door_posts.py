"""Doorways in a map that is only half made.

`rooms.doorways` judges by the floor's shape, and takes all else to be solid. Here much of that is
the shadow of furniture, so only what has been seen counts: a post at each end, a wall in line with
the gap, and floor on both sides of that wall.
"""

from typing import Any, NamedTuple

import cv2
import numpy as np

from trundle.core.grid import Grid, distance_from
from trundle.core.kernels import Array
from trundle.perception.mapping.costmap import Costmap
from trundle.perception.mapping.segments import headings, lengths
from trundle.perception.mapping.walls import find_walls, main_direction
from trundle.perception.rooms.gaps import find_gaps

_NARROWEST, _WIDEST_DOOR, _WIDEST_ARCH = 0.38, 1.35, 2.6  # metres
# Metres from a gap's end to its post, and from its line to a wall; the share of that line that
# must be wall.
_POST, _ON_LINE, _IN_LINE = 0.11, 0.08, 0.8
# Most angle from a wall's direction; metres of a wall that sets one.
_ASKEW, _LONG_WALL = np.radians(12), 1.0
_LARGEST_THING = 1.3  # metres across its bounding box: anything larger is part of a wall
_ALONG_WALL = np.arange(0.1, 0.75, 0.05)  # metres past a post at which the wall is sampled
# Metres along and off the wall at which floor is looked for.
_PAST_POST, _OFF_WALL = 0.2, np.array([0.15, 0.25, 0.35, 0.45])


class Gaps(NamedTuple):
    """Candidate doorways, with a row for each."""

    ends: Array  # pairs of (column, row) cells
    is_door: Array  # floor has been seen behind a post
    is_plain: Array  # and that post is the end of the wall


def gaps_in_walls(floor: Array, grid: Grid, costmap: Costmap) -> Gaps:
    """The gaps across the mask `floor` that could be doors or arches, by the walls seen so far."""
    gaps = find_gaps(floor, grid.resolution)
    ends = grid.centres(gaps[..., ::-1]) @ (1, 1j)  # complex, so that times 1j is a quarter turn
    widths = abs(ends[:, 1] - ends[:, 0])
    outward = ((ends - ends[:, ::-1]) / widths[:, None])[..., None]
    side = costmap.grid.resolution
    from_solid, from_built = (
        distance_from(costmap.occupied) * side,
        distance_from(_built(costmap)) * side,
    )

    def at(values: Array, on: Grid, steps: Array) -> Any:
        """For each gap, end and step from that end."""
        places = ends[..., None] + outward * steps
        return on.look_up(values, np.stack([places.real, places.imag], axis=-1))

    is_post, is_built = (
        at(d, costmap.grid, np.zeros(1))[..., 0] < _POST for d in (from_solid, from_built)
    )
    on_line = at(from_solid, costmap.grid, _ALONG_WALL) < _ON_LINE
    is_wall, is_stub = is_built & (on_line.mean(axis=2) > _IN_LINE), on_line[..., :4].all(axis=2)
    left, right = (at(floor, grid, _PAST_POST + way * _OFF_WALL).any(axis=2) for way in (1j, -1j))
    is_thin = left & right
    could_be_door = (widths < _WIDEST_DOOR) & (
        (is_wall.any(axis=1) & (is_built | is_stub).all(axis=1))
        | (is_built.all(axis=1) & ((is_stub & is_thin).any(axis=1) | is_stub.all(axis=1)))
    )
    is_arch = (widths < _WIDEST_ARCH) & (is_wall & is_thin).all(axis=1)
    kept = (could_be_door | is_arch) & is_post.all(axis=1) & (widths > _NARROWEST)
    kept &= _runs_with_walls(outward[:, 0], costmap)
    return Gaps(gaps[kept], is_thin[kept].any(axis=1), (is_wall & is_thin)[kept].any(axis=1))


def _built(costmap: Costmap) -> Array:
    """What is occupied, less the things that are too small to be part of a wall."""
    joined = cv2.dilate(costmap.occupied.view(np.uint8), np.ones((5, 5), np.uint8))
    _, labels, boxes, _ = cv2.connectedComponentsWithStats(joined, connectivity=8)
    is_large = np.hypot(*boxes[:, 2:4].T) * costmap.grid.resolution > _LARGEST_THING
    built: Array = costmap.occupied & is_large[labels.astype(int)]
    return built


def _runs_with_walls(directions: Array, costmap: Costmap) -> Array:
    walls = find_walls(costmap.occupied, costmap.grid)
    main = main_direction(walls) if len(walls) else 0.0
    ways = np.array([main, main + np.pi / 2, *headings(walls)[lengths(walls) > _LONG_WALL]])
    return np.asarray(
        (abs(np.angle((directions / np.exp(1j * ways)) ** 2)) < 2 * _ASKEW).any(axis=1)
    )
