"""A downward sensor at each corner of the body."""

from enum import Flag

import numpy as np

from trundle.core.kernels import Array
from trundle.hardware.profile import Profile
from trundle.hardware.sensors import CliffSensors


class Corners(Flag):
    """A set of the body's corners, such as those that are off the table: one of 16 patterns."""

    NONE = 0
    FRONT_LEFT = 1
    FRONT_RIGHT = 2
    REAR_LEFT = 4
    REAR_RIGHT = 8
    FRONT = FRONT_LEFT | FRONT_RIGHT
    REAR = REAR_LEFT | REAR_RIGHT
    LEFT = FRONT_LEFT | REAR_LEFT
    RIGHT = FRONT_RIGHT | REAR_RIGHT

    def __str__(self) -> str:
        *others, last = [str(one.name).lower().replace("_", " ") for one in self] or ["none"]
        return f"{', '.join(others)} and {last}" if others else last


class CornerSensors:
    """The cliff sensors, each assigned to a corner of the body.

    `places` are in metres in the robot frame, in the profile's order, as the readings are.
    """

    def __init__(self, profile: Profile) -> None:
        cliffs = profile.sensor(CliffSensors)
        self.places = np.array(cliffs.at if cliffs else []).reshape(-1, 2)
        self._corners = [
            (Corners.FRONT if x > 0 else Corners.REAR) & (Corners.LEFT if y > 0 else Corners.RIGHT)
            for x, y in self.places
        ]

    @property
    def are_complete(self) -> bool:
        """Whether there is exactly one sensor at each of the four corners."""
        return len(self._corners) == len(set(self._corners)) == 4

    def pattern(self, off: Array | tuple[bool, ...]) -> Corners:
        """The corners that are off the table, from one reading for each sensor."""
        found = (corner for corner, is_off in zip(self._corners, off, strict=True) if is_off)
        return Corners(sum(corner.value for corner in found))

    def place_of(self, corner: Corners) -> Array:
        """The position of one corner's sensor in the robot frame, in metres."""
        place: Array = self.places[self._corners.index(corner)]
        return place
