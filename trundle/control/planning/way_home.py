"""How far it is to the dock, and whether the battery still covers that."""

import math

import numpy as np

from trundle.control.planning.planner import planner_for
from trundle.hardware.profile import Profile
from trundle.perception.mapping.costmap import Costmap

_MEASURE_AFTER = 3.0  # metres driven before a measurement is stale
_HOMEWARD_PACE = 0.4  # share of the top speed, allowing for turns and detours
_DOCKING_SECONDS = 60.0


class WayHome:
    """An upper bound on the distance to the dock, and the charge that it takes to drive.

    The distance is at most the last measurement plus what has been driven since, so it is measured
    again only when that bound is not good enough.

    `reserve` is the largest share of the battery that any condition wants left on arrival.
    """

    def __init__(self, profile: Profile) -> None:
        self._speed = _HOMEWARD_PACE * profile.top_speed(brush=False)
        self._endurance = profile.battery.driving
        self._measured = self.driven_since = self.reserve = 0.0

    def note_measured(self, distance: float) -> None:
        """Record a fresh measurement of the distance to the dock, in metres."""
        self._measured, self.driven_since = distance, 0.0

    def needs_measuring(self, charge: float) -> bool:
        """Whether the bound has grown too loose to go by, at this state of charge."""
        is_stale = self.driven_since > _MEASURE_AFTER
        return is_stale and charge < self._needed(self.driven_since) + self.reserve

    def takes(self, charge: float, reserve: float) -> bool:
        """Whether setting out now would leave no more than the reserve."""
        return charge < self._needed(min(self.driven_since, _MEASURE_AFTER)) + reserve

    def _needed(self, further: float) -> float:
        return ((self._measured + further) / self._speed + _DOCKING_SECONDS) / self._endurance


def distance_to_dock(costmap: Costmap) -> float:
    """How far it is to drive to the dock, in metres; as the crow flies if no way is known."""
    dock = costmap.dock or costmap.pose.point
    driven = float(planner_for(costmap).distances(np.array([costmap.pose.point, dock]))[0, 1])
    return driven if math.isfinite(driven) else costmap.pose.distance_to(dock)
