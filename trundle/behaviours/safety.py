"""Drops and touches. The guard has already stopped the robot; these get it going again."""

from py_trees.common import Status

from trundle.behaviours.base import Action, Condition
from trundle.behaviours.registry import action, condition
from trundle.behaviours.robot import Robot
from trundle.control.blind_spots import is_blind_between_wheels
from trundle.control.escape import BACKING_SPEED, escape, nearest_of
from trundle.control.progress import ProgressWatch
from trundle.units import Size

_CENTIMETRE = 0.01


@condition
class CliffAhead(Condition):
    """A cliff sensor sees no floor."""

    needs = ("cliff",)

    def holds(self) -> bool:
        return self.robot.cliff is not None


@condition
class Bumped(Condition):
    """A bumper is pressed, by something other than the dock."""

    needs = ("bumper",)

    def holds(self) -> bool:
        return _is_bumped(self.robot)


@condition
class AtHazard(Condition):
    """`cliff_ahead` or `bumped`, by whichever of their sensors the robot has."""

    def holds(self) -> bool:
        robot = self.robot
        return robot.cliff is not None or _is_bumped(robot)


def _is_bumped(robot: Robot) -> bool:
    return robot.bump is not None and not robot.beliefs.dock.is_near


@action
class BackAway(Action):
    """Move off from the nearest drop or bump until the body is a gap away from it."""

    gap: Size = 0.04

    def start(self) -> None:
        self._watch = ProgressWatch(patience=4.0)
        # Such a robot cannot tell how an edge runs, and only the way that it came is safe.
        self._retraces = self.robot.cliff is not None and is_blind_between_wheels(
            self.robot.profile
        )

    def step(self) -> Status:
        robot = self.robot
        to_robot, radius = robot.pose.inverse(), robot.profile.body.radius
        distance, bearing = nearest_of(to_robot.transform(robot.beliefs.hazards.points))
        felt = robot.cliff is not None or robot.bump is not None
        if distance >= radius + self.gap and not felt:
            return self.succeed()
        if self._watch.is_stuck(distance // _CENTIMETRE, robot.dt):
            if felt:
                return self.fail(f"cannot get away: {robot.veto or 'stuck'}")
            return self.succeed("moved off as far as there is room")
        self.feedback_message = "backing away"
        if self._retraces:
            return self.drive(-BACKING_SPEED)
        return self.drive(*escape(bearing, to_robot.transform(robot.beliefs.obstacles), radius))
