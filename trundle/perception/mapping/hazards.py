"""Drops and bumps: what the lidar cannot see, remembered where it was felt."""

import math
from collections.abc import Callable

import numpy as np

from trundle.core.geometry import Point, Pose, on_circle
from trundle.core.kernels import Array, tick_kernel
from trundle.hardware.profile import Profile
from trundle.perception.contacts import SURE_AFTER, Contacts
from trundle.perception.mapping.slam.correction import Correction

_NO_POINTS = np.empty((0, 2))
_SPACING = 0.015  # metres: a point this near a remembered one adds nothing
_BUMP_SPREAD = np.radians([-30, -15, 0, 15, 30])  # bearings round a bump that are marked
# Metres from a known drop within which one reading counts: it may be a corner's tip.
_SAME_DROP = 0.35
_RECKONED_FOR = 0.6  # metres: wheels alone then misplace a drop by about the guard's margin


class Hazards:
    """The remembered `drops` and `bumps`, as points in the map frame.

    `points` holds them and the points of all fences. A robot with only dead reckoning keeps a drop
    for a short distance: after that it would avoid a place where there is none.
    """

    def __init__(self, profile: Profile) -> None:
        self._radius = profile.body.radius
        self._poses: list[Pose] = []
        self.drops = self.bumps = self.points = self._fences = np.empty((0, 2))
        self._time, self._felt_at = 0.0, dict[Point, float]()
        self._keeps_for = _RECKONED_FOR if profile.only_reckons else math.inf
        self._driven, self._kept_until = 0.0, dict[Point, float]()

    @property
    def summary(self) -> str:
        """How many points are remembered, for the page."""
        return f"drops {len(self.drops)}, bumps {len(self.bumps)}"

    def remember(
        self,
        time: float,
        contacts: Contacts,
        pose: Pose,
        at_dock: bool,
        is_trodden: Callable[[Point], bool],
    ) -> Array:
        """Put what is felt on the map, and return the points that came or went."""
        self._time = time
        self._driven += pose.distance_to(self._poses[-1].point) if self._poses else 0.0
        # A sensor that is sure now first fired some ticks ago, and that is where the edge is.
        self._poses = [*self._poses, pose][-SURE_AFTER:]
        if not (contacts.cliff.alarm or contacts.bump.alarm or self._keeps_for < math.inf):
            return _NO_POINTS
        gone, known = self._forget_old_drops(), len(self.points)
        if contacts.cliff.bearing is not None:
            over_edge = self._poses[0].transform(contacts.cliff.places[contacts.cliff.sure])
            self.drops = self._with(self.drops, over_edge)
        if contacts.cliff.alarm:
            glimpsed = pose.transform(contacts.cliff.just_on)
            likely = [
                self.distance_to_drop(at) < _SAME_DROP and not is_trodden(at) for at in glimpsed
            ]
            self.drops = self._with(self.drops, glimpsed[likely])
        if contacts.bump.bearing is not None and not at_dock:
            rim = on_circle(self._radius, contacts.bump.bearing + _BUMP_SPREAD)
            self.bumps = self._with(self.bumps, pose.transform(rim))
        return np.vstack([gone, self.points[known:]]) if len(gone) else self.points[known:]

    def distance_to_drop(self, point: Point) -> float:
        """The metres from a point to the nearest known drop, or infinity if there is none."""
        return _distance(self.drops, *point)

    def forget_bumps(self) -> Array:
        """Forget every bump, and return the points that were removed."""
        gone, self.bumps = self.bumps, np.empty((0, 2))
        self.fence(self._fences)
        return gone

    def fence(self, points: Array) -> Array:
        """Take these in place of the earlier fences. Returns the points that came or went."""
        changed, self._fences = np.vstack([self._fences, points]), points
        self.points = np.vstack([points, self.drops, self.bumps])
        return changed

    def recall(self, drops: Array) -> None:
        """Add drops that were found earlier, as points in the map frame."""
        self.drops = self._with(self.drops, drops)

    def corrected(self, correction: Correction) -> Array:
        """Where the points lie once a loop has closed. Fences stay where they were drawn."""
        felt = (self._moved(correction, points) for points in (self.drops, self.bumps))
        return np.vstack([self._fences, *felt])

    def correct(self, correction: Correction) -> None:
        """Move the drops and bumps by a loop closure's correction."""
        times = [self._felt_at[x, y] for x, y in (*self.drops, *self.bumps)]
        self.drops, self.bumps = (self._moved(correction, p) for p in (self.drops, self.bumps))
        felt = zip((*self.drops, *self.bumps), times, strict=True)
        self._felt_at, self._poses = {(x, y): time for (x, y), time in felt}, []
        self.fence(self._fences)

    def shift(self, shift: Pose) -> None:
        """Move the drops along with the robot."""
        before, self.drops, self._poses = self.drops, np.empty((0, 2)), []
        self.recall(shift.transform(before))
        self.fence(self._fences)

    def _forget_old_drops(self) -> Array:
        if self._keeps_for == math.inf:
            return self.drops[:0]
        is_old = np.array([self._kept_until[x, y] < self._driven for x, y in self.drops], bool)
        gone: Array = self.drops[is_old]
        self.drops = self.drops[~is_old]
        if len(gone):
            self.fence(self._fences)
        return gone

    def _moved(self, correction: Correction, points: Array) -> Array:
        return correction.points(points, np.array([self._felt_at[x, y] for x, y in points]))

    def _with(self, known: Array, points: Array) -> Array:
        for point in points:
            if _distance(known, *point) > _SPACING:
                known, self.points = np.vstack([known, point]), np.vstack([self.points, point])
                self._felt_at[point[0], point[1]] = self._time
                self._kept_until[point[0], point[1]] = self._driven + self._keeps_for
        return known


@tick_kernel
def _distance(points: Array, x: float, y: float) -> float:
    least = math.inf
    for index in range(len(points)):
        least = min(least, math.hypot(points[index, 0] - x, points[index, 1] - y))
    return least
