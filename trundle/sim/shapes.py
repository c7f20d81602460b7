"""Rooms, furniture, magnets and dirt, as world files and scenarios write them."""

from typing import Annotated, Literal, Self

import cv2
import numpy as np
from pydantic import Field, model_validator

from trundle.core.formats.schema import Section
from trundle.core.formats.shapes import Extent, Shape, Spot, circle, rectangle
from trundle.core.geometry import Pose
from trundle.core.kernels import Array
from trundle.core.units import Microtesla
from trundle.sim.world import Heap, Magnet, Thing

_ROUND_A_TOP = 1.0  # metres of drop round a table: further than any robot reaches over an edge

Grains = Annotated[int, Field(ge=0, le=20_000)]


class Room(Shape):
    """A named part of the floor, which scenarios can refer to."""


class Furniture(Shape):
    """A piece of furniture. With `legs`, it has only a leg of that diameter at each corner."""

    legs: Extent | None = None
    kind: Literal["solid", "low", "glass"] = "solid"

    @model_validator(mode="after")
    def _legs_have_corners(self) -> Self:
        if self.legs and self.circle:
            raise ValueError("legs stand at corners, so they need a box or a polygon")
        return self

    def thing(self, frame: Pose) -> Thing:
        """The piece as an obstacle in the world, where `frame` is the pose of the file's frame."""
        outline = self.outline(frame)
        parts = [corner + circle(self.legs) for corner in outline] if self.legs else [outline]
        return Thing(self.name, parts, visible=self.kind == "solid")


class Top(Shape):
    """A table top, with a drop all round it."""

    def surroundings(self, frame: Pose) -> Array:
        """The drop round the table, as one world-frame polygon.

        Its outline runs round a box, in along a slit, and the other way round the top.
        """
        top = self.outline(frame)
        if cv2.contourArea(top.astype(np.float32), oriented=True) > 0:
            top = top[::-1]
        top = np.roll(top, -int(top[:, 0].argmin()), axis=0)  # so that the slit stays off the top
        low, high = top.min(axis=0), top.max(axis=0)
        box = (low + high) / 2 + rectangle(*(high - low + 2 * _ROUND_A_TOP))
        return np.vstack([box, box[:1], top, top[:1]])


class Disturbance(Section):
    """A place where the magnetic field is not the Earth's."""

    at: Spot
    strength: Annotated[Microtesla, Field(ge=-2000, le=2000)] = 40.0
    depth: Annotated[Extent, Field(ge=0.01)] = 0.5

    def magnet(self, frame: Pose) -> Magnet:
        """The dipole in the world, where `frame` is the pose of the file's frame."""
        return Magnet(frame.to_world(*self.at), self.strength, self.depth)


class Spill(Section):
    """A heap of dirt."""

    at: Spot
    radius: Extent = 0.2
    grains: Grains = 300

    def heap(self, frame: Pose) -> Heap:
        """The heap in the world, where `frame` is the pose of the file's frame."""
        return Heap(frame.to_world(*self.at), self.radius, self.grains)
