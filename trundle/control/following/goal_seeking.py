"""A goal-seeking position controller: one PID on the distance to a goal, one on its bearing.

As a route follower, it heads for a point a little way along the route and slows for the next stop.
"""

import math

from trundle.control.following.follower import Follower, follower
from trundle.core.geometry import Point, Pose, Twist
from trundle.core.kernels import Array
from trundle.core.pid import Pid
from trundle.hardware.profile import Profile

# Proportional, integral, derivative.
_DISTANCE_GAINS, _BEARING_GAINS = (2.2, 0.3, 0.0), (4.0, 0.3, 0.05)
_FACING, _ASTRAY = math.radians(8), math.radians(45)  # turning on the spot ends; and restarts
_CREEP = 0.03  # m/s, at the least


class GoalSeeker:
    """A position controller on the distance and bearing to a goal.

    Speed tapers with both, so that it turns before it drives.
    """

    def __init__(self, profile: Profile) -> None:
        self._dt = profile.dt
        self._speed = Pid(_DISTANCE_GAINS, profile.drive.max_speed)
        self._turn = Pid(_BEARING_GAINS, profile.settings.speeds.turn_rate)
        self._is_turning = True

    def toward(self, distance: float, bearing: float) -> Twist:
        """One tick's velocity toward a goal `distance` metres away, at `bearing` radians."""
        self._is_turning = abs(bearing) > (_FACING if self._is_turning else _ASTRAY)
        angular = self._turn.output(bearing, self._dt)
        if self._is_turning:
            self._speed.reset()  # standing on purpose is no error to add up
            return Twist(0.0, angular)
        speed = self._speed.output(distance, self._dt) * (1 - abs(bearing) / _ASTRAY)
        return Twist(max(speed, _CREEP), angular)


@follower
class GoalSeeking(Follower):
    """Follows a path by a `GoalSeeker`."""

    suits_cars = False

    def __init__(self, route: Array, profile: Profile, brush: bool = False) -> None:
        super().__init__(route, profile, brush)
        self._seeker = GoalSeeker(profile)

    def pursue(self, pose: Pose, velocity: Twist, target: Point, left: float) -> Twist:
        if self._turning:  # a new leg begins
            self._seeker, self._turning = GoalSeeker(self.profile), False
        twist = self._seeker.toward(left, pose.bearing_to(target))
        return twist._replace(linear=min(twist.linear, max(self.speed_limit, _CREEP)))
