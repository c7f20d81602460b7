"""Where a door could be: the shortest ways across the floor from each corner that juts into it."""

import math

import cv2
import numpy as np
import scipy

from trundle.core.kernels import Array

WIDEST_GAP = 3.0  # metres

_NARROWEST_GAP = 0.15  # metres
_BATCH = 1000  # corners at a time, which bounds the memory on a cluttered map
_ROUGHNESS = 0.07  # metres: smaller bumps in a wall make no corner
_LEAST_TURN = math.radians(17)  # of the floor's rim, to make a corner
_NEIGHBOURHOOD = 0.3  # metres along the wall within which a gap's far end is the nearest point


def find_gaps(floor: Array, resolution: float) -> Array:
    """Pairs of (column, row) cells on the floor's rim, with only floor between them."""
    contours = cv2.findContours(floor.view(np.uint8), cv2.RETR_LIST, cv2.CHAIN_APPROX_NONE)[0]
    rings = [contour[:, 0] for contour in contours]
    if not rings:
        return np.empty((0, 2, 2), int)
    corners = np.vstack([_jutting_corners(ring, _ROUGHNESS / resolution) for ring in rings])
    rim, span = scipy.spatial.KDTree(np.vstack(rings)), math.ceil(_NEIGHBOURHOOD / resolution)
    shifts = (1, -1, span // 2, -(span // 2), span, -span)
    shifted_rims = [np.vstack([np.roll(ring, by, axis=0) for ring in rings]) for by in shifts]
    gaps = []
    for batch in np.array_split(corners, len(corners) // _BATCH + 1):
        pairs = scipy.spatial.KDTree(batch).sparse_distance_matrix(
            rim, WIDEST_GAP / resolution, output_type="ndarray"
        )
        pairs = pairs[pairs["v"] > _NARROWEST_GAP / resolution]
        for beside in shifted_rims:
            to_beside = np.linalg.norm(beside[pairs["j"]] - batch[pairs["i"]], axis=1)
            pairs = pairs[to_beside >= pairs["v"] - 1e-9]
        pairs.sort(order=["i", "j"])
        gaps.append(np.stack([batch[pairs["i"]], rim.data[pairs["j"]].astype(int)], axis=1))
    return _unobstructed(np.vstack(gaps), floor, math.ceil(1.5 * WIDEST_GAP / resolution))


def _unobstructed(gaps: Array, floor: Array, samples: int) -> Array:
    for share in np.linspace(0, 1, samples):
        columns, rows = np.rint(gaps[:, 0] + share * (gaps[:, 1] - gaps[:, 0])).astype(int).T
        gaps = gaps[floor[rows, columns]]
    return gaps


def _jutting_corners(ring: Array, roughness: float) -> Array:
    polygon = cv2.approxPolyDP(ring, roughness, closed=True)[:, 0]
    here = polygon @ (1, 1j)
    turns = np.angle((np.roll(here, -1) - here) * np.conj(here - np.roll(here, 1)))
    # Round the end of a thin wall the rim turns right back, which reads as either way.
    corners: Array = polygon[(turns > _LEAST_TURN) | (turns < _LEAST_TURN - math.pi)]
    return corners
