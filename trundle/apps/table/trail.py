"""What the wheels and the downward sensors said on each tick, and where that puts the edge.

Points are complex numbers here, x + iy, so that a turn is a product.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from trundle.core.geometry import Pose
from trundle.core.kernels import Array
from trundle.hardware.drives import Drive

_SURE_AFTER = 3  # readings in a row; fewer are a flicker


class Track(NamedTuple):
    """The body's centre in metres and its heading as a unit complex number, after each tick."""

    centres: Array
    headings: Array

    @property
    def end(self) -> Pose:
        """The pose after the last tick."""
        centre = complex(self.centres[-1])
        return Pose(centre.real, centre.imag, float(np.angle(self.headings[-1])))


@dataclass(frozen=True)
class Trail:
    """A log with a row a tick: its time, both wheels' `steps` in metres, and what read `off`."""

    drive: Drive
    sensors: Array
    start: Pose
    times: Array
    steps: Array
    off: Array

    @cached_property
    def surely_off(self) -> Array:
        """Which sensors were off the table on each tick, with brief flickers removed."""
        padded = np.pad(self.off, [(_SURE_AFTER - 1,) * 2, (0, 0)])
        windows = np.lib.stride_tricks.sliding_window_view
        whole = windows(padded, _SURE_AFTER, axis=0).all(axis=-1)
        return np.asarray(windows(whole, _SURE_AFTER, axis=0).any(axis=-1))

    @cached_property
    def touches(self) -> tuple[Array, Array]:
        """The ticks at which a front sensor left the table, and which sensor it was."""
        leaves = self.surely_off[1:] & ~self.surely_off[:-1] & (self.sensors.real > 0)
        ticks, sensors = np.nonzero(leaves)
        return ticks + 1, sensors

    def track(self, steps: Array) -> Track:
        """The track that dead reckoning gives, if the wheels truly took these steps."""
        turns = (steps[:, 1] - steps[:, 0]) / self.drive.track
        angles = self.start.theta + turns.cumsum()
        moves = steps.mean(axis=1) * np.exp(1j * (angles - turns / 2))
        return Track(complex(*self.start.point) + moves.cumsum(), np.exp(1j * angles))

    def sensed(self, track: Track) -> Array:
        """Where each sensor was on each tick."""
        places: Array = track.centres[:, None] + track.headings[:, None] * self.sensors
        return places

    def edge_points(self, track: Track) -> Array:
        """The edge at each touch: midway between the last reading on and the first off."""
        (ticks, sensors), (centres, headings) = self.touches, track
        before, after = (
            centres[t] + headings[t] * self.sensors[sensors] for t in (ticks - 1, ticks)
        )
        points: Array = (before + after) / 2
        return points


def as_numbers(points: Array) -> Array:
    """Rows of x and y as complex numbers."""
    numbers: Array = points @ (1, 1j)
    return numbers


def as_points(numbers: Array) -> Array:
    """Complex numbers as rows of x and y."""
    return np.column_stack([numbers.real, numbers.imag])
