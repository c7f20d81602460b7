"""Points that belong to no wall, gathered into obstacles."""

import math
from typing import NamedTuple

import cv2
import numpy as np

from trundle.core.geometry import Point
from trundle.core.kernels import Array
from trundle.perception.clusters import dbscan, members

_GAP = 0.1  # metres: points this close together are one obstacle


class Obstacle(NamedTuple):
    """A disc round a cluster of points, in the map frame, in metres."""

    centre: Point
    radius: float  # of the disc that holds all its points

    def distance_to(self, point: Point) -> float:
        """The metres from a point to the disc's edge, or 0 inside it."""
        return max(math.dist(self.centre, point) - self.radius, 0.0)

    def without(self, points: Array) -> Array:
        """The points that lie outside the disc."""
        others: Array = points[np.hypot(*(points - self.centre).T) > self.radius]
        return others


def find_obstacles(points: Array) -> list[Obstacle]:
    """An obstacle for each cluster of points. A lone point is dropped as noise."""
    clusters = (points[rows].astype(np.float32) for rows in members(dbscan(points, _GAP, 2)))
    return [Obstacle((x, y), radius) for (x, y), radius in map(cv2.minEnclosingCircle, clusters)]
