"""Getting away from a drop or a touch."""

import math

import numpy as np

from trundle.geometry import Twist
from trundle.kernels import Array

BACKING_SPEED = 0.1
_TURN_RATE = 1.0
_ABEAM = math.radians(70)


def escape(bearing: float) -> Twist:
    """The way out from something at that bearing.

    From one at the side the robot first turns to face it, which keeps it in the sensors' view.
    """
    if abs(bearing) < _ABEAM:
        return Twist(-BACKING_SPEED, 0.0)
    if abs(bearing) > math.pi - _ABEAM:
        return Twist(BACKING_SPEED, 0.0)
    return Twist(0.0, math.copysign(_TURN_RATE, bearing))


def nearest_of(points: Array) -> tuple[float, float]:
    """The distance and bearing of the nearest point in the robot's frame."""
    if not len(points):
        return math.inf, 0.0
    x, y = points[np.argmin(np.hypot(*points.T))]
    return math.hypot(x, y), math.atan2(y, x)
