"""The outlines of solid things, as segments, sorted into buckets for fast rays and distances.

Rays walk the buckets by the grid traversal of Amanatides and Woo (1987). Lengths are in metres and
angles in radians.
"""

import math
from typing import NamedTuple

import numpy as np

from trundle.core.grid import Grid
from trundle.core.kernels import Array, kernel

_BUCKET = 0.25  # metres; the side of a bucket


class Outlines(NamedTuple):
    """A spatial index of segments: a grid of buckets whose low corner is at `x`, `y`.

    Bucket b holds the segments from `starts[b]` to `starts[b + 1]`, as rows x1, y1, x2, y2.
    """

    segments: Array
    starts: Array
    x: float
    y: float
    rows: int
    columns: int


def sides(polygon: Array) -> Array:
    """The segments of a closed polygon, as rows x1, y1, x2, y2."""
    return np.hstack([polygon, np.roll(polygon, -1, axis=0)])


def index_outlines(segments: Array) -> Outlines:
    """The spatial index of those segments, each filed in every bucket that it may cross."""
    ends = segments.reshape(-1, 2) if len(segments) else np.zeros((1, 2))
    x, y = ends.min(axis=0) - _BUCKET * 0.51
    columns, rows = ((ends.max(axis=0) - (x, y)) // _BUCKET).astype(int) + 2
    buckets, members = _memberships(segments, x, y, columns)
    order = np.argsort(buckets, kind="stable")
    starts = np.searchsorted(buckets[order], np.arange(rows * columns + 1))
    return Outlines(segments[members[order]], starts, float(x), float(y), int(rows), int(columns))


@kernel
def _offset_to(segments: Array, index: int, x: float, y: float) -> tuple[float, float]:
    """The shortest step from a point to a segment."""
    x1, y1 = segments[index, 0] - x, segments[index, 1] - y
    dx, dy = segments[index, 2] - segments[index, 0], segments[index, 3] - segments[index, 1]
    along = min(max(-(x1 * dx + y1 * dy) / (dx * dx + dy * dy + 1e-18), 0.0), 1.0)
    return x1 + along * dx, y1 + along * dy


@kernel
def _memberships(segments: Array, x: float, y: float, columns: int) -> tuple[Array, Array]:
    buckets, members = [], []
    for index in range(len(segments)):
        u1, u2 = (segments[index, 0] - x) / _BUCKET, (segments[index, 2] - x) / _BUCKET
        v1, v2 = (segments[index, 1] - y) / _BUCKET, (segments[index, 3] - y) / _BUCKET
        for row in range(int(min(v1, v2)), int(max(v1, v2)) + 1):
            for column in range(int(min(u1, u2)), int(max(u1, u2)) + 1):
                centre_x, centre_y = x + (column + 0.5) * _BUCKET, y + (row + 0.5) * _BUCKET
                dx, dy = _offset_to(segments, index, centre_x, centre_y)
                if math.hypot(dx, dy) <= 0.71 * _BUCKET:
                    buckets.append(row * columns + column)
                    members.append(index)
    return np.array(buckets), np.array(members)


@kernel
def nearest(outlines: Outlines, x: float, y: float, reach: float) -> tuple[float, float]:
    """The distance and direction to the nearest outline; `reach` if none is nearer than that."""
    best, best_dx, best_dy = reach * reach, 1.0, 0.0
    u, v, span = (x - outlines.x) / _BUCKET, (y - outlines.y) / _BUCKET, reach / _BUCKET
    first, last = max(int(u - span), 0), min(int(u + span) + 1, outlines.columns)
    if first < last:
        for row in range(max(int(v - span), 0), min(int(v + span) + 1, outlines.rows)):
            base = row * outlines.columns
            for index in range(outlines.starts[base + first], outlines.starts[base + last]):
                dx, dy = _offset_to(outlines.segments, index, x, y)
                if dx * dx + dy * dy < best:
                    best, best_dx, best_dy = dx * dx + dy * dy, dx, dy
    return math.sqrt(best), math.atan2(best_dy, best_dx)


@kernel
def cast_ray(outlines: Outlines, x: float, y: float, angle: float, reach: float) -> float:
    """The distance along a ray to the first outline, or infinity if none is within `reach`."""
    dx, dy = math.cos(angle), math.sin(angle)
    u, v = (x - outlines.x) / _BUCKET, (y - outlines.y) / _BUCKET
    column, row = math.floor(u), math.floor(v)
    per_column, per_row = _BUCKET / (abs(dx) + 1e-18), _BUCKET / (abs(dy) + 1e-18)
    next_column = (column + 1 - u if dx > 0 else u - column) * per_column
    next_row = (row + 1 - v if dy > 0 else v - row) * per_row
    segments, best, walked = outlines.segments, math.inf, 0.0
    while walked < min(best, reach):
        if 0 <= row < outlines.rows and 0 <= column < outlines.columns:
            bucket = row * outlines.columns + column
            for index in range(outlines.starts[bucket], outlines.starts[bucket + 1]):
                x1, y1 = segments[index, 0] - x, segments[index, 1] - y
                x2, y2 = segments[index, 2] - x, segments[index, 3] - y
                side1, side2 = dx * y1 - dy * x1, dx * y2 - dy * x2
                if side1 * side2 <= 0 and side1 != side2:
                    distance = (x1 * y2 - y1 * x2) / (side2 - side1)
                    if 0 <= distance < best:
                        best = distance
        if next_column < next_row:
            walked, next_column = next_column, next_column + per_column
            column += 1 if dx > 0 else -1
        else:
            walked, next_row = next_row, next_row + per_row
            row += 1 if dy > 0 else -1
    return best if best <= reach else math.inf


@kernel
def clear_of(segments: Array, grid: Grid, shape: tuple[int, int], gap: float) -> Array:
    """The mask of the cells whose centres are at least `gap` from every segment."""
    clear = np.ones(shape, np.bool_)
    side = grid.resolution
    for index in range(len(segments)):
        x1, y1, x2, y2 = segments[index]
        left, right = min(x1, x2) - gap - grid.x, max(x1, x2) + gap - grid.x
        bottom, top = min(y1, y2) - gap - grid.y, max(y1, y2) + gap - grid.y
        for row in range(max(int(bottom / side), 0), min(int(top / side) + 1, shape[0])):
            for column in range(max(int(left / side), 0), min(int(right / side) + 1, shape[1])):
                if clear[row, column]:
                    x, y = grid.x + (column + 0.5) * side, grid.y + (row + 0.5) * side
                    dx, dy = _offset_to(segments, index, x, y)
                    clear[row, column] = dx * dx + dy * dy >= gap * gap - 1e-9
    return clear


@kernel
def encloses(polygon: Array, x: float, y: float) -> bool:
    """Whether a point lies inside a polygon, by counting crossings."""
    inside = False
    for index in range(len(polygon)):
        x1, y1 = polygon[index - 1, 0], polygon[index - 1, 1]
        x2, y2 = polygon[index, 0], polygon[index, 1]
        if (y1 > y) != (y2 > y) and x < x1 + (y - y1) * (x2 - x1) / (y2 - y1):
            inside = not inside
    return inside
