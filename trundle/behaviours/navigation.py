"""Going places."""

from dataclasses import replace
from typing import Annotated

import numpy as np
from py_trees.common import Status
from pydantic import Field

from trundle.behaviours.registry import action
from trundle.behaviours.travel import Planning, Travel
from trundle.control.journey import Journey
from trundle.control.planner import Planner
from trundle.units import Length, Size

Coordinate = Annotated[Length, Field(ge=-50, le=50)]


@action
class GoTo(Travel):
    """Drive to a point of the robot's map, through unmapped space if need be."""

    x: Coordinate
    y: Coordinate
    within: Annotated[Size, Field(le=10)] = 0.3

    def planning(self) -> Planning:
        goal, within = (self.x, self.y), self.within
        self.robot.beliefs.layers.cover(np.array([goal]))
        return lambda plan: Planner(replace(plan, hopeful=True)).route_to(goal, within)

    def is_outdated(self, journey: Journey) -> bool:
        return journey.guessed_wrong(self.robot.beliefs.clearance)

    def without_route(self) -> Status:
        return self.fail(f"there is no way to within {self.within:g} m of ({self.x:g}, {self.y:g})")


@action
class GoToRoom(Travel):
    """Drive into the room whose turn it is in `for_each: room`."""

    middle: bool = False
    reads = ("room",)

    def step(self) -> Status:
        return super().step() if self.robot.room else self.fail("use it inside 'for_each: room'")

    def planning(self) -> Planning:
        rooms, room = self.robot.beliefs.rooms, self.robot.room
        assert rooms and room
        if self.middle:
            centre = rooms.rooms[room.label - 1].centre  # a closed loop may have moved it
            return lambda plan: Planner(plan).route_to(centre, within=0.5)
        return lambda plan: Planner(plan).route_to_nearest(plan.floor_of(rooms, room))

    def without_route(self) -> Status:
        return self.fail(f"there is no way to {self.robot.room}")


@action
class GoToJob(Travel):
    """Drive, with the brush off, to the nearest of the floor that has been chosen."""

    def planning(self) -> Planning:
        return lambda plan: Planner(plan).route_to_nearest(plan.within_scope(plan.reachable))

    def without_route(self) -> Status:
        return self.fail(f"there is no way to {self.robot.beliefs.chore.scope.name}")
