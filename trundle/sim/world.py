"""The truth about a place: what is solid, where the floor ends, where the dock and dirt are."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from trundle.core.geometry import Point, Pose
from trundle.core.kernels import Array
from trundle.sim.dock import Dock
from trundle.sim.features import Feature
from trundle.sim.outlines import Outlines, encloses, index_outlines, sides


class Heap(NamedTuple):
    """A disc of dirt: its world-frame centre, its radius in metres, and its number of grains."""

    centre: Point
    radius: float
    grains: int


class Magnet(NamedTuple):
    """Steel or a motor, as a dipole `depth` metres under the floor.

    `strength` is its field on the floor right above it, in microtesla.
    """

    at: Point
    strength: float
    depth: float


@dataclass(frozen=True, eq=False)
class Thing:
    """Furniture or a shut door. The lidar misses what is low or made of glass."""

    name: str
    polygons: list[Array]
    visible: bool = True


@dataclass(frozen=True)
class World:
    """An immutable description of a place, in metres in the world frame.

    `walls` are segments; `drops` and `rooms` are polygons. Of the `doors`, those that are shut are
    among the `things` too. `axes` is the frame that the walls run along.
    """

    name: str
    walls: Array
    dock: Dock | None
    things: tuple[Thing, ...] = ()
    doors: tuple[Thing, ...] = ()
    drops: list[Array] = field(default_factory=list)
    dirt: list[Heap] = field(default_factory=list)
    dust: int = 0  # grains strewn evenly over the cleanable floor
    lamps: list[Point] = field(default_factory=list)
    magnets: tuple[Magnet, ...] = ()
    rooms: dict[str, Array] = field(default_factory=dict)
    features: dict[str, Feature] = field(default_factory=dict)  # what apps have added
    top: Array | None = None  # a table's outline; all round it is among the `drops`
    start: Pose | None = None
    axes: Pose = field(default_factory=Pose)

    @cached_property
    def solids(self) -> Outlines:
        """Everything that stops a body, the dock included."""
        return index_outlines(self._segments(self.things))

    @cached_property
    def visible(self) -> Outlines:
        """Everything that stops a beam."""
        seen = [thing for thing in self.things if thing.visible]
        return (
            self.solids if len(seen) == len(self.things) else index_outlines(self._segments(seen))
        )

    @cached_property
    def _boxed_drops(self) -> list[tuple[Array, list[float]]]:
        return [(drop, [*drop.min(0).tolist(), *drop.max(0).tolist()]) for drop in self.drops]

    @property
    def edges(self) -> Array:
        """Every segment that bounds the floor, drops included."""
        return np.vstack([self._segments(self.things), *map(sides, self.drops)])

    @property
    def fixtures(self) -> Array:
        """The segments that a plan of the place would show."""
        return self._segments(thing for thing in self.things if thing.visible)

    def base(self, radius: float) -> Pose:
        """The pose from which reachable floor is measured: the dock's berth, or else the start."""
        base = self.dock.berth(radius) if self.dock else self.start
        assert base
        return base

    def starting_pose(self, radius: float) -> Pose:
        """The pose at which a robot of that radius starts: `start`, or else the dock's berth."""
        return self.start or self.base(radius)

    def charges(self, pose: Pose, radius: float) -> bool:
        """Whether there is a dock that would charge a robot of that radius at that pose."""
        return self.dock is not None and self.dock.connects(pose, radius)

    def is_drop(self, point: Point) -> bool:
        """Whether a world-frame point lies over a drop."""
        x, y = point
        for drop, (left, bottom, right, top) in self._boxed_drops:
            if left <= x <= right and bottom <= y <= top and encloses(drop, x, y):
                return True
        return False

    def over_drops(self, pose: Pose, mounts: Sequence[Point]) -> tuple[bool, ...]:
        """Whether each robot-frame point in `mounts` is over a drop, with the robot at `pose`."""
        return tuple([self.is_drop(pose.to_world(x, y)) for x, y in mounts])

    def room_at(self, point: Point) -> str | None:
        """The name of the first room that holds a world-frame point, or None."""
        return next((name for name, area in self.rooms.items() if encloses(area, *point)), None)

    def adding(self, things: Iterable[Thing]) -> "World":
        """A copy of the world with those things in it too, each only once."""
        return replace(self, things=tuple(dict.fromkeys([*self.things, *things])))

    def removing(self, things: Iterable[Thing]) -> "World":
        """A copy of the world without those things."""
        gone = set(things)
        return replace(self, things=tuple(thing for thing in self.things if thing not in gone))

    def _segments(self, things: Iterable[Thing]) -> Array:
        polygons = [self.dock.outline] if self.dock else []
        polygons += [polygon for thing in things for polygon in thing.polygons]
        return np.vstack([self.walls, *map(sides, polygons)])
