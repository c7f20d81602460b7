"""What a car's controller board does: it holds speed and turn rate by throttle and steering."""

import math
from collections import deque
from collections.abc import Sequence

import numpy as np

from trundle.core.geometry import Twist
from trundle.core.kernels import Array
from trundle.core.pid import VelocityPid
from trundle.hardware.drives import SteeredDrive

PERIOD = 0.02  # seconds between steps of the controller
_FRESH_FOR = 0.1  # seconds for which the robot's velocity estimate is used
_COUNTED_OVER = 4  # periods; in one, a count more or less is a tenth of a radian a second


class Regulator:
    """Two PID loops: throttle from the speed error, and steering from the turn rate error.

    Outputs run from -1 to 1. Each of `turn_gains` is a speed in m/s, followed by the gains to use
    up to that speed.
    """

    def __init__(
        self,
        drive: SteeredDrive,
        speed_gains: Sequence[float],
        turn_gains: Sequence[Sequence[float]],
    ) -> None:
        self._drive, self.speed_gains, self.turn_gains = drive, speed_gains, turn_gains
        self._throttle, self._steering = VelocityPid(1.0), VelocityPid(1.0)
        self._counted = deque([np.zeros(2)] * _COUNTED_OVER, _COUNTED_OVER)
        self._estimate, self._age = Twist(), math.inf

    def hear(self, estimate: Twist) -> None:
        """Take the robot's own velocity estimate, which replaces the encoders while it is fresh."""
        self._estimate, self._age = estimate, 0.0

    def step(self, wanted: Twist, travel: Array) -> tuple[float, float]:
        """Run one period and return throttle and steering. `travel` is each wheel's, in metres."""
        measured = self._feedback(travel)
        if not wanted.linear:  # a stop is not eased into, and leaves the wheels as they point
            self._throttle.reset()
            self._steering.reset(self._steering.output)
            return 0.0, self._steering.output
        # Steering turns the body the more the faster it goes, and the other way in reverse.
        speed, sense = abs(wanted.linear), math.copysign(1.0, wanted.linear)
        sets = sorted(self.turn_gains, key=lambda one: one[0])
        _, *gains = next((one for one in sets if speed <= one[0]), sets[-1])
        return (
            self._throttle.step(wanted.linear - measured.linear, self.speed_gains, PERIOD),
            self._steering.step(sense * (wanted.angular - measured.angular), gains, PERIOD),
        )

    def _feedback(self, travel: Array) -> Twist:
        counted = travel - travel % self._drive.metres_per_count
        speeds = (counted - self._counted[0]) / (_COUNTED_OVER * PERIOD)
        self._counted.append(counted)
        self._age += PERIOD
        return self._estimate if self._age <= _FRESH_FOR else self._drive.twist(tuple(speeds))
