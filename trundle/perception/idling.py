"""Thinning the readings of a robot that has nothing to do, so that they can be recorded for weeks.

A replay needs all that the robot took in. So noise cannot be left out of the recording alone: the
robot itself must not get it.
"""

import math
from collections.abc import Collection
from dataclasses import replace
from statistics import fmean

import numpy as np

from trundle.core.kernels import Array, kernel
from trundle.hardware.backend import BatteryReading, Readings, Scan
from trundle.hardware.profile import Profile
from trundle.perception.health import SensorHealth

# Seconds: of standing before it idles; between fresh readings; of a look at a changed view.
SETTLING, _REFRESH, _LOOK = 30.0, 20.0, 5.0
# Seconds between such looks in the long run, as among people; and how many of them can be saved up.
_BETWEEN_LOOKS, _SAVED_UP = 1800.0, 3 * 1800.0
_WATCHING = 1.5  # seconds before it idles in which every sensor is heard from
_HELD = "wheel_travel", "cliffs", "bumpers", "battery", "volts", "light", "dirt"
# Changes that wake it: in metres of a wheel, in rad/s, in state of charge, as a share of a voltage.
_ROLLED, _TURNED, _CHARGE_JUMP, _VOLTS_JUMP = 0.002, 0.15, 0.02, 0.05
_BEAMS_LAST = 1.0  # seconds for which the dock's beams count as heard
_SECTORS, _MOVED, _MOVED_SHARE = 72, 0.1, 0.03  # of a scan; metres, and share of the range
_LOOK_PERIOD, _LASTING = 1.0, 3  # seconds between comparisons of scans; how many must differ


class IdleFilter:
    """Passes readings on until the robot has stood for 30 s, and then holds them.

    Held readings are marked `idle`. They have no scan or picture, and are refreshed every 20 s.
    The filter still sees every reading, and passes all on again if the robot is touched, moved or
    gains or loses power, if a sensor fails, or if off the dock its view changes for some
    seconds.
    """

    def __init__(self, profile: Profile) -> None:
        self._health, self._idles_at = SensorHealth(profile), math.inf
        self._newest = Readings(0.0)  # each sensor's last sound reading
        self._held: Readings | None = None
        self._may_look_at = -math.inf

    def thinned(self, readings: Readings, may_idle: bool, unpowered: Collection[str]) -> Readings:
        """What the robot gets in this tick. `may_idle` is whether it stood in the last."""
        time = readings.time
        if not may_idle or self._idles_at == math.inf:
            return self._woken(readings, SETTLING)
        if time < self._idles_at - _WATCHING:
            self._rates, self._beams_at = list[float](), -math.inf
            return readings
        self._take(self._health.screen(readings, unpowered))
        if self._held is None and (time < self._idles_at or self._health.silent):
            return readings
        if self._held is None:
            self._view, self._looked_at = self._sectors(), time
            self._changed_for: Array = np.zeros(_SECTORS, int)
        elif self._is_disturbed(readings, self._held):
            return self._woken(readings, SETTLING)
        elif time >= self._may_look_at and self._view_has_changed(time):
            self._may_look_at = max(self._may_look_at, time - _SAVED_UP) + _BETWEEN_LOOKS
            return self._woken(readings, _LOOK)
        turn_rate = None
        if self._held is None or time >= self._held.time + _REFRESH:
            self._held = replace(self._newest, time=time, scan=None, sonars=None, idle=True)
            turn_rate, self._rates = round(fmean(self._rates), 6) if self._rates else None, []
        return replace(self._held, time=round(time, 3), clock=readings.clock, turn_rate=turn_rate)

    def _woken(self, readings: Readings, stays_for: float) -> Readings:
        if self._held:  # the guard must not go by what it saw before it idled
            scan, sonars = (
                readings.scan or self._newest.scan,
                readings.sonars or self._newest.sonars,
            )
            readings = replace(readings, scan=scan, sonars=sonars)
        self._idles_at, self._held = readings.time + stays_for, None
        return readings

    def _take(self, sound: Readings) -> None:
        newest = self._newest
        for field in (*_HELD, "scan"):
            if (reading := getattr(sound, field)) is not None:
                setattr(newest, field, reading)
        newest.extra = newest.extra | sound.extra
        newest.sonars = (newest.sonars or {}) | sound.sonars if sound.sonars else newest.sonars
        if sound.dock_beams or sound.time - self._beams_at > _BEAMS_LAST:
            newest.dock_beams = sound.dock_beams
            self._beams_at = sound.time if sound.dock_beams else self._beams_at
        if sound.turn_rate is not None:
            self._rates.append(sound.turn_rate)

    def _is_disturbed(self, readings: Readings, held: Readings) -> bool:
        now, rates = self._newest, self._rates
        travel = zip(now.wheel_travel or (), held.wheel_travel or (), strict=False)
        volts = ((now.volts[name], then) for name, then in (held.volts or {}).items() if now.volts)
        return bool(
            readings.lifted
            or self._health.silent
            or (now.cliffs, now.bumpers) != (held.cliffs, held.bumpers)
            or bool(now.dock_beams) != bool(held.dock_beams)
            or (rates and abs(rates[-1] - rates[0]) > _TURNED)
            or any(abs(one - then) > _ROLLED for one, then in travel)
            or any(abs(one - then) > _VOLTS_JUMP * max(then, 1.0) for one, then in volts)
            or (now.battery and held.battery and _has_jumped(now.battery, held.battery))
        )

    def _view_has_changed(self, time: float) -> bool:
        """Whether some direction has shown another range for a while, as when a door has opened.

        On the dock it need not know: it sees all that as it backs off.
        """
        battery = self._newest.battery
        if self._newest.scan is None or (battery and battery.on_charger):
            return False
        if time - self._looked_at >= _LOOK_PERIOD:
            (nearest, furthest), (was_nearest, was_furthest) = self._sectors(), self._view
            is_other = _is_beyond(nearest, was_furthest) | _is_beyond(was_nearest, furthest)
            self._looked_at, self._changed_for = time, (self._changed_for + 1) * is_other
        return bool(self._changed_for.max() >= _LASTING)

    def _sectors(self) -> Array:
        scan = self._newest.scan or Scan(*np.empty((3, 0)))
        return _spans(np.asarray(scan.angles, float), np.asarray(scan.ranges, float))


def _has_jumped(now: BatteryReading, then: BatteryReading) -> bool:
    return now.on_charger != then.on_charger or abs(now.charge - then.charge) > _CHARGE_JUMP


def _is_beyond(ranges: Array, others: Array) -> Array:
    beyond: Array = ranges > others * (1 + _MOVED_SHARE) + _MOVED
    return beyond


@kernel
def _spans(angles: Array, ranges: Array) -> Array:
    """The least and the greatest range in each sector. Both are infinite if it has no return."""
    spans = np.full((2, _SECTORS), math.inf)
    for beam in range(len(angles)):
        if math.isfinite(ranges[beam]) and math.isfinite(angles[beam]):
            sector = math.floor(angles[beam] / math.tau * _SECTORS) % _SECTORS
            is_first = spans[0, sector] == math.inf
            spans[1, sector] = ranges[beam] if is_first else max(spans[1, sector], ranges[beam])
            spans[0, sector] = min(spans[0, sector], ranges[beam])
    return spans
