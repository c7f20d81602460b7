"""Points that belong to no wall, gathered into obstacles."""

import math
from typing import NamedTuple

import cv2
import numpy as np

from trundle.core.geometry import Point
from trundle.core.kernels import Array
from trundle.perception.clusters import dbscan, members

_GAP = 0.1  # points this close together are one obstacle


class Obstacle(NamedTuple):
    centre: Point
    radius: float  # of the disc that holds all its points

    def distance_to(self, point: Point) -> float:
        return max(math.dist(self.centre, point) - self.radius, 0.0)

    def without(self, points: Array) -> Array:
        """Those of the points that are no part of it."""
        others: Array = points[np.hypot(*(points - self.centre).T) > self.radius]
        return others


def find_obstacles(points: Array) -> list[Obstacle]:
    """A lone point is taken for noise."""
    clusters = (points[rows].astype(np.float32) for rows in members(dbscan(points, _GAP, 2)))
    return [Obstacle((x, y), radius) for (x, y), radius in map(cv2.minEnclosingCircle, clusters)]
