"""Scoring a trajectory by reference relations between pairs of its poses.

Kümmerle et al., "On measuring the accuracy of SLAM algorithms", Autonomous Robots 27, 2009.
"""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from trundle.core.errors import InputError, Place
from trundle.core.geometry import between
from trundle.core.kernels import Array
from trundle.storage.logs.lines import numbered_lines, numbers_in

_COLUMNS = "t1 t2 x y z roll pitch yaw"
_SAME_TIME = 1e-4 + 3e-7  # seconds, with room for the rounding of a Unix time


@dataclass(frozen=True)
class Score:
    """Means and standard deviations of the errors, in metres and radians."""

    translation: float
    translation_std: float
    rotation: float
    rotation_std: float
    matched: int
    unmatched: int  # relations with a time at which there is no scan


@dataclass(frozen=True)
class Relations:
    """Reference motions of the laser between pairs of times, in metres, radians and seconds."""

    path: Path
    times: Array  # rows of t1 and t2
    motions: Array  # the laser's x, y and heading at t2, in its frame at t1

    def errors(self, stamps: Array, poses: Array) -> Array:
        """Each relation's error in metres and in radians; NaN where it has no match."""
        nearest = _nearest(stamps, self.times)
        estimated = between(poses[nearest[:, 0]], poses[nearest[:, 1]])
        x, y, turn = between(self.motions, estimated).T
        errors = np.column_stack([np.hypot(x, y), np.abs(turn)])
        errors[~self.matches(stamps)] = np.nan
        return errors

    def matches(self, stamps: Array) -> Array:
        """A mask of the relations with a scan at both ends. Raises an InputError if none has."""
        gaps = np.abs(stamps[_nearest(stamps, self.times)] - self.times)
        matches: Array = gaps.max(axis=1) <= _SAME_TIME
        if not matches.any():
            cause = (
                f"no relation joins two scans of the log: its times are {_span(self.times)}, "
                f"and the log's are {_span(stamps)}"
            )
            raise InputError.at(Place(str(self.path)), cause)
        return matches

    def score(self, stamps: Array, poses: Array) -> Score:
        """Score a trajectory: a row of x, y and heading for each stamp, in any order of time."""
        matches = self.matches(stamps)
        metres, radians = self.errors(stamps, poses)[matches].T
        return Score(
            translation=float(metres.mean()),
            translation_std=float(metres.std()),
            rotation=float(radians.mean()),
            rotation_std=float(radians.std()),
            matched=len(metres),
            unmatched=len(matches) - len(metres),
        )


def read_relations(path: Path) -> Relations:
    """Read a file of lines `t1 t2 x y z roll pitch yaw`, keeping the planar part."""
    rows = []
    for number, line in numbered_lines(path):
        words = line.partition("#")[0].split()
        if words == _COLUMNS.split():
            continue
        try:
            if len(words) != len(_COLUMNS.split()):
                raise ValueError(f"this line has {len(words)}")
            rows.append(numbers_in(words))
        except ValueError as error:
            cause = f"a relation is 8 numbers with spaces between, '{_COLUMNS}'; {error}"
            raise InputError.at(Place(str(path), number), cause) from None
    if not rows:
        raise InputError.at(Place(str(path)), "holds no relations")
    table = np.array(rows)
    return Relations(path, table[:, :2], table[:, [2, 3, 7]])


def _nearest(stamps: Array, times: Array) -> Array:
    """The index of the stamp that is nearest to each time; of equal stamps, the first."""
    distinct, firsts = np.unique(stamps, return_index=True)
    nearest: Array = firsts[np.searchsorted((distinct[:-1] + distinct[1:]) / 2, times)]
    return nearest


def _span(times: Array) -> str:
    return f"{times.min():.1f} to {times.max():.1f}"
