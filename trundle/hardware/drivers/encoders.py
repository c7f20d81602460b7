"""Wheel encoders: on the Pi's own pins, or counted by a board on a UART."""

import re
from collections.abc import Sequence

from gpiozero import RotaryEncoder

from trundle.hardware.drivers.base import Driver, Steps, driver
from trundle.hardware.drivers.serial_line import SerialDriver, take_sentences
from trundle.hardware.real.inbox import Inbox
from trundle.hardware.shipped_devices import EncoderBoard, Quadrature

_COUNTS = re.compile(r"ENC,(-?\d{1,10}),(-?\d{1,10})")


@driver
class QuadratureDriver(Driver[Quadrature]):
    """The driver of encoders on GPIO pins, whose cycles gpiozero counts."""

    def connect(self) -> Steps:
        sides = (self.spec.left, self.spec.right)
        self._encoders = [self.gpio(RotaryEncoder, *pins, max_steps=0) for pins in sides]
        self._odometer = Odometer(self.inbox, self.profile.drive.metres_per_count)
        yield

    def listen(self) -> None:
        self.post(wheel_travel=self._odometer.travel_at([one.steps for one in self._encoders]))


@driver
class EncoderBoardDriver(SerialDriver[EncoderBoard]):
    """The driver of a board that sends `$ENC,left,right*XX`, unasked, at the profile's rate."""

    def connect(self) -> Steps:
        self.open_port()
        self._odometer = Odometer(self.inbox, self.profile.drive.metres_per_count)
        yield

    def listen(self) -> None:
        for sentence in take_sentences(self.receive()):
            if counts := _COUNTS.fullmatch(sentence):
                self.post(wheel_travel=self._odometer.travel_at(list(map(int, counts.groups()))))


class Odometer:
    """An accumulator of wheel travel, from counters that wrap round at `bits` bits.

    It goes on from the last connection's travel, whatever the counters read by now.
    """

    def __init__(self, inbox: Inbox, metres_per_count: float, bits: int = 32) -> None:
        self._travel: tuple[float, ...] = inbox.newest.get("wheel_travel", [(0.0, 0.0)])[0]
        self._scale, self._half = metres_per_count, 2 ** (bits - 1)
        self._counts: Sequence[float] | None = None

    def travel_at(self, counts: Sequence[float]) -> tuple[float, ...]:
        """Take the newest counts, and return each wheel's travel since the start, in metres."""
        before, self._counts, half = self._counts or counts, counts, self._half
        self._travel = tuple(
            travel + ((new - old + half) % (2 * half) - half) * self._scale
            for travel, new, old in zip(self._travel, counts, before, strict=True)
        )
        return self._travel
