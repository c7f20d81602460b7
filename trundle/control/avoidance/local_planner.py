"""What a method of avoidance is given, and what it answers."""

import math
from typing import NamedTuple, Protocol

import numpy as np

from trundle.core.geometry import Point, Pose, Twist
from trundle.core.kernels import Array
from trundle.perception.keys import PerceptionKeys


class Situation(NamedTuple):
    """`points` are the last scan's hits and the remembered hazards; they and `goal` are in the
    robot's frame."""

    points: Array
    goal: Array
    velocity: Twist
    pose: Pose

    @classmethod
    def of(cls, board: PerceptionKeys, goal: Point) -> "Situation":
        pose = board.pose_filter.pose
        points = pose.inverse().transform(np.vstack([board.scan_buffer.hits, board.hazards.points]))
        return cls(points, np.array(pose.to_local(*goal)), board.pose_filter.velocity, pose)

    def is_barred(self, radius: float) -> bool:
        """Whether a body of that size would meet a point on the straight way to the goal."""
        distance = math.hypot(*self.goal)
        along, aside = Pose(theta=-Pose().bearing_to(self.goal.tolist())).transform(self.points).T
        return bool(((along > 0) & (along < distance) & (np.abs(aside) < radius)).any())


class LocalPlanner(Protocol):
    def steer(self, situation: Situation) -> Twist:
        """Called on every tick of one hand-off."""
