"""An emulated MCP3021 analogue-to-digital converter behind a CD74HC4067 multiplexer."""

from trundle.hardware.backend import Readings
from trundle.hardware.shipped_devices import Mcp3021
from trundle.sim.emulators.base import I2cEmulator, emulator

_OFFSET, _NOISE = 0.008, 0.002  # volts, at the converter
_UNSETTLED = 0.3  # how much of the last input is left in the first conversion of the next


@emulator
class Mcp3021Emulator(I2cEmulator[Mcp3021]):
    """A 10-bit ADC on 16 multiplexed inputs, with offsets, noise and a settling error."""

    def fit(self) -> None:
        self._offsets = self.rng.normal(0, _OFFSET, 16).tolist()
        self._inputs, self._held = [0.0] * 16, 0.0
        self._selected: int | None = None

    def emit(self, readings: Readings) -> None:
        supply, spec = self.chassis.simulator.supply, self.spec
        for name, channel in spec.channels.items() if supply else ():
            self._inputs[channel.input] = self._tap(name) / channel.gain
        for number, level in zip(spec.light, readings.light or [0.0] * 16, strict=False):
            self._inputs[number] = level * spec.supply

    def answer(self, written: bytes, count: int) -> bytes | None:
        if written:
            return None
        level = self.board.level
        number = sum(bool(level(pin)) << bit for bit, pin in enumerate(self.spec.select))
        is_enabled = self.spec.enable is None or not level(self.spec.enable, floating=1.0)
        volts = (self._inputs[number] + self._offsets[number]) * is_enabled
        if number != self._selected:
            volts += _UNSETTLED * (self._held - volts)
        self._selected, self._held = number, volts
        code = round((volts + self.rng.normal(0, _NOISE)) / self.spec.supply * 1024)
        high, low = divmod(min(max(code, 0), 1023), 64)
        return bytes([high, 4 * low + int(self.rng.integers(4))])[:count]

    def _tap(self, name: str, depth: int = 16) -> float:
        """The volts at a cell's balance tap: its own, plus those of the cells below it."""
        supply, channels = self.chassis.simulator.supply, self.spec.channels
        assert supply
        below = [other for other in channels if channels[other].input == channels[name].above]
        return supply.volts[name] + sum(self._tap(other, depth - 1) for other in below if depth)
