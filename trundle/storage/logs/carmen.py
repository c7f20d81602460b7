"""CARMEN logs, the format of the classic SLAM data sets."""

import math
from contextlib import suppress
from pathlib import Path

import numpy as np

from trundle.core.errors import InputError, Mistakes, Place
from trundle.core.geometry import Pose, between, wrapped
from trundle.core.kernels import Array
from trundle.core.wording import counted
from trundle.hardware.backend import Scan
from trundle.storage.logs.carmen_lines import PARSERS, LaserLine
from trundle.storage.logs.lines import BrokenOffError, numbered_lines, numbers_in
from trundle.storage.logs.log import Log
from trundle.storage.logs.ranges import max_range_of, reach_of, returns_only
from trundle.storage.logs.trajectories import carried, describe

_MOST_DAMAGED = 1000  # reading stops when damaged lines outnumber sound ones by this many
_LOOSEST_MOUNT = 0.25  # metres or radians that the laser's pose on the robot may vary
# Scans are compared roughly by this many beams, clipped to this many metres.
_SKETCH_BEAMS, _SKETCH_RANGE = 32, 10.0


def read_carmen(path: Path) -> Log:
    """Read the front laser's scans and odometry from a CARMEN log, plain or gzipped."""
    notes: list[str] = []
    lines, parameters = _parse(path, notes)
    lines = _in_true_order(_without_twins(lines), notes)
    reach = reach_of([line.ranges for line in lines], max(line.max_range for line in lines))
    if reach < math.inf:
        notes.append(f"readings of {reach:g} m or more are taken as no return")
    scans = [
        Scan(line.angles, returns_only(line.ranges, reach), np.full(len(line.ranges), line.stamp))
        for line in lines
    ]
    return Log(
        stamps=np.array([line.stamp for line in lines]),
        scans=scans,
        poses=_laser_poses(lines, parameters.get("robot_frontlaser_offset", 0.0), notes),
        max_range=max_range_of([scan.ranges for scan in scans], reach),
        notes=notes,
    )


def _parse(path: Path, notes: list[str]) -> tuple[list[LaserLine], dict[str, float]]:
    lines: list[LaserLine] = []
    parameters: dict[str, float] = {}
    damaged = Mistakes()
    try:
        for number, text in numbered_lines(path):
            words = text.split()
            if words[0] == "PARAM":
                with suppress(ValueError, IndexError):  # many are not numbers
                    parameters[words[1]] = numbers_in([words[2]])[0]
            elif parse := PARSERS.get(words[0]):
                try:
                    lines.append(parse(words, parameters))
                except ValueError as error:
                    damaged.add(Place(str(path), number), f"damaged {words[0]} line: {error}")
                if len(damaged) > len(lines) + _MOST_DAMAGED:
                    break
    except BrokenOffError as error:
        if not lines:
            raise
        notes.append(f"{error}; the scans before that are used")
    if len(damaged) > len(lines):
        raise InputError(*damaged[:3])
    if not lines:
        cause = "is not a ROS bag or a recording, and has no FLASER or ROBOTLASER1 line of CARMEN's"
        raise InputError.at(Place(str(path)), cause)
    if damaged:
        notes.append(f"skipped {counted(len(damaged), 'line')}, starting with {damaged[0]}")
    return lines, parameters


def _without_twins(lines: list[LaserLine]) -> list[LaserLine]:
    """The lines without FLASER duplicates: later loggers write ROBOTLASER1 too, which says more."""
    modern = [line for line in lines if line.kind != "FLASER"]
    stamps, readings = {line.stamp for line in modern}, {line.ranges.tobytes() for line in modern}
    return [
        line
        for line in lines
        if line.kind != "FLASER" or not (line.stamp in stamps or line.ranges.tobytes() in readings)
    ]


def _in_true_order(lines: list[LaserLine], notes: list[str]) -> list[LaserLine]:
    """The lines in file order or in stamp order, whichever gives the smoother path."""
    steps_back = np.count_nonzero(np.diff([line.stamp for line in lines]) < 0)
    if not steps_back:
        return lines
    by_time = sorted(lines, key=lambda line: line.stamp)
    keeps_order = _roughness(lines) < _roughness(by_time)
    choice = "the file's order is smoother, and is kept" if keeps_order else "sorted by time"
    notes.append(f"the stamps step back {counted(int(steps_back), 'time')}; {choice}")
    return lines if keeps_order else by_time


def _roughness(lines: list[LaserLine]) -> float:
    """How far odometry goes in this order or, where there is none, how much the view changes."""
    steps = np.diff([line.poses for line in lines], axis=0).reshape(-1, 3)
    if steps.any():
        return float(np.hypot(steps[:, 0], steps[:, 1]).sum() + np.abs(wrapped(steps[:, 2])).sum())
    shares = np.arange(_SKETCH_BEAMS) / _SKETCH_BEAMS
    sketches = np.array([line.ranges[(shares * len(line.ranges)).astype(int)] for line in lines])
    return float(np.abs(np.diff(np.fmin(sketches, _SKETCH_RANGE).clip(0), axis=0)).sum())


def _laser_poses(lines: list[LaserLine], offset: float, notes: list[str]) -> Array | None:
    laser, robot = np.hsplit(np.array([line.poses for line in lines]), 2)
    if not (laser.any() or robot.any()):
        notes.append("there is no odometry: every pose is zero")
        return None
    if not robot.any() and np.ptp(laser, axis=0).any():
        return carried(laser, Pose())
    mounts = between(robot, laser)
    strays = mounts - mounts[0]
    strays[:, 2] = wrapped(strays[:, 2])
    if np.quantile(np.abs(strays - np.median(strays, axis=0)), 0.9, axis=0).max() > _LOOSEST_MOUNT:
        notes.append("the laser's poses do not follow the robot's odometry, and are left out")
    elif mounts.any() and laser.any():
        notes.append(f"the laser is at {describe(Pose(*np.median(mounts, axis=0)))}")
        return carried(laser, Pose())
    if offset:
        notes.append(f"the laser is at {describe(Pose(offset))}, by robot_frontlaser_offset")
    return carried(robot, Pose(offset))
