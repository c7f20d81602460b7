"""MicroStrain 3DM-GX2."""

import struct

from trundle.hardware.devices import Gx2
from trundle.hardware.drivers.base import Steps
from trundle.hardware.drivers.serial_line import SerialDriver, take_frames

START_STREAM, STOP_STREAM = b"\xc4\xc1\x29\xc2", b"\xfa"
_RECORD = struct.Struct(">x6fIH")  # acceleration, turn rates, timer, checksum
_FASTEST = 21.0  # rad/s; beyond any model's range


def _adds_up(frame: bytes) -> bool:
    return sum(frame[:-2]) == int.from_bytes(frame[-2:])


def _acknowledgement(received: bytearray) -> bytes | None:
    return next(take_frames(received, b"\xc4", 8, _adds_up), None)


class Gx2Driver(SerialDriver[Gx2]):
    def connect(self) -> Steps:
        self.open_port()
        self.opened.callback(self.port.write, STOP_STREAM)
        yield from self.ask(START_STREAM, _acknowledgement)

    def listen(self) -> None:
        for frame in take_frames(self.receive(), b"\xc2", _RECORD.size, _adds_up):
            rate = _RECORD.unpack(frame)[5]
            if abs(rate) < _FASTEST:
                self.post(turn_rate=(rate if self.spec.up == "z" else -rate) - self.spec.bias)
