"""How far a robot with no cliff sensor behind may reverse: back along its own way."""

import math

import numpy as np

from trundle.core.geometry import Point, Pose, Twist
from trundle.core.kernels import Array, tick_kernel
from trundle.hardware.profile import Profile
from trundle.hardware.sensors import CliffSensors

BLIND_BEHIND = "no cliff sensor looks behind, and the floor there has not borne the robot"
DOCK_APRON = 0.33  # metres straight back from a dock's berth that are taken to be sound floor

_BLIND_REACH = 0.02  # metres that the robot may stray from its way
_OVERRUN = 0.006  # metres that it may roll on beyond that
_STEP = 0.015  # metres from one kept place to the next
# Places that are kept. They span 30 m or more; with no lidar about 60 cm, as it may have slipped.
_KEPT, _KEPT_WITHOUT_LIDAR = 2000, 30
_HORIZON = 0.1  # metres that are checked, which is more than a reversing robot needs to stop


class FeltFloor:
    """The places to which the robot has driven forward, with its cliff sensors leading.

    The floor there bears its wheels at any heading. Reversing adds no place, so many short moves
    back cannot creep toward an edge. The places are in a frame that does not jump, so they hold
    while the robot is lost.
    """

    def __init__(self, profile: Profile) -> None:
        kept = _KEPT if "lidar" in profile.capabilities else _KEPT_WITHOUT_LIDAR
        self._places, self._count = np.empty((kept, 2)), 0
        self._last, self._gap = (0.0, 0.0), _STEP  # the next place must be so far from the last

    @staticmethod
    def is_needed_by(profile: Profile) -> bool:
        """Whether a robot has cliff sensors, and so lives among drops, but none behind."""
        cliffs, axle = profile.sensor(CliffSensors), min(x for x, _ in profile.drive.wheels)
        return cliffs is not None and all(x >= axle for x, _ in cliffs.at)

    def forget(self) -> None:
        """Forget it all, since the robot has been moved."""
        self._count = 0

    def note(self, pose: Pose, is_reversing: bool) -> None:
        """Take in the robot's pose in this tick."""
        if self._count and is_reversing:
            self._last, self._gap = pose.point, _BLIND_REACH + _OVERRUN
        elif not self._count or pose.distance_to(self._last) > self._gap:
            self._add(pose.point)

    def assume_behind(self, pose: Pose, distance: float) -> None:
        """Take the floor to be sound from a pose to `distance` metres behind it."""
        for back in np.linspace(distance, 0.0, round(distance / _STEP) + 1):
            self._add(pose.to_world(-back, 0.0))

    def free_travel(self, pose: Pose, twist: Twist) -> float:
        """The metres that the robot can reverse on this arc before it leaves its way."""
        return _free_travel(self._places[: self._count], *pose, twist.angular / abs(twist.linear))

    def _add(self, place: Point) -> None:
        self._places[self._count % len(self._places)] = self._last = place
        self._count, self._gap = self._count + 1, _STEP


@tick_kernel
def _free_travel(places: Array, x: float, y: float, theta: float, curvature: float) -> float:
    step, around = 0.0025, 2 * _HORIZON
    near, astray = places[(places[:, 0] - x) ** 2 + (places[:, 1] - y) ** 2 < around**2], around
    if not len(near):
        return 0.0
    for taken in range(round(_HORIZON / step) + 1):
        before, astray = astray, np.hypot(near[:, 0] - x, near[:, 1] - y).min()
        is_rejoining = astray < min(before, 2 * _BLIND_REACH + _OVERRUN)
        if taken and astray > _BLIND_REACH and not is_rejoining:
            return (taken - 1) * step
        theta += curvature * step
        x, y = x - step * math.cos(theta), y - step * math.sin(theta)
    return _HORIZON
