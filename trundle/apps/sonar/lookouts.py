"""Where a robot with sonars should next stop and look around, to map the room that it is in."""

from dataclasses import replace

import cv2
import numpy as np

from trundle.apps.sonar.bounds import Bounds
from trundle.apps.sonar.faces import WIDEST_DOOR
from trundle.control.planning.planner import planner_for
from trundle.core.grid import distance_from, stamp_disc
from trundle.core.kernels import Array
from trundle.perception.mapping.costmap import Costmap
from trundle.perception.mapping.occupancy import FREE_BELOW

_EARSHOT = 0.75  # metres; a look tells most about what lies within this
_APART = 0.35  # metres from an earlier look within which another gains nothing
_ROOM_TO_LOOK = 0.08  # metres of gap round the body at a lookout
_FADING = 0.3  # factor on a place's worth for each look at it
_LEAST_GAIN = 0.25  # metres of the free floor's rim
_UNVISITED = (
    1.0  # so much rim a square metre is worth that has had no look, while a wall is missing
)
_LOOKING = 1.5  # a look takes as long as driving so many metres
_SHORT_OF_JAMBS = 0.04  # metres by which the robot stays short of a possible doorway
_LEAST_SPREAD = 0.12  # metres further along a missing wall that make a new look worthwhile


def route_to_lookout(costmap: Costmap, bounds: Bounds, looked_from: Array) -> Array | None:
    """A path to the lookout with the best gain for the drive; None if no look is worth taking.

    Toward a wall that is not known yet, any gap might be a door. So the robot goes through one only
    after it has listened for that wall from as far to either side as it can get.
    """
    places = costmap.grid.centres(np.moveaxis(np.indices(costmap.log_odds.shape), 0, -1))
    depths, offsets = bounds.depths_of(places), np.array(bounds.offsets)
    worth = _worth(
        costmap, _looks(costmap, looked_from, _EARSHOT), is_walled=bool(np.isfinite(offsets).all())
    )
    gains = _within_earshot(
        costmap, worth * (depths < offsets - 2 * costmap.grid.resolution).all(axis=2)
    )
    gains *= (gains >= _LEAST_GAIN) & (_looks(costmap, looked_from, _APART) == 0)
    outside = (depths > offsets - costmap.body.radius).any(axis=2)
    near_gaps = outside | _risky(costmap, bounds, depths, costmap.body.radius + _SHORT_OF_JAMBS)
    beyond_guesses = (depths > np.array(bounds.guesses) - costmap.body.radius).any(axis=2)
    in_gaps = beyond_guesses | _risky(costmap, bounds, depths, _SHORT_OF_JAMBS)
    # A route ends a little short of its place, so one right beside a look would be chosen for ever.
    is_new = _looks(costmap, looked_from, _LEAST_SPREAD) == 0
    for merits, barred in (
        (gains, near_gaps),
        (_spreads(bounds, depths, looked_from) * is_new, near_gaps),
        (gains, in_gaps),
        (gains, beyond_guesses),
    ):
        within = replace(costmap, blocked=costmap.blocked | barred)
        allowed = (merits > 0) & within.reachable & costmap.with_gap(_ROOM_TO_LOOK) & ~barred
        if allowed.any():
            drives = np.hypot(*(places[allowed] - costmap.pose.point).T)
            x, y = places[allowed][(merits[allowed] / (_LOOKING + drives) ** 2).argmax()]
            return planner_for(within).route_to((x, y), within=_ROOM_TO_LOOK)
    return None


def _risky(costmap: Costmap, bounds: Bounds, depths: Array, within: float) -> Array:
    """A mask of the cells that may be within that distance of a doorway.

    It also covers the dock's wall, which gives no echo until it is faced.
    """
    doubtful = np.isinf(bounds.offsets) & (
        depths > np.maximum(np.array(bounds.open_to) - within, 0.0)
    )
    free = costmap.log_odds < FREE_BELOW
    risky: Array = _in_gaps(costmap, free, within) & doubtful[..., 1::2].any(axis=2)
    risky |= _in_gaps(costmap, free.T, within).T & doubtful[..., ::2].any(axis=2)
    if costmap.dock:
        risky |= depths[..., 0] > bounds.depths_of(np.array([costmap.dock]))[0, 0]
    return risky


def _spreads(bounds: Bounds, depths: Array, looked_from: Array) -> Array:
    """How much further along a missing wall each place lies than any look that was near it."""
    spreads, looks = np.zeros(depths.shape[:2]), bounds.depths_of(looked_from)
    for side in np.flatnonzero(np.isinf(bounds.offsets)) if len(looks) else ():
        front = looks[:, side].max() - _EARSHOT
        further = depths - looks[looks[:, side] >= front].max(axis=0)
        aside = further[..., [side - 1, side - 3]].max(axis=2)
        spreads = np.maximum(spreads, aside * (aside > _LEAST_SPREAD) * (depths[..., side] > front))
    return spreads


def _looks(costmap: Costmap, looked_from: Array, radius: float) -> Array:
    """For each cell, how many looks were taken within that radius."""
    counts = np.zeros(costmap.log_odds.shape, np.uint8)
    for x, y in looked_from:
        stamp_disc(near := np.zeros(counts.shape, bool), costmap.grid, x, y, radius)
        counts += near
    return counts


def _worth(costmap: Costmap, looks: Array, is_walled: bool) -> Array:
    """Each cell's worth to a look: the rim of the free floor, where no echo has fixed it."""
    side, free = costmap.grid.resolution, costmap.log_odds < FREE_BELOW
    rim = (distance_from(free) == 1) & (distance_from(costmap.occupied) > 2)
    worth: Array = side * rim * _FADING**looks
    return worth if is_walled else worth + _UNVISITED * side**2 * (costmap.reachable & (looks == 0))


def _within_earshot(costmap: Costmap, worth: Array) -> Array:
    span = 2 * round(_EARSHOT / costmap.grid.resolution) + 1
    disc = cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (span, span)).astype(np.float32)
    return cv2.filter2D(worth.astype(np.float32), -1, disc, borderType=cv2.BORDER_CONSTANT)


def _in_gaps(costmap: Costmap, free: Array, within: float) -> Array:
    """The cells near a row that is open for no more than a door's width."""
    jambs = np.ones((2 * round(within / costmap.grid.resolution) + 1, 1), np.uint8)
    passage = cv2.erode(np.ascontiguousarray(free).view(np.uint8), jambs)
    door = np.ones((1, round(WIDEST_DOOR / costmap.grid.resolution) | 1), np.uint8)
    return np.asarray(cv2.morphologyEx(passage, cv2.MORPH_OPEN, door) == 0)
