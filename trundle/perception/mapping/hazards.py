"""Drops and bumps: what the lidar cannot see, remembered where it was felt."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from trundle.core.geometry import Point, Pose, on_circle
from trundle.core.kernels import Array, tick_kernel
from trundle.hardware.profile import Profile
from trundle.perception.contacts import SURE_IN_FLICKER, Contacts
from trundle.perception.mapping.slam.correction import Correction

TRUSTED_FOR = 3600.0  # seconds for which what was felt on a second occasion is not doubted

_NO_POINTS = np.empty((0, 2))
_SPACING = 0.015  # metres: a point this near a remembered one adds nothing
_BUMP_SPREAD = np.radians([-30, -15, 0, 15, 30])  # bearings round a bump that are marked
# Metres from a known drop within which one reading counts: it may be a corner's tip.
_SAME_DROP = 0.35
# Metres from a touch within which doubted points are believed again. A false drop may lie beside a
# true one, and to feel it costs little. Every bump is a collision.
_DROP_FELT_AGAIN, _BUMP_FELT_AGAIN = 0.1, 1.0
_RECKONED_FOR = 0.6  # metres: wheels alone then misplace a drop by about the guard's margin
_DRIVEN_OVER = 0.3  # body radii behind the axle; by then the corner of a drop would have been felt


@dataclass
class _Felt:
    """One point of a drop or a bump. Times are in seconds."""

    point: Point
    is_drop: bool
    felt_at: float
    kept_until: float  # metres driven
    confirmed_at: float = -math.inf  # when it was felt on a second occasion
    is_doubted: bool = False


class Hazards:
    """The remembered `drops` and `bumps`, as points in the map frame.

    `points` holds those that are believed, and the points of all fences: paths keep clear of them.
    The `doubted` ones may be false. Paths cross them, and the guard creeps there. They are believed
    again if they are felt again, and forgotten once the robot has driven over them.

    A robot with only dead reckoning keeps a drop for a short distance: after that it would avoid a
    place where there is none.
    """

    def __init__(self, profile: Profile) -> None:
        self._radius, self._half_track = profile.body.radius, profile.drive.track / 2
        self._poses: list[Pose] = []
        self._felt: list[_Felt] = []
        self._on_borne_floor: list[_Felt] = []  # to be doubted once the robot has backed away
        self.drops = self.believed_drops = self.bumps = _NO_POINTS
        self.points = self.doubted = self.fences = _NO_POINTS
        self._time = self._calm_at = self._driven = 0.0
        self._keeps_for = _RECKONED_FOR if profile.only_reckons else math.inf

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
        has_borne: Callable[[Point], bool],
    ) -> Array:
        """Put what is felt on the map, and return the points that came or went."""
        self._time, cliff = time, contacts.cliff
        changed: list[_Felt] = []
        if self._keeps_for < math.inf:
            self._driven += pose.distance_to(self._poses[-1].point) if self._poses else 0.0
            changed += self._forget(lambda one: one.is_drop and one.kept_until < self._driven)
        self._poses.append(pose)
        del self._poses[:-SURE_IN_FLICKER]
        if not (cliff.alarm or contacts.bump.alarm):
            self._calm_at = time
            if self._on_borne_floor or len(self.doubted):
                changed += self._reconsider(pose)
            return self._updated(changed)
        if cliff.bearing is not None:
            # A sensor that is sure now first fired some ticks ago, and that is where the edge is.
            for x, y in self._poses[-cliff.sure_after :][0].transform(cliff.places[cliff.sure]):
                changed += self._feel_drop((x, y), has_borne((x, y)))
        if cliff.alarm and not cliff.is_flickering:
            for x, y in pose.transform(cliff.just_on):
                if _distance(self.drops, x, y) < _SAME_DROP and not has_borne((x, y)):
                    changed += self._add((x, y), is_drop=True)
        if contacts.bump.bearing is not None and not at_dock:
            for x, y in pose.transform(
                on_circle(self._radius, contacts.bump.bearing + _BUMP_SPREAD)
            ):
                changed += self._feel_bump((x, y))
        return self._updated(changed)

    def distance_to_drop(self, point: Point) -> float:
        """The metres from a point to the nearest drop that is believed; infinity if none is."""
        return _distance(self.believed_drops, *point)

    def unconfirmed_bumps(self, since: float) -> Array:
        """The believed bumps that have not been felt a second time since that time."""
        return _points_of(one for one in self._unconfirmed(since) if not one.is_drop)

    def doubt_drops(self, since: float) -> Array:
        """Doubt the drops that have not been felt a second time since then, and return them."""
        return self._updated(self._doubt(one for one in self._unconfirmed(since) if one.is_drop))

    def doubt_bumps(self, points: Array) -> Array:
        """Doubt the bumps at these points, and return them."""
        chosen = {(x, y) for x, y in points}
        return self._updated(self._doubt(one for one in self._felt if one.point in chosen))

    def fence(self, points: Array) -> Array:
        """Take these in place of the earlier fences. Returns the points that came or went."""
        changed, self.fences = np.vstack([self.fences, points]), points
        self._update_arrays()
        return changed

    def recall(self, drops: Array, has_borne: Callable[[Point], bool] = lambda _: False) -> None:
        """Add drops that were found earlier, doubting those on floor that has borne the robot."""
        for x, y in drops:
            self._felt.append(_Felt((x, y), True, self._time, self._driven + self._keeps_for))
            self._felt[-1].is_doubted = has_borne((x, y))
        self._update_arrays()

    def corrected(self, correction: Correction) -> Array:
        """Where the `points` lie once a loop has closed. Fences stay where they were drawn."""
        believed = [one for one in self._felt if not one.is_doubted]
        return np.vstack([self.fences, _moved(correction, believed)])

    def correct(self, correction: Correction) -> None:
        """Move the drops and bumps by a loop closure's correction."""
        self._move(self._felt, _moved(correction, self._felt))

    def shift(self, shift: Pose) -> None:
        """Move the drops along with the robot."""
        drops = [one for one in self._felt if one.is_drop]
        for one in drops:
            one.kept_until = self._driven + self._keeps_for
        self._move(drops, shift.transform(self.drops))

    def _move(self, felt: list[_Felt], points: Array) -> None:
        for one, (x, y) in zip(felt, points, strict=True):
            one.point = x, y
        self._poses = []
        self._update_arrays()

    def _feel_drop(self, point: Point, is_on_borne_floor: bool) -> list[_Felt]:
        earlier = self._felt_earlier(point, True, _SAME_DROP)
        again = [o for o in earlier if math.dist(o.point, point) < _DROP_FELT_AGAIN]
        believed = self._confirm([one for one in earlier if not one.is_doubted] + again)
        new = self._add(point, is_drop=True)
        if is_on_borne_floor and not again and self._keeps_for == math.inf:
            self._on_borne_floor += new
        elif earlier:
            self._confirm(new)
        return believed + new

    def _feel_bump(self, point: Point) -> list[_Felt]:
        earlier = self._felt_earlier(point, False, _BUMP_FELT_AGAIN)
        tried = [one for one in earlier if one.is_doubted or one.confirmed_at > self._calm_at]
        believed, new = self._confirm(tried), self._add(point, is_drop=False)
        return believed + new + self._confirm(new if tried else [])

    def _felt_earlier(self, point: Point, is_drop: bool, within: float) -> list[_Felt]:
        """The points near by that were felt before the alarm that is now on."""
        return [
            one
            for one in self._felt
            if one.is_drop == is_drop
            and one.felt_at <= self._calm_at
            and math.dist(one.point, point) < within
        ]

    def _add(self, point: Point, is_drop: bool) -> list[_Felt]:
        """Remember a point unless it is known, and return it if it is new."""
        if _distance(self.drops if is_drop else self.bumps, *point) <= _SPACING:
            return []
        self._felt.append(_Felt(point, is_drop, self._time, self._driven + self._keeps_for))
        self._update_arrays()
        return self._felt[-1:]

    def _confirm(self, felt: list[_Felt]) -> list[_Felt]:
        """Mark points as felt twice, and return those of them that had been doubted."""
        doubted = [one for one in felt if one.is_doubted]
        for one in felt:
            one.confirmed_at, one.is_doubted = self._time, False
        return doubted

    def _unconfirmed(self, since: float) -> list[_Felt]:
        felt = self._felt if self._keeps_for == math.inf else []  # or they may be misplaced
        return [one for one in felt if one.confirmed_at < since and not one.is_doubted]

    def _doubt(self, felt: Iterable[_Felt]) -> list[_Felt]:
        for one in (doubted := list(felt)):
            one.is_doubted = True
        return doubted

    def _reconsider(self, pose: Pose) -> list[_Felt]:
        """With no alarm on: forget what the robot has driven over, and doubt what it had before."""
        reach = math.hypot(self._half_track, _DRIVEN_OVER * self._radius)

        def is_driven_over(one: _Felt) -> bool:
            is_under = one.is_doubted and pose.distance_to(one.point) < reach
            return is_under and pose.to_local(*one.point)[0] < -_DRIVEN_OVER * self._radius

        is_near = len(self.doubted) and _distance(self.doubted, *pose.point) < reach
        changed = self._forget(is_driven_over) if is_near else []
        if self._on_borne_floor:
            changed, self._on_borne_floor = changed + self._doubt(self._on_borne_floor), []
        return changed

    def _forget(self, is_gone: Callable[[_Felt], bool]) -> list[_Felt]:
        if gone := [one for one in self._felt if is_gone(one)]:
            self._felt = [one for one in self._felt if not is_gone(one)]
            self._update_arrays()
        return gone

    def _updated(self, changed: list[_Felt]) -> Array:
        if not changed:
            return _NO_POINTS
        self._update_arrays()
        return _points_of(changed)

    def _update_arrays(self) -> None:
        believed = [one for one in self._felt if not one.is_doubted]
        self.drops = _points_of(one for one in self._felt if one.is_drop)
        self.bumps = _points_of(one for one in self._felt if not one.is_drop)
        self.believed_drops = _points_of(one for one in believed if one.is_drop)
        self.doubted = _points_of(one for one in self._felt if one.is_doubted)
        self.points = np.vstack([self.fences, _points_of(believed)])


def _points_of(felt: Iterable[_Felt]) -> Array:
    return np.array([one.point for one in felt], float).reshape(-1, 2)


def _moved(correction: Correction, felt: list[_Felt]) -> Array:
    return correction.points(_points_of(felt), np.array([one.felt_at for one in felt]))


@tick_kernel
def _distance(points: Array, x: float, y: float) -> float:
    least = math.inf
    for index in range(len(points)):
        least = min(least, math.hypot(points[index, 0] - x, points[index, 1] - y))
    return least
