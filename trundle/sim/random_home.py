"""`--world random`: a furnished home made from a seed."""

import math
from typing import NamedTuple

import numpy as np

from trundle.core.formats.shapes import Shape, is_within
from trundle.core.geometry import Point, Pose
from trundle.sim.floor import DRIVING_GAP
from trundle.sim.outlines import sides
from trundle.sim.shapes import Furniture, Room, Spill
from trundle.sim.space import Space, distance_to
from trundle.sim.world import World
from trundle.sim.world_file import Door, Stance, WorldFile

_LEAST_SIDE, _LARGEST_ROOM = 2.1, 14.0  # a room's, in metres; the m² from about which it is split
_HALF_WALL = 0.05  # metres; half of a wall's thickness
_KEEP_CLEAR = 0.75  # metres round doors and the dock
_STAIRS_SHARE = 0.35  # the probability that stairs are tried in a home
_ROOM_NAMES = ("living room", "kitchen", "bedroom", "study", "hall", "nursery", "bathroom", "store")


class _Area(NamedTuple):
    """A room, between the centre lines of its walls."""

    low: Point
    high: Point

    @property
    def size(self) -> Point:
        """The extent along x and y, in metres."""
        return self.high[0] - self.low[0], self.high[1] - self.low[1]

    @property
    def middle(self) -> Point:
        """The room's centre, in the world file's frame."""
        return (self.low[0] + self.high[0]) / 2, (self.low[1] + self.high[1]) / 2


def random_home(seed: int, robot_radius: float) -> World:
    """The furnished home of that seed, in which a robot of that radius can reach every door."""
    return _Architect(seed, robot_radius).draw().build()


class _Architect:
    """The generator of one random home, by recursive division of a rectangle into rooms."""

    def __init__(self, seed: int, robot_radius: float) -> None:
        self._rng = np.random.default_rng([seed, 0x686F6D65])
        self._radius, self._seed = robot_radius, seed
        self._walls: list[list[Point]] = []
        self._doors: list[Door] = []

    def draw(self) -> WorldFile:
        """The home as a world file: rooms, dock, dirt, furniture and perhaps stairs."""
        width, depth = self._between(5.0, 9.0), self._between(4.2, 6.8)
        self._walls.append([(0, 0), (width, 0), (width, depth), (0, depth), (0, 0)])
        rooms = sorted(
            self._divide(_Area((0, 0), (width, depth))), key=lambda r: -math.prod(r.size)
        )
        names = [*_ROOM_NAMES, *(f"room {n + 1}" for n in range(len(_ROOM_NAMES), len(rooms)))]
        dock = self._dock(rooms)
        home = WorldFile(
            world=f"random-{self._seed}",
            walls=self._walls,
            doors=self._doors,
            rooms=[
                Room(name=n, at=r.middle, box=r.size) for n, r in zip(names, rooms, strict=False)
            ],
            dirt=[Spill(at=self._inside(room, 0.5)) for room in rooms[:3]],
            dock=Stance(at=dock.point, facing=dock.theta),
        )
        if self._rng.random() < _STAIRS_SHARE:
            for room in rooms:
                stairs = self._against_wall(room, self._between(0.8, 1.1), self._between(0.9, 1.5))
                home = self._adding(
                    home,
                    "drops",
                    Shape(name="stairs", at=stairs.at, angle=stairs.angle, box=stairs.box),
                )
                if home.drops:
                    break
        for room in rooms:
            for piece in self._furnishings(room):
                numbered = piece.model_copy(
                    update={"name": f"{piece.name} {len(home.furniture) + 1}"}
                )
                home = self._adding(home, "furniture", numbered)
        return home.model_copy(update={"angle": self._between(-math.pi, math.pi)})

    def _between(self, low: float, high: float) -> float:
        return float(self._rng.uniform(low, high))

    def _inside(self, room: _Area, margin: float) -> Point:
        x, y = (self._between(a + margin, b - margin) for a, b in zip(*room, strict=True))
        return x, y

    def _divide(self, area: _Area) -> list[_Area]:
        """Split across the longer side by a wall with a door, until the rooms are small."""
        axis = int(np.argmax(area.size))
        first, last = area.low[axis] + _LEAST_SIDE, area.high[axis] - _LEAST_SIDE
        if first > last or math.prod(area.size) < self._between(0.7, 1.3) * _LARGEST_ROOM:
            return [area]
        cuts = (self._between(first, last) for _ in range(10))
        cut = next(
            (c for c in cuts if all(abs(c - d.at[axis]) > d.width for d in self._doors)), None
        )
        if cut is None:
            return [area]

        def on_cut(across: float) -> Point:
            return (across, cut) if axis else (cut, across)

        start, end = area.low[1 - axis], area.high[1 - axis]
        self._walls.append([on_cut(start), on_cut(end)])
        at, name = on_cut(self._between(start + 0.6, end - 0.6)), f"door {len(self._doors) + 1}"
        self._doors.append(Door(name=name, at=at, width=self._between(0.65, 0.9)))
        return self._divide(_Area(area.low, on_cut(end))) + self._divide(
            _Area(on_cut(start), area.high)
        )

    def _on_wall(self, room: _Area, margin: float) -> Pose:
        """A place on a wall's face, heading into the room."""
        side = int(self._rng.integers(4))
        along, out = room.size[1 - side % 2] / 2, room.size[side % 2] / 2
        across = self._between(-1, 1) * max(along - margin - _HALF_WALL, 0)
        return Pose(*room.middle, side * math.pi / 2).compose(Pose(_HALF_WALL - out, across))

    def _dock(self, rooms: list[_Area]) -> Pose:
        while True:
            pose = self._on_wall(rooms[self._rng.integers(len(rooms))], 0.7)
            if all(pose.distance_to(door.at) > 1.0 for door in self._doors):
                return pose

    def _against_wall(self, room: _Area, depth: float, width: float) -> Furniture:
        pose = self._on_wall(room, width / 2).compose(Pose(depth / 2))
        return Furniture(name="cupboard", at=pose.point, angle=pose.theta, box=(depth, width))

    def _furnishings(self, room: _Area) -> list[Furniture]:
        area, turn = math.prod(room.size), self._between(0, math.pi)
        pieces = [
            self._against_wall(room, self._between(0.35, 0.9), self._between(0.6, 1.9))
            for _ in range(round(area / 4))
        ]
        if area > 8 and self._rng.random() < 0.7:
            table = Pose(*self._inside(room, 1.0), turn)
            size = self._between(0.9, 1.4), self._between(0.6, 0.9)
            pieces.append(Furniture(name="table", at=table.point, angle=turn, box=size, legs=0.05))
            for side in (-1, 1):
                at, angle = table.to_world(0.0, side * size[1] / 2), turn + self._between(-0.4, 0.4)
                pieces.append(
                    Furniture(name="chair", at=at, angle=angle, box=(0.4, 0.4), legs=0.03)
                )
        for _ in range(int(self._rng.integers(3))):
            at, size = (
                self._inside(room, 0.3),
                (self._between(0.15, 0.45), self._between(0.15, 0.45)),
            )
            round_one = Furniture(name="clutter", at=at, circle=size[0])
            square_one = Furniture(name="clutter", at=at, box=size, angle=self._between(0, math.pi))
            pieces.append(round_one if self._rng.random() < 0.5 else square_one)
        return pieces

    def _adding(self, home: WorldFile, key: str, piece: Shape) -> WorldFile:
        """The home with one more piece, unless that would crowd or cut off a door or the dock."""
        outline = piece.outline(Pose())
        assert home.dock
        ways = [home.dock.pose.to_world(0.4, 0.0), *(door.at for door in home.doors)]
        if any(is_within(outline, w) or distance_to(sides(outline), w) < _KEEP_CLEAR for w in ways):
            return home
        fuller = home.model_copy(update={key: [*getattr(home, key), piece]})
        space = Space(fuller.build(), self._radius + DRIVING_GAP)
        return fuller if space.grid.look_up(space.mask, np.array(ways)).all() else home
