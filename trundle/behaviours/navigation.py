"""Actions that drive to a point, along a given path, to a room or to a cleaning job's floor."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated, ClassVar

import numpy as np
from py_trees.common import Status
from pydantic import Field

from trundle.behaviours.navigate import Navigate, Planning
from trundle.behaviours.registry import action
from trundle.behaviours.robot import Robot
from trundle.control.coverage.strokes import dirty_floor
from trundle.control.following.planned_path import PlannedPath
from trundle.control.planning import paths
from trundle.control.planning.planner import planner_for
from trundle.core.errors import BehaviourError
from trundle.core.geometry import Point
from trundle.core.kernels import Array
from trundle.core.units import Length, Size
from trundle.hardware.profile import Profile
from trundle.perception.mapping.costmap import Costmap

GoalCoordinate = Annotated[Length, Field(ge=-50, le=50)]

_FURTHEST = 200.0  # metres from the robot that a goal may lie
# points of a given path searched for the robot's place; it may pass the same place again later
_COMING_POINTS = 10
_SCRAPS = 0.02  # share of a room that may be dirty while it counts as clean


def way_to(robot: Robot, goal: Point, within: float, heading: float | None = None) -> Planning:
    """The planning of a path to a point of the map, through unmapped space if need be."""
    robot.map.layers.cover(np.array([goal]))
    return lambda costmap: planner_for(replace(costmap, hopeful=True)).route_to(
        goal, within, heading
    )


class DriveToPoint(Navigate):
    """An action that drives to a point which it computes. A subclass writes `goal`.

    It plans, follows, waits and plans again as `go_to` does, with any drive.
    """

    tolerance: ClassVar[float] = 0.3  # metres that will do, if the goal itself cannot be reached

    @abstractmethod
    def goal(self) -> Point | None:
        """The x and y to go to in the map, or None to fail. It is asked whenever a path is due."""

    def validate_robot(self, profile: Profile) -> str | None:
        return None

    def planning(self) -> Planning:
        self._goal = None
        if (goal := self.goal()) is None:
            return lambda costmap: None
        self._goal = x, y = _within_reach(self, [goal])[0].tolist()
        return way_to(self.robot, (x, y), self.tolerance)

    def is_outdated(self, path: PlannedPath) -> bool:
        return path.guessed_wrong(self.robot.map.clearance)

    def without_route(self) -> Status:
        if self._goal is None:
            return self.fail("there is nowhere to go")
        x, y = self._goal
        return self.fail(f"there is no way to within {self.tolerance:g} m of ({x:g}, {y:g})")


class DriveAlongPath(Navigate):
    """An action that drives along a path which it is given. A subclass writes `path`.

    The robot goes to the path's start first, and plans a way round any stretch that is blocked.
    After an interruption it goes on from where it was.
    """

    suspended = False

    @abstractmethod
    def path(self) -> Sequence[Point]:
        """The corners of the path: x and y in the map. It is asked when the action begins."""

    def start(self) -> None:
        if not self.suspended:
            self._left = paths.resample(_within_reach(self, self.path()))
        self.suspended = False

    def stop(self, new_status: Status = Status.INVALID) -> None:
        interrupted = self.suspended or self.status == Status.RUNNING
        self.suspended = interrupted and new_status == Status.INVALID
        super().stop(new_status)

    def step(self) -> Status:
        coming = self._left[:_COMING_POINTS]
        distances = np.hypot(*(coming - self.robot.pose.point).T)
        if distances.min() < self.robot.profile.body.radius:
            self._left = self._left[distances.argmin() :]
        elif (path := self.robot.path) and path.remaining < paths.length(self._left):
            self._left = self._left[-max(len(path.points), 1) :]  # it has gone round a stretch
        return super().step()

    def planning(self) -> Planning:
        self.robot.map.layers.cover(left := self._left)
        return lambda costmap: planner_for(replace(costmap, hopeful=True)).route_along(left)

    def is_outdated(self, path: PlannedPath) -> bool:
        return path.guessed_wrong(self.robot.map.clearance)

    def without_route(self) -> Status:
        return self.fail("there is no way to the end of the path")


def _within_reach(action: Navigate, given: Sequence[Point]) -> Array:
    """The points as an array; raises unless they are near the robot.

    The map grows to hold them, so a wild one would use up the memory.
    """
    points = np.array(given, float)
    if (
        points.shape[1:] != (2,)
        or not (np.abs(points - action.robot.pose.point) <= _FURTHEST).all()
    ):
        cause = f"expected (x, y) in metres, within {_FURTHEST:g} m of the robot; got {given!r:.60}"
        raise BehaviourError(type(action), cause)
    return points


@action
class GoTo(DriveToPoint):
    """Drive to a point of the robot's map, through unmapped space if need be."""

    x: GoalCoordinate
    y: GoalCoordinate
    within: Annotated[Size, Field(le=10)] = 0.3

    @property
    def tolerance(self) -> float:  # type: ignore[override]
        """The mission's `within`: metres from the goal that will do, if it cannot be reached."""
        return self.within

    def goal(self) -> Point:
        return self.x, self.y


@action
class GoToRoom(Navigate):
    """Drive into the room whose turn it is in `for_each: room`. In a job for all the floor, it
    cleans on the way."""

    middle: bool = False
    unless_clean: bool = False
    reads = ("room", "layout", "cleaning_job")

    @property
    def brush(self) -> bool:
        return self.robot.cleaning_job.is_for_all_floor

    def step(self) -> Status:
        return super().step() if self.robot.room else self.fail("use it inside 'for_each: room'")

    def planning(self) -> Planning:
        rooms, room = self.robot.layout.room_map, self.robot.room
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
            planner = planner_for(costmap)
            return planner.route_to(centre, 0.5) if middle else planner.route_to_nearest(floor)

        return plan_way

    def without_route(self) -> Status:
        return self.fail(f"there is no way to {self.robot.room}")


@action
class GoToJob(Navigate):
    """Drive, with the brush off, to the nearest of the floor that has been chosen."""

    reads = ("cleaning_job",)

    def planning(self) -> Planning:
        return lambda costmap: planner_for(costmap).route_to_nearest(
            costmap.within_scope(costmap.reachable)
        )

    def without_route(self) -> Status:
        return self.fail(f"there is no way to {self.robot.cleaning_job.scope.name}")
