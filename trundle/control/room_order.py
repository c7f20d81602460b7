"""The order in which to take the rooms."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from trundle.control import routes
from trundle.control.planner import Planner
from trundle.control.tour import order_places
from trundle.perception.floor_plan import FloorPlan
from trundle.perception.room_map import Room

_DETOUR = 1.09  # a path in steps of 45 degrees is at most this much longer than the straight one


def order_rooms(plan: FloorPlan, rooms: Sequence[Room]) -> list[Room]:
    """The shortest round from where the robot is, through every room, to the dock.

    Planning a route between every two rooms would be slow. So lengths begin as hopeful guesses,
    and only the legs of the best round are planned, until it has no guess left in it.
    """
    planner, start, finish = Planner(plan), len(rooms), len(rooms) + 1
    centres = [room.centre for room in rooms]
    places = np.array([*centres, plan.pose.point, plan.dock or plan.pose.point])
    lengths = planner.distances(places) / _DETOUR
    is_planned = np.zeros(lengths.shape, bool)
    while True:
        order = order_places(lengths[:start, :start], *lengths[start:, :start])
        guessed = [leg for leg in pairwise([start, *order, finish]) if not is_planned[leg]]
        if not guessed:
            return [rooms[index] for index in order]
        for a, b in guessed:
            route = planner.link(places[a], places[b])
            lengths[a, b] = lengths[b, a] = np.inf if route is None else routes.length(route)
            is_planned[a, b] = is_planned[b, a] = True
