"""How dirty the floor under the head is, and where it has been so."""

import math
from bisect import bisect_left
from enum import IntEnum

import numpy as np

from trundle.core.geometry import Point
from trundle.core.kernels import Array

# Seconds: the reading's time constant; without dirt, until a spot ends.
_SMOOTHING_SECONDS, _CLEAN_AFTER = 0.25, 1.5
_THRESHOLDS = (0.05, 0.18, 0.4)  # readings above the background for light, medium and heavy
_BACKGROUND_RISE, _BACKGROUND_FALL = 0.0005, 0.005  # change in the background in a second
_STEP = 0.02  # metres between the points of a stretch
_SQUARE = 0.25  # metres: the side of the history's squares
# Share of the history that is kept for the next job; the least amount kept.
_FADING, _FAINTEST = 0.8, 0.005


class Level(IntEnum):
    """How dirty the floor is, in four grades."""

    CLEAN, LIGHT, MEDIUM, HEAVY = range(4)


_LEVELS = tuple(Level)


class Dirt:
    """The dirt level under the cleaning head, and a map of where dirt was found.

    Dust that lies everywhere, or a sensor that reads high, is subtracted as background.

    `spot_level` is the highest level since the floor was last clean: slowing down lowers the
    reading, but not the dirt. `stretches` are the parts of the route with more dirt than one slow
    pass lifts. `history` holds, for squares of the map, the sensor's reading summed over time.
    """

    def __init__(self) -> None:
        self.level, self.is_heeded = Level.CLEAN, True
        self.spot_level, self._dirty_at = Level.CLEAN, -math.inf
        self.stretches: list[list[Point]] = []
        self.history = dict[Point, float]()
        self._smoothed = self._background = self._time = 0.0
        self._is_on_stretch = False

    def update(self, time: float, reading: float | None, brush: bool, at: Point | None) -> None:
        """Take in a reading from 0 to 1. `at` is the position in the map frame, or None if lost."""
        dt, self._time = min(time - self._time, _SMOOTHING_SECONDS), time
        lifted = reading if reading and brush else 0.0
        self._smoothed += (lifted - self._smoothed) * dt / _SMOOTHING_SECONDS
        excess = self._smoothed - self._background
        if brush:
            self._background += dt * (_BACKGROUND_RISE if excess > 0 else -_BACKGROUND_FALL)
        self.level = _LEVELS[bisect_left(_THRESHOLDS, excess) * self.is_heeded]
        if self.level:
            self.spot_level, self._dirty_at = max(self.spot_level, self.level), time
        elif time - self._dirty_at > _CLEAN_AFTER:
            self.spot_level = Level.CLEAN
        if self.level and brush and at:
            x, y = ((math.floor(value / _SQUARE) + 0.5) * _SQUARE for value in at)
            self.history[x, y] = self.history.get((x, y), 0.0) + excess * dt
        if self.level > Level.LIGHT and brush and at:
            self._extend_stretch(at)
        else:
            self._is_on_stretch = False

    @property
    def spots(self) -> Array:
        """The history as rows of x, y and amount."""
        return np.array([(*at, amount) for at, amount in self.history.items()]).reshape(-1, 3)

    def begin_job(self) -> None:
        """Clear the stretches and fade the history, at the start of a cleaning job."""
        self.stretches.clear()
        self.history = {at: _FADING * sum_ for at, sum_ in self.history.items() if sum_ > _FAINTEST}

    def hand_over(self) -> list[list[Point]]:
        """The stretches so far. No more will be added to any of them."""
        self._is_on_stretch = False
        return list(self.stretches)

    def _extend_stretch(self, at: Point) -> None:
        if not (self._is_on_stretch and self.stretches):
            self.stretches.append([at])
        elif math.dist(self.stretches[-1][-1], at) > _STEP:
            self.stretches[-1].append(at)
        self._is_on_stretch = True
