"""The circular arena round a light, tracked by an external pose feed.

It decides when an episode ends. The learner never sees it.
"""

import math
from typing import Literal, NamedTuple

from trundle.core.geometry import Point, Pose
from trundle.perception.keys import PerceptionKeys, seeded_rng

End = Literal["reached", "out of bounds", "out of time", "blocked"]

REACH = 0.5  # metres from the light that count as having reached it
_STARTS = 0.45, 0.7  # a start's distance, as shares of the radius: leaves room to turn round
_GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))  # radians between successive start headings


class Episode(NamedTuple):
    """One finished attempt to reach the light. `began` and `ended` are run times in seconds."""

    is_test: bool
    began: float
    ended: float
    end: End


class Arena:
    """The arena's circle, the robot's place in it, and the episodes so far.

    `light` and `told`, the feed's latest pose of the robot, are in the feed's frame.
    """

    def __init__(self, board: PerceptionKeys) -> None:
        self._board = board
        self.light, self.radius = (0.0, 0.0), 0.0
        self.episodes: list[Episode] = []
        self.told: Pose | None = None
        self.told_at = board.time
        self._frame, self._start = Pose(), (-1, Pose())

    def update(self) -> None:
        """Take the feed's newest pose, if any, and align the feed's frame with the map by it."""
        if told := self._board.readings.outside_pose:
            self.told, self.told_at = told, self._board.time
            self._frame = self._board.pose_filter.pose.compose(told.inverse())

    @property
    def light_in_map(self) -> Point:
        """The light's position in the map frame, in metres."""
        return self._frame.to_world(*self.light)

    @property
    def end(self) -> End | None:
        """How the robot's position ends an episode: at the light or out of bounds; else None."""
        distance = self.told.distance_to(self.light) if self.told else self.radius
        return (
            "reached" if distance <= REACH else "out of bounds" if distance > self.radius else None
        )

    def next_start(self) -> Pose:
        """The next episode's start pose in the map frame. It is drawn once for each episode."""
        if self._start[0] != (number := len(self.episodes)):
            self._start = number, self.drawn_start()
        return self._frame.compose(self._start[1])

    def give_up_start(self) -> None:
        """Discard the start pose, so that `next_start` draws another."""
        self._start = -1, Pose()

    def drawn_start(self) -> Pose:
        """A random start pose in the feed's frame.

        Over the episodes, the light's bearing from the robot is spread evenly.
        """
        rng, number = seeded_rng(self._board), len(self.episodes)
        side, distance = rng.uniform(0, math.tau), self.radius * rng.uniform(*_STARTS)
        return Pose(*self.light, side).compose(Pose(distance, 0.0, number * _GOLDEN_ANGLE))
