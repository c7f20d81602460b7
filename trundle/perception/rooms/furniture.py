"""Telling furniture from the building."""

import cv2
import numpy as np

from trundle.core.kernels import Array

_SHORTEST_PARTITION = 1.0  # anything shorter that stands free is furniture
_LONGEST_FURNITURE = 4.0
_THICKEST_WALL = 0.5
_BULKY = 0.4  # furniture fills this share of its box; walls that meet at an angle fill less


def without_islands(floor: Array, resolution: float) -> Array:
    """The floor as it would be with the free-standing furniture taken out."""
    solid = np.pad(~floor, 1, constant_values=True).view(np.uint8)
    _, labels, boxes, _ = cv2.connectedComponentsWithStats(solid, connectivity=8)
    is_furniture = np.hypot(*boxes[:, 2:4].T) * resolution < _SHORTEST_PARTITION
    is_furniture[:2] = False  # the floor, and its surroundings
    for label in np.flatnonzero(~is_furniture)[2:]:
        left, top, width, height, cells = boxes[label]
        island = labels[top : top + height, left : left + width] == label
        sides = cv2.minAreaRect(cv2.findNonZero(island.view(np.uint8)))[1]
        depth, length = (np.sort(sides) + 1) * resolution
        is_bulky = depth > _THICKEST_WALL and cells * resolution**2 > _BULKY * depth * length
        is_furniture[label] = length < (_LONGEST_FURNITURE if is_bulky else _SHORTEST_PARTITION)
    bare: Array = floor | is_furniture[labels[1:-1, 1:-1]]
    return bare
