"""Plain moves that need no map."""

import math
from abc import abstractmethod
from typing import Annotated

from py_trees.common import Status
from pydantic import Field

from trundle.behaviours.base import Action, must_turn_on_the_spot
from trundle.behaviours.registry import action
from trundle.control.following.approach import least_time
from trundle.control.following.exact import Motion, Spin, Straight
from trundle.control.following.progress import ProgressWatch
from trundle.control.safety.guard import assured_speed
from trundle.core.geometry import Pose, clamp, wrap
from trundle.core.units import Angle, Duration, Length, Size, Speed, TurnRate
from trundle.hardware.profile import Profile

_ARRIVED = 0.01  # metres from an arc's end that count as there
_SETTLING = 0.3  # metres of travel over which a drift from the circle is made good
_SLOWEST = 0.04  # m/s at the end of an arc
_STILL_THERE = 0.5  # metres; an interruption that moves the robot less leaves its aim as it is
_USUAL_SPEED, _USUAL_RATE = 0.2, 1.0  # m/s and rad/s, unless the mission says otherwise


class _Measured(Action):
    """An action that goes a set amount. After an interruption it goes only what is left."""

    suspended = False
    _last_at: Pose

    def stop(self, new_status: Status = Status.INVALID) -> None:
        interrupted = self.suspended or self.status == Status.RUNNING
        self.suspended = interrupted and new_status == Status.INVALID
        super().stop(new_status)

    def start(self) -> None:
        if not self.suspended or self._here().distance_to(self._last_at.point) > _STILL_THERE:
            self.set_out(is_resumed=self.suspended)
        self.suspended = False

    @abstractmethod
    def set_out(self, is_resumed: bool) -> None:
        """Lay out the way from where the robot is now."""

    def update(self) -> Status:
        self._last_at = self._here()
        return super().update()

    def _here(self) -> Pose:
        return self.robot.pose_filter.unshifted


class _Exact(_Measured):
    """A measured move that ends at rest, steered in a frame that loop closure does not shift."""

    time: Duration | None = None
    _motion: Motion

    reads = ("moves",)

    @abstractmethod
    def motion_from(self, start: Pose, left: float | None) -> Motion:
        """The motion from `start`: for the whole amount, or for what is `left` of it."""

    @abstractmethod
    def describe(self, left: float) -> str:
        """An amount left, given in metres or radians, as text for the feedback message."""

    def set_out(self, is_resumed: bool) -> None:
        left = self._motion.left if is_resumed else None
        self._motion = self.motion_from(self.robot.moves.begin(self._here()), left)
        self._veto: str | None = None
        self._driven_at = -math.inf

    def step(self) -> Status:
        robot, motion, believed = self.robot, self._motion, self.robot.pose_filter
        is_own_veto = robot.time - self._driven_at < 1.5 * robot.dt  # not one from a pause
        veto, self._driven_at = robot.veto if is_own_veto else None, robot.time
        self._veto = veto or self._veto  # at the guard's limit it comes and goes
        twist = motion.steer(believed.unshifted, robot.velocity, robot.dt, veto is not None)
        if motion.is_stuck:
            return self.fail(f"stuck: {self._veto or 'the wheels get nowhere'}")
        if motion.is_done:
            robot.moves.end(motion.aim, believed.unshifted)
            return self.succeed()
        self.feedback_message = f"{self.describe(abs(motion.left))} to go"
        grip = 1 - believed.steady_slip
        return self.drive(twist.linear / grip, twist.angular / grip)

    def validate_time(self, profile: Profile, rolled: float, top_speed: float) -> str | None:
        """The error message if `time` is too short for the wheels to roll `rolled` metres."""
        least = math.ceil(10 * least_time(profile, rolled, top_speed)) / 10
        if self.time is None or self.time >= least:
            return None
        return (
            f"{self.time:g} s is too short; '{profile.robot}' needs {least:g} s to start, go at "
            f"the {top_speed:.2g} m/s that its wheels are allowed here, and stop"
        )


@action
class Move(_Exact):
    """Drive straight on, or back for a negative distance, at a speed (0.2 m/s) or in a time."""

    distance: Annotated[Length, Field(ge=-100, le=100)]
    speed: Speed | None = None

    def validate_robot(self, profile: Profile) -> str | None:
        if self.speed is not None and self.time is not None:
            return "give a speed or a time, not both"
        top_speed = assured_speed(profile, forward=self.distance >= 0)
        return self.validate_time(profile, abs(self.distance), top_speed)

    def motion_from(self, start: Pose, left: float | None) -> Motion:
        profile, distance = self.robot.profile, self.distance if left is None else left
        speed = profile.drive.max_speed if self.time else self.speed or _USUAL_SPEED
        return Straight(profile, start, distance, speed, self.time)

    def describe(self, left: float) -> str:
        return f"{left:.1f} m"


@action
class Turn(_Exact):
    """Turn on the spot, to the left for a positive angle, at a rate (1 rad/s) or in a time."""

    angle: Angle
    rate: Annotated[TurnRate, Field(gt=0)] | None = None

    def validate_robot(self, profile: Profile) -> str | None:
        if self.rate is not None and self.time is not None:
            return "give a rate or a time, not both"
        arm = profile.drive.track / 2
        rolled, top_speed = (
            abs(self.angle) * arm,
            min(profile.drive.max_speed, profile.settings.speeds.turn_rate * arm),
        )
        return must_turn_on_the_spot(profile) or self.validate_time(profile, rolled, top_speed)

    def motion_from(self, start: Pose, left: float | None) -> Motion:
        angle = self.angle if left is None else left
        rate = (
            self.robot.profile.settings.speeds.turn_rate if self.time else self.rate or _USUAL_RATE
        )
        return Spin(self.robot.profile, start, angle, rate, self.time)

    def describe(self, left: float) -> str:
        return f"{math.degrees(left):.0f} deg"


@action
class FollowStick(Action):
    """Drive as the station's keys and manual orders say, for as long as it is let."""

    def step(self) -> Status:
        stick = self.robot.operator_input.stick
        self.feedback_message = "steered by hand" if any(stick) else "waiting for orders"
        return self.drive(*stick)


@action
class Arc(_Measured):
    """Drive forward round a circle, to the left for a positive angle."""

    radius: Annotated[Size, Field(le=1000)]
    angle: Angle = math.tau
    speed: Speed = 0.2
    brush: bool = False
    _turned: float

    def validate_robot(self, profile: Profile) -> str | None:
        tightest = profile.drive.tightest_radius
        return f"'{profile.robot}' needs {tightest:g} m or more" if self.radius < tightest else None

    def set_out(self, is_resumed: bool) -> None:
        self._side = math.copysign(1.0, self.angle)
        self._centre = self._here().to_world(0.0, self._side * self.radius)
        self._phase, self._turned = self._phase_now(), self._turned if is_resumed else 0.0
        self._watch = ProgressWatch()

    def step(self) -> Status:
        robot, pose, side = self.robot, self._here(), self._side
        before, self._phase = self._phase, self._phase_now()
        self._turned += side * wrap(self._phase - before)
        left = (abs(self.angle) - self._turned) * self.radius
        if left <= _ARRIVED:
            return self.succeed()
        if self._watch.is_stuck(-left, robot.dt):
            return self.fail(f"stuck: {robot.veto or 'the wheels get nowhere'}")
        outside = pose.distance_to(self._centre) - self.radius
        heading = self._phase + side * (math.pi / 2 + math.atan(outside / (2 * _SETTLING)))
        correction = 2 * wrap(heading - pose.theta) / _SETTLING
        speed = min(self.speed, max(robot.profile.speed_to_stop_in(left), _SLOWEST))
        self.feedback_message = f"{left:.1f} m to go"
        curvature = side / self.radius + clamp(correction, 1 / _SETTLING)
        return self.drive(speed, speed * curvature, brush=self.brush)

    def _phase_now(self) -> float:
        pose = self._here()
        return math.atan2(pose.y - self._centre[1], pose.x - self._centre[0])
