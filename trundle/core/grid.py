"""Grids of square cells over the plane, and operations on masks of cells.

Arrays are indexed [row, column]; row 0 has the lowest y.
"""

import math
from collections.abc import Iterable
from typing import NamedTuple

import cv2
import numpy as np

from trundle.core.geometry import Point
from trundle.core.kernels import Array, tick_kernel

Cell = tuple[int, int]


class Grid(NamedTuple):
    """Where an array lies: the outer corner of cell [0, 0] and a cell's side, in metres."""

    x: float
    y: float
    resolution: float

    def cell(self, point: Point) -> Cell:
        """The (row, column) under a point, which may be outside the array."""
        return (
            math.floor((point[1] - self.y) / self.resolution),
            math.floor((point[0] - self.x) / self.resolution),
        )

    def cells(self, points: Array) -> Array:
        """The (row, column) under each (x, y) of an array of points."""
        return np.floor((points[..., ::-1] - (self.y, self.x)) / self.resolution).astype(np.int64)

    def centres(self, cells: Array) -> Array:
        """The (x, y) of the centre of each (row, column), in metres."""
        centres: Array = (cells[..., ::-1] + 0.5) * self.resolution + (self.x, self.y)
        return centres

    def starting_at(self, row: float, column: float) -> "Grid":
        """The grid of a slice whose first cell is the given one."""
        side = self.resolution
        return Grid(self.x + column * side, self.y + row * side, side)

    def holds(self, cells: Array, point: Point) -> bool:
        """Whether a point lies within an array of cells on this grid."""
        row, column = self.cell(point)
        return 0 <= row < cells.shape[0] and 0 <= column < cells.shape[1]

    def look_up(self, values: Array, points: Array) -> Array:
        """The value under each point; beyond the array, that of the nearest cell."""
        cells = np.clip(self.cells(points), 0, np.array(values.shape[:2]) - 1)
        found: Array = values[cells[..., 0], cells[..., 1]]
        return found


def bounding_box(mask: Array, margin: int = 0) -> tuple[slice, slice]:
    """The rows and columns that hold every set cell, with `margin` more on each side."""
    column, row, width, height = cv2.boundingRect(mask.view(np.uint8))
    return (
        slice(max(row - margin, 0), row + height + margin),
        slice(max(column - margin, 0), column + width + margin),
    )


def distance_from(mask: Array) -> Array:
    """For each cell, the distance in cells to the nearest set one."""
    return cv2.distanceTransform((~mask).view(np.uint8), cv2.DIST_L2, cv2.DIST_MASK_PRECISE)


def regions(mask: Array) -> tuple[Array, Array]:
    """Label the 4-connected regions from 1; also give each label's cell count (0 for label 0)."""
    _, labels, stats, _ = cv2.connectedComponentsWithStats(mask.view(np.uint8), connectivity=4)
    sizes = stats[:, cv2.CC_STAT_AREA].copy()
    sizes[0] = 0
    return labels, sizes


def region_at(mask: Array, cell: Cell) -> Array:
    """The 4-connected region of a set cell."""
    flooded = mask.astype(np.uint8)
    cv2.floodFill(flooded, None, cell[::-1], (2,))
    flooded >>= 1
    return flooded.view(bool)


def regions_at(mask: Array, seeds: Array) -> Array:
    """The 4-connected regions of `mask` that hold any cell of the mask `seeds`."""
    labels, sizes = regions(mask)
    is_seeded = np.zeros(len(sizes), bool)
    is_seeded[labels[seeds]], is_seeded[0] = True, False
    found: Array = is_seeded[labels]
    return found


def grown(mask: Array, cells: float) -> Array:
    """The mask dilated by a disc with a radius of `cells`.

    It equals `distance_from(mask) <= cells`, in less time and memory if the radius is small.
    """
    steps = np.arange(-int(cells), int(cells) + 1)
    disc = np.hypot(steps, steps[:, None]) <= cells
    return cv2.dilate(mask.view(np.uint8), disc.view(np.uint8)).view(bool)


def without_specks(mask: Array, least_cells: float) -> Array:
    """The regions of `mask` that have at least that many cells."""
    labels, sizes = regions(mask)
    kept: Array = (sizes >= max(least_cells, 1))[labels]
    return kept


def nearest_cell(mask: Array, cell: Cell, within: int) -> Cell | None:
    """The set cell nearest to `cell`, if one is no more than `within` rows and columns away."""
    top, left = max(cell[0] - within, 0), max(cell[1] - within, 0)
    window = mask[top : max(cell[0] + within + 1, 0), left : max(cell[1] + within + 1, 0)]
    rows, columns = np.nonzero(window)
    if not len(rows):
        return None
    best = np.argmin((rows + top - cell[0]) ** 2 + (columns + left - cell[1]) ** 2)
    return int(rows[best] + top), int(columns[best] + left)


def filled(rings: Iterable[Array], grid: Grid, shape: tuple[int, ...]) -> Array:
    """The cells that lie inside any of the polygons."""
    inside, subpixel_bits = np.zeros(shape, np.uint8), 4
    for ring in rings:
        cells = (ring - (grid.x, grid.y)) / grid.resolution - 0.5
        corners = np.rint(cells * 2**subpixel_bits).astype(np.int32)
        cv2.fillPoly(inside, [corners], (1,), shift=subpixel_bits)
    return inside.view(bool)


def thinned(points: Array, spacing: float, most: int) -> Array:
    """Indices that keep one point in each square of side `spacing`, thinned evenly to `most`."""
    squares = np.floor(points[:, :2] / spacing).astype(np.int64)
    kept = np.sort(np.unique(squares[:, 0] * 2**32 + squares[:, 1], return_index=True)[1])
    return kept if len(kept) <= most else kept[np.arange(most) * len(kept) // most]


@tick_kernel
def interpolate(values: Array, grid: Grid, x: float, y: float) -> float:
    """Bilinear interpolation between cell centres; 0 beyond the array."""
    u, v = (x - grid.x) / grid.resolution - 0.5, (y - grid.y) / grid.resolution - 0.5
    column, row = math.floor(u), math.floor(v)
    if not (0 <= row < values.shape[0] - 1 and 0 <= column < values.shape[1] - 1):
        return 0.0
    u, v = u - column, v - row
    lower = values[row, column] * (1 - u) + values[row, column + 1] * u
    upper = values[row + 1, column] * (1 - u) + values[row + 1, column + 1] * u
    return float(lower * (1 - v) + upper * v)


@tick_kernel
def stamp_disc(mask: Array, grid: Grid, x: float, y: float, radius: float) -> None:
    """Set every cell whose centre lies in the disc."""
    u, v = (x - grid.x) / grid.resolution - 0.5, (y - grid.y) / grid.resolution - 0.5
    reach = radius / grid.resolution
    for row in range(max(math.ceil(v - reach), 0), min(math.floor(v + reach) + 1, len(mask))):
        half = math.sqrt(max(reach**2 - (row - v) ** 2, 0.0))
        end = min(math.floor(u + half) + 1, mask.shape[1])
        for column in range(max(math.ceil(u - half), 0), end):
            mask[row, column] = True


def heart_of(mask: Array) -> Array:
    """The cell that lies deepest in the largest region."""
    labels, sizes = regions(mask)
    depths = distance_from(labels != sizes.argmax())
    return np.array(np.unravel_index(depths.argmax(), mask.shape))
