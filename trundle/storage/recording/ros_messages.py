"""Trundle's values as standard ROS 2 messages in CDR. Times are in seconds."""

import math
from collections.abc import Mapping

import numpy as np

from trundle.core.formats.ros_map import RosMap
from trundle.core.geometry import Pose, Twist
from trundle.core.kernels import Array, kernel
from trundle.hardware.backend import GpsFix, Scan
from trundle.hardware.sensors import Lidar, Sonars
from trundle.storage.recording.cdr import Cdr, Form

MAP, BODY, LASER, OUTSIDE = "map", "base_link", "laser", "outside"  # the names of the frames

_NO_ESTIMATE = (-1.0, *[0.0] * 8)  # as a covariance
_CHARGING, _DISCHARGING = 1, 2  # BatteryState's power_supply_status


_POSES = {frame: Form(Cdr().header(0, frame).blanks("d", 7)) for frame in (MAP, OUTSIDE)}
_BODY_IN_MAP = Form(Cdr().numbers("I", 1).header(0, MAP).text(BODY).blanks("d", 7))
_TWIST = Form(Cdr().header(0, BODY).blanks("d", 6))
_IMU = Form(
    Cdr()
    .header(0, BODY)
    .numbers("d", 0, 0, 0, 1, *_NO_ESTIMATE, 0, 0)
    .blanks("d", 1)
    .numbers("d", *[0] * 12, *_NO_ESTIMATE)
)
_WHEELS = Form(
    Cdr()
    .header(0, BODY)
    .numbers("I", 2)
    .text("left")
    .text("right")
    .numbers("I", 2)
    .blanks("d", 2)
    .numbers("I", 0, 0)
)
_SCAN_HEAD = Form(Cdr().header(0, LASER).blanks("f", 7))


def pose(time: float, at: Pose, frame: str = MAP) -> bytes:
    """A PoseStamped in the frame `MAP` or `OUTSIDE`."""
    return _POSES[frame].filled(time, *_in_space(at))


def body_in_map(time: float, at: Pose) -> bytes:
    """A TFMessage with the robot's pose as the transform from `map` to `base_link`."""
    return _BODY_IN_MAP.filled(time, *_in_space(at))


def transforms(time: float, parent: str, children: Mapping[str, Pose]) -> Cdr:
    """A TFMessage with the pose of each child frame in `parent`."""
    message = Cdr().numbers("I", len(children))
    for child, at in children.items():
        message.header(time, parent).text(child).numbers("d", *_in_space(at))
    return message


def twist(time: float, velocity: Twist) -> bytes:
    """A TwistStamped in the robot frame, in m/s and rad/s."""
    return _TWIST.filled(time, velocity.linear, 0, 0, 0, 0, velocity.angular)


def imu(time: float, turn_rate: float) -> bytes:
    """An Imu that holds only the turn rate about z, in rad/s."""
    return _IMU.filled(time, turn_rate)


def wheels(time: float, left: float, right: float) -> bytes:
    """A JointState with the angles of the left and right wheels, in radians."""
    return _WHEELS.filled(time, left, right)


def laser_scan(scan: Scan, lidar: Lidar) -> bytes:
    """A LaserScan. ROS wants evenly spaced beams, so each goes to the nearest of such a set."""
    first, began, gaps = scan.angles.item(0), scan.times.item(0), len(scan.angles) - 1
    step, ranges = _spaced_evenly(scan.angles, scan.ranges)
    timing = (scan.times.item(-1) - began) / gaps, 1 / lidar.rate
    limits = lidar.min_range, lidar.max_range
    head = _SCAN_HEAD.filled(began, first, first + gaps * step, step, *timing, *limits)
    no_intensities = bytes(4)
    return b"".join((head, len(ranges).to_bytes(4, "little"), ranges.tobytes(), no_intensities))


@kernel
def _spaced_evenly(angles: Array, ranges: Array) -> tuple[float, Array]:
    turned, spaced = np.zeros(len(angles)), np.full(len(angles), math.inf, np.float32)
    for beam in range(1, len(angles)):
        change = (angles[beam] - angles[beam - 1] + math.pi) % math.tau - math.pi
        turned[beam] = turned[beam - 1] + change
    step = turned[-1] / (len(angles) - 1)
    for beam in range(len(angles)):
        place = turned[beam] / step + 0.5
        if 0 <= place < len(angles):
            spaced[int(place)] = ranges[beam]
    return step, spaced


def echo(time: float, frame: str, sonars: Sonars, distance: float) -> Cdr:
    """A Range with one sonar's distance, in metres."""
    limits = sonars.cone, sonars.min_range, sonars.max_range
    return Cdr().header(time, frame).numbers("B", 0).numbers("f", *limits, distance)


def battery(time: float, volts: float, charge: float, is_charging: bool) -> Cdr:
    """A BatteryState with the voltage and the state of charge, from 0 to 1."""
    message = Cdr().header(time, BODY).numbers("f", volts, *[math.nan] * 5, charge)
    message.numbers("B", _CHARGING if is_charging else _DISCHARGING, 0, 0, True)
    return message.numbers("I", 0, 0).text("").text("")


def fix(time: float, gps: GpsFix) -> Cdr:
    """A NavSatFix with latitude and longitude in degrees, and no altitude or covariance."""
    message = Cdr().header(time, BODY).numbers("b", 0).numbers("H", 1)
    return message.numbers("d", gps.latitude, gps.longitude, math.nan, *[0] * 9).numbers("B", 0)


def picture(time: float, jpeg: Array) -> Cdr:
    """A CompressedImage that holds the bytes of a JPEG."""
    return Cdr().header(time, BODY).text("jpeg").sequence("B", jpeg.ravel())


def jpeg_in(picture: bytes) -> Array:
    """The JPEG's bytes in a message that `picture` made."""
    return np.frombuffer(picture[picture.index(b"\xff\xd8", picture.index(b"jpeg")) :], np.uint8)


def occupancy(time: float, known: RosMap) -> Cdr:
    """An OccupancyGrid in the map frame."""
    message = Cdr().header(time, MAP).stamp(time).numbers("f", known.resolution)
    message.numbers("I", *known.cells.shape[::-1]).numbers("d", *_in_space(known.origin))
    return message.sequence("b", known.cells.ravel())


def _in_space(at: Pose) -> tuple[float, ...]:
    return at.x, at.y, 0.0, 0.0, 0.0, math.sin(at.theta / 2), math.cos(at.theta / 2)
