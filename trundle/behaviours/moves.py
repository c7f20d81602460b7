"""Plain moves that need no map."""

import math
from typing import Annotated

from py_trees.common import Status
from pydantic import Field

from trundle.behaviours.base import Action, misfit_of_a_car
from trundle.behaviours.registry import action
from trundle.control.follower import turn_rate_for
from trundle.control.progress import ProgressWatch
from trundle.geometry import clamp, wrap
from trundle.hardware.profile import Profile
from trundle.units import Angle, Length, Size, Speed, TurnRate

_CENTIMETRE = 0.01
_SETTLING = 0.3  # metres of travel over which a drift from the circle is made good
_SLOWEST = 0.04
_DEGREE = math.radians(1)


@action
class Move(Action):
    """Drive straight on, or back for a negative distance."""

    distance: Annotated[Length, Field(ge=-100, le=100)]
    speed: Speed = 0.2

    def start(self) -> None:
        self._from, self._watch = self.robot.pose, ProgressWatch(patience=3.0)
        self._veto: str | None = None

    def step(self) -> Status:
        robot, way = self.robot, math.copysign(1.0, self.distance)
        self._veto = robot.veto or self._veto  # at the guard's limit it comes and goes
        along, aside = self._from.to_inner(*robot.pose.point)
        left = way * (self.distance - along)
        if left <= abs(robot.velocity.linear) * robot.profile.reaction_time:
            return self.succeed()
        if self._watch.is_stuck(-left // _CENTIMETRE, robot.dt):
            return self.fail(f"stuck: {self._veto or 'the wheels get nowhere'}")
        speed = min(self.speed, max(robot.profile.speed_to_stop_in(left / 2), _SLOWEST))
        heading = self._from.theta - way * math.atan(aside / (2 * _SETTLING))
        self.feedback_message = f"{left:.1f} m to go"
        return self.drive(way * speed, speed * 2 * wrap(heading - robot.pose.theta) / _SETTLING)


@action
class Turn(Action):
    """Turn on the spot, to the left for a positive angle."""

    angle: Angle
    rate: Annotated[TurnRate, Field(gt=0)] = 1.0

    def misfit(self, profile: Profile) -> str | None:
        return misfit_of_a_car(profile)

    def start(self) -> None:
        self._heading, self._left = self.robot.pose.theta, self.angle
        self._watch = ProgressWatch(patience=3.0)

    def step(self) -> Status:
        robot, rate = self.robot, self.robot.velocity.angular
        self._left -= wrap(robot.pose.theta - self._heading)
        self._heading = robot.pose.theta
        if abs(self._left) < _DEGREE / 2 and abs(rate) < 5 * _DEGREE:
            return self.succeed()
        if self._watch.is_stuck(-abs(self._left) // _DEGREE, robot.dt):
            return self.fail(f"stuck: {robot.veto or 'the wheels get nowhere'}")
        self.feedback_message = f"{math.degrees(abs(self._left)):.0f} deg to go"
        wanted = turn_rate_for(self._left - rate * robot.profile.reaction_time, robot.profile)
        return self.drive(angular=clamp(wanted, self.rate))


@action
class FollowStick(Action):
    """Drive as the station's keys and manual orders say, for as long as it is let."""

    def step(self) -> Status:
        stick = self.robot.cues.stick
        self.feedback_message = "steered by hand" if any(stick) else "waiting for orders"
        return self.drive(*stick)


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
