"""Exact straight moves and turns on the spot, steered by the pose so that slip is corrected."""

import math
from abc import ABC, abstractmethod

from trundle.control.following.approach import Approach
from trundle.core.geometry import Pose, Twist, clamp, wrap
from trundle.hardware.profile import Profile
from trundle.hardware.sensors import Gyro

_DISTANCE_TOLERANCE, _ANGLE_TOLERANCE = 0.004, math.radians(0.2)  # metres, radians
# Metres and radians within which the robot has not moved.
_UNMOVED, _UNTURNED = 0.015, math.radians(1)
_TRIMMING_RATE = 0.5  # rad/s, for squaring up after a straight move
_REJOINING = 0.08  # metres of travel, at least, over which a drift from the line is made good
# Heading gain in 1/s: its cap, and its rise for each m/s of speed.
_STEERING, _STEERING_PER_METRE = 8.0, 50.0
_HOLDING, _HOLDING_SPEED = 4.0, 0.07  # gain in 1/s on a turn's drift from its spot; m/s at most
_NOT_WORTH_IT = 0.005  # m/s: smaller corrections are left out
_LENGTHWAYS = 0.04  # the weight of an error along the last heading, against one across it


class Series:
    """A chain of exact moves.

    Each starts from where the last should have ended, so errors do not add up.
    """

    def __init__(self) -> None:
        self._last: tuple[Pose, Pose] | None = None

    def begin(self, pose: Pose) -> Pose:
        """The pose to start from: the last move's target, or `pose` if moved since."""
        (aim, ended), self._last = self._last or (pose, pose), None
        has_moved = pose.distance_to(ended.point) > _UNMOVED
        return pose if has_moved or abs(wrap(pose.theta - ended.theta)) > _UNTURNED else aim

    def end(self, aim: Pose, pose: Pose) -> None:
        """Record a finished move's target, and the pose at which it really ended."""
        self._last = aim, pose


class Motion(ABC):
    """One exact move to the pose `aim`. `left` is the metres or radians still to go."""

    aim: Pose
    left: float
    _approach: Approach

    @abstractmethod
    def steer(self, pose: Pose, velocity: Twist, dt: float, is_vetoed: bool) -> Twist:
        """The velocity over the ground to request now, in m/s and rad/s."""

    @property
    def is_done(self) -> bool:
        """Whether the move has ended and the robot has settled."""
        return self._approach.is_done

    @property
    def is_stuck(self) -> bool:
        """Whether the move stopped making progress short of its target."""
        return self._approach.is_stuck


class Straight(Motion):
    """A straight move of `distance` metres that holds its line. Negative is backward."""

    def __init__(
        self, profile: Profile, start: Pose, distance: float, speed: float, seconds: float | None
    ) -> None:
        self.aim, self.left, self._drive = start.compose(Pose(distance)), distance, profile.drive
        self._approach = Approach(profile, _DISTANCE_TOLERANCE, speed, seconds)
        self._squaring = _turning(profile, _TRIMMING_RATE, None)
        self._rejoining = max(_REJOINING, self._drive.tightest_radius)

    @property
    def is_done(self) -> bool:
        is_square = self._squaring.is_done or not self._drive.turns_on_the_spot
        return super().is_done and is_square

    def steer(self, pose: Pose, velocity: Twist, dt: float, is_vetoed: bool) -> Twist:
        past, aside = self.aim.to_local(*pose.point)
        self.left, askew = -past, wrap(self.aim.theta - pose.theta)
        speed, arm = self._approach.pace(self.left, velocity.linear, dt), self._drive.track / 2
        if self._approach.has_arrived and self._drive.turns_on_the_spot:
            return Twist(speed, self._squaring.pace(askew * arm, velocity.angular * arm, dt) / arm)
        rejoining = self._rejoining + abs(speed) / 2
        error = askew - math.copysign(1.0, speed) * math.atan(aside / rejoining)
        error -= velocity.angular * self._drive.motor_lag
        return Twist(speed, error * min(_STEERING, _STEERING_PER_METRE * abs(speed) + 1))


class Spin(Motion):
    """A turn on the spot by `angle` radians.

    Tracks that slip unequally drift off the spot, so it also holds its position, until it is
    vetoed.
    """

    def __init__(
        self, profile: Profile, start: Pose, angle: float, rate: float, seconds: float | None
    ) -> None:
        self.aim, self.left = start.compose(Pose(theta=angle)), angle
        self._heading, self._arm = start.theta, profile.drive.track / 2
        self._approach = _turning(profile, min(rate, profile.settings.speeds.turn_rate), seconds)
        self._centring = Approach(profile, 2 * _DISTANCE_TOLERANCE, _HOLDING_SPEED)
        self._holds_its_spot = True

    @property
    def is_done(self) -> bool:
        return super().is_done and (self._centring.is_done or not self._holds_its_spot)

    def steer(self, pose: Pose, velocity: Twist, dt: float, is_vetoed: bool) -> Twist:
        self.left, self._heading = self.left - wrap(pose.theta - self._heading), pose.theta
        rate = self._approach.pace(self.left * self._arm, velocity.angular * self._arm, dt)
        self._holds_its_spot &= not is_vetoed
        if not self._holds_its_spot:
            speed = 0.0
        elif self._approach.has_arrived:
            speed = self._centring.pace(pose.to_local(*self.aim.point)[0], velocity.linear, dt)
        else:
            speed = self._toward_the_spot(pose)
        return Twist(speed, rate / self._arm)

    def _toward_the_spot(self, pose: Pose) -> float:
        """The speed in m/s that corrects drift from the spot.

        In the last quarter turn, error across the final heading comes first, as nothing can correct
        it later.
        """
        past, aside = self.aim.to_local(*pose.point)
        cos, sin = math.cos(self.left), -math.sin(self.left)
        weight = _LENGTHWAYS if abs(self.left) < math.pi / 2 else 1.0
        speed = -_HOLDING * (weight * past * cos + aside * sin) / (weight * cos**2 + sin**2)
        return clamp(speed, _HOLDING_SPEED) if abs(speed) > _NOT_WORTH_IT else 0.0


def _turning(profile: Profile, rate: float, seconds: float | None) -> Approach:
    arm, finest = profile.drive.track / 2, profile.drive.metres_per_count
    tolerance = max(_ANGLE_TOLERANCE * arm, 0.0 if profile.sensor(Gyro) else finest)
    return Approach(profile, tolerance, rate * arm, seconds)
