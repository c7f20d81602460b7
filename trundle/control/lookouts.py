"""Where a robot with sonars should next stop and look around, to map the room that it is in."""

import cv2
import numpy as np

from trundle.control.planner import Planner
from trundle.grid import distance_from, stamp_disc
from trundle.kernels import Array
from trundle.perception.floor_plan import FloorPlan
from trundle.perception.occupancy import FREE_BELOW
from trundle.perception.sonar.bounds import Bounds

_EARSHOT = 0.75  # a look tells most about what lies within this
_APART = 0.35
_ROOM_TO_LOOK = 0.08
_FADING = 0.3  # what a place is worth after each look at it
_LEAST_GAIN = 0.25  # metres of the free floor's rim
_LOOKING = 1.5  # a look takes as long as driving so far
_STEP_OUT = 0.7


def route_to_lookout(plan: FloorPlan, bounds: Bounds, looked_from: Array) -> Array | None:
    """To the place that promises most for the drive, or None if no look is worth taking."""
    gains = _gains(plan, bounds, looked_from)
    worthy = plan.reachable & plan.with_gap(_ROOM_TO_LOOK) & (gains >= _LEAST_GAIN)
    for x, y in looked_from:
        taken = np.zeros_like(worthy)
        stamp_disc(taken, plan.grid, x, y, _APART)
        worthy &= ~taken
    cells = np.argwhere(worthy)
    places = plan.grid.centres(cells)
    allowed = _safest(bounds, places, looked_from, plan.body.radius)
    if not allowed.any():
        return None
    drives = np.hypot(*(places - plan.pose.point).T)
    merits = allowed * gains[cells[:, 0], cells[:, 1]] / (_LOOKING + drives) ** 2
    x, y = places[merits.argmax()]
    return Planner(plan).route_to((x, y), within=_ROOM_TO_LOOK)


def _gains(plan: FloorPlan, bounds: Bounds, looked_from: Array) -> Array:
    """For each cell, how much of the rim of the free floor a look from there might push back."""
    side, free = plan.grid.resolution, plan.log_odds < FREE_BELOW
    rim = (distance_from(free) == 1) & (distance_from(plan.occupied) > 2)
    places = plan.grid.centres(np.argwhere(rim))
    looks = (np.linalg.norm(places[:, None] - looked_from, axis=2) < _EARSHOT).sum(axis=1)
    is_inside = (bounds.depths_of(places) < np.array(bounds.offsets) - 2 * side).all(axis=1)
    worth = np.zeros(rim.shape, np.float32)
    worth[rim] = side * is_inside * _FADING**looks
    span = 2 * round(_EARSHOT / side) + 1
    disc = cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (span, span)).astype(np.float32)
    return cv2.filter2D(worth, -1, disc, borderType=cv2.BORDER_CONSTANT)


def _safest(bounds: Bounds, places: Array, looked_from: Array, radius: float) -> Array:
    """The places within the walls. Toward a wall that is not known yet, any step might lead
    through a door, so the robot takes one only when it must, and first away from its dock."""
    depths, offsets = bounds.depths_of(places), np.array(bounds.offsets)
    been = bounds.depths_of(np.vstack([looked_from, (0.0, 0.0)])).max(axis=0)
    limits = np.where(np.isfinite(offsets), offsets, bounds.open_to) - radius
    limits = np.maximum(limits, np.where(np.isfinite(offsets), -np.inf, been + radius))
    for opened in ([], [2], [1, 3], [0]):
        limits[opened] += np.where(np.isfinite(offsets[opened]), 0.0, _STEP_OUT)
        if (within := (depths <= limits).all(axis=1)).any():
            break
    return np.asarray(within)
