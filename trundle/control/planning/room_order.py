"""The order in which to take the rooms."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from trundle.control.planning import paths
from trundle.control.planning.planner import planner_for
from trundle.control.planning.tour import order_places
from trundle.core.geometry import Point, Pose
from trundle.perception.mapping.costmap import Costmap
from trundle.perception.rooms.room_graph import RoomGraph, Walk
from trundle.perception.rooms.room_map import Room, RoomMap

_DETOUR = 1.09  # a path in steps of 45 degrees is at most this much longer than the straight one


def order_rooms(costmap: Costmap, rooms: Sequence[Room]) -> list[Room]:
    """The rooms in the order of the shortest tour from the robot, through them all, to the dock.

    Planning a path between every two rooms would be slow. So lengths begin as optimistic estimates,
    and only the legs of the best tour are planned, until it has no estimate left in it.
    """
    planner, start, finish = planner_for(costmap), len(rooms), len(rooms) + 1
    centres = [room.centre for room in rooms]
    places = np.array([*centres, costmap.pose.point, costmap.dock or costmap.pose.point])
    lengths = planner.distances(places) / _DETOUR
    is_planned = np.zeros(lengths.shape, bool)
    while True:
        order = order_places(lengths[:start, :start], *lengths[start:, :start])
        guessed = [leg for leg in pairwise([start, *order, finish]) if not is_planned[leg]]
        if not guessed:
            return [rooms[index] for index in order]
        for a, b in guessed:
            route = planner.link(places[a], places[b])
            lengths[a, b] = lengths[b, a] = np.inf if route is None else paths.length(route)
            is_planned[a, b] = is_planned[b, a] = True


def order_along(
    walk: Walk, layout: RoomMap, stops: RoomMap, costmap: Costmap, moves: int | None
) -> list[Room]:
    """The stops that a walk comes to, and then the shortest round of the rest, cut to `moves`.

    The walk and its moves go through the `layout`, whose rooms end at doorways. The `stops` are
    those same rooms, or those that people have made of them, or viewpoints.
    """
    if moves is None or len(walk) <= moves:
        first = _stops_along(walk, layout, stops, costmap.pose.point)
        rest = [stop for stop in stops.rooms if stop not in first]
        tour = order_rooms(replace(costmap, pose=Pose(*first[-1].centre)), rest) if rest else []
        if moves is None:
            return first + tour
        onward = [layout.room_at(stop.centre).label - 1 for stop in tour]
        walk = RoomGraph.of(layout, costmap).extended(walk, onward)
    return _stops_along(walk[: moves + 1], layout, stops, costmap.pose.point)


def _stops_along(walk: Walk, layout: RoomMap, stops: RoomMap, start: Point) -> list[Room]:
    """The stops in a walk's order.

    A room that holds none is served by the stop whose floor it is.
    """
    rooms = [layout.rooms[index] for index in dict.fromkeys(walk)]
    ordered: list[Room] = []
    for room, following in zip(rooms, [*rooms[1:], rooms[-1]], strict=True):
        inside = [stop for stop in stops.rooms if layout.room_at(stop.centre) == room]
        if new := [stop for stop in inside or [stops.room_at(room.centre)] if stop not in ordered]:
            ordered += _across(new, ordered[-1].centre if ordered else start, following.centre)
    return ordered


def _across(stops: list[Room], start: Point, finish: Point) -> list[Room]:
    """The stops of one room in their shortest order, by straight-line distance."""
    places = np.array([*(stop.centre for stop in stops), start, finish])
    lengths = np.linalg.norm(places[:, None] - places[:-2], axis=2)
    return [stops[index] for index in order_places(lengths[:-2], *lengths[-2:])]
