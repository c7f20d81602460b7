"""The order in which `for_each: room` takes the rooms."""

from trundle.behaviours.robot import Robot
from trundle.control.planning.room_order import order_rooms
from trundle.core.jobs import Job, Promise
from trundle.perception.home.cleaning_job import Scope
from trundle.perception.rooms.room_map import Room, RoomMap


def rooms_in_order(robot: Robot) -> Job[list[Room]] | None:
    """The job that orders the rooms for `for_each: room`; None if no rooms have been found."""
    if (rooms := robot.layout.room_map) is None:
        return None
    return _as_ordered(robot, rooms) or _shortest_round(robot, rooms)


def _shortest_round(robot: Robot, rooms: RoomMap) -> Job[list[Room]]:
    costmap = robot.costmap.snapshot()
    scope = costmap.scope if robot.cleaning_job.is_in_hand else Scope()
    chosen = [room for room in rooms.rooms if scope.has_room_at(room.centre)]
    return robot.jobs.submit(lambda: order_rooms(costmap, chosen or rooms.rooms))


def _as_ordered(robot: Robot, known: RoomMap) -> Job[list[Room]] | None:
    """The order that a step has put under the key `room_order`, fitted to the current rooms."""
    ordered = getattr(robot, "room_order", None)
    if not (ordered and isinstance(ordered, tuple)):
        return None
    now = [room if room in known.rooms else known.room_at(room.centre) for room in ordered]
    cleaning_job, rooms = robot.cleaning_job, list(dict.fromkeys(now))
    chosen = [
        room
        for room in rooms
        if cleaning_job.is_in_hand and cleaning_job.scope.has_room_at(room.centre)
    ]
    return Promise(lambda: chosen or rooms, lambda: True)
