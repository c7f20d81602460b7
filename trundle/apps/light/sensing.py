"""Which way the light is, from sensors that each look outward."""

import math

import numpy as np

from trundle.hardware.sensors import LightSensors
from trundle.perception.keys import PerceptionKeys

_MEMORY = 0.9  # of the moving averages, from one tick to the next


class LightSense:
    """`turn_rate` is smoothed just as the light is, so it is the turn that `bearing` shows."""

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
        ahead, left = self._unmix @ self._levels
        return math.atan2(left, ahead)

    def update(self) -> None:
        if (levels := self._board.readings.light) is not None:
            self._levels += (1 - _MEMORY) * (np.array(levels) - self._levels)
            self.turn_rate += (1 - _MEMORY) * (
                self._board.pose_filter.velocity.angular - self.turn_rate
            )
            self.read_at = self._board.time
