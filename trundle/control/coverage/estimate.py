"""How much floor a job has, how much of it is clean, and how long the rest will take."""

import math
from collections.abc import Callable
from typing import NamedTuple

import cv2
import numpy as np

from trundle.control.safety.guard import assured_speed
from trundle.core.grid import without_specks
from trundle.hardware.profile import Profile
from trundle.perception.keys import PerceptionKeys
from trundle.perception.mapping.costmap import Costmap

# Metres at full pace that a metre of edge, and a head's width of lane, come to with their turns
# and links. Fitted to runs of `vacuum` in six homes.
_PER_EDGE, _PER_LANE = 1.15, 1.42
_FEELING_THE_WAY = 1.6  # times as long that an edge takes by sonar
# Path length over straight distance; seconds to dock.
_HOMEWARD_DETOUR, _DOCKING_SECONDS = 1.5, 20.0
_CHARGED = 0.95  # the state of charge at which recharging ends
_SPECK = 0.01  # m²; not gone back for


class Outlook(NamedTuple):
    """A cleaning job's progress: its `area` in m², the share `cleaned`, and the time left."""

    area: float = 0.0
    cleaned: float = 0.0
    seconds_left: float | None = None  # None unless a job has been estimated

    @classmethod
    def of(cls, board: PerceptionKeys) -> Callable[[], "Outlook"]:
        """A function that computes the outlook from a snapshot, to be run as a background job."""
        costmap, profile = board.costmap.snapshot(), board.profile
        charge, recharge_at = (
            board.battery,
            board.cleaning_job.recharge_at if "cleaning_job" in board else None,
        )
        is_recharging = board.battery_state.on_charger and charge < _CHARGED

        def look_ahead() -> Outlook:
            counted = cls(costmap.area(costmap.owed), costmap.coverage)
            if recharge_at is None:
                return counted
            waiting = (_CHARGED - charge) * profile.battery.charging if is_recharging else 0.0
            left = _seconds_left(
                costmap, profile, _CHARGED if is_recharging else charge, recharge_at
            )
            return counted._replace(seconds_left=waiting + left)

        return look_ahead


def work_left(costmap: Costmap) -> tuple[float, float]:
    """The metres of edge that are still dirty, and the metres of lane to cover all dirty floor."""
    side = costmap.grid.resolution
    dirty = without_specks(costmap.cleanable & ~costmap.cleaned, _SPECK / side**2)
    contours = cv2.findContours(
        costmap.cleanable.view(np.uint8), cv2.RETR_LIST, cv2.CHAIN_APPROX_NONE
    )
    # An edge is done once the floor just inside it is.
    near_clean = cv2.dilate(costmap.cleaned.view(np.uint8), np.ones((5, 5), np.uint8))
    edges = sum(
        cv2.arcLength(cv2.approxPolyDP(ring, 1.0, closed=True), closed=True)
        * (1 - near_clean[tuple(ring[:, 0, ::-1].T)].mean())
        for ring in contours[0]
    )
    return float(edges) * side, costmap.area(dirty) / costmap.body.head_width


def _seconds_left(costmap: Costmap, profile: Profile, charge: float, recharge_at: float) -> float:
    edges, lanes = work_left(costmap)
    if profile.maps_by_sonar:
        edges *= _FEELING_THE_WAY
    pace = min(assured_speed(profile, forward=True), profile.top_speed(brush=True))
    battery = profile.battery
    working = (_PER_EDGE * edges + _PER_LANE * lanes) / pace
    if costmap.dock is None:
        return working
    floor = costmap.grid.centres(np.argwhere(costmap.cleanable[::8, ::8]) * 8) - costmap.dock
    way_home = np.hypot(*floor.T).mean() if len(floor) else costmap.pose.distance_to(costmap.dock)
    homing = _HOMEWARD_DETOUR * float(way_home) / pace + _DOCKING_SECONDS
    shortfall = working / (battery.cleaning or battery.driving) - max(charge - recharge_at, 0.0)
    stops = max(math.ceil(shortfall / max(_CHARGED - recharge_at, 0.05)), 0)
    on_arrival = min(recharge_at, charge) - homing / battery.driving
    return working + homing + stops * (2 * homing + (_CHARGED - on_arrival) * battery.charging)
