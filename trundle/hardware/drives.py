"""How wheels move a body. A new kind of drive is a new class with these methods."""

import math
from typing import Annotated, ClassVar, Literal

from pydantic import Field

from trundle.formats.schema import Section
from trundle.geometry import Point, Twist, clamp
from trundle.units import Acceleration, Duration, Frequency, Share, Size, Speed


class _Wheeled(Section):
    """Any rigid body's motion shows in the speeds of its two sides: left, then right."""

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
        return (0.0, self.track / 2), (0.0, -self.track / 2)

    @property
    def metres_per_count(self) -> float:
        return math.pi * self.wheel_diameter / self.counts_per_turn

    @property
    def encoder_period(self) -> float:
        return 1 / self.encoder_rate if self.encoder_rate else 0.0

    @property
    def turn_acceleration(self) -> float:
        return 2 * self.acceleration / self.track

    def feasible(self, twist: Twist) -> Twist:
        """The nearest motion that the drive is built for."""
        return twist

    def wheel_speeds(self, twist: Twist) -> tuple[float, ...]:
        difference = twist.angular * self.track / 2
        return twist.linear - difference, twist.linear + difference

    def twist(self, wheel_speeds: tuple[float, ...]) -> Twist:
        left, right = wheel_speeds
        return Twist((left + right) / 2, (right - left) / self.track)


class DifferentialDrive(_Wheeled):
    """Two driven wheels or tracks, on an axle through the body's centre."""

    kind: Literal["differential"]


class SteeredDrive(_Wheeled):
    """A car that steers both axles, and so turns about a point level with its centre."""

    turns_on_the_spot: ClassVar[bool] = False

    kind: Literal["steered"]
    turning_radius: Size

    def feasible(self, twist: Twist) -> Twist:
        return Twist(twist.linear, clamp(twist.angular, abs(twist.linear) / self.turning_radius))


Drive = Annotated[DifferentialDrive | SteeredDrive, Field(discriminator="kind")]
