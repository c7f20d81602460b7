"""World files: a home drawn with walls, doors, furniture and drops."""

import math
from dataclasses import replace
from functools import cached_property
from itertools import pairwise
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, model_validator

from trundle.core.errors import InputError, Mistakes
from trundle.core.formats.documents import Table, place_within
from trundle.core.formats.extensible import ReadAs, with_keys
from trundle.core.formats.schema import FormatVersion, Section, check
from trundle.core.formats.shapes import Extent, Shape, Spot, rectangle
from trundle.core.geometry import Point, Pose
from trundle.core.kernels import Array
from trundle.core.parameters import by_class
from trundle.core.units import Direction
from trundle.sim.dock import Dock
from trundle.sim.features import FEATURES, Feature
from trundle.sim.outlines import sides
from trundle.sim.shapes import Disturbance, Furniture, Grains, Room, Spill, Top
from trundle.sim.space import Space, has_room_at, scattered_start
from trundle.sim.world import Thing, World

MAX_DOORS, MAX_HEAPS, MAX_ITEMS = 100, 100, 1000

Run = tuple[Point, Point]


class Door(Section):
    """A doorway centred on a point of a wall, with a door that is open or shut."""

    name: str = ""
    at: Spot
    width: Extent = 0.8
    open: bool = True


class Stance(Section):
    """A position and a heading, for the dock or for the robot's start."""

    at: Spot
    facing: Direction

    @property
    def pose(self) -> Pose:
        """The position and heading as a pose, in the world file's frame."""
        return Pose(*self.at, self.facing)


class Start(Stance):
    """The robot's start. With `scatter`, the seed moves it by up to that much, and turns it."""

    scatter: Extent | None = None


def _room_model() -> type[Room]:
    return _with_features(Room, "room_keys", *FEATURES.values())


def world_model() -> type["WorldFile"]:
    """`WorldFile`, with the keys that apps add."""
    return _with_features(WorldFile, "keys", *FEATURES.values())


@by_class
def _with_features(base: type[Any], attribute: str, *features: type[Feature]) -> type[Any]:
    return with_keys(base, {k: v for one in features for k, v in getattr(one, attribute).items()})


class WorldFile(Section):
    """The keys of a world file."""

    format: FormatVersion = 1
    world: str
    description: str = ""
    angle: Direction = 0.0
    wall_thickness: Extent = 0.1
    walls: list[Annotated[list[Spot], Field(min_length=2)]] = Field(default=[])
    top: Top | None = None
    doors: list[Door] = Field(default=[], max_length=MAX_DOORS)
    rooms: list[Annotated[Room, ReadAs(_room_model)]] = Field(default=[], max_length=MAX_ITEMS)
    furniture: list[Furniture] = Field(default=[], max_length=MAX_ITEMS)
    drops: list[Shape] = Field(default=[], max_length=MAX_ITEMS)
    dirt: list[Spill] = Field(default=[], max_length=MAX_HEAPS)
    dust: Grains = 0
    lamps: list[Spot] = Field(default=[], max_length=MAX_ITEMS)
    magnets: list[Disturbance] = Field(default=[], max_length=MAX_ITEMS)
    dock: Stance | None = None
    start: Start | None = None

    @model_validator(mode="after")
    def _has_a_place_for_the_robot(self) -> Self:
        if not (self.walls or self.top):
            raise ValueError("give 'walls', or the 'top' of a table")
        if not (self.dock or self.start):
            raise ValueError("give a 'dock', a 'start' or both")
        return self

    @cached_property
    def runs(self) -> list[Run]:
        """The straight stretches of wall."""
        return [run for line in self.walls for run in pairwise(line)]

    def build(self) -> World:
        """The world that the file describes, turned by `angle`: unchecked, and with no features."""
        frame, thickness = Pose(theta=self.angle), self.wall_thickness
        walls = [frame.transform(piece) for run in self.runs for piece in self._pieces(run)]
        leaves = {
            Thing(door.name, [frame.transform(leaf)]): door.open
            for door in self.doors
            for run in self.runs
            for start, end in _gap(run, door, thickness)
            for leaf in [_stretch(run, start, end, thickness)]
        }
        shut = [leaf for leaf, is_open in leaves.items() if not is_open]
        abyss = [self.top.surroundings(frame)] if self.top else []
        return World(
            name=self.world,
            walls=np.vstack([np.empty((0, 4)), *map(sides, walls)]),
            dock=Dock(frame.compose(self.dock.pose)) if self.dock else None,
            things=(*(piece.thing(frame) for piece in self.furniture), *shut),
            doors=tuple(leaves),
            drops=[drop.outline(frame) for drop in self.drops] + abyss,
            top=self.top.outline(frame) if self.top else None,
            dirt=[spill.heap(frame) for spill in self.dirt],
            dust=self.dust,
            lamps=[frame.to_world(*lamp) for lamp in self.lamps],
            magnets=tuple(place.magnet(frame) for place in self.magnets),
            rooms={room.name: room.outline(frame) for room in self.rooms},
            start=frame.compose(self.start.pose) if self.start else None,
            axes=frame,
        )

    def _pieces(self, run: Run) -> list[Array]:
        """What is left of a stretch of wall once its doorways are cut out."""
        thickness = self.wall_thickness
        gaps = sorted(gap for door in self.doors for gap in _gap(run, door, thickness))
        ends = [
            -thickness / 2,
            *(end for gap in gaps for end in gap),
            math.dist(*run) + thickness / 2,
        ]
        pairs = zip(ends[::2], ends[1::2], strict=True)
        return [_stretch(run, start, end, thickness) for start, end in pairs if end > start]


def world_from_file(document: Table, robot_radius: float, seed: int = 0) -> World:
    """The checked world of a world file, with its features. Raises InputError for mistakes."""
    drawn, mistakes = check(world_model(), document), Mistakes()
    if len(drawn.runs) > MAX_ITEMS:
        cause = f"walls: more than the limit of {MAX_ITEMS:,} straight stretches"
        raise InputError.at(document.place_of("walls"), cause)
    for index, door in enumerate(drawn.doors):
        if not any(_gap(run, door, drawn.wall_thickness) for run in drawn.runs):
            mistakes.add(place_within(document, "doors", index), "this door is not on a wall")
    for index, room in enumerate(drawn.rooms):
        if not room.name or room.name in [other.name for other in drawn.rooms[:index]]:
            mistakes.add(place_within(document, "rooms", index), "a room needs a name of its own")
    world = drawn.build()
    features = {name: kind.drawn(drawn, world.axes) for name, kind in FEATURES.items()}
    world = replace(world, features={name: one for name, one in features.items() if one})
    berth = world.dock.berth(robot_radius) if world.dock else None
    for key, pose in (("dock", berth), ("start", world.start)):
        if pose and not has_room_at(world, pose.point, robot_radius):
            cause = f"{key}: a robot here would stand in a wall, in furniture or over a drop"
            mistakes.add(document.place_of(key), cause)
    for feature in world.features.values():
        for path, cause in feature.mistakes(world, robot_radius):
            mistakes.add(place_within(document, *path), cause)
    if not mistakes and Space(world, robot_radius).is_endless:
        cause = "walls: the robot could drive out of this world; close the outer wall and its doors"
        mistakes.add(document.place_of("walls"), cause)
    mistakes.raise_any()
    if drawn.start and drawn.start.scatter:
        return replace(world, start=scattered_start(world, robot_radius, drawn.start.scatter, seed))
    return world


def _frame(run: Run) -> Pose:
    return Pose(*run[0], Pose(*run[0]).bearing_to(run[1]))


def _gap(run: Run, door: Door, thickness: float) -> list[tuple[float, float]]:
    """The door's start and end, in metres along a stretch of wall; empty if it is not on it."""
    along, across = _frame(run).to_local(*door.at)
    is_on_it = abs(across) <= thickness and 0 <= along <= math.dist(*run)
    return [(along - door.width / 2, along + door.width / 2)] if is_on_it else []


def _stretch(run: Run, start: float, end: float, thickness: float) -> Array:
    return _frame(run).compose(Pose((start + end) / 2)).transform(rectangle(end - start, thickness))
