"""Conditions on what the robot is fitted with, on what its small sensors say, and on the time."""

from typing import Annotated

from trundle.behaviours.base import Condition
from trundle.behaviours.registry import condition
from trundle.core.formats.extensible import OneOf
from trundle.core.units import Share, Size
from trundle.core.week import DAY, WEEK, Days, TimeOfDay
from trundle.hardware.parts import ACTUATORS, SENSORS
from trundle.hardware.profile import Profile

Capability = Annotated[str, OneOf(lambda: [*SENSORS, *ACTUATORS, "power", "backup"])]


@condition
class Has(Condition):
    """The robot has this sensor or part. A branch that this rules out may need what it lacks."""

    sensor: Capability

    def setup(self, **context: object) -> None:
        super().setup(**context)
        self._is_fitted = self.sensor in self.robot.profile.capabilities

    def holds(self) -> bool:
        return self._is_fitted


@condition
class EchoWithin(Condition):
    """A sonar hears something nearer than this."""

    distance: Size
    needs = ("sonar",)
    reads = ("sonars",)

    def holds(self) -> bool:
        return min(self.robot.sonars) < self.distance


@condition
class LightAbove(Condition):
    """A light sensor reads more than this share of its range."""

    level: Share
    needs = ("light",)
    reads = ("light",)

    def holds(self) -> bool:
        return max(self.robot.light, default=0.0) > self.level


@condition
class IsSlipping(Condition):
    """The wheels lose far more of their travel than usual, by the gyro or the lidar."""

    def holds(self) -> bool:
        return self.robot.pose_filter.is_slipping


@condition
class TimeIs(Condition):
    """The local time is from `after` up to `before`, on one of the days. It may span midnight."""

    days: Days = "all"  # type: ignore[assignment]
    after: TimeOfDay = "00:00"  # type: ignore[assignment]
    before: TimeOfDay = "24:00"  # type: ignore[assignment]

    def validate_robot(self, profile: Profile) -> str | None:
        return "'after' and 'before' are the same time" if self.after == self.before else None

    def holds(self) -> bool:
        day, minutes_in = divmod((self.robot.clock - self.after) % WEEK, DAY)
        return day in self.days and minutes_in < ((self.before - self.after) % DAY or DAY)
