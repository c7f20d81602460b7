"""The scan buffer: what the lidar last saw, in the map frame."""

import math

import numpy as np

from trundle.core.geometry import Pose
from trundle.core.kernels import Array
from trundle.hardware.profile import Profile
from trundle.perception.scans import Beams, nearby_surfaces

_SURROUNDINGS = 0.6  # metres beyond the body, at least, within which the guard gets surfaces


class ScanBuffer:
    """The last scan's `hits`, and the `surfaces` close by, as points in the map frame.

    The surfaces come from two scans, or the guard would edge forward whenever one happened to read
    long.
    """

    def __init__(self, profile: Profile) -> None:
        self._reach = profile.body.radius + max(_SURROUNDINGS, 2 * profile.stopping_distance)
        self.last_view: tuple[Beams, Pose] | None = None  # the last scan, and from where
        self.scanned_at = -math.inf
        self.hits: Array = np.empty((0, 2))
        self.surfaces = self._newest = self.hits

    def take(self, time: float, beams: Beams, pose: Pose) -> None:
        """Store a scan taken at `time` from `pose` in the map frame."""
        self.scanned_at, self.last_view, self.hits = time, (beams, pose), pose.transform(beams.hits)
        previous, self._newest = self._newest, pose.transform(nearby_surfaces(beams, self._reach))
        self.surfaces = np.concatenate([previous, self._newest])

    def shift(self, shift: Pose) -> None:
        """Move the stored points by the transform that has moved the robot's pose in the map."""
        self.surfaces = self._newest = shift.transform(self._newest)
        self.hits = shift.transform(self.hits)
        if self.last_view:
            self.last_view = self.last_view[0], shift.compose(self.last_view[1])
