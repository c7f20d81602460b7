"""Shapes as world files and scenarios write them."""

import math
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from trundle.formats.schema import Section
from trundle.geometry import Pose, on_circle
from trundle.kernels import Array
from trundle.sim.world import Magnet, Thing
from trundle.units import Direction, Length, Microtesla, Size

MAX_COORDINATE = 200.0

Coordinate = Annotated[Length, Field(ge=-MAX_COORDINATE, le=MAX_COORDINATE)]
Extent = Annotated[Size, Field(le=MAX_COORDINATE)]
Spot = tuple[Coordinate, Coordinate]


def rectangle(length: float, width: float) -> Array:
    x, y = length / 2, width / 2
    return np.array([[-x, -y], [x, -y], [x, y], [-x, y]])


def _circle(diameter: float) -> Array:
    return on_circle(diameter / 2, np.linspace(0, math.tau, 24, endpoint=False))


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
            corners = _circle(self.circle) if self.circle else np.array(self.polygon)
        return frame.compose(Pose(*self.at, self.angle)).transform(corners)


class Furniture(Shape):
    """With `legs`, only a leg of that diameter at each corner stands on the floor."""

    legs: Extent | None = None
    kind: Literal["solid", "low", "glass"] = "solid"

    @model_validator(mode="after")
    def _legs_have_corners(self) -> Self:
        if self.legs and self.circle:
            raise ValueError("legs stand at corners, so they need a box or a polygon")
        return self

    def thing(self, frame: Pose) -> Thing:
        outline = self.outline(frame)
        parts = [corner + _circle(self.legs) for corner in outline] if self.legs else [outline]
        return Thing(self.name, parts, visible=self.kind == "solid")


class Disturbance(Section):
    """A place where the magnetic field is not the Earth's."""

    at: Spot
    strength: Annotated[Microtesla, Field(ge=-2000, le=2000)] = 40.0
    depth: Annotated[Extent, Field(ge=0.01)] = 0.5

    def magnet(self, frame: Pose) -> Magnet:
        return Magnet(frame.to_outer(*self.at), self.strength, self.depth)
