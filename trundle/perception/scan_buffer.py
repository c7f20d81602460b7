"""What the lidar last saw."""

import math

import numpy as np

from trundle.core.geometry import Pose
from trundle.core.kernels import Array
from trundle.hardware.profile import Profile
from trundle.perception.scans import Beams, nearby_surfaces

_SURROUNDINGS = 0.6  # beyond the body: surfaces are kept for the guard at least this far out


class ScanBuffer:
    """`hits` and `surfaces` are in the map. The surfaces are those close by, of two scans, or the
    guard would edge forward whenever one happened to read long."""

    def __init__(self, profile: Profile) -> None:
        self._reach = profile.body.radius + max(_SURROUNDINGS, 2 * profile.stopping_distance)
        self.last_view: tuple[Beams, Pose] | None = None  # the last scan, and from where
        self.scanned_at = -math.inf
        self.hits: Array = np.empty((0, 2))
        self.surfaces = self._newest = self.hits

    def take(self, time: float, beams: Beams, pose: Pose) -> None:
        self.scanned_at, self.last_view, self.hits = time, (beams, pose), pose.transform(beams.hits)
        previous, self._newest = self._newest, pose.transform(nearby_surfaces(beams, self._reach))
        self.surfaces = np.concatenate([previous, self._newest])

    def shift(self, shift: Pose) -> None:
        """The robot's place in the map has changed, and with it that of all it has just seen."""
        self.surfaces = self._newest = shift.transform(self._newest)
        self.hits = shift.transform(self.hits)
        if self.last_view:
            self.last_view = self.last_view[0], shift.compose(self.last_view[1])
