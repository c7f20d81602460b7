"""A run's log of hand-offs: the spells in which a local planner steers round an obstacle."""

from collections import deque
from dataclasses import dataclass, field

from trundle.control.avoidance.experience import Stretch
from trundle.core.geometry import Point, Pose

_SAME_PLACE = 0.5  # metres within which tries count as made in one place
_TRIES_IN_ONE_PLACE = 5
_STRETCHES_KEPT = 1000  # recorded hand-offs kept for training


@dataclass
class HandOff:
    """One spell of steering by a local planner.

    `path` is where the robot drove, and `vetoes` where the guard began to refuse, in the map frame.
    """

    path: list[Point] = field(default_factory=list)
    vetoes: list[Point] = field(default_factory=list)
    fell_back: bool = False


class HandOffs:
    """The hand-offs of a run, and whether another is worth trying.

    Where handing off has failed, or keeps recurring, the obstacle is left to the global planner.
    """

    def __init__(self) -> None:
        self.log: list[HandOff] = []
        self.experience: deque[Stretch] = deque(maxlen=_STRETCHES_KEPT)
        self._place, self._tries = Pose(), 0

    def counts(self) -> dict[str, int]:
        """The numbers of hand-offs, vetoes and fall-backs so far."""
        return {
            "hand_offs": len(self.log),
            "vetoes": sum(len(hand_off.vetoes) for hand_off in self.log),
            "fall_backs": sum(hand_off.fell_back for hand_off in self.log),
        }

    def is_worth_trying(self, pose: Pose) -> bool:
        """Whether the robot has tries left in this place, or has moved on from it."""
        return self._tries < _TRIES_IN_ONE_PLACE or self._has_left(pose)

    def note_try(self, pose: Pose) -> None:
        """Count a hand-off at this pose. The count restarts in a new place."""
        if self._has_left(pose):
            self._place, self._tries = pose, 0
        self._tries += 1

    def give_up_at(self, pose: Pose) -> None:
        """Allow no more hand-offs until the robot has left this place."""
        self._place, self._tries = pose, _TRIES_IN_ONE_PLACE

    def _has_left(self, pose: Pose) -> bool:
        return pose.distance_to(self._place.point) > _SAME_PLACE
