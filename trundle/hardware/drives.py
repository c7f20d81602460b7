"""How wheels move a body. A new kind of drive is a new class with these methods."""

import math
from typing import Literal

from pydantic import Field

from trundle.formats.schema import Section
from trundle.geometry import Point, Twist
from trundle.units import Acceleration, Duration, Share, Size, Speed


class DifferentialDrive(Section):
    """Two driven wheels on an axle through the body's centre: left, then right."""

    kind: Literal["differential"]
    track: Size
    wheel_diameter: Size
    counts_per_turn: float = Field(gt=0)
    max_speed: Speed
    acceleration: Acceleration
    motor_lag: Duration = 0.0
    radius_error: Share = 0.0
    slip: Share = 0.0

    @property
    def wheels(self) -> tuple[Point, ...]:
        return (0.0, self.track / 2), (0.0, -self.track / 2)

    @property
    def metres_per_count(self) -> float:
        return math.pi * self.wheel_diameter / self.counts_per_turn

    @property
    def turn_acceleration(self) -> float:
        return 2 * self.acceleration / self.track

    def wheel_speeds(self, twist: Twist) -> tuple[float, ...]:
        difference = twist.angular * self.track / 2
        return twist.linear - difference, twist.linear + difference

    def twist(self, wheel_speeds: tuple[float, ...]) -> Twist:
        left, right = wheel_speeds
        return Twist((left + right) / 2, (right - left) / self.track)


Drive = DifferentialDrive
