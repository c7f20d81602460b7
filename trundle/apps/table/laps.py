"""Telling when the robot has been all the way round a table."""

import math
from typing import NamedTuple

from trundle.apps.table.corners import Corners
from trundle.core.geometry import Point, Pose, wrap
from trundle.hardware.drives import Drive

_SAME_HEADING = 0.7  # radians within which two stops face the same way
_SAME_PLACE, _SAME_SPOT = 0.15, 0.015  # metres: a place that is come back to; not having moved
_OVERLAP = 0.3  # metres of edge that are felt twice, at least
_MOST_IN_ONE_PLACE = 25  # stops at the edge without getting on, before the lap fails
_LONGEST = 20.0  # metres after which a lap fails


class _Stop(NamedTuple):
    """Where the robot stood on meeting the edge, with the lap's radians and metres until then."""

    point: Point
    turned: float
    along: float


class Lap:
    """The progress of one lap round a table.

    `side` is 1 with the edge on the left and -1 with it on the right. `pivot` is the point of the
    edge that was met last, in the map frame. `turned`, in radians, grows by a full turn in a lap.
    """

    def __init__(self, side: int, drive: Drive, heading: float) -> None:
        self.side, self._heading = side, heading
        self._bend = 2 * drive.radius_error / drive.track  # in a metre, by unequal wheels
        self.pivot: Point | None = None
        self.turned = 0.0
        self._stops: list[_Stop] = []
        self._ends_at = math.inf

    @property
    def leading(self) -> Corners:
        """The front corner away from the edge, whose touches lie further round the table."""
        return Corners.FRONT_RIGHT if self.side > 0 else Corners.FRONT_LEFT

    @property
    def is_complete(self) -> bool:
        """Whether the robot has come round to an earlier stop, and far enough on to overlap."""
        return bool(self._stops) and self._stops[-1].along >= self._ends_at

    @property
    def is_cornered(self) -> bool:
        """Whether edge after edge has been met on one spot, with no room to back off."""
        return self._has_stayed(3, _SAME_SPOT)

    @property
    def trouble(self) -> str | None:
        """Why the lap cannot be completed, or None."""
        if self.turned < -1.5 * math.tau:
            return "this is the edge of a hole, not of the table; start facing away from it"
        if self._has_stayed(_MOST_IN_ONE_PLACE, _SAME_PLACE / 2):
            return "there is too little room here to get on round the table"
        if self._stops and self._stops[-1].along > _LONGEST:
            return f"the edge has not come round after {_LONGEST:g} m"
        if self.turned > 4 * math.tau:
            return "the table is too small to drive round, or a downward sensor flickers"
        return None

    def follow(self, heading: float) -> None:
        """Add to `turned`, from this tick's heading in radians."""
        self.turned -= self.side * wrap(heading - self._heading)
        self._heading = heading

    def meet_edge(self, pivot: Point, pose: Pose) -> None:
        """Record meeting the edge at `pivot` from `pose`, and see if the lap has come round."""
        last = self._stops[-1] if self._stops else _Stop(pose.point, 0.0, 0.0)
        stop = _Stop(pose.point, self.turned, last.along + pose.distance_to(last.point))
        # A full turn alone proves nothing: before a hollow corner the robot has turned further.
        for earlier in self._stops[1:]:
            drift = _SAME_PLACE + self._bend * (stop.along - earlier.along) ** 2 / math.tau
            faces_alike = abs(stop.turned - earlier.turned - math.tau) < _SAME_HEADING
            if faces_alike and pose.distance_to(earlier.point) < drift:
                self._ends_at = min(self._ends_at, stop.along + drift + _OVERLAP)
        self.pivot = pivot
        self._stops.append(stop)

    def _has_stayed(self, stops: int, within: float) -> bool:
        lately = [stop.point for stop in self._stops[-stops:]]
        return len(lately) == stops and all(math.dist(at, lately[0]) < within for at in lately)
