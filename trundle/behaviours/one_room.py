"""Actions that map and measure the room that the robot stands in, and keep it there."""

from dataclasses import replace
from typing import ClassVar

import numpy as np
import scipy
from py_trees.common import Status

from trundle.behaviours.base import Action
from trundle.behaviours.navigate import Navigate, Planning
from trundle.behaviours.registry import action
from trundle.control.planning.paths import SPACING
from trundle.control.planning.planner import planner_for
from trundle.core.kernels import Array
from trundle.perception.home.one_room import RoomSurvey, survey_room
from trundle.perception.home.room_size import room_size
from trundle.perception.mapping.costmap import Costmap
from trundle.perception.mapping.frontiers import frontiers
from trundle.perception.revisions import enclose

# A doorway shows as one only from near by, so the room is judged again after each leg of new floor.
_LEG, _NEAR = 0.2, 0.08  # metres: new floor in a leg; how near the driven path is not new


@action
class ExploreRoom(Navigate):
    """Map the room that the robot stands in, and from then on keep it from leaving."""

    needs: ClassVar[tuple[str, ...]] = ("lidar",)

    def start(self) -> None:
        robot = self.robot
        enclose(robot, None)
        self._began = self.robot.time
        self._surveys: list[RoomSurvey | None] = []

    def planning(self) -> Planning:
        path, surveys = self.robot.map.tracks.path, self._surveys
        driven = np.vstack([path[path[:, 0] >= self._began, 1:3], self.robot.pose.point])

        def plan_leg(costmap: Costmap) -> Array | None:
            surveys[:] = [survey := survey_room(costmap, driven)]
            if survey is None:
                return None
            for shut in (survey.in_doorways, survey.elsewhere):
                within = replace(costmap, blocked=costmap.blocked | shut)
                goals = frontiers(within) | (survey.lookouts & within.passable)
                if (route := planner_for(within).route_to_nearest(goals)) is not None:
                    return _first_leg(route, driven)
            return None

        return plan_leg

    def on_arrival(self) -> Status:
        return self.replan()

    def without_route(self) -> Status:
        if (survey := self._surveys[0]) is None:
            return self.fail("no floor can be reached from here")
        enclose(self.robot, survey.ring)
        return self.succeed("the room is mapped")


def _first_leg(route: Array, driven: Array) -> Array:
    is_new = scipy.spatial.KDTree(driven).query(route)[0] > _NEAR
    return route[: np.searchsorted(is_new.cumsum(), _LEG / SPACING) + 1]


@action
class MeasureRoom(Action):
    """Find the length and width of the room that the robot keeps to."""

    reads = ("cleaning_job",)

    def start(self) -> None:
        robot = self.robot
        if robot.sparse_mapper:
            size = robot.sparse_mapper.room_size()
            self._job = self.start_job(lambda: size)
            return
        costmap, ring = robot.costmap.snapshot(), robot.fences.enclosure
        hits = robot.map.occupancy.hits.cells.copy()
        self._job = self.start_job(lambda: None if ring is None else room_size(costmap, hits, ring))

    def step(self) -> Status:
        if not self._job.done():
            return self.stand("measuring")
        self.robot.cleaning_job.room_size = size = self._job.result()
        if size is None:
            return self.fail("no room with four walls has been mapped")
        return self.succeed(f"{size[0]:.2f} by {size[1]:.2f} m")
