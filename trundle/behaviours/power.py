"""The battery."""

import math
from typing import Any

import numpy as np
from py_trees.common import Status

from trundle.behaviours.base import Action, Condition
from trundle.behaviours.registry import action, condition
from trundle.control.following.progress import ProgressWatch
from trundle.control.planning.planner import Planner
from trundle.core.jobs import Job
from trundle.core.units import Duration, Share
from trundle.perception.mapping.costmap import Costmap

_MEASURE_AFTER = 3.0  # metres driven
_HOMEWARD_PACE = 0.4  # of top speed, allowing for turns and detours
_DOCKING_SECONDS = 60.0
_CHARGING_PATIENCE = 300.0
_GAUGE_STEP = 0.002


@condition
class BatteryBelow(Condition):
    """The charge is under a level."""

    level: Share

    def holds(self) -> bool:
        return self.robot.battery < self.level

    def implies(self, other: Condition) -> bool:
        return isinstance(other, BatteryBelow) and self.level <= other.level


@condition
class TimeLeftBelow(Condition):
    """At the last minute's drain, the battery would be flat within this time."""

    time: Duration

    def holds(self) -> bool:
        return self.robot.beliefs.battery.seconds_left < self.time


@condition
class BatteryNeededForWayHome(Condition):
    """Setting out for the dock now would leave no more than the reserve."""

    reserve: Share = 0.08

    def setup(self, **context: Any) -> None:
        super().setup(**context)
        self._job: Job[float] | None = None
        self._way_home = self._driven_since = 0.0

    def holds(self) -> bool:
        robot = self.robot
        if robot.docked:
            self._way_home = self._driven_since = 0.0
        self._driven_since += abs(robot.velocity.linear) * robot.dt
        if self._job and self._job.done():
            self._way_home, self._driven_since, self._job = self._job.result(), 0.0, None
        # The way home is at most what it was plus what has been driven since, so it is measured
        # again only when that bound is not good enough.
        if not self._too_far(self._way_home + self._driven_since):
            return False
        if self._job is None and self._driven_since > _MEASURE_AFTER:
            costmap = robot.beliefs.floor_plan()
            self._job = robot.jobs.submit(lambda: _way_home(costmap))
        return self._too_far(self._way_home + _MEASURE_AFTER)

    def _too_far(self, distance: float) -> bool:
        seconds = distance / (_HOMEWARD_PACE * self.robot.profile.drive.max_speed)
        needed = self.robot.beliefs.battery.needed_to_drive(seconds + _DOCKING_SECONDS)
        return self.robot.battery < needed + self.reserve


def _way_home(costmap: Costmap) -> float:
    """How far it is to drive to the dock; as the crow flies if no way is known."""
    dock = costmap.dock or costmap.pose.point
    driven = float(Planner(costmap).distances(np.array([costmap.pose.point, dock]))[0, 1])
    return driven if math.isfinite(driven) else costmap.pose.distance_to(dock)


@action
class Charge(Action):
    """Stand on the dock until the battery has reached a level."""

    level: Share = 0.95

    def start(self) -> None:
        self._watch = ProgressWatch(_CHARGING_PATIENCE, _GAUGE_STEP)

    def step(self) -> Status:
        robot = self.robot
        if robot.battery >= self.level - _GAUGE_STEP:
            return self.succeed()
        if not robot.docked:
            return self.fail("the robot is not on the dock")
        if self._watch.is_stuck(robot.battery, robot.dt):
            return self.fail(f"the charge has stopped rising at {robot.battery:.0%}")
        return self.stand(f"{robot.battery:.0%} of {self.level:.0%}")
