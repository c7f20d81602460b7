"""Paths as evenly spaced points: measuring, resampling, smoothing and bending round obstacles."""

import math

import numpy as np

from trundle.core.grid import Grid, interpolate
from trundle.core.kernels import Array, kernel

SPACING = 0.02  # metres between a path's points

_NUDGE = 0.004  # metres by which a point is pushed sideways in one step
_MOST_NUDGES = 12


def length(line: Array) -> float:
    """The length of a polyline, in metres."""
    return float(np.hypot(*np.diff(line, axis=0).T).sum())


def resample(line: Array) -> Array:
    """The same line, with its points SPACING apart or a little less."""
    along = np.concatenate([[0.0], np.cumsum(np.hypot(*np.diff(line, axis=0).T))])
    stations = np.linspace(0, along[-1], max(math.ceil(along[-1] / SPACING), 1) + 1)
    return np.column_stack([np.interp(stations, along, values) for values in line.T])


def runs(mask: Array) -> list[tuple[int, int]]:
    """The start and the end (exclusive) of each run of true values."""
    changes = np.flatnonzero(np.diff(mask, prepend=False, append=False))
    return list(zip(changes[::2].tolist(), changes[1::2].tolist(), strict=True))


@kernel
def push_clear(points: Array, clearance: Array, grid: Grid, wanted: float) -> Array:
    """Move points sideways until they have the wanted clearance, or the most to be had there.

    Returns each point's clearance after that.
    """
    room, given = np.empty(len(points)), points.copy()
    for index in range(len(points)):
        x, y = given[index, 0], given[index, 1]
        here = interpolate(clearance, grid, x, y)
        if here < wanted:
            before, after = given[max(index - 2, 0)], given[min(index + 2, len(points) - 1)]
            heading = math.atan2(after[1] - before[1], after[0] - before[0])
            dx, dy = -_NUDGE * math.sin(heading), _NUDGE * math.cos(heading)
            if interpolate(clearance, grid, x + dx, y + dy) < here:
                dx, dy = -dx, -dy
            for _ in range(_MOST_NUDGES):
                there = interpolate(clearance, grid, x + dx, y + dy)
                if there < here + 0.2 * _NUDGE:
                    break
                share = min((wanted - here) / (there - here), 1.0)
                x, y, here = x + share * dx, y + share * dy, here + share * (there - here)
                if share < 1:
                    break
            points[index, 0], points[index, 1] = x, y
        room[index] = here
    return room


@kernel
def smooth(points: Array, rounds: int) -> None:
    """Draw each point but the ends toward the middle of its neighbours."""
    for _ in range(rounds):
        points[1:-1] = (points[:-2] + 2 * points[1:-1] + points[2:]) / 4
