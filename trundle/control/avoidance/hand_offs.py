"""A run's account of its hand-offs."""

from collections import deque
from dataclasses import dataclass, field

from trundle.control.avoidance.experience import Stretch
from trundle.core.geometry import Point, Pose

_SAME_PLACE = 0.5
_TRIES_IN_ONE_PLACE = 5
_STRETCHES_KEPT = 1000


@dataclass
class HandOff:
    """`vetoes` holds the places at which the guard began to refuse."""

    path: list[Point] = field(default_factory=list)
    vetoes: list[Point] = field(default_factory=list)
    fell_back: bool = False


class HandOffs:
    """Where handing off has failed, or keeps coming back, it is given up and left to A*."""

    def __init__(self) -> None:
        self.log: list[HandOff] = []
        self.experience: deque[Stretch] = deque(maxlen=_STRETCHES_KEPT)
        self._place, self._tries = Pose(), 0

    def counts(self) -> dict[str, int]:
        return {
            "hand_offs": len(self.log),
            "vetoes": sum(len(hand_off.vetoes) for hand_off in self.log),
            "fall_backs": sum(hand_off.fell_back for hand_off in self.log),
        }

    def is_worth_trying(self, pose: Pose) -> bool:
        return self._tries < _TRIES_IN_ONE_PLACE or self._has_left(pose)

    def note_try(self, pose: Pose) -> None:
        if self._has_left(pose):
            self._place, self._tries = pose, 0
        self._tries += 1

    def give_up_at(self, pose: Pose) -> None:
        self._place, self._tries = pose, _TRIES_IN_ONE_PLACE

    def _has_left(self, pose: Pose) -> bool:
        return pose.distance_to(self._place.point) > _SAME_PLACE
