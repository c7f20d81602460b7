"""Emulated devices that only send text: an encoder board, a GPS and motion capture."""

import math
import operator
import socket
from functools import reduce

from trundle.hardware.backend import Readings
from trundle.hardware.shipped_devices import EncoderBoard, Nmea, UdpPose
from trundle.sim.emulators.base import Emulator, SerialEmulator, emulator


def _sentence(*fields: object) -> bytes:
    text = ",".join(map(str, fields)).encode()
    return b"$%s*%02X\r\n" % (text, reduce(operator.xor, text))


@emulator
class EncoderBoardEmulator(SerialEmulator[EncoderBoard]):
    """A board that sends `$ENC` sentences of signed 32-bit wheel counts, which soon wrap."""

    def boot(self) -> None:
        self._first_count = 2**31 - int(self.rng.integers(1000, 5000))  # soon to wrap

    def emit(self, readings: Readings) -> None:
        size = self.profile.drive.metres_per_count
        for time in self.beats(self.profile.drive.encoder_period or 0.01):
            counts = (
                self._first_count + math.floor(t / size) for t in self.chassis.travel_at(time)
            )
            self.cable.send(_sentence("ENC", *((n + 2**31) % 2**32 - 2**31 for n in counts)))


@emulator
class NmeaEmulator(SerialEmulator[Nmea]):
    """A GPS receiver that sends an RMC and a GGA sentence for each fix."""

    baud = 9600

    def emit(self, readings: Readings) -> None:
        if not (fix := readings.gps):
            return
        minutes, seconds = divmod(self.now, 60)
        clock = f"{minutes // 60 % 24:02.0f}{minutes % 60:02.0f}{seconds:05.2f}"
        place = (*_angle(fix.latitude, 2, "NS"), *_angle(fix.longitude, 3, "EW"))
        self.cable.send(_sentence("GPRMC", clock, "A", *place, 0.0, "", "010126", "", "", "A"))
        self.cable.send(_sentence("GPGGA", clock, *place, 1, "09", 1.0, 1600, "M", 0, "M", "", ""))


def _angle(degrees: float, digits: int, letters: str) -> tuple[str, str]:
    whole, minutes = divmod(round(abs(degrees) * 60, 5), 60)
    return f"{whole:0{digits}.0f}{minutes:08.5f}", letters[degrees < 0]


@emulator
class UdpPoseEmulator(Emulator[UdpPose]):
    """A motion-capture system that sends each pose as a JSON datagram on loopback."""

    def emit(self, readings: Readings) -> None:
        if readings.outside_pose and (port := self.board.listeners.get(self.spec.port)):
            datagram = b'{"x": %.4f, "y": %.4f, "theta": %.5f}' % readings.outside_pose
            with socket.socket(type=socket.SOCK_DGRAM) as sender:
                sender.sendto(datagram, ("127.0.0.1", port))
