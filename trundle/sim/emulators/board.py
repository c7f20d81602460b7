"""The computer's connectors, seen from the devices' side."""

from collections.abc import Callable
from typing import Protocol

from trundle.core.kernels import Array

Edge = tuple[int, bool, float]  # a pin, its new level, and when


class Chip(Protocol):
    """Anything that answers at an address on an I2C bus."""

    def transfer(self, written: bytes, count: int) -> bytes | None:
        """Take one I2C transaction's bytes and give `count` back; None is no acknowledgement."""


class Board:
    """The state of the computer's GPIO pins, I2C buses, serial ports, UDP ports and cameras."""

    def __init__(self) -> None:
        self.outputs: dict[int, float] = {}  # duty, of the pins that the computer drives
        self.frequencies: dict[int, float] = {}
        self.watchers: dict[int, Callable[[], None]] = {}
        self.chips: dict[tuple[int, int], Chip] = {}
        self.paths: dict[str, str] = {}
        self.listeners: dict[int, int] = {}  # the UDP port in use, by the one in the profile
        self.pictures: dict[str, Array | None] = {}  # each camera's newest, until it is taken
        self._edges: list[Edge] = []
        self._inputs: dict[int, bool] = {}

    def level(self, pin: int | None, floating: float = 0.0) -> float:
        """The duty, from 0 to 1, at which the computer drives a pin; `floating` if it does not."""
        return floating if pin is None else self.outputs.get(pin, floating)

    def signal(self, pin: int, level: bool, time: float) -> None:
        """Set an input pin from a device. A change queues an edge at `time` seconds."""
        if self._inputs.get(pin) != level:
            self._inputs[pin] = level
            self._edges.append((pin, level, time))

    def drive(self, pin: int, duty: float | None, frequency: float) -> None:
        """Set an output pin's duty (0 to 1) and PWM frequency (Hz). A duty of None floats it."""
        if duty is None:
            self.outputs.pop(pin, None)
        else:
            self.outputs[pin], self.frequencies[pin] = duty, frequency
        if pin in self.watchers:
            self.watchers[pin]()

    def take_edges(self) -> list[Edge]:
        """The input edges queued since the last call, which empties the queue."""
        edges, self._edges = self._edges, []
        return edges

    def transfer(self, bus: int, address: int, written: bytes, count: int) -> bytes | None:
        """The answer to one I2C transaction, or None if no chip acknowledges it."""
        chip = self.chips.get((bus, address))
        return chip.transfer(written, count) if chip else None

    def path_of(self, port: str) -> str:
        """The path of the pseudo-terminal that stands in for a profile's serial port."""
        return self.paths[port]

    def has_camera(self, source: str) -> bool:
        """Whether that video source is emulated."""
        return source in self.pictures

    def take_picture(self, source: str) -> Array | None:
        """A camera's newest image, or None if there has been none since the last call."""
        picture, self.pictures[source] = self.pictures[source], None
        return picture

    def listen(self, port: int, actual: int) -> None:
        """Record that datagrams for the profile's UDP `port` are to go to the port `actual`."""
        self.listeners[port] = actual
