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
    staging_point,
)
from trundle.control.following.follower import turn_rate_for
from trundle.control.following.progress import ProgressWatch
from trundle.control.keys import VelocityRequest
from trundle.control.planning.planner import planner_for
from trundle.control.planning.revisiting import route_up_to_blockage
from trundle.control.safety.escape import BACKING_SPEED
from trundle.control.safety.reversing import BLIND_BEHIND
from trundle.core.geometry import wrap
from trundle.core.grid import stamp_disc
from trundle.core.kernels import Array
from trundle.core.units import Size
from trundle.perception.mapping.costmap import Costmap

NO_POWER = "the dock has no power"
NEVER_DOCKED = "the robot has not been on a dock, so it does not know where one is"
_NEARLY, _FACING = 0.02, 0.05  # metres short of a distance, and radians off a heading, that will do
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
    """Back off the dock, or do nothing if the robot is not at it. It fails if the way is blocked,
    unless it has got `at_least` so far. Beyond 30 cm it may turn round to feel its way."""

    distance: Size = 0.3
    at_least: Size | None = None

    def start(self) -> None:
        robot = self.robot
        berth = robot.dock.berth if "dock" in robot else None
        at_dock = robot.docked or (berth and robot.pose.distance_to(berth.point) < _CLEAR_OF_DOCK)
        self._from = robot.pose_filter.unshifted if at_dock else None
        self._watch, self._turned = ProgressWatch(patience=4.0), 0.0
        self._goes_forward = False

    def step(self) -> Status:
        if self._from is None:
            return self.succeed("not docked")
        robot, pose = self.robot, self.robot.pose_filter.unshifted
        backed = self._from.distance_to(pose.point)
        is_far_enough = backed >= self.distance
        self._goes_forward |= robot.veto == BLIND_BEHIND and backed > _CLEAR_OF_DOCK
        away = math.pi if self._goes_forward and not is_far_enough else 0.0
        error = wrap(self._from.theta + away - pose.theta) if self._goes_forward else 0.0
        is_turning = self._goes_forward and abs(robot.velocity.angular) > 4 * _FACING
        if is_far_enough and abs(error) < _FACING and not is_turning:
            return self.succeed()
        self._turned += (
            abs(robot.command.velocity.angular) * robot.dt * (self._turned < 2 * math.tau)
        )
        if self._watch.is_stuck(backed + self._turned, robot.dt):
            return self._stop_short(backed)
        self.feedback_message = "backing off"
        if not self._goes_forward:
            return self.drive(-BACKING_SPEED)
        speed = BACKING_SPEED * (abs(error) < 2 * _FACING and not is_far_enough)
        return self.drive(speed, turn_rate_for(error, robot.profile))

    def _stop_short(self, backed: float) -> Status:
        robot, enough = self.robot, min(self.at_least or math.inf, self.distance - _NEARLY)
        if backed >= enough and not robot.docked:
            return self.succeed("backed off as far as there is room")
        how_far = f"after {100 * backed:.0f} of {100 * self.distance:.0f} cm"
        return self.fail(f"cannot back off the dock: {robot.veto or 'stuck'}, {how_far}")


@action
class WaitForPower(Action):
    """At the berth of a dock that has no power, stand until it has: for 4 h at most, or 30 min if
    its beams still shine. Anywhere else it does nothing."""

    reads = ("dock",)

    def step(self) -> Status:
        dock = self.robot.dock
        if dock.is_worth_waiting_for:
            return self.stand(NO_POWER)
        return self.fail(NO_POWER) if dock.lacks_power and dock.is_silent else self.succeed()


@action
class GoToDock(Navigate):
    """Drive to the place in front of the dock from which `dock` starts."""

    reads = ("dock",)

    def step(self) -> Status:
        if self.robot.docked:
            return self.succeed("docked already")
        return super().step() if self.robot.dock.berth else self.fail(NEVER_DOCKED)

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
class Dock(Action):
    """From in front of the dock, drive onto the contacts: by its beams, or else by where it was.
    With sonars it aims a little to one side after each miss. Does nothing if docked."""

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
            return self.fail(NEVER_DOCKED)
        self._unsettled = _SETTLING_SECONDS
        berth = dock.berth if self._has_beams else groping_for(dock.berth, dock.misses)
        along, left = berth.to_local(*robot.pose.point)
        distance = math.hypot(along, left)
        if distance > 2 * STAGING_DISTANCE:
            return self.fail("the dock is not near; put go_to_dock first")
        is_past = along > _OVERSHOOT and not dock.in_beams
        # A dock that is quite silent may be where it was, with no power.
        is_aside = distance < _BEAMS_NEEDED_WITHIN and dock.is_only_near
        if self._has_beams and (is_past or is_aside):
            return self.fail("the dock's beams cannot be heard where it used to be")
        is_pressed = dock.is_silent and dock.is_at_berth and robot.bump is not None
        if is_past or is_pressed or self._watch.is_stuck(-distance, robot.dt):
            at_dock = distance < _CLEAR_OF_DOCK
            dock.misses += at_dock
            if dock.is_silent and dock.is_at_berth:
                return self.fail(NO_POWER)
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
