"""Noticing that the robot is getting nowhere."""

import math


class ProgressWatch:
    def __init__(self, patience: float = 5.0) -> None:
        self._patience = patience
        self._best, self._waited = -math.inf, 0.0

    def is_stuck(self, progress: float, dt: float) -> bool:
        """Whether `progress`, any figure that should rise, has set no record for too long."""
        self._waited = 0.0 if progress > self._best else self._waited + dt
        self._best = max(self._best, progress)
        return self._waited > self._patience
