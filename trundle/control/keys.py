"""The blackboard keys that control and the tree write. `perception.keys` has the others."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol

from trundle.control.avoidance.hand_offs import HandOffs
from trundle.control.following.exact import Series
from trundle.control.following.planned_path import PathWatch, PlannedPath
from trundle.control.planning.way_home import WayHome
from trundle.control.safety.power_manager import PowerManager
from trundle.control.safety.reversing import FeltFloor
from trundle.core.blackboard import Key
from trundle.core.geometry import Point, Twist
from trundle.core.jobs import Jobs
from trundle.core.modules import Module
from trundle.hardware.profile import Profile
from trundle.perception.keys import PerceptionKeys
from trundle.perception.obstacles import Obstacle
from trundle.perception.rooms.room_map import Room


class VelocityRequest(NamedTuple):
    """What the tree asks of the guard in one tick.

    `docking` asks permission to touch the dock, and `touching` to touch whatever lies within a disc
    of the map.
    """

    velocity: Twist = Twist()
    brush: bool = False
    docking: bool = False
    touching: Obstacle | None = None


class OperatorInput(NamedTuple):
    """What people have asked of the robot, as of one tick."""

    wake_calls: int = 0
    stick: Twist = Twist()  # how someone steers by hand
    is_held: bool = False  # the robot stands, and so does its tree


class BlindSpots(Protocol):
    """What the guard adds for a robot whose few sensors can miss things."""

    is_blind_between_wheels: bool  # the corner of a drop can come between its cliff sensors

    def limit(self, wanted: Twist) -> Twist:
        """A safe velocity in place of the one that is wanted."""


@dataclass
class Looks:
    """Where in the map the robot has turned to look around, and when it last did."""

    places: list[Point] = field(default_factory=list)
    last_at: float = 0.0


class ControlKeys(PerceptionKeys):
    """The blackboard with control's keys added: what the robot is doing."""

    # Given by the run.
    jobs = Key[Jobs](hidden=True)
    operator_input = Key(OperatorInput(), hidden=True)
    path = Key[PlannedPath | None](None)  # the one that the last tick drove

    # Written by the tree.
    request = Key(VelocityRequest())
    actuators = Key[Mapping[str, Any]]({})  # each one's setpoint, by its kind
    followed = Key[PlannedPath | None](None, hidden=True)  # the path that this tick drives
    room = Key[Room | None](None)  # the one whose turn it is in `for_each: room`

    # Written by modules.
    power_manager = Key[PowerManager](live=True, hidden=True)
    path_watch = Key[PathWatch](live=True, hidden=True)
    hand_offs = Key[HandOffs](live=True, hidden=True)
    obstacle = Key[Obstacle | None](None)  # the last that was found in the way
    way_home = Key[WayHome](live=True, hidden=True)
    moves = Key[Series](hidden=True)
    looks = Key[Looks](hidden=True)
    felt_floor = Key[FeltFloor | None](None, live=True, hidden=True)
    blind_spots = Key[BlindSpots | None](None, hidden=True)

    # Written by the guard.
    veto = Key[str | None](None)  # why it refused the last request, if it did more than slow it


class ControlModule(Module):
    """The base of control's modules, with a typed blackboard and profile."""

    blackboard: ControlKeys
    profile: Profile
