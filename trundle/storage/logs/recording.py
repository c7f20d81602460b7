"""Trundle's own recordings as logs. Dead reckoning is redone, so no SLAM estimate leaks in."""

from contextlib import suppress
from pathlib import Path

import numpy as np
from mcap.records import Channel
from pydantic_core import from_json

from trundle.core.errors import InputError, Place
from trundle.core.geometry import Twist
from trundle.core.wording import counted
from trundle.hardware.backend import Command, Readings, Scan
from trundle.hardware.profile import Profile, bare_profile
from trundle.hardware.sensors import Lidar
from trundle.perception.pipeline import Perception
from trundle.storage.logs.lines import first_bytes
from trundle.storage.logs.log import Log
from trundle.storage.logs.ranges import returns_only
from trundle.storage.logs.storage import mcap_records
from trundle.storage.logs.trajectories import carried, describe, poses_at
from trundle.storage.recording.cdr import nanoseconds
from trundle.storage.recording.reader import Recording
from trundle.storage.recording.records import MAGIC
from trundle.storage.recording.tape import ticks_of
from trundle.storage.recording.topics import RUN, STATE


class _Reckoner:
    """Dead reckoning by the same modules as in a run, with no map to correct it."""

    def __init__(self, profile: Profile) -> None:
        self._perception = Perception(profile, keys=("pose_filter",))
        self.rows: list[tuple[float, ...]] = []

    def update(self, readings: Readings, commanded: Twist) -> None:
        """Take in one tick, and add a row of its time and the odometry's pose to `rows`."""
        self._perception.update(readings, Command(commanded))
        self.rows.append((readings.time, *self._perception.blackboard.pose_filter.odometry))


def is_recording(path: Path) -> bool:
    """Whether a file is a Trundle recording and not another ROS 2 bag, by its first channel."""
    if not first_bytes(path).startswith(MAGIC):
        return False
    with path.open("rb") as file, suppress(Exception):  # the reader of bags tells of damage
        channels = (each for each in mcap_records(file) if isinstance(each, Channel))
        return next(channels).topic == RUN.name
    return False


def read_recording(recording: Recording) -> Log:
    """A recording's scans, with odometry computed afresh from its wheels and gyro."""
    about = from_json(next(recording.messages([RUN]))[1])
    profile = bare_profile(about["robot"])
    place, lidar = Place(str(recording.path)), profile.sensor(Lidar)
    if lidar is None:
        raise InputError.at(place, "is a run of a robot that has no lidar")
    notes = [
        "odometry from the recorded wheels and gyro",
        f"the laser is at {describe(lidar.mount)}",
    ]
    if about.get("part", 1) > 1:
        notes.append(f"the run's first {recording.span[0]:.0f} s are not in these parts of it")
    reckoner, commanded, lifted_scans = _Reckoner(profile), Twist(), 0
    scans: list[Scan] = []
    try:
        for tick in ticks_of(recording):
            readings = tick.inputs.readings
            reckoner.update(readings, commanded)
            commanded = Twist(*from_json(tick.scene[STATE])["command"][:2])
            if (scan := readings.scan) is not None and len(scan.angles) > 1:
                ranges = returns_only(scan.ranges, np.inf, lidar.min_range)
                scans.append(scan._replace(ranges=ranges))
                lifted_scans += readings.lifted
    except InputError as error:
        if not scans:
            raise
        notes.append(f"{error}; the scans before that are used")
    if not scans:
        raise InputError.at(place, "holds no scans")
    if lifted_scans:
        notes.append(
            f"the robot was carried for {counted(lifted_scans, 'scan')}, unseen by odometry"
        )
    rows = np.array(reckoner.rows)
    track = np.column_stack([rows[:, 0], carried(rows[:, 1:], lidar.mount)])
    stamps = np.array([nanoseconds(float(scan.times[0])) / 1e9 for scan in scans])  # as on /scan
    return Log(stamps, scans, poses_at(stamps, track), lidar.max_range, notes, track)
