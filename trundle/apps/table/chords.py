"""Short straight pieces of a table's edge, and how far one set of them lies from another."""

from typing import NamedTuple

import numpy as np

from trundle.core.kernels import Array

_SHORTEST, _LONGEST = 0.03, 0.25
_PARALLEL = 0.85  # the cosine within which two chords can be of one stretch of edge
_NEIGHBOURS = 3  # touches this few apart are of one pass, and cannot check each other


class Chords(NamedTuple):
    """Each runs from `points[first]` to the point after, and `outward` points off the table."""

    points: Array
    first: Array
    outward: Array

    @classmethod
    def between_touches(cls, points: Array, centres: Array) -> "Chords":
        """`centres` are where the robot stood, which is on the table."""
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
    """Points, each with the nearest chord that faces the same way. The point's foot is a `share`
    of the way from the chord's `first` point, and the point is `gap` outside it."""

    point: Array
    first: Array
    share: Array
    outward: Array
    gap: Array
    distance: Array


def dot(one: Array, other: Array) -> Array:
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
    """The mean distance, in which no pair counts for more than the limit."""
    return float(np.minimum(pairs.distance, limit).mean())


def trust(pairs: Pairs, spread: float) -> Array:
    """One over each pair's standard deviation, by Cauchy's loss: a pair that is far apart, as
    where a chord cuts a corner, counts for little."""
    weights: Array = 1 / np.hypot(spread, pairs.distance)
    return weights
