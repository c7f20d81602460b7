"""Wide scan matching: every shift and turn within a window is tried (Olson, 2009)."""

import math
from typing import NamedTuple

import cv2
import numpy as np

from trundle.core.geometry import Pose
from trundle.core.grid import Grid, distance_from, thinned
from trundle.core.kernels import Array, kernel
from trundle.perception.mapping.slam.submaps import Submap

# A cell's least side in metres; cells from the window's middle to its edge.
_FINEST, _MOST_STEPS = 0.1, 32
_MOST_POINTS, _FURTHEST = 160, 20.0  # points that are scored; their greatest range in metres
_HIT, _EMPTY = 100, -50  # what a point scores on a surface, and on floor seen to be empty
_DISTINCT = 4  # steps between one peak and the next


class Window(NamedTuple):
    """A search window: the poses within `shift` metres and `turn` radians of `pose`."""

    pose: Pose
    shift: float
    turn: float


class Peak(NamedTuple):
    """A local best of the search, with its pose in the submap's frame."""

    score: float  # 1 if every point lies on a surface
    pose: Pose


def search(submap: Submap, points: Array, window: Window, count: int) -> list[Peak]:
    """The best few poses, well apart, at which to lay `points` on the submap."""
    side = max(_FINEST, window.shift / _MOST_STEPS)
    points = points[np.hypot(points[:, 0], points[:, 1]) < _FURTHEST, :2]
    points = points[thinned(points, 2 * side, _MOST_POINTS)]
    if not len(points):
        return []
    ranges, steps = np.hypot(*points.T), math.ceil(window.shift / side)
    turn_step = min(1.5 * side / (float(ranges.mean() + ranges.std()) + side), 0.05)
    turns = math.ceil(window.turn / turn_step)
    headings = window.pose.theta + turn_step * np.arange(-turns, turns + 1)
    half = math.ceil(ranges.max() / side) + steps + 1
    grid = Grid(window.pose.x - (half + 0.5) * side, window.pose.y - (half + 0.5) * side, side)
    scores = _scores(_field(submap, grid, 2 * half + 1), points / side, headings, steps)
    peaks = []
    for _ in range(count):
        best = turn, row, column = np.unravel_index(scores.argmax(), scores.shape)
        x, y = window.pose.x + (column - steps) * side, window.pose.y + (row - steps) * side
        pose = Pose(float(x), float(y), float(headings[turn]))
        peaks.append(Peak(int(scores[best]) / (_HIT * len(points)), pose))
        near = tuple(slice(max(at - _DISTINCT, 0), at + _DISTINCT + 1) for at in best)
        scores[near] = _EMPTY * len(points)
    return peaks


def _field(submap: Submap, grid: Grid, size: int) -> Array:
    """What a point scores in each cell."""
    cells = grid.cells(submap.pieces[:, :2])
    surfaces, empty = np.zeros((size, size), bool), np.zeros((size, size), np.uint8)
    surfaces[tuple(cells[((cells >= 0) & (cells < size)).all(axis=1)].T)] = True
    for outline in submap.outlines:
        corners = (outline - (grid.x, grid.y)) / grid.resolution
        cv2.fillPoly(empty, [corners.astype(np.int32)], (1,))
    distances = distance_from(surfaces)
    field: Array = (_HIT * np.exp(-distances * distances / 3)).astype(np.int16)
    field[empty.view(bool) & (distances > 3)] = _EMPTY
    return field


@kernel
def _scores(field: Array, points: Array, headings: Array, steps: int) -> Array:
    """The score of every heading and shift.

    Each point adds a whole square of the field at once, which vectorises well.
    """
    span, corner = 2 * steps + 1, len(field) // 2 - steps
    scores = np.zeros((len(headings), span, span), np.int16)
    for turn in range(len(headings)):
        cos, sin = math.cos(headings[turn]), math.sin(headings[turn])
        for x, y in points:
            bottom, left = corner + round(sin * x + cos * y), corner + round(cos * x - sin * y)
            for row in range(span):
                sums, values = scores[turn, row], field[bottom + row, left:]
                for column in range(span):
                    sums[column] += values[column]
    return scores
