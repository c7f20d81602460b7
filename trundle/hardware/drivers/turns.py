"""Putting a spinning lidar's samples together into scans."""

import math

import numpy as np

from trundle.hardware.backend import Scan
from trundle.kernels import Array


class Turns:
    """Samples that were lost on the way are absent from a scan, and so say nothing."""

    def __init__(self) -> None:
        self._parts: list[Scan] = []
        self._last: float | None = None
        self._is_whole = False  # the first turn began before it was heard

    def add(self, spun: Array, degrees: Array, metres: Array, times: Array) -> Scan | None:
        """A scan, if these samples complete one. A turn begins where `spun` wraps; it and
        `degrees` grow clockwise. A range of 0 is no return."""
        samples = Scan(-np.radians(degrees), np.where(metres > 0, metres, math.inf), times)
        before = spun[0] if self._last is None else self._last
        self._last, scan, start = spun[-1], None, 0
        for wrap in np.flatnonzero(np.diff(spun, prepend=before) < -60).tolist():
            self._parts.append(Scan(*(column[start:wrap] for column in samples)))
            if self._is_whole:
                scan = Scan(*map(np.concatenate, zip(*self._parts, strict=True)))
            self._parts, self._is_whole, start = [], True, wrap
        self._parts.append(Scan(*(column[start:] for column in samples)))
        return scan
