"""The base classes and registry of emulators, and the chassis that a robot's emulators share."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, ClassVar, Generic, TypeVar

from trundle.core.formats.extensible import tag_of
from trundle.core.registry import Registry, expect_subclass
from trundle.hardware.backend import Command, Readings, Switches
from trundle.hardware.devices import Device, I2cDevice, SerialDevice
from trundle.hardware.parts import specs_of
from trundle.sim.emulators.board import Board
from trundle.sim.emulators.cable import Cable
from trundle.sim.simulator import Simulator

_SHIPPED = "converter imus lidars oled pins roomba rplidar talkers txt1 urg video"
EMULATORS = Registry[type["Emulator[Any]"]](
    "emulator", *(f"trundle.sim.emulators.{name}" for name in _SHIPPED.split())
)

Spec = TypeVar("Spec", bound=Device)
SerialSpec = TypeVar("SerialSpec", bound=SerialDevice)
I2cSpec = TypeVar("I2cSpec", bound=I2cDevice)


@dataclass
class Chassis:
    """The simulator, and what the devices on it are making it do."""

    simulator: Simulator
    folder: Path
    board: Board = field(default_factory=Board)
    wheel_speeds: tuple[float, ...] = (0.0, 0.0)
    brush: bool = False
    tone: float = 0.0
    switches: Switches = field(default_factory=Switches)
    actuators: dict[str, Any] = field(default_factory=dict)  # setpoints, by kind
    last_travel: tuple[float, ...] = (0.0, 0.0)

    @property
    def command(self) -> Command:
        """The simulator command that the devices' present outputs add up to."""
        velocity = self.simulator.profile.drive.twist(self.wheel_speeds)
        return Command(velocity, self.brush, self.tone, self.switches, self.actuators)

    @property
    def travel(self) -> tuple[float, ...]:
        """How far each wheel has turned since the start, in metres, before any quantising."""
        return tuple(self.simulator.body.wheels["travel"].tolist())

    def travel_at(self, time: float) -> list[float]:
        """Each wheel's travel in metres, interpolated at a time within the last tick."""
        ago = (self.simulator.time - time) / self.simulator.profile.dt
        pairs = zip(self.travel, self.last_travel, strict=True)
        return [now + ago * (before - now) for now, before in pairs]

    def switch_rail(self, rail: str, on: bool) -> None:
        """Turn the named power rail on or off."""
        off = self.switches.rails_off
        self.switches = self.switches._replace(rails_off=off - {rail} if on else off | {rail})


class Emulator(Generic[Spec]):
    """One emulated device. `spec` is its entry in the profile.

    In each tick it absorbs what the computer has sent, the body moves, and then it emits.
    """

    has_own_power: ClassVar[bool] = False  # so that it runs on with its cable pulled

    def __init__(self, spec: Spec, chassis: Chassis) -> None:
        self.spec, self.chassis, self.board = spec, chassis, chassis.board
        self.profile, self.body = chassis.simulator.profile, chassis.simulator.body
        self.rng = chassis.simulator.rng(f"device {spec.label}")
        self.is_plugged = self.is_running = True
        self.fit()
        self.boot()

    @property
    def now(self) -> float:
        """The simulated time, in seconds."""
        return self.chassis.simulator.time

    def fit(self) -> None:
        """Set up what outlasts a loss of power."""

    def boot(self) -> None:
        """Take the state that power-on gives."""

    def absorb(self) -> None:
        """Act on what the computer has sent, before the body moves."""

    def emit(self, readings: Readings) -> None:
        """Update the device's outputs from this tick's readings, after the body has moved."""

    def set_plugged(self, plugged: bool) -> None:
        """Connect the device to the computer, or disconnect it."""
        self.is_plugged = plugged

    def beats(self, period: float) -> list[float]:
        """The times, in seconds, of the multiples of `period` that fall within the last tick."""
        first, last = (
            math.floor(t / period + 1e-6) for t in (self.now - self.profile.dt, self.now)
        )
        return [beat * period for beat in range(first + 1, last + 1)]


Kind = TypeVar("Kind", bound=type[Emulator[Any]])


def emulator(cls: Kind) -> Kind:
    """Register an `Emulator[Spec]` as the one that `--emulated` uses for the device `Spec`."""
    expect_subclass(cls, Emulator)
    for spec in specs_of(cls, Device):
        EMULATORS.add(tag_of(spec, "driver"), cls, cls.__module__)
    return cls


class SerialEmulator(Emulator[SerialSpec]):
    """An emulated device on a serial cable, which passes incoming bytes to `interpret`."""

    baud: ClassVar[int | None] = 115_200

    def __init__(self, spec: SerialSpec, chassis: Chassis) -> None:
        path = chassis.folder / f"tty{len(chassis.board.paths)}"
        chassis.board.paths[spec.port] = str(path)
        self.cable = Cable(path, self.baud, chassis.simulator.rng(f"cable {spec.label}"))
        self.cable.plug()
        self.heard = bytearray()
        super().__init__(spec, chassis)

    def absorb(self) -> None:
        self.heard += self.cable.receive()
        while self.heard and (used := self.interpret(bytes(self.heard))):
            del self.heard[:used]

    def interpret(self, heard: bytes) -> int:
        """Act on the first command. Returns how many bytes it took, or 0 to wait for more."""
        return len(heard)

    def set_plugged(self, plugged: bool) -> None:
        super().set_plugged(plugged)
        self.cable.plug() if plugged else self.cable.pull()


class I2cEmulator(Emulator[I2cSpec], ABC):
    """An emulated chip, attached to the board at its bus and address."""

    def __init__(self, spec: I2cSpec, chassis: Chassis) -> None:
        super().__init__(spec, chassis)
        chassis.board.chips[spec.bus, spec.address] = self

    def transfer(self, written: bytes, count: int) -> bytes | None:
        """The chip's answer to one I2C transaction, or None while it is not running."""
        return self.answer(written, count) if self.is_running else None

    @abstractmethod
    def answer(self, written: bytes, count: int) -> bytes | None:
        """Take the bytes written and return `count` bytes, or None for no acknowledgement."""
