"""Exploring, and telling the rooms apart."""

from typing import ClassVar, Literal

from py_trees.common import Status

from trundle.behaviours.base import Action
from trundle.behaviours.registry import action
from trundle.behaviours.robot import Robot
from trundle.behaviours.travel import Planning, Travel
from trundle.control.journey import Journey
from trundle.control.planner import Planner
from trundle.control.room_order import order_rooms
from trundle.jobs import Job
from trundle.perception.frontiers import frontiers, is_seen_around
from trundle.perception.rooms import Room, find_rooms, find_viewpoints

_LEAST_LEG = 15  # points of a route that are driven before its frontier is given up


@action
class Explore(Travel):
    """Drive to the nearest edge of the known until all that can be reached is mapped."""

    needs: ClassVar[tuple[str, ...]] = ("lidar",)

    def planning(self) -> Planning:
        return lambda plan: Planner(plan).route_to_nearest(frontiers(plan))

    def is_outdated(self, journey: Journey) -> bool:
        follower = journey.follower
        return follower.passed >= _LEAST_LEG and is_seen_around(
            self.robot.beliefs.occupancy, follower.ahead(follower.remaining)
        )

    def on_arrival(self) -> Status:
        return self.replan()

    def without_route(self) -> Status:
        return self.succeed("nothing within reach is unmapped")


@action
class FindRooms(Action):
    """Split the mapped floor into rooms, at the doorways; or by trapezoids, round viewpoints."""

    method: Literal["doorways", "trapezoids"] = "doorways"
    needs = ("lidar",)
    writes = ("rooms",)

    def start(self) -> None:
        plan = self.robot.beliefs.floor_plan()
        find = find_rooms if self.method == "doorways" else find_viewpoints
        self._job = self.robot.jobs.submit(lambda: (find(plan), plan.roomy, plan.grid))

    def step(self) -> Status:
        if not self._job.done():
            return self.stand(f"looking for {self.method}")
        found, roomy, grid = self._job.result()
        self.robot.beliefs.rooms = found
        self.robot.beliefs.tracks.note_open(roomy, grid)
        if found is None:
            return self.fail("no floor can be reached from here")
        return self.succeed(f"{len(found.rooms)} found")


def rooms_in_order(robot: Robot) -> Job[list[Room]] | None:
    """What `for_each: room` goes through; None if no rooms have been found."""
    rooms = robot.beliefs.rooms
    if rooms is None:
        return None
    plan = robot.beliefs.floor_plan()
    return robot.jobs.submit(lambda: order_rooms(plan, rooms.rooms))
