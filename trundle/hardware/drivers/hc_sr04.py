"""HC-SR04 sonars, fired in turn.

gpiozero's DistanceSensor is not used: it gives a stale median, and a dead sensor blocks it.
"""

import math
import time
from typing import Any

from gpiozero import InputDevice, OutputDevice

from trundle.hardware.drivers.base import Driver, Steps, driver
from trundle.hardware.real.trouble import DeviceError
from trundle.hardware.shipped_devices import HcSr04

_BETWEEN_PINGS = 0.06  # seconds, so that one's late echo is not taken for the next one's
_SOUND = 343.5  # m/s, at 20 °C
_FURTHEST = 4.0  # metres; a longer range counts as no echo
_MOST_MISSES = 5  # pings in a row with no echo pulse, at which a sonar counts as broken


@driver
class HcSr04Driver(Driver[HcSr04]):
    """The driver of HC-SR04 sonars, which fires each in turn and times its echo pulse."""

    patience = 2.0

    def connect(self) -> Steps:
        self._triggers = [self.gpio(OutputDevice, trigger) for trigger, _ in self.spec.pins]
        self._echoes = [self.gpio(InputDevice, echo).pin for _, echo in self.spec.pins]
        self._edges: list[tuple[Any, int]] = []
        for echo in self._echoes:
            echo.edges, echo.when_changed = "both", self._note_edge
        self._rounds = self._fire_in_turn()
        yield

    def listen(self) -> None:
        next(self._rounds)

    def _note_edge(self, ticks: Any, level: int) -> None:
        self._edges.append((ticks, level))

    def _fire_in_turn(self) -> Steps:
        misses = [0] * len(self._triggers)
        while True:
            for number, trigger in enumerate(self._triggers):
                self._edges, fired_at = [], self.now
                trigger.on()
                time.sleep(10e-6)
                trigger.off()
                yield from self.pause(_BETWEEN_PINGS)
                if (distance := self._distance()) is not None:
                    misses[number] = 0
                    if not any(misses):  # to go on with one deaf would be to drive blind that way
                        self.post(at=fired_at, sonars={number: distance})
                elif (count := misses[number] + 1) < _MOST_MISSES:
                    misses[number] = count
                else:
                    problem = f"sonar {number + 1} gives no echo pulse"
                    raise DeviceError(problem, "check its 5 V, its trigger and its echo divider")

    def _distance(self) -> float | None:
        if [bool(level) for _, level in self._edges] != [True, False]:
            return None
        (rose, _), (fell, _) = self._edges
        distance: float = self.wiring.pins().ticks_diff(fell, rose) * _SOUND / 2
        return distance if distance <= _FURTHEST else math.inf
