"""The edge pass: along every wall and round every leg, at a steady gap."""

import cv2
import numpy as np
import scipy

from trundle.control.coverage.strokes import dirty_floor, join_strokes, wipe
from trundle.control.planning import paths
from trundle.core.geometry import closed
from trundle.core.grid import Grid, distance_from, interpolate, without_specks
from trundle.core.kernels import Array, kernel
from trundle.perception.mapping.costmap import Costmap

_LONGEST_IDLE = 0.6  # metres: a shorter stretch with nothing to clean is driven through
_LEAST_GAIN = 0.01  # m² that a stroke must clean
_SPECK = 0.004  # m²: smaller dirty patches are ignored


def plan_edges(costmap: Costmap, room: Array | None) -> Array | None:
    """A route along the room's edges that are not clean yet, or None if there are none."""
    dirty = dirty_floor(costmap, None) & ~costmap.with_gap(0.0)  # what lanes would not reach
    dirty = without_specks(dirty, _SPECK / costmap.grid.resolution**2)
    strokes = []
    for ring in _rings(costmap):
        inside = np.ones(len(ring), bool) if room is None else costmap.grid.look_up(room, ring)
        strokes += [
            wipe(dirty, costmap, line) for line in _working_stretches(costmap, ring, inside, dirty)
        ]
    return join_strokes(costmap, [stroke for stroke in strokes if stroke.gain >= _LEAST_GAIN])


def _rings(costmap: Costmap) -> list[Array]:
    """The closed lines on which the body is the edge gap from the nearest thing, longest first."""
    level = costmap.body.radius + costmap.gaps.edge + costmap.edge_uncertainty
    roomy = costmap.reachable & costmap.with_gap(costmap.gaps.edge)
    contours, _ = cv2.findContours(roomy.view(np.uint8), cv2.RETR_LIST, cv2.CHAIN_APPROX_NONE)
    rings = []
    for contour in sorted(contours, key=len, reverse=True):
        ring = costmap.grid.centres(contour[:, 0, ::-1])
        _settle(ring, costmap.clearance, costmap.grid, level)
        ring = scipy.ndimage.gaussian_filter1d(ring, 1.0, axis=0, mode="wrap")
        rings.append(paths.resample(closed(ring)))
    return rings


def _working_stretches(costmap: Costmap, ring: Array, inside: Array, dirty: Array) -> list[Array]:
    """The parts of a ring that pass dirty floor, and the short idle bits between them."""
    low, high = costmap.grid.cells(ring.min(axis=0)), costmap.grid.cells(ring.max(axis=0))
    margin = round(costmap.body.head_width / costmap.grid.resolution)
    (top, left), (bottom, right) = np.maximum(low - margin, 0), high + margin
    from_dirt = distance_from(dirty[top:bottom, left:right]) * costmap.grid.resolution
    reach = costmap.body.head_width / 2 - costmap.grid.resolution
    working = inside & (costmap.grid.starting_at(top, left).look_up(from_dirt, ring) < reach)
    if not working.any():
        return []
    span = round(_LONGEST_IDLE / paths.SPACING) | 1
    working = scipy.ndimage.grey_closing(working, size=span, mode="wrap")
    first_idle = int(np.argmin(working))
    ring, working = np.roll(ring, -first_idle, axis=0), np.roll(working, -first_idle)
    return [ring[start:end] for start, end in paths.runs(working)]


@kernel
def _settle(points: Array, clearance: Array, grid: Grid, level: float) -> None:
    """Slide cell centres along the clearance's gradient, onto the contour at `level` metres."""
    half = grid.resolution / 2
    for point in points:
        x, y = point[0], point[1]
        excess = interpolate(clearance, grid, x, y) - level
        dx = interpolate(clearance, grid, x + half, y) - interpolate(clearance, grid, x - half, y)
        dy = interpolate(clearance, grid, x, y + half) - interpolate(clearance, grid, x, y - half)
        if excess < 3 * half:  # further out, the line runs along unseen floor and not a wall
            point[0] -= excess * dx / grid.resolution
            point[1] -= excess * dy / grid.resolution
