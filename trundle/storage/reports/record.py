"""All that is known of a finished run, as plain data."""

from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from trundle.behaviours.robot import Robot
from trundle.control.avoidance.hand_offs import HandOffs
from trundle.core.errors import InputError
from trundle.core.geometry import Pose
from trundle.core.grid import Grid
from trundle.core.kernels import Array
from trundle.perception.home.cleaning_job import CleaningJob, LeftOut
from trundle.perception.rooms.room_map import RoomMap
from trundle.trees.run import Outcome


@dataclass(frozen=True)
class Truth:
    """What only a simulator knows. The masks lie on `grid`, in the frame `axes`."""

    world: str
    seed: int
    measures: dict[str, Any]
    track: Array  # a row a tick
    track_columns: tuple[str, ...]
    map_frame: Pose  # where the robot's map lies in the world
    axes: Pose
    grid: Grid
    cleanable: Array
    swept: Array


@dataclass(frozen=True)
class Record:
    """A finished run: its outcome, its blackboard, how long its ticks took, and any truth."""

    mission: str
    outcome: Outcome
    robot: Robot  # the blackboard as the run left it
    tick_count: int
    tick_seconds: Array  # of the ticks that were not idle
    wall_seconds: float
    truth: Truth | None
    left_out: list[LeftOut]  # by the last cleaning job
    unsaved: InputError | None = None  # why the home could not be saved at the end
    inputs: Collection[Path] = ()  # the files that the run was made from
    folder: Path | None = None  # the one that has been cleared for it

    @property
    def hand_offs(self) -> HandOffs:
        """The run's hand-offs to a local planner; empty if no step of the mission hands off."""
        return self.robot.hand_offs if "hand_offs" in self.robot else HandOffs()

    @property
    def cleaning_job(self) -> CleaningJob:
        """The run's cleaning job; one that has not begun if the mission does not clean."""
        return self.robot.cleaning_job if "cleaning_job" in self.robot else CleaningJob()

    @property
    def room_map(self) -> RoomMap | None:
        """The rooms, if any were found."""
        return self.robot.layout.room_map if "layout" in self.robot else None
