"""Hokuyo URG-04LX, by SCIP 2.0."""

import math
import re

import numpy as np

from trundle.core.kernels import Array
from trundle.hardware.backend import Scan
from trundle.hardware.drivers.base import Steps, driver
from trundle.hardware.drivers.serial_line import SerialDriver
from trundle.hardware.shipped_devices import Urg

_FIRST, _LAST, _FRONT, _PER_TURN = 44, 725, 384, 1024  # in the lidar's angular steps
_STEPS = np.arange(_FIRST, _LAST + 1)
_TURN_SECONDS = 0.1
_LEAST_MM = 20  # lower values are error codes
_HEADER, _LINE = 26, 64  # characters before the first range; in a full line of them
STREAM = b"MD%04d%04d01000\n" % (_FIRST, _LAST)  # the request for scans without end


def is_sound(line: bytes) -> bool:
    """Whether a line's last character is the right SCIP checksum for the rest."""
    return len(line) > 1 and line[-1] == (sum(line[:-1]) & 0x3F) + 0x30


def parameters_in(reply: bytes) -> dict[str, str]:
    """The lidar's parameters by name, from lines such as `DMIN:20;4`.

    The checksum of such a line leaves out the semicolon.
    """
    lines = re.findall(rb"(?m)^([A-Z]{4}):([ -~]*);(.)$", reply)
    return {k.decode(): v.decode() for k, v, sum_ in lines if is_sound(k + b":" + v + sum_)}


def millimetres(characters: Array) -> Array:
    """Ranges in millimetres, from character codes in SCIP's three-character encoding."""
    values: Array = (characters.reshape(-1, 3) - 0x30) @ (4096, 64, 1)
    return values


def ranges_in(reply: bytes) -> Array:
    """Each step's range in metres; NaN where a line was damaged, infinite for an error code."""
    characters, offset = np.full(3 * len(_STEPS), math.nan), 0
    for line in reply.split(b"\n"):
        # By where it lies, as counting lines would go wrong after one lost line feed.
        start = _LINE * round((offset - _HEADER) / (_LINE + 2))
        offset += len(line) + 1
        if start >= 0 and len(line) - 1 == min(_LINE, len(characters) - start) and is_sound(line):
            characters[start : start + len(line) - 1] = list(line[:-1])
    values = millimetres(characters)
    return np.where(values < _LEAST_MM, math.inf, values / 1000)


@driver
class UrgDriver(SerialDriver[Urg]):
    """The driver of a URG-04LX, which streams scans and posts the newest."""

    patience = 1.0

    def connect(self) -> Steps:
        self.open_port()
        self.opened.callback(self.port.write, b"QT\n")
        self.port.write(b"\nSCIP2.0\nQT\n")  # it may have booted in SCIP 1.1, or be streaming
        yield from self.pause(0.2)
        self.remark = yield from self.ask(b"PP\n", lambda r: parameters_in(bytes(r)).get("MODL"))
        yield from self.ask(STREAM, lambda reply: b"\n00P\n" in reply or None)

    def listen(self) -> None:
        *replies, rest = self.receive().split(b"\n\n")
        self.received[:] = rest[-8192:]
        ranges = ranges_in(bytes(replies[-1])) if replies else np.empty(0)
        if (heard := ~np.isnan(ranges)).any():
            steps = _STEPS[heard]
            # It is sent during the third of a turn in which the lidar is blind.
            times = self.now - ((_LAST - steps) / _PER_TURN + 1 / 6) * _TURN_SECONDS
            self.post(scan=Scan((steps - _FRONT) * math.tau / _PER_TURN, ranges[heard], times))
