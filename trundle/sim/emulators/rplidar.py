"""An emulated RPLIDAR A1. A pseudo-terminal has no DTR, so its motor always runs."""

import math
import operator
from functools import reduce

import numpy as np

from trundle.core.kernels import Array
from trundle.hardware.backend import Readings
from trundle.hardware.shipped_devices import RpLidar
from trundle.sim.emulators.base import emulator
from trundle.sim.emulators.lidars import LidarEmulator

_STANDARD, _EXPRESS = 0x20, 0x82  # the commands that start each kind of scan
_BANNER = b"RP LIDAR System.\r\nFirmware Ver 1.29 - rtm, HW Ver 7\r\nModel: 18\r\n"
_STEADY_AFTER, _BOOT_SECONDS, _REQUEST_TIMEOUT = 0.4, 0.8, 0.25  # seconds


@emulator
class RpLidarEmulator(LidarEmulator[RpLidar]):
    """An RPLIDAR A1 with standard and express scans.

    `health` is 2 for an error, which a reset clears unless it `is_broken`.
    """

    def fit(self) -> None:
        super().fit()
        self.firmware, self.health, self.is_broken = (1, 29), 0, False

    def boot(self) -> None:
        self._scan: int | None = None
        self._banner_at = self._asked_at = math.inf

    def interpret(self, heard: bytes) -> int:
        if heard[0] != 0xA5 or self._banner_at < math.inf:
            return 1
        size = 4 + sum(heard[2:3]) if sum(heard[1:2]) & 0x80 else 2
        if len(heard) < size:
            self._asked_at = min(self._asked_at, self.now)
            if self.now - self._asked_at < _REQUEST_TIMEOUT:
                return 0
            size = 1
        elif size == 2 or not reduce(operator.xor, heard[:size]):
            self._answer(heard[1])
        self._asked_at = math.inf
        return size

    def emit(self, readings: Readings) -> None:
        if self.now >= self._banner_at:
            self._banner_at = math.inf
            self.cable.send(_BANNER)
        if self._scan and self.now >= self._steady_at:
            self.cable.send(self._nodes() if self._scan == _STANDARD else self._capsules())

    def _answer(self, command: int) -> None:
        self._scan, is_modern = None, self.firmware >= (1, 17)
        if command == 0x40:
            self._banner_at, self.health = self.now + _BOOT_SECONDS, 2 * self.is_broken
        elif command == 0x50:
            self._reply("14000000 04", bytes([0x18, *self.firmware[::-1], 7, *range(16)]))
        elif command == 0x52:
            self._reply("03000000 06", bytes([self.health, 0x02 * bool(self.health), 0]))
        elif command == 0x59 and is_modern:
            self._reply("04000000 15", bytes.fromhex("F401 FA00"))
        elif self.health != 2 and (command == _STANDARD or (command == _EXPRESS and is_modern)):
            self._reply("05000040 81" if command == _STANDARD else "54000040 82", b"")
            self._scan, self._steady_at, self._is_first = command, self.now + _STEADY_AFTER, True
            self._unsent = np.empty((0, 3))

    def _reply(self, descriptor: str, data: bytes) -> None:
        self.cable.send(bytes.fromhex(f"A55A {descriptor}") + data)

    def _nodes(self) -> bytes:
        degrees = self.degrees_at(times := self.sample_times(2000))
        quarters = 4 * self.millimetres(-np.radians(degrees), times)
        is_new = degrees < 360 * self.lidar.rate / 2000
        angles = 2 * (64 * degrees).astype(int) + 1
        columns = 60 * (quarters > 0) + 2 - is_new, *divmod(angles, 256)[::-1]
        return _octets(*columns, *divmod(quarters, 256)[::-1])

    def _capsules(self) -> bytes:
        degrees = self.degrees_at(times := self.sample_times(4000))
        offsets = self.rng.integers(43, 46, len(times))  # in eighths of a degree
        ranges = self.millimetres(-np.radians(degrees - offsets / 8), times)
        samples = np.vstack([self._unsent, np.column_stack([degrees, offsets, ranges])])
        whole = len(samples) // 32 * 32
        self._unsent = samples[whole:]
        offsets, ranges = samples[:whole, 1:].astype(int).T
        high, low = divmod(4 * ranges + offsets // 16, 256)
        nibbles = offsets[::2] % 16 + offsets[1::2] % 16 * 16
        cabins = _octets(low[::2], high[::2], low[1::2], high[1::2], nibbles)
        capsules = b""
        for number, start in enumerate(samples[:whole:32, 0].tolist()):
            flag, self._is_first = 0x8000 * self._is_first, False
            body = (int(64 * start) + flag).to_bytes(2, "little") + cabins[80 * number :][:80]
            check = reduce(operator.xor, body)
            capsules += bytes([0xA0 + check % 16, 0x50 + check // 16]) + body
        return capsules


def _octets(*columns: Array) -> bytes:
    return bytes(np.column_stack(columns).astype(np.uint8).tobytes())
