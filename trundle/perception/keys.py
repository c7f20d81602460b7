"""The blackboard keys that perception writes, with their types, frames and units.

Lengths are in metres, angles in radians and times in seconds. The map's frame is the robot's pose
at the start, unless a map is given. The robot's frame has x ahead and y to the left.
"""

from collections.abc import Mapping, Set

import numpy as np

from trundle.core.blackboard import Blackboard, Key
from trundle.core.geometry import Pose, Twist
from trundle.core.kernels import Array
from trundle.core.modules import Module
from trundle.hardware.backend import Command, Readings, Scan
from trundle.hardware.profile import Profile
from trundle.perception.battery import BatteryState
from trundle.perception.contacts import Contacts
from trundle.perception.dirt import Dirt
from trundle.perception.dock import DockTracker
from trundle.perception.echoes import Echoes
from trundle.perception.estimation.pose import PoseFilter
from trundle.perception.estimation.wheels import Wheels
from trundle.perception.home.cleaning_job import CleaningJob
from trundle.perception.home.fences import Fences
from trundle.perception.localisation.localiser import Localiser
from trundle.perception.mapping.hazards import Hazards
from trundle.perception.mapping.layered_map import LayeredMap
from trundle.perception.mapping.live_costmap import LiveCostmap, SparseMapper
from trundle.perception.mapping.slam.closing import LoopClosing
from trundle.perception.rooms.room_map import Layout, Room
from trundle.perception.scan_buffer import ScanBuffer
from trundle.perception.scans import PlacedScan


class PerceptionKeys(Blackboard):
    """The blackboard with perception's keys: what the robot senses and estimates."""

    # Given by the run.
    profile = Key[Profile](hidden=True)
    raw_readings = Key(Readings(0.0), hidden=True)
    command = Key(Command(), hidden=True)  # the one that held during the last tick

    # The sensors. Each key keeps its last sound reading.
    readings = Key[Readings](hidden=True)  # this tick's, less those that cannot be trusted
    silent_sensor = Key[str | None](None, hidden=True)  # one that the robot must not move without
    unpowered = Key[Set[str]](frozenset(), hidden=True)  # what the rails that are off would feed
    time = Key(0.0)
    dt = Key(0.0)  # the length of the last tick
    clock = Key(0)  # minutes since Monday began, by the local time
    scan = Key[Scan]()  # in the lidar's frame
    image = Key[Array | None](None)  # rows, columns, BGR
    light = Key[tuple[float, ...]](())  # each sensor's level, from 0 to 1
    magnetic_field = Key[tuple[float, float, float] | None](None)  # µT, in the robot's frame
    dirt = Key(0.0)  # how much the brush is lifting, from 0 to 1

    # The body.
    battery_state = Key[BatteryState](live=True, hidden=True)
    battery = Key(0.0)  # state of charge of the active pack, from 0 to 1
    docked = Key(False)  # on the charger
    volts = Key[Mapping[str, float]]({})
    wheels = Key[Wheels](live=True, hidden=True)
    contacts = Key[Contacts](live=True, hidden=True)
    cliff = Key[float | None](None)  # the bearing of a drop that is felt
    bump = Key[float | None](None)  # the bearing of a touch

    # Where the robot is.
    pose_filter = Key[PoseFilter](live=True, hidden=True)
    prediction = Key[tuple[Pose, Twist]](hidden=True)  # before the map has corrected the filter
    localiser = Key[Localiser](live=True, hidden=True)
    pose = Key(Pose())  # in the map
    velocity = Key(Twist())
    is_getting_nowhere = Key(False, hidden=True)  # the wheels have long spun in vain

    # What is around it.
    scan_buffer = Key[ScanBuffer](live=True, hidden=True)
    scan_points = Key[Array](np.empty((0, 2)), hidden=True)  # the last scan's hits, in the map
    placed_scan = Key[PlacedScan](hidden=True)  # the last that is fit to go into the map
    echoes = Key[Echoes | None](None, live=True, hidden=True)
    sonars = Key[tuple[float, ...]](())  # each sensor's last range, infinite for no echo
    map = Key[LayeredMap](live=True)
    costmap = Key[LiveCostmap](live=True)
    hazards = Key[Hazards](live=True)
    loop_closer = Key[LoopClosing | None](None, live=True, hidden=True)
    sparse_mapper = Key[SparseMapper | None](None, live=True, hidden=True)
    drift = Key(0.0, hidden=True)  # how far off the pose may be, where that calls for a look round

    # The home.
    dock = Key[DockTracker](live=True)
    fences = Key[Fences](live=True, hidden=True)
    keep_out = Key[str | None](None, hidden=True)  # the forbidden zone that the robot stands in
    layout = Key[Layout](live=True, hidden=True)
    rooms = Key[tuple[Room, ...]](())
    dirt_map = Key[Dirt](live=True, hidden=True)
    cleaning_job = Key[CleaningJob](live=True, hidden=True)

    waiting_for = Key[str | None](None)  # what must come before the robot may move


class PerceptionModule(Module):
    """The base of perception's modules, with a typed blackboard and profile."""

    blackboard: PerceptionKeys
    profile: Profile


def seeded_rng(board: PerceptionKeys) -> np.random.Generator:
    """A generator seeded by the time and the pose, so the same readings give the same choices."""
    return np.random.default_rng(np.array([board.time, *board.pose_filter.pose]).view(np.uint32))
