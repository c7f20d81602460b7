"""The messages of a bag that mapping needs: scans, odometry and transforms.

These types have never changed their layout, so the definitions in a bag are not needed.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from trundle.core.errors import InputError, Place
from trundle.core.kernels import Array
from trundle.core.wording import counted
from trundle.storage.logs.frames import Frames, Sample
from trundle.storage.logs.ros1 import IncompleteBagError
from trundle.storage.logs.storage import Stored, storage_of
from trundle.storage.logs.trajectories import LARGEST

if TYPE_CHECKING:
    from rosbags.typesys.store import Typestore

_SCAN, _ECHOES = "sensor_msgs/msg/LaserScan", "sensor_msgs/msg/MultiEchoLaserScan"
_ODOMETRY = "nav_msgs/msg/Odometry"
_TF, _OLD_TF = "tf2_msgs/msg/TFMessage", "tf/msg/tfMessage"


class Sweep(NamedTuple):
    """One laser message, in seconds, radians and metres, with its ranges unfiltered."""

    stamp: float
    received: float
    frame: str
    first_angle: float
    angle_step: float
    time_step: float
    min_range: float
    max_range: float
    ranges: Array


class Messages:
    """A bag's scans, odometry and transforms, read into memory. Damaged ones are counted."""

    def __init__(self, files: list[Path], notes: list[str]) -> None:
        self.sweeps: dict[str, list[Sweep]] = defaultdict(list)  # by topic
        self.odometry: dict[tuple[str, str, str], list[Sample]] = defaultdict(list)
        self.frames = Frames()
        self.damaged: dict[str, int] = defaultdict(int)
        for path in files:
            for stored in self._sound_part(path, notes):
                self._take(stored)
        for topic, count in self.damaged.items():
            notes.append(f"skipped {counted(count, 'damaged message')} on {topic}")

    def _sound_part(self, path: Path, notes: list[str]) -> Iterator[Stored]:
        if (read := storage_of(path)) is None:
            raise InputError.at(Place(str(path)), "is not a ROS bag")
        try:
            yield from read(path, (_SCAN, _ECHOES, _ODOMETRY, _TF, _OLD_TF))
        except InputError:
            raise
        except Exception as error:  # on damage, the libraries raise errors of every kind
            cause = f"is cut short or damaged ({str(error).rstrip('.') or 'it ends early'})"
            if isinstance(error, IncompleteBagError):
                cause = str(error)
            elif isinstance(error, KeyError):
                cause = "is damaged (a record lacks a field, or names an unknown topic)"
            if not self.sweeps:
                raise InputError.at(Place(str(path)), cause) from None
            notes.append(f"{path} {cause}; the messages before that are used")

    def _take(self, stored: Stored) -> None:
        from rosbags.serde import SerdeError

        try:
            message = _decoded(stored)
            if stored.type in (_SCAN, _ECHOES):
                sweep = _sweep(message, stored)
                self.sweeps[stored.topic].append(sweep)
            elif stored.type == _ODOMETRY:
                pose = message.pose.pose
                sample = _sample(message, stored, pose.position, pose.orientation)
                self.odometry[(stored.topic, *_frames(message))].append(sample)
            elif stored.topic.rpartition("/")[2] in ("tf", "tf_static"):
                for each in message.transforms:
                    at = each.transform
                    sample = _sample(each, stored, at.translation, at.rotation)
                    self.frames.add(*_frames(each), sample)
        except (SerdeError, ValueError):
            self.damaged[stored.topic] += 1


@cache
def _types(is_ros1: bool) -> "Typestore":
    from rosbags.typesys import Stores, get_types_from_msg, get_typestore

    types = get_typestore(Stores.ROS1_NOETIC if is_ros1 else Stores.ROS2_HUMBLE)
    for name in {_TF, _OLD_TF} - types.fielddefs.keys():
        types.register(get_types_from_msg("geometry_msgs/TransformStamped[] transforms", name))
    return types


def _decoded(stored: Stored) -> Any:
    types = _types(stored.is_ros1)
    decode = types.deserialize_ros1 if stored.is_ros1 else types.deserialize_cdr
    return decode(stored.content, stored.type)


def _stamp(message: Any) -> float:
    return float(message.header.stamp.sec + message.header.stamp.nanosec / 1e9)


def _frames(message: Any) -> tuple[str, str]:
    return message.header.frame_id.lstrip("/"), message.child_frame_id.lstrip("/")


def _sample(message: Any, stored: Stored, at: Any, turn: Any) -> Sample:
    numbers = at.x, at.y, at.z, turn.x, turn.y, turn.z, turn.w
    if not (sum(map(abs, numbers)) < LARGEST and math.hypot(*numbers[3:]) > 1e-6):
        raise ValueError("not a pose")
    return _stamp(message), stored.received, *numbers


def _sweep(message: Any, stored: Stored) -> Sweep:
    ranges = message.ranges
    if stored.type == _ECHOES:
        ranges = [beam.echoes[0] if len(beam.echoes) else math.inf for beam in ranges]
    gaps = len(ranges) - 1
    step = message.angle_increment or (message.angle_max - message.angle_min) / max(gaps, 1)
    if not (0 < abs(step) * gaps < 2 * math.tau and abs(message.angle_min) < 2 * math.tau):
        raise ValueError("not a fan of beams")
    with np.errstate(invalid="ignore"):  # any bits may come as NaN
        ranges = np.array(ranges, float)
    return Sweep(
        stamp=_stamp(message),
        received=stored.received,
        frame=message.header.frame_id.lstrip("/"),
        first_angle=message.angle_min,
        angle_step=step,
        time_step=message.time_increment if abs(message.time_increment) * gaps < 1 else 0.0,
        min_range=message.range_min if message.range_min < message.range_max else 0.0,
        max_range=message.range_max if message.range_max > 0 else math.inf,
        ranges=ranges,
    )
