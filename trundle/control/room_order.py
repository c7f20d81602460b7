"""The order in which to take the rooms."""

from collections.abc import Sequence

import numpy as np

from trundle.control.planner import Planner
from trundle.control.tour import order_strokes
from trundle.perception.floor_plan import FloorPlan
from trundle.perception.rooms import Room


def order_rooms(plan: FloorPlan, rooms: Sequence[Room]) -> list[Room]:
    """A short round from where the robot is, through every room, to the dock."""
    places = [room.centre for room in rooms for _ in range(2)]
    places += [plan.pose.point, plan.dock or plan.pose.point]
    distances = Planner(plan).distances(np.array(places))
    tour = order_strokes(distances[:-2, :-2], distances[-2, :-2], distances[-1, :-2])
    return [rooms[end // 2] for end in tour]
