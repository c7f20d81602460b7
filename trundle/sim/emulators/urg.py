"""An emulated Hokuyo URG-04LX on USB."""

import math
import re

import numpy as np

from trundle.hardware.backend import Readings
from trundle.hardware.shipped_devices import Urg
from trundle.sim.emulators.base import emulator
from trundle.sim.emulators.lidars import LidarEmulator

_PARAMETERS = ("MODL:URG-04LX", "DMIN:20", "DMAX:5600", "ARES:1024", "AMIN:44", "AMAX:725")
_STREAM = re.compile(r"MD(\d{4})(\d{4})01000")
_NO_ECHO = 1  # the error code that is sent in place of a range


def _summed(text: str, separator: str = "") -> str:
    return f"{text}{separator}{chr(sum(text.encode()) % 64 + 48)}"


def _encoded(value: int, length: int) -> str:
    return "".join(chr(48 + value // 64**place % 64) for place in reversed(range(length)))


@emulator
class UrgEmulator(LidarEmulator[Urg]):
    """A URG-04LX lidar. It boots in SCIP 1.1, and streams scans once switched to SCIP 2.0."""

    baud = None

    def boot(self) -> None:
        self._is_modern, self._request = False, ""
        self._ranges: dict[int, int] = {}

    def interpret(self, heard: bytes) -> int:
        line, end, _ = heard.partition(b"\n")
        if end and line:
            self._answer(line.decode("ascii", "replace"))
        return len(line + end) if end else 0

    def emit(self, readings: Readings) -> None:
        if not (stream := _STREAM.fullmatch(self._request)):
            return
        wanted = range(int(stream[1]), int(stream[2]) + 1)
        times = self.sample_times(1024 * self.lidar.rate)
        steps = np.rint(self.degrees_at(times) * 1024 / 360).astype(int) % 1024
        ranges = self.millimetres((steps - 384) * math.tau / 1024, times)
        for step, distance in zip(steps.tolist(), ranges.tolist(), strict=True):
            self._ranges[step] = distance if distance >= 20 else _NO_ECHO
            if step == wanted.stop - 1 and all(one in self._ranges for one in wanted):
                text = "".join(_encoded(self._ranges[one], 3) for one in wanted)
                lines = [_summed(text[at : at + 64]) for at in range(0, len(text), 64)]
                stamp = _summed(_encoded(round(1000 * self.now), 4))
                self._reply(self._request, _summed("99"), stamp, *lines)

    def _answer(self, command: str) -> None:
        if command == "SCIP2.0" and not self._is_modern:
            self._is_modern = True
            self._reply(command, "0")
        elif not self._is_modern:
            return
        elif command == "PP":
            self._reply(command, _summed("00"), *(_summed(line, ";") for line in _PARAMETERS))
        elif command in ("QT", "RS", "BM") or _STREAM.fullmatch(command):
            self._request, self._ranges = command, {}
            self._reply(command, _summed("00"))
        else:
            self._reply(command, _summed("0E"))

    def _reply(self, *lines: str) -> None:
        self.cable.send("\n".join([*lines, "", ""]).encode("ascii", "replace"))
