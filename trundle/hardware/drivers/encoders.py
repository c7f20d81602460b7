"""Wheel encoders: on the Pi's own pins, or counted by a board on a UART."""

import re

from gpiozero import RotaryEncoder

from trundle.hardware.devices import EncoderBoard, Quadrature
from trundle.hardware.drivers.base import Driver, Steps, driver
from trundle.hardware.drivers.odometer import Odometer
from trundle.hardware.drivers.serial_line import SerialDriver, take_sentences

_COUNTS = re.compile(r"ENC,(-?\d{1,10}),(-?\d{1,10})")


@driver
class QuadratureDriver(Driver[Quadrature]):
    def connect(self) -> Steps:
        sides = (self.spec.left, self.spec.right)
        self._encoders = [self.gpio(RotaryEncoder, *pins, max_steps=0) for pins in sides]
        self._odometer = Odometer(self.inbox, self.profile.drive.metres_per_count)
        yield

    def listen(self) -> None:
        self.post(wheel_travel=self._odometer.travel_at([one.steps for one in self._encoders]))


@driver
class EncoderBoardDriver(SerialDriver[EncoderBoard]):
    """The board sends `$ENC,left,right*XX`, unasked, as often as the profile says."""

    def connect(self) -> Steps:
        self.open_port()
        self._odometer = Odometer(self.inbox, self.profile.drive.metres_per_count)
        yield

    def listen(self) -> None:
        for sentence in take_sentences(self.receive()):
            if counts := _COUNTS.fullmatch(sentence):
                self.post(wheel_travel=self._odometer.travel_at(list(map(int, counts.groups()))))
