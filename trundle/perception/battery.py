"""The battery's state, steadied against a jumpy gauge."""

from trundle.hardware.backend import Readings
from trundle.hardware.profile import Battery

_SMOOTHING_SECONDS = 2.0
_FLAT = 0.002


class BatteryState:
    def __init__(self, battery: Battery) -> None:
        self._battery = battery
        self._read_at: float | None = None
        self.charge = 0.0
        self.on_charger = False

    @property
    def is_known(self) -> bool:
        return self._read_at is not None

    @property
    def is_flat(self) -> bool:
        return self.is_known and self.charge < _FLAT and not self.on_charger

    def update(self, readings: Readings) -> None:
        if readings.battery is None:
            return
        age = _SMOOTHING_SECONDS if self._read_at is None else readings.time - self._read_at
        self.charge += min(age / _SMOOTHING_SECONDS, 1.0) * (readings.battery.charge - self.charge)
        self.on_charger, self._read_at = readings.battery.on_charger, readings.time

    def needed_to_drive(self, seconds: float) -> float:
        return seconds / self._battery.driving
