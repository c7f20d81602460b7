"""Short straight pieces of a table's edge, and how far one set of them lies from another.

Points are complex numbers, x + iy, in metres.
"""

from typing import NamedTuple

import numpy as np

from trundle.core.kernels import Array

_SHORTEST, _LONGEST = 0.03, 0.25  # limits of a chord's length, in metres
_PARALLEL = 0.85  # the cosine within which two chords can be of one stretch of edge
_NEIGHBOURS = 3  # touches this few apart are of one pass, and cannot check each other


class Chords(NamedTuple):
    """Straight pieces of an edge.

    Each runs from `points[first]` to the point after, and its unit normal `outward` points off the
    table.
    """

    points: Array
    first: Array
    outward: Array

    @classmethod
    def between_touches(cls, points: Array, centres: Array) -> "Chords":
        """The chords between successive touches of the edge.

        `centres` are where the robot stood, which tells the table's side of each.
        """
        spans = np.diff(points)
        first = np.flatnonzero((abs(spans) > _SHORTEST) & (abs(spans) < _LONGEST))
        across = 1j * spans[first] / abs(spans[first])
        reach = (points - centres)[first] + (points - centres)[first + 1]
        return cls(points, first, across * np.sign(dot(reach, across)))

    @classmethod
    def round(cls, ring: Array) -> "Chords":
        """The sides of a counter-clockwise ring."""
        points = np.append(ring, ring[0])
        spans = np.diff(points)
        first = np.flatnonzero(spans)
        return cls(points, first, -1j * spans[first] / abs(spans[first]))


class Pairs(NamedTuple):
    """Points, each matched with the nearest chord that faces the same way.

    The point's projection is a `share` of the way along the chord from its `first` point, and the
    point lies `gap` metres outside it.
    """

    point: Array
    first: Array
    share: Array
    outward: Array
    gap: Array
    distance: Array


def dot(one: Array, other: Array) -> Array:
    """The dot products of 2D vectors that are given as complex numbers."""
    product: Array = (one * np.conj(other)).real
    return product


def paired(chords: Chords, known: Chords | None = None) -> Pairs:
    """Pair both ends of each chord with a `known` edge, or else with the other passes."""
    target = known or chords
    ends, facing = np.append(chords.first, chords.first + 1), np.tile(chords.outward, 2)
    starts = target.points[target.first]
    spans = target.points[target.first + 1] - starts
    offsets = chords.points[ends, None] - starts
    shares = (offsets / spans).real
    distances = abs(offsets - shares.clip(0, 1) * spans)
    distances[dot(facing[:, None], target.outward) < _PARALLEL] = np.inf
    if known is None:
        distances[abs(ends[:, None] - target.first - 0.5) < _NEIGHBOURS] = np.inf
    rows, best = np.arange(len(ends)), distances.argmin(axis=1)
    outward = target.outward[best]
    gaps = dot(offsets[rows, best], outward)
    return Pairs(ends, target.first[best], shares[rows, best], outward, gaps, distances[rows, best])


def mismatch(pairs: Pairs, limit: float) -> float:
    """The pairs' mean distance in metres, with each distance capped at `limit`."""
    return float(np.minimum(pairs.distance, limit).mean())


def trust(pairs: Pairs, spread: float) -> Array:
    """Each pair's weight under the Cauchy loss: one over its standard deviation.

    A pair that is far apart, as where a chord cuts a corner, counts for little.
    """
    weights: Array = 1 / np.hypot(spread, pairs.distance)
    return weights
