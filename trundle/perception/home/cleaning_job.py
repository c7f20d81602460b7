"""The cleaning job in hand: which floor it is for, and whether it has been left unfinished."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from trundle.core.geometry import Point
from trundle.core.grid import Grid, filled
from trundle.core.kernels import Array
from trundle.perception.rooms.room_map import RoomMap


@dataclass(frozen=True)
class Scope:
    """The floor that a cleaning job is for: all of it, that inside some rings, or some rooms.

    Rooms count as they were when the job began, even if renamed since. Jobs of the same `name` are
    the same job.
    """

    name: str = "the home"
    rings: tuple[Array, ...] = field(default=(), compare=False)
    rooms: RoomMap | None = field(default=None, compare=False)
    labels: tuple[int, ...] = ()
    zones: tuple[str, ...] = ()  # the name of each ring, if people have marked them
    owes_remembered: bool = True  # not if the floor is chosen by where the robot stands

    def has_room_at(self, point: Point) -> bool:
        """Whether the room at a point of the map is in scope. True if no rooms were chosen."""
        return self.rooms is None or self.rooms.room_at(point).label in self.labels

    def mask(self, grid: Grid, shape: tuple[int, ...]) -> Array | None:
        """The mask of the cells of `grid` that are in scope, or None for all the floor."""
        if self.rooms:
            return np.isin(self.rooms.labels_over(grid, shape), self.labels)
        return filled(self.rings, grid, shape) if self.rings else None


class LeftOut(NamedTuple):
    """Floor that a job was for and did not clean: in which room or zone, its m², and why."""

    name: str
    area: float
    cause: str
    is_chosen_in_vain: bool = False  # most of a room or a zone that was asked for by name

    def __str__(self) -> str:
        return f"{self.area:.1f} m² of {self.name} ({self.cause})"


@dataclass
class CleaningJob:
    """The state of the current cleaning job, which can outlast a run."""

    scope: Scope = field(default_factory=Scope)
    unfinished: str | None = None  # the name of the job that the cleaned floor belongs to
    is_in_hand: bool = False  # this run has worked on it
    is_chosen: bool = False  # this mission has chosen its floor, and so answers for all of it
    written_off: list[LeftOut] = field(default_factory=list)  # floor that something new has taken
    is_between_jobs: bool = False  # one has ended, and the floor has not been looked at since
    room_size: tuple[float, float] | None = None  # of the room that the robot keeps to
    recharge_at: float | None = None  # once the job has been estimated: the level it reckons with
    estimated_seconds: float | None = None  # of the whole run, as first estimated

    @property
    def is_for_all_floor(self) -> bool:
        """Whether a job is under way and covers the whole home."""
        return self.is_in_hand and self.scope == Scope()

    def take_up(self, scope: Scope) -> bool:
        """Start work on a scope. Returns whether that resumes the unfinished job."""
        is_resumed = self.unfinished == scope.name
        self.scope, self.unfinished, self.is_in_hand = scope, scope.name, True
        self.is_between_jobs = False
        self.written_off = self.written_off if is_resumed else []
        return is_resumed

    def note_cleaning(self) -> None:
        """Start a job if none is under way, for a mission that cleans without choosing a floor."""
        if not self.is_in_hand:
            self.take_up(self.scope)

    def finish(self) -> None:
        """Mark the job as complete. Its scope is kept for the report."""
        if self.is_in_hand:
            self.unfinished, self.is_in_hand, self.recharge_at = None, False, None
            self.is_between_jobs = True

    def put_down(self) -> None:
        """Set the job aside when its mission ends. If unfinished, it can be resumed."""
        self.scope, self.is_in_hand, self.recharge_at = Scope(), False, None
        self.is_chosen, self.is_between_jobs = False, True
