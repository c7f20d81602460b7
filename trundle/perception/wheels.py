"""What the encoders say, held against what the motors were told."""

from trundle.geometry import Twist, clamp
from trundle.hardware.backend import Readings
from trundle.hardware.drives import Drive

_AT_REST_AFTER = 0.3  # seconds without a count or a command
_STALLED_AFTER = 0.25  # seconds of being driven without a count
_DRIVEN = 0.03  # m/s; slower than this, a tick may pass without a count
_IMPOSSIBLE = 2.0  # times the top speed


class Wheels:
    """`speeds` is None in a tick with nothing believable. `stalled` holds the wheels that are
    blocked, or whose encoders are dead, until they are seen to turn again."""

    def __init__(self, drive: Drive) -> None:
        self._drive = drive
        self._travel: tuple[float, ...] | None = None
        self._read_at = 0.0
        self._expected = [0.0] * len(drive.wheels)
        self._mute_for = [0.0] * len(drive.wheels)
        self.speeds: tuple[float, ...] | None = None
        self.interval = 0.0
        self.still_for = 0.0
        self.stalled: set[int] = set()

    @property
    def at_rest(self) -> bool:
        return self.still_for >= _AT_REST_AFTER

    def update(self, readings: Readings, commanded: Twist) -> None:
        self.speeds, before = None, self._travel
        if readings.wheel_travel is None:
            return
        counted_at = readings.time - readings.ages.get("wheel_travel", 0.0)
        self.interval = dt = counted_at - self._read_at
        self._travel, self._read_at = readings.wheel_travel, counted_at
        if before is None or dt <= 0:
            return
        speeds = tuple((now - then) / dt for now, then in zip(self._travel, before, strict=True))
        for wheel, target in enumerate(self._drive.wheel_speeds(commanded)):
            self._watch(wheel, speeds[wheel], target, dt)
        quiet = not any(speeds) and not any(self._expected)
        self.still_for = self.still_for + dt if quiet else 0.0
        if not any(self._mute_for) and max(map(abs, speeds)) < _IMPOSSIBLE * self._drive.max_speed:
            self.speeds = speeds

    def _watch(self, wheel: int, speed: float, target: float, dt: float) -> None:
        self._expected[wheel] += clamp(
            target - self._expected[wheel], self._drive.acceleration * dt
        )
        if speed:
            self._mute_for[wheel] = 0.0
            self.stalled.discard(wheel)
        elif abs(self._expected[wheel]) < _DRIVEN:
            self._mute_for[wheel] = 0.0
        else:
            self._mute_for[wheel] += dt
            if self._mute_for[wheel] > _STALLED_AFTER:
                self.stalled.add(wheel)
