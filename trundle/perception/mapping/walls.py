"""Walls as straight segments.

The probabilistic Hough transform (Matas, Galambos and Kittler, 2000) finds a wall in pieces.
DBSCAN gathers the pieces that touch and run the same way, and a line is fitted to their cells.
Any straight face of half a metre counts, so the side of a wardrobe is a wall too.
"""

import math

import cv2
import numpy as np
import scipy

from trundle.core.grid import Grid, bounding_box, distance_from
from trundle.core.kernels import Array
from trundle.perception.clusters import dbscan
from trundle.perception.mapping.segments import fit_segments, headings, lengths, points_along

SHORTEST_WALL = 0.5  # metres
WALL_REACH = 0.09  # metres: cells this near a segment belong to it

# Metres: finer maps are coarsened, so that a rough wall is still a line of cells.
_HOUGH_CELL = 0.04
_SHORTEST_PIECE = 0.35  # metres
_LONGEST_GAP = 0.1  # metres that a piece may bridge
# Metres and radians within which pieces join.
_JOINING_DISTANCE, _JOINING_ANGLE = 0.18, math.radians(12)
_PARALLEL = math.radians(4)  # walls within this angle run the same way
_LEAST_FILL = 0.7  # the share of a wall's length that has cells; a row of chair legs has less


def find_walls(occupied: Array, grid: Grid) -> Array:
    """The walls in a mask, as segments in metres, of shape (n, 2, 2), the longest first."""
    rows, columns = bounding_box(occupied, 2)
    occupied, grid = occupied[rows, columns], grid.starting_at(rows.start, columns.start)
    pieces = _hough_pieces(occupied, grid) if occupied.any() else np.empty((0, 2, 2))
    if not len(pieces):
        return pieces
    surface = occupied & (distance_from(~occupied) * grid.resolution <= 2 * WALL_REACH)
    cells = scipy.spatial.KDTree(grid.centres(np.argwhere(surface)), balanced_tree=False)
    walls = _refit(pieces, cells)
    for _ in range(2):  # longer pieces have truer headings, so more of them join
        walls = _refit(_merge(walls), cells)
    walls = walls[(lengths(walls) >= SHORTEST_WALL) & (_fill(walls, cells, grid) >= _LEAST_FILL)]
    return _without_repeats(walls[np.argsort(-lengths(walls), kind="stable")])


def wall_cells(occupied: Array, walls: Array, grid: Grid) -> Array:
    """The mask of the occupied cells that belong to a wall."""
    lines = np.zeros(occupied.shape, np.uint8)
    cv2.polylines(lines, list(grid.cells(walls)[..., ::-1].astype(np.int32)), False, 1)
    on_walls: Array = occupied & (distance_from(lines > 0) <= WALL_REACH / grid.resolution + 0.5)
    return on_walls


def main_direction(walls: Array) -> float:
    """The direction that most walls run along or square to, in radians from 0 to pi/2."""
    if not len(walls):
        return 0.0
    # Four times the heading is the same for all four sides of a rectangle.
    turns, weights = np.exp(4j * headings(walls)), lengths(walls)
    agree = np.abs(np.angle(turns[:, None] / turns)) < 4 * _PARALLEL
    most = agree[np.argmax(agree @ weights)]
    # A fitted heading's variance falls with the cube of the length.
    return float(np.angle(turns[most] @ weights[most] ** 3) / 4 % (math.pi / 2))


def _hough_pieces(occupied: Array, grid: Grid) -> Array:
    step = max(round(_HOUGH_CELL / grid.resolution), 1)
    side, block = step * grid.resolution, np.ones((step, step), np.uint8)
    coarse = cv2.dilate(occupied.astype(np.uint8), block, anchor=(0, 0))[::step, ::step]
    # Only faces vote: through a thick wall, lines would run at any slant.
    faces = cv2.morphologyEx(coarse, cv2.MORPH_GRADIENT, np.ones((2, 2), np.uint8))
    shortest, gap = max(round(_SHORTEST_PIECE / side), 2), _LONGEST_GAP / side
    pieces = []
    # Each try uses up the cells that it passes, so a second one finds what the first spoilt.
    for _ in range(2):
        # OpenCV seeds its own generator afresh for each call, so the result is always the same.
        found = cv2.HoughLinesP(faces, 1, math.pi / 180, shortest, None, shortest, gap)
        ends = np.empty(0, np.int32) if found is None else found
        pieces.append(ends.reshape(-1, 2, 2))
        cv2.polylines(faces, list(pieces[-1]), False, 0)
    in_metres: Array = np.vstack(pieces) * side + (grid.x, grid.y)
    return in_metres


def _merge(pieces: Array) -> Array:
    points, owners = points_along(pieces, _JOINING_DISTANCE / 2)
    # Twice the heading is the same whichever end of a piece comes first.
    turns = 2 * headings(pieces)[owners]
    bearings = np.column_stack([np.cos(turns), np.sin(turns)]) / (2 * _JOINING_ANGLE)
    clusters = dbscan(np.hstack([points / _JOINING_DISTANCE, bearings]), 1.0)
    # A curved wall chains into one cluster, which is halved until each part is straight.
    while True:
        clusters = np.unique(clusters, return_inverse=True)[1]
        walls = fit_segments(points, clusters)
        offsets = (points - walls.mean(axis=1)[clusters]) @ (1, 1j)
        offsets *= np.exp(-1j * headings(walls))[clusters]
        is_bent = np.bincount(clusters, np.abs(offsets.imag) > 1.5 * WALL_REACH) > 0
        if not is_bent.any():
            return walls
        clusters = 2 * clusters + (is_bent[clusters] & (offsets.real > 0))


def _refit(walls: Array, cells: "scipy.spatial.KDTree") -> Array:
    points, owners = points_along(walls, WALL_REACH / 2)
    near = scipy.spatial.KDTree(points, balanced_tree=False).sparse_distance_matrix(
        cells, WALL_REACH, output_type="ndarray"
    )
    # Cells count once for each point that they are near, so the ends and edges weigh least.
    return fit_segments(cells.data[near["j"]], owners[near["i"]])


def _fill(walls: Array, cells: "scipy.spatial.KDTree", grid: Grid) -> Array:
    points, owners = points_along(walls, grid.resolution)
    has_cell = cells.query(points)[0] <= max(WALL_REACH / 2, grid.resolution)
    fill: Array = np.bincount(owners, has_cell) / np.bincount(owners)
    return fill


def _without_repeats(longest_first: Array) -> Array:
    """Drop what lies mostly along longer walls, as a piece that slants through a rough one."""
    points, owners = points_along(longest_first, WALL_REACH)
    pairs = scipy.spatial.KDTree(points).query_pairs(1.5 * WALL_REACH, output_type="ndarray")
    repeats = np.unique(pairs[owners[pairs[:, 0]] < owners[pairs[:, 1]], 1])
    repeated = np.bincount(owners[repeats], minlength=len(longest_first))
    walls: Array = longest_first[repeated < 0.7 * np.bincount(owners)]
    return walls
