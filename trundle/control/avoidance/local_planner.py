"""The interface of a local planner, and its input."""

import math
from typing import NamedTuple, Protocol

import numpy as np

from trundle.core.geometry import Point, Pose, Twist
from trundle.core.kernels import Array
from trundle.perception.keys import PerceptionKeys


class Situation(NamedTuple):
    """A local planner's input for one tick.

    `points` are the last scan's hits and the remembered hazards. They and `goal` are in the robot
    frame, in metres. `pose` is in the map frame.
    """

    points: Array
    goal: Array
    velocity: Twist
    pose: Pose

    @classmethod
    def of(cls, board: PerceptionKeys, goal: Point) -> "Situation":
        """The current situation, from the blackboard and a goal in the map frame."""
        pose = board.pose_filter.pose
        points = pose.inverse().transform(np.vstack([board.scan_buffer.hits, board.hazards.points]))
        return cls(points, np.array(pose.to_local(*goal)), board.pose_filter.velocity, pose)

    def is_barred(self, radius: float) -> bool:
        """Whether a body of that size would meet a point on the straight way to the goal."""
        distance = math.hypot(*self.goal)
        along, aside = Pose(theta=-Pose().bearing_to(self.goal.tolist())).transform(self.points).T
        return bool(((along > 0) & (along < distance) & (np.abs(aside) < radius)).any())


class LocalPlanner(Protocol):
    """Steers toward a nearby goal, round obstacles that the path did not allow for."""

    def steer(self, situation: Situation) -> Twist:
        """The velocity to request, in m/s and rad/s. Called on every tick of one hand-off."""
