"""Leaving the dock and getting back onto it."""

import math

import numpy as np
from py_trees.common import Status

from trundle.behaviours.base import Action, Condition
from trundle.behaviours.navigate import Navigate, Planning
from trundle.behaviours.registry import action, condition
from trundle.control.following.docking import (
    STAGING_DISTANCE,
    approach,
    groping_for,
    search_line,
    staging_point,
)
from trundle.control.following.progress import ProgressWatch
from trundle.control.keys import VelocityRequest
from trundle.control.planning.planner import planner_for
from trundle.control.planning.revisiting import route_up_to_blockage
from trundle.control.safety.escape import BACKING_SPEED
from trundle.core.grid import stamp_disc
from trundle.core.kernels import Array
from trundle.core.units import Size
from trundle.perception.mapping.costmap import Costmap

_NEVER_DOCKED = "the robot has not been on a dock, so it does not know where one is"
_SETTLING_SECONDS = 0.5  # of charging, before docking counts as done
_BEAMS_NEEDED_WITHIN = 0.25  # metres from the berth within which the beams must be heard
_CLEAR_OF_DOCK = 0.1  # metres from the berth within which the robot counts as at the dock
_OVERSHOOT = 0.05  # metres past the berth at which a robot without beams has missed


@condition
class IsDocked(Condition):
    """The robot is on the dock and charging."""

    def holds(self) -> bool:
        return self.robot.docked


@action
class Undock(Action):
    """Back off the dock. Does nothing if the robot is not at it."""

    distance: Size = 0.3

    def start(self) -> None:
        robot = self.robot
        berth = robot.dock.berth if "dock" in robot else None
        at_dock = robot.docked or (berth and robot.pose.distance_to(berth.point) < _CLEAR_OF_DOCK)
        self._from = robot.pose if at_dock else None
        self._watch = ProgressWatch(patience=2.0)

    def step(self) -> Status:
        if self._from is None:
            return self.succeed("not docked")
        backed = self._from.distance_to(self.robot.pose.point)
        if backed >= self.distance:
            return self.succeed()
        if self._watch.is_stuck(backed, self.robot.dt):
            if self.robot.docked:
                return self.fail(f"cannot back off the dock: {self.robot.veto or 'stuck'}")
            return self.succeed("backed off as far as there is room")
        self.feedback_message = "backing off"
        return self.drive(-BACKING_SPEED)


@action
class GoToDock(Navigate):
    """Drive to the place in front of the dock from which `dock` starts."""

    reads = ("dock",)

    def step(self) -> Status:
        if self.robot.docked:
            return self.succeed("docked already")
        return super().step() if self.robot.dock.berth else self.fail(_NEVER_DOCKED)

    def planning(self) -> Planning:
        berth = self.robot.dock.berth
        assert berth
        return lambda costmap: planner_for(costmap).route_to(staging_point(berth), within=0.35)

    def without_route(self) -> Status:
        return self.fail("there is no way to the dock")


@action
class ApproachDock(GoToDock):
    """Drive toward the dock by the way that was open, up to whatever shuts it now."""

    def planning(self) -> Planning:
        berth = self.robot.dock.berth
        assert berth

        def plan_approach(costmap: Costmap) -> Array | None:
            goals = np.zeros_like(costmap.trail)
            stamp_disc(goals, costmap.grid, *staging_point(berth), _CLEAR_OF_DOCK)
            return route_up_to_blockage(costmap, goals)

        return plan_approach


@action
class SearchForDock(GoToDock):
    """Drive to and fro before the dock's wall until its beams show where it has been moved to."""

    needs = ("lidar", "dock_beams")

    def step(self) -> Status:
        return self.succeed("found") if self.robot.dock.on_axis else super().step()

    def planning(self) -> Planning:
        berth = self.robot.dock.berth
        assert berth
        return lambda costmap: planner_for(costmap).route_through(search_line(berth), within=0.5)

    def on_arrival(self) -> Status:
        return self.fail("the dock's beams cannot be heard near where it used to be")


@action
class Dock(Action):
    """From in front of the dock, drive onto the contacts: by its beams, or with sonars by where
    it was, a little to one side after each miss. Does nothing if docked."""

    needs = ("dock_beams or sonar",)
    drives = True
    reads = ("dock",)

    def start(self) -> None:
        self._watch = ProgressWatch(patience=6.0)
        self._unsettled = 0.0
        self._has_beams = "dock_beams" in self.robot.profile.capabilities

    def step(self) -> Status:
        robot, dock = self.robot, self.robot.dock
        if robot.docked:
            self._unsettled -= robot.dt
            return self.stand("settling") if self._unsettled > 0 else self.succeed("charging")
        if dock.berth is None:
            return self.fail(_NEVER_DOCKED)
        self._unsettled = _SETTLING_SECONDS
        berth = dock.berth if self._has_beams else groping_for(dock.berth, dock.misses)
        along, left = berth.to_local(*robot.pose.point)
        distance = math.hypot(along, left)
        if distance > 2 * STAGING_DISTANCE:
            return self.fail("the dock is not near; put go_to_dock first")
        if self._has_beams and distance < _BEAMS_NEEDED_WITHIN and not dock.in_beams:
            return self.fail("the dock's beams cannot be heard where it used to be")
        is_past = along > _OVERSHOOT and not self._has_beams
        if is_past or self._watch.is_stuck(-distance, robot.dt):
            at_dock = distance < _CLEAR_OF_DOCK
            dock.misses += at_dock
            return self.fail("the dock does not charge" if at_dock else "the way in is blocked")
        robot.request = VelocityRequest(
            approach(berth, robot.pose, robot.velocity, robot.profile), docking=True
        )
        self.feedback_message = f"{distance * 100:.0f} cm to go"
        return Status.RUNNING


@condition
class HasDock(Condition):
    """The robot knows where its dock is, and is not keeping to a room that has none."""

    reads = ("dock",)

    def holds(self) -> bool:
        robot = self.robot
        return robot.dock.berth is not None and robot.fences.encloses(robot.dock.berth.point)
