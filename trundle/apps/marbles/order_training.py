"""Learning a walk from every room of a building."""

from collections.abc import Callable

import numpy as np
from pydantic import Field

from trundle.apps.marbles.buildings import Building
from trundle.apps.marbles.files import LearnedOrder, ListedRoom, Moves
from trundle.apps.marbles.room_search import EPISODES, learn_walk
from trundle.core.formats.schema import Section
from trundle.core.kernels import Array


class OrderHyperparameters(Section):
    """The settings of training: the seed, the limit on moves, and the number of episodes."""

    seed: int = Field(default=0, ge=0)
    moves: Moves | None = None
    episodes: int = Field(default=EPISODES, ge=1, le=200_000)


def learn_order(
    building: Building,
    marbles: Array,
    usual: Array,
    hyperparameters: OrderHyperparameters,
    after_each: Callable[[int], None],
) -> LearnedOrder:
    """Learn a walk from each room, calling `after_each` with the number of rooms done.

    The learner sees `marbles[episode, room]`. The means in `usual` are only copied to the result.
    """
    rooms = []
    for start, room in enumerate(building.layout.rooms):
        rng = np.random.default_rng([hyperparameters.seed, room.label])
        walk = learn_walk(building.graph, start, hyperparameters.moves, marbles, rng)
        numbers = tuple(index + 1 for index in walk)
        rooms.append(ListedRoom(at=room.centre, area=room.area, marbles=usual[start], walk=numbers))
        after_each(len(rooms))
    return LearnedOrder(room_order=building.name, moves=hyperparameters.moves, rooms=rooms)
