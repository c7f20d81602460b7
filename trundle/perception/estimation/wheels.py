"""Wheel odometry and stall detection: encoder readings, checked against the motor commands."""

import math
from operator import attrgetter, sub

from trundle.core.geometry import Twist, clamp
from trundle.hardware.backend import Readings
from trundle.hardware.drives import Drive

_AT_REST_AFTER = 0.3  # seconds without a count or a command
_STALLED_AFTER = 0.25  # seconds of being driven without a count
_DRIVEN = 0.03  # m/s; slower than this, a tick may pass without a count
_AT_SPEED, _SURE_COUNTS = 0.1, 4  # m/s, and counts a reading, that cannot fall to none at once
_IMPOSSIBLE = 2.0  # times the top speed
_SETPOINT, _MUTE_FOR = attrgetter("setpoint"), attrgetter("mute_for")


def encoder_patience(drive: Drive) -> float:
    """The seconds that the encoders may stay silent. Slow ones may miss one reading."""
    return max(0.25, 2.2 * drive.encoder_period)


class Wheels:
    """The wheels' measured and expected motion.

    `counted` is the travel in metres and the turn in radians since the last trusted reading, or
    None in a tick that brings none. With `lost_count`, that travel will never be known.

    `expected` is the velocity that healthy motors would give, which fills the gaps between
    readings. `stalled` holds the wheels that are blocked, or whose encoders are dead, until they
    are seen to turn again.
    """

    def __init__(self, drive: Drive) -> None:
        self._drive = drive
        self._travel: tuple[float, ...] | None = None
        self._believed: tuple[float, ...] = ()
        self._time: float | None = None
        self._wheels = [_Wheel(drive) for _ in drive.wheels]
        self.read_at = self.still_for = 0.0
        self.counted: Twist | None = None
        self.lost_count = False
        self.expected = Twist()
        self.stalled: set[int] = set()

    @property
    def at_rest(self) -> bool:
        """Whether the wheels have been neither driven nor turning for 0.3 s."""
        return self.still_for >= _AT_REST_AFTER

    def update(self, readings: Readings, commanded: Twist) -> None:
        """Take in one tick's readings, and the velocity that was commanded during it."""
        dt = 0.0 if self._time is None else readings.time - self._time
        self._time, self.counted, self.lost_count = readings.time, None, False
        targets = self._drive.wheel_speeds(commanded)
        speeds = [one.follow(aim, dt) for one, aim in zip(self._wheels, targets, strict=True)]
        self.expected = self._drive.twist(tuple(speeds))
        if is_driven := any(map(_SETPOINT, self._wheels)):
            self.still_for = 0.0
        if readings.wheel_travel is not None:
            age = readings.ages.get("wheel_travel", 0.0)
            self._take(readings.wheel_travel, readings.time - age, is_driven)

    def _take(self, travel: tuple[float, ...], time: float, is_driven: bool) -> None:
        before, dt = self._travel, time - self.read_at
        self._travel, self.read_at = travel, time
        if before is None or dt <= 0:
            self._believed, self.lost_count = travel, True
            return
        steps = list(map(sub, travel, before))
        for number, (wheel, step) in enumerate(zip(self._wheels, steps, strict=True)):
            wheel.watch(step, dt)
            if step:
                self.stalled.discard(number)
            elif wheel.mute_for > _STALLED_AFTER or (any(steps) and wheel.has_stopped_dead):
                self.stalled.add(number)
        is_quiet = not (is_driven or any(steps))
        self.still_for = self.still_for + dt if is_quiet else 0.0
        is_wild = max(map(abs, steps)) >= _IMPOSSIBLE * self._drive.max_speed * dt
        if is_wild or self.stalled or dt > 2 * encoder_patience(self._drive):
            self._believed, self.lost_count = travel, True
        elif not any(map(_MUTE_FOR, self._wheels)):
            since = tuple(map(sub, travel, self._believed))
            self._believed, self.counted = travel, self._drive.twist(since)


class _Wheel:
    """A model of one healthy motor's response to commands: a ramp, and then a lag."""

    def __init__(self, drive: Drive) -> None:
        self._drive = drive
        self.setpoint = self._speed = self.mute_for = 0.0
        self._asked = 0.0  # metres, since the last reading
        self._last_step = 0.0
        self.has_stopped_dead = False

    def follow(self, target: float, dt: float) -> float:
        """Advance the model toward `target`, and return its mean speed over `dt`, in m/s."""
        drive, before = self._drive, self._speed
        self.setpoint += clamp(
            clamp(target, drive.max_speed) - self.setpoint, drive.acceleration * dt
        )
        memory = math.exp(-dt / drive.motor_lag) if drive.motor_lag else 0.0
        self._speed = self.setpoint + memory * (before - self.setpoint)
        self._asked += self.setpoint * dt
        return (before + self._speed) / 2

    def watch(self, step: float, dt: float) -> None:
        """Check for a stall, given the `step` in metres that was counted in `dt` seconds."""
        is_mute = not step and abs(self._asked) >= _DRIVEN * dt
        # At speed there is no time to wait: the other wheel swings the body round it.
        at_speed = min(abs(self._asked), abs(self._speed) * dt, abs(self._last_step))
        self.has_stopped_dead = not step and at_speed >= max(
            _AT_SPEED * dt, _SURE_COUNTS * self._drive.metres_per_count
        )
        self._last_step = step
        self.mute_for, self._asked = self.mute_for + dt if is_mute else 0.0, 0.0
