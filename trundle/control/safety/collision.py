"""How far the robot can go before it comes too near a point."""

import math

import numpy as np

from trundle.core.geometry import Pose, Twist
from trundle.core.kernels import Array, tick_kernel

HORIZON = 0.3  # metres of travel that are checked, by default
_STEP = 0.01  # metres between checks along the arc


def free_travel(
    points: Array, pose: Pose, twist: Twist, radius: float, horizon: float = HORIZON
) -> float:
    """How far the robot can go on its arc before a point is within `radius` and getting nearer.

    A point that is within it already stops nothing that leads away: that is the way back out.
    """
    sign, curvature = math.copysign(1.0, twist.linear), twist.angular / abs(twist.linear)
    return _free_travel(points, *pose, sign, curvature, radius, horizon)


@tick_kernel
def _free_travel(
    points: Array,
    x: float,
    y: float,
    theta: float,
    sign: float,
    curvature: float,
    radius: float,
    horizon: float,
) -> float:
    steps = int(min(horizon, 0.5 * math.pi / (abs(curvature) + 1e-9)) / _STEP) + 1
    squares = (points[:, 0] - x) ** 2 + (points[:, 1] - y) ** 2
    near = np.flatnonzero(squares < (radius + steps * _STEP) ** 2)
    for step in range(steps):
        heading = theta + curvature * (step + 0.5) * _STEP
        x, y = x + sign * _STEP * math.cos(heading), y + sign * _STEP * math.sin(heading)
        for index in near:
            square = (points[index, 0] - x) ** 2 + (points[index, 1] - y) ** 2
            if square < radius**2 and square < squares[index]:
                return step * _STEP
    return horizon
