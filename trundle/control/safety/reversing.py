"""How far a robot with no cliff sensor behind may reverse: over floor that it has felt."""

import math

import numpy as np

from trundle.core.geometry import Pose, Twist, wrap
from trundle.core.kernels import Array, tick_kernel
from trundle.hardware.profile import Profile
from trundle.hardware.sensors import CliffSensors

BLIND_BEHIND = "no cliff sensor looks behind, and the floor there has not borne the robot"
DOCK_APRON = 0.32  # metres straight back from a dock's berth that are taken to be sound floor

_BLIND_REACH = 0.03  # metres that a wheel may roll beyond the felt floor
_STEP, _TURN = 0.015, 0.1  # metres and radians that the robot goes from one line to the next
# Lines that are kept. That is about 30 m, or 1.5 m for a robot with only dead reckoning.
_KEPT, _KEPT_IF_DRIFTING = 4000, 200
_HORIZON = 0.1  # metres that are checked, which is more than a reversing robot needs to stop


class FeltFloor:
    """The floor that the front cliff sensors or the wheels have passed over, as lines across it.

    Reversing adds nothing, so many short moves back cannot creep toward an edge. The lines are in
    a frame that does not jump, so they hold while the robot is lost.
    """

    def __init__(self, profile: Profile) -> None:
        cliffs = profile.sensor(CliffSensors)
        assert cliffs
        self._wheels = np.array(profile.drive.wheels)
        self._lead = min((x for x, _ in cliffs.at if x > 0), default=0.0)
        self._half_width = max(profile.drive.track / 2, *(abs(y) for _, y in cliffs.at))
        self._reach = min(_BLIND_REACH, max(self._lead / 2, _STEP))
        self._lines = np.empty((_KEPT_IF_DRIFTING if profile.only_reckons else _KEPT, 3))
        self._count, self._last = 0, Pose()
        self._reversed_to: Pose | None = None  # until the robot has left that place

    @staticmethod
    def is_needed_by(profile: Profile) -> bool:
        """Whether a robot has cliff sensors, and so lives among drops, but none behind."""
        cliffs, axle = profile.sensor(CliffSensors), min(x for x, _ in profile.drive.wheels)
        return cliffs is not None and all(x >= axle for x, _ in cliffs.at)

    def forget(self) -> None:
        """Forget it all, since the robot has been moved."""
        self._count = 0

    def note(self, pose: Pose, is_reversing: bool) -> None:
        """Take in a pose at which every sensor feels floor."""
        last = self._last
        if not self._count:
            self.assume_behind(pose, 0.0)
        elif is_reversing:
            self._reversed_to = pose
        elif pose.distance_to(last.point) > _STEP or abs(wrap(pose.theta - last.theta)) > _TURN:
            self._add(pose, self._lead)
            if (
                self._reversed_to
                and pose.distance_to(self._reversed_to.point) > self._reach + _STEP
            ):
                self._reversed_to = None
            if not self._reversed_to:
                self._add(pose, 0.0)

    def assume_behind(self, pose: Pose, distance: float) -> None:
        """Take the floor under the robot to be sound, and that for `distance` metres behind it."""
        for ahead in np.arange(self._wheels[:, 0].min() - distance, self._lead + _STEP, _STEP):
            self._add(pose, min(ahead, self._lead))

    def free_travel(self, pose: Pose, twist: Twist) -> float:
        """The metres that the robot can reverse on this arc before a wheel leaves the floor."""
        lines, curvature = self._lines[: self._count], twist.angular / abs(twist.linear)
        return _free_travel(lines, self._half_width, self._reach, self._wheels, *pose, curvature)

    def _add(self, pose: Pose, ahead: float) -> None:
        """Keep the line across the robot that lies `ahead` metres in front of its centre."""
        self._lines[self._count % len(self._lines)] = *pose.to_world(ahead, 0.0), pose.theta
        self._count, self._last = self._count + 1, pose


@tick_kernel
def _free_travel(
    lines: Array,
    half_width: float,
    reach: float,
    wheels: Array,
    x: float,
    y: float,
    theta: float,
    curvature: float,
) -> float:
    step, around = 0.005, half_width + reach + _HORIZON + np.abs(wheels).sum(axis=1).max()
    near = lines[(lines[:, 0] - x) ** 2 + (lines[:, 1] - y) ** 2 < around**2]
    beyond = np.full(len(wheels), math.inf)
    for taken in range(round(_HORIZON / step) + 1):
        cos, sin = math.cos(theta), math.sin(theta)
        for wheel, (ahead, left) in enumerate(wheels):
            at = x + cos * ahead - sin * left, y + sin * ahead + cos * left
            before, beyond[wheel] = beyond[wheel], _distance(near, half_width, reach, *at)
            # A wheel that a turn has swung off the felt floor may come back to it.
            if taken and beyond[wheel] > max(reach, before - step / 4):
                return (taken - 1) * step
        x, y, theta = x - step * cos, y - step * sin, theta + curvature * step
    return _HORIZON


@tick_kernel
def _distance(lines: Array, half_width: float, enough: float, x: float, y: float) -> float:
    """The metres from a point to the nearest line, or to the first that is near `enough`."""
    least = _HORIZON + half_width
    for middle_x, middle_y, heading in lines[::-1]:
        cos, sin, dx, dy = math.cos(heading), math.sin(heading), x - middle_x, y - middle_y
        beyond_end = max(abs(cos * dy - sin * dx) - half_width, 0.0)
        least = min(least, math.hypot(cos * dx + sin * dy, beyond_end))
        if least <= enough:
            break
    return least
