"""The battery's state, from a gauge's readings or from voltages."""

import math
from statistics import fmean

from trundle.core.geometry import Twist
from trundle.hardware.backend import BatteryReading, Command, Readings, Switches
from trundle.hardware.power import BACKUP, CHARGER, MAIN, Power
from trundle.hardware.profile import Profile
from trundle.perception.gauge import Gauge

_SMOOTHING_SECONDS = 2.0  # time constant for a gauge's readings
_WORK_MEMORY = 60.0  # seconds over which the drain is averaged, for the time left
_FLAT = 0.002  # state of charge below which a gauge reads flat
_BRUSH_LOAD = 0.5  # the brush's load, where driving at top speed is 1
_UNDERVOLTAGE_SECONDS = 2.0  # below the cut-off, before a pack counts as flat
_LONGEST_STEP = 1.0  # seconds that one voltage reading can stand for
_AS_AT_THE_START = Switches()


class BatteryState:
    """The estimated state of the battery.

    `charge` is the state of charge of the active pack, from 0 to 1. `volts` holds the last reading
    of each voltage.
    """

    def __init__(self, profile: Profile) -> None:
        self._profile = profile
        self._time, self._drain = 0.0, 1 / profile.battery.standing
        self._read_at: float | None = None
        self._gauges: dict[str, Gauge] = {}
        self._pack, self._low_for = MAIN, 0.0
        self.charge = 0.0
        self.on_charger = False
        self.volts: dict[str, float] = {}

    @property
    def is_known(self) -> bool:
        """Whether any battery reading has arrived yet."""
        return self._read_at is not None

    @property
    def is_flat(self) -> bool:
        """Whether the active pack is empty or under its cut-off voltage, and not charging."""
        if self._profile.power:
            return self._low_for >= _UNDERVOLTAGE_SECONDS and not self.on_charger
        return self.is_known and self.charge < _FLAT and not self.on_charger

    @property
    def seconds_left(self) -> float:
        """The seconds until the pack is empty, at the average drain of the last minute."""
        return self.charge / self._drain

    def update(self, readings: Readings, command: Command, velocity: Twist) -> None:
        """Take in one tick's readings. The command and the velocity give the load."""
        switches = command.switches or _AS_AT_THE_START
        drain = 1 / self._profile.endurance(
            command.brush, any(command.velocity), switches.rails_off
        )
        dt, self._time = readings.time - self._time, readings.time
        self._drain += (drain - self._drain) * min(dt / _WORK_MEMORY, 1.0)
        if self._profile.power and readings.volts:
            self.volts = self.volts | readings.volts
            drive = self._profile.drive
            load = fmean(map(abs, drive.wheel_speeds(velocity))) / drive.max_speed
            load += _BRUSH_LOAD * command.brush
            pack = BACKUP if switches.on_backup else MAIN
            self._take_volts(self._profile.power, pack, load, drain)
        elif readings.battery:
            self._take_gauge(readings.battery)

    def _take_gauge(self, reading: BatteryReading) -> None:
        age = _SMOOTHING_SECONDS if self._read_at is None else self._time - self._read_at
        self.charge += min(age / _SMOOTHING_SECONDS, 1.0) * (reading.charge - self.charge)
        self.on_charger, self._read_at = reading.on_charger, self._time

    def _take_volts(self, power: Power, pack: str, load: float, drain: float) -> None:
        if (volts := self.volts.get(pack)) is None:
            return
        since = math.inf if self._read_at is None else self._time - self._read_at
        dt, self._read_at = min(max(since, 1e-3), _LONGEST_STEP), self._time
        self.on_charger = self.volts.get(CHARGER, 0.0) > power.volts_at(0.5)
        for name in (self.volts.keys() & {MAIN, BACKUP}) - self._gauges.keys():
            self._gauges[name] = Gauge(power, self.volts[name])  # at the start, and so at rest
        gauge, charging = self._gauges[pack], 1 / self._profile.battery.charging
        gauge.update(volts, load, dt * (-charging if self.on_charger else drain), dt)
        self.charge = gauge.charge
        cells = [self.volts[c] for c in power.cell_names if c in self.volts and pack == MAIN]
        weakest = min([volts / power.cells, *cells]) + gauge.quick_sag / power.cells
        is_still_low = weakest < power.cut_off and pack == self._pack
        self._pack, self._low_for = pack, self._low_for + dt if is_still_low else 0.0
