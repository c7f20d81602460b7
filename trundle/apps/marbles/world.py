"""Where a world's marbles lie: those that it places itself, and those that the seed draws."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Annotated, Any, ClassVar, Self, cast

import cv2
import numpy as np
from pydantic import Field

from trundle.core.formats.shapes import Spot
from trundle.core.geometry import Point, Pose
from trundle.core.grid import distance_from, filled
from trundle.core.kernels import Array
from trundle.sim.body import Body
from trundle.sim.features import Feature, Props, feature
from trundle.sim.space import Space, has_room_at
from trundle.sim.world import World
from trundle.trees.stage import STREWN

RADIUS = 0.5  # of a marble, in metres
MOST_MARBLES = 200
_GAP = 0.1  # metres to a wall or another marble, and to spare on each side of a robot going there
_FROM_START = 1.0  # metres kept clear round the robot's body at its start
_CANDIDATES = 10_000  # points sampled from the floor to choose among


@feature
@dataclass(frozen=True)
class Marbles(Feature):
    """A world's marbles: those at `placed` points, and the `usual` number more in each room."""

    placed: tuple[Point, ...] = ()
    usual: dict[str, float] = field(default_factory=dict)

    keys: ClassVar = {"marbles": Annotated[list[Spot], Field(max_length=MOST_MARBLES)]}
    room_keys: ClassVar = {"marbles": Annotated[float, Field(ge=0, le=20)]}

    @classmethod
    def drawn(cls, file: Any, frame: Pose) -> Self | None:
        usual = {room.name: room.marbles for room in file.rooms if room.marbles is not None}
        placed = tuple(frame.to_world(*marble) for marble in file.marbles or ())
        return None if file.marbles is None and not usual else cls(placed, usual)

    @classmethod
    def strewn(cls, world: World, count: int, robot_radius: float, seed: int) -> Self:
        placed = strewn(world, count, robot_radius, np.random.default_rng([seed, count]))
        if len(placed) < count:
            raise ValueError(f"'{world.name}' has room for {len(placed)} of the {count} marbles")
        return cls(tuple(placed))

    def mistakes(
        self, world: World, robot_radius: float
    ) -> Iterator[tuple[tuple[str | int, ...], str]]:
        start = world.starting_pose(robot_radius)
        for index, marble in enumerate(self.placed):
            path = "marbles", index
            if not has_room_at(world, marble, RADIUS - 1e-9):
                yield path, "a marble here, 1 m across, would be in a wall, furniture or a drop"
            elif start.distance_to(marble) <= RADIUS + robot_radius:
                yield path, "this marble touches the robot where it starts"
            elif any(math.dist(marble, other) < 2 * RADIUS - 1e-9 for other in self.placed[:index]):
                yield path, "this marble is inside an earlier one; they are 1 m across"

    def props(self, world: World, robot_radius: float, rng: np.random.Generator) -> "LooseMarbles":
        """The marbles of one run. A room's count is Poisson, but limited to what fits in it."""
        marbles = list(self.placed)
        if any(self.usual.values()):
            space = Space(world, robot_radius + _GAP)
            floor = _floor_for_marbles(world, space, robot_radius)
            for room, usual in self.usual.items():
                inside = floor & filled([world.rooms[room]], space.grid, floor.shape)
                places = space.grid.centres(np.argwhere(inside))
                marbles += _apart(places, marbles, int(rng.poisson(usual)), rng)
        return LooseMarbles(marbles)


STREWN.add("marbles", Annotated[int, Field(ge=1, le=MOST_MARBLES)], __name__)


class LooseMarbles(Props):
    """The marbles that are still on the floor. One that the body touches is collected."""

    colour = 235.0, 45.0, 25.0

    def __init__(self, points: Iterable[Point]) -> None:
        self.spheres = np.array([(x, y, RADIUS) for x, y in points]).reshape(-1, 3)
        self.collected = 0

    def step(self, body: Body) -> None:
        distances = np.hypot(*(self.spheres[:, :2] - body.pose.point).T)
        touched = distances <= RADIUS + body.profile.body.radius
        self.spheres = self.spheres[~touched]
        self.collected += int(touched.sum())


def marbles_of(world: World) -> Marbles:
    """A world's `Marbles` feature; an empty one if it has none."""
    return cast(Marbles, world.features.get("marbles", Marbles()))


def strewn(world: World, count: int, robot_radius: float, rng: np.random.Generator) -> list[Point]:
    """Points for `count` marbles, uniform over the floor; fewer if no more fit."""
    space = Space(world, robot_radius + _GAP)
    places = space.grid.centres(np.argwhere(_floor_for_marbles(world, space, robot_radius)))
    return _apart(places, [], count, rng)


def _floor_for_marbles(world: World, space: Space, robot_radius: float) -> Array:
    grid, taken = space.grid, np.zeros(space.mask.shape, np.uint8)
    edges = grid.cells(world.edges.reshape(-1, 2))[:, ::-1].astype(np.int32).reshape(-1, 2, 2)
    cv2.polylines(taken, list(edges), False, [1])
    row, column = grid.cell(world.starting_pose(robot_radius).point)
    cv2.circle(taken, (column, row), round((robot_radius + _FROM_START) / grid.resolution), [1], -1)
    floor: Array = (distance_from(taken.view(bool)) - 1) * grid.resolution >= RADIUS + _GAP
    return floor & space.mask


def _apart(places: Array, others: list[Point], count: int, rng: np.random.Generator) -> list[Point]:
    def without(places: Array, marble: Point) -> Array:
        left: Array = places[np.hypot(*(places - marble).T) >= 2 * RADIUS + _GAP]
        return left

    places = rng.choice(places, _CANDIDATES) if len(places) else places
    for other in others:
        places = without(places, other)
    chosen: list[Point] = []
    while len(chosen) < count and len(places):
        x, y = places[0].tolist()
        chosen.append((x, y))
        places = without(places, (x, y))
    return chosen
