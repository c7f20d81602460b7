"""World files: a home drawn with walls, doors, furniture and drops."""

import math
from itertools import pairwise
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from trundle.errors import InputError, Place
from trundle.formats.documents import Items, Table
from trundle.formats.schema import FormatVersion, Section, check
from trundle.geometry import Point, Pose, on_circle
from trundle.grid import Grid, nearest_cell, regions
from trundle.kernels import Array
from trundle.sim.dock import Dock
from trundle.sim.outlines import clear_of, encloses, nearest, sides
from trundle.sim.world import DirtPatch, World
from trundle.units import Angle, Length, Share, Size

MAX_COORDINATE = 200.0

Coordinate = Annotated[Length, Field(ge=-MAX_COORDINATE, le=MAX_COORDINATE)]
Extent = Annotated[Size, Field(le=MAX_COORDINATE)]
Spot = tuple[Coordinate, Coordinate]


def _rectangle(length: float, width: float) -> Array:
    x, y = length / 2, width / 2
    return np.array([[-x, -y], [x, -y], [x, y], [-x, y]])


def _circle(diameter: float) -> Array:
    return on_circle(diameter / 2, np.linspace(0, math.tau, 24, endpoint=False))


class Shape(Section):
    """A box, circle or polygon. With `legs`, only a leg at each corner stands on the floor."""

    name: str = ""
    at: Spot = (0.0, 0.0)
    angle: Angle = 0.0
    box: tuple[Extent, Extent] | None = None
    circle: Extent | None = None
    polygon: Annotated[list[Spot], Field(min_length=3)] | None = None
    legs: Extent | None = None

    @model_validator(mode="after")
    def _has_one_form(self) -> Self:
        if [self.box, self.circle, self.polygon].count(None) != 2:
            raise ValueError("give exactly one of box, circle and polygon")
        if self.legs and self.circle:
            raise ValueError("legs stand at corners, so they need a box or a polygon")
        return self

    def polygons(self) -> list[Array]:
        if self.box:
            outline = _rectangle(*self.box)
        else:
            outline = _circle(self.circle) if self.circle else np.array(self.polygon)
        parts = [corner + _circle(self.legs) for corner in outline] if self.legs else [outline]
        return [Pose(*self.at, self.angle).transform(part) for part in parts]


class Door(Section):
    at: Spot
    width: Extent = 0.8
    open: bool = True


class Stance(Section):
    at: Spot
    facing: Angle

    @property
    def pose(self) -> Pose:
        return Pose(*self.at, self.facing)


class Dirt(Section):
    at: Spot
    radius: Extent = 0.2
    level: Share = 1.0


class WorldFile(Section):
    format: FormatVersion = 1
    world: str
    wall_thickness: Extent = 0.1
    walls: list[Annotated[list[Spot], Field(min_length=2)]] = Field(min_length=1)
    doors: list[Door] = Field(default=[])
    furniture: list[Shape] = Field(default=[])
    drops: list[Shape] = Field(default=[])
    dirt: list[Dirt] = Field(default=[])
    dock: Stance
    start: Stance | None = None


def world_from_file(document: Table, robot_radius: float) -> World:
    drawn = check(WorldFile, document)
    runs = [run for line in drawn.walls for run in pairwise(line)]
    for index, door in enumerate(drawn.doors):
        if all(_along(run, door, drawn.wall_thickness) is None for run in runs):
            raise InputError.at(_place(document, "doors", index), "this door is not on a wall")
    solids = [piece for run in runs for piece in _wall_pieces(run, drawn)]
    solids += [polygon for shape in drawn.furniture for polygon in shape.polygons()]
    world = World(
        name=drawn.world,
        solids=np.vstack([np.empty((0, 4)), *map(sides, solids)]),
        dock=Dock(drawn.dock.pose),
        drops=[polygon for shape in drawn.drops for polygon in shape.polygons()],
        dirt=[DirtPatch(dirt.at, dirt.radius, dirt.level) for dirt in drawn.dirt],
        start=drawn.start.pose if drawn.start else None,
    )
    for key, pose in (("dock", world.dock.berth(robot_radius)), ("start", world.start)):
        if pose and not _fits(world, solids, pose, robot_radius):
            cause = f"{key}: a robot here would stand in a wall, in furniture or over a drop"
            raise InputError.at(document.place_of(key), cause)
    if _is_open(world, robot_radius):
        cause = "walls: the robot could drive out of this world; close the outer wall and its doors"
        raise InputError.at(document.place_of("walls"), cause)
    return world


def _place(document: Table, key: str, index: int) -> Place:
    items = document[key]
    return items[index].place if isinstance(items, Items) else items.place


def _frame(run: tuple[Point, Point]) -> Pose:
    return Pose(*run[0], Pose(*run[0]).bearing_to(run[1]))


def _along(run: tuple[Point, Point], door: Door, thickness: float) -> float | None:
    """How far along a straight run of wall the door is, if it is on it."""
    along, across = _frame(run).to_inner(*door.at)
    return along if abs(across) <= thickness and 0 <= along <= math.dist(*run) else None


def _wall_pieces(run: tuple[Point, Point], drawn: WorldFile) -> list[Array]:
    """What is left of a straight run of wall once its open doors are cut out."""
    thickness = drawn.wall_thickness
    gaps = sorted(
        (along - door.width / 2, along + door.width / 2)
        for door in drawn.doors
        if door.open and (along := _along(run, door, thickness)) is not None
    )
    ends = [-thickness / 2, *(end for gap in gaps for end in gap), math.dist(*run) + thickness / 2]
    return [
        _frame(run).transform(_rectangle(end - start, thickness) + np.array([(start + end) / 2, 0]))
        for start, end in zip(ends[::2], ends[1::2], strict=True)
        if end > start
    ]


def _fits(world: World, solids: list[Array], pose: Pose, radius: float) -> bool:
    return not (
        nearest(world.outlines, pose.x, pose.y, 2 * radius)[0] < radius
        or world.is_drop(pose.point)
        or any(encloses(polygon, pose.x, pose.y) for polygon in solids)
    )


def _is_open(world: World, radius: float) -> bool:
    """Whether walls and drops leave a way from the dock to the endless floor outside."""
    edges = np.vstack([world.solids, sides(world.dock.outline), *map(sides, world.drops)])
    ends = edges.reshape(-1, 2)
    low, high = ends.min(axis=0) - 4 * radius, ends.max(axis=0) + 4 * radius
    grid = Grid(low[0], low[1], max(radius / 4, float((high - low).max()) / 2000))
    clear = clear_of(edges, grid, grid.cell(high), radius)
    labels, inside = (
        regions(clear)[0],
        nearest_cell(clear, grid.cell(world.dock.berth(radius).point), 3),
    )
    return inside is not None and bool(labels[inside] == labels[0, 0])
