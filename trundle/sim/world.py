"""The truth about a place: what is solid, where the floor ends, where the dock and dirt are."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from trundle.geometry import Point, Pose
from trundle.kernels import Array
from trundle.sim.dock import Dock
from trundle.sim.outlines import Outlines, encloses, index_outlines, sides


class DirtPatch(NamedTuple):
    centre: Point
    radius: float
    level: float


@dataclass(frozen=True)
class World:
    """`solids` are segments and `drops` polygons. `axes` is the frame that the walls run along."""

    name: str
    solids: Array
    dock: Dock
    drops: list[Array] = field(default_factory=list)
    dirt: list[DirtPatch] = field(default_factory=list)
    start: Pose | None = None
    axes: Pose = field(default_factory=Pose)

    @cached_property
    def outlines(self) -> Outlines:
        """Everything that stops a body or a beam, the dock included."""
        return index_outlines(np.vstack([self.solids, sides(self.dock.outline)]))

    def is_drop(self, point: Point) -> bool:
        return any(encloses(drop, *point) for drop in self.drops)
