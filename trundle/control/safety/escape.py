"""Escape manoeuvres: getting away from a drop or a bump."""

import math

import numpy as np

from trundle.control.safety.collision import free_travel
from trundle.core.geometry import Pose, Twist
from trundle.core.kernels import Array
from trundle.perception.scans import Beams

BACKING_SPEED = 0.1  # m/s
_TURN_RATE = 1.0  # rad/s
_ABEAM = math.radians(70)  # further than this from ahead and from astern is at the side
_SWERVES = [math.radians(d) for d in sorted(range(-50, 51, 10), key=abs)]  # the least comes first
_SWERVE_RATE = 0.6  # rad/s
_ENOUGH = 0.06  # metres of free travel that make a swerve good enough


def escape(bearing: float, obstacles: Array, radius: float) -> Twist:
    """The velocity away from a hazard at `bearing` radians, among obstacles in the robot frame.

    `radius` is the body's plus the guard's margin. The robot first turns to face a hazard at its
    side, which keeps it in the sensors' view.
    """
    if _ABEAM <= abs(bearing) <= math.pi - _ABEAM:
        return Twist(0.0, math.copysign(_TURN_RATE, bearing))
    straight = Twist(-BACKING_SPEED if abs(bearing) < _ABEAM else BACKING_SPEED, 0.0)

    def room(swerve: float) -> float:
        return min(free_travel(obstacles, Pose(theta=swerve), straight, radius), _ENOUGH)

    swerve = max(_SWERVES, key=room)
    return straight._replace(angular=_SWERVE_RATE * float(np.sign(swerve)))


def nearest_of(points: Array) -> tuple[float, float]:
    """The distance and bearing of the nearest point in the robot's frame."""
    if not len(points):
        return math.inf, 0.0
    x, y = points[np.argmin(np.hypot(*points.T))]
    return math.hypot(x, y), math.atan2(y, x)


def middle_of(points: Array, reach: float) -> float:
    """The mean bearing of the points within reach, which are in the robot's frame."""
    x, y = points[np.hypot(*points.T) < reach].sum(axis=0)
    return math.atan2(y, x)


def most_open_bearing(beams: Beams) -> float:
    """The most open bearing, in radians: the middle of the fan whose shortest beam is longest."""
    ranges = np.hypot(*beams.ends.T)
    if not len(ranges):
        return 0.0
    fan = np.arange(-len(ranges) // 12, len(ranges) // 12 + 1)
    x, y = beams.ends[np.min([np.roll(ranges, step) for step in fan], axis=0).argmax()]
    return math.atan2(y, x)
