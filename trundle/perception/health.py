"""Sensor screening: readings that are late, frozen, wild or not a number are dropped."""

import math
from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from trundle.core.kernels import Array, tick_kernel
from trundle.hardware.backend import READING_FIELDS, BatteryReading, Readings, Scan
from trundle.hardware.profile import Profile
from trundle.hardware.sensors import Bumpers, CliffSensors, Gyro, Lidar, Sonars
from trundle.perception.estimation.wheels import encoder_patience

_PATIENCE = 0.25  # seconds that the robot may move without a sensor's reading
_BATTERY_PATIENCE = 10.0  # seconds
_SONAR_PATIENCE = 0.35  # seconds
_WILD_NOISE = 2.5  # times what the profile says
_LEAST_NOISE = 0.01  # metres of lidar noise that are assumed, at least
_EDGE = 30.0  # times the noise: such a kink is the edge of a thing, and tells nothing of noise
CALM_KINK = 0.78  # the lower quartile of the kinks that noise of 1 makes in a plain wall


@dataclass
class _Watch:
    """The checks on one sensor, and when it last passed them. Times are in seconds."""

    field: str  # of Readings
    name: str
    patience: float  # how long the robot may move without it
    is_sound: Callable[[Any, Any], bool] | None = None  # given a reading and the one before
    kind: str = ""  # as a rail's `feeds` names it
    oldest: float = 0.0  # if a reading may be older than a tick and a half
    judged_by: Callable[[Readings], Any] | None = None  # if by more than the field itself
    # A slow sensor that repeats itself counts as silent at once; its patience would come on top.
    is_frozen: Callable[[Any, Any], bool] | None = None
    previous: Any = None
    heard_at: float = -math.inf


class SensorHealth:
    """Screens each sensor's readings.

    `silent` names a sensor that has given nothing usable for too long, if one has.
    """

    def __init__(self, profile: Profile) -> None:
        self._oldest = 1.5 * profile.dt
        self._watches = [
            _Watch("dirt", "dirt sensor", math.inf, lambda level, _: math.isfinite(level)),
            _Watch("dock_beams", "dock receiver", math.inf),
            _Watch("light", "light sensors", math.inf, _is_finite, oldest=_PATIENCE),
            _Watch("outside_pose", "pose feed", math.inf, _is_new, oldest=_PATIENCE),
            _Watch("volts", "battery gauge", _BATTERY_PATIENCE, _are_sound_volts, oldest=1.0)
            if profile.power
            else _Watch("battery", "battery gauge", _BATTERY_PATIENCE, _is_sound_charge),
            _Watch("magnetic_field", "magnetometer", math.inf, _is_new, oldest=_PATIENCE),
            _Watch("wheel_travel", "wheel encoders", encoder_patience(profile.drive), _is_finite),
        ]
        if lidar := profile.sensor(Lidar):
            patience = 1 / lidar.rate + 2.5 * profile.dt
            watch = _Watch("scan", "lidar", patience, _scan_test(lidar), "lidar")
            watch.is_frozen = _is_same_scan
            self._watches.append(watch)
        if gyro := profile.sensor(Gyro):
            watch = _Watch("turn_rate", "gyro", _PATIENCE, _gyro_test(gyro), "gyro")
            watch.judged_by = lambda said: [rate for _, rate in said.turn_rates]
            self._watches.append(watch)
        if sonars := profile.sensor(Sonars):
            is_sound = _sonar_test(sonars)
            watch = _Watch("sonars", "sonars", _SONAR_PATIENCE, is_sound, "sonar", _PATIENCE)
            self._watches.append(watch)
        if profile.sensor(Bumpers):
            self._watches.append(_Watch("bumpers", "bumpers", _PATIENCE))
        if profile.sensor(CliffSensors):  # the warning that they give has no time to spare
            self._watches.append(_Watch("cliffs", "cliff sensors", self._oldest, kind="cliff"))
        for part in (*profile.sensors, *profile.actuators):
            if part.key not in READING_FIELDS:
                name = f"'{part.kind}' sensor"
                watch = _Watch(part.key, name, part.patience, part.is_sound, oldest=_PATIENCE)
                self._watches.append(watch)
        self.silent: str | None = "wheel encoders"

    def screen(self, readings: Readings, unpowered: Collection[str] = ()) -> Readings:
        """The readings, less those that cannot be trusted.

        Unpowered sensors do not count as silent.
        """
        if readings.idle:  # they were screened before they were held
            for watch in self._watches:
                watch.heard_at = readings.time
            return readings
        self.silent, time, ages = None, readings.time, readings.ages
        for watch in self._watches:
            field = watch.field
            reading = getattr(readings, field) if field in READING_FIELDS else readings.get(field)
            if reading is not None:
                reading = watch.judged_by(readings) if watch.judged_by else reading
                fresh = field not in ages or ages[field] <= (watch.oldest or self._oldest)
                if fresh and (watch.is_sound is None or watch.is_sound(reading, watch.previous)):
                    watch.heard_at = time
                else:
                    if watch.is_frozen and watch.is_frozen(reading, watch.previous):
                        watch.heard_at = -math.inf
                    readings = replace(readings, extra=dict(readings.extra))
                    readings.set(field, None)
                watch.previous = reading
            if time - watch.heard_at > watch.patience and watch.kind not in unpowered:
                self.silent = watch.name
        return readings


def _is_sound_charge(reading: BatteryReading, _: BatteryReading | None) -> bool:
    return 0 <= reading.charge <= 1


def _is_finite(values: tuple[float, ...], _: object) -> bool:
    return math.isfinite(sum(values))


def _is_new(values: tuple[float, ...], previous: tuple[float, ...] | None) -> bool:
    """Whether a reading is finite and has changed.

    Motion capture that has lost its markers repeats itself, as does a hung chip.
    """
    return math.isfinite(sum(values)) and values != previous


def _are_sound_volts(volts: dict[str, float], _: object) -> bool:
    return math.isfinite(sum(volts.values()))


def _sonar_test(sonars: Sonars) -> Callable[[dict[int, float], dict[int, float] | None], bool]:
    def is_sound(ranges: dict[int, float], previous: dict[int, float] | None) -> bool:
        is_frozen = ranges == previous and len(ranges) < len(sonars.at)  # they take turns
        return not (is_frozen or math.isnan(sum(ranges.values())))

    return is_sound


def _gyro_test(gyro: Gyro) -> Callable[[list[float], list[float] | None], bool]:
    def is_sound(rates: list[float], previous: list[float] | None) -> bool:
        # A live sensor's noise does not repeat itself.
        is_frozen = gyro.noise and previous and len({*previous, *rates}) == 1
        return math.isfinite(sum(rates)) and not is_frozen

    return is_sound


def _is_same_scan(scan: Scan, previous: Scan | None) -> bool:
    return previous is not None and all(
        a.tobytes() == b.tobytes() for a, b in zip(scan[:2], previous, strict=False)
    )


def _scan_test(lidar: Lidar) -> Callable[[Scan, Scan | None], bool]:
    def is_sound(scan: Scan, previous: Scan | None) -> bool:
        if _is_same_scan(scan, previous):
            return False
        return _is_calm(scan.ranges, max(lidar.noise, _LEAST_NOISE), lidar.noise_share)

    return is_sound


@tick_kernel
def _is_calm(ranges: Array, noise: float, noise_share: float) -> bool:
    met = ranges[np.isfinite(ranges)]
    if len(met) < len(ranges) / 4:  # open space, unless the silence is NaN
        return bool(np.isnan(ranges).sum() < len(ranges) / 2)
    calm = edges = 0
    for beam in range(1, len(met) - 1):
        kink = abs(met[beam - 1] - 2 * met[beam] + met[beam + 1])
        usual = max(met[beam] * noise_share, noise)
        calm += kink < CALM_KINK * _WILD_NOISE * usual
        edges += kink > _EDGE * usual
    # Among table legs most kinks are edges. In gibberish all are.
    return calm > max((len(met) - 2 - edges) // 4, len(met) // 10)
