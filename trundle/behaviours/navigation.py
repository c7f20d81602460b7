"""Going places."""

from dataclasses import replace
from typing import Annotated

import numpy as np
from py_trees.common import Status
from pydantic import Field

from trundle.behaviours.registry import action
from trundle.behaviours.robot import Robot
from trundle.behaviours.travel import Planning, Travel
from trundle.control.coverage.strokes import dirty_floor
from trundle.control.following.planned_path import PlannedPath
from trundle.control.planning.hybrid_a_star import route_for_car
from trundle.control.planning.planner import Planner
from trundle.core.geometry import Point
from trundle.core.kernels import Array
from trundle.core.units import Length, Size
from trundle.hardware.drives import SteeredDrive
from trundle.hardware.profile import Profile
from trundle.perception.mapping.costmap import Costmap

GoalCoordinate = Annotated[Length, Field(ge=-50, le=50)]

_SCRAPS = 0.02  # of a room


def way_to(robot: Robot, goal: Point, within: float, heading: float | None = None) -> Planning:
    """For any drive. Only a car, which could not turn afterwards, is brought to the `heading`."""
    robot.beliefs.layers.cover(np.array([goal]))
    if isinstance(drive := robot.profile.drive, SteeredDrive):
        radius = drive.turning_radius
        return lambda costmap: route_for_car(
            replace(costmap, hopeful=True), radius, goal, within, heading
        )
    return lambda costmap: Planner(replace(costmap, hopeful=True)).route_to(goal, within)


@action
class GoTo(Travel):
    """Drive to a point of the robot's map, through unmapped space if need be."""

    x: GoalCoordinate
    y: GoalCoordinate
    within: Annotated[Size, Field(le=10)] = 0.3

    def validate(self, profile: Profile) -> str | None:
        return None

    def planning(self) -> Planning:
        return way_to(self.robot, (self.x, self.y), self.within)

    def is_outdated(self, journey: PlannedPath) -> bool:
        return journey.guessed_wrong(self.robot.beliefs.clearance)

    def without_route(self) -> Status:
        return self.fail(f"there is no way to within {self.within:g} m of ({self.x:g}, {self.y:g})")


@action
class GoToRoom(Travel):
    """Drive into the room whose turn it is in `for_each: room`. In a job for all the floor, it
    cleans on the way."""

    middle: bool = False
    unless_clean: bool = False
    reads = ("room",)

    @property
    def brush(self) -> bool:
        return self.robot.beliefs.cleaning_job.is_for_all_floor

    def step(self) -> Status:
        return super().step() if self.robot.room else self.fail("use it inside 'for_each: room'")

    def planning(self) -> Planning:
        rooms, room = self.robot.beliefs.rooms, self.robot.room
        assert rooms and room
        middle, unless_clean = self.middle, self.unless_clean
        # A closed loop may have moved the centre, and people may have merged the room away.
        centre = (rooms.named(room.name) or room).centre

        def plan_way(costmap: Costmap) -> Array | None:
            floor = costmap.floor_of(rooms, room)
            if (
                unless_clean
                and dirty_floor(costmap, floor).sum() < _SCRAPS * floor[costmap.cleanable].sum()
            ):
                return np.array([costmap.pose.point] * 2)
            planner = Planner(costmap)
            return planner.route_to(centre, 0.5) if middle else planner.route_to_nearest(floor)

        return plan_way

    def without_route(self) -> Status:
        return self.fail(f"there is no way to {self.robot.room}")


@action
class GoToJob(Travel):
    """Drive, with the brush off, to the nearest of the floor that has been chosen."""

    def planning(self) -> Planning:
        return lambda costmap: Planner(costmap).route_to_nearest(
            costmap.within_scope(costmap.reachable)
        )

    def without_route(self) -> Status:
        return self.fail(f"there is no way to {self.robot.beliefs.cleaning_job.scope.name}")
