"""Drive kinematics: differential and steered. A new kind is a new class with these methods."""

import math
from typing import Annotated, ClassVar, Literal

from pydantic import Field

from trundle.core.formats.schema import Section
from trundle.core.geometry import Point, Twist, clamp
from trundle.core.units import Acceleration, Direction, Duration, Frequency, Share, Size, Speed


class _Wheeled(Section):
    """What all drives share: sizes, limits, and kinematics by the speeds of the two sides.

    Any rigid body's motion shows in those speeds. Pairs are left, then right.
    """

    turns_on_the_spot: ClassVar[bool] = True

    track: Size
    wheel_diameter: Size
    counts_per_turn: float = Field(gt=0)
    max_speed: Speed
    acceleration: Acceleration
    motor_lag: Duration = 0.0
    radius_error: Share = 0.0
    slip: Share = 0.0
    encoder_rate: Annotated[Frequency, Field(ge=4, le=200)] | None = None  # if not on every tick

    @property
    def wheels(self) -> tuple[Point, ...]:
        """The left and right wheels' positions in the robot's frame, in metres."""
        return (0.0, self.track / 2), (0.0, -self.track / 2)

    @property
    def metres_per_count(self) -> float:
        """How far a wheel rolls for one encoder count."""
        return math.pi * self.wheel_diameter / self.counts_per_turn

    @property
    def encoder_period(self) -> float:
        """Seconds between encoder readings; 0 if there is one on every tick."""
        return 1 / self.encoder_rate if self.encoder_rate else 0.0

    @property
    def tightest_radius(self) -> float:
        """The smallest turning radius in metres; 0 for a drive that turns on the spot."""
        return 0.0

    @property
    def turn_acceleration(self) -> float:
        """The greatest angular acceleration in rad/s², with the sides accelerating oppositely."""
        return 2 * self.acceleration / self.track

    def feasible(self, twist: Twist) -> Twist:
        """The nearest motion that the drive is built for."""
        return twist

    def wheel_speeds(self, twist: Twist) -> tuple[float, ...]:
        """The left and right wheel speeds for a velocity, in m/s: the inverse kinematics."""
        difference = twist.angular * self.track / 2
        return twist.linear - difference, twist.linear + difference

    def twist(self, wheel_speeds: tuple[float, ...]) -> Twist:
        """The velocity that left and right wheel speeds in m/s give: the forward kinematics."""
        left, right = wheel_speeds
        return Twist((left + right) / 2, (right - left) / self.track)


class DifferentialDrive(_Wheeled):
    """Two driven wheels or tracks, on an axle through the body's centre."""

    kind: Literal["differential"]


class SteeredDrive(_Wheeled):
    """A car-like drive, with its encoders on the rear wheels.

    Its centre is the point that never moves sideways: midway between the axles if both steer, and
    on the rear one if only the front does.
    """

    turns_on_the_spot: ClassVar[bool] = False

    kind: Literal["steered"]
    axles: Literal["both", "front"] = "both"
    wheelbase: Size
    turning_radius: Size
    steering_lag: Duration = 0.0
    steering_error: Annotated[Direction, Field(ge=0, le=0.2)] = 0.0  # of the servo's middle

    @property
    def tightest_radius(self) -> float:
        return self.turning_radius

    @property
    def full_lock(self) -> float:
        """The greatest steering angle, in radians."""
        return self.steering_for(1 / self.turning_radius)

    def curvature_at(self, steering: float) -> float:
        """The path's curvature in 1/m at a steering angle in radians, by the bicycle model."""
        return math.tan(steering) / self._front

    def steering_for(self, curvature: float) -> float:
        """The steering angle in radians that gives a curvature in 1/m."""
        return math.atan(curvature * self._front)

    def feasible(self, twist: Twist) -> Twist:
        return Twist(twist.linear, clamp(twist.angular, abs(twist.linear) / self.turning_radius))

    def wheel_speeds(self, twist: Twist) -> tuple[float, ...]:
        """The rear wheels' speeds in m/s, including their sideways swing if they steer."""
        swing = twist.angular * (self.wheelbase - self._front)
        return tuple(math.copysign(math.hypot(v, swing), v) for v in super().wheel_speeds(twist))

    def twist(self, wheel_speeds: tuple[float, ...]) -> Twist:
        left, right = wheel_speeds
        if self.axles == "front" or left * right <= 0:
            return super().twist(wheel_speeds)
        product, mean_square = (right**2 - left**2) / (2 * self.track), (left**2 + right**2) / 2
        arm = math.hypot(self.track, self.wheelbase) / 2
        root = math.sqrt(max(mean_square**2 - (2 * product * arm) ** 2, 0.0))
        linear = math.copysign(math.sqrt((mean_square + root) / 2), left)
        return Twist(linear, product / linear if linear else 0.0)

    @property
    def _front(self) -> float:
        """How far the front axle is ahead of the centre."""
        return self.wheelbase / 2 if self.axles == "both" else self.wheelbase


Drive = Annotated[DifferentialDrive | SteeredDrive, Field(discriminator="kind")]
