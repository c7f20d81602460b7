"""Choosing by what the robot is fitted with."""

from typing import Literal

from trundle.behaviours.base import Condition
from trundle.behaviours.registry import condition

SensorKind = Literal[
    "lidar", "sonar", "gyro", "magnetometer", "cliff", "bumper", "lift", "dirt", "dock_beams",
    "light", "gps", "pose_feed", "camera", "buzzer", "servo", "power", "backup",
]  # fmt: skip


@condition
class Has(Condition):
    """The robot has this sensor or part. A branch that this rules out may need what it lacks."""

    sensor: SensorKind

    def setup(self, **context: object) -> None:
        super().setup(**context)
        self._is_fitted = self.sensor in self.robot.profile.capabilities

    def holds(self) -> bool:
        return self._is_fitted
