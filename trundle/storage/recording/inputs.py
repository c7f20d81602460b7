"""Recording and decoding all that goes into a tick, to the last bit, so that it can be replayed."""

import dataclasses
import json
import struct
from typing import Any, NamedTuple

import numpy as np
from pydantic_core import from_json

from trundle.control.keys import OperatorInput
from trundle.core.geometry import Pose, Twist
from trundle.core.kernels import Array, kernel
from trundle.hardware.backend import BatteryReading, GpsFix, Readings, Scan
from trundle.storage.recording.topics import INPUTS, SCAN, as_json
from trundle.storage.recording.watching import Watcher

_KEPT_APART = "scan", "image", "jpeg", "extra"  # fields of Readings not stored with the rest
_SMALL_READINGS = [f.name for f in dataclasses.fields(Readings) if f.name not in _KEPT_APART]
_NAMED_TUPLES = {"battery": BatteryReading, "gps": GpsFix, "outside_pose": Pose}
_MOTION = struct.Struct("<6d")  # time, x, y, heading, speed and turn rate


class Inputs(NamedTuple):
    """All that one tick takes in: readings, operator input, the jobs that ended, and a cancel."""

    readings: Readings
    operator_input: OperatorInput
    ended_jobs: list[int]
    is_cancelled: bool


class Sighting(NamedTuple):
    """A scan, with the robot's time, pose and velocity when it came."""

    scan: Scan
    time: float
    pose: Pose
    velocity: Twist


class InputWatcher(Watcher):
    """The publisher of a tick's inputs. Its message comes last, so a tick that has one is whole."""

    def note(self) -> None:
        run, readings = self.run, self.run.readings
        if readings.scan is not None:
            estimate = run.robot.pose_filter
            sighting = Sighting(readings.scan, readings.time, estimate.pose, estimate.velocity)
            self.publish(SCAN, _pack(sighting))
        said = {n: value for n in _SMALL_READINGS if (value := getattr(readings, n)) is not None}
        if readings.extra:  # apart, as these may hold both text and numbers that JSON lacks
            said["extra"] = json.dumps(readings.extra, default=str)
        is_cancelled = run.outcome is not None and run.outcome.status == "cancelled"
        self.publish(
            INPUTS, as_json((said, run.robot.operator_input, run.ended_jobs, is_cancelled))
        )

    def note_end(self) -> None:
        """Publish nothing, so that no tick is recorded twice."""


def inputs_from(payload: bytes) -> Inputs:
    """Decode a message of the inputs topic. The scan and the camera's picture are not in it."""
    said, operator_input, ended_jobs, is_cancelled = from_json(payload)
    extra = json.loads(said.pop("extra", "{}"))
    readings = {name: _revived(value) for name, value in said.items()}
    for name in _NAMED_TUPLES.keys() & readings.keys():
        readings[name] = _NAMED_TUPLES[name](*readings[name])
    if "sonars" in readings:
        readings["sonars"] = {int(number): echo for number, echo in readings["sonars"].items()}
    wake_calls, stick, is_held = _revived(operator_input)
    operator_input = OperatorInput(wake_calls, Twist(*stick), is_held)
    return Inputs(Readings(**readings, extra=extra), operator_input, ended_jobs, is_cancelled)


def _revived(value: Any) -> Any:
    if isinstance(value, list):
        return tuple(map(_revived, value))
    if isinstance(value, dict):
        return {key: _revived(item) for key, item in value.items()}
    return float(value) if isinstance(value, str) else value


def _pack(sighting: Sighting) -> bytes:
    """Encode a sighting. The scan is delta-coded and split into byte planes: nearly all zeros."""
    motion = _MOTION.pack(sighting.time, *sighting.pose, *sighting.velocity)
    return motion + _planes(np.array(sighting.scan, "<f8").view("<i8")).tobytes()


@kernel
def _planes(bits: Array) -> Array:
    planes = np.empty((8, *bits.shape), np.uint8)
    for byte in range(8):
        for row in range(len(bits)):
            before = 0
            for column, number in enumerate(bits[row]):
                planes[byte, row, column], before = (number - before) >> 8 * byte, number
    return planes


def sighting_from(payload: bytes) -> Sighting:
    """Decode a message of Trundle's scan topic, exactly as it was recorded."""
    time, x, y, theta, linear, angular = _MOTION.unpack_from(payload)
    planes = np.frombuffer(payload[_MOTION.size :], np.uint8).reshape(8, -1)
    steps = planes.T.copy().view("<i8").reshape(3, planes.shape[1] // 3)
    scan = Scan(*steps.cumsum(axis=1).view("<f8"))
    return Sighting(scan, time, Pose(x, y, theta), Twist(linear, angular))
