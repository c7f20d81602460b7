"""Emulated devices on GPIO pins: an H-bridge, encoders, switches, sonars and outputs."""

import math

from trundle.hardware.backend import Readings
from trundle.hardware.shipped_devices import (
    BumperPins,
    CliffPins,
    HBridge,
    HcSr04,
    OutputPins,
    Quadrature,
)
from trundle.sim.emulators.base import Emulator, emulator
from trundle.sim.sonar import SimulatedSonars

_STICTION = 0.05  # share of full duty that is lost to static friction
_QUADRATURE = ((True, True), (False, True), (False, False), (True, False))  # A and B, going forward
_SOUND = 331.5 + 0.6 * 20  # m/s; the speed of sound at 20 °C
_BURST_SECONDS, _NO_ECHO_SECONDS, _BETWEEN_PINGS = 0.0005, 0.038, 0.06


@emulator
class HBridgeEmulator(Emulator[HBridge]):
    """A dual H-bridge with two motors, each a little weaker than the profile says.

    `shorts` counts the times that both inputs of a side have been on at once.
    """

    def fit(self) -> None:
        self._strengths = self.rng.uniform(0.85, 1.0, 2).tolist()
        self.shorts = 0
        for pin in (*self.spec.left, *self.spec.right):
            self.board.watchers[pin] = self._look_for_short

    def absorb(self) -> None:
        level, speeds = self.board.level, []
        for pins, strength in zip((self.spec.left, self.spec.right), self._strengths, strict=True):
            duty = (level(pins[0]) - level(pins[1])) * level(self.spec.enable)
            drive = math.copysign(max(abs(duty) - _STICTION, 0.0), duty)
            speeds.append(drive * strength * self.spec.free_speed)
        self.chassis.wheel_speeds = tuple(speeds)

    def _look_for_short(self) -> None:
        sides = (self.spec.left, self.spec.right)
        self.shorts += any(all(map(self.board.level, pins)) for pins in sides)


@emulator
class QuadratureEmulator(Emulator[Quadrature]):
    """Two quadrature wheel encoders, which give four edges for each count."""

    def fit(self) -> None:
        self._quarters = [0, 0]

    def emit(self, readings: Readings) -> None:
        for side, pins in enumerate((self.spec.left, self.spec.right)):
            goal = math.floor(4 * self.chassis.travel[side] / self.profile.drive.metres_per_count)
            while self._quarters[side] != goal:
                self._quarters[side] += 1 if goal > self._quarters[side] else -1
                for pin, level in zip(pins, _QUADRATURE[self._quarters[side] % 4], strict=True):
                    self.board.signal(pin, level, self.now)


@emulator
class ContactsEmulator(Emulator[CliffPins | BumperPins]):
    """Cliff or bumper switches, each on a pin that is active high or active low."""

    def emit(self, readings: Readings) -> None:
        states = readings.cliffs if isinstance(self.spec, CliffPins) else readings.bumpers
        for pin, on in zip(self.spec.pins, states or (), strict=False):
            self.board.signal(pin, on == (self.spec.active == "high"), self.now)


@emulator
class HcSr04Emulator(Emulator[HcSr04]):
    """A set of HC-SR04 sonars. One that is fired too soon after another hears that one's echo."""

    def fit(self) -> None:
        sonars = self.chassis.simulator.sensors.pop("sonar")
        assert isinstance(sonars, SimulatedSonars)
        self._sonars, self._pinged_at = sonars, -math.inf
        self._raised: set[int] = set()
        self._pulses: list[tuple[int, bool, float]] = []
        for trigger, _ in self.spec.pins:
            self.board.watchers[trigger] = self._mind_triggers

    def emit(self, readings: Readings) -> None:
        while self._pulses and self._pulses[0][2] <= self.now:
            self.board.signal(*self._pulses.pop(0))

    def _mind_triggers(self) -> None:
        raised = {n for n, (trigger, _) in enumerate(self.spec.pins) if self.board.level(trigger)}
        fallen, self._raised = self._raised - raised, raised
        for number in fallen if self.is_running else ():
            seconds = min(2 * self._sonars.ping(self.body, number) / _SOUND, _NO_ECHO_SECONDS)
            if self.now - self._pinged_at < _BETWEEN_PINGS - self.profile.dt:
                seconds *= self.rng.random()
            self._pinged_at, echo, rise = (
                self.now,
                self.spec.pins[number][1],
                self.now + _BURST_SECONDS,
            )
            self._pulses += [(echo, True, rise), (echo, False, rise + seconds)]


@emulator
class OutputPinsEmulator(Emulator[OutputPins]):
    """The loads on output pins: the vacuum, the buzzer, the backup pack's switch and the rails."""

    def absorb(self) -> None:
        spec, chassis, level = self.spec, self.chassis, self.board.level
        if spec.vacuum is not None:
            chassis.brush = bool(level(spec.vacuum))
        if spec.buzzer is not None:
            chassis.tone = self.board.frequencies[spec.buzzer] if level(spec.buzzer) else 0.0
        if spec.backup is not None:
            chassis.switches = chassis.switches._replace(on_backup=bool(level(spec.backup)))
        for rail, pin in spec.rails.items():
            chassis.switch_rail(rail, on=bool(level(pin)))
