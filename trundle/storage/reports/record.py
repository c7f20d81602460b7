"""All that is known of a finished run, as plain data."""

from dataclasses import dataclass
from typing import Any

from trundle.control.avoidance.hand_offs import HandOffs
from trundle.core.errors import InputError
from trundle.core.geometry import Pose
from trundle.core.grid import Grid
from trundle.core.kernels import Array
from trundle.perception.beliefs import Beliefs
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
    mission: str
    outcome: Outcome
    beliefs: Beliefs
    hand_offs: HandOffs
    tick_seconds: Array
    wall_seconds: float
    truth: Truth | None
    unsaved: InputError | None = None  # why the home could not be saved at the end
