"""Following a wall by keeping the nearest known point of it abeam.

A sonar loses a wall that it runs along. The robot then curves round the last point that it heard,
which turns it in until the wall answers again. The same curve takes it round outside corners.
"""

import math
from collections import deque

import numpy as np

from trundle.control.following.follower import turn_rate_for
from trundle.core.geometry import Pose, Twist, clamp, on_circle, wrap
from trundle.core.kernels import Array
from trundle.hardware.profile import Profile
from trundle.hardware.sensors import Sonars

_SPEED = 0.15  # m/s
_AHEAD = 0.05  # metres ahead that it steers from, so as to turn before an inside corner
_CLOSING = 0.12  # metres over which an error in the gap is corrected
_STEEPEST = math.radians(50)  # the largest angle toward or away from the wall
_TURN_FIRST = math.radians(45)  # the heading error at which the speed falls to zero
# Metres beyond the gap, past which an echo's arc is too wide to steer by; echoes kept.
_EARSHOT, _REMEMBERED = 0.05, 40
_NOTICED = 0.15  # metres beyond the gap within which a wall is picked up


class WallFollower:
    """A controller that keeps the body `gap` metres from a wall.

    `side` is 1 for a wall on the left, and -1 for one on the right.
    """

    def __init__(self, profile: Profile, side: int, gap: float) -> None:
        self._profile, self._side, self._level = profile, side, profile.body.radius + gap
        self._sonars = profile.sensor(Sonars)
        self._heard: deque[Array] = deque(maxlen=_REMEMBERED)
        self.has_wall = False

    def hear(self, pose: Pose, ranges: dict[int, float]) -> None:
        """Remember close echoes, from ranges in metres by sonar number.

        A sonar on the wall's side hears the wall at the outer edge of its cone.
        """
        for number, distance in ranges.items():
            if self._sonars and distance < self._level + _EARSHOT:
                mount, rim = self._sonars.mounts[number], self._side * self._sonars.cone / 2
                bearings = [rim] if mount.theta * self._side > 0 else [-rim, 0.0, rim]
                self._heard.append(
                    pose.compose(mount).transform(on_circle(distance, np.array(bearings)))
                )

    def steer(self, pose: Pose, felt: Array) -> Twist:
        """The velocity along the wall, or straight ahead until there is one.

        `felt` holds wall points known by other means than sonar, in the map frame.
        """
        offsets = np.vstack([felt, *self._heard]) - pose.to_world(_AHEAD, 0.0)
        distances = np.hypot(*offsets.T)
        self.has_wall |= bool(distances.min(initial=math.inf) < self._level + _NOTICED)
        if not (self.has_wall and len(offsets)):
            return Twist(_SPEED, 0.0)
        x, y = offsets[distances.argmin()]
        inward = clamp(math.atan2(distances.min() - self._level, _CLOSING), _STEEPEST)
        error = wrap(math.atan2(y, x) - self._side * (math.pi / 2 - inward) - pose.theta)
        speed = _SPEED * max(1 - abs(error) / _TURN_FIRST, 0.0)
        return Twist(speed, turn_rate_for(0.5 * error, self._profile))
