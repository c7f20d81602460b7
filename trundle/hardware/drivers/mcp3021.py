"""An MCP3021 converter behind a CD74HC4067 multiplexer: voltages and light sensors."""

from gpiozero import OutputDevice
from smbus2 import i2c_msg

from trundle.hardware.drivers.base import Every, I2cDriver, Steps, driver
from trundle.hardware.shipped_devices import Mcp3021

_CODES = 1024  # levels of the 10-bit converter


def code_of(answer: bytes) -> int:
    """The 10-bit conversion result in the chip's two-byte answer."""
    return int.from_bytes(answer) >> 2 & _CODES - 1


@driver
class Mcp3021Driver(I2cDriver[Mcp3021]):
    """The driver of an MCP3021, which selects and converts each multiplexer input in turn."""

    period = 0.05

    def connect(self) -> Steps:
        self.open_bus()
        self._select = [self.gpio(OutputDevice, pin) for pin in self.spec.select]
        if self.spec.enable is not None:
            self.gpio(OutputDevice, self.spec.enable, active_high=False, initial_value=True)
        self._sampling = Every(0.04)
        yield

    def listen(self) -> None:
        if not self._sampling.is_due(self.now):
            return
        spec = self.spec
        if spec.light:
            self.post(light=tuple(self._share(number) for number in spec.light))
        taps: dict[int | None, float] = {None: 0.0}
        for channel in spec.channels.values():
            taps[channel.input] = self._share(channel.input) * spec.supply * channel.gain
        volts = {
            name: taps[channel.input] - taps[channel.above] + channel.offset
            for name, channel in spec.channels.items()
        }
        self.remark = ", ".join(f"{name} {value:.2f} V" for name, value in volts.items())
        self.post(volts=volts)

    def _share(self, number: int) -> float:
        for bit, pin in enumerate(self._select):
            pin.value = number >> bit & 1
        self._convert()  # thrown away, while the multiplexer settles
        return self._convert() / _CODES

    def _convert(self) -> int:
        """One conversion's code, by a bare read: the chip has no registers, and takes no write."""
        self.bus.i2c_rdwr(message := i2c_msg.read(self.spec.address, 2))
        return code_of(bytes(message))
