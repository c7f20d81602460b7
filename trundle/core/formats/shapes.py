"""Boxes, circles and polygons as users' files write them, and tests on polygons."""

import math
from typing import Annotated, Self

import cv2
import numpy as np
from pydantic import Field, model_validator

from trundle.core.formats.schema import Section
from trundle.core.geometry import Point, Pose, on_circle
from trundle.core.kernels import Array
from trundle.core.units import Direction, Length, Size

MAX_COORDINATE = 200.0  # metres from the origin
_MOST_CORNERS = 2000
_ROUNDING = 1e-12  # tolerance for rounding errors in products of cross products

Coordinate = Annotated[Length, Field(ge=-MAX_COORDINATE, le=MAX_COORDINATE)]
Extent = Annotated[Size, Field(le=MAX_COORDINATE)]
Spot = tuple[Coordinate, Coordinate]


def rectangle(length: float, width: float) -> Array:
    """The corners of a rectangle about the origin, counter-clockwise, with its length along x."""
    x, y = length / 2, width / 2
    return np.array([[-x, -y], [x, -y], [x, y], [-x, y]])


def circle(diameter: float) -> Array:
    """The corners of a 24-sided polygon that stands for a circle about the origin."""
    return on_circle(diameter / 2, np.linspace(0, math.tau, 24, endpoint=False))


def is_within(polygon: Array, point: Point) -> bool:
    """Whether a point lies inside a polygon. One on its edge does not."""
    return cv2.pointPolygonTest(polygon.astype(np.float32), point, False) > 0


def crosses_itself(polygon: Array) -> bool:
    """Whether any two sides of a polygon cross. Sides that only touch do not count."""
    starts = polygon @ (1, 1j)
    sides = np.roll(starts, -1) - starts
    for start, side in zip(starts, sides, strict=True):
        across = ((starts - start) * side.conjugate()).imag
        others = np.flatnonzero(across * np.roll(across, -1) < -_ROUNDING)
        first, last = (
            ((end - starts[others]) * sides[others].conjugate()).imag
            for end in (start, start + side)
        )
        if (first * last < -_ROUNDING).any():
            return True
    return False


class Shape(Section):
    """A box, a circle or a polygon, placed by `at` and `angle`."""

    name: str = ""
    at: Spot = (0.0, 0.0)
    angle: Direction = 0.0
    box: tuple[Extent, Extent] | None = None
    circle: Extent | None = None
    polygon: Annotated[list[Spot], Field(min_length=3, max_length=_MOST_CORNERS)] | None = None

    @model_validator(mode="after")
    def _has_one_form(self) -> Self:
        if [self.box, self.circle, self.polygon].count(None) != 2:
            raise ValueError("give exactly one of box, circle and polygon")
        if self.polygon and crosses_itself(np.array(self.polygon)):
            raise ValueError("the polygon's sides cross; list its corners in order round it")
        return self

    def outline(self, frame: Pose) -> Array:
        """The shape's corners in metres, in the frame that the pose `frame` is given in."""
        if self.box:
            corners = rectangle(*self.box)
        else:
            corners = circle(self.circle) if self.circle else np.array(self.polygon)
        return frame.compose(Pose(*self.at, self.angle)).transform(corners)
