"""The base class of the emulated lidars, and the LD06."""

import math

import numpy as np

from trundle.core.kernels import Array
from trundle.hardware.backend import Readings, Scan
from trundle.hardware.sensors import Lidar
from trundle.hardware.shipped_devices import Ld06
from trundle.sim.emulators.base import SerialEmulator, SerialSpec, emulator
from trundle.sim.lidar import eye_poses, spoil, sweep

_LD06_RATE, _LD06_POINTS = 4500, 12  # points a second, and points in a packet
_CRC_POLYNOMIAL = 0x14D  # the LD06's CRC-8, with its leading bit


class LidarEmulator(SerialEmulator[SerialSpec]):
    """A serial lidar that spins at the profile's rate, with the profile's noise."""

    def fit(self) -> None:
        lidar = self.profile.sensor(Lidar)
        assert lidar
        self.lidar, self._phase = lidar, self.rng.uniform(0, 360)

    def sample_times(self, per_second: float) -> Array:
        """The times, in seconds, of the samples within the last tick at that sample rate."""
        first, last = (math.floor(t * per_second) for t in (self.now - self.profile.dt, self.now))
        return np.minimum(np.arange(first + 1, last + 1) / per_second, self.now)

    def degrees_at(self, times: Array) -> Array:
        """The rotor's angle at each of those times, in degrees from 0 to 360."""
        degrees: Array = (self._phase + 360 * self.lidar.rate * times) % 360
        return degrees

    def millimetres(self, angles: Array, times: Array) -> Array:
        """The measured ranges in mm along counter-clockwise angles in radians; 0 is no return."""
        body, lidar = self.body, self.lidar
        before, after = eye_poses(body, lidar.mount)
        scan = Scan(angles, np.empty(len(angles)), times)
        sweep(
            body.world.visible, body.circles, scan, 0, before, after, self.now, self.profile.dt,
            lidar.max_range,
        )  # fmt: skip
        ranges = spoil(scan.ranges, lidar, self.rng)
        ranges[~lidar.covers(angles)] = math.inf
        millimetres: Array = np.rint(1000 * np.where(ranges < 16, ranges, 0.0)).astype(int)
        return millimetres


def _crc(message: bytes) -> int:
    """The CRC-8 of a message, by polynomial long division."""
    remainder = int.from_bytes(message) << 8
    while (excess := remainder.bit_length() - 9) >= 0:
        remainder ^= _CRC_POLYNOMIAL << excess
    return remainder


@emulator
class Ld06Emulator(LidarEmulator[Ld06]):
    """An LD06 lidar, which streams packets of 12 points without being asked."""

    baud = 230_400

    def boot(self) -> None:
        self._points: list[tuple[float, int]] = []

    def emit(self, readings: Readings) -> None:
        degrees = self.degrees_at(times := self.sample_times(_LD06_RATE))
        ranges = self.millimetres(-np.radians(degrees), times)
        self._points += zip(degrees.tolist(), ranges.tolist(), strict=True)
        while len(self._points) >= _LD06_POINTS:
            self.cable.send(self._packet(self._points[:_LD06_POINTS]))
            del self._points[:_LD06_POINTS]

    def _packet(self, points: list[tuple[float, int]]) -> bytes:
        def words(*values: float) -> bytes:
            return b"".join(int(value).to_bytes(2, "little") for value in values)

        packet = b"\x54\x2c" + words(360 * self.lidar.rate, 100 * points[0][0])
        packet += b"".join(words(distance) + b"\xe0" for _, distance in points)
        packet += words(100 * points[-1][0], 1000 * self.now % 30_000)
        return packet + bytes([_crc(packet)])
