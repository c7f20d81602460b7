"""Detecting that the robot has stopped making progress."""

import math


class ProgressWatch:
    """A stall detector that allows `patience` seconds without progress.

    Progress counts in whole `step`s, so that noise and creeping do not reset it.
    """

    def __init__(self, patience: float = 5.0, step: float = 0.01) -> None:
        self._patience, self._step = patience, step
        self._best, self._waited = -math.inf, 0.0

    def is_stuck(self, progress: float, dt: float) -> bool:
        """Whether `progress`, any figure that should rise, has reached no new high for too long."""
        steps = progress // self._step
        self._waited = 0.0 if steps > self._best else self._waited + dt
        self._best = max(self._best, steps)
        return self._waited > self._patience
