"""LDROBOT LD06 and LD19, which stream unasked."""

import numpy as np

from trundle.core.kernels import Array
from trundle.hardware.drivers.base import Steps, driver
from trundle.hardware.drivers.scan_assembler import ScanAssembler
from trundle.hardware.drivers.serial_line import SerialDriver, take_frames
from trundle.hardware.shipped_devices import Ld06

_POINTS, _SAMPLE_SECONDS = 12, 1 / 4500  # samples in a packet; seconds a sample
_WIDEST_PACKET = 30.0  # degrees; a packet that spans more is dropped
PACKET = np.dtype(
    [
        ("header", "<u2"),
        ("speed", "<u2"),
        ("start", "<u2"),
        ("points", [("mm", "<u2"), ("intensity", "u1")], _POINTS),
        ("end", "<u2"),
        ("ms", "<u2"),
        ("crc", "u1"),
    ]
)


def _crc_of_byte(crc: int) -> int:
    for _ in range(8):
        crc = (crc << 1 ^ (0x4D if crc & 0x80 else 0)) & 0xFF
    return crc


_CRC_TABLE = [_crc_of_byte(byte) for byte in range(256)]


def is_sound(packet: bytes) -> bool:
    """Whether a packet's CRC-8 is right."""
    crc = 0
    for byte in packet:
        crc = _CRC_TABLE[crc ^ byte]
    return crc == 0


def decode(packets: Array) -> tuple[Array, Array]:
    """The samples of packets: their clockwise angles in degrees, and their ranges in metres."""
    starts = packets["start"] / 100
    spans = (packets["end"] / 100 - starts) % 360
    degrees = (starts[:, None] + np.outer(spans, np.linspace(0, 1, _POINTS))) % 360
    sound = spans < _WIDEST_PACKET
    return degrees[sound].ravel(), packets["points"]["mm"][sound].ravel() / 1000


@driver
class Ld06Driver(SerialDriver[Ld06]):
    """The driver of an LD06 or LD19, which posts a scan for each turn."""

    patience = 1.5

    def connect(self) -> Steps:
        self.open_port()
        self._assembler = ScanAssembler()
        yield

    def listen(self) -> None:
        frames = b"".join(take_frames(self.receive(), b"\x54\x2c", PACKET.itemsize, is_sound))
        degrees, metres = decode(packets := np.frombuffer(frames, PACKET))
        if not len(degrees):
            return
        # By the angle still to be swept, which holds even if packets between were lost.
        swept = np.unwrap(degrees, period=360)
        speed = max(float(np.median(packets["speed"])), 360.0)
        times = self.now - (swept[-1] - swept) / speed - _POINTS / 2 * _SAMPLE_SECONDS
        if scan := self._assembler.add(degrees, degrees, metres, times):
            self.remark = f"{speed / 360:.1f} turns a second"
            self.post(scan=scan)
