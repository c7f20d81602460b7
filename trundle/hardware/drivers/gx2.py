"""The MicroStrain 3DM-GX2 inertial sensor, of which only the yaw rate is used."""

import struct

from trundle.hardware.drivers.base import Steps, driver
from trundle.hardware.drivers.serial_line import SerialDriver, take_frames
from trundle.hardware.shipped_devices import Gx2

START_STREAM, STOP_STREAM = b"\xc4\xc1\x29\xc2", b"\xfa"
_RECORD = struct.Struct(">x6fIH")  # acceleration, turn rates, timer, checksum
_FASTEST = 21.0  # rad/s; beyond any model's range
_TIMER_RATE = 19_660_800  # counts a second of the sensor's own timer
_LONGEST_BACKLOG = 0.5  # seconds; older records are dropped


def _adds_up(frame: bytes) -> bool:
    return sum(frame[:-2]) == int.from_bytes(frame[-2:])


def _acknowledgement(received: bytearray) -> bytes | None:
    return next(take_frames(received, b"\xc4", 8, _adds_up), None)


@driver
class Gx2Driver(SerialDriver[Gx2]):
    """The driver of a 3DM-GX2, which posts turn rates dated by the sensor's own timer."""

    def connect(self) -> Steps:
        self.open_port()
        self.opened.callback(self.port.write, STOP_STREAM)
        yield from self.ask(START_STREAM, _acknowledgement)

    def listen(self) -> None:
        frames = take_frames(self.receive(), b"\xc2", _RECORD.size, _adds_up)
        records, up = [_RECORD.unpack(f)[5:7] for f in frames], 1 if self.spec.up == "z" else -1
        for rate, timer in records:
            age = (records[-1][1] - timer) % 2**32 / _TIMER_RATE
            if abs(rate) < _FASTEST and age < _LONGEST_BACKLOG:
                self.post(at=self.now - age, turn_rate=up * rate - self.spec.bias)
