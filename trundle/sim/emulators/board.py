"""The computer's connectors, seen from the devices' side."""

from collections.abc import Callable
from typing import Protocol

from trundle.core.kernels import Array

Edge = tuple[int, bool, float]  # a pin, its new level, and when


class Chip(Protocol):
    def transfer(self, written: bytes, count: int) -> bytes | None:
        """Take one I2C transaction's bytes and give `count` back; None is no acknowledgement."""


class Board:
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
        return floating if pin is None else self.outputs.get(pin, floating)

    def signal(self, pin: int, level: bool, time: float) -> None:
        if self._inputs.get(pin) != level:
            self._inputs[pin] = level
            self._edges.append((pin, level, time))

    def drive(self, pin: int, duty: float | None, frequency: float) -> None:
        """None lets the pin float."""
        if duty is None:
            self.outputs.pop(pin, None)
        else:
            self.outputs[pin], self.frequencies[pin] = duty, frequency
        if pin in self.watchers:
            self.watchers[pin]()

    def take_edges(self) -> list[Edge]:
        edges, self._edges = self._edges, []
        return edges

    def transfer(self, bus: int, address: int, written: bytes, count: int) -> bytes | None:
        chip = self.chips.get((bus, address))
        return chip.transfer(written, count) if chip else None

    def path_of(self, port: str) -> str:
        return self.paths[port]

    def has_camera(self, source: str) -> bool:
        return source in self.pictures

    def take_picture(self, source: str) -> Array | None:
        picture, self.pictures[source] = self.pictures[source], None
        return picture

    def listen(self, port: int, actual: int) -> None:
        self.listeners[port] = actual
