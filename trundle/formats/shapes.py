"""Shapes as users' files write them."""

import math
from typing import Annotated, Self

import cv2
import numpy as np
from pydantic import Field, model_validator

from trundle.formats.schema import Section
from trundle.geometry import Point, Pose, on_circle
from trundle.kernels import Array
from trundle.units import Direction, Length, Size

MAX_COORDINATE = 200.0

Coordinate = Annotated[Length, Field(ge=-MAX_COORDINATE, le=MAX_COORDINATE)]
Extent = Annotated[Size, Field(le=MAX_COORDINATE)]
Spot = tuple[Coordinate, Coordinate]


def rectangle(length: float, width: float) -> Array:
    x, y = length / 2, width / 2
    return np.array([[-x, -y], [x, -y], [x, y], [-x, y]])


def circle(diameter: float) -> Array:
    return on_circle(diameter / 2, np.linspace(0, math.tau, 24, endpoint=False))


def is_within(polygon: Array, point: Point) -> bool:
    return cv2.pointPolygonTest(polygon.astype(np.float32), point, False) > 0


class Shape(Section):
    """A box, a circle or a polygon, placed by `at` and `angle`."""

    name: str = ""
    at: Spot = (0.0, 0.0)
    angle: Direction = 0.0
    box: tuple[Extent, Extent] | None = None
    circle: Extent | None = None
    polygon: Annotated[list[Spot], Field(min_length=3)] | None = None

    @model_validator(mode="after")
    def _has_one_form(self) -> Self:
        if [self.box, self.circle, self.polygon].count(None) != 2:
            raise ValueError("give exactly one of box, circle and polygon")
        return self

    def outline(self, frame: Pose) -> Array:
        if self.box:
            corners = rectangle(*self.box)
        else:
            corners = circle(self.circle) if self.circle else np.array(self.polygon)
        return frame.compose(Pose(*self.at, self.angle)).transform(corners)
