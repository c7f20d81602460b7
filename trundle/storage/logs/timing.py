"""When a bag's beams really left, judged by how well scans agree as the robot starts to turn.

A LaserScan claims that its first beam left at the stamp and the others in their order. Drivers
often stamp the end of the sweep, and list a clockwise lidar's beams counter-clockwise.
"""

from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from trundle.core.kernels import Array
from trundle.hardware.backend import Scan
from trundle.storage.logs.trajectories import poses_at

_PAIR_SECONDS = 0.5  # between two scans that are compared; odometry drifts little in that time
_LEAST_PAIRS, _MOST_PAIRS = 8, 30
_TELLING_CHANGE = 0.15  # of the turn rate, in rad/s. At a steady rate every timing looks alike
_MOST_BEAMS, _LEAST_HITS = 360, 30
_MISS = 0.1  # metres; a hit further than this from the other scan's is of something else
# The offsets that are tried for the middle of the sweep, in seconds.
_COARSE, _FINE = np.linspace(-0.32, 0.32, 17), np.linspace(-0.03, 0.03, 7)
_LONGEST_SWEEP = 0.25  # seconds
# A timing is adopted if its residual is below this share of the stated timing's.
_CLEARLY_BETTER = 0.85


class Timing(NamedTuple):
    """When a scan's beams left, relative to its stamp, in seconds.

    `span` is from the scan's first beam to its last, so it may be negative.
    """

    middle: float  # of the sweep, after the stamp
    span: float

    def times(self, stamp: float, beams: int) -> Array:
        """The time of each beam of a scan with this stamp, in seconds."""
        return stamp + self.middle + self.span * np.linspace(-0.5, 0.5, beams)

    @property
    def lag(self) -> float:
        """The odometry's lag in seconds: how far the stamp seems to lie outside its own sweep."""
        return self.middle - float(np.clip(self.middle, -abs(self.span) / 2, abs(self.span) / 2))


def retimed(
    stamps: Array, scans: list[Scan], track: Array, notes: list[str]
) -> tuple[list[Scan], Array]:
    """The scans and the odometry, with other times if those clearly fit better."""
    pairs = _telling_pairs(stamps, scans, track)
    if len(pairs) < _LEAST_PAIRS:
        return scans, track

    def residual(timing: Timing) -> float:
        gaps = []
        for pair in pairs:
            first, second = (_hits(scans[n], stamps[n], timing, track) for n in pair)
            gaps.append(np.minimum(KDTree(first).query(second)[0], _MISS).mean())
        return float(np.mean(gaps))

    ends = np.array([scan.times[[0, -1]] for scan in scans]) - stamps[:, None]
    first, last = np.median(ends, axis=0).tolist()
    stated = Timing((first + last) / 2, last - first)
    span = stated.span or min(float(np.median(np.diff(stamps))), _LONGEST_SWEEP)
    rough = min((Timing(middle, 0.0) for middle in _COARSE.tolist()), key=residual)
    middles = (rough.middle + _FINE).tolist()
    best = min((Timing(middle, s) for middle in middles for s in (0.0, span, -span)), key=residual)
    if residual(best) >= _CLEARLY_BETTER * residual(stated):
        return scans, track
    notes.append(_told(best, stated))
    return [
        scan._replace(times=best.times(stamp - best.lag, len(scan.times)))
        for stamp, scan in zip(stamps, scans, strict=True)
    ], track - (best.lag, 0, 0, 0)


def _telling_pairs(stamps: Array, scans: list[Scan], track: Array) -> list[tuple[int, int]]:
    """Scans shortly before and after a change in the turn rate, from all over the log."""
    after, before = (poses_at(stamps + side * _PAIR_SECONDS / 4, track)[:, 2] for side in (1, -1))
    rates = (after - before) / (_PAIR_SECONDS / 2)
    later = np.searchsorted(stamps, stamps + _PAIR_SECONDS).clip(max=len(stamps) - 1)
    has_hits = np.array([np.isfinite(scan.ranges).sum() >= _LEAST_HITS for scan in scans])
    is_near = stamps[later] - stamps < 3 * _PAIR_SECONDS
    telling = (abs(rates[later] - rates) > _TELLING_CHANGE) & is_near & has_hits & has_hits[later]
    return [(first, later[first]) for first in _thinned(np.flatnonzero(telling), _MOST_PAIRS)]


def _hits(scan: Scan, stamp: float, timing: Timing, track: Array) -> Array:
    beams = _thinned(np.flatnonzero(np.isfinite(scan.ranges)), _MOST_BEAMS)
    first, last = np.searchsorted(track[:, 0], (stamp - 1, stamp + 1))
    nearby = track[max(first - 1, 0) : last + 1]
    x, y, heading = poses_at(timing.times(stamp, len(scan.times))[beams], nearby).T
    bearings, ranges = heading + scan.angles[beams], scan.ranges[beams]
    return np.column_stack([x + ranges * np.cos(bearings), y + ranges * np.sin(bearings)])


def _thinned(items: Array, most: int) -> Array:
    return items.take(np.linspace(0, len(items) - 1, min(len(items), most)).astype(int))


def _told(found: Timing, stated: Timing) -> str:
    turning = "counter-clockwise" if found.span > 0 else "clockwise"
    sweep = f"swept {turning} in {abs(found.span):.2f} s" if found.span else "taken all at once"
    return (
        f"the beams' stated times do not fit the odometry: they are taken as {sweep}, "
        f"and {found.middle - stated.middle:+.2f} s from when the bag says"
    )
