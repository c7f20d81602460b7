"""Getting going again: after being carried, with a wheel stuck, or where the way was blocked."""

import math

from py_trees.common import Status

from trundle.behaviours.base import Action, Condition
from trundle.behaviours.registry import action, condition
from trundle.behaviours.travel import Planning, Travel
from trundle.control.escape import most_open_bearing
from trundle.control.follower import turn_rate_for
from trundle.control.guard import STALLED_SPEED
from trundle.control.revisiting import route_to_next_look
from trundle.geometry import Point, wrap
from trundle.perception.relocation import find_pose
from trundle.units import Duration, Size

_ROCKING_SECONDS, _ROCKING_PAUSE = 0.5, 1.5
_LOOKING_SECONDS = 2.5  # for the map to forget what is no longer there
_SHIFTING_SPEED, _SHIFTING_PATIENCE = 0.12, 10.0


@condition
class IsLost(Condition):
    """The robot has been picked up, or what it sees no longer fits its map."""

    def holds(self) -> bool:
        return self.robot.beliefs.is_lost


@action
class Relocalise(Action):
    """Find the robot in its map from what it sees now. Fails unless exactly one place fits."""

    needs = ("lidar",)

    def start(self) -> None:
        beliefs = self.robot.beliefs
        assert beliefs.last_view
        beams, self._believed = beliefs.last_view
        plan, hits = beliefs.floor_plan(), beliefs.occupancy.hits.cells.copy()
        self._job = self.robot.jobs.submit(lambda: find_pose(plan, hits, beams))

    def step(self) -> Status:
        if not self._job.done():
            return self.stand("searching the map")
        if (found := self._job.result()) is None:
            return self.fail("the robot cannot tell where in its map it is")
        self.robot.beliefs.relocate(self._believed, found)
        return self.succeed()


@action
class Wander(Action):
    """Drive a little way toward open floor, without a map, for another view."""

    distance: Size = 0.5
    needs = ("lidar",)

    def start(self) -> None:
        assert self.robot.beliefs.last_view
        beams, self._from = self.robot.beliefs.last_view
        self._heading, self._spent = self._from.theta + most_open_bearing(beams), 0.0

    def step(self) -> Status:
        robot = self.robot
        self._spent += robot.dt
        if self._from.distance_to(robot.pose.point) >= self.distance:
            return self.succeed()
        if self._spent > _SHIFTING_PATIENCE + self.distance / _SHIFTING_SPEED:
            return self.succeed("went as far as there is room")
        if robot.cliff is not None or robot.bump is not None:
            self._heading = robot.pose.theta + math.pi
            return self.drive(-_SHIFTING_SPEED)
        error = wrap(self._heading - robot.pose.theta)
        return self.drive(_SHIFTING_SPEED * (abs(error) < 0.2), turn_rate_for(error, robot.profile))


@condition
class IsStuck(Condition):
    """A wheel that is driven does not turn."""

    def holds(self) -> bool:
        return bool(self.robot.beliefs.wheels.stalled)


@action
class GetUnstuck(Action):
    """Rock gently back and forth until every wheel turns again."""

    patience: Duration = 90.0

    def start(self) -> None:
        self._spent = 0.0

    def step(self) -> Status:
        if not self.robot.beliefs.wheels.stalled:
            return self.succeed()
        self._spent += self.robot.dt
        if self._spent > self.patience:
            return self.fail("a wheel does not turn; it is blocked, or its encoder is dead")
        rock, phase = divmod(self._spent, _ROCKING_PAUSE + _ROCKING_SECONDS)
        if phase < _ROCKING_PAUSE:
            return self.stand("pausing")
        self.feedback_message = "rocking"
        return self.drive(STALLED_SPEED if rock % 2 else -STALLED_SPEED)


@action
class ForgetBlockages(Action):
    """Forget bumps and places where the robot stuck, so that they are tried again."""

    def step(self) -> Status:
        self.robot.beliefs.forget_blockages()
        return self.succeed()


@action
class RevisitBlockages(Travel):
    """Go and look at each place where dirty floor has been cut off since the rooms were found."""

    def start(self) -> None:
        super().start()
        self._looked_from: list[Point] = []
        self._look_left = 0.0

    def step(self) -> Status:
        self._look_left -= self.robot.dt
        return self.stand("looking") if self._look_left > 0 else super().step()

    def planning(self) -> Planning:
        looked_from = list(self._looked_from)
        return lambda plan: route_to_next_look(plan, looked_from)

    def on_arrival(self) -> Status:
        self._looked_from.append(self.robot.pose.point)
        self._look_left = _LOOKING_SECONDS
        return self.replan()

    def without_route(self) -> Status:
        return self.succeed(f"looked at {len(self._looked_from)}")
