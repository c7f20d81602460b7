"""Conditions on the battery's charge, and the action that charges it."""

from typing import Any

from py_trees.common import Status

from trundle.behaviours.base import Action, Condition
from trundle.behaviours.docking import NO_POWER
from trundle.behaviours.registry import action, condition
from trundle.control.following.progress import ProgressWatch
from trundle.core.units import Duration, Share

_CHARGING_PATIENCE = 300.0  # seconds that the charge may go without rising
_GAUGE_STEP = 0.002  # the least change of charge that counts, as a share from 0 to 1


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
        return self.robot.battery_state.seconds_left < self.time


@condition
class BatteryNeededForWayHome(Condition):
    """Setting out for the dock now would leave no more than the reserve."""

    reserve: Share = 0.08

    reads = ("way_home",)

    def setup(self, **context: Any) -> None:
        super().setup(**context)
        if "way_home" in (robot := self.robot):  # it is not, in a branch that `has` rules out
            robot.way_home.reserve = max(robot.way_home.reserve, self.reserve)

    def holds(self) -> bool:
        return self.robot.way_home.takes(self.robot.battery, self.reserve)


@action
class Charge(Action):
    """Stand on the dock until the battery has reached a level. It waits through an outage as
    `wait_for_power` does."""

    level: Share = 0.95

    reads = ("dock",)

    def start(self) -> None:
        self._watch = ProgressWatch(_CHARGING_PATIENCE, _GAUGE_STEP)

    def step(self) -> Status:
        robot = self.robot
        if robot.battery >= self.level - _GAUGE_STEP:
            return self.succeed()
        if robot.dock.is_worth_waiting_for:
            self.start()
            return self.stand(NO_POWER)
        if not robot.docked:
            return self.fail(NO_POWER if robot.dock.lacks_power else "the robot is not on the dock")
        if self._watch.is_stuck(robot.battery, robot.dt):
            return self.fail(f"the charge has stopped rising at {robot.battery:.0%}")
        return self.stand(f"{robot.battery:.0%} of {self.level:.0%}")
