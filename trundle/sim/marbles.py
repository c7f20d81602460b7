"""Where a world's marbles lie: those that it places itself, and those that the seed draws."""

import cv2
import numpy as np

from trundle.core.geometry import Point
from trundle.core.grid import distance_from, filled
from trundle.core.kernels import Array
from trundle.sim.space import Space
from trundle.sim.world import World

RADIUS = 0.5
MOST_MARBLES = 200
_GAP = 0.1  # to a wall or another marble; and to spare on each side of a robot on its way there
_FROM_START = 1.0
_CANDIDATES = 10_000


def marbles_of(world: World, robot_radius: float, rng: np.random.Generator) -> list[Point]:
    """A room's count is Poisson, but no more than it has space for."""
    marbles = list(world.marbles or ())
    if any(world.usual_marbles.values()):
        space = Space(world, robot_radius + _GAP)
        floor = _floor_for_marbles(world, space, robot_radius)
        for room, usual in world.usual_marbles.items():
            inside = floor & filled([world.rooms[room]], space.grid, floor.shape)
            places = space.grid.centres(np.argwhere(inside))
            marbles += _apart(places, marbles, int(rng.poisson(usual)), rng)
    return marbles


def strewn(world: World, count: int, robot_radius: float, rng: np.random.Generator) -> list[Point]:
    """Evenly over the floor. There are fewer than `count` if no more fit."""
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
