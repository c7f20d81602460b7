"""Monte Carlo localisation, with as many particles as their spread calls for (Fox, 2003)."""

import math
from typing import NamedTuple

import numpy as np

from trundle.core.geometry import Pose, composed, wrap, wrapped
from trundle.core.kernels import Array
from trundle.perception.localisation.field import Field, Fit
from trundle.perception.localisation.places import is_near

FEWEST, MOST = 40, 1200  # particles

_BIN = np.array([0.2, 0.2, math.radians(10)])  # KLD sampling's bin: metres, metres, radians
_ERROR, _QUANTILE = 0.07, 2.33  # KLD sampling's bound, and its 99% quantile
_BEAMS_WORTH = 25.0  # neighbouring beams err alike, so a scan counts as this many
_KEPT = 0.6  # of old evidence: views a step apart show much the same, and must not add up
_FLATTENING = 0.3  # the power to which weights are raised for resampling
# Motion noise: in each step (metres, metres, radians); metres a metre; radians a metre or radian.
_JITTER, _SLIDE, _TWIST = np.array([0.01, 0.01, 0.005]), 0.1, 0.04
# A heading this near the gyro's gains this log-weight.
_GYRO_TOLERANCE, _GYRO_WORTH = math.radians(15), 7.0


class Estimate(NamedTuple):
    """The particles' best pose in the map frame, and how well it is supported."""

    pose: Pose
    share: float  # of all the weight, that which is near the pose
    fit: Fit
    scans: int  # that the particles have been weighed by


class Particles:
    """A particle filter over poses in the map frame.

    It starts round `places`, which are equally likely until a scan is weighed.
    """

    def __init__(self, places: Array, rng: np.random.Generator) -> None:
        self._rng, self._scans = rng, 0
        self.poses = np.repeat(places, min(MOST // len(places), FEWEST), axis=0)
        self._log_weights: Array = np.zeros(len(self.poses))
        self._shake(_JITTER)

    def move(self, step: Pose) -> None:
        """Resample, then move each particle by an odometry step plus noise."""
        self._resample()
        self.poses = composed(self.poses, np.array(step))
        distance = math.hypot(*step.point)
        slide, twist = _SLIDE * distance, _TWIST * (distance + abs(step.theta))
        self._shake(_JITTER + np.array([slide, slide, twist]))

    def weigh(self, field: Field, probes: Array) -> None:
        """Update the weights by how well a scan's `probes` fit the field at each particle."""
        evidence = _BEAMS_WORTH * field.fits(self.poses, probes)[:, 0]
        self._log_weights = _KEPT * self._log_weights + evidence
        self._log_weights -= self._log_weights.max()
        self._scans += 1

    def estimate(self, field: Field, probes: Array, heading: float | None = None) -> Estimate:
        """The likeliest place. A gyro's `heading` settles a tie, as in a bare, square room."""
        log_weights = self._log_weights
        if heading is not None:
            log_weights = log_weights + _GYRO_WORTH * agree_with_gyro(self.poses, heading)
        weights, best = np.exp(log_weights), self.poses[log_weights.argmax()]
        near = is_near(self.poses, best)
        offsets = self.poses[near] - best
        offsets[:, 2] = wrapped(offsets[:, 2])
        x, y, theta = (best + np.average(offsets, axis=0, weights=weights[near])).tolist()
        pose = Pose(x, y, wrap(theta))
        share = float(weights[near].sum() / weights.sum())
        return Estimate(pose, share, field.fit(pose, probes), self._scans)

    def _shake(self, spread: Array) -> None:
        self.poses = self.poses + spread * self._rng.standard_normal(self.poses.shape)

    def _resample(self) -> None:
        """Draw by flattened weights and carry the rest of each weight over.

        A place that is behind then keeps some particles with which to catch up.
        """
        odds = np.cumsum(np.exp(_FLATTENING * self._log_weights))

        def draw(count: int) -> Array:
            marks: Array = (np.arange(count) + self._rng.random()) / count * odds[-1]
            return odds.searchsorted(marks)

        bins = np.floor(self.poses[np.unique(draw(MOST))] / _BIN).astype(np.int64)
        chosen = draw(_enough_for(len(np.unique(bins @ (2**40, 2**20, 1)))))
        self.poses = self.poses[chosen]
        self._log_weights = (1 - _FLATTENING) * self._log_weights[chosen]


def agree_with_gyro(poses: Array, heading: float) -> Array:
    """The mask of the poses whose heading is within 15 degrees of the gyro's."""
    agree: Array = np.abs(wrapped(poses[:, 2] - heading)) < _GYRO_TOLERANCE
    return agree


def _enough_for(bins: int) -> int:
    """The particle count for so many bins, by Wilson and Hilferty's chi-squared quantile."""
    freedom = max(bins - 1, 1)
    quantile = freedom * (1 - 2 / (9 * freedom) + math.sqrt(2 / (9 * freedom)) * _QUANTILE) ** 3
    return min(max(round(quantile / (2 * _ERROR)), FEWEST), MOST)
