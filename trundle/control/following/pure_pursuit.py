"""Pure pursuit (Coulter, 1992): drive the arc that passes through a point on the path ahead."""

import math

from trundle.control.following.follower import (
    BEND_TURN_RATE,
    GENTLENESS,
    Follower,
    follower,
    turn_rate_for,
)
from trundle.core.geometry import Point, Pose, Twist, clamp

_FACING = math.radians(15)  # turning on the spot ends within this of the route
_ASTRAY = math.radians(50)  # and starts again beyond this
_CREEP = 0.04  # m/s


@follower
class PurePursuit(Follower):
    """A pure pursuit follower. It turns on the spot first if the path leads far to one side."""

    suits_cars = False

    def pursue(self, pose: Pose, velocity: Twist, target: Point, left: float) -> Twist:
        bearing = pose.bearing_to(target)
        self._turning = abs(bearing) > (_FACING if self._turning else _ASTRAY)
        if self._turning:
            return Twist(0.0, turn_rate_for(bearing, self.profile))
        curvature = 2 * math.sin(bearing) / max(pose.distance_to(target), self.look_ahead)
        acceleration = self.profile.drive.acceleration
        starting = velocity.linear + acceleration * self.profile.reaction_time
        stopping = math.sqrt(2 * GENTLENESS * acceleration * left)
        bending = BEND_TURN_RATE / (abs(curvature) + 1e-9)
        speed = max(min(self.speed_limit, starting, stopping, bending), _CREEP)
        return Twist(speed, clamp(speed * curvature, self.profile.settings.speeds.turn_rate))
