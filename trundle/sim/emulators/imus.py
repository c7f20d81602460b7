"""Emulated IMUs: an MPU-9250, register by register, and a 3DM-GX2."""

import math
import struct

from trundle.core.geometry import clamp
from trundle.hardware.backend import Readings
from trundle.hardware.sensors import Magnetometer
from trundle.hardware.shipped_devices import Gx2, Mpu9250
from trundle.sim.emulators.base import I2cEmulator, SerialEmulator, emulator
from trundle.sim.inertial import field_at

_GYRO_SCALES = (131.0, 65.5, 32.8, 16.4)  # counts per deg/s, for each full-scale setting
_ADJUSTMENTS = (176, 177, 165)  # the magnetometer's factory sensitivity bytes, by axis
_QUEUE_BYTES = 512  # the size of the FIFO
_GX2_TICKS = 19_660_800  # timer counts a second


@emulator
class Mpu9250Emulator(I2cEmulator[Mpu9250]):
    """An MPU-9250 IMU. An `identity` of 0x70 makes it a clone with no magnetometer."""

    def fit(self) -> None:
        self.identity = 0x71
        self.board.chips[self.spec.bus, 0x0C] = self._compass = _Ak8963(self)

    def boot(self) -> None:
        self._registers = bytearray(256)
        self._registers[0x6B] = 0x40  # asleep
        self._queue = bytearray()
        self._turned = 0.0  # since the last sample

    @property
    def is_bypassed(self) -> bool:
        """Whether I2C bypass is on, so that the computer can reach the magnetometer."""
        is_open = self._registers[0x37] & 0x02 and not self._registers[0x6A] & 0x20
        return self.is_running and self.identity in (0x71, 0x73) and bool(is_open)

    def answer(self, written: bytes, count: int) -> bytes | None:
        first, values = written[0], written[1:]
        self._registers[first : first + len(values)] = values
        if self._registers[0x6B] & 0x80:
            self.boot()
        if self._registers[0x6A] & 0x04:  # resets the queue, and clears itself
            self._registers[0x6A] ^= 0x04
            self._queue.clear()
        if first == 0x74:  # a burst from here does not move on to the next register
            taken, self._queue = self._queue[:count], self._queue[count:]
            return bytes(taken.ljust(count, b"\xff"))
        self._registers[0x72:0x74] = len(self._queue).to_bytes(2)
        self._registers[0x75] = self.identity
        return bytes(self._registers[first : first + count])

    def emit(self, readings: Readings) -> None:
        if not self._registers[0x6B] & 0x40:
            self._sample_gyro(readings)
        # A profile that lists no magnetometer says nothing of its flaws, so it has none.
        is_listed = self.profile.sensor(Magnetometer)
        if field := readings.magnetic_field if is_listed else field_at(self.body):
            up = 1 if self.spec.up == "z" else -1
            self._compass.measure(up * field[1], field[0], -up * field[2])

    def _sample_gyro(self, readings: Readings) -> None:
        """Store the samples due. Each is the mean since the last, like the chip's low-pass."""
        period, time = (1 + self._registers[0x19]) / 1000, self.now - self.profile.dt
        beats = self.beats(period)
        for age, rate in readings.gyro_samples or [(0.0, 0.0)]:
            while beats and beats[0] <= self.now - age + 1e-6:
                self._store((self._turned + rate * (beats[0] - time)) / period)
                self._turned, time = 0.0, beats.pop(0)
            self._turned, time = self._turned + rate * (self.now - age - time), self.now - age

    def _store(self, rate: float) -> None:
        registers, up = self._registers, 1 if self.spec.up == "z" else -1
        counts = math.degrees(rate) * _GYRO_SCALES[registers[0x1B] >> 3 & 3]
        gravity = 16384 >> (registers[0x1C] >> 3 & 3)
        words = 0, 0, up * gravity, 0, 0, 0, round(clamp(up * counts, 32767))
        registers[0x3B:0x49] = struct.pack(">7h", *words)
        if registers[0x6A] & 0x40 and registers[0x23] & 0x10:
            self._queue = (self._queue + registers[0x47:0x49])[-_QUEUE_BYTES:]


class _Ak8963:
    """The magnetometer inside an MPU-9250, which has an I2C address of its own."""

    def __init__(self, host: Mpu9250Emulator) -> None:
        self._host = host
        self._registers = bytearray([0x48, *bytes(255)])
        self._is_held = False

    def measure(self, *field: float) -> None:
        """Latch a field, in microtesla on the chip's axes, if in continuous mode and not held."""
        mode = self._registers[0x0A]
        if mode & 15 in (2, 6) and not self._is_held:
            step = 0.15 if mode & 0x10 else 0.6
            for axis, adjustment in enumerate(_ADJUSTMENTS):
                count = round(clamp(field[axis] / step * 256 / (adjustment + 128), 32760))
                self._registers[3 + 2 * axis : 5 + 2 * axis] = count.to_bytes(
                    2, "little", signed=True
                )
            self._registers[0x02], self._registers[0x09] = 1, mode & 0x10

    def transfer(self, written: bytes, count: int) -> bytes | None:
        """The answer to one I2C transaction, or None unless the host's bypass is on."""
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


@emulator
class Gx2Emulator(SerialEmulator[Gx2]):
    """A 3DM-GX2 IMU, which sends acceleration and turn rate when polled or at 100 Hz."""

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
