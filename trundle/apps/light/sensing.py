"""The light's bearing, estimated from light sensors that each face outward."""

import math

import numpy as np

from trundle.hardware.sensors import LightSensors
from trundle.perception.keys import PerceptionKeys

_MEMORY = 0.9  # share of a moving average that is kept from one reading to the next


class LightSense:
    """A smoothed estimate of the light's bearing.

    `turn_rate`, in rad/s, is smoothed by the same filter, so it lags just as `bearing` does.
    """

    def __init__(self, board: PerceptionKeys) -> None:
        self._board = board
        sensors = board.profile.sensor(LightSensors)
        assert sensors
        # Light from all sides is the third unknown, so that daylight points nowhere.
        gains = [(math.cos(mount.theta), math.sin(mount.theta), 1.0) for mount in sensors.mounts]
        self._unmix = np.linalg.pinv(np.array(gains))[:2]
        self._levels = np.zeros(len(gains))
        self.turn_rate, self.read_at = 0.0, board.time

    @property
    def bearing(self) -> float:
        """The light's bearing in radians, in the robot frame; positive is to the left."""
        ahead, left = self._unmix @ self._levels
        return math.atan2(left, ahead)

    def update(self) -> None:
        """Blend this tick's light levels and turn rate into the averages, if there is a reading."""
        if (levels := self._board.readings.light) is not None:
            self._levels += (1 - _MEMORY) * (np.array(levels) - self._levels)
            self.turn_rate += (1 - _MEMORY) * (
                self._board.pose_filter.velocity.angular - self.turn_rate
            )
            self.read_at = self._board.time
