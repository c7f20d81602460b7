"""Exploring, and telling the rooms apart."""

from dataclasses import replace
from typing import ClassVar

from py_trees.common import Status

from trundle.behaviours.base import Action, Condition
from trundle.behaviours.navigate import Navigate, Planning
from trundle.behaviours.registry import action, condition
from trundle.control.following.planned_path import PlannedPath
from trundle.control.planning.planner import planner_for
from trundle.perception.home.arranging import arranged, extended
from trundle.perception.home.markings import Markings
from trundle.perception.mapping.costmap import Costmap
from trundle.perception.mapping.frontiers import frontiers, is_seen_around
from trundle.perception.rooms.finding import find_rooms, find_viewpoints
from trundle.perception.rooms.room_map import RoomMap
from trundle.perception.rooms.survey import Method

_LEAST_LEG = 15  # points of a path that are driven before its frontier may be given up


@action
class Explore(Navigate):
    """Drive to the nearest edge of the known until all that can be reached is mapped. In a job
    for part of the floor, only that part; in one for all of it, cleaning on the way."""

    needs: ClassVar[tuple[str, ...]] = ("lidar",)
    reads = ("cleaning_job",)

    @property
    def brush(self) -> bool:
        return self.robot.cleaning_job.is_for_all_floor

    def planning(self) -> Planning:
        if not self.robot.cleaning_job.is_in_hand:
            return lambda costmap: planner_for(costmap).route_to_nearest(frontiers(costmap))
        return lambda costmap: planner_for(costmap).route_to_nearest(
            costmap.within_scope(frontiers(costmap))
        )

    def is_outdated(self, path: PlannedPath) -> bool:
        follower = path.follower
        return follower.passed >= _LEAST_LEG and is_seen_around(
            self.robot.map.occupancy, follower.ahead(follower.remaining)
        )

    def on_arrival(self) -> Status:
        return self.replan()

    def without_route(self) -> Status:
        return self.succeed("nothing within reach is unmapped")


@action
class FindRooms(Action):
    """Split the mapped floor into rooms, at the doorways; or by trapezoids, round viewpoints.
    With `any_size`, doorways may be as much wider than a home's as the rooms are."""

    method: Method = "doorways"
    any_size: bool = False
    needs = ("lidar",)
    reads = ("layout", "cleaning_job")

    def start(self) -> None:
        costmap = self.robot.costmap.snapshot()
        if len(doubted := self.robot.hazards.doubted):  # what lies beyond is no room as yet
            shut = costmap.near(doubted, costmap.body.radius + costmap.gaps.passing)
            costmap = replace(costmap, blocked=costmap.blocked | shut)
        markings, method, any_size = self.robot.fences.markings, self.method, self.any_size
        self._job = self.start_job(
            lambda: (_find(costmap, markings, method, any_size), costmap.roomy, costmap.grid)
        )

    def step(self) -> Status:
        if not self._job.done():
            return self.stand(f"looking for {self.method}")
        found, roomy, grid = self._job.result()
        robot = self.robot
        robot.layout.room_map = found or robot.layout.room_map
        if robot.cleaning_job.is_between_jobs:
            robot.map.tracks.begin_job()
            robot.cleaning_job.is_between_jobs = False
        robot.map.tracks.note_open(roomy, grid)
        if found is None:
            return self.fail("no floor can be reached from here")
        return self.succeed(f"{len(found.rooms)} found")


@condition
class KnowsRooms(Condition):
    """Rooms have been found, in this run or in an earlier one in the same home."""

    reads = ("layout",)

    def holds(self) -> bool:
        return self.robot.layout.room_map is not None


def _find(costmap: Costmap, markings: Markings, method: Method, any_size: bool) -> RoomMap | None:
    known = costmap.rooms and costmap.rooms.found
    if method == "trapezoids":
        viewpoints = find_viewpoints(costmap)
        return viewpoints and replace(viewpoints, found=known)
    fresh = find_rooms(costmap, any_size)
    return fresh and arranged(extended(known, fresh) if known else fresh, markings)
