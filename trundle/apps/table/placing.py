"""Finding where a stored outline lies, from a lap round the same table.

It is aligned by point-to-line iterative closest points (Chen and Medioni, 1992), starting from each
of several headings.
"""

import math
from typing import NamedTuple

import numpy as np

from trundle.apps.table.chords import Chords, dot, mismatch, paired, trust
from trundle.apps.table.closing import Closure, chords_of, close_loop
from trundle.apps.table.rim import rim_through
from trundle.apps.table.samples import depths
from trundle.apps.table.trail import Trail, as_numbers, as_points
from trundle.core.kernels import Array

_TURNS_TRIED = np.exp(1j * np.linspace(0, math.tau, 24, endpoint=False))
_SPREADS = np.geomspace(0.05, 0.005, 8)  # metres: the Cauchy loss's scale at each iteration
_ROUGH_FIT = 0.05  # metres at which a pair's distance is capped, in choosing the best heading


class Placing(NamedTuple):
    """A stored outline placed in the map frame, and the closed loop that it was fitted to.

    `residual` is the residual: nine in ten touches lie within so many metres of the outline.
    """

    closure: Closure
    outline: Array
    residual: float


def place_outline(outline: Array, trail: Trail) -> Placing:
    """Fit a stored outline to the touches of a trail.

    A symmetric table fits in several ways, and any will do, since they give the same fence.
    """
    felt = chords_of(trail, close_loop(trail).track)
    ring, middle = as_numbers(outline), _middle(rim_through(felt.points))
    fits = [_slid_onto(felt, middle + (ring - _middle(ring)) * turn) for turn in _TURNS_TRIED]
    ring = min(fits, key=lambda fit: mismatch(paired(felt, Chords.round(fit)), _ROUGH_FIT))
    closure = close_loop(trail, known=Chords.round(ring))
    residual = np.quantile(abs(depths(ring, trail.edge_points(closure.track))), 0.9)
    return Placing(closure, as_points(ring), float(residual))


def _middle(ring: Array) -> complex:
    following = np.roll(ring, -1)
    return complex(np.average((ring + following) / 2, weights=abs(following - ring)))


def _slid_onto(felt: Chords, ring: Array) -> Array:
    """Iterative closest points: shift and turn the ring until the touches lie on it."""
    for spread in _SPREADS:
        pairs, middle = paired(felt, Chords.round(ring)), _middle(ring)
        outward, weights = pairs.outward, trust(pairs, spread)
        turning = dot(1j * (felt.points[pairs.point] - middle), outward)
        rows = np.column_stack([outward.real, outward.imag, turning]) * weights[:, None]
        x, y, turn = np.linalg.lstsq(rows, pairs.gap * weights, rcond=1e-3)[0]
        ring = middle + complex(x, y) + (ring - middle) * np.exp(1j * turn)
    return ring
