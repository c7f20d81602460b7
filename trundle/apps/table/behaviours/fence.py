"""Learning a table's outline, and keeping inside the fence that it makes."""

from pathlib import Path
from typing import Annotated

import numpy as np
from py_trees.common import Status
from pydantic import Field

from trundle.apps.table.behaviours.edges import Feeling, OnTable
from trundle.apps.table.corners import Corners
from trundle.apps.table.files import load_fence
from trundle.apps.table.outline import shrunk, size_of
from trundle.apps.table.placing import place_outline
from trundle.apps.table.steering import SHORTEST_LEG, open_turn, room_ahead, standoff
from trundle.apps.table.survey import survey_table
from trundle.behaviours.base import Action, Condition
from trundle.behaviours.registry import action, condition
from trundle.core.formats.schema import OR_NONE, readable_by
from trundle.core.formats.shapes import is_within
from trundle.core.geometry import Point
from trundle.core.kernels import Array
from trundle.core.units import Length, Size
from trundle.perception.keys import seeded_rng
from trundle.perception.mapping.segments import points_along
from trundle.perception.revisions import enclose

_NO_LAP = "the robot has not been round the table; use go-round-table first"
_FENCE_FITS = 0.025  # the greatest residual, in metres, of a stored outline that fits this table


@action
class LearnTable(OnTable, Action):
    """From a lap each way round the table, train the network that gives its outline."""

    def start(self) -> None:
        lap, trail = self.table.lap, self.table.trail
        has_lap = lap is not None and lap.is_complete
        self._job = self.start_job(lambda: survey_table(trail)) if has_lap else None

    def step(self) -> Status:
        if self._job is None:
            return self.fail(_NO_LAP)
        if not self._job.done():
            return self.stand("learning")
        survey = self._job.result()
        if survey is None:
            return self.fail(
                "there are no two laps that agree; the wheels may have slipped, or met something"
            )
        self.table.survey, self.table.stored = survey, survey.outline
        self.table.adopt(self.robot, survey.closure, survey.outline)
        return self.succeed("{:.2f} by {:.2f} m".format(*size_of(survey.outline)))


@action
class RecallFence(OnTable, Action):
    """Take the fence.yaml of an earlier run; or with `none`, nothing."""

    file: Annotated[Annotated[Path, readable_by(load_fence)] | None, OR_NONE]

    def step(self) -> Status:
        if self.file:
            self.table.stored, self.table.outline = load_fence(self.file), None
        return self.succeed()


@condition
class HasFence(OnTable, Condition):
    """A table's outline has been learnt or recalled."""

    def holds(self) -> bool:
        return self.table.stored is not None


@condition
class FenceIsStale(OnTable, Condition):
    """The fence has not been placed; or since then the wheels have rolled so far, or an edge has
    been met."""

    distance: Size = 3.0

    def holds(self) -> bool:
        table = self.table
        return table.outline is None or table.has_met_edge or table.rolled > self.distance


@action
class PlaceFence(OnTable, Action):
    """From a lap round the table, find where the robot is within its outline."""

    def start(self) -> None:
        table, self._job = self.table, None
        trail, stored = table.trail, table.stored
        if stored is not None and table.lap and table.lap.is_complete:
            self._job = self.start_job(lambda: place_outline(stored, trail))

    def step(self) -> Status:
        if self.table.stored is None:
            return self.fail("there is no fence; use recall_fence or map-table first")
        if self._job is None:
            return self.fail(_NO_LAP)
        if not self._job.done():
            return self.stand("fitting")
        closure, outline, residual = self._job.result()
        if residual > _FENCE_FITS:
            cause = f"the edge is {100 * residual:.0f} cm from the fence in places"
            return self.fail(f"{cause}; if this is another table, run map-table on it")
        self.table.adopt(self.robot, closure, outline)
        return self.succeed()


@action
class KeepInsideFence(Feeling):
    """Drive in from the edge. From then on the guard keeps the body `margin` inside the outline."""

    margin: Annotated[Length, Field(ge=0, le=1)] = 0.02

    def start(self) -> None:
        super().start()
        robot, outline = self.robot, self.table.outline
        enclose(robot, None)
        self._way: tuple[float, float] | None = None
        if outline is not None and (goal := self._nearest_place(outline)):
            distance = robot.pose.distance_to(goal)
            self._way = robot.pose.bearing_to(goal) if distance else 0.0, distance

    def step(self) -> Status:
        table = self.table
        if table.outline is None:
            return self.fail("the fence has not been placed; use place_fence or map-table first")
        if self._way is None or table.surely_off & Corners.FRONT:
            return self.fail(f"a margin of {100 * self.margin:g} cm leaves the robot no room here")
        if status := self.turn_by(self._way[0]) or self.drive_for(self._way[1]):
            return status
        table.fence = shrunk(table.outline, self.margin)
        enclose(self.robot, table.fence)
        return self.succeed()

    def _nearest_place(self, outline: Array) -> Point | None:
        """The nearest point at which the whole body is inside the fence, if there is one."""
        here = self.robot.pose.point
        if (ring := shrunk(outline, self.margin + standoff(self.robot.profile))) is None:
            return None
        places = points_along(np.stack([ring, np.roll(ring, -1, axis=0)], axis=1), 0.005)[0]
        x, y = places[np.hypot(*(places - here).T).argmin()].tolist()
        return here if is_within(ring, here) else (x, y)


@action
class TurnAtRandom(Feeling):
    """Turn on the spot, toward any side where there is room to drive."""

    def start(self) -> None:
        super().start()
        robot = self.robot
        self._angle = open_turn(
            robot.costmap.obstacle_points(), robot.pose, robot.profile, seeded_rng(robot)
        )

    def step(self) -> Status:
        if self._angle is None:
            return self.fail("there is no room to drive inside the fence")
        return self.turn_by(self._angle) or self.succeed()


@action
class DriveToFence(Feeling):
    """Drive straight on, until the fence or an edge is just ahead."""

    def step(self) -> Status:
        robot = self.robot
        if self.table.off & Corners.FRONT:
            return self.stop_at_edge()
        room = room_ahead(robot.costmap.obstacle_points(), robot.pose, robot.profile)
        return self.succeed() if room < SHORTEST_LEG else self.roll(1, room)
