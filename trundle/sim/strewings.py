"""One world's marbles, strewn many times over, to learn where they tend to lie."""

from collections.abc import Iterator

import numpy as np

from trundle.geometry import Point
from trundle.grid import filled
from trundle.kernels import Array
from trundle.sim.marbles import _GAP, _apart, _floor_for_marbles
from trundle.sim.space import Space
from trundle.sim.world import World

_PLACES_A_ROOM, _PLACES_IN_ALL = 500, 5000  # a sample of the floor is far quicker than all of it


def strewings(
    world: World, evenly: int, robot_radius: float, chance: np.random.Generator
) -> Iterator[list[Point]]:
    """Without end: the world's own, as in `marbles_of`, and so many more as in `strewn`."""
    space = Space(world, robot_radius + _GAP)
    floor = _floor_for_marbles(world, space, robot_radius)

    def sample(mask: Array, most: int) -> Array:
        cells = np.argwhere(mask)
        return space.grid.centres(chance.choice(cells, most) if len(cells) > most else cells)

    anywhere = sample(floor, _PLACES_IN_ALL)
    rooms = [
        (
            usual,
            sample(floor & filled([world.rooms[name]], space.grid, floor.shape), _PLACES_A_ROOM),
        )
        for name, usual in world.usual_marbles.items()
    ]
    while True:
        marbles = list(world.marbles or ())
        for usual, places in rooms:
            if count := int(chance.poisson(usual)):
                marbles += _apart(places, marbles, count, chance)
        yield marbles + _apart(anywhere, marbles, evenly, chance) if evenly else marbles
