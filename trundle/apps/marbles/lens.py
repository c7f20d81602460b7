"""Undistorting a picture so that every sphere in it is a circle.

A pinhole camera draws a sphere as an ellipse, 15% too wide at 30 degrees off its axis. The
stereographic projection keeps circles as circles, so that is the one that pictures are put into.
"""

import math
from typing import NamedTuple

import cv2
import numpy as np

from trundle.core.kernels import Array
from trundle.hardware.camera import Camera


class Circle(NamedTuple):
    """A circle in the undistorted picture, in pixels."""

    x: float
    y: float
    radius: float


class Lens:
    """The mapping between a camera's pictures, their stereographic projection and its frame.

    `covered` marks the pixels of an undistorted picture that lie within the camera's own.
    """

    def __init__(self, camera: Camera) -> None:
        self._focal_length = camera.focal_length
        right, down = np.moveaxis(camera.slopes(), 2, 0)
        offsets = np.dstack([right, down]) * self._scale(1, np.hypot(right, down))[..., None]
        low, high = np.floor(offsets.min(axis=(0, 1))), np.ceil(offsets.max(axis=(0, 1)))
        self._axis = -low.astype(float)
        wanted = np.dstack(np.meshgrid(*map(np.arange, low, high + 1))) / (2 * self._focal_length)
        rays = np.dstack([2 * wanted, 1 - (wanted**2).sum(axis=2)]).reshape(-1, 1, 3)
        still, coefficients = np.zeros(3), camera.distortion.coefficients
        sources = cv2.projectPoints(rays, still, still, camera.matrix, coefficients)[0]
        sources = sources.reshape(wanted.shape).astype(np.float32)
        self._maps = cv2.convertMaps(sources[..., 0], sources[..., 1], cv2.CV_16SC2)
        is_within = (sources >= 0) & (sources <= np.subtract(camera.size, 1))
        self.covered: Array = is_within[..., 0] & is_within[..., 1]

    def undistort(self, picture: Array) -> Array:
        """The camera's picture in the stereographic projection, without lens distortion."""
        return cv2.remap(picture, *self._maps, cv2.INTER_LINEAR)

    def locate(self, circle: Circle, diameter: float) -> tuple[float, float, float]:
        """The centre of the sphere seen as `circle`: metres ahead, left and up of the camera."""
        x, y, radius = (
            np.array([*(circle[:2] - self._axis), circle.radius]) / self._focal_length / 2
        )
        off_axis = math.hypot(1 + x**2 + y**2 - radius**2, 2 * radius)
        distance = self._focal_length * diameter / (2 * circle.radius) * off_axis
        way = np.array([1 - x**2 - y**2 + radius**2, -2 * x, -2 * y])
        ahead, left, up = (distance * way / np.linalg.norm(way)).tolist()
        return ahead, left, up

    def pixel(self, ahead: float, left: float, up: float) -> tuple[int, int] | None:
        """The row and column at which a point shows, if it is in the picture."""
        if ahead <= 0:
            return None
        x, y = self._axis - np.array([left, up]) * self._scale(ahead, math.hypot(left, up))
        row, column, (rows, columns) = round(y), round(x), self.covered.shape
        is_inside = 0 <= row < rows and 0 <= column < columns and self.covered[row, column]
        return (row, column) if is_inside else None

    def _scale(self, ahead: float, aside: Array | float) -> Array:
        """Pixels from the axis for each metre aside of it."""
        scale: Array = 2 * self._focal_length / (ahead + np.hypot(ahead, aside))
        return scale
