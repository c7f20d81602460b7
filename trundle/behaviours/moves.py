"""Plain moves that need no map."""

import math
from typing import Annotated

from py_trees.common import Status
from pydantic import Field

from trundle.behaviours.base import Action
from trundle.behaviours.registry import action
from trundle.control.progress import ProgressWatch
from trundle.geometry import clamp, wrap
from trundle.hardware.profile import Profile
from trundle.units import Angle, Size, Speed

_CENTIMETRE = 0.01
_SETTLING = 0.3  # metres of travel over which a drift from the circle is made good
_SLOWEST = 0.04


@action
class Arc(Action):
    """Drive forward round a circle, to the left for a positive angle."""

    radius: Annotated[Size, Field(le=1000)]
    angle: Angle = math.tau
    speed: Speed = 0.2
    brush: bool = False

    def misfit(self, profile: Profile) -> str | None:
        tightest = getattr(profile.drive, "turning_radius", 0.0)
        return f"'{profile.robot}' needs {tightest:g} m or more" if self.radius < tightest else None

    def start(self) -> None:
        self._side = math.copysign(1.0, self.angle)
        self._centre = self.robot.pose.to_outer(0.0, self._side * self.radius)
        self._phase, self._turned = self._phase_now(), 0.0
        self._watch = ProgressWatch()

    def step(self) -> Status:
        robot, side = self.robot, self._side
        before, self._phase = self._phase, self._phase_now()
        self._turned += side * wrap(self._phase - before)
        left = (abs(self.angle) - self._turned) * self.radius
        if left <= _CENTIMETRE:
            return self.succeed()
        if self._watch.is_stuck(-left // _CENTIMETRE, robot.dt):
            return self.fail(f"stuck: {robot.veto or 'the wheels get nowhere'}")
        outside = robot.pose.distance_to(self._centre) - self.radius
        heading = self._phase + side * (math.pi / 2 + math.atan(outside / (2 * _SETTLING)))
        correction = 2 * wrap(heading - robot.pose.theta) / _SETTLING
        speed = min(self.speed, max(robot.profile.speed_to_stop_in(left), _SLOWEST))
        self.feedback_message = f"{left:.1f} m to go"
        curvature = side / self.radius + clamp(correction, 1 / _SETTLING)
        return self.drive(speed, speed * curvature, brush=self.brush)

    def _phase_now(self) -> float:
        pose = self.robot.pose
        return math.atan2(pose.y - self._centre[1], pose.x - self._centre[0])
