"""An MPU-9250, register by register, and a 3DM-GX2."""

import math
import struct

from trundle.geometry import Pose, clamp
from trundle.hardware.backend import Readings
from trundle.hardware.devices import Gx2, Mpu9250
from trundle.sim.emulators.base import I2cEmulator, SerialEmulator

EARTH_FIELD = 0.0, 20.0, -44.0  # microtesla east, north and up; the world's x is east

_GYRO_SCALES = (131.0, 65.5, 32.8, 16.4)
_ADJUSTMENTS = (176, 177, 165)
_GX2_TICKS = 19_660_800


class Mpu9250Emulator(I2cEmulator[Mpu9250]):
    """An `identity` of 0x70 makes it a clone with no magnetometer."""

    def fit(self) -> None:
        self.identity = 0x71
        self.board.chips[self.spec.bus, 0x0C] = self._compass = _Ak8963(self)

    def boot(self) -> None:
        self._registers = bytearray(256)
        self._registers[0x6B] = 0x40  # asleep

    @property
    def is_bypassed(self) -> bool:
        is_open = self._registers[0x37] & 0x02 and not self._registers[0x6A] & 0x20
        return self.is_running and self.identity in (0x71, 0x73) and bool(is_open)

    def answer(self, written: bytes, count: int) -> bytes | None:
        first, values = written[0], written[1:]
        self._registers[first : first + len(values)] = values
        if self._registers[0x6B] & 0x80:
            self.boot()
        self._registers[0x75] = self.identity
        return bytes(self._registers[first : first + count])

    def emit(self, readings: Readings) -> None:
        registers, up = self._registers, 1 if self.spec.up == "z" else -1
        if not registers[0x6B] & 0x40:
            rate = math.degrees(readings.turn_rate or 0.0) * _GYRO_SCALES[registers[0x1B] >> 3 & 3]
            gravity = 16384 >> (registers[0x1C] >> 3 & 3)
            words = 0, 0, up * gravity, 0, 0, 0, round(clamp(up * rate, 32767))
            registers[0x3B:0x49] = b"".join(word.to_bytes(2, signed=True) for word in words)
        ahead, left = Pose(theta=self.body.pose.theta).to_inner(*EARTH_FIELD[:2])
        self._compass.measure(up * left, ahead, -up * EARTH_FIELD[2])


class _Ak8963:
    def __init__(self, host: Mpu9250Emulator) -> None:
        self._host = host
        self._registers = bytearray([0x48, *bytes(255)])
        self._is_held = False

    def measure(self, *field: float) -> None:
        mode = self._registers[0x0A]
        if mode & 15 in (2, 6) and not self._is_held:
            step = 0.15 if mode & 0x10 else 0.6
            for axis, adjustment in enumerate(_ADJUSTMENTS):
                count = round(field[axis] / step * 256 / (adjustment + 128))
                self._registers[3 + 2 * axis : 5 + 2 * axis] = count.to_bytes(
                    2, "little", signed=True
                )
            self._registers[0x02], self._registers[0x09] = 1, mode & 0x10

    def transfer(self, written: bytes, count: int) -> bytes | None:
        if not self._host.is_bypassed:
            return None
        registers, first = self._registers, written[0]
        # A change of mode that does not go through off is ignored.
        if first == 0x0A and written[1:] and not (registers[0x0A] & 15 and written[1] & 15):
            registers[0x0A] = written[1]
        registers[0x10:0x13] = _ADJUSTMENTS if registers[0x0A] & 15 == 15 else bytes(3)
        answer = bytes(registers[first : first + count])
        if count and first <= 0x09 and first + count > 0x03:
            self._is_held, registers[0x02] = first + count <= 0x09, 0  # frozen until ST2 is read
        return answer


class Gx2Emulator(SerialEmulator[Gx2]):
    def boot(self) -> None:
        self._is_streaming, self._rate = False, 0.0

    def interpret(self, heard: bytes) -> int:
        if heard[0] == 0xC4:
            if len(heard) < 4:
                return 0
            if heard[1:4] == b"\xc1\x29\xc2":
                self._is_streaming = True
                self._send(b"\xc4\xc2", self.now)
                return 4
        elif heard[0] == 0xC2:
            self._send_record(self.now)
        elif heard[0] == 0xFA:
            self._is_streaming = False
        return 1

    def emit(self, readings: Readings) -> None:
        self._rate = readings.turn_rate or 0.0
        for time in self.beats(0.01) if self._is_streaming else ():
            self._send_record(time)

    def _send_record(self, time: float) -> None:
        up = 1 if self.spec.up == "z" else -1
        self._send(b"\xc2" + struct.pack(">6f", 0, 0, up, 0, 0, up * self._rate), time)

    def _send(self, message: bytes, time: float) -> None:
        message += int.to_bytes(round(time * _GX2_TICKS) % 2**32, 4)
        self.cable.send(message + int.to_bytes(sum(message) % 65536, 2))
