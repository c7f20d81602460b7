"""Sensors gone wrong: each fault rewrites one sensor's part of the readings."""

import math
from collections import deque
from typing import Any, Literal

import numpy as np

from trundle.core.geometry import Pose
from trundle.hardware.backend import BatteryReading, Readings, Scan
from trundle.hardware.profile import Profile

Fault = Literal["silent", "frozen", "late", "noisy", "nan"]
SensorName = Literal[
    "lidar", "gyro", "wheels", "cliff", "bumper", "dirt", "dock_beams", "battery", "sonar", "light",
    "pose_feed", "magnetometer",
]  # fmt: skip

LATENESS = 0.5
_FIELDS = {
    "lidar": "scan",
    "gyro": "turn_rate",
    "magnetometer": "magnetic_field",
    "wheels": "wheel_travel",
    "cliff": "cliffs",
    "bumper": "bumpers",
    "sonar": "sonars",
    "pose_feed": "outside_pose",
}
_SWITCHES = ("cliffs", "bumpers", "dock_beams")
_FLIPS = 0.05
_NOISE = {
    "scan": 0.05,
    "turn_rate": math.radians(3),
    "magnetic_field": 10.0,
    "wheel_travel": 0.002,
    "battery": 0.1,
    "dirt": 0.3,
    "volts": 0.2,
    "sonars": 0.1,
    "light": 0.1,
    "outside_pose": 0.03,
}


class FaultySensor:
    def __init__(
        self, sensor: SensorName, fault: Fault, profile: Profile, rng: np.random.Generator
    ) -> None:
        is_voltage = sensor == "battery" and profile.power
        self._field, self._rng = "volts" if is_voltage else _FIELDS.get(sensor, sensor), rng
        self._spoil = getattr(self, f"_{fault}")
        self._backlog: deque[tuple[float, Any]] = deque()

    def apply(self, readings: Readings) -> None:
        setattr(readings, self._field, self._spoil(getattr(readings, self._field), readings))
        if self._field == "turn_rate":
            readings.gyro_samples = None  # they would tell what the fault has spoilt

    def _silent(self, reading: Any, readings: Readings) -> None:
        return None

    def _frozen(self, reading: Any, readings: Readings) -> Any:
        """A measurement repeats as if new. A switch that did so would look just like a sound one,
        so there the reading's time freezes too."""
        if reading is None:
            return None
        if not self._backlog:
            self._backlog.append((readings.time, reading))
        since, first = self._backlog[0]
        if self._field in _SWITCHES:
            readings.ages[self._field] = readings.time - since
        return first._replace(times=reading.times) if isinstance(first, Scan) else first

    def _late(self, reading: Any, readings: Readings) -> Any:
        self._backlog.append((readings.time, reading))
        if readings.time - self._backlog[0][0] < LATENESS:
            return None
        taken, old = self._backlog.popleft()
        readings.ages[self._field] = readings.time - taken
        return old

    def _noisy(self, reading: Any, readings: Readings) -> Any:
        if reading is None:
            return None
        if self._field not in _SWITCHES:
            return _shifted(reading, lambda size: self._rng.normal(0, _NOISE[self._field], size))
        if isinstance(reading, int):
            return reading ^ int(np.packbits(self._rng.random(3) < _FLIPS, bitorder="little")[0])
        return tuple(bool(on != (self._rng.random() < _FLIPS)) for on in reading)

    def _nan(self, reading: Any, readings: Readings) -> Any:
        if reading is None or self._field in _SWITCHES:  # a switch has no NaN to give
            return None
        return _shifted(reading, lambda size: np.full(size, math.nan))


def _shifted(reading: Any, offsets: Any) -> Any:
    if isinstance(reading, Scan):
        return reading._replace(ranges=reading.ranges + offsets(len(reading.ranges)))
    if isinstance(reading, BatteryReading):
        return reading._replace(charge=reading.charge + float(offsets(1)[0]))
    if isinstance(reading, dict):
        return {key: _shifted(value, offsets) for key, value in reading.items()}
    if isinstance(reading, tuple):
        values = (reading + offsets(len(reading))).tolist()
        return Pose(*values) if isinstance(reading, Pose) else tuple(values)
    return reading + float(offsets(1)[0])
