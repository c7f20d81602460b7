"""Fixes from a GPS or a pose feed. Each comes in a frame of its own, which is found first."""

import cmath
import math

import numpy as np

from trundle.core.geometry import Pose
from trundle.hardware.backend import GpsFix, Readings
from trundle.hardware.profile import Profile
from trundle.hardware.sensors import Gps, PoseFeed
from trundle.perception.estimation.pose import PoseFilter

_EARTH_RADIUS = 6_371_000.0  # metres
_BASELINE = 3.0  # times the noise: how far fixes must be spread before they show which way is north
_APART = 0.25  # times the noise, between the places at which fixes are kept for that
_WANDER = 2.0  # a GPS's errors last from fix to fix, so each is trusted less than its noise says


class OutsideFixes:
    """Aligns GPS fixes and a pose feed with the map frame, and passes them to the pose filter."""

    def __init__(self, profile: Profile, pose_filter: PoseFilter) -> None:
        self._filter = pose_filter
        self._gps, self._feed = profile.sensor(Gps), profile.sensor(PoseFeed)
        self._feed_frame: Pose | None = None
        self._at_rest: list[tuple[float, float, complex]] = []  # what the feed said at the start
        self._gps_frame: Pose | None = None
        self._origin: GpsFix | None = None
        self._pairs: list[tuple[complex, complex]] = []  # where the GPS and the robot put it

    def update(self, readings: Readings) -> None:
        """Take in this tick's GPS fix and outside pose, if there are any."""
        if self._feed and readings.outside_pose:
            age = readings.ages.get("outside_pose", 0.0)
            self._take_pose(readings.outside_pose.advance(self._filter.velocity, age), self._feed)
        if self._gps and readings.gps:
            self._take_gps(readings.gps, self._gps.noise * max(readings.gps.dilution, 1.0))

    def _take_pose(self, told: Pose, feed: PoseFeed) -> None:
        if self._feed_frame is None or not self._filter.is_calibrated:
            # One reading's noise would set the feed and the lidar at odds for the whole run.
            self._at_rest.append((told.x, told.y, cmath.rect(1, told.theta)))
            x, y, heading = np.mean(self._at_rest, axis=0)
            mean = Pose(float(x.real), float(y.real), cmath.phase(heading))
            self._feed_frame = self._filter.pose.compose(mean.inverse())
            return
        information = np.diag(np.array([feed.noise, feed.noise, feed.heading_noise]) ** -2)
        self._filter.fix(self._feed_frame.compose(told), information)

    def _take_gps(self, fix: GpsFix, noise: float) -> None:
        origin = self._origin = self._origin or fix
        east = (fix.longitude - origin.longitude + 180) % 360 - 180
        degrees = complex(
            east * math.cos(math.radians(fix.latitude)), fix.latitude - origin.latitude
        )
        told, believed = degrees * math.radians(_EARTH_RADIUS), complex(*self._filter.pose.point)
        if self._gps_frame:
            self._filter.locate(self._gps_frame.to_world(told.real, told.imag), _WANDER * noise)
        elif all(abs(believed - other) > _APART * noise for _, other in self._pairs):
            self._pairs.append((told, believed))
            self._gps_frame = _fitted_frame(self._pairs, _BASELINE * noise)


def _fitted_frame(pairs: list[tuple[complex, complex]], least_spread: float) -> Pose | None:
    """The frame that carries each first point onto its second, by least squares."""
    told, believed = np.array(pairs).T
    if believed.std() < least_spread:
        return None
    turn = cmath.phase(np.vdot(told - told.mean(), believed - believed.mean()))
    shift = complex(believed.mean() - cmath.rect(1, turn) * told.mean())
    return Pose(shift.real, shift.imag, turn)
