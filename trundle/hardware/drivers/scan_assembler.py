"""Putting a spinning lidar's samples together into scans."""

import math

import numpy as np

from trundle.core.kernels import Array
from trundle.hardware.backend import Scan

_SECTORS = 120  # of a turn; one with no samples is filled from an earlier turn
_STANDS_IN_FOR = 1.0  # seconds for which old samples may fill a gap


class ScanAssembler:
    """A collector of a lidar's samples that gives a scan for each whole turn.

    Where a turn's samples were lost on the way, an earlier turn's stand in, with their own times: a
    few scattered arcs are too little to place a robot by.
    """

    def __init__(self) -> None:
        self._parts: list[Scan] = []
        self._last: float | None = None
        self._scan: Scan | None = None
        self._is_whole = False  # the first turn began before it was heard

    def add(self, spun: Array, degrees: Array, metres: Array, times: Array) -> Scan | None:
        """Take more samples, and return a scan if they complete one.

        A turn begins where `spun`, the head's angle, wraps. It and `degrees` grow clockwise. A
        range of 0 is no return.
        """
        samples = Scan(-np.radians(degrees), np.where(metres > 0, metres, math.inf), times)
        before = spun[0] if self._last is None else self._last
        self._last, scan, start = spun[-1], None, 0
        for wrap in np.flatnonzero(np.diff(spun, prepend=before) < -60).tolist():
            self._parts.append(_part(samples, slice(start, wrap)))
            if self._is_whole:
                scan = self._scan = self._patched(_joined(self._parts))
            self._parts, self._is_whole, start = [], True, wrap
        self._parts.append(_part(samples, slice(start, None)))
        return scan

    def _patched(self, scan: Scan) -> Scan:
        heard = np.zeros(_SECTORS, bool)
        heard[_sectors(scan)] = True
        if heard.all() or not (old := self._scan):
            return scan
        is_recent = old.times > scan.times[-1] - _STANDS_IN_FOR
        patched = _joined([scan, _part(old, ~heard[_sectors(old)] & is_recent)])
        return _part(patched, np.argsort(-patched.angles, kind="stable"))


def _sectors(scan: Scan) -> Array:
    sectors: Array = (scan.angles * (-_SECTORS / math.tau)).astype(int) % _SECTORS
    return sectors


def _part(scan: Scan, which: slice | Array) -> Scan:
    return Scan(*(column[which] for column in scan))


def _joined(parts: list[Scan]) -> Scan:
    return Scan(*map(np.concatenate, zip(*parts, strict=True)))
