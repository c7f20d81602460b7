"""Rooms of up to 20 m² with up to ten things in them, made from a seed."""

import math
from typing import NamedTuple

import numpy as np

from trundle.core.formats.shapes import Shape, is_within
from trundle.core.geometry import Point, Pose
from trundle.sim.outlines import sides
from trundle.sim.shapes import Furniture
from trundle.sim.space import distance_to
from trundle.sim.world_file import Door, Stance, WorldFile

_HALF_WALL = 0.05
_KEEP_CLEAR = 0.7  # before the door and the dock


class Room(NamedTuple):
    """`size` is between the walls' faces, of which two lie along the axes from the origin."""

    drawn: WorldFile
    size: Point


def furnished_room(seed: int, door: bool, stairs: bool = False) -> Room:
    """Every fourth is smaller than 20 m², and every other one has all ten things."""
    rng = np.random.default_rng([seed, door, stairs])
    area = 20.0 if seed % 4 != 3 else rng.uniform(8, 18)
    length = math.sqrt(area * rng.uniform(1.0, 1.8))
    size = length, area / length
    corners = np.array([(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)]) * np.add(size, 2 * _HALF_WALL)
    walls, doors = [_points(corners - _HALF_WALL)], []
    dock = _on_wall(rng, size, 0.6)
    ways = [dock.to_world(0.3, 0.0)]
    if door:
        while (way := _on_wall(rng, size, 0.55)).distance_to(dock.point) < 1.0:
            pass
        doors = [Door(at=way.to_world(-_HALF_WALL, 0.0), width=rng.uniform(0.7, 1.0))]
        walls.append(_next_room(rng, way))
        ways.append(way.point)
    drops: list[Shape] = []
    while stairs and not drops:
        well = _against_wall(rng, size, rng.uniform(0.8, 1.1), rng.uniform(0.9, 1.5))
        if _is_clear(well, ways):
            drops = [Shape(name="stairs", at=well.at, angle=well.angle, box=well.box)]
    things: list[Furniture] = []
    count = round(area / 2) if seed % 2 == 0 else int(rng.integers(round(area / 2)))
    while len(things) < count:
        if _is_clear(thing := _thing(rng, size), ways):
            things.append(thing)
    drawn = WorldFile(
        world=f"room-{seed}",
        walls=walls,
        doors=doors,
        furniture=things,
        drops=drops,
        dock=Stance(at=dock.point, facing=dock.theta),
        angle=rng.uniform(-math.pi, math.pi),
    )
    return Room(drawn, size)


def _points(rows: np.ndarray) -> list[Point]:
    return [(x, y) for x, y in rows.tolist()]


def _on_wall(rng: np.random.Generator, size: Point, margin: float) -> Pose:
    """A place on a wall's face, heading into the room."""
    side = int(rng.integers(4))
    across = rng.uniform(-1, 1) * max(size[1 - side % 2] / 2 - margin, 0)
    middle = Pose(size[0] / 2, size[1] / 2, side * math.pi / 2)
    return middle.compose(Pose(-size[side % 2] / 2, across))


def _next_room(rng: np.random.Generator, way: Pose) -> list[Point]:
    """A hall or a room, closed all round but for the door."""
    depth, (left, right) = rng.uniform(1.2, 3.5), rng.uniform(0.7, 2.5, 2)
    near, far = -_HALF_WALL, -_HALF_WALL - depth
    outline = [(near, left), (far, left), (far, -right), (near, -right), (near, left)]
    return _points(way.transform(np.array(outline)))


def _against_wall(rng: np.random.Generator, size: Point, depth: float, width: float) -> Furniture:
    pose = _on_wall(rng, size, width / 2).compose(Pose(depth / 2))
    return Furniture(name="cupboard", at=pose.point, angle=pose.theta, box=(depth, width))


def _thing(rng: np.random.Generator, size: Point) -> Furniture:
    kind, turn = rng.random(), rng.uniform(0, math.pi)
    at = rng.uniform(0.4, size[0] - 0.4), rng.uniform(0.4, size[1] - 0.4)
    if kind < 0.25:
        return _against_wall(rng, size, rng.uniform(0.3, 0.8), rng.uniform(0.5, 1.6))
    if kind < 0.55:
        box = rng.uniform(0.15, 0.6), rng.uniform(0.15, 0.6)
        return Furniture(name="box", at=at, box=box, angle=turn)
    if kind < 0.8:
        return Furniture(name="bin", at=at, circle=rng.uniform(0.1, 0.45))
    if kind < 0.92:
        return Furniture(name="chair", at=at, box=(0.4, 0.4), angle=turn, legs=0.03)
    top = rng.uniform(0.8, 1.3), rng.uniform(0.6, 0.8)
    return Furniture(name="table", at=at, box=top, angle=turn, legs=0.05)


def _is_clear(piece: Shape, ways: list[Point]) -> bool:
    outline = piece.outline(Pose())
    return not any(
        is_within(outline, way) or distance_to(sides(outline), way) < _KEEP_CLEAR for way in ways
    )
