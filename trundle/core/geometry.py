"""Poses and velocities in the plane, in metres and radians.

x is forward, y is left, and angles are counter-clockwise.
"""

import cmath
import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Point = tuple[float, float]


def wrap(angle: float) -> float:
    """The same direction as an angle between -pi and pi."""
    return (angle + math.pi) % math.tau - math.pi


def clamp(value: float, limit: float) -> float:
    """The value, held between `-limit` and `limit`."""
    return max(-limit, min(limit, value))


def on_circle(radius: float, bearings: NDArray[Any]) -> NDArray[Any]:
    """The points at those bearings, in radians, on a circle about the origin; one a row."""
    return np.column_stack([radius * np.cos(bearings), radius * np.sin(bearings)])


def closed(ring: NDArray[Any]) -> NDArray[Any]:
    """A polygon's points with the first repeated at the end."""
    return np.vstack([ring, ring[:1]])


class Twist(NamedTuple):
    """Forward speed in m/s and turn rate in rad/s."""

    linear: float = 0.0
    angular: float = 0.0


class Pose(NamedTuple):
    """A position in metres and a heading in radians; also the frame that stands there."""

    x: float = 0.0
    y: float = 0.0
    theta: float = 0.0

    @property
    def point(self) -> Point:
        """The position (x, y), without the heading."""
        return self.x, self.y

    def to_world(self, x: float, y: float) -> Point:
        """A point given in this frame, in the frame that this pose is given in."""
        cos, sin = math.cos(self.theta), math.sin(self.theta)
        return self.x + cos * x - sin * y, self.y + sin * x + cos * y

    def to_local(self, x: float, y: float) -> Point:
        """A point given in the same frame as this pose, as seen from this pose."""
        cos, sin = math.cos(self.theta), math.sin(self.theta)
        dx, dy = x - self.x, y - self.y
        return cos * dx + sin * dy, cos * dy - sin * dx

    def transform(self, points: NDArray[Any]) -> NDArray[Any]:
        """`to_world` for an array of points, one a row."""
        numbers = np.ascontiguousarray(points, float).view(complex)
        moved: NDArray[Any] = numbers * cmath.rect(1, self.theta)
        moved += complex(self.x, self.y)
        return moved.view(float)

    def compose(self, inner: "Pose") -> "Pose":
        """A pose given in this frame, in the frame that this pose is given in."""
        (x, y, theta), (ahead, left, turn) = self, inner
        cos, sin = math.cos(theta), math.sin(theta)
        return Pose(x + cos * ahead - sin * left, y + sin * ahead + cos * left, wrap(theta + turn))

    def inverse(self) -> "Pose":
        """The pose of the outer frame's origin, as seen from this pose."""
        return Pose(*self.to_local(0.0, 0.0), -self.theta)

    def advance(self, twist: Twist, seconds: float) -> "Pose":
        """The pose after a short time at a steady velocity, by the midpoint rule."""
        (x, y, theta), (linear, angular) = self, twist
        turn, distance = angular * seconds, linear * seconds
        heading = theta + turn / 2
        x, y = x + distance * math.cos(heading), y + distance * math.sin(heading)
        return Pose(x, y, wrap(theta + turn))

    def distance_to(self, point: Point) -> float:
        """The straight-line distance to a point, in metres."""
        return math.hypot(point[0] - self.x, point[1] - self.y)

    def bearing_to(self, point: Point) -> float:
        """The angle from this heading to a point: -pi to pi, positive to the left."""
        return wrap(math.atan2(point[1] - self.y, point[0] - self.x) - self.theta)


def wrapped(angles: NDArray[Any]) -> NDArray[Any]:
    """An array of angles, each brought between -pi and pi."""
    same: NDArray[Any] = (angles + math.pi) % math.tau - math.pi
    return same


def between(first: NDArray[Any], second: NDArray[Any]) -> NDArray[Any]:
    """Relative poses: each of `second` in the frame of its partner in `first`, as rows."""
    step = second - first
    seen = (step[..., 0] + 1j * step[..., 1]) * np.exp(-1j * first[..., 2])
    return np.stack([seen.real, seen.imag, wrapped(step[..., 2])], axis=-1)


def composed(first: NDArray[Any], inner: NDArray[Any]) -> NDArray[Any]:
    """Poses `inner`, each given in the frame of its partner in `first`, in the outer frame.

    This undoes `between`. Headings are not wrapped.
    """
    step = (inner[..., 0] + 1j * inner[..., 1]) * np.exp(1j * first[..., 2])
    parts = first[..., 0] + step.real, first[..., 1] + step.imag, first[..., 2] + inner[..., 2]
    return np.stack(parts, axis=-1)
