"""Loop closure round a table: the wheel errors that make all passes of its edge agree.

The unknowns are each wheel's size, and its slip between one touch and the next. A wheel that is too
large widens a lap one way round and tightens a lap the other way, so two such laps show it on a
table of any shape, as in UMBmark (Borenstein and Feng, 1996). The rest is Gauss-Newton, with the
pairs found afresh at each step.
"""

import math
from typing import NamedTuple

import numpy as np

from trundle.apps.table.chords import Chords, dot, mismatch, paired, trust
from trundle.apps.table.trail import Track, Trail
from trundle.core.kernels import Array

_LEAST_ERROR = 0.003  # the least relative error of size and of slip, whatever the profile claims
_GRIP_LENGTH = 0.04  # a wheel's slip is much the same over so many metres
_SIZES_TRIED = np.linspace(-2, 2, 41)  # times the profile's radius error
_ROUGH_FIT = 0.1  # metres at which a pair's distance is capped, in the first search for sizes
_SPREADS = np.geomspace(0.04, 0.002, 16)  # metres: the Cauchy loss's scale at each step


class Closure(NamedTuple):
    """A closed loop: the corrected track, and the wheel sizes that give it.

    `sizes` are each wheel's true travel over what its encoder says. `residual` is the median
    residual, in metres, of the touches from the known edge or from the other passes.
    """

    times: Array
    track: Track
    sizes: Array
    residual: float


def close_loop(trail: Trail, known: Chords | None = None) -> Closure:
    """Estimate the wheel errors that make a trail's touches agree, or lie on a `known` edge."""
    model = _WheelErrors(trail)
    errors = min(map(model.unequal, _SIZES_TRIED), key=lambda e: model.roughness(e, known))
    for spread in _SPREADS:
        track = model.track(errors)
        chords = chords_of(trail, track)
        pairs, jacobian = paired(chords, known), model.jacobian(track, chords.points)
        apart = jacobian[pairs.point]
        if known is None:
            share = pairs.share[:, None]
            apart = apart - (1 - share) * jacobian[pairs.first] - share * jacobian[pairs.first + 1]
        weights = trust(pairs, spread) / 2  # each touch is in four pairs
        rows = dot(apart, pairs.outward[:, None]) * weights[:, None]
        normal = rows.T @ rows + np.eye(len(errors))
        errors = errors - np.linalg.solve(normal, rows.T @ (pairs.gap * weights) + errors)
    return Closure(
        trail.times, model.track(errors), model.sizes(errors), float(np.median(pairs.distance))
    )


def chords_of(trail: Trail, track: Track) -> Chords:
    """The chords between a trail's touches, if the robot drove that track."""
    return Chords.between_touches(trail.edge_points(track), track.centres[trail.touches[0]])


class _WheelErrors:
    """The model of how wheel errors change a trail's track.

    An error vector is in standard deviations: both wheels' sizes, then their slips for each
    stretch.
    """

    def __init__(self, trail: Trail) -> None:
        self._trail, drive, steps = trail, trail.drive, trail.steps
        self._ends = trail.touches[0]
        self._stretch = np.searchsorted(self._ends, np.arange(len(steps)))
        self._size_spread = max(drive.radius_error, _LEAST_ERROR) / math.sqrt(3)
        rolled = np.stack([np.bincount(self._stretch, abs(wheel)) for wheel in steps.T], axis=1)
        slip = max(drive.slip, _LEAST_ERROR) / np.sqrt(1 + rolled / _GRIP_LENGTH)
        self._per_slip = abs(steps) * slip[self._stretch]

    def unequal(self, share: float) -> Array:
        """The error vector with no slip, and sizes off each way by `share` of the radius error."""
        errors = np.zeros(2 * (len(self._ends) + 2))
        errors[:2] = share * math.sqrt(3) * np.array([-1, 1])
        return errors

    def sizes(self, errors: Array) -> Array:
        """Each wheel's true travel over what its encoder says, given the errors."""
        sizes: Array = 1 - self._trail.drive.slip + self._size_spread * errors[:2]
        return sizes

    def track(self, errors: Array) -> Track:
        """The track that the robot drove, given the errors."""
        slips = errors[2:].reshape(-1, 2)[self._stretch] * self._per_slip
        return self._trail.track(self._trail.steps * self.sizes(errors) + slips)

    def roughness(self, errors: Array, known: Chords | None) -> float:
        """The mean capped distance in metres between passes of the edge, given the errors."""
        return mismatch(paired(chords_of(self._trail, self.track(errors)), known), _ROUGH_FIT)

    def jacobian(self, track: Track, points: Array) -> Array:
        """The Jacobian of the edge points by the errors.

        A wheel that rolls further carries all later points ahead, and turns them about where the
        robot then was.
        """
        turn = np.array([-1j, 1j]) / self._trail.drive.track
        shift = track.headings[:, None] / 2 - track.centres[:, None] * turn

        def up_to_touches(rolled: Array) -> tuple[Array, Array]:
            return (rolled * shift).cumsum(0)[self._ends], (rolled * turn).cumsum(0)[self._ends]

        shifts, turns = up_to_touches(self._trail.steps * self._size_spread)
        by_size = shifts + points[:, None] * turns
        shifts, turns = (np.diff(s, axis=0, prepend=0) for s in up_to_touches(self._per_slip))
        is_earlier = np.tri(len(points), dtype=bool)[..., None]
        by_slip = (shifts + points[:, None, None] * turns) * is_earlier
        after_the_last = np.zeros_like(by_size)
        return np.hstack([by_size, by_slip.reshape(len(points), -1), after_the_last])
