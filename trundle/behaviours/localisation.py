"""Knowing where the robot is: finding itself in its map, and mending the map when a loop closes."""

import math

from py_trees.common import Status

from trundle.behaviours.base import Action, Condition
from trundle.behaviours.registry import action, condition
from trundle.control.following.pure_pursuit import turn_rate_for
from trundle.control.safety.escape import most_open_bearing
from trundle.core.geometry import wrap
from trundle.core.units import Size
from trundle.perception.localisation.places import likely_places

_SHIFTING_SHARE, _SHIFTING_PATIENCE = 0.4, 10.0  # of the top speed; seconds


@condition
class IsLost(Condition):
    """The robot has yet to find itself in a given map, was picked up, or sees what does not fit."""

    def holds(self) -> bool:
        return self.robot.beliefs.is_lost


@action
class Relocalise(Action):
    """Find the robot in its map from what it has seen. Fails unless exactly one place fits."""

    needs = ("lidar",)

    def start(self) -> None:
        beliefs = self.robot.beliefs
        assert beliefs.sight.last_view
        beams, self._seen_from = beliefs.sight.last_view[0], beliefs.localiser.scanned_at
        costmap, hits = beliefs.floor_plan(), beliefs.occupancy.hits.cells.copy()
        self._job = self.robot.jobs.submit(lambda: likely_places(costmap, hits, beams))

    def step(self) -> Status:
        if not self._job.done():
            return self.stand("searching the map")
        beliefs, places = self.robot.beliefs, self._job.result()
        assert beliefs.sight.last_view
        heading = beliefs.sight.last_view[1].theta
        found = beliefs.localiser.find(beliefs.chart.field, places, self._seen_from, heading)
        if found is None:
            return self.fail("the robot cannot tell where in its map it is")
        beliefs.relocate(found)
        return self.succeed()


@action
class Wander(Action):
    """Drive a little way toward open floor, without a map, for another view."""

    distance: Size = 0.5
    needs = ("lidar",)

    def start(self) -> None:
        assert self.robot.beliefs.sight.last_view
        beams, self._from = self.robot.beliefs.sight.last_view
        self._heading, self._spent = self._from.theta + most_open_bearing(beams), 0.0

    def step(self) -> Status:
        robot = self.robot
        speed = _SHIFTING_SHARE * robot.profile.drive.max_speed
        self._spent += robot.dt
        if self._from.distance_to(robot.pose.point) >= self.distance:
            return self.succeed()
        if self._spent > _SHIFTING_PATIENCE + self.distance / speed:
            return self.succeed("went as far as there is room")
        if robot.cliff is not None or robot.bump is not None:
            self._heading = robot.pose.theta + math.pi
            return self.drive(-speed)
        error = wrap(self._heading - robot.pose.theta)
        return self.drive(speed * (abs(error) < 0.2), turn_rate_for(error, robot.profile))


@condition
class LoopFound(Condition):
    """The robot has come back to a place by another way, and its map does not quite join up."""

    def holds(self) -> bool:
        loops = self.robot.beliefs.loops
        return loops is not None and loops.has_correction


@action
class CloseLoop(Action):
    """Make the map again so that it joins up. Cleaned floor, hazards, rooms and dock move too."""

    def start(self) -> None:
        beliefs = self.robot.beliefs
        is_due = beliefs.loops is not None and beliefs.loops.has_correction
        self._job = self.robot.jobs.submit(beliefs.rebuilding()) if is_due else None

    def step(self) -> Status:
        if self._job is None:
            return self.succeed("the map joins up")
        if not self._job.done():
            return self.stand("making the map again")
        before, beliefs = self.robot.pose, self.robot.beliefs
        beliefs.adopt(self._job.result())
        return self.succeed(
            f"moved by {100 * before.distance_to(beliefs.filter.pose.point):.0f} cm"
        )
