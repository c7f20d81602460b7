"""Trapezoidal decomposition (de Berg et al., Computational Geometry, chapter 6).

A line sweeps along the building's main direction and cuts the floor at each corner that it meets.
The pieces are convex, so the middle of each sees all of it but what furniture hides.
"""

import math
from itertools import pairwise
from typing import NamedTuple

import cv2
import numpy as np

from trundle.core.geometry import Pose
from trundle.core.grid import Grid
from trundle.core.kernels import Array
from trundle.perception.mapping.segments import fit_segments, lengths
from trundle.perception.mapping.walls import main_direction
from trundle.perception.rooms.outlines import outline_of
from trundle.perception.rooms.partition import (
    Door,
    Partition,
    labelled_by_size,
    without_islands,
    without_slits,
)

_THINNEST = 0.15  # metres: corners that the line meets within this are cut at once


class Trapezoids(NamedTuple):
    """The convex pieces of a floor, by their corners in metres."""

    corners: Array  # of shape (n, 4, 2)

    @property
    def middles(self) -> Array:
        """The mean of each trapezoid's corners, as rows of x and y."""
        middles: Array = self.corners.mean(axis=1)
        return middles

    def partition(self, floor: Array, grid: Grid) -> Partition:
        """Each trapezoid as a room, and each cut as a door."""
        bare, cores = without_islands(floor, grid.resolution), np.zeros(floor.shape, np.int32)
        for label, corners in enumerate(self.corners, start=1):
            cv2.fillConvexPoly(cores, grid.cells(corners)[:, ::-1].astype(np.int32), label)
        labels = labelled_by_size(
            cores * without_slits(bare, grid.resolution), bare, grid.resolution
        )
        return Partition(labels, _borders(labels, grid))


def split_into_trapezoids(floor: Array, grid: Grid) -> Trapezoids:
    """The trapezoidal decomposition of a floor mask.

    Free-standing furniture is left out: every chair leg would make three more pieces.
    """
    wide = without_slits(without_islands(floor, grid.resolution), grid.resolution)
    rings = outline_of(wide, grid)
    if not rings:
        return Trapezoids(np.empty((0, 4, 2)))
    edges = np.vstack([np.stack([ring, np.roll(ring, -1, axis=0)], axis=1) for ring in rings])
    frames = [Pose(theta=main_direction(edges) + turn) for turn in (0, math.pi / 2)]
    sweeps = [frame.transform(_sweep(frame.inverse().transform(edges))) for frame in frames]
    # The way that needs the least cutting gives the stoutest pieces.
    return Trapezoids(min(sweeps, key=lambda corners: lengths(corners[:, 1:3]).sum()))


def _sweep(edges: Array) -> Array:
    """The trapezoids inside closed rings of edges, cut along lines of constant x."""
    stops = [edges[..., 0].min()]
    for x in np.unique(edges[..., 0]):
        if x > stops[-1] + _THINNEST:
            stops.append(x)
    edges[..., 0] = np.array(stops)[np.searchsorted(stops, edges[..., 0], side="right") - 1]
    (x1, y1), (x2, y2) = edges.transpose(1, 2, 0)

    def heights(which: Array, x: float) -> Array:
        found: Array = y1[which] + (x - x1[which]) * (y2 - y1)[which] / (x2 - x1)[which]
        return found

    # Inside lies between the first edge crossed and the second, the third and the fourth, and so
    # on. A trapezoid lasts for as long as its two edges are such a pair.
    spans: dict[tuple[int, int], list[list[float]]] = {}
    for left, right in pairwise(stops):
        crossed = np.flatnonzero((np.minimum(x1, x2) <= left) & (np.maximum(x1, x2) >= right))
        upward = crossed[np.argsort(heights(crossed, (left + right) / 2))]
        for lower, upper in upward.reshape(-1, 2).tolist():
            runs = spans.setdefault((lower, upper), [])
            if runs and runs[-1][1] == left:
                runs[-1][1] = right
            else:
                runs.append([left, right])
    trapezoids = []
    for pair, runs in spans.items():
        for left, right in runs:
            (a, d), (b, c) = heights(np.array(pair), left), heights(np.array(pair), right)
            trapezoids.append([(left, a), (right, b), (right, c), (left, d)])
    return np.array(trapezoids).reshape(-1, 4, 2)


def _borders(labels: Array, grid: Grid) -> list[Door]:
    pairs, points = [], []
    for step in ((0, 1), (1, 0)):
        here, beyond = labels[: -step[0] or None, : -step[1] or None], labels[step[0] :, step[1] :]
        meet = (here != beyond) & (here > 0) & (beyond > 0)
        pairs.append(np.sort(np.column_stack([here[meet], beyond[meet]])))
        points.append(grid.centres(np.argwhere(meet) + np.array(step) / 2))
    rooms, groups = np.unique(np.vstack(pairs), axis=0, return_inverse=True)
    cuts = fit_segments(np.vstack(points), groups.ravel()).tolist()
    return [
        Door((a, b), (tuple(start), tuple(end)))
        for (a, b), (start, end) in zip(rooms.tolist(), cuts, strict=True)
        if start != end
    ]
