"""One world's marbles, strewn many times over, to learn where they tend to lie."""

import math
from collections.abc import Iterator

import numpy as np

from trundle.apps.marbles.world import _GAP, RADIUS, _floor_for_marbles, marbles_of
from trundle.core.geometry import Point
from trundle.core.grid import filled
from trundle.core.kernels import Array
from trundle.sim.space import Space
from trundle.sim.world import World

_PLACES = 20_000  # points sampled to stand for a stretch of floor
_TRIES = 10  # for each marble, before the floor counts as full


def strewings(
    world: World, evenly: int, robot_radius: float, rng: np.random.Generator
) -> Iterator[list[Point]]:
    """An endless series of random marble layouts, as points in the world frame.

    Each has the world's own marbles, as from `Marbles.props`, and `evenly` more, as from `strewn`.
    The floor is surveyed only once, so this is far quicker than calling those.
    """
    space = Space(world, robot_radius + _GAP)
    floor = _floor_for_marbles(world, space, robot_radius)

    def places_in(mask: Array) -> Array:
        cells = np.argwhere(floor & mask)
        return space.grid.centres(rng.choice(cells, _PLACES) if len(cells) else cells)

    anywhere = places_in(floor)
    rooms = [
        (usual, places_in(filled([world.rooms[name]], space.grid, floor.shape)))
        for name, usual in marbles_of(world).usual.items()
    ]
    while True:
        marbles = list(marbles_of(world).placed)
        for usual, places in rooms:
            _add(marbles, int(rng.poisson(usual)), places, rng)
        _add(marbles, evenly, anywhere, rng)
        yield marbles


def _add(marbles: list[Point], count: int, places: Array, rng: np.random.Generator) -> None:
    if not (count and len(places)):
        return
    wanted = len(marbles) + count
    for x, y in places[rng.integers(len(places), size=_TRIES * count)].tolist():
        if all(math.dist((x, y), other) >= 2 * RADIUS + _GAP for other in marbles):
            marbles.append((x, y))
            if len(marbles) == wanted:
                return
