"""Choosing the order in which `for_each: room` takes the rooms."""

from pathlib import Path
from typing import Annotated, Any

from py_trees.common import Status

from trundle.behaviours.base import Action
from trundle.behaviours.registry import action
from trundle.behaviours.robot import Robot
from trundle.control.learned_order import LearnedOrder, Moves, load_order
from trundle.control.room_order import order_along, order_rooms
from trundle.formats.schema import OR_NONE, readable_by
from trundle.jobs import Job, Promise
from trundle.perception.beliefs import Beliefs
from trundle.perception.floor_plan import FloorPlan
from trundle.perception.home.chore import Scope
from trundle.perception.room_map import Room, RoomMap
from trundle.perception.rooms import find_rooms

OrderFile = Annotated[Path, readable_by(load_order)]


@action
class OrderRooms(Action):
    """Have `for_each: room` take the rooms in a learned order, or else in the usual round, from
    this room on and within a number of moves. Either may be `none`."""

    learned: Annotated[OrderFile | None, OR_NONE] = None
    moves: Annotated[Moves | None, OR_NONE] = None
    reads = ("rooms",)
    writes = ("room_order",)

    def setup(self, **context: Any) -> None:
        super().setup(**context)
        self._order = load_order(self.learned) if self.learned else None

    def misfit_at_home(self, beliefs: Beliefs) -> str | None:
        order, ros_map = self._order, beliefs.given_map
        return self._other_building() if order and ros_map and not order.lies_on(ros_map) else None

    def start(self) -> None:
        self.blackboard.room_order = ()
        self._job: Job[list[Room] | None] | None = None
        stops, order, moves = self.robot.beliefs.rooms, self._order, self.moves
        if stops and (order or moves):
            plan = self.robot.beliefs.floor_plan()
            self._job = self.robot.jobs.submit(lambda: _ordered(stops, plan, order, moves))

    def step(self) -> Status:
        if not self.robot.beliefs.rooms:
            return self.fail("no rooms are known; put find_rooms before it")
        if self._job is None:
            return self.succeed("the usual round")
        if not self._job.done():
            return self.stand("ordering the rooms")
        if (rooms := self._job.result()) is None:
            return self.fail(self._other_building())
        self.blackboard.room_order = tuple(rooms)
        return self.succeed(", ".join(room.name for room in rooms))

    def _other_building(self) -> str:
        assert self._order
        return (
            f"'{self.learned}' was learned in '{self._order.room_order}', whose rooms are not "
            "those of this map; learn this building with 'trundle train'"
        )


def _ordered(
    stops: RoomMap, plan: FloorPlan, order: LearnedOrder | None, moves: int | None
) -> list[Room] | None:
    """None if the order is another building's."""
    layout, here = stops.found or find_rooms(plan, any_size=True) or stops, plan.pose.point
    if order and not order.fits(layout):
        return None
    walk = order.walk_in(layout, here) if order else [layout.room_at(here).label - 1]
    return order_along(walk, layout, stops, plan, moves)


def rooms_in_order(robot: Robot) -> Job[list[Room]] | None:
    """What `for_each: room` goes through; None if no rooms have been found."""
    if (rooms := robot.beliefs.rooms) is None:
        return None
    return _as_ordered(robot, rooms) or _shortest_round(robot, rooms)


def _shortest_round(robot: Robot, rooms: RoomMap) -> Job[list[Room]]:
    plan = robot.beliefs.floor_plan()
    scope = plan.scope if robot.beliefs.chore.is_in_hand else Scope()
    chosen = [room for room in rooms.rooms if scope.has_room_at(room.centre)]
    return robot.jobs.submit(lambda: order_rooms(plan, chosen or rooms.rooms))


def _as_ordered(robot: Robot, known: RoomMap) -> Job[list[Room]] | None:
    """What `order_rooms` last chose, if anything. The rooms may have been found again since."""
    ordered = robot.blackboard().get("room_order")
    if not (ordered and isinstance(ordered, tuple)):
        return None
    now = [room if room in known.rooms else known.room_at(room.centre) for room in ordered]
    chore, rooms = robot.beliefs.chore, list(dict.fromkeys(now))
    chosen = [room for room in rooms if chore.is_in_hand and chore.scope.has_room_at(room.centre)]
    return Promise(lambda: chosen or rooms, lambda: True)
