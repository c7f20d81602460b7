"""A table's outline: a counter-clockwise ring of points, one a row."""

import math

import cv2
import numpy as np

from trundle.apps.table.rim import signed_area
from trundle.apps.table.trail import as_numbers
from trundle.core.grid import Grid, distance_from, filled
from trundle.core.kernels import Array

_FINEST, _MOST_CELLS_ACROSS = 0.002, 600  # metres across the smallest cell; a limit on the grid
_SIMPLIFIED_BY = 1.0  # cells by which a simplified outline may leave the contour
# the slant within which edge counts toward a side; a bump's size in metres
_SQUARE_ON, _BUMP = math.radians(10), 0.05


def lattice_over(points: Array, margin: float) -> tuple[Grid, tuple[int, int]]:
    """A fine grid that covers the points and a `margin` in metres, and its shape."""
    low, high = points.min(axis=0) - margin, points.max(axis=0) + margin
    grid = Grid(
        float(low[0]), float(low[1]), max(_FINEST, float((high - low).max()) / _MOST_CELLS_ACROSS)
    )
    return grid, grid.cell(high)


def outline_of(mask: Array, grid: Grid) -> Array | None:
    """The outline of the mask's largest region; None if it has none."""
    contours = cv2.findContours(mask.view(np.uint8), cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_NONE)[0]
    if not contours:
        return None
    corners = cv2.approxPolyDP(max(contours, key=cv2.contourArea), _SIMPLIFIED_BY, closed=True)
    return counter_clockwise(grid.centres(corners[:, 0, ::-1])) if len(corners) > 2 else None


def counter_clockwise(ring: Array) -> Array:
    """The ring, reversed if it runs clockwise."""
    return ring if signed_area(as_numbers(ring)) > 0 else ring[::-1]


def area_of(outline: Array) -> float:
    """The area inside an outline, in m²."""
    return abs(signed_area(as_numbers(outline)))


def least_rectangle(outline: Array) -> tuple[float, float, float]:
    """The smallest enclosing rectangle: length and width in metres, and heading in radians."""
    _, (first, second), degrees = cv2.minAreaRect(outline.astype(np.float32))
    return max(first, second), min(first, second), math.radians(degrees + 90 * (first < second))


def size_of(outline: Array) -> tuple[float, float]:
    """The length and width in metres of the least rectangle, its sides moved in past any bumps."""
    ring = as_numbers(outline) * np.exp(-1j * least_rectangle(outline)[2])
    ahead, left, behind, right = (_reach(ring / 1j**quarter) for quarter in range(4))
    return max(ahead + behind, left + right), min(ahead + behind, left + right)


def _reach(ring: Array) -> float:
    """How far a ring reaches along x: the median of its far side, or else its tip."""
    sides, tip = np.roll(ring, -1) - ring, ring.real.max()
    places = (ring + sides / 2).real
    faces = (abs(np.angle(sides / 1j)) < _SQUARE_ON) & (places > tip - _BUMP)
    samples = np.repeat(places[faces], np.rint(abs(sides[faces]) / _FINEST).astype(int))
    return float(np.median(samples) if len(samples) * _FINEST > _BUMP else tip)


def shrunk(outline: Array, margin: float) -> Array | None:
    """The outline with `margin` metres taken off all round; None if nothing is left."""
    grid, shape = lattice_over(outline, margin=0.05)
    depth = distance_from(~filled([outline], grid, shape)) * grid.resolution
    return outline_of(depth > margin, grid)
