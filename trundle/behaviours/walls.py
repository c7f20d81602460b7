"""Driving along walls, without a plan."""

from typing import Annotated, Literal

from py_trees.common import Status
from pydantic import Field

from trundle.behaviours.base import Action, must_turn_on_the_spot
from trundle.behaviours.registry import action
from trundle.control.following.progress import ProgressWatch
from trundle.control.following.wall_following import WallFollower
from trundle.core.units import Length, Size
from trundle.hardware.profile import Profile

_LONGEST_SEARCH = 10.0  # metres driven in search of a wall, before failing


@action
class FollowWall(Action):
    """Drive ahead to a wall, and then this far along it and whatever stands against it."""

    distance: Size
    side: Literal["left", "right"] = "right"
    gap: Annotated[Length, Field(ge=0.04, le=0.3)] = 0.06
    brush: bool = False
    needs = ("lidar or sonar",)

    def validate_robot(self, profile: Profile) -> str | None:
        return must_turn_on_the_spot(profile)

    def start(self) -> None:
        self._follower = WallFollower(
            self.robot.profile, 1 if self.side == "left" else -1, self.gap
        )
        self._searched = self._followed = 0.0
        self._watch = ProgressWatch(patience=8.0)

    def step(self) -> Status:
        robot, follower = self.robot, self._follower
        driven = robot.velocity.linear * robot.dt
        self._followed += driven * follower.has_wall
        self._searched += driven * (not follower.has_wall)
        if self._followed >= self.distance:
            return self.succeed()
        if self._searched > _LONGEST_SEARCH:
            return self.fail(f"there is no wall within {_LONGEST_SEARCH:g} m ahead")
        if self._watch.is_stuck(self._searched + self._followed, robot.dt):
            return self.fail(f"stuck: {robot.veto or 'the wheels get nowhere'}")
        follower.hear(robot.pose, robot.readings.sonars or {})
        felt = robot.hazards.points if robot.sparse_mapper else robot.costmap.obstacle_points()
        left = f"{self.distance - self._followed:.1f} m to go"
        self.feedback_message = left if follower.has_wall else "looking for a wall"
        return self.drive(*follower.steer(robot.pose, felt), brush=self.brush)
