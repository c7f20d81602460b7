"""Whether the robot knows where it is, and finding out when it does not."""

import math

import numpy as np

from trundle.geometry import Pose, wrap
from trundle.kernels import Array
from trundle.perception.localisation.field import Field, Fit
from trundle.perception.localisation.particles import Estimate, Particles

_ODD_SCANS = 5  # so many in a row mean that the robot is lost
_STEP, _TURN = 0.12, 0.5  # of odometry, from one weighing of the particles to the next
_SURE, _LEAST_MET, _FEW = 0.99, 0.55, 0.2
# Beams astray for each that meets the map. One view can suit a wrong place by chance; a place
# that goes on fitting as the robot moves is allowed more, for the furniture may have been moved.
_ASTRAY_AT_ONCE, _ASTRAY_IN_TIME, _IN_TIME = 0.22, 0.5, 7
_CLEARLY_LIKELIER = 0.2


class Whereabouts:
    """Particles are kept while the robot is lost, and all the time in a map that it was given."""

    def __init__(self) -> None:
        self.is_lost = self.has_given_map = False
        self._chance = np.random.default_rng(0)  # the same readings give the same beliefs
        self._particles: Particles | None = None
        self._weighed_at = self.scanned_at = Pose()  # by odometry
        self._probes: Array = np.empty((0, 5))
        self._odd_scans = 0
        self._has_heading = True

    @property
    def is_in_doubt(self) -> bool:
        """The last scan did not fit the map, though too few have done so to be sure."""
        return self._odd_scans > 0 and not self.is_lost

    def begin_in_given_map(self) -> None:
        self.is_lost = self.has_given_map = True
        self._has_heading = False

    def lose(self) -> None:
        self.is_lost, self._particles, self._odd_scans = True, None, 0

    def settle_at(self, pose: Pose) -> None:
        """The robot has been found, and is at `pose` as of the last scan."""
        self.is_lost, self._has_heading, self._weighed_at = False, True, self.scanned_at
        self._particles = Particles(np.array([pose]), self._chance) if self.has_given_map else None

    def follow(self, field: Field, probes: Array, odometry: Pose) -> Estimate | None:
        """Take in a scan. Gives the particles' answer if they have moved."""
        self._probes, self.scanned_at = probes, odometry
        step = self._weighed_at.inverse().compose(odometry)
        if math.hypot(*step.point) < _STEP and abs(wrap(step.theta)) < _TURN:
            return None
        return self._weigh(field, None)

    def judge(self, fit: Fit, meets_map: bool) -> bool:
        """Whether a scan with that fit is of the place where the robot takes itself to be."""
        is_sound = meets_map and fit.astray <= max(fit.met, _FEW)
        self._odd_scans = 0 if is_sound else self._odd_scans + 1
        if self._odd_scans >= _ODD_SCANS:
            self.lose()
        return is_sound

    def find(self, field: Field, places: Array, seen_from: Pose, heading: float) -> Pose | None:
        """Where the last scan was taken, if only one place fits. `places` suited a scan from the
        odometry's pose `seen_from`. They replace the particles if they fit clearly better."""
        gyro = heading if self._has_heading else None
        known, estimate = self._particles, self._weigh(field, gyro)
        if len(places):
            self._particles, self._weighed_at = Particles(places, self._chance), seen_from
            fresh = self._weigh(field, gyro)
            assert fresh
            if estimate and not is_likelier(fresh, estimate.fit):
                self._particles = known
            else:
                estimate = fresh
        if estimate is None or estimate.share < _SURE or estimate.fit.met < _LEAST_MET:
            return None
        allowed = _ASTRAY_IN_TIME if estimate.scans >= _IN_TIME else _ASTRAY_AT_ONCE
        return estimate.pose if estimate.fit.astray <= allowed * estimate.fit.met else None

    def _weigh(self, field: Field, heading: float | None) -> Estimate | None:
        step, self._weighed_at = (
            self._weighed_at.inverse().compose(self.scanned_at),
            self.scanned_at,
        )
        if self._particles is None:
            return None
        self._particles.move(step)
        self._particles.weigh(field, self._probes)
        return self._particles.estimate(field, self._probes, heading)


def is_likelier(estimate: Estimate, than: Fit) -> bool:
    return estimate.fit.likelihood > than.likelihood + _CLEARLY_LIKELIER
