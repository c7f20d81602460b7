"""Straight segments, as arrays of shape (n, 2, 2): segment, end, coordinate."""

import numpy as np

from trundle.core.kernels import Array


def lengths(segments: Array) -> Array:
    """The length of each segment, in the unit of its coordinates."""
    found: Array = np.linalg.norm(segments[:, 1] - segments[:, 0], axis=1)
    return found


def headings(segments: Array) -> Array:
    """The direction of each segment from its first end to its second, in radians."""
    dx, dy = (segments[:, 1] - segments[:, 0]).T
    found: Array = np.arctan2(dy, dx)
    return found


def points_along(segments: Array, spacing: float) -> tuple[Array, Array]:
    """Points from end to end, no more than `spacing` apart, and the segment that each is on."""
    steps = (lengths(segments) // spacing).astype(int) + 1
    owners = np.repeat(np.arange(len(segments)), steps + 1)
    shares = (np.arange(len(owners)) - np.searchsorted(owners, owners)) / steps[owners]
    starts, ends = segments[owners, 0], segments[owners, 1]
    return starts + shares[:, None] * (ends - starts), owners


def fit_segments(points: Array, groups: Array) -> Array:
    """The total least squares line through each group's points, as long as they stretch."""
    _, groups, counts = np.unique(groups, return_inverse=True, return_counts=True)
    centres = np.column_stack([np.bincount(groups, axis) for axis in points.T]) / counts[:, None]
    x, y = (points - centres[groups]).T
    heading = np.arctan2(np.bincount(groups, 2 * x * y), np.bincount(groups, x * x - y * y)) / 2
    directions = np.column_stack([np.cos(heading), np.sin(heading)])
    along = x * directions[groups, 0] + y * directions[groups, 1]
    reach = np.zeros((len(counts), 2))
    np.minimum.at(reach[:, 0], groups, along)
    np.maximum.at(reach[:, 1], groups, along)
    segments: Array = centres[:, None] + reach[..., None] * directions[:, None]
    return segments
