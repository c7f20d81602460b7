"""Whether the sensors that the robot moves by are still speaking."""

import math

from trundle.hardware.backend import Readings
from trundle.hardware.profile import Profile
from trundle.hardware.sensors import Bumpers, CliffSensors, Gyro, Lidar

_PATIENCE = 0.25
_BATTERY_PATIENCE = 10.0


class SensorHealth:
    def __init__(self, profile: Profile) -> None:
        lidar = profile.sensor(Lidar)
        # The field of Readings, what to call it, and how long it may be silent.
        self._watched = [
            ("wheel_travel", "wheel encoders", _PATIENCE),
            ("battery", "battery gauge", _BATTERY_PATIENCE),
        ]
        if lidar:
            self._watched.append(("scan", "lidar", 1 / lidar.rate + 2.5 * profile.dt))
        for kind, field, name in (
            (Gyro, "turn_rate", "gyro"),
            (CliffSensors, "cliffs", "cliff sensors"),
            (Bumpers, "bumpers", "bumpers"),
        ):
            if profile.sensor(kind):
                self._watched.append((field, name, _PATIENCE))
        self._heard_at = {field: -math.inf for field, _, _ in self._watched}
        self.silent: str | None = self._watched[0][1]

    def update(self, readings: Readings) -> None:
        self.silent = None
        for field, name, patience in self._watched:
            if getattr(readings, field) is not None:
                self._heard_at[field] = readings.time
            elif readings.time - self._heard_at[field] > patience:
                self.silent = name
