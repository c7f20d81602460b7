"""Where drivers leave readings, each with its time, until the tick takes them."""

import threading
from collections import ChainMap, deque
from collections.abc import Callable, Sequence
from statistics import fmean
from typing import Any

from trundle.hardware.backend import Readings

_KEPT = 32  # readings of each field, should the tick stall
_DIGITS = 5  # decimals of a gyro sample: finer than any chip, and short in a recording


def _any_of_each(switches: Sequence[tuple[bool, ...]]) -> tuple[bool, ...]:
    return tuple(map(any, zip(*switches, strict=True)))


def _newest_of_each(tables: Sequence[dict[Any, float]]) -> dict[Any, float]:
    return dict(ChainMap(*reversed(tables)))


# What becomes of several readings within a tick; of other fields the newest counts.
_FOLDS: dict[str, Callable[[Sequence[Any]], Any]] = {
    "turn_rate": fmean,
    "cliffs": _any_of_each,
    "bumpers": _any_of_each,
    "lifted": any,
    "sonars": _newest_of_each,
    "volts": _newest_of_each,
}


class Inbox:
    """A thread-safe buffer of readings, between the drivers and the tick.

    `newest` holds each field's last reading and its time, whether or not it has been taken.
    """

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._waiting: dict[str, deque[Any]] = {}
        self._gyro_times = deque[float](maxlen=_KEPT)
        self.newest: dict[str, tuple[Any, float]] = {}

    def post(self, time: float, **fields: Any) -> None:
        """Add readings by their names, measured at `time` seconds by the run's clock."""
        with self._lock:
            for field, value in fields.items():
                self._waiting.setdefault(field, deque(maxlen=_KEPT)).append(value)
                self.newest[field] = value, time
            if "turn_rate" in fields:
                self._gyro_times.append(time)

    def take(self, clock: Callable[[], float]) -> Readings:
        """Remove all that was posted since the last call, merged into one tick's `Readings`."""
        with self._lock:
            readings, waiting, self._waiting = Readings(clock()), self._waiting, {}
            for field, values in waiting.items():
                readings.set(field, _FOLDS[field](values) if field in _FOLDS else values[-1])
                readings.ages[field] = readings.time - self.newest[field][1]
            if self._gyro_times:
                readings.gyro_samples = tuple(
                    (round(readings.time - time, _DIGITS), round(rate, _DIGITS))
                    for time, rate in zip(self._gyro_times, waiting["turn_rate"], strict=True)
                )
                self._gyro_times.clear()
        return readings
