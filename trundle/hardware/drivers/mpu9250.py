"""MPU-9250 with its AK8963 magnetometer, and the clones that lack one.

The gyro's samples are taken from the chip's queue, so that none is missed or counted twice.
"""

import math
import struct
from contextlib import suppress

from trundle.hardware.drivers.base import I2cDriver, Steps, driver
from trundle.hardware.real.trouble import DeviceError
from trundle.hardware.sensors import Gyro
from trundle.hardware.shipped_devices import Mpu9250

# By the value of WHO_AM_I.
_CHIPS = {0x71: "MPU-9250", 0x73: "MPU-9255", 0x70: "MPU-6500", 0x68: "MPU-6050"}
# The MPU's registers.
_DIVIDER, _FILTER, _GYRO_RANGE, _QUEUED_PARTS, _PIN_CONFIG = 0x19, 0x1A, 0x1B, 0x23, 0x37
_USER_CONTROL, _POWER, _QUEUE_LENGTH, _QUEUE, _WHO_AM_I = 0x6A, 0x6B, 0x72, 0x74, 0x75
_GYRO_Z, _QUEUE_ON, _QUEUE_RESET = 0x10, 0x40, 0x04  # bits of _QUEUED_PARTS and _USER_CONTROL
_LONGEST_READ = 32  # bytes, on an SMBus
_RANGE_500, _COUNTS_PER_DEGREE = 0x08, 65.5  # the setting for 500 deg/s; counts per deg/s

_COMPASS = 0x0C  # the AK8963's I2C address
_IDENTITY, _STATUS, _FIELD, _MODE, _ADJUSTMENTS = 0x00, 0x02, 0x03, 0x0A, 0x10  # its registers
_OFF, _FUSE_ROM, _FINE_AT_100_HZ = 0x00, 0x0F, 0x16  # its modes
_MICROTESLA, _OVERFLOW = 0.15, 0x08  # microtesla a count; the overflow bit of ST2


@driver
class Mpu9250Driver(I2cDriver[Mpu9250]):
    """The driver of an MPU-9250, which posts turn rates and the magnetic field, if it has that."""

    def connect(self) -> Steps:
        self.open_bus()
        address, write = self.spec.address, self.bus.write_byte_data
        if (identity := self.bus.read_byte_data(address, _WHO_AM_I)) not in _CHIPS:
            problem = f"the chip at {address:#04x} calls itself {identity:#04x}, which is no MPU"
            raise DeviceError(problem, "check `address`")
        write(address, _POWER, 0x80)  # reset
        yield from self.pause(0.1)
        write(address, _POWER, 0x01)  # awake, on the gyro's clock
        gyro = self.profile.sensor(Gyro) or Gyro(kind="gyro")
        milliseconds = round(1000 / max(gyro.rate, self.profile.tick_rate))
        self._spacing, self._sampled_at = milliseconds / 1000, -math.inf
        write(address, _DIVIDER, milliseconds - 1)
        write(address, _FILTER, 0x04)  # 20 Hz, which samples at 40 Hz can follow
        write(address, _GYRO_RANGE, _RANGE_500)
        write(address, _QUEUED_PARTS, _GYRO_Z)
        write(address, _USER_CONTROL, 0x00)
        write(address, _PIN_CONFIG, 0x02)  # bypass, which puts the magnetometer on the bus
        self._scales: list[float] | None = None
        yield from self.pause(0.05)
        with suppress(OSError):
            yield from self._start_compass()
        self.remark = f"{_CHIPS[identity]} {'with' if self._scales else 'without'} a magnetometer"
        self._empty_queue()

    def listen(self) -> None:
        address, up = self.spec.address, 1 if self.spec.up == "z" else -1
        if self.bus.read_byte_data(address, _GYRO_RANGE) != _RANGE_500:
            raise DeviceError("it has lost its settings", "check its power")
        for time, raw in self._gyro_samples():
            rate = up * math.radians(raw / _COUNTS_PER_DEGREE) - self.spec.bias
            self.post(at=time, turn_rate=rate)
        if self._scales and self.bus.read_byte_data(_COMPASS, _STATUS) & 1:
            # The seventh byte is ST2. Until it has been read, the data stay frozen.
            block = bytes(self.bus.read_i2c_block_data(_COMPASS, _FIELD, 7))
            *counts, status = struct.unpack("<hhhB", block)
            if not status & _OVERFLOW:
                x, y, z = (count * scale for count, scale in zip(counts, self._scales, strict=True))
                self.post(magnetic_field=(y, up * x, -up * z))

    def _gyro_samples(self) -> list[tuple[float, int]]:
        """The queued samples as (time, counts), dated at the chip's rate on the driver's clock."""
        address, read = self.spec.address, self.bus.read_i2c_block_data
        count = int.from_bytes(read(address, _QUEUE_LENGTH, 2)) // 2
        if 2 * count > _LONGEST_READ:  # after a stall they are too old to use
            self._empty_queue()
        if not 0 < 2 * count <= _LONGEST_READ:
            return []
        age = self.now - self._sampled_at - count * self._spacing
        is_in_step = 0 < age < 2 * self._spacing
        self._sampled_at = self.now - (min(age, self._spacing) if is_in_step else 0.0)
        raws = struct.unpack(f">{count}h", bytes(read(address, _QUEUE, 2 * count)))
        return [(self._sampled_at - (count - n) * self._spacing, r) for n, r in enumerate(raws, 1)]

    def _empty_queue(self) -> None:
        self.bus.write_byte_data(self.spec.address, _USER_CONTROL, _QUEUE_ON | _QUEUE_RESET)

    def _start_compass(self) -> Steps:
        if self.bus.read_byte_data(_COMPASS, _IDENTITY) != 0x48:
            return
        yield from self._set_compass(_FUSE_ROM)
        adjustments = self.bus.read_i2c_block_data(_COMPASS, _ADJUSTMENTS, 3)
        yield from self._set_compass(_FINE_AT_100_HZ)
        self._scales = [_MICROTESLA * (adjustment + 128) / 256 for adjustment in adjustments]

    def _set_compass(self, mode: int) -> Steps:
        for step in (_OFF, mode):
            self.bus.write_byte_data(_COMPASS, _MODE, step)
            yield from self.pause(0.001)
