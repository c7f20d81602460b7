"""A serial cable: a pseudo-terminal that can be pulled out, and can damage what it carries."""

import os
import termios
import tty
from contextlib import suppress
from pathlib import Path

import numpy as np


class Cable:
    """A serial line between an emulator and a driver, which opens it at `path`.

    `noise` is the share of bytes, either way, that have a bit flipped or are lost whole. `baud` is
    the device's rate; None stands for USB, where any will do.
    """

    def __init__(self, path: Path, baud: int | None, rng: np.random.Generator) -> None:
        self.path, self.noise, self._rng = path, 0.0, rng
        self._speed = getattr(termios, f"B{baud}", None)
        self._ends: tuple[int, int] | None = None

    def plug(self) -> None:
        """Open a pseudo-terminal and link `path` to it, unless that is already done."""
        if self._ends is None:
            self._ends = device, computer = os.openpty()
            os.set_blocking(device, False)
            tty.setraw(computer)
            self.path.symlink_to(os.ttyname(computer))

    def pull(self) -> None:
        """Close the pseudo-terminal and remove its link, as when a USB adapter is unplugged."""
        if self._ends:
            self.path.unlink(missing_ok=True)
            for end in self._ends:
                os.close(end)
            self._ends = None

    def send(self, data: bytes) -> None:
        """Send bytes to the computer. They are lost if the cable is out or the buffer is full."""
        if self._ends and data:
            with suppress(BlockingIOError):  # nobody reads, and a UART does not wait
                os.write(self._ends[0], self._carried(data))

    def receive(self) -> bytes:
        """The bytes that the computer has sent since the last call. It never waits."""
        data = b""
        with suppress(BlockingIOError):
            while self._ends and (chunk := os.read(self._ends[0], 4096)):
                data += chunk
        return self._carried(data) if data else data

    def _carried(self, data: bytes) -> bytes:
        assert self._ends
        if self._speed is not None and termios.tcgetattr(self._ends[1])[4] != self._speed:
            return self._rng.bytes(len(data) // 2)
        if not self.noise:
            return data
        luck = self._rng.random(len(data))
        flips = (luck < self.noise) << self._rng.integers(8, size=len(data))
        damaged = np.frombuffer(data, np.uint8) ^ flips.astype(np.uint8)
        return bytes(damaged[luck >= self.noise / 2].tobytes())
