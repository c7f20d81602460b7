"""A ring round a light, as an outside pose feed tells it. It ends episodes; no learner sees it."""

import math
from typing import Literal, NamedTuple

from trundle.core.geometry import Point, Pose
from trundle.perception.keys import PerceptionKeys, seeded_rng

End = Literal["reached", "out of bounds", "out of time", "blocked"]

REACH = 0.5
_STARTS = 0.45, 0.7  # of the ring's radius, which leaves room to turn round
_GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))


class Episode(NamedTuple):
    is_test: bool
    began: float
    ended: float
    end: End


class Arena:
    """`light` is in the feed's frame."""

    def __init__(self, board: PerceptionKeys) -> None:
        self._board = board
        self.light, self.radius = (0.0, 0.0), 0.0
        self.episodes: list[Episode] = []
        self.told: Pose | None = None
        self.told_at = board.time
        self._frame, self._start = Pose(), (-1, Pose())

    def update(self) -> None:
        if told := self._board.readings.outside_pose:
            self.told, self.told_at = told, self._board.time
            self._frame = self._board.pose_filter.pose.compose(told.inverse())

    @property
    def light_in_map(self) -> Point:
        return self._frame.to_world(*self.light)

    @property
    def end(self) -> End | None:
        distance = self.told.distance_to(self.light) if self.told else self.radius
        return (
            "reached" if distance <= REACH else "out of bounds" if distance > self.radius else None
        )

    def next_start(self) -> Pose:
        """In the map."""
        if self._start[0] != (number := len(self.episodes)):
            self._start = number, self.drawn_start()
        return self._frame.compose(self._start[1])

    def give_up_start(self) -> None:
        self._start = -1, Pose()

    def drawn_start(self) -> Pose:
        """In the feed's frame. Over the episodes, the light lies evenly all round the robot."""
        rng, number = seeded_rng(self._board), len(self.episodes)
        side, distance = rng.uniform(0, math.tau), self.radius * rng.uniform(*_STARTS)
        return Pose(*self.light, side).compose(Pose(distance, 0.0, number * _GOLDEN_ANGLE))
