"""Training samples for the table's network: points sensed or inferred to be on it or off it.

Points are complex numbers, x + iy, in metres.
"""

from typing import NamedTuple

import cv2
import numpy as np

from trundle.apps.table.trail import Track, Trail, as_points
from trundle.core.kernels import Array

SURROUNDINGS = 0.15  # metres beyond the rim out to which there are samples
_FINE, _COARSE = 0.01, 0.04  # metres across a cell that keeps one sample: near the rim; elsewhere
_BESIDE_RIM = (0.0075, 0.02)  # metres each side of the rim; the first pair never shares a cell
_RIM_SPACING = 0.015  # metres between samples along the rim
_NEAR_RIM = 0.03  # metres from the rim within which the fine cells are used


class Samples(NamedTuple):
    """Points, with whether each is on the table, and whether that was inferred or sensed."""

    points: Array
    is_inside: Array
    is_inferred: Array


def training_samples(trail: Trail, track: Track, rim: Array) -> Samples:
    """The sensed and inferred samples, thinned to be dense near the rim and sparse elsewhere."""
    parts = zip(_sensed(trail, track), _inferred(rim), strict=True)
    samples = Samples(*map(np.concatenate, parts))
    samples = resolved(samples, _FINE)
    is_near = abs(depths(rim, samples.points)) < _NEAR_RIM
    near, far = (Samples(*(part[which] for part in samples)) for which in (is_near, ~is_near))
    return Samples(*map(np.concatenate, zip(near, resolved(far, _COARSE), strict=True)))


def resolved(samples: Samples, cell: float) -> Samples:
    """The samples thinned to one for each cell, `cell` metres across.

    Outside wins a conflict, since that mistake causes no fall. Of samples that agree, a sensed one
    is kept.
    """
    order = np.lexsort([samples.is_inferred, samples.is_inside])
    cells = np.floor(as_points(samples.points[order]) / cell)
    kept = order[np.unique(cells, axis=0, return_index=True)[1]]
    return Samples(*(part[kept] for part in samples))


def depths(ring: Array, points: Array) -> Array:
    """How far inside the ring each point lies, in metres; negative if outside."""
    contour = as_points(ring).astype(np.float32)
    return np.array([cv2.pointPolygonTest(contour, (p.real, p.imag), True) for p in points])


def lattice_round(rim: Array, spacing: float) -> Array:
    """Rows of points over the rim and its surroundings."""
    xs, ys = (
        np.arange(axis.min() - SURROUNDINGS, axis.max() + SURROUNDINGS, spacing)
        for axis in (rim.real, rim.imag)
    )
    lattice: Array = xs + 1j * ys[:, None]
    return lattice


def _sensed(trail: Trail, track: Track) -> Samples:
    is_steady = trail.off == trail.surely_off
    points = trail.sensed(track)[is_steady]
    return Samples(points, ~trail.off[is_steady], np.zeros(len(points), bool))


def _inferred(rim: Array) -> Samples:
    """Samples that follow from the rim: all within it is table, and nothing beyond it is."""
    rows = [lattice_round(rim, _COARSE).ravel()]
    for start, side in zip(rim, np.roll(rim, -1) - rim, strict=True):
        count = int(abs(side) / _RIM_SPACING) + 1
        along = start + side * np.arange(count) / count
        rows += [along + way * side / abs(side) * gap for gap in _BESIDE_RIM for way in (1j, -1j)]
    points = np.concatenate(rows)
    depth = depths(rim, points)
    is_clear = abs(depth) > 0.9 * _BESIDE_RIM[0]
    return Samples(points[is_clear], depth[is_clear] > 0, np.ones(is_clear.sum(), bool))
