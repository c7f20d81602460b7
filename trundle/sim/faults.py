"""Injected faults: each rewrites one sensor's readings or one actuator's setpoints."""

import math
from collections import deque
from types import NoneType
from typing import Any, Literal

import numpy as np

from trundle.core.geometry import Pose
from trundle.hardware.backend import BatteryReading, Readings, Scan
from trundle.hardware.parts import ACTUATORS, SENSORS, Part
from trundle.hardware.profile import Profile

Fault = Literal["silent", "frozen", "late", "noisy", "nan"]

LATENESS = 0.5  # seconds by which a `late` fault delays a reading
_SWITCHES = ("cliffs", "bumpers", "dock_beams")  # the readings that are on or off
_FLIPS = 0.05  # the probability that a `noisy` switch reads wrong in a tick
# What every robot reads, whatever its profile lists: the reading's name, and `noisy`'s spread.
_BUILT_IN = {"wheels": ("wheel_travel", 0.002), "battery": ("battery", 0.1)}
_VOLTS = "volts", 0.2  # as above, for the battery of a robot that has a `power` section


def fallible(profile: Profile | None = None) -> list[str]:
    """The names that a scenario's `fail` accepts: on that robot, or with no profile on any."""
    kinds: dict[str, type[Part]] = {**SENSORS, **ACTUATORS}
    listed = [part.kind for part in (*profile.sensors, *profile.actuators)] if profile else kinds
    return [*_BUILT_IN, *(kind for kind in listed if kinds[kind].can_fail)]


class FaultyPart:
    """A fault that corrupts a sensor's readings, or the setpoints sent to an actuator."""

    def __init__(self, kind: str, fault: Fault, profile: Profile, rng: np.random.Generator) -> None:
        parts = {p.kind: (p.key, p.fault_noise) for p in (*profile.sensors, *profile.actuators)}
        is_voltage = kind == "battery" and profile.power
        self._field, self._noise = _VOLTS if is_voltage else (_BUILT_IN | parts)[kind]
        self.is_of_actuator = any(actuator.kind == kind for actuator in profile.actuators)
        self._spoil, self._rng = getattr(self, f"_{fault}"), rng
        self._backlog: deque[tuple[float, Any]] = deque()

    def apply(self, readings: Readings) -> None:
        """Corrupt this part's entry in one tick's readings, in place."""
        readings.set(self._field, self._spoil(readings.get(self._field), readings))
        if self._field == "turn_rate":
            readings.gyro_samples = None  # they would tell what the fault has spoilt

    def _silent(self, reading: Any, readings: Readings) -> None:
        return None

    def _frozen(self, reading: Any, readings: Readings) -> Any:
        """The first reading again, as if it were new.

        A switch that did so would look just like a sound one, so its timestamp freezes too.
        """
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
        if isinstance(reading, bool):
            return reading != (self._rng.random() < _FLIPS)
        if self._field not in _SWITCHES:
            return _shifted(reading, lambda size: self._rng.normal(0, self._noise, size))
        if isinstance(reading, int):
            return reading ^ int(np.packbits(self._rng.random(3) < _FLIPS, bitorder="little")[0])
        return tuple(bool(on != (self._rng.random() < _FLIPS)) for on in reading)

    def _nan(self, reading: Any, readings: Readings) -> Any:
        if isinstance(reading, NoneType | bool | str) or self._field in _SWITCHES:
            return None  # these have no NaN to give
        return _shifted(reading, lambda size: np.full(size, math.nan))


def _shifted(reading: Any, offsets: Any) -> Any:
    if isinstance(reading, Scan):
        return reading._replace(ranges=reading.ranges + offsets(len(reading.ranges)))
    if isinstance(reading, BatteryReading):
        return reading._replace(charge=reading.charge + float(offsets(1)[0]))
    if isinstance(reading, dict):
        return {key: _shifted(value, offsets) for key, value in reading.items()}
    if isinstance(reading, tuple | list | np.ndarray):
        values = [_shifted(value, offsets) for value in reading]
        return Pose(*values) if isinstance(reading, Pose) else tuple(values)
    if isinstance(reading, NoneType | bool | str):
        return reading
    return reading + float(offsets(1)[0])
