"""Taking the rooms in the order that has been learned for a building."""

from pathlib import Path
from typing import Annotated, Any

from py_trees.common import Status

from trundle.apps.marbles.files import LearnedOrder, Moves, load_order
from trundle.behaviours.base import Action
from trundle.behaviours.registry import action
from trundle.behaviours.robot import Robot
from trundle.control.planning.room_order import order_along
from trundle.core.formats.schema import OR_NONE, readable_by
from trundle.core.jobs import Job
from trundle.perception.mapping.costmap import Costmap
from trundle.perception.rooms.finding import find_rooms
from trundle.perception.rooms.room_map import Room, RoomMap

OrderFile = Annotated[Path, readable_by(load_order)]


@action
class OrderRooms(Action):
    """Have `for_each: room` take the rooms in a learned order, or else in the usual round, from
    this room on and within a number of moves. Either may be `none`."""

    learned: Annotated[OrderFile | None, OR_NONE] = None
    moves: Annotated[Moves | None, OR_NONE] = None
    reads = ("rooms", "layout")
    writes = ("room_order",)

    def setup(self, **context: Any) -> None:
        super().setup(**context)
        self._order = load_order(self.learned) if self.learned else None

    def validate_home(self, robot: Robot) -> str | None:
        order, ros_map = self._order, robot.map.given
        return self._other_building() if order and ros_map and not order.lies_on(ros_map) else None

    def start(self) -> None:
        self.blackboard.room_order = ()
        self._job: Job[list[Room] | None] | None = None
        stops, order, moves = self.robot.layout.room_map, self._order, self.moves
        if stops and (order or moves):
            costmap = self.robot.costmap.snapshot()
            self._job = self.start_job(lambda: _ordered(stops, costmap, order, moves))

    def step(self) -> Status:
        if not self.robot.layout.room_map:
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
    stops: RoomMap, costmap: Costmap, order: LearnedOrder | None, moves: int | None
) -> list[Room] | None:
    """The rooms in the order to visit them; None if the learned order is another building's."""
    layout, here = stops.found or find_rooms(costmap, any_size=True) or stops, costmap.pose.point
    if order and not order.fits(layout):
        return None
    walk = order.walk_in(layout, here) if order else [layout.room_at(here).label - 1]
    return order_along(walk, layout, stops, costmap, moves)
