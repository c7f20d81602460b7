"""The outline of a piece of floor: its rim, drawn onto the walls that run along it."""

import cv2
import numpy as np
import scipy

from trundle.core.grid import Grid, bounding_box
from trundle.core.kernels import Array
from trundle.perception.mapping.segments import lengths, points_along
from trundle.perception.mapping.walls import WALL_REACH, find_walls

_TOLERANCE = 0.08  # metres by which the simplified outline may stray from the rim


def outline_of(mask: Array, grid: Grid) -> list[Array]:
    """Rings of corners, the largest first: anticlockwise round floor, clockwise round holes."""
    rows, columns = bounding_box(mask)
    # A contour runs through cells' centres. Of this mask, those are the floor's cells' corners.
    corners = cv2.dilate(np.pad(mask[rows, columns], 2).view(np.uint8), np.ones((2, 2), np.uint8))
    grid = grid.starting_at(rows.start - 2.5, columns.start - 2.5)
    contours = cv2.findContours(corners, cv2.RETR_LIST, cv2.CHAIN_APPROX_NONE)[0]
    rim = cv2.drawContours(np.zeros_like(corners), contours, -1, 1).view(bool)
    walls = find_walls(rim, grid)
    rings: list[Array] = []
    for contour in sorted(contours, key=cv2.contourArea, reverse=True):
        points = _onto_walls(grid.centres(contour[::-1, 0, ::-1]), walls, grid.resolution)
        near_zero = (points - points[0]).astype(np.float32)  # which has few digits to spare
        ring = cv2.approxPolyDP(near_zero, max(_TOLERANCE, grid.resolution), closed=True)[:, 0]
        if len(ring) < 3 and not rings:  # so thin that its two sides became one
            ring = cv2.boxPoints(cv2.minAreaRect(near_zero))
        if len(ring) >= 3:
            rings.append(ring + points[0])
    return rings


def _onto_walls(points: Array, walls: Array, resolution: float) -> Array:
    if not len(walls):
        return points
    samples, owners = points_along(walls, resolution)
    distances, nearest = scipy.spatial.KDTree(samples).query(points)
    along = ((walls[:, 1] - walls[:, 0]) / lengths(walls)[:, None])[owners[nearest]]
    feet = samples[nearest] + along * ((points - samples[nearest]) * along).sum(1, keepdims=True)
    return np.where(distances[:, None] <= WALL_REACH, feet, points)
