"""Leaves that notice drops and bumps, and back away once the guard has stopped the robot."""

import math
from typing import Any

from py_trees.common import Status

from trundle.behaviours.base import Action, Condition
from trundle.behaviours.registry import action, condition
from trundle.behaviours.robot import Robot
from trundle.control.following.follower import turn_rate_for
from trundle.control.following.progress import ProgressWatch
from trundle.control.safety.collision import free_travel
from trundle.control.safety.escape import BACKING_SPEED, escape, middle_of, nearest_of
from trundle.control.safety.reversing import BLIND_BEHIND
from trundle.core.geometry import Pose, Twist, clamp
from trundle.core.units import Size

# metres: a small step; the roll after stopping; how near is the same place as last time
_CENTIMETRE, _COASTING, _SAME_PLACE = 0.01, 0.03, 0.1
_ON_THE_SPOT, _FACING = 0.02, 0.1  # m/s; radians
_TURNING_AWAY, _BEHIND = 1.0, math.radians(135)  # rad/s, until the hazard has this bearing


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
    return robot.bump is not None and not ("dock" in robot and robot.dock.is_near)


@action
class BackAway(Action):
    """Move off from the nearest drop or bump until the body is a gap away from it."""

    gap: Size = 0.04

    def setup(self, **context: Any) -> None:
        super().setup(**context)
        self._last_began, self._risked = (math.inf, math.inf), 0.0

    def start(self) -> None:
        self._watch = ProgressWatch(patience=4.0)
        # Such a robot cannot tell how an edge runs. It leaves as it came, or if it felt the edge
        # while turning on the spot, faces it first.
        robot = self.robot
        is_blind = robot.blind_spots is not None and robot.blind_spots.is_blind_between_wheels
        self._retraces = robot.cliff is not None and is_blind
        self._is_facing_up = self._retraces and abs(robot.velocity.linear) < _ON_THE_SPOT
        self._goes_forward = False  # once the guard has refused to let it reverse
        self._way_back: tuple[Pose, float] | None = None

    def step(self) -> Status:
        robot = self.robot
        to_robot, radius = robot.pose.inverse(), robot.profile.body.radius
        distance, bearing = nearest_of(to_robot.transform(robot.hazards.points))
        felt = robot.cliff is not None or robot.bump is not None
        if self._is_facing_up:
            error = middle_of(to_robot.transform(robot.hazards.drops), radius + _CENTIMETRE)
            if abs(error) > _FACING and not robot.veto:
                return self.drive(angular=clamp(turn_rate_for(error, robot.profile), 1.0))
            self._is_facing_up = False
        if distance >= radius + self.gap and not felt:
            return self.succeed()
        if self._retraces and self._is_at_trails_end() and not felt:
            return self.succeed("moved off as far as the floor is known")
        if self._watch.is_stuck(distance, robot.dt):
            if felt:
                return self.fail(f"cannot get away: {robot.veto or 'stuck'}")
            return self.succeed("moved off as far as there is room")
        self.feedback_message = "backing away"
        if robot.veto == BLIND_BEHIND and not self._goes_forward:
            self._goes_forward, self._watch = True, ProgressWatch(patience=6.0)
        if self._goes_forward and abs(bearing) < _BEHIND:
            return self.drive(angular=-math.copysign(_TURNING_AWAY, bearing))
        obstacles, back = (
            to_robot.transform(robot.costmap.obstacle_points()),
            Twist(-BACKING_SPEED, 0.0),
        )
        if (
            self._retraces
            and free_travel(obstacles, Pose(), back, robot.profile.guarded_radius) > 0
        ):
            return self.drive(*back)
        return self.drive(*escape(bearing, obstacles, robot.profile.guarded_radius))

    def _is_at_trails_end(self) -> bool:
        """Whether it has reversed as far as the floor is known.

        It has no sensor behind, and in a table's corner there is another edge.
        """
        robot = self.robot
        if self._way_back is None:
            known = robot.map.tracks.trail_behind(robot.pose, robot.profile.body.radius * 2)
            is_again = robot.pose.distance_to(self._last_began) < _SAME_PLACE
            # If a short way did not free it, a little more has to be risked.
            self._risked = self._risked + _CENTIMETRE if is_again else -_COASTING
            self._way_back, self._last_began = (robot.pose, known + self._risked), robot.pose.point
        start, allowed = self._way_back
        return -start.to_local(*robot.pose.point)[0] >= allowed
